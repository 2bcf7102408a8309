"""Doing nothing, simple rules, and the best policy."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bn_owt.lifetime.branches import highest_risk
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.planner.bound import lower_bound
from bn_owt.lifetime.planner.following import plan_of
from bn_owt.lifetime.planner.policy import Planner
from bn_owt.lifetime.planner.states import States, YearlyPrices, states_of
from bn_owt.lifetime.plans import Plan, Prices, Tally, do_nothing, scheduled, tally

INTERVALS = range(1, 16)
_WARY = 1.0, 0.55, 0.3
_SURCHARGES = 0.05, 0.25, 1.0
"""On a failure under a cap, in prices of an inspection over that cap."""


@dataclass(frozen=True, eq=False)
class Tried:
    """A rule has its `setting`, and repairs after an outcome from `repair_from` up."""

    plan: Plan
    at: Situation
    cap: float | None
    tally: Tally
    cost: float
    setting: float = 0.0
    repair_from: int = 1

    @classmethod
    def of(cls, plan: Plan, at: Situation, prices: Prices, setting: float = 0.0, repair_from: int = 1) -> "Tried":
        found = tally(plan, at)
        return cls(plan, at, prices.cap, found, float(at.by_level @ found.cost(prices)), setting, repair_from)

    @cached_property
    def highest_risk(self) -> float:
        return highest_risk(self.plan, self.at)

    @cached_property
    def meets_cap(self) -> bool:
        return not self.cap or highest_risk(self.plan, self.at, self.cap) <= self.cap


def best_of(tried: list[Tried] | Iterator[Tried]) -> Tried:
    """The cheapest that meets the cap; or else the safest."""
    by_cost = sorted(tried, key=lambda own: own.cost)
    return next((own for own in by_cost if own.meets_cap), None) or min(
        by_cost, key=lambda own: float(f"{own.highest_risk:.3g}")
    )


def every(at: Situation, first: int, interval: int, repair_from: int) -> Plan:
    return scheduled(at, lambda _: range(first, at.life, interval), repair_from)


def periodic(at: Situation, prices: Prices, interval: int) -> Tried:
    """In the years that the `interval` divides, but for the first of all."""
    return best_of(Tried.of(every(at, interval, interval, own), at, prices, interval, own) for own in at.finds)


def thresholds(at: Situation, prices: Prices) -> Iterator[Tried]:
    """Rules that inspect when the next year's probability of failure would exceed their setting."""
    (in_place, new), highest = states_of(at), max(highest_risk(do_nothing(at), at), 1e-12)
    settings = [float(f"{own:.2g}") for own in np.geomspace(highest / 300, highest, 30)]
    for repair_from in at.finds:
        seen = set()
        for setting in (*settings, *(share * prices.cap for share in (0.9, 0.5, 0.25) if prices.cap)):
            first = _ages(in_place, at.now - at.born, at.life - at.born, setting, repair_from)
            later = _ages(new, 0, len(at.years) - 1, setting, repair_from)
            if (first, later) not in seen:
                seen.add((first, later))
                years = {born: {born + age for age in later} for born in range(at.now + 1, at.life + 1)}
                years[at.born] = {at.born + age for age in first}
                yield Tried.of(scheduled(at, years.__getitem__, repair_from), at, prices, setting, repair_from)


def _ages(states: States, first: int, end: int, threshold: float, repair_from: int) -> tuple[int, ...]:
    belief, found = states.start, []
    for age in range(first, end - 1):
        belief = states.grown(belief, age)
        if states.risk(belief, age + 1) > threshold:
            belief = belief * states.outcomes[age, :repair_from].sum(axis=0)
            found.append(age)
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Adaptive:
    """Under a cap, the bound may be tighter if a failure has a `surcharge` in the years in which the cap can bind.

    `on_cells` is a plan's cost on the cells over its cost on the planner's coarser states.
    """

    best: Tried
    surcharge: YearlyPrices | None
    on_cells: float


def adaptive(at: Situation, prices: Prices, seed: int, repair_first: bool = False) -> Adaptive:
    states, yearly = states_of(at), YearlyPrices.of(prices, len(at.years))
    planner = Planner(at, *states, yearly, seed)
    tried, duals = [Tried.of(plan_of(planner, repair_first=repair_first), at, prices)], [(planner.cost, None)]
    on_cells = tried[0].cost / planner.cost if planner.cost > 0 else 1.0
    if prices.cap and not tried[0].meets_cap:
        tried += [Tried.of(plan_of(planner, prices.cap, wary, repair_first), at, prices) for wary in _WARY]
        wary = _WARY[tried.index(best_of(tried[1:])) - 1]
        binds = np.array([own[0] > prices.cap for own in tally(do_nothing(at), at).risks])
        unit = yearly.inspection + yearly.repair / (100 if at.inspection else 10)
        for share in _SURCHARGES:
            dearer = replace(yearly, failure=yearly.failure + share * binds * unit / prices.cap)
            planner = Planner(at, *states, dearer, seed)
            tried.append(Tried.of(plan_of(planner, prices.cap, wary, repair_first), at, prices))
            duals.append((planner.cost - share * binds @ unit, dearer))  # type: ignore[arg-type]
    return Adaptive(best_of(tried), max(duals, key=lambda own: own[0])[1], on_cells)


def least_cost(at: Situation, prices: Prices, found: Adaptive) -> float:
    """No policy costs less. One that keeps a cap pays at most the cap times each year's surcharge."""
    yearly, looks = (
        YearlyPrices.of(prices, len(at.years)),
        float(at.by_level @ found.best.tally.inspections.sum(axis=1)),
    )
    rate, used = (
        min(max(1.3 * looks / len(at.years), 0.1), 0.85),
        (found.surcharge if found.best.meets_cap else None) or yearly,
    )
    bound = lower_bound(*states_of(at), at.now - at.born, used, rate) * min(found.on_cells, 1)
    return max(bound - (prices.cap or 0) * math.fsum(used.failure - yearly.failure), 0.0)
