"""The report of a design study."""

import math

from bn_owt.report import assumptions
from bn_owt.report import design_plots as plots
from bn_owt.report.blocks import Blocks, Heading, Picture, Table
from bn_owt.report.diagram_plot import plot_diagram
from bn_owt.report.page import page
from bn_owt.report.pile_chapter import pile_chapter
from bn_owt.report.search_plots import walls
from bn_owt.report.solution_plots import plot_ranking
from bn_owt.studies.advice import Reading
from bn_owt.studies.design.inspections import DesignUpkeep, Inspections
from bn_owt.studies.design.model import DESCRIPTIONS
from bn_owt.studies.design.result import DesignOutcome, DesignResult, FailureModes
from bn_owt.studies.wording import chance, euros, every, megapascals, roughly


def report(result: DesignResult) -> str:
    return page(result, assumptions.errors_of_a_choice(result), _chapters(result), assumptions.of_a_choice(result))


def _chapters(result: DesignResult) -> Blocks:
    if result._inputs.search:
        yield Heading("The pile that the search found")
        yield " ".join(filter(None, [*result._pile_sentences(), result._bands_note()]))
        caption = f"Diameter and wall of {result.prior.design}. The pale lines are the other candidates."
        yield Picture(walls(result), caption)
    yield from _designs(result)
    yield from _test(result)
    yield from _failure_modes(result, result.failure_modes) if result.failure_modes else ()
    yield from _ground(result)
    yield from _inspections(result, result.inspections) if result.inspections else ()
    yield from _ranking(result) if result.ranking else ()
    if result._detail:
        state = f"{result.prior.design}, with the soil and all uncertain inputs at their medians"
        yield from pile_chapter("The chosen pile", result._detail, state)
    if result.soundings:
        yield Heading("What the soundings say")
        yield from (*map(str, result.soundings), result._soil_sentence())
    yield from _physics(result)
    yield from _numerics(result)


def _inspections(result: DesignResult, found: Inspections) -> Blocks:
    def row(own: DesignUpkeep) -> dict[str, str]:
        plan = {"Design": own.design, "Inspected": every(own.interval), "Repair from": own.repair_when}
        plan |= {"Repairs": f"{float(f'{own.repairs:.2g}'):g}", "Upkeep": roughly(round(own.cost))} | _risk(
            result._design(own.design)
        )
        return plan | {"Failure if left alone": _risk(result._design(own.pile))["Failure"]}

    yield Heading("Inspections")
    yield " ".join(found.sentences(result.prior.design, result.value_of_information))
    yield (
        "A design whose name ends in -i5 is inspected every 5 years. Buried welds are out of reach, and gain nothing. "
        "Cracks start at a depth of 0.15 mm on average, grow by Paris's law, and last as long as the S-N curve says."
    )
    if found.designs:
        yield Table.of(map(row, sorted(found.designs, key=lambda own: result._design(own.design).expected_cost)[:10]))


def _risk(own: DesignOutcome | Reading, cost: str = "Expected cost") -> dict[str, str]:
    failure = chance(own.failure_probability, getattr(own, "failure_probability_total_error", 0.0))
    return {"Failure": failure, cost: euros(own.expected_cost, own.expected_cost_total_error)}


def _designs(result: DesignResult) -> Blocks:
    def row(d: DesignOutcome) -> dict[str, str]:
        sizes = {"Design": d.name, "Diameter, m": f"{d.diameter:.2f}", "Wall, mm": f"{d.thickness * 1000:.4g}"}
        sizes |= {"Steel": euros(d.construction_cost), "Frequency, Hz": f"{d.mean_frequency:.3f}"}
        return sizes | {"Class": d.frequency_class, "Mean damage": f"{d.mean_damage:#.3g}"} | _risk(d)

    best = ", for the 16 best designs" if len(result.designs) > 16 else ""
    yield Heading("Which design")
    yield Picture(plots.expected_costs(result), f"Expected cost of building without a test{best}. The optimum is dark.")
    yield from _beside_the_code(result)
    yield Table.of(map(row, result.designs), [result.designs.index(result._best)])
    caption = "Mean fatigue damage and probability of failure over the life, without a test. The optimum is filled."
    yield Picture(plots.damage_and_failure(result), caption)


def _beside_the_code(result: DesignResult) -> Blocks:
    check, target = result._inputs.code_check, result._inputs.target
    yield from filter(None, [result._pile_alone_note(), result._slenderness_note()])
    if target:
        note = result._negative_value_note()
        yield f"Designs whose failure probability over the life exceeds {chance(target)} are ruled out. {note}"
    if check and not result._inputs.design_set.has_own_tables:
        yield (
            f"{result._code_sentence()} That check keeps the frequency {100 * check.frequency_margin:g} % clear of 1P "
            f"and 3P, and asks for {check.fatigue_factor:g} times the life on the design curve, with the mean soil and "
            f"nothing uncertain.{' It checks capacity and tilt too.' * bool(result._physics.ground)}"
        )
    if result.code_design and not result._inputs.search:
        picks = ("Risk-based optimum", result._best), ("Deterministic check", result._design(result.code_design.design))
        yield Table.of({"": by, "Design": d.name, "Steel": euros(d.construction_cost)} | _risk(d) for by, d in picks)


def _failure_modes(result: DesignResult, modes: FailureModes) -> Blocks:
    answers = {
        "Without storms": (modes.prior_without_collapse, modes.value_without_collapse),
        "With storms": (result.prior, result.value_of_information),
    }
    rows = [
        [
            label,
            prior.design,
            euros(prior.expected_cost, prior.expected_cost_total_error),
            euros(value.value, value.total_error),
        ]
        for label, (prior, value) in answers.items()
    ]
    fatigue, storms = chance(result._best.fatigue_probability), result._storm_sentences()[0]
    yield Heading("Fatigue or storm")
    yield f"Over its life, {result.prior.design} fails by fatigue with a probability of {fatigue}. {storms}"
    yield Table(["", "Optimum", "Expected cost", "Value of the test"], rows)
    caption = "Both probabilities for every design. Above the line, collapse governs. The optimum is filled."
    yield Picture(plots.failure_modes(result), caption)


def _ground(result: DesignResult) -> Blocks:
    if not (check := result._inputs.design_set.ground):
        return
    best, code, load = result._best, result.code_design, result._extreme_load(check)
    yield Heading("What sizes the pile")
    yield " ".join(
        [
            f"The extreme load on {best.name} is {load.shear / 1e6:.3g} MN and {load.moment / 1e6:.0f} MN m at the "
            f"mudline.",
            *result._ground_sentences(),
            "A check governs a size if its expected loss rises most when that size alone is one step smaller.",
        ]
    )
    yield Table.of(
        {"Design": d.name, "Penetration, m": f"{d.penetration:g}", "Fatigue": chance(d.fatigue_probability)}
        | {"Overturning": chance(d.overturning_probability or 0), "Lasting tilt": chance(d.tilt_probability or 0)}
        | {"Expected cost": euros(d.expected_cost, d.expected_cost_total_error)}
        for d in result.designs
        if (d.diameter, d.thickness) == (best.diameter, best.thickness)
    )
    if code and not result._inputs.search and code.capacity_utilisation and code.lasting_tilt:
        yield (
            f"In the code's check, {code.design} uses {100 * code.capacity_utilisation:.0f} % of its factored "
            f"capacity, and keeps a tilt of {math.degrees(code.lasting_tilt):.2g}°, against "
            f"{math.degrees(check.tilt_limit):.2g}°."
        )


def _ranking(result: DesignResult) -> Blocks:
    keys = {"E_soil": "soil.modulus", "X": "soil.frequency_cov", "Delta": "fatigue.miner_cov"}
    keys |= {entry.name: entry.key for entry in result._inputs.uncertain}
    table = result.tables["ranking"].drop(columns="error").rename(columns={"name": "node", "total_error": "error"})
    table[["value", "error"]] /= 1000
    yield Heading("What to measure")
    yield (
        "Each bar is the most that it could pay to resolve one uncertainty before the design is chosen. A real "
        "measurement is worth less, and the values do not add. X is the soil model's error on the frequency, and "
        "Delta is Miner's sum at failure."
    )
    yield Picture(plot_ranking(table, "k€"), "The value of knowing each uncertainty exactly, with its total error.")
    yield Table.of(
        {"Uncertainty": e.name, "Key": keys[e.name], "Value": euros(e.value, e.total_error)} for e in result.ranking
    )


def _test(result: DesignResult) -> Blocks:
    value, perfect, verdict = result.value_of_information, result.value_of_perfect_information, result.verdict
    yield Heading("What the soil test is worth")
    yield (
        "A test pays only where its reading changes the design. On average this one saves "
        f"{euros(value.value, value.total_error)}. At a price of {euros(verdict.cost)}, that is a net "
        f"{'gain' if verdict.worthwhile else 'loss'} of {euros(abs(verdict.net_value), value.total_error)}. No test of "
        f"the soil's modulus, however good, is worth more than {euros(perfect.value, perfect.total_error)}."
    )
    caption = "The design to build after each reading. The dashed line is the choice without a test."
    yield Picture(plots.policy(result), caption)
    yield Table.of(
        {"Reading": megapascals(own.lower, own.upper), "Probability": chance(own.probability), "Build": own.design}
        | _risk(own, "Expected cost, before the test's price")
        for own in result.with_test.outcomes
    )
    quality = f"whose reading has a correlation of {result._inputs.test.correlation:g} with the true modulus"
    yield Picture(plots.likelihood(result), f"The likelihood of the test, {quality}.")


def _physics(result: DesignResult) -> Blocks:
    shown = len(plots.shown_designs(result))
    some = f" The {shown} best of {len(result.designs)} designs are drawn." if shown < len(result.designs) else ""
    yield Heading("From soil to fatigue")
    yield (
        "The soil sets the first natural frequency. The nearer that lies to the rotor's and the waves' frequencies, "
        f"the more the pile resonates and the sooner it tires. Shaded bands are the rotor's 1P and 3P ranges.{some}"
    )
    captions = {
        plots.campbell: "Campbell diagram, with the mean first frequency of each design.",
        plots.frequency_against_soil: "First frequency against the soil's modulus. The optimum is bold.",
        plots.frequency_densities: "Distribution of the first frequency, from the soil and the model's error.",
        plots.load_spectra: "Spectra of the wind on the turning rotor and of the waves, by load case.",
        plots.damage_against_frequency: "Fatigue damage against the first frequency. Failure comes near a damage of 1.",
    }
    for plot, caption in captions.items():
        if plot is not plots.load_spectra or not result._inputs.design_set.own_damage:
            yield Picture(plot(result), caption)


def _numerics(result: DesignResult) -> Blocks:
    diagram, value = result.diagram, result.value_of_information
    assert diagram is not None
    legend = "; ".join(f"{node} is {text}" for node, text in DESCRIPTIONS.items() if node in diagram.nodes)
    bins = ", ".join(f"{len(diagram.states(node))} for {node}" for node in ("E_soil", "f_n1", "FLD"))
    yield Heading("The decision model")
    caption = f"The influence diagram. {legend}. The dashed arc shows what is known when the design is chosen."
    yield Picture(plot_diagram(diagram), caption)
    yield (
        f"The bins were refined to {bins}. Of the error in the test's value, {roughly(value.discretisation_error)} "
        f"comes from them{' and from designs near the target' * bool(result._inputs.target)}, "
        f"{roughly(value.sampling_error)} from sampling and {roughly(value.interpolation_error)} from interpolation."
        + (f" The random loads scatter it by {roughly(value.seed_scatter)}." if value.seed_scatter else "")
    )
