"""What a search weighs: the prices, the scatter beside the soil's, and what is known when the design is chosen."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.monopile.tables.equivalent import DamageScatter
from bn_owt.reliability.factors import Product, normal_grid

SCORES = normal_grid(0.25, 5.0)[0]
"""Of E_soil in its prior."""
USUAL_TEST = 0.8
"""Its correlation with that score."""
_MOST_RISK, _MOST_TILT = 0.08, 0.4
"""No pile is sought that is likelier to fail or to tilt, however low that is priced."""
_BELOW_TARGET = 0.88
"""Leaves room for the numerical error of a failure probability."""


@dataclass(frozen=True)
class Stakes:
    """The price of `cone` over that of cylinder; the factors on the construction for a `failure` and for a lasting
    `tilt`; and the `target` for the failure probability, or 1. A code check may allow a weld only the `most_damage`,
    with all uncertain inputs at their medians."""

    cone: float
    failure: float
    tilt: float
    target: float
    most_damage: float = math.inf

    @property
    def aim(self) -> float:
        return min(_BELOW_TARGET * self.target, _MOST_RISK)

    def factor(self, failure: Array, tilt: Array | float) -> Array:
        """The expected cost over the construction. It rises steeply beyond what is aimed for."""
        # In normal scores, so that a pile that is nearly sure to fail still shows the way to a better one.
        failing, tilting = (
            np.maximum(ndtri(np.clip(own, 1e-15, 1 - 1e-15)) - ndtri(most), 0)
            for own, most in ((failure, self.aim), (tilt, _MOST_TILT))
        )
        return np.asarray((1 + self.failure * failure + self.tilt * tilt) * np.exp(failing + tilting / 2))


@dataclass(frozen=True)
class Knowledge:
    """A test with the correlation `r` to the soil's score has read a score between `low` and `high`, which may be one.
    The damage is known to be exp(`wear`) times as high."""

    r: float = 0.0
    low: float = 0.0
    high: float = 0.0
    wear: float = 0.0

    @classmethod
    def about(cls, mean: float) -> "Knowledge":
        """After a usual test that leaves the soil's score with this mean."""
        return cls(USUAL_TEST, mean / USUAL_TEST, mean / USUAL_TEST)

    @cached_property
    def weights(self) -> Array:
        low, high = (np.array([[self.low - 1e-4], [self.high + 1e-4]]) - self.r * SCORES) / np.sqrt(1 - self.r**2)
        density = np.exp(-(SCORES**2) / 2) * (ndtr(high) - ndtr(low))
        return np.asarray(density / density.sum())

    @property
    def mean(self) -> float:
        return round(float(self.weights @ SCORES), 3)


@dataclass(frozen=True, eq=False)
class Scatter:
    """The joint factors of all other uncertainties on the `soil`, the `frequency` and the `damage`.

    `wear` is added to ln of the damage and `leaning` to the normal score of a tilt, to match the study's own tables.
    An uncertain damping is left out, and counted weld by weld beside the `rest`. Inspections take their `credit`
    off ln of the damage of welds in air and submerged.
    """

    soil: Product | None
    frequency: Product | None
    damage: Product
    rest: DamageScatter
    wear: float = 0.0
    leaning: float = 0.0
    credit: tuple[float, float] = (0.0, 0.0)
