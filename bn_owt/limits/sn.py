"""S-N curves of DNV-RP-C203 (2016) and Palmgren-Miner damage."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import gamma, gammainc, gammaincc

from bn_owt._arrays import Array
from bn_owt.limits.rainflow import Cycles, raised

Detail = Literal["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]
Environment = Literal["air", "cathodic", "corrosion"]

REFERENCE_WALL = 0.025
_LOG_SD = np.linspace(-1, 7, 1601)
"""Of a stress in MPa."""

# m1; log a1 in air and with cathodic protection; log a2; log a in free corrosion; k; k in free corrosion.
# That k of C and C1 is the 2016 edition's is recalled, not checked against its source.
_CONSTANTS: dict[str, tuple[float, ...]] = {
    "B1": (4, 15.117, 14.917, 17.146, 12.436, 0.0, 0.0),
    "B2": (4, 14.885, 14.685, 16.856, 12.262, 0.0, 0.0),
    "C": (3, 12.592, 12.192, 16.320, 12.115, 0.05, 0.15),
    "C1": (3, 12.449, 12.049, 16.081, 11.972, 0.10, 0.15),
    "C2": (3, 12.301, 11.901, 15.835, 11.824, 0.15, 0.15),
    "D": (3, 12.164, 11.764, 15.606, 11.687, 0.20, 0.20),
    "E": (3, 12.010, 11.610, 15.350, 11.533, 0.20, 0.20),
    "F": (3, 11.855, 11.455, 15.091, 11.378, 0.25, 0.25),
    "F1": (3, 11.699, 11.299, 14.832, 11.222, 0.25, 0.25),
    "F3": (3, 11.546, 11.146, 14.576, 11.068, 0.25, 0.25),
    "G": (3, 11.398, 10.998, 14.330, 10.921, 0.25, 0.25),
    "W1": (3, 11.261, 10.861, 14.101, 10.784, 0.25, 0.25),
    "W2": (3, 11.107, 10.707, 13.845, 10.630, 0.25, 0.25),
    "W3": (3, 10.970, 10.570, 13.617, 10.493, 0.25, 0.25),
}


@dataclass(frozen=True)
class SNCurve:
    """log10 N = log a - m log10(S (max(t, 25 mm) / 25 mm)^k), with S the stress range in MPa.

    `branches` are pairs (m, log a), and the one that gives the longer life holds. These are design curves,
    for welded steel in high-cycle fatigue (over 1e4 cycles).
    """

    branches: tuple[tuple[float, float], ...]
    thickness_exponent: float

    def damage(self, cycles: Cycles, wall: Array | float) -> Array:
        """Miner's sum n / N for each signal, from stress ranges in Pa and its wall thickness in m."""
        walls = np.broadcast_to(wall, cycles.shape).ravel()
        return cycles.total(self._inverse_life(cycles.ranges * self._scale(walls)[cycles.signal]))

    def per_cycle(self, ranges: Array, wall: Array) -> Array:
        """1 / N."""
        return self._inverse_life(ranges * self._scale(wall))

    def per_random_cycle(self, sd: Array, wall: Array) -> tuple[Array, Array]:
        """The mean of 1 / N for a narrow band of Gaussian stress with this sd (Pa), whose ranges are Rayleigh's; and
        the power of the sd with which that grows."""
        values, slopes = _narrow_band(self)
        place = (np.log(np.maximum(sd * self._scale(wall), 1e-30)) - _LOG_SD[0]) / (_LOG_SD[1] - _LOG_SD[0])
        index = place.clip(0, len(slopes) - 1).astype(int)
        return np.exp(values[index] + (place - index) * (_LOG_SD[1] - _LOG_SD[0]) * slopes[index]), slopes[index]

    def _scale(self, wall: Array) -> Array:
        return np.asarray(np.maximum(wall / REFERENCE_WALL, 1) ** self.thickness_exponent / 1e6)

    def _inverse_life(self, stress: Array) -> Array:
        by_branch = [raised(stress, slope) * 10**-intercept for slope, intercept in self.branches]
        return np.asarray(np.minimum(by_branch[0], by_branch[-1]))


@lru_cache(64)
def _narrow_band(curve: SNCurve) -> tuple[Array, Array]:
    """The logarithm of the mean 1 / N, and its slopes. Each branch gives an incomplete gamma function."""
    sd = np.exp(_LOG_SD)
    (steep, low), (flat, high), size = curve.branches[-1], curve.branches[0], math.sqrt(8) * sd
    knee = (10 ** ((low - high) / (steep - flat)) / size) ** 2 if steep > flat else 0 * sd
    parts = (steep, low, gammainc), (flat, high, gammaincc)
    values = np.log(sum(size**m / 10**a * gamma(1 + m / 2) * share(1 + m / 2, knee) for m, a, share in parts))
    return values, np.diff(values) / np.diff(_LOG_SD)


def c203(detail: Detail, environment: Environment) -> SNCurve:
    """In air, in seawater with cathodic protection, or in free corrosion."""
    slope, air, cathodic, second, corroding, exponent, corroding_exponent = _CONSTANTS[detail]
    if environment == "corrosion":
        return SNCurve(((3, corroding),), corroding_exponent)
    return SNCurve(((slope, air if environment == "air" else cathodic), (5, second)), exponent)


@dataclass(frozen=True)
class Welds:
    """They must last a `life` (s). `life_factor` multiplies the curve's cycles to failure. With `kinks`, a change in
    the wall's slope concentrates the stress too."""

    curve: Detail
    environment: Environment
    life: float
    stress_concentration: float = 1.0
    kinks: bool = True
    life_factor: float = 1.0

    def curves(self, classes: Array, in_air: Array) -> list[tuple[Array, SNCurve]]:
        """For welds of their own `classes`, or else of this one: each curve, after where it holds."""
        kinds = sorted(set(zip(classes.ravel().tolist(), in_air.ravel().tolist(), strict=True)))
        return [
            ((classes == own) & (in_air == dry), c203(own or self.curve, "air" if dry else self.environment))
            for own, dry in kinds
        ]


def miner_life(times: Array, rates: Array) -> float:
    """When the damage equals that which a rate of 1 does by the last of `times`. The last rate goes on."""
    damage = cumulative_trapezoid(rates, times, initial=0)
    if damage[-1] >= times[-1]:
        return float(np.interp(times[-1], damage, times))
    return float(times[-1] + (times[-1] - damage[-1]) / rates[-1])
