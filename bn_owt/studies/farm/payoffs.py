"""What each design will be expected to cost at each position, once some of the soil's uncertainty is resolved.

Let z be a position's standardised ln E_soil, and P(z) = sum of c_k h_k(z) a design's failure probability, in
Hermite's orthonormal polynomials. If news has the correlation r with z, and turns out as the standard normal x,
the failure probability becomes the sum of c_k r^k h_k(x) (Mehler's formula). So one expansion serves every plan.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.studies.design.conditional import given_soil, normal_grid
from bn_owt.studies.design.model import mean_prices
from bn_owt.studies.farm.depths import Depths
from bn_owt.studies.farm.field import Field, prior_sd

_MOST_TERMS = 128
_BATCH = 2000
"""Positions times designs that are handled at once."""


@cache
def polynomials(step: float, reach: float = 6.0) -> Array:
    """h_k at the scores of `normal_grid`, by k."""
    x = normal_grid(step, reach)[0]
    rows = [0 * x, 1 + 0 * x]
    for k in range(1, _MOST_TERMS):
        rows.append((x * rows[-1] - np.sqrt(k - 1) * rows[-2]) / np.sqrt(k))
    return np.array(rows[1:])


def chosen(cost: Array, risk: Array, target: float) -> Array:
    """Along the last axis: the cheapest design within the target, or else the safest."""
    if target >= 1:
        return np.asarray(cost.argmin(axis=-1))
    within = np.where(risk <= target, cost, np.inf)
    return np.where(np.isfinite(within.min(axis=-1)), within.argmin(axis=-1), risk.argmin(axis=-1))


@dataclass(frozen=True, eq=False)
class Payoffs:
    """Arrays are by position and design. Each of the `groups` of positions gets one design.

    `terms` are the c_k, `rest` is the norm of those left out, and `outside` the probability of leaving the tables.
    """

    built: Array
    failure_factor: float
    target: float
    terms: Array
    rest: Array
    outside: Array
    groups: Sequence[Array]

    @property
    def failure(self) -> Array:
        return np.clip(self.terms[..., 0], 0, 1)

    @property
    def expected(self) -> Array:
        return self.built * (1 + self.failure_factor * self.failure)

    @cached_property
    def untested(self) -> Array:
        """Each group's design without further tests."""
        expected, failure = self.expected, self.failure
        return np.array(
            [chosen(expected[group].sum(axis=0), failure[group].max(axis=0), self.target) for group in self.groups]
        )

    def curves(self, members: Array, r: Array, step: float) -> Array:
        """The failure probability after the news, of shape (members, scores, designs)."""
        count = self.terms.shape[-1]
        damped = self.terms[members] * (r[members, None] ** np.arange(count))[:, None]
        return np.clip(polynomials(step)[:count].T @ damped.transpose(0, 2, 1), 0, 1)

    def in_step(self, r: Array, step: float) -> Array:
        """For each group, if one piece of news moves all its members: rows of its value, a bound on that
        quadrature's error, and the probability that the design changes."""
        weights, found = normal_grid(step, 6.0)[1], []
        for indices in self._batches:
            members = np.concatenate([self.groups[index] for index in indices])
            risk = self.curves(members, r, step)
            cost = self.built[members, None] * (1 + self.failure_factor * risk)
            if len(members) > len(indices):
                starts = np.cumsum([0, *(len(self.groups[index]) for index in indices[:-1])])
                cost, risk = np.add.reduceat(cost, starts), np.maximum.reduceat(risk, starts)
            choice, before = chosen(cost, risk, self.target), self.untested[indices, None]
            paid, kept, lagging = (
                np.take_along_axis(cost, np.broadcast_to(pick, choice.shape)[..., None], -1)[..., 0]
                for pick in (choice, before, np.column_stack([choice[:, :1], choice[:, :-1]]))
            )
            found.append([(kept - paid) @ weights, np.abs(lagging - paid) @ weights / 2, (choice != before) @ weights])
        return np.concatenate(found, axis=1)

    @cached_property
    def _batches(self) -> list[Array]:
        batch = np.cumsum([len(group) for group in self.groups]) * self.built.shape[1] // _BATCH
        return [np.flatnonzero(batch == own) for own in np.unique(batch)]


def payoffs(field: Field, depths: Depths, groups: Sequence[Array], step: float = 0.05) -> Payoffs:
    """Between depths and soils, the normal score of the failure probability is what is interpolated."""
    inputs, layout = field.inputs, field.inputs.layout
    logarithms = field.centre + prior_sd(inputs) * normal_grid(step, REACH)[0]
    failure, outside = zip(*(given_soil(inputs, tables, logarithms, 2 * step) for tables in depths.tables), strict=True)
    spline = CubicSpline(logarithms, ndtri(np.clip(failure, 1e-15, 1 - 1e-15)), axis=-1)
    weights, (scores, masses) = depths.weights(layout.depths), normal_grid(step, 9.0)
    projection, beyond_by_node = (polynomials(step, 9.0) * masses).T, np.array(outside)
    terms, squares, beyond = [], [], []
    for share, mean, sd in zip(weights, field.mean(layout.places), field.sd(layout.places), strict=True):
        inside = np.clip(mean + sd * scores, logarithms[0], logarithms[-1])
        own = ndtr(np.tensordot(share, spline(inside), 1))
        terms.append(own @ projection)
        squares.append(own**2 @ masses)
        held = np.tensordot(share.clip(0), beyond_by_node, 1)[:, np.searchsorted(logarithms, inside)]
        beyond.append(np.maximum(held, inside != mean + sd * scores) @ masses)
    rests = np.sqrt(np.maximum(np.array(squares)[..., None] - np.cumsum(np.square(terms), axis=-1), 0))
    worst = rests.max(axis=(0, 1))
    count = max(int(np.argmax(worst <= max(1e-6, 2 * worst[-1]))) + 1, 2)
    prices = mean_prices(inputs)
    built = np.tensordot(weights, depths.steel @ [prices["costs.cylinder"], prices["costs.cone"]], 1)
    target = inputs.target.failure_probability if inputs.target else 1.0
    kept = np.array(terms)[..., :count].copy()
    return Payoffs(
        built, prices["costs.failure_factor"], target, kept, rests[..., count - 1].copy(), np.array(beyond), groups
    )
