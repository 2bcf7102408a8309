"""What an inspection finds."""

import itertools
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.lifetime.weld import MILLIMETRE
from bn_owt.reliability.variables import Lognormal

Method = Literal["eddy_current", "magnetic_particles", "acfm", "ultrasound", "visual"]
Access = Literal["good", "normal", "poor", "none"]

_ELECTROMAGNETIC = {"good": (0.40, 1.43), "normal": (0.45, 0.90), "poor": (1.16, 0.90)}
_ULTRASOUND = 0.410, 0.642
_VISUAL = {"good": (15.78, 1.079), "normal": (37.15, 0.954), "poor": (83.03, 1.079)}
_LENGTH_OVER_DEPTH = 5
_FALSE_DEPTH = Lognormal(MILLIMETRE, 1.0)
"""What a false find is measured as. Assumed."""


@dataclass(frozen=True)
class LogLogistic:
    """PoD = 1 - 1 / (1 + (a / X0)^b), of DNVGL-RP-C210. The `median_depth` X0 (m) is found half of the time."""

    median_depth: float
    slope: float

    @classmethod
    def of(cls, method: Method, access: Access) -> "LogLogistic":
        """That standard's curves. The visual ones are for the length of a crack, which is assumed to be five depths."""
        if method == "visual":
            return cls(_VISUAL[access][0] * MILLIMETRE / _LENGTH_OVER_DEPTH, _VISUAL[access][1])
        median, slope = _ULTRASOUND if method == "ultrasound" else _ELECTROMAGNETIC[access]
        return cls(median * MILLIMETRE, slope)

    def __call__(self, depth: Array) -> Array:
        return np.asarray(1 - 1 / (1 + (depth / self.median_depth) ** self.slope))


@dataclass(frozen=True)
class Exponential:
    """PoD = 1 - exp(-a / `mean_depth`), in metres."""

    mean_depth: float

    def __call__(self, depth: Array) -> Array:
        return np.asarray(-np.expm1(-depth / self.mean_depth))


@dataclass(frozen=True)
class Points:
    """Straight between its points, down to nothing at no depth, and level beyond the last."""

    depths: tuple[float, ...]
    probabilities: tuple[float, ...]

    def __call__(self, depth: Array) -> Array:
        return np.asarray(np.interp(depth, (0, *self.depths), (0, *self.probabilities)))


@dataclass(frozen=True)
class Inspection:
    """Where the `curve` misses, there may still be a `false_find`. Looks are independent, given the depth.

    A find may get a `second_look` at once. Or its depth is measured, with a lognormal error of `sizing_cov`, and
    reported as one of the classes between the `sizes` (m).
    """

    curve: LogLogistic | Exponential | Points
    false_find: float = 0.0
    second_look: bool = False
    sizes: tuple[float, ...] = ()
    sizing_cov: float = 0.2

    @property
    def outcome_names(self) -> tuple[str, ...]:
        if self.second_look:
            return "nothing found", "found once", "found twice"
        if not self.sizes:
            return "nothing found", "found"
        edges = [f"{own / MILLIMETRE:g}" for own in self.sizes]
        between = (f"{low} to {high} mm" for low, high in itertools.pairwise(edges))
        return "nothing found", f"under {edges[0]} mm", *between, f"over {edges[-1]} mm"

    def outcomes(self, depth: Array) -> Array:
        """The probability of each, on a new first axis."""
        true, false = self._finds(depth)
        found = true + false
        if self.second_look:
            return np.array([1 - found, found * (1 - found), found**2])
        edges = np.log([1e-300, *self.sizes, 1e300]).reshape(-1, *[1] * depth.ndim)
        measured, imagined = (np.diff(ndtr(score), axis=0) for score, _ in self._scores(edges, depth))
        return np.array([1 - found, *(true * measured + false * imagined)])

    def likelihood(self, depth: Array, found: bool, measured: float | None) -> Array:
        """Of one look. With a `measured` depth, it is a density in the logarithm of that."""
        true, false = self._finds(depth)
        if measured is None:
            return true + false if found else 1 - true - false
        real, imagined = (np.exp(-(z**2) / 2) / (2.507 * sd) for z, sd in self._scores(np.log(measured), depth))
        return np.asarray(true * real + false * imagined)

    def _finds(self, depth: Array) -> tuple[Array, Array]:
        true = self.curve(depth)
        return true, (1 - true) * self.false_find

    def _scores(self, logarithms: Array, depth: Array) -> list[tuple[Array, float]]:
        """The normal scores of measured depths, and their scatter: for a true find, and for a false one."""
        both = (depth, Lognormal(1, self.sizing_cov).log_sd), (_FALSE_DEPTH.median, _FALSE_DEPTH.log_sd)
        return [((logarithms - np.log(median)) / sd, sd) for median, sd in both]
