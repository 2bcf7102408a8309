"""From the planner's costs to a plan, by following its beliefs forward."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.branches import Branches, following, places_of, summed
from bn_owt.lifetime.planner.policy import Planner
from bn_owt.lifetime.plans import INSPECT, REPAIR, WAIT, Plan, Step

_UNDER_THE_CAP = 0.98
"""Leaves room for the error of the cells."""


@dataclass(frozen=True, eq=False)
class _Group:
    """The steps of a year whose weld was `born` in one year. Under a cap, each is one of the `branches`."""

    born: int
    beliefs: Array
    branches: Branches | None


def plan_of(planner: Planner, cap: float | None = None, wary: float = 1.0, repair_first: bool = False) -> Plan:
    """Histories that the same plan suits share a step.

    Under a `cap`, each is followed apart. It is repaired before it would pass the cap, and inspected before it would
    pass the share `wary` of that.
    """
    at, found, most = planner.at, [], _UNDER_THE_CAP * (cap or 1)
    groups = [
        _Group(
            at.born, planner.terms[at.born].states.start[None], Branches.of(at, at.born, at.by_level) if cap else None
        )
    ]
    for year in at.years:
        steps, later, count = [], list[_Group](), 0
        classes, levels = np.zeros(planner.terms[at.born].states.classes.shape[1]), np.zeros(len(at.by_level))
        for group in groups:
            term = planner.terms[group.born]
            index = year - group.born - term.age
            actions = term.actions(index, group.beliefs, planner.plans[group.born][index + 1])[0]
            actions = np.full(1, REPAIR) if repair_first and year == at.now else actions
            if group.branches:
                actions = _within(most, wary, actions, group.branches, year)
                levels += group.branches.repaired(year, actions)
            classes += group.beliefs[actions == REPAIR].sum(axis=0) @ term.states.classes
            then = dict[int, tuple[int, ...]]()
            if (actions != REPAIR).any():
                own, places = _next(planner, group, year, actions, most)
                order, waiting = np.argsort(actions, kind="stable"), int((actions == WAIT).sum())
                rows = [*places[:waiting, None], *places[waiting:].reshape(-1, at.outcomes.shape[1])]
                then = {int(row): tuple((count + to).tolist()) for row, to in zip(order, rows, strict=False)}
                later, count = [*later, own], count + len(own.beliefs)
            steps += [(action, group.born, then.get(row)) for row, action in enumerate(actions.tolist())]
        if any(then is None for *_, then in steps) and year + 1 < at.life:
            beliefs = (classes @ planner.terms[year + 1].states.starts)[None]
            later.append(_Group(year + 1, beliefs, Branches.of(at, year + 1, levels) if cap else None))
        found.append([Step(action, born, then or (count,)) for action, born, then in steps])
        groups = later
    return _shortest(found)


def _within(cap: float, wary: float, actions: Array, branches: Branches, year: int) -> Array:
    at, age = branches.at, year - branches.born
    if at.inspection and year + 1 < at.life:
        unseen, seen = branches.risks(year + 1), branches.risks(year + 1, likelihood=at.outcomes[age, 0])
        actions = np.where((actions == WAIT) & (unseen > wary * cap) & (seen <= cap), INSPECT, actions)
    return np.where((branches.risks(year) > cap) & (age > 0), REPAIR, actions)


def _next(planner: Planner, group: _Group, year: int, actions: Array, cap: float) -> tuple[_Group, Array]:
    """Next year's group, and the place in it of each that follows."""
    term, age = planner.terms[group.born], year - group.born
    beliefs = following(term.states.grown(group.beliefs, age), actions, term.states.outcomes[age])
    best, branches = (beliefs @ planner.plans[group.born][age + 1 - term.age].T).argmin(axis=1), None
    if group.branches:
        branches = group.branches.after(year, actions)
        alike = np.ceil(np.log((branches.risks(year + 1, 3) / cap).clip(0.3, 30)) / 0.35)
        branches, places = branches.pooled(np.column_stack([best, branches.risks(year + 1) > cap, alike]))
    else:
        places = places_of(best)
    return _Group(group.born, summed(beliefs, places), branches), places


def _shortest(years: list[list[Step]]) -> Plan:
    """Steps with the same future are one."""
    found, later = [], list[int]()
    for steps in reversed(years):
        distinct: dict[Step, int] = {}
        plain = (Step(s.action, s.born, tuple(later[own] if later else 0 for own in s.then)) for s in steps)
        later = [distinct.setdefault(step, len(distinct)) for step in list(plain)]
        found.append(tuple(distinct))
    return tuple(found[::-1])
