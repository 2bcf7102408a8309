"""A lifetime study from its inputs to its result."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from bn_owt.errors import InputError, warn
from bn_owt.inputs.lifetime import LifetimeInputs
from bn_owt.lifetime import policies
from bn_owt.lifetime.extension import OtherWelds
from bn_owt.lifetime.history import Outlook, Situation
from bn_owt.lifetime.plans import Prices, do_nothing, tally
from bn_owt.lifetime.policies import Tried
from bn_owt.lifetime.simulation import simulated_cost
from bn_owt.runtime.execution import Execution
from bn_owt.studies.lifetime import diagram, further, steps
from bn_owt.studies.lifetime.findings import Periodic, PlanCost, Policy, Threshold
from bn_owt.studies.lifetime.result import LifetimeResult
from bn_owt.studies.lifetime.subject import Subject, subject_of
from bn_owt.studies.lifetime.views import View, Views, views_of
from bn_owt.studies.wording import chance

_BATCHES, _STUDENT = 12, 2.2
_USUAL_TARGET = 5e-4
"""In a year: the reliability index of 3.3 in IEC 61400-1."""
_TOLERANCE, _FINEST = 0.04, 4
"""If the policy's error is a larger share of its cost, the study starts again on finer cells."""


def run(inputs: LifetimeInputs, execution: Execution, fineness: int = 2) -> LifetimeResult:
    # The weld, and what its history says of it.
    subject = subject_of(inputs, execution)
    (prices, outlook), monitors = _terms(inputs, subject), subject.monitors * inputs.monitoring.enabled
    terms, is_over = (
        inputs.extension and replace(inputs.extension, other_welds=subject.other_welds),
        inputs.history.age >= inputs.life,
    )
    with execution.step("Cracks"):
        views, extension = views_of(outlook, subject.error, fineness), None
        if terms and is_over:
            # The design life is over, so the plan is for the years of the extension.
            extension = further.extension(views, terms, prices, monitors)
            views = views_of(replace(outlook, life=extension.year + max(extension.years, 1)), subject.error, fineness)
        at, nothing = views.fine.at, Tried.of(do_nothing(views.fine.at), views.fine.at, prices)

    # The rules, and the policy that adapts to all that it sees.
    tasks = [(at, prices, interval) for interval in policies.INTERVALS if at.inspection]
    periodic = list(execution.map("Periodic rules", policies.periodic, tasks))
    with execution.step("Threshold rules"):
        threshold = policies.best_of(policies.thresholds(at, prices)) if at.inspection else None
    with execution.step("Adaptive policy"):
        repair_first = bool(extension and extension.repair_first)
        adaptive, rules = (
            policies.adaptive(at, prices, inputs.seed, repair_first),
            (*periodic, *filter(None, [threshold])),
        )
        best = adaptive.best if repair_first else policies.best_of([nothing, adaptive.best, *rules])
        is_rough = _cost(best, views, prices).expected_cost_error > _TOLERANCE * best.cost
    if is_rough and fineness < _FINEST:
        return run(inputs, execution, 2 * fineness)
    with execution.step("Lower bound"):
        least, names = policies.least_cost(at, prices, adaptive), at.inspection.outcome_names if at.inspection else ()
        costs = {own: vars(_cost(own, views, prices)) for own in (nothing, *periodic, threshold, best) if own}
    policy = _checked(PlanCost(**costs[best]), best, least, views.fine, prices, inputs, execution)

    if policy.repairs > max(len(at.years) / 5, 1.5):
        warn(
            "The plan renews this weld every few years. It is far too weak for its loads: check those, or redesign it."
        )

    if subject.other_welds:
        _check_other_welds(subject.other_welds, at, prices.cap or _USUAL_TARGET, inputs.installed)

    # A later extension, of the new weld if this one is due for repair anyway.
    if terms and not is_over:
        born = [own.year + 1 - inputs.installed for own in policy.schedule if own.action == "repair"]
        with execution.step(""):
            extension = further.extension(
                views.each(partial(_renewed, born[0])) if born else views, terms, prices, monitors
            )

    # What monitoring would add, and the same weld on all turbines of a farm.
    monitoring = [further.monitoring(own, views, prices, best, inputs.seed, execution) for own in monitors]
    repair_from = policies.best_of(periodic or [nothing]).repair_from
    farm = further.farm(views, inputs.farm, prices, repair_from, inputs.installed, execution) if inputs.farm else None
    return LifetimeResult(
        policy=policy,
        do_nothing=PlanCost(**costs[nothing]),
        periodic=tuple(
            Periodic(**costs[o], interval=int(o.setting), repair_when=names[o.repair_from]) for o in periodic
        ),
        threshold=Threshold(**costs[threshold], threshold=threshold.setting, repair_when=names[threshold.repair_from])
        if threshold
        else None,
        years=steps.yearly_risks(best, nothing, at, inputs.installed),
        calibration=subject.calibration,
        monitoring=tuple(monitoring),
        extension=extension and replace(extension, year=extension.year + inputs.installed),
        farm=farm,
        _inputs=inputs,
        _prices=prices,
        _at=at,
        _best=best,
        _make_diagram=partial(diagram.diagram_of, inputs.name, at, prices) if diagram.is_short(at) else None,
    )


def _check_other_welds(others: OtherWelds, at: Situation, target: float, installed: int) -> None:
    """What has been seen of this weld tells of the others too, and no plan here keeps them safe."""
    standing = at.by_level @ (1 - others.failed_by(np.arange(at.now, at.life + 1).clip(1e-3), at))
    risks = -np.diff(standing) / np.maximum(standing[:-1], 1e-300)
    if risks.max() > target:
        warn(
            f"This plan is for one weld. From year {installed + at.now + int((risks > target).argmax())}, the "
            f"structure's other welds fail with more than {chance(target)} a year, given what has been seen. Plan for "
            "each hot_spot.zone, and inspect all welds within reach."
        )


def _renewed(born: int, view: View) -> View:
    return replace(view, at=replace(view.at, born=born, likelihood=np.ones(len(view.at.likelihood))))


def _terms(inputs: LifetimeInputs, subject: Subject) -> tuple[Prices, Outlook]:
    prices, inspection, history = inputs.prices[subject.zone], inputs.inspections[subject.zone], inputs.history
    looks = [own for records in (history.records, *history.others) for own in records if "found" in own.event]
    if looks and not inspection:
        raise InputError(
            f"{looks[0].where}: this weld is out of reach, so it cannot have been inspected. If it is not, give "
            "inspection.access."
        )
    for own in (own for own in looks if (own.depth or 0) >= subject.weld.crack.critical_depth):
        raise InputError(
            f"{own.where}: this depth is at or beyond the critical one, so the weld has failed. Repair it."
        )
    further_years = inputs.extension.years if inputs.extension else 0
    outlook = Outlook(subject.weld, inspection, inputs.life, history, subject.others, further_years)
    return replace(prices, failure=subject.failure) if math.isnan(prices.failure) else prices, outlook


def _cost(tried: Tried, views: Views[View], prices: Prices) -> PlanCost:
    def cost(view: View) -> float:
        return tried.cost if view is views.fine else float(view.at.by_level @ tally(tried.plan, view.at).cost(prices))

    found, levels = tried.tally, views.fine.at.by_level
    counts = (float(levels @ own.sum(axis=1)) for own in (found.failures, found.inspections, found.repairs))
    return PlanCost(*vars(views.amount(cost)).values(), *counts, tried.highest_risk, tried.meets_cap)  # type: ignore[call-arg]


def _checked(
    cost: PlanCost, best: Tried, least: float, view: View, prices: Prices, inputs: LifetimeInputs, execution: Execution
) -> Policy:
    """By simulation. Where that disagrees, the error grows to cover it."""
    tasks = [(best.plan, view.outlook, view.at, prices, (inputs.seed, batch)) for batch in range(_BATCHES)]
    batches = np.array(list(execution.map("Simulated lives", simulated_cost, tasks)))
    mean, error = float(batches.mean()), _STUDENT * float(batches.std(ddof=1)) / math.sqrt(_BATCHES)
    if (miss := abs(mean - cost.expected_cost)) > 2 * error + cost.expected_cost_error + 0.01 * cost.expected_cost:
        warn("Simulated cracks give another cost than the cells do, so the policy's error is widened to cover both.")
        cost = replace(cost, expected_cost_total_error=math.hypot(cost.expected_cost_total_error, miss))
    return Policy(
        **vars(cost),
        lower_bound=max(min(least, cost.expected_cost) - cost.expected_cost_error, 0.0),
        simulated_cost=mean,
        simulated_cost_error=error,
        schedule=steps.schedule(best.plan, view.at, inputs.installed),
    )
