"""All the cracks that a weld may have, as the cells of a quadrature.

Given its initial depth and its rate, a crack's growth is certain. So a cell is an initial depth and a span of the time
to failure. It keeps the rate, which a state of depth and age would forget; and no cell straddles the end of a year.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.spread import Levels
from bn_owt.lifetime.weld import Crack, Weld

_SLOWEST = 64
"""In horizons. Slower cracks are as good as at rest."""
_WITHIN = (np.arange(12)[:, None] + 0.5) / 12


@dataclass(frozen=True, eq=False)
class Cells:
    """By cell, the `lives` in years. `depths` (m) are at the end of each year of age, and by cell.

    `weights` are a new weld's, by cell for each of the `levels` of the factors that outlast a repair. Each cell
    of this `crack` has its `initial` depth, and `spans` the lives between two ends.
    """

    lives: Array
    depths: Array
    levels: Levels
    weights: Array
    crack: Crack
    initial: Array
    spans: Array

    @classmethod
    def of(cls, weld: Weld, levels: Levels, years: int, fineness: int) -> "Cells":
        def failed_by(times: Array, initial: Array) -> Array:
            needed = np.log(weld.crack.way_to_go(initial)[:, None] / times)
            return weld.own.above(needed - levels.logarithms[:, None, None])

        return cls.failing_by(failed_by, weld.crack, levels, years, fineness)

    @classmethod
    def failing_by(
        cls, failed_by: Callable[[Array, Array], Array], crack: Crack, levels: Levels, years: int, fineness: int
    ) -> "Cells":
        """`failed_by(times, initial depths)` is a probability: by level, initial depth and time."""
        scores = np.arange(-4.5, 6.01, 0.6 / fineness)
        initial, density = crack.initial(scores), np.exp(-(scores**2) / 2)
        within, beyond = np.arange(years * fineness + 1) / fineness, years * np.geomspace(1, _SLOWEST, 14 * fineness)
        lives = np.concatenate([within[1:] - 0.5 / fineness, np.sqrt(beyond[1:] * beyond[:-1]), 2 * beyond[-1:]])
        shares = np.diff(failed_by(np.append(within[1:], beyond[1:]), initial), prepend=0, append=1).clip(0)
        weights = shares * (density / density.sum())[:, None]
        depths = crack.depth(initial[:, None], np.arange(1, years + 1)[:, None, None] / lives)
        edges = np.concatenate([within, beyond[1:], 3 * beyond[-1:]])
        lives, spans = np.tile(lives, len(initial)), np.tile([edges[:-1], edges[1:]], len(initial))
        weights, initial = weights.reshape(len(weights), -1), initial.repeat(len(edges) - 1)
        return cls(lives, depths.reshape(years, -1), levels, weights, crack, initial, spans)

    def within(self) -> tuple[Array, Callable[[int], Array]]:
        """Several lives (first axis) in each cell; and their depths at the end of a year of age."""
        lives = self.spans[0] + (self.spans[1] - self.spans[0]) * _WITHIN
        return lives, lambda age: self.crack.depth(self.initial, (age + 1) / lives)
