"""A plan of inspections and repairs, and what it leads to."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Situation

WAIT, INSPECT, REPAIR = range(3)
ACTIONS = "wait", "inspect", "repair"


@dataclass(frozen=True)
class Prices:
    """Euros. A find costs its `follow_up` too, and each year with inspections a `campaign`. The `cap` is on the
    probability of failing within a year, given what has been seen."""

    inspection: float
    repair: float
    failure: float
    follow_up: float = 0.0
    campaign: float = 0.0
    discount_rate: float = 0.0
    cap: float | None = None

    def discount(self, years: int) -> Array:
        return (1 + self.discount_rate) ** -np.arange(float(years))


@dataclass(frozen=True)
class Step:
    """What to do in a year with a weld that was `born` in some year; and the next year's step after each outcome."""

    action: int
    born: int
    then: tuple[int, ...]


Plan = tuple[tuple[Step, ...], ...]
"""By year from now. The first year has one step. All repairs of one year lead to one step."""


def scheduled(at: Situation, years_for: Callable[[int], Collection[int]], repair_from: int) -> Plan:
    """It inspects in the `years_for` the weld's year of birth. An outcome from `repair_from` up brings a repair."""
    plan, keys = [], [(at.born, False)]
    for year in at.years:
        later: dict[Hashable, int] = {}
        steps = []
        for born, is_due in keys:
            action, then = WAIT, [(born, False)]
            if is_due:
                action, then = REPAIR, [(year + 1, False)]
            elif year in years_for(born):
                action, then = INSPECT, [(born, own >= repair_from) for own in range(at.outcomes.shape[1])]
            steps.append(Step(action, born, tuple(later.setdefault(own, len(later)) for own in then)))
        plan.append(tuple(steps))
        keys = list(later)  # type: ignore[arg-type]
    return tuple(plan)


def do_nothing(at: Situation) -> Plan:
    return scheduled(at, lambda _: (), 1)


@dataclass(frozen=True, eq=False)
class Tally:
    """Expected numbers, by level and by year from now. `still_failed` are earlier failures that are left as they are,
    and `first_repairs` those of the weld now in place.

    By year and step: the probability that it is `reached`, and the `risk` of a failure in it.
    """

    failures: Array
    inspections: Array
    finds: Array
    repairs: Array
    first_repairs: Array
    still_failed: Array
    reached: list[Array]
    risks: list[Array]

    def cost(self, prices: Prices) -> Array:
        """By level."""
        each = prices.failure * self.failures + prices.repair * self.repairs + prices.follow_up * self.finds
        each += (prices.inspection + prices.campaign) * self.inspections
        return np.asarray(each @ prices.discount(each.shape[1]))


def tally(plan: Plan, at: Situation) -> Tally:
    """Exactly, on the cells. All that a step knows of its weld is a likelihood by cell."""
    weights, fails_at, count = at.cells.weights, at.cells.lives.astype(int), len(at.cells.lives)
    totals, reached, risks = np.zeros((6, len(weights), len(plan))), [], []
    failures, inspections, finds, repairs, first_repairs, still_failed = totals
    by_birth, known = {at.born: 1 / np.maximum(weights @ at.likelihood, 1e-300)}, at.likelihood[None].copy()
    for index, (year, steps) in enumerate(zip(at.years, plan, strict=True)):
        later, entering = np.zeros((1 + max(max(step.then) for step in steps), count)), np.zeros((2, len(steps)))
        masses = known @ weights.T
        for place, (step, own) in enumerate(zip(steps, known, strict=True)):
            scale, age = by_birth[step.born], year - step.born
            entering[0, place] = at.by_level @ (mass := scale * masses[place])
            if step.action == REPAIR:
                repairs[:, index] += mass
                first_repairs[:, index] += mass * (step.born == at.born)
                later[step.then[0]] = 1
                continue
            failing = np.flatnonzero(fails_at == age)
            failed = scale * (weights[:, failing] @ own[failing])
            failures[:, index] += failed
            entering[1, place] = at.by_level @ failed
            if at.failure_is_seen:
                own[failing], mass = 0, mass - failed
            else:
                still_failed[:, index] += scale * (weights @ (own * (fails_at < age)))
            if step.action == WAIT:
                later[step.then[0]] += own
                continue
            inspections[:, index] += mass
            finds[:, index] += scale * (weights @ (own * (1 - at.outcomes[age, 0])))
            for following, chance in zip(step.then, at.outcomes[age], strict=True):
                later[following] += own * chance
        by_birth[year + 1], known = repairs[:, index], later
        reached.append(entering[0])
        risks.append(entering[1] / np.maximum(entering[0], 1e-300))
    if at.failure_is_seen:
        still_failed += np.cumsum(failures, axis=1) - failures
    return Tally(*totals, reached, risks)  # type: ignore[call-arg]
