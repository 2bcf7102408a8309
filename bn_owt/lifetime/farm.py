"""One weld on each turbine of a farm. They share their model errors, and their inspections share a vessel.

Given the shared errors, the turbines are independent. So a rule's cost is a sum of binomial terms, with no simulation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc

from bn_owt._arrays import Array
from bn_owt.lifetime.branches import highest_risk
from bn_owt.lifetime.history import Outlook, Situation
from bn_owt.lifetime.plans import Prices, do_nothing, tally
from bn_owt.lifetime.policies import every

_POINTS = 60
_ALARMS = 1, 2, 3, 5, 8, 13, 21


@dataclass(frozen=True)
class Farm:
    """With `standing`, the welds are a redundant system: it fails when fewer than that many stand."""

    turbines: int
    standing: int | None = None


@dataclass(frozen=True)
class FarmRule:
    """A `sample` of turbines is inspected in the `first_year` and at each `interval` after it. Once `alarm` of them
    have needed a repair, all the others are inspected too, on that visit and on each later one."""

    sample: int
    first_year: int
    interval: int
    alarm: int | None
    repair_from: int


@dataclass(frozen=True)
class Costed:
    """`highest_risk` is any turbine's in a year, given its own inspections or else whether the alarm has gone.

    It is found only under a cap.
    """

    rule: FarmRule | None
    cost: float
    highest_risk: float
    alarm_probability: float = 0.0


@dataclass(frozen=True, eq=False)
class _Schedule:
    """Of one turbine, by point of the shared errors, and by year if that is in the plural."""

    upkeep: Array
    failures: Array
    still_failed: Array
    calls: Array
    highest_risk: float


def any_turbine(outlook: Outlook, fineness: int) -> Situation:
    """One that stands and has no record. The farm's factor is given the records of all."""
    history = outlook.history
    every_one = replace(outlook, history=replace(history, others=(*history.others, history.records)))
    return every_one.new(fineness).after((), history.age)


class FarmPlanner:
    def __init__(self, at: Situation, farm: Farm, prices: Prices, repair_from: int) -> None:
        """The farm's factor of `at` is given all turbines, and its evidence is that one of them stands."""
        self._at, self._farm, self._prices, self._repair_from = at, farm, prices, repair_from
        stride, levels = 1 + len(at.farm.masses) // _POINTS, at.cells.levels
        kernel = levels.mean_over(np.diag(at.evidence), at.farm, at.turbine)[::stride].clip(0) + 1e-300
        self._kernel = kernel / kernel.sum(axis=1, keepdims=True)
        self._weights = at.farm.masses[::stride] / at.farm.masses[::stride].sum()
        self._discount, self._schedules = prices.discount(len(at.years)), dict[tuple[int, int], _Schedule]()

    @property
    def nothing(self) -> Costed:
        own = self._schedule(self._at.life, 1)
        return Costed(None, float(self._weights @ self._of_all(own)), own.highest_risk)

    def rules(self, interval: int) -> Iterator[FarmRule]:
        count = self._farm.turbines
        samples = [] if self._farm.standing else np.unique(np.geomspace(1, count, 14).round().astype(int))[:-1].tolist()
        for first in self._at.years[:-1]:
            yield FarmRule(count, first, interval, None, self._repair_from)
            for sample in samples:
                yield from (
                    FarmRule(sample, first, interval, own, self._repair_from) for own in _ALARMS if own <= sample
                )

    def costed(self, rule: FarmRule) -> Costed:
        at, weights, own = self._at, self._weights, self._schedule(rule.first_year, rule.interval)
        visits = np.arange(rule.first_year, at.life, rule.interval) - at.now
        cost, count = self._prices.campaign * self._discount[visits].sum(), self._farm.turbines
        if rule.alarm is None:
            return Costed(rule, float(cost + weights @ self._of_all(own)), own.highest_risk)
        # The others are first inspected on the visit at which the alarm goes, or never.
        gone = bdtrc(rule.alarm - 1, rule.sample, own.calls[:, visits]).T
        chances = np.diff(gone, axis=0, prepend=0, append=1) * weights
        others = [self._schedule(year, rule.interval) for year in (*(at.now + visits).tolist(), at.life)]
        cost += rule.sample * weights @ self._of_one(own)
        cost += (count - rule.sample) * np.vecdot(chances, [self._of_one(other) for other in others]).sum()
        risk = max(own.highest_risk, self._others_risk(chances, visits, others) if self._prices.cap else 0)
        return Costed(rule, float(cost), risk, float(chances[:-1].sum()))

    def _others_risk(self, chances: Array, visits: Array, others: list[_Schedule]) -> float:
        years, masses = np.arange(len(self._discount)), chances.sum(axis=1)
        failures = np.einsum("vp,vpy->vy", chances, np.array([own.failures for own in others]))
        is_quiet = np.append(visits, len(years))[:, None] >= years
        quiet = (failures * is_quiet).sum(axis=0) / (masses @ is_quiet + 1e-300)
        return float(max(quiet.max(), (failures * ~is_quiet / (masses[:, None] + 1e-7)).max()))

    def _of_one(self, own: _Schedule) -> Array:
        return np.asarray(own.upkeep + self._prices.failure * (own.failures @ self._discount))

    def _of_all(self, own: _Schedule) -> Array:
        count, standing = self._farm.turbines, self._farm.standing
        if standing is None:
            return count * self._of_one(own)
        both = own.still_failed, own.still_failed + own.failures
        before, after = (bdtrc(count - standing, count, failed.clip(0, 1)) for failed in both)
        return np.asarray(count * own.upkeep + self._prices.failure * ((after - before) @ self._discount))

    def _schedule(self, first: int, interval: int) -> _Schedule:
        at = self._at
        if (key := (first, min(interval, at.life - first))) not in self._schedules:
            plan = every(at, first, interval, self._repair_from) if first < at.life else do_nothing(at)
            found, risk = tally(plan, at), highest_risk(plan, at) if self._prices.cap else 0.0
            calls = np.cumsum(np.pad(found.first_repairs[:, 1:], ((0, 0), (0, 1))), axis=1)
            parts = found.cost(replace(self._prices, failure=0, campaign=0)), found.failures, found.still_failed, calls
            upkeep, failures, still_failed, calls = (self._kernel @ own for own in parts)
            self._schedules[key] = _Schedule(upkeep, failures, still_failed, calls.clip(0, 1), risk)
        return self._schedules[key]


def best_for_interval(at: Situation, farm: Farm, prices: Prices, repair_from: int, interval: int) -> list[Costed]:
    """The best rule for each size of the sample."""
    planner, found = FarmPlanner(at, farm, prices, repair_from), dict[int, Costed]()
    for rule in planner.rules(interval):
        own = planner.costed(rule)
        found[rule.sample] = cheapest([found.get(rule.sample, own), own], prices)
    return list(found.values())


def cheapest(rules: list[Costed], prices: Prices) -> Costed:
    """Of those that keep the cap; or else the safest."""
    return min(rules, key=lambda own: (float(f"{max(own.highest_risk, prices.cap or 1):.4g}"), own.cost))
