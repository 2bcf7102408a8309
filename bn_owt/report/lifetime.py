"""The report of a lifetime study."""

from bn_owt.report import lifetime_plots as plots
from bn_owt.report.blocks import Blocks, Heading, Picture, Table
from bn_owt.report.page import page
from bn_owt.studies.lifetime import sentences, steps
from bn_owt.studies.lifetime.findings import FarmOption, FarmPlan, PlanCost
from bn_owt.studies.lifetime.result import LifetimeResult
from bn_owt.studies.wording import euros, every


def report(result: LifetimeResult) -> str:
    errors = "Each ± covers the cells on which cracks are counted"
    errors += ", and the design study's random loads." if result.calibration else "."
    return page(result, errors, _chapters(result), _assumptions(result))


def _chapters(result: LifetimeResult) -> Blocks:
    yield from _farm(result.farm) if result.farm else ()
    yield Heading("The plan for one weld")
    yield from (own for own in result._policy_sentences() if not own.startswith(("  ", "After")))
    root = steps.tree(result._best.plan, result._at, result._inputs.installed)
    if root.branches:
        caption = (
            "The likeliest branches of the policy, with each action's year. Probabilities are from today. (+1) means "
            "that one more outcome leads the same way. policy.csv has every step."
        )
        yield Picture(plots.policy_tree(root), caption)
    caption = "The yearly probability of failure. The marks at the foot are the plan's actions while nothing is found."
    yield Picture(plots.yearly_risk(result), caption)
    if result.periodic:
        yield Heading("Simple rules")
        yield Picture(
            plots.cost_by_interval(result), "The cost of inspecting at a fixed interval, beside the other plans."
        )
        plans = result._plans() | {f"Inspecting {every(own.interval)}": own for own in result.periodic}
        yield Table.of((_plan_row(label, own) for label, own in plans.items()), [0])
    if result.monitoring:
        yield Heading("Monitoring")
        yield "Each value is for one turbine, before the price, and for a reading that comes before the first action."
        yield Table(result._looks()[0], result._looks()[1:])
    if choice := result.extension:
        yield Heading("Running on")
        yield " ".join([sentences.of_extension(choice), *map(sentences.of_look, choice.looks)])
        caption = "The value of going on without a repair or any further inspection, as far as that keeps the target."
        yield Picture(plots.extension_values(choice), f"{caption} The dark mark is the best choice.")
    yield from filter(None, [result._negative_value_note()])
    if result.calibration:
        yield Heading("The weld")
        yield from sentences.of_calibration(result.calibration)


def _plan_row(label: str, own: PlanCost) -> dict[str, str]:
    highest = own.highest_yearly_failure_probability
    return {
        "Plan": label,
        "Expected cost": euros(own.expected_cost, own.expected_cost_total_error),
        "Inspections": f"{own.inspections:.1f}",
        "Repairs": f"{own.repairs:.2g}",
        "Failure": sentences.about(own.failures),
        "Worst year": sentences.about(highest) + " (over)" * (not own.meets_target),
    }


def _farm(farm: FarmPlan) -> Blocks:
    def row(own: FarmOption) -> dict[str, str]:
        when = {
            "First year": str(own.first_year if own.inspected else ""),
            "Then": every(own.interval) if own.interval else "",
        }
        alarm = {"Repairs that raise the alarm": str(own.alarm or "")}
        alarm |= {"Chance of that": sentences.about(own.alarm_probability) if own.alarm else ""}
        cost = euros(own.expected_cost, own.expected_cost_total_error) + " (over the target)" * (not own.meets_target)
        return {"Sample": str(own.inspected)} | when | alarm | {"Expected cost": cost}

    yield Heading("The farm")
    yield sentences.FARM_RULES + f" A weld is repaired from this outcome up: {farm.repair_when}." * bool(
        farm.repair_when
    )
    yield Picture(plots.farm_costs(farm), "The best rule for each size of the sample. White bars miss the target.")
    yield Table.of(map(row, farm.options), [farm.options.index(farm.best)])


def _assumptions(result: LifetimeResult) -> list[str]:
    inputs = result._inputs
    failing = "A failure shows itself, and ends the life."
    others = "Nothing but this weld can end it."
    if result.calibration:
        others = (
            "The design's other welds can end it too, and are not inspected. Storms, corrosion and the rotor cannot."
        )
    if not result._at.failure_is_seen:
        failing = "A failure is paid for once. It does not show itself, and stays until the weld is repaired."
    return [
        "The crack grows in depth by Paris's law, with no threshold, and fails at its critical depth. A model that "
        "grows in length too can give other intervals.",
        f"Years count from {inputs.installed}. An inspection sees the weld at the end of its year. A repair takes the "
        "whole of its year, in which nothing fails, and leaves a weld as good as new.",
        "Errors of the loads and of the model outlast a repair. The initial depth and the weld's own scatter do not.",
        "Whether one look misses a crack says nothing of the next. A crack that hides for good is not allowed for.",
        failing,
        *["The weld stands today, and so does that of every other turbine."] * bool(inputs.history.age),
        *["The target holds in each year, given what the plan has seen by then."] * bool(result._prices.cap),
        *[f"The extension is for this weld, or the next if it is due for repair, given that it stands then. {others}"]
        * bool(result.extension),
    ]
