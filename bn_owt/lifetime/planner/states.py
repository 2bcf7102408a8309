"""The planner's model: groups of cells, few enough to plan on."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.plans import Prices

_CLASSES = 5
_DEPTHS_IF_FAILING, _DEPTHS_IF_LASTING = (0.04, 0.15, 0.4, 0.75), (0.2, 0.5, 0.78, 0.94)
"""The quantiles of depth at which the cells of one life are parted."""


@dataclass(frozen=True, eq=False)
class States:
    """Of one weld. Each state `fails_at` an age, and the last is that of a failed weld.

    `outcomes` are by age, outcome and state. The factors that outlast a repair have a few classes: `classes` has their
    probabilities in each state, `starts` the states' in each class, and `start` the states' in all.
    """

    fails_at: Array
    outcomes: Array
    classes: Array
    starts: Array
    start: Array
    failure_is_seen: bool

    @property
    def can_be_inspected(self) -> bool:
        return bool(self.outcomes.shape[1] > 1)

    def risk(self, belief: Array, age: int) -> float:
        """The probability of failing at that age."""
        return float(belief @ (self.fails_at == age) / max(belief.sum(), 1e-300))

    def grown(self, beliefs: Array, age: int) -> Array:
        """At the end of that year. The states are on the last axis."""
        failing = self.fails_at == age
        found = beliefs * ~failing
        found[..., -1] += 0 if self.failure_is_seen else beliefs @ failing
        return np.asarray(found)

    def before(self, costs: Array, age: int) -> Array:
        """From costs by state at the end of that year, those at its start."""
        return np.asarray(np.where(self.fails_at == age, 0 if self.failure_is_seen else costs[..., -1:], costs))


@dataclass(frozen=True, eq=False)
class YearlyPrices:
    """Discounted, by year from now."""

    inspection: Array
    follow_up: Array
    repair: Array
    failure: Array

    @classmethod
    def of(cls, prices: Prices, years: int) -> "YearlyPrices":
        each = prices.inspection + prices.campaign, prices.follow_up, prices.repair, prices.failure
        return cls(*np.outer(each, prices.discount(years)))

    def of_a_look(self, states: States, year: int, age: int) -> Array:
        return np.asarray(self.inspection[year] + self.follow_up[year] * (1 - states.outcomes[age, 0]))


def states_of(at: Situation) -> tuple[States, States]:
    """Of the weld in place, and of any new one."""
    # Repairs are made where cracks are fast, so new welds meet the higher levels more often.
    endangered = at.by_level * (at.in_place @ (at.cells.lives < 2 * (at.life - at.born)) + 1e-12)
    repaired = 0.3 * at.by_level + 0.7 * endangered / endangered.sum()
    ranks = np.unique(
        (_CLASSES * (np.cumsum(repaired) - repaired / 2)).astype(int).clip(0, _CLASSES - 1), return_inverse=True
    )
    classes = np.eye(len(ranks[0]))[ranks[1]].T
    in_place = _grouped(at, classes * at.by_level @ at.in_place, at.now - at.born, at.life - at.born)
    return in_place, _grouped(at, classes * repaired @ at.cells.weights, 0, max(len(at.years) - 1, 1))


def _grouped(at: Situation, masses: Array, age: int, ages: int) -> States:
    """`masses` are by class and cell. The weld is planned from its `age` until it has so many `ages`."""
    lives, total, groups = at.cells.lives, masses.sum(axis=0), []
    spans = np.where(lives < ages, lives, ages + (2.5 * np.log(lives / ages)).clip(0, 7)).astype(int)
    for span in np.unique(spans[total > 0]):
        own = np.flatnonzero((spans == span) & (total > 0))
        own = own[np.argsort(at.cells.depths[min((age + ages) // 2, max(span - 3, 0), ages - 1), own], kind="stable")]
        ranks = (np.cumsum(total[own]) - total[own] / 2) / total[own].sum()
        edges = np.searchsorted(ranks, _DEPTHS_IF_FAILING if span < ages else _DEPTHS_IF_LASTING)
        groups += [(span, part) for part in np.split(own, edges) if len(part)]
    members = np.zeros((len(lives), len(groups)))
    for index, (_, part) in enumerate(groups):
        members[part, index] = 1
    joint, fails_at = masses @ members, np.array([span if span < ages else -1 for span, _ in groups])
    start = joint.sum(axis=0)
    outcomes = at.outcomes[:ages] @ (members * total[:, None] / start)
    failed = np.broadcast_to(at.outcomes[ages - 1, :, lives.argmin(), None], (*outcomes.shape[:2], 1))
    classes = np.column_stack([joint, joint @ (fails_at >= 0) + 1e-300])
    joint = np.pad(joint, ((0, 0), (0, 1)))
    return States(
        np.append(fails_at, -1),
        np.concatenate([outcomes, failed], axis=2),
        (classes / classes.sum(axis=0)).T,
        joint / np.maximum(joint.sum(axis=1, keepdims=True), 1e-300),
        np.append(start, 0) / start.sum(),
        at.failure_is_seen,
    )
