"""A plan as people read it: its schedule, its tree, and a table of all its steps."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.plans import ACTIONS, INSPECT, REPAIR, WAIT, Plan
from bn_owt.lifetime.policies import Tried
from bn_owt.studies.lifetime.findings import Action, YearlyRisk

Place = tuple[int, int]
"""A year from now, and a step of that year."""


def _next_action(plan: Plan, year: int, step: int) -> Place | None:
    while year < len(plan) and plan[year][step].action == WAIT:
        year, step = year + 1, plan[year][step].then[0]
    return (year, step) if year < len(plan) else None


def _if_nothing_is_found(plan: Plan) -> Iterator[Place]:
    step = 0
    for year, steps in enumerate(plan):
        yield year, step
        step = steps[step].then[0]


def schedule(plan: Plan, at: Situation, installed: int) -> tuple[Action, ...]:
    actions = [(year, plan[year][step]) for year, step in _if_nothing_is_found(plan)]
    own = ((year, step.action) for year, step in actions if step.action != WAIT and step.born == at.born)
    return tuple(Action(installed + at.now + year, ACTIONS[action]) for year, action in own)


def yearly_risks(best: Tried, nothing: Tried, at: Situation, installed: int) -> tuple[YearlyRisk, ...]:
    without, kept = ((at.by_level @ own.tally.failures).tolist() for own in (nothing, best))
    clear = (float(best.tally.risks[year][step]) for year, step in _if_nothing_is_found(best.plan))
    return tuple(map(YearlyRisk, (installed + year for year in at.years), without, kept, clear))


def table(best: Tried, at: Situation, installed: int) -> pd.DataFrame:
    """A row for each outcome of each inspection, and for each repair. Step 1 is the first thing to do."""
    plan, names, rows = best.plan, at.inspection.outcome_names if at.inspection else (), []
    acting = [(year, place) for year, own in enumerate(plan) for place, step in enumerate(own) if step.action != WAIT]
    numbers: dict[Place | None, int] = {place: number for number, place in enumerate(acting, start=1)}
    for year, place in acting:
        step, chance = plan[year][place], best.tally.reached[year][place]
        for outcome, then in zip(names if step.action == INSPECT else [""], step.then, strict=True):
            following = numbers.get(_next_action(plan, year + 1, then))
            rows.append(
                (numbers[year, place], installed + at.now + year, ACTIONS[step.action], chance, outcome, following)
            )
    found = pd.DataFrame(rows, columns=["step", "year", "action", "probability", "outcome", "next_step"])
    return found.astype({"next_step": "Int64"}).astype({"next_step": object}).replace({pd.NA: None})


@dataclass(eq=False)
class Branch:
    """After these `outcomes` comes this `action` in this `year`, or nothing more. `masses` are by cell."""

    outcomes: list[str]
    place: Place | None
    masses: Array
    action: str = ""
    year: int = 0
    depth: int = 0
    branches: list["Branch"] = field(default_factory=list)

    @property
    def probability(self) -> float:
        return float(self.masses.sum())

    def leaves(self) -> list["Branch"]:
        return [leaf for branch in self.branches for leaf in branch.leaves()] or [self]


def tree(plan: Plan, at: Situation, installed: int, deepest: int = 3, most_leaves: int = 20) -> Branch:
    """The likeliest branches, up to the first repair."""

    def branch(outcomes: list[str], place: Place | None, masses: Array, depth: int) -> Branch:
        action = ACTIONS[plan[place[0]][place[1]].action] if place else ""
        return Branch(outcomes, place, masses, action, installed + at.now + (place[0] if place else 0), depth)

    root = branch([], _next_action(plan, 0, 0), at.by_level @ at.in_place, 0)
    while len(leaves := root.leaves()) < most_leaves and at.inspection:
        open_ = [own for own in leaves if own.action not in ("", ACTIONS[REPAIR]) and own.depth < deepest]
        if not (own := max(open_, key=lambda leaf: leaf.probability, default=None)) or not own.place:
            break
        year, age = own.place[0], at.now + own.place[0] - at.born
        standing = own.masses * (at.cells.lives > age + 1) if at.failure_is_seen else own.masses
        places = [_next_action(plan, year + 1, then) for then in plan[year][own.place[1]].then]
        for place in dict.fromkeys(places):
            alike = np.array([other == place for other in places])
            names = [name for name, is_in in zip(at.inspection.outcome_names, alike, strict=True) if is_in]
            own.branches.append(branch(names, place, standing * at.outcomes[age, alike].sum(axis=0), own.depth + 1))
    return root
