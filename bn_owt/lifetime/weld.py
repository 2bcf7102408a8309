"""A weld with a crack that grows by Paris's law."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import log_ndtr

from bn_owt._arrays import Array
from bn_owt.lifetime.spread import ONE, Spread
from bn_owt.reliability.variables import Lognormal

MILLIMETRE = 1e-3


@dataclass(frozen=True)
class InitialDepth:
    """In metres. An exponential one has no `cov` of its own."""

    distribution: Literal["exponential", "lognormal"]
    mean: float
    cov: float = 1.0

    def __call__(self, scores: Array) -> Array:
        if self.distribution == "lognormal":
            return Lognormal(self.mean, self.cov)(scores)
        return np.asarray(-self.mean * log_ndtr(-scores))


@dataclass(frozen=True)
class Crack:
    """da/dN = C (Y S √(π a))^m (Paris and Erdogan 1963), with the depth a in mm and the stress range S in MPa.

    With a constant Y, the `progress` of a crack rises at a constant rate, C (Y S √π)^m times the cycles in a year. The
    weld fails at the `critical_depth` (m). This holds for growth in depth alone, with no threshold and no fracture.
    """

    exponent: float
    initial_depth: InitialDepth
    critical_depth: float

    def progress(self, depth: Array | float) -> Array:
        """The integral of a^(-m/2) from 1 mm to this depth (m)."""
        power, logarithm = 1 - self.exponent / 2, np.log(np.asarray(depth) / MILLIMETRE)
        return np.asarray(np.expm1(power * logarithm) / power if power else logarithm)

    def initial(self, scores: Array) -> Array:
        return self.initial_depth(scores).clip(1e-9, 0.999 * self.critical_depth)

    def way_to_go(self, initial: Array) -> Array:
        """The progress from an initial depth to failure."""
        return np.asarray(self.progress(self.critical_depth) - self.progress(initial))

    def depth(self, initial: Array, share_of_life: Array) -> Array:
        """When it has lived that share of its time to failure. A failed crack stays at the critical depth."""
        power, share, growth = 1 - self.exponent / 2, np.minimum(share_of_life, 1), self.critical_depth / initial
        return np.asarray(initial * ((1 + share * (growth**power - 1)) ** (1 / power) if power else growth**share))


@dataclass(frozen=True, eq=False)
class Weld:
    """Its crack's yearly progress is the product of four factors.

    A repair draws the initial depth and the weld's `own` factor anew. The others stay: the error of the `load`, which
    strain tells of; the `other` errors of the model; and the turbine's own first `frequency`. A farm shares the first
    two of those. If `failure_is_seen`, a failure ends the life, and otherwise the weld is kept up as if it stood.
    """

    crack: Crack
    own: Spread
    load: Spread = ONE
    other: Spread = ONE
    frequency: Spread = ONE
    failure_is_seen: bool = True

    @property
    def lasting(self) -> Spread:
        return self.load + self.other + self.frequency


def yearly_progress(exponent: float, cycles: float) -> float:
    """Its logarithm for C = 1 and Y S = 1 MPa."""
    return exponent * math.log(math.pi) / 2 + math.log(cycles)
