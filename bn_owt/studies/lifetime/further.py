"""What a lifetime study may be asked beyond its plan: monitoring, an extension, and a whole farm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bn_owt.lifetime import policies
from bn_owt.lifetime.extension import Choice, Extension
from bn_owt.lifetime.farm import Costed, Farm, FarmPlanner, any_turbine, best_for_interval, cheapest
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.monitoring import Monitor, Readings
from bn_owt.lifetime.plans import Plan, Prices, tally
from bn_owt.lifetime.policies import Tried
from bn_owt.runtime.execution import Execution
from bn_owt.studies.lifetime.findings import Amount, ExtensionChoice, FarmOption, FarmPlan, Look, MonitoringValue
from bn_owt.studies.lifetime.views import View, Views


def monitoring(
    monitor: Monitor, views: Views[View], prices: Prices, best: Tried, seed: int, execution: Execution
) -> MonitoringValue:
    value = alone = _value_of_reading(monitor, views, prices, best.plan, seed, execution)
    if views.fine.at.inspection:
        unseen = views.each(lambda view: replace(view, at=replace(view.at, inspection=None)))
        alone = _value_of_reading(monitor, unseen, prices, _plan(unseen.fine.at, prices, seed), seed, execution)
    return MonitoringValue(monitor.subject, monitor.price, value, alone)


def _plan(at: Situation, prices: Prices, seed: int) -> Plan:
    return policies.adaptive(at, prices, seed).best.plan


def _value_of_reading(
    monitor: Monitor, views: Views[View], prices: Prices, unread: Plan, seed: int, execution: Execution
) -> Amount:
    """Plans are made for a few readings. What every second of them adds shows what more would."""
    with execution.step(""):
        both = views.each(lambda view: (view.at, Readings.of(monitor, view.outlook.weld, view.at)))
    chosen = both.fine[1].planned_for
    tasks = [(both.fine[1].after[index], prices, seed) for index in chosen]
    made = [unread, *execution.map(f"Value of {monitor.subject}", _plan, tasks)]
    with execution.step(""):
        first, *plans = ((plan, both.fine[1].safe_up_to(plan, prices.cap)) for plan in made)

    def value(view: tuple[Situation, Readings], every: int = 1) -> float:
        at, readings = view
        before = readings.joint.sum(axis=0) @ tally(unread, at).cost(prices)
        return float(before - readings.cost(at, prices, [first, *plans[::-every][::-1]]))

    with execution.step(""):
        return both.amount(value, abs(value(both.fine) - value(both.fine, 2)))


def extension(views: Views[View], terms: Extension, prices: Prices, monitors: Sequence[Monitor]) -> ExtensionChoice:
    year = max(views.fine.at.life, views.fine.at.now)
    both = views.each(lambda view: (view, Choice(view.at, year, terms, prices)))

    def unseen(own: tuple[View, Choice]) -> float:
        return float(own[1].values(own[0].at.by_level).max())

    def read(monitor: Monitor, view: View, choice: Choice) -> float:
        return choice.with_readings(Readings.of(monitor, view.outlook.weld, view.at).joint)

    looks, values = [], both.fine[1].values(views.fine.at.by_level)
    if views.fine.at.inspection:
        price = prices.inspection + prices.campaign + prices.follow_up * both.fine[1].with_an_inspection()[1]
        looks.append(Look("inspection", price, both.amount(lambda own: own[1].with_an_inspection()[0] - unseen(own))))
    for m in monitors:
        looks.append(Look(m.subject, m.price, both.amount(lambda own, m=m: read(m, *own) - unseen(own))))  # type: ignore[misc]
    repair_first, years = divmod(int(values.argmax()), values.shape[1])
    by_years = tuple(own if np.isfinite(own) else None for own in values[0].tolist())
    return ExtensionChoice(year, years, bool(repair_first), both.amount(unseen), by_years, tuple(looks))


def farm(
    views: Views[View], terms: Farm, prices: Prices, repair_from: int, installed: int, execution: Execution
) -> FarmPlan:
    """The rules are searched on the coarse cells."""
    with execution.step(""):
        turbines = views.each(lambda view: any_turbine(view.outlook, view.fineness))
        planners, at = turbines.each(lambda own: FarmPlanner(own, terms, prices, repair_from)), turbines.coarse
    intervals = sorted({min(own, len(at.years)) for own in (*policies.INTERVALS, len(at.years))})
    tasks = [(at, terms, prices, repair_from, interval) for interval in intervals if at.inspection]
    found = [own for some in execution.map("Rules for the farm", best_for_interval, tasks) for own in some]

    def costed(planner: FarmPlanner, own: Costed) -> Costed:
        return planner.costed(own.rule) if own.rule else planner.nothing

    def option(own: Costed) -> FarmOption:
        rule, cost = own.rule, planners.amount(lambda planner: costed(planner, own).cost)
        again = rule.interval if rule and rule.first_year + rule.interval < at.life else None
        sizes: tuple[int, int | None, int | None, int | None] = (
            (rule.sample, rule.first_year + installed, again, rule.alarm) if rule else (0, None, None, None)
        )
        meets = own.highest_risk <= (prices.cap or 1)
        return FarmOption(*sizes, own.alarm_probability, cost.value, cost.error, cost.total_error, meets)

    with execution.step(""):
        samples = sorted({own.rule.sample for own in found if own.rule})
        each = (cheapest([own for own in found if own.rule and own.rule.sample == size], prices) for size in samples)
        rules = [planners.fine.nothing, *(costed(planners.fine, own) for own in each)]
        options, names = tuple(map(option, rules)), at.inspection.outcome_names if at.inspection else (None, None)
    return FarmPlan(terms.turbines, names[repair_from], options[rules.index(cheapest(rules, prices))], options)
