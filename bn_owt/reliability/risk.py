"""From demand by storm and an uncertain capacity to collapse in a storm, a year and a life, by quadrature.

The demand is a utilisation, and collapse comes when it exceeds the threshold: the factors on the capacity over
those on the load. The threshold is drawn once. The year's worst storm, and the demand in it, are drawn yearly.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator, make_interp_spline
from scipy.special import bdtrc, ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.reliability.factors import Product, normal_grid

_SCORES = normal_grid(0.05, 8.0)[0]
_STEP = 0.1
"""Between storms, in ln T."""

Quantiles = Callable[[Array], Array]


def empirical(maxima: Array) -> Quantiles:
    return lambda scores: np.quantile(maxima, ndtr(scores), method="inverted_cdf")


@dataclass(frozen=True, eq=False)
class Demand:
    """The `logarithms` of its quantiles, by storm. `shares` are the storms' chances of being a year's worst."""

    periods: Array
    logarithms: Array
    shares: Array

    @classmethod
    def of(cls, periods: Array, by_storm: Sequence[Quantiles]) -> "Demand":
        """The first storm stands for all milder ones, and the last for all worse ones."""
        logarithms = np.log(np.maximum([quantiles(_SCORES) for quantiles in by_storm], 1e-9))
        return cls(periods, logarithms, _shares(periods))

    def filled_in(self, linear: bool = False) -> "Demand":
        """With storms between those given. Each quantile is interpolated in ln T."""
        x = np.log(self.periods)
        fine = np.linspace(x[0], x[-1], math.ceil((x[-1] - x[0]) / _STEP) + 1)
        curve = make_interp_spline(x, self.logarithms, 1) if linear else PchipInterpolator(x, self.logarithms)
        return Demand(np.exp(fine), np.maximum.accumulate(curve(fine), axis=1), _shares(np.exp(fine)))

    def above(self, levels: Array) -> Array:
        """The probability of exceeding each level, by storm first."""
        at = np.log(levels)
        return np.asarray(ndtr(-np.array([np.interp(at, row, _SCORES, -40, 40) for row in self.logarithms])))


def _shares(periods: Array) -> Array:
    return np.asarray(-np.diff([1, *-np.expm1(-1 / np.sqrt(periods[1:] * periods[:-1])), 0]))


def fragility(demand: Demand, threshold: Product) -> Array:
    scores, weights = normal_grid(0.02)
    return np.asarray(np.minimum(demand.above(threshold(scores)) @ weights, 1))


def over_years(demand: Demand, threshold: Product, years: float) -> tuple[float, float]:
    """The probability of collapse within so many years, and a bound on its error.

    That covers the interpolation between storms, and what the storms beyond the first and the last could do.
    """
    scores, weights = normal_grid(0.05)
    curved, straight = demand.filled_in(), demand.filled_in(linear=True)
    above = curved.above(levels := threshold(scores))

    def within(annual: Array) -> float:
        return float(-np.expm1(years * np.log1p(-annual.clip(0, 1 - 1e-15))) @ weights)

    annual = curved.shares @ above
    mild, beyond = math.exp(-1 / demand.periods[0]) * above[0], -math.expm1(-1 / demand.periods[-1]) * (1 - above[-1])
    found, others = within(annual), (annual - mild, annual + beyond, straight.shares @ straight.above(levels))
    return found, sum(abs(within(other) - found) for other in others)


def typical_storm(demand: Demand, threshold: Product) -> float:
    """The return period below which half of the annual probability comes."""
    fine = demand.filled_in()
    below = np.cumsum(fine.shares * fragility(fine, threshold))
    return float(fine.periods[np.searchsorted(below, below[-1] / 2) if below[-1] else -1])


def farm_collapses(demand: Demand, shared: Product, own: Product, turbines: int, counts: Array) -> Array:
    """The annual probability that at least so many turbines collapse.

    One storm hits them all, and they share one part of the threshold. Each has its `own` part and its own maximum.
    """
    fine, (scores, weights), (own_scores, own_weights) = demand.filled_in(), normal_grid(0.05), normal_grid(0.5, 5)
    single = fine.above(np.outer(shared(scores), own(own_scores))) @ own_weights
    # Like probabilities are pooled, on a lattice of their normal scores.
    index, share = np.divmod((ndtri(single.clip(1e-23, 1 - 1e-15)).ravel() + 10) / 0.005, 1)
    masses = np.outer(fine.shares, weights).ravel()
    pooled = np.bincount(np.append(index, index + 1).astype(int), np.append(masses * (1 - share), masses * share))
    return np.asarray(bdtrc(counts[:, None] - 1, turbines, ndtr(0.005 * np.arange(len(pooled)) - 10)) @ pooled)
