"""Uncertain factors on the rate at which a crack grows, as distributions of their logarithms."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.reliability.factors import normal_grid

STEP = 0.02
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class Spread:
    """Probabilities at multiples of `STEP`, from the `first` up. Adding two multiplies their factors."""

    first: int
    masses: Array

    @classmethod
    def of(cls, logarithms: Array, masses: Array) -> "Spread":
        """Each mass is shared between its two nearest points, so that the mean stays."""
        index, share = np.divmod(np.ravel(logarithms) / STEP, 1)
        places, masses = (index - index.min()).astype(int), np.ravel(masses)
        shared = np.bincount(np.append(places, places + 1), np.append(masses * (1 - share), masses * share))
        return cls(int(index.min()), shared).trimmed()

    @classmethod
    def by_score(cls, logarithm: Callable[[Array], Array]) -> "Spread":
        """From the logarithm as a function of a normal score."""
        scores, weights = normal_grid(0.002, 7.0)
        return cls.of(logarithm(scores), weights)

    @classmethod
    def normal(cls, mean: float, sd: float) -> "Spread":
        return cls.by_score(lambda scores: mean + sd * scores)

    @property
    def logarithms(self) -> Array:
        return STEP * (self.first + np.arange(len(self.masses)))

    @property
    def mean(self) -> float:
        return float(self.masses @ self.logarithms)

    @property
    def sd(self) -> float:
        return math.sqrt(self.masses @ (self.logarithms - self.mean) ** 2)

    @property
    def is_known(self) -> bool:
        return len(self.masses) <= 2

    def __add__(self, other: "Spread") -> "Spread":
        return Spread(self.first + other.first, np.convolve(self.masses, other.masses)).trimmed()

    def given(self, likelihood: Array) -> "Spread":
        """After evidence with this likelihood at each of the `logarithms`."""
        return Spread(self.first, self.masses * likelihood).trimmed()

    def trimmed(self) -> "Spread":
        masses = self.masses / self.masses.sum()
        kept = np.flatnonzero(masses > _NEGLIGIBLE)
        return Spread(self.first + int(kept[0]), masses[kept[0] : kept[-1] + 1])

    def at(self, logarithms: Array) -> Array:
        """The masses at points of its own grid."""
        return np.asarray(np.interp(logarithms, self.logarithms, self.masses, 0, 0))

    def above(self, logarithms: Array) -> Array:
        """The probability of exceeding these. It keeps its precision in the upper tail, where cracks are fast."""
        return np.asarray(np.interp(logarithms, *self._tail))

    def exceeded_with(self, probabilities: Array) -> Array:
        edges, tail = self._tail
        return np.asarray(np.interp(probabilities, tail[::-1], edges[::-1]))

    @property
    def _tail(self) -> tuple[Array, Array]:
        edges = STEP * (self.first - 0.5 + np.arange(len(self.masses) + 1))
        return edges, np.append(np.cumsum(self.masses[::-1])[::-1], 0)


ONE = Spread(0, np.ones(1))


@dataclass(frozen=True, eq=False)
class Levels:
    """A few evenly spaced `logarithms`, between which whatever depends on a factor is a parabola."""

    logarithms: Array

    @classmethod
    def covering(cls, spreads: list[Spread], per_sd: float) -> "Levels":
        low, high = min(own.logarithms[0] for own in spreads), max(own.logarithms[-1] for own in spreads)
        if high - low < STEP / 2:
            return cls(np.array([low]))
        step = STEP * max(math.ceil(min(max(own.sd for own in spreads), 1.0) / per_sd / STEP), 1)
        return cls(low + step * np.arange(-1, math.ceil((high - low) / step) + 2))

    def between(self, spread: Spread) -> Array:
        """Lagrange's weights, by point of the `spread` and by level."""
        if len(self.logarithms) == 1:
            return np.ones((len(spread.masses), 1))
        places = (spread.logarithms - self.logarithms[0]) / (self.logarithms[1] - self.logarithms[0])
        places = places.clip(0, len(self.logarithms) - 1)
        nearest = places.round().astype(int).clip(1, len(self.logarithms) - 2)
        x, found = places - nearest, np.zeros((len(places), len(self.logarithms)))
        for offset, weight in ((-1, x * (x - 1) / 2), (0, 1 - x**2), (1, x * (x + 1) / 2)):
            found[np.arange(len(places)), nearest + offset] = weight
        return found

    def weights(self, spread: Spread) -> Array:
        found = (spread.masses @ self.between(spread)).clip(0)
        return np.asarray(found / found.sum())

    def mean_over(self, values: Array, outer: Spread, inner: Spread) -> Array:
        """Of `values` by level (first axis): the mean over the `inner` factor, at each point of the `outer` one."""
        whole = Spread(outer.first + inner.first, np.ones(len(outer.masses) + len(inner.masses) - 1))
        windows = np.lib.stride_tricks.sliding_window_view(self.between(whole), len(inner.masses), axis=0)
        return np.asarray(np.tensordot(windows @ inner.masses, values, 1))
