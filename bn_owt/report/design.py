"""The report of a design study."""

from bn_owt.report import assumptions
from bn_owt.report import design_plots as plots
from bn_owt.report.diagram_plot import plot_diagram
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.report.pile import pile_chapter
from bn_owt.report.solution_plots import plot_ranking
from bn_owt.studies.design.findings import FailureModes
from bn_owt.studies.design.model import DESCRIPTIONS
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.wording import chance, euros, megapascals, roughly


def report(result: DesignResult) -> str:
    chapters = [_designs(result), _test(result)]
    chapters += [_failure_modes(result, result.failure_modes)] if result.failure_modes else []
    chapters += [_ranking(result)] if result.ranking else []
    if result._survey:
        state = f"{result.prior.design}, with the soil and all uncertain inputs at their medians"
        chapters.append(pile_chapter("The chosen pile", result._survey, state))
    if result.soundings:
        chapters.append(Chapter("What the soundings say", [*map(str, result.soundings), result._soil_sentence()]))
    chapters += [_physics(result), _numerics(result)]
    errors = f"{assumptions.NUMERICAL_ERROR} {assumptions.seed_scatter(result._inputs)}"
    return page(result, errors, chapters, assumptions.of_a_choice(result._inputs))


def _designs(result: DesignResult) -> Chapter:
    head = [
        "Design",
        "Diameter, m",
        "Wall, mm",
        "Steel",
        "Frequency, Hz",
        "Class",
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
            design.frequency_class,
            f"{design.mean_damage:#.3g}",
            chance(design.failure_probability),
            euros(design.expected_cost, design.expected_cost_error),
        ]
        for design in result.designs
    ]
    best = ", for the 16 best designs" if len(result.designs) > 16 else ""
    return Chapter(
        "Which design",
        [
            Picture(
                plots.expected_costs(result), f"Expected cost of building without a test{best}. The optimum is dark."
            ),
            *_beside_the_code(result),
            Table(head, rows, [result.designs.index(result._design(result.prior.design))]),
            Picture(
                plots.damage_and_failure(result),
                "Mean fatigue damage and probability of failure over the life, without a test. The optimum is filled.",
            ),
        ],
    )


def _beside_the_code(result: DesignResult) -> list[str | Table]:
    check, target, blocks = result._inputs.code_check, result._inputs.target, list[str | Table]()
    blocks += filter(None, [result._pile_alone_note(), result._slenderness_note()])
    if target:
        blocks.append(
            f"Designs whose failure probability over the life exceeds {chance(target.failure_probability)} "
            f"are ruled out. {result._negative_value_note()}"
        )
    if check and not result._inputs.has_own_tables:
        blocks.append(
            f"{result._code_sentence()} That check keeps the frequency {100 * check.frequency_margin:g} % clear of 1P "
            f"and 3P, and asks for {check.fatigue_factor:g} times the life on the design curve, with the mean soil and "
            "nothing uncertain."
        )
    if result.code_design:
        picks = {"Risk-based optimum": result.prior.design, "Deterministic check": result.code_design.design}
        rows = [
            [
                label,
                d.name,
                euros(d.construction_cost),
                chance(d.failure_probability),
                euros(d.expected_cost, d.expected_cost_error),
            ]
            for label, d in zip(picks, map(result._design, picks.values()), strict=True)
        ]
        blocks.append(Table(["", "Design", "Steel", "Failure", "Expected cost"], rows))
    return blocks


def _failure_modes(result: DesignResult, modes: FailureModes) -> Chapter:
    answers = {
        "Fatigue alone": (modes.prior_without_collapse, modes.value_without_collapse),
        "Fatigue or collapse": (result.prior, result.value_of_information),
    }
    rows = [
        [label, prior.design, euros(prior.expected_cost, prior.expected_cost_error), euros(value.value, value.error)]
        for label, (prior, value) in answers.items()
    ]
    fatigue = chance(result._design(result.prior.design).fatigue_probability)
    return Chapter(
        "Fatigue or storm",
        [
            f"Over its life, {result.prior.design} fails by fatigue with a probability of {fatigue}. "
            f"{result._storm_sentences()[0]}",
            Table(["", "Optimum", "Expected cost", "Value of the test"], rows),
            Picture(
                plots.failure_modes(result),
                "Both probabilities for every design. Above the line, collapse governs. The optimum is filled.",
            ),
        ],
    )


def _ranking(result: DesignResult) -> Chapter:
    inputs = result._inputs
    meaning = {"E_soil": "soil.modulus", "X": "soil.frequency_cov", "Delta": "fatigue.miner_cov"} | {
        e.name: e.key for e in inputs.uncertain
    }
    rows = [[entry.name, meaning[entry.name], euros(entry.value, entry.error)] for entry in result.ranking]
    table = result.tables["ranking"].rename(columns={"name": "node"})
    table[["value", "error"]] /= 1000
    return Chapter(
        "What to measure",
        [
            "Each bar is the most that it could pay to resolve one uncertainty before the design is chosen. A real "
            "measurement is worth less, and the values do not add. X is the soil model's error on the frequency, and "
            "Delta is Miner's sum at failure.",
            Picture(
                plot_ranking(table, "k€"), "The value of knowing each uncertainty exactly, with its numerical error."
            ),
            Table(["Uncertainty", "Key", "Value"], rows),
        ],
    )


def _test(result: DesignResult) -> Chapter:
    value, verdict = result.value_of_information, result.verdict
    rows = [
        [
            megapascals(o.lower, o.upper),
            chance(o.probability),
            o.design,
            chance(o.failure_probability),
            euros(o.expected_cost, o.expected_cost_error),
        ]
        for o in result.with_test.outcomes
    ]
    return Chapter(
        "What the soil test is worth",
        [
            "A test pays only where its reading changes the design. On average this one saves "
            f"{euros(value.value, value.error)}. At a price of {euros(verdict.cost)}, that is a net "
            f"{'gain' if verdict.worthwhile else 'loss'} of {euros(abs(verdict.net_value), value.error)}. No test of "
            "the soil's modulus, however good, is worth more than "
            f"{euros(result.value_of_perfect_information.value, result.value_of_perfect_information.error)}.",
            Picture(
                plots.policy(result),
                "The design to build after each reading. The dashed line is the choice without a test.",
            ),
            Table(["Reading", "Probability", "Build", "Failure", "Expected cost, before the test's price"], rows),
            Picture(
                plots.likelihood(result),
                f"The likelihood of the test, whose reading has a correlation of {result._inputs.test.correlation:g} "
                "with the true modulus.",
            ),
        ],
    )


def _physics(result: DesignResult) -> Chapter:
    shown = len(plots.shown_designs(result))
    some = f" The {shown} best of {len(result.designs)} designs are drawn." if shown < len(result.designs) else ""
    spectra = "Spectra of the wind on the turning rotor and of the waves, by load case."
    return Chapter(
        "From soil to fatigue",
        [
            "The soil sets the first natural frequency. The nearer that lies to the rotor's and the waves' "
            "frequencies, the more the pile resonates and the sooner it tires. Shaded bands are the rotor's 1P and 3P "
            f"ranges.{some}",
            Picture(plots.campbell(result), "Campbell diagram, with the mean first frequency of each design."),
            Picture(
                plots.frequency_against_soil(result), "First frequency against the soil's modulus. The optimum is bold."
            ),
            Picture(
                plots.frequency_densities(result),
                "Distribution of the first frequency, from the soil and the model's error.",
            ),
            *([] if result._inputs.has_own_damage else [Picture(plots.load_spectra(result), spectra)]),
            Picture(
                plots.damage_against_frequency(result),
                "Fatigue damage against the first frequency. Failure comes near a damage of 1.",
            ),
        ],
    )


def _numerics(result: DesignResult) -> Chapter:
    diagram, value = result.diagram, result.value_of_information
    assert diagram is not None
    legend = "; ".join(
        f"{node} is {text}" for node, text in DESCRIPTIONS.items() if node in diagram.nodes and node != "cost"
    )
    bins = ", ".join(f"{len(diagram.states(node))} for {node}" for node in ("E_soil", "f_n1", "FLD"))
    return Chapter(
        "The decision model",
        [
            Picture(
                plot_diagram(diagram),
                f"The influence diagram. {legend}. The dashed arc shows what is known when the design is chosen.",
            ),
            f"The bins were refined to {bins}. Of the error in the test's value, {roughly(value.discretisation_error)} "
            f"comes from them{' and from designs near the target' * bool(result._inputs.target)}, "
            f"{roughly(value.sampling_error)} from sampling and {roughly(value.interpolation_error)} from "
            "interpolation.",
        ],
    )
