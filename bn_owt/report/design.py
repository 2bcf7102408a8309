"""The report of a design study."""

from bn_owt.report import design_plots as plots
from bn_owt.report.diagram_plot import plot_diagram
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.wording import chance, euros, megapascals, roughly


def report(result: DesignResult) -> str:
    chapters = [_overview(result), _designs(result), _test(result), _physics(result), _numerics(result)]
    return page(result, result._headline(), chapters, _assumptions(result))


def _overview(result: DesignResult) -> Chapter:
    seeds = result._inputs.simulation.seeds
    return Chapter(
        "",
        [
            Table(["", "Value ± numerical error", "Seed scatter"], result._key_figures()),
            "The numerical error bounds what bins, sampling and interpolation do to a figure. The seed scatter is its "
            f"standard error from the random wind and waves, estimated from {seeds} set{'s' * (seeds > 1)} of them. "
            "Neither covers errors in the inputs or in the model.",
        ],
    )


def _designs(result: DesignResult) -> Chapter:
    head = [
        "Design",
        "Diameter, m",
        "Wall, mm",
        "Steel",
        "Frequency, Hz",
        "Region",
        "Mean damage",
        "Failure",
        "Expected cost",
    ]
    rows = [
        [
            design.name,
            f"{design.diameter:.2f}",
            f"{design.thickness * 1000:.4g}",
            euros(design.construction_cost),
            f"{design.mean_frequency:.3f}",
            design.frequency_region,
            f"{design.mean_damage:#.3g}",
            chance(design.failure_probability),
            euros(design.expected_cost, design.expected_cost_error),
        ]
        for design in result.designs
    ]
    return Chapter(
        "Which design",
        [
            Picture(plots.expected_costs(result), "Expected cost of building without a test. The optimum is dark."),
            Table(head, rows, [result.designs.index(result._design(result.prior.design))]),
            Picture(
                plots.damage_and_failure(result),
                "Mean fatigue damage and probability of fatigue failure over the life, without a test. The "
                "optimum is filled.",
            ),
        ],
    )


def _test(result: DesignResult) -> Chapter:
    value, verdict = result.value_of_information, result.test
    rows = [
        [
            megapascals(o.lower, o.upper),
            chance(o.probability),
            o.design,
            chance(o.failure_probability),
            euros(o.expected_cost),
        ]
        for o in result.with_test.outcomes
    ]
    return Chapter(
        "What the soil test is worth",
        [
            "A test pays only where its reading changes the design. On average this one saves "
            f"{euros(value.value, value.error)}. "
            f"At a price of {euros(verdict.cost)}, that is a net {'gain' if verdict.worthwhile else 'loss'} of "
            f"{euros(abs(verdict.net_value), value.error)}. No test of the soil's modulus, however good, is "
            "worth more than "
            f"{euros(result.value_of_perfect_information.value, result.value_of_perfect_information.error)}.",
            Picture(
                plots.policy(result),
                "The design to build after each reading. The dashed line is the choice without a test.",
            ),
            Table(["Reading", "Probability", "Build", "Failure", "Expected cost, before the test's price"], rows),
            Picture(
                plots.likelihood(result),
                "The likelihood of the test, whose reading has a correlation of "
                f"{result._inputs.test.correlation:g} with the true modulus.",
            ),
        ],
    )


def _physics(result: DesignResult) -> Chapter:
    shown = len(plots.shown_designs(result))
    some = f" The {shown} best of {len(result.designs)} designs are drawn." if shown < len(result.designs) else ""
    return Chapter(
        "From soil to fatigue",
        [
            "The soil sets the first natural frequency. The nearer that lies to the rotor's and the waves' "
            "frequencies, "
            "the more the pile resonates and the sooner it tires. Shaded bands are the rotor's 1P and 3P "
            f"ranges.{some}",
            Picture(plots.campbell(result), "Campbell diagram, with the mean first frequency of each design."),
            Picture(
                plots.frequency_against_soil(result),
                "First frequency against the soil's modulus. The optimum is bold.",
            ),
            Picture(
                plots.frequency_densities(result),
                "Distribution of the first frequency, from the soil and the model's error.",
            ),
            Picture(
                plots.load_spectra(result),
                "Spectra of the wind on the turning rotor and of the waves, by load case.",
            ),
            Picture(
                plots.damage_against_frequency(result),
                "Fatigue damage against the first frequency. Failure comes near a damage of 1.",
            ),
        ],
    )


def _numerics(result: DesignResult) -> Chapter:
    diagram, value = result.diagram, result.value_of_information
    assert diagram is not None
    bins = ", ".join(f"{len(diagram.states(node))} for {node}" for node in ("E_soil", "f_n1", "FLD"))
    return Chapter(
        "The decision model",
        [
            Picture(
                plot_diagram(diagram),
                "The influence diagram. E_soil is the soil's modulus, Z the test's reading, f_n1 the first frequency "
                "and FLD the fatigue damage over the life. The dashed arc shows what is known when the "
                "design is chosen.",
            ),
            f"The bins were refined to {bins}. Of the error in the test's value, "
            f"{roughly(value.discretisation_error)} comes "
            f"from them, {roughly(value.sampling_error)} from sampling and {roughly(value.interpolation_error)} "
            "from interpolation.",
        ],
    )


def _assumptions(result: DesignResult) -> list[str]:
    inputs = result._inputs
    return [
        f"Fatigue at the mudline is the only way to fail, and a failure costs {inputs.costs.failure_factor:g} "
        "times the "
        "construction. Costs are not discounted, and the decision maker is neutral to risk.",
        "The soil is one layer of linear springs. Its modulus, the model's error on the frequency and Miner's sum at "
        "failure are lognormal and independent; all else is taken as known.",
        "The structure moves in its first mode only, with wind and waves in line. The rotor and nacelle are "
        "a point mass.",
        "The thrust follows the wind at one point of a turning blade, with no controller. This gives a 1P peak "
        "that three blades together would cancel.",
        "Waves are linear and load the pile by Morison's equation up to still water.",
        f"Cycles are counted by rainflow and summed on the design curve {inputs.fatigue.curve} of DNV-RP-C203 (2016).",
    ]
