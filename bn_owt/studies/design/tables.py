"""Frequency against soil and damage against frequency for each design, and their interpolants."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.studies.design.effects import Effect

NO_DAMAGE = 1e-30
"""Stands for zero in a table that is interpolated in logarithms."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A cubic spline of ln y against ln x, which refuses to extrapolate.

    One that is `held` keeps its end values instead. Its user must count the probability of that as an error.
    A `monotone` one is Fritsch and Butland's, which stays between neighbouring points.
    """

    x: Array
    y: Array
    held: bool = False
    monotone: bool = False

    def __call__(self, x: Array) -> Array:
        x = np.clip(x, self.x[0], self.x[-1]) if self.held else x
        if x.min() < self.x[0] * (1 - 1e-9) or x.max() > self.x[-1] * (1 + 1e-9):
            raise InputError(
                f"the table covers {self.x[0]:.4g} to {self.x[-1]:.4g}, but {x.min():.4g} to {x.max():.4g} is needed"
            )
        return np.exp(self._spline(np.log(x)))

    def thinned(self) -> "Curve":
        """Through every second point only. The difference that makes bounds the error of interpolation."""
        kept = np.unique(np.append(np.arange(0, len(self.x), 2), len(self.x) - 1))
        return replace(self, x=self.x[kept], y=self.y[kept])

    def overshoots(self) -> bool:
        """Whether the spline swings well beyond its points, as it does beside a zero or a narrow peak."""
        x, y = np.log(self.x), np.log(np.maximum(self.y, NO_DAMAGE))
        between = self._spline(np.linspace(x[:-1], x[1:], 7))
        return bool((np.abs(between - (y[1:] + y[:-1]) / 2) - np.abs(np.diff(y)) / 2).max() > 0.4)

    @cached_property
    def _spline(self) -> CubicSpline | PchipInterpolator:
        return (PchipInterpolator if self.monotone else CubicSpline)(
            np.log(self.x), np.log(np.maximum(self.y, NO_DAMAGE))
        )


@dataclass(frozen=True, eq=False)
class PhysicsTables:
    """By design. `leave_one_out` has the damage curves again, without each group of load seeds in turn.

    `collapse` is -ln(1 - P) against the frequency, for the probability P of collapse in a storm over the life.
    """

    frequency: Mapping[str, Curve]
    damage: Mapping[str, Curve]
    leave_one_out: tuple[Mapping[str, Curve], ...] = ()
    effects: tuple[Effect, ...] = ()
    collapse: Mapping[str, Curve] = field(default_factory=dict)
    collapse_left_out: tuple[Mapping[str, Curve], ...] = ()

    def left_out(self) -> list["PhysicsTables"]:
        collapse = self.collapse_left_out or [self.collapse] * len(self.leave_one_out)
        return [replace(self, damage=d, collapse=c) for d, c in zip(self.leave_one_out, collapse, strict=True)]

    def or_collapse(self, design: str, frequencies: Array, fatigue: Array) -> Array:
        """From the probability of fatigue to that of either failure. Given the frequency, they are independent."""
        return fatigue - (1 - fatigue) * np.expm1(-self.collapse[design](frequencies)) if self.collapse else fatigue

    def thinned(self) -> "PhysicsTables":
        frequency, damage, collapse = (
            {name: c.thinned() for name, c in curves.items()} for curves in (self.frequency, self.damage, self.collapse)
        )
        return PhysicsTables(frequency, damage, (), tuple(effect.thinned() for effect in self.effects), collapse)


def lattice(low: float, high: float, step: float, every: int = 1, least: int = 5) -> Array:
    """The powers of (1 + step)^every that cover [low, high]. They do not move with the range."""
    first, last = np.log([low, high]) / np.log1p(step) / every
    first, last = math.floor(first), math.ceil(last)
    spare = math.ceil(max(least - 1 - (last - first), 0) / 2)
    return np.array([(1 + step) ** (every * power) for power in range(first - spare, last + spare + 1)])
