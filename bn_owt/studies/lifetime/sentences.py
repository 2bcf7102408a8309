"""A lifetime study's findings in words."""

import math

from bn_owt.lifetime.plans import Prices
from bn_owt.studies.lifetime.findings import Amount, Calibration, ExtensionChoice, FarmPlan, Look, PlanCost, Policy
from bn_owt.studies.lifetime.steps import Branch
from bn_owt.studies.wording import chance, euros, every, roughly

FARM_RULES = (
    "For the farm, these rules were searched: a sample of turbines is inspected from some year on, at a fixed "
    "interval. Once a given number of them have needed a repair, all turbines are. Each turbine is taken as one that "
    "has not been looked at, so one with a find in the history needs a plan of its own."
)


def amount(own: Amount) -> str:
    return euros(own.value, own.total_error)


def about(probability: float) -> str:
    return chance(float(f"{probability:.2g}"))


def _cost(own: PlanCost) -> str:
    return euros(own.expected_cost, own.expected_cost_total_error)


def of_policy(policy: Policy, nothing: PlanCost, within_reach: bool) -> str:
    if not policy.schedule:
        why = "no inspection or repair pays" if within_reach else "the weld is out of reach, and no repair pays"
        return f"Do nothing: {why}. The risk of failure costs {_cost(policy)}."
    first, *later = policy.schedule
    then = "; if nothing is found, do no more" if first.action == "inspect" else ""
    if later:
        then = f"; if nothing is found, {'next' if later[0].action == 'inspect' else 'repair'} in year {later[0].year}"
    costs = f"The plan costs {_cost(policy)}, against {_cost(nothing)} for doing nothing."
    return f"{first.action.capitalize()} in year {first.year}{then}. {costs}"


def what_follows(branch: Branch) -> str:
    return f"{branch.action} in year {branch.year}" if branch.action else "no more"


def after_the_first_look(root: Branch) -> list[str]:
    lines = [f"  {' or '.join(own.outcomes)} ({about(own.probability)}): {what_follows(own)}" for own in root.branches]
    return [f"After the inspection in year {root.year}:", *lines] if lines else []


def of_its_quality(policy: Policy, nothing: PlanCost) -> list[str]:
    gap = 1 - policy.lower_bound / policy.expected_cost if policy.expected_cost else 0
    return [
        f"The policy expects {policy.inspections:.2g} inspections and {policy.repairs:.2g} repairs. The chance of a "
        f"failure is {about(policy.failures)}, against {about(nothing.failures)} without it.",
        f"The best policy of all is at most {math.ceil(100 * gap)} % cheaper. On simulated cracks this one costs "
        f"{euros(policy.simulated_cost, policy.simulated_cost_error)}.",
    ]


def of_prices(prices: Prices, within_reach: bool) -> str:
    each = {"an inspection": prices.inspection, "its vessel": prices.campaign, "following up a find": prices.follow_up}
    each = {what: price for what, price in each.items() if price and within_reach}
    listed = ", ".join(f"{euros(price)} for {what}" for what, price in (each | {"a repair": prices.repair}).items())
    rate = f"{100 * prices.discount_rate:.3g} % a year"
    return f"Prices: {listed} and {euros(prices.failure)} for a failure; discounted at {rate}."


def of_calibration(fit: Calibration) -> list[str]:
    place = (
        f"{abs(fit.depth):.1f} m {'below' if fit.depth > 0 else 'above'} the mudline" if fit.depth else "at the mudline"
    )
    ours, whole = about(fit.sn_failure_probability), about(fit.structure_failure_probability)
    return [
        f"The weld is the worst {'one in air' if fit.zone == 'air' else f'{fit.zone} one'} of {fit.design}, {place}. "
        f"It fails at a depth of {1000 * fit.critical_depth:.0f} mm. Paris's constant is fitted to its S-N failure "
        f"probability of {ours}; in the worst year, the crack has {fit.worst_ratio:.2f} times the S-N curve's.",
        f"The plan is for that weld alone. In the design study, some weld fails within the life with {whole}.",
    ]


def of_extension(choice: ExtensionChoice) -> str:
    if not choice.years:
        why = "going on does not pay"
        if choice.by_years[1] is None:
            why = "the next year would miss the target, and repairing this weld does not mend that or does not pay"
        return f"Stop at the start of year {choice.year}: {why}."
    return (
        f"From year {choice.year}, {'repair the weld and ' * choice.repair_first}run on for {choice.years} "
        f"year{'s' * (choice.years > 1)}{', the most that was tried' * (choice.years + 1 == len(choice.by_years))}: "
        f"that is then worth {amount(choice.value)}."
    )


def of_look(look: Look) -> str:
    what = "an inspection" if look.subject == "inspection" else f"a reading of {look.subject}"
    return f"Before that choice, {what} is worth {amount(look.value)}, and costs {roughly(look.cost)}."


def look_first(look: Look) -> str:
    what = "Inspect the weld" if look.subject == "inspection" else f"Measure the {look.subject}"
    worth = f"that is worth {amount(look.value)}, and costs {roughly(look.cost)}"
    return f"{what} before you choose how long to run on: {worth}."


def of_farm(farm: FarmPlan) -> str:
    best, nothing = farm.best, farm.options[0]
    cost, unkept = (euros(own.expected_cost, own.expected_cost_total_error) for own in (best, nothing))
    if not best.inspected:
        return f"Inspect none of the {farm.turbines} turbines. The risk of failure costs {cost}."
    which = f"{best.inspected} of the {farm.turbines}" if best.inspected < farm.turbines else f"all {farm.turbines}"
    again = f", and then {every(best.interval)}" if best.interval else ""
    alarm = (
        f" Once {best.alarm} of them {'has' if best.alarm == 1 else 'have'} needed a repair, inspect all."
        if best.alarm
        else ""
    )
    return (
        f"Inspect {which} turbines in year {best.first_year}{again}.{alarm} That costs {cost}, against {unkept} for "
        "doing nothing."
    )
