"""Paris's constant, fitted so that a crack fails as often as a weld does on its S-N curve."""

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.lifetime.spread import Spread
from bn_owt.lifetime.weld import Crack
from bn_owt.reliability.factors import normal_grid

COUNTED = 0.01
"""Years count from the one in which the probability of failure reaches this share of its last value."""
_AT_THE_END = 30


def failed_by(crack: Crack, rate: Spread, years: Array) -> Array:
    """The probability, for a `rate` of progress in a year."""
    scores, weights = normal_grid(0.1, 6.5)
    return np.asarray(weights @ rate.above(np.log(crack.way_to_go(crack.initial(scores))[:, None] / years)))


def calibrated(crack: Crack, known: Spread, target: Array) -> tuple[float, float]:
    """The mean and sd of the normal logarithm of a further factor on the `known` rate.

    The `target` is the probability of failure by the end of each year. The reliability index is fitted by least
    squares, as in Hlaing et al. (2022), and all but exactly in the last year.
    """
    years, (scores, weights) = np.flatnonzero(target >= COUNTED * target[-1]), normal_grid(0.1, 6.5)
    rest = known + Spread.of(-np.log(crack.way_to_go(crack.initial(scores))), weights)
    wanted, emphasis = _index(target[years]), np.append(np.ones(len(years) - 1), _AT_THE_END)

    def misses(fit: Array) -> Array:
        reached = ndtr((np.log(years + 1)[:, None] + rest.logarithms + fit[0]) / fit[1]) @ rest.masses
        return np.asarray(emphasis * (_index(reached) - wanted))

    start = wanted[-1] * np.hypot(rest.sd, 0.3) - rest.mean - np.log(len(target))
    mean, sd = least_squares(misses, [start, 0.3], bounds=([-np.inf, 0.05], [np.inf, 5])).x
    return float(mean), float(sd)


def _index(probability: Array) -> Array:
    return np.asarray(ndtri(probability.clip(1e-300, 1 - 1e-12)))
