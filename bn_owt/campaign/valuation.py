"""The value of a plan of tests, with its errors."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from bn_owt._arrays import Array
from bn_owt._compiled import compiled
from bn_owt.campaign.field import Field
from bn_owt.campaign.payoffs import Payoffs
from bn_owt.reliability.estimates import Value, load_errors

_REPLICATES = 8
_STANDARD_ERRORS = 4.5
"""Over 99 % confidence, as in the decision engine."""

_FLOOR = 5e-4
"""Of the cost of failure: the error of convolving the uncertain factors, whose grid is not varied."""

_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Worth:
    """By group: the `value` in each replicate (first axis), a `bound` on the quadrature, and P(the design changes)."""

    value: Array
    bound: Array
    change: Array

    @property
    def by_group(self) -> Array:
        return np.asarray(self.value.mean(axis=0))


def worth(
    payoff: Payoffs, gains: Array, seed: int, step: float = _STEP, samples: int = 1024, replicates: int = _REPLICATES
) -> Worth:
    """`gains` (tests, positions) are in each position's own sds. A lone position needs a quadrature in one
    dimension only; a cluster is sampled with Sobol's points along the principal axes of its news."""
    r, groups = np.minimum(np.sqrt((gains**2).sum(axis=0)), 1), payoff.groups
    found = Worth(np.zeros((replicates, len(groups))), *np.zeros((2, len(groups))))
    if not len(gains):
        return found
    if lone := [index for index, group in enumerate(groups) if len(group) == 1]:
        alone = payoff if len(lone) == len(groups) else replace(payoff, groups=[groups[index] for index in lone])
        found.value[:, lone], found.bound[lone], found.change[lone] = alone.in_step(r, step)
    for index, members in ((index, group) for index, group in enumerate(groups) if len(group) > 1):
        _, sizes, axes = np.linalg.svd(gains[:, members], full_matrices=False)
        axes *= np.where(axes.sum(axis=1) < 0, -sizes, sizes)[:, None] / np.maximum(r[members], 1e-12)
        news = _normals(seed, samples, replicates, max(map(len, groups)))[:, : len(axes)] @ axes
        saved = _savings(news / step, *payoff.costs(members, r, step), payoff.target, payoff.untested[index])
        found.value[:, index], found.change[index] = saved.reshape(replicates, -1).mean(axis=1), np.mean(saved != 0)
    return found


@lru_cache(maxsize=4)
def _normals(seed: int, samples: int, replicates: int, dimensions: int) -> Array:
    randoms = np.random.default_rng(seed).spawn(replicates)
    points = np.vstack([qmc.Sobol(dimensions, seed=own).random(samples) for own in randoms])
    return np.asarray(ndtri(points.clip(1e-12)))


@compiled()
def _savings(news: Array, costs: Array, risk: Array, target: float, before: int) -> Array:
    """For each row of news, in steps of the curves' grid: what the best design then saves over the one `before`."""
    members, points, designs = risk.shape
    saved, cost, worst = np.zeros(len(news)), np.zeros(designs), np.zeros(designs)
    for row in range(len(news)):
        cost[:], worst[:] = 0.0, 0.0
        for member in range(members):
            place = min(max(news[row, member] + points // 2, 0.0), points - 1.000001)
            low = int(place)
            for design in range(designs):
                own = risk[member, low, design]
                own += (place - low) * (risk[member, low + 1, design] - own)
                paid = costs[member, low, design]
                cost[design] += paid + (place - low) * (costs[member, low + 1, design] - paid)
                worst[design] = max(worst[design], own)
        best = int(worst.argmin())
        for design in range(designs):
            if worst[design] <= target and cost[design] < cost[best]:
                best = design
        saved[row] = cost[before] - cost[best]
    return saved


@dataclass(frozen=True, eq=False)
class Valuation:
    """The `payoff`, and others whose differences from it estimate the errors: on a `coarse` quadrature, on `thinned`
    tables, each with the share of its difference that counts, and on those that are `resampled` for `load_errors`.

    `design_set_error` is a function of each position's correlation with the news; or of None, for the cost itself.
    """

    field: Field
    seed: int
    payoff: Payoffs
    coarse: Payoffs
    thinned: Sequence[tuple[Payoffs, float]]
    resampled: Sequence[Payoffs]
    design_set_error: Callable[[Array | None], float] = lambda _: 0.0

    def prior_cost(self) -> Value:
        def cost(payoff: Payoffs, designs: Array | None = None) -> Array:
            expected, designs = payoff.expected, payoff.untested if designs is None else designs
            return np.array([expected[g, d].sum() for g, d in zip(payoff.groups, designs, strict=True)])

        risk = (
            cost(self.payoff).sum()
            - cost(replace(self.payoff, failure_factor=0, tilt=None), self.payoff.untested).sum()
        )
        return self._with_errors(cost, cost(self.payoff), _FLOOR * risk, 0, True).widened(self.design_set_error(None))

    def cost_errors(self) -> Array:
        """Of the expected cost at each position with each design."""
        own = self.payoff.expected
        others = sum(share * np.abs(other.expected - own) for other, share in [(self.coarse, 1), *self.thinned])
        return np.asarray(_FLOOR * (own - self.payoff.built) + others + self.payoff.outside * self._at_stake)

    def value(self, gains: Array, scatter: bool = True) -> Value:
        if not len(gains):
            return Value(0.0, 0.0, 0.0, 0.0, 0.0, 0.0 if self.resampled and scatter else None, 0.0)
        own, r = worth(self.payoff, gains, self.seed), np.minimum(np.sqrt((gains**2).sum(axis=0)), 1)
        left_out = (np.minimum(self.payoff.rest, 1e-6) * self._at_stake).max(axis=1) @ r ** self.payoff.terms.shape[-1]
        sampling = _STANDARD_ERRORS * float(own.value.sum(axis=1).std(ddof=1)) / _REPLICATES**0.5
        bound = own.bound.sum() + left_out + _FLOOR * abs(own.by_group.sum())
        return self._with_errors(
            lambda payoff: worth(payoff, gains, self.seed).by_group, own.by_group, bound, sampling, scatter
        ).widened(self.design_set_error(r))

    @property
    def _at_stake(self) -> Array:
        return self.payoff.built * self.payoff.failure_factor

    def _with_errors(
        self, figure: Callable[[Payoffs], Array], own: Array, bound: float, sampling: float, scatter: bool
    ) -> Value:
        def shift(payoff: Payoffs) -> float:
            """Differences of either sign may cancel by luck, so their scatter counts too."""
            differences = figure(payoff) - own
            return float(max(abs(differences.sum()), np.linalg.norm(differences)))

        held = (self.payoff.outside * self._at_stake).max(axis=1).sum()
        interpolation = sum(share * shift(other) for other, share in self.thinned) + held
        parts = [round(float(part), 5) for part in (bound + shift(self.coarse), sampling, interpolation)]
        totals = [figure(payoff).sum() for payoff in self.resampled if scatter]
        seeds, of_loads = (round(float(part), 5) for part in load_errors(own.sum(), totals)) if totals else (None, 0.0)
        total = math.hypot(sum(parts), of_loads or 0)
        return Value(round(float(own.sum()), 5), sum(parts), parts[0], parts[1], parts[2], seeds, total)
