"""The water's motion in a storm, to second order and up to the moving surface."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.constants import GRAVITY
from bn_owt.site.second_order import BoundWaves
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import velocity_transfer, wave_number


def strips(depth: float, crest: float) -> Array:
    """Edges (m) from the mudline up to the highest crest. They are closest at still water."""
    return np.concatenate([-depth * np.linspace(1, 0, 13) ** 1.5, crest * np.linspace(0, 1, 9)[1:] ** 1.2])


@dataclass(frozen=True, eq=False)
class Water:
    """Series of the `surface` (m), and by strip of du/dt and u |u|, each times the share of the strip that is wet.

    `speed` is the mean of |u| times that share.
    """

    surface: Array
    acceleration: Array
    velocity_squared: Array
    speed: Array


class SteepSea:
    """Waves up to a circular frequency of sqrt(2 g / Hs) interact, and reach the moving surface.

    Above still water their linear velocity goes on with its slope there, and the bound one with its value, which is
    consistent to second order (Stansberg's model; recalled, not checked against its source). Shorter waves stay
    linear and end at still water. A wave higher than `highest` (m) is scaled down to it; none breaks or slams.
    """

    def __init__(self, record: Record, edges: Array, height: float, period: float, highest: float) -> None:
        self._record, self._edges, self._highest = record, edges.astype(np.float32), highest
        frequencies, depth, middles = record.frequencies, -edges[0], (edges[1:] + edges[:-1]) / 2
        top = min(max(math.sqrt(2 * GRAVITY / height) / (2 * math.pi), 1.5 / period), 4 / period)
        self._long, self._above = frequencies <= top, middles[middles > 0, None].astype(np.float32)
        self._rate = 2j * np.pi * frequencies
        levels = np.append(middles[middles < 0], 0)
        self._linear = velocity_transfer(frequencies, levels, depth)
        self._slope = 2 * np.pi * frequencies * wave_number(frequencies, depth) * self._long
        self._bound = BoundWaves.of(record, (0.5 / period, top), depth, levels)

    def water(self, linear: Array, current: Array | float = 0.0) -> Water:
        """In single precision, from the amplitudes of the linear surface. A `current` (m/s) is a column, by strip."""
        series, below = partial(self._record.series, single=True), len(self._linear) - 1
        bound, first = self._bound.amplitudes(linear), linear * self._linear
        long, short = np.vstack([first * self._long + bound[1:], linear * self._slope]), first[:-1] * ~self._long
        surface = series(linear + bound[0])
        gain = breaking_gain(series(linear * self._long), surface, self._highest).astype(np.float32)
        surface *= gain
        wet = np.maximum((surface - self._edges[:-1, None]) / np.diff(self._edges)[:, None], 0)
        # The top strip stands for all water above it too.
        np.minimum(wet[:-1], 1, out=wet[:-1])
        acceleration = self._by_strip(series(self._rate * long))
        acceleration *= wet
        acceleration[:below] += series(self._rate * short)
        acceleration *= gain
        long[:below] += short
        velocity = self._by_strip(series(long))
        velocity *= gain
        velocity += np.float32(current)
        wet *= np.abs(velocity)
        return Water(surface, acceleration, velocity * wet, wet.mean(axis=1))

    def _by_strip(self, series: Array) -> Array:
        """From rows for the strips below still water, the value there, and its slope."""
        return np.vstack([series[:-2], series[-2] + self._above * series[-1]])


def breaking_gain(carrier: Array, surface: Array, highest: float) -> Array:
    """A factor, linear from crest to trough, that leaves no wave of a periodic `surface` higher than `highest`.

    Crests and troughs are sought between the zero crossings of the `carrier`, so that ripples part no wave.
    """
    count, starts = len(surface), np.flatnonzero((carrier > 0) != np.roll(carrier > 0, 1))
    if np.ptp(surface) <= highest or len(starts) < 2:
        return np.ones(count)
    signed = np.tile(np.where(carrier > 0, surface, -surface), 2)
    ends = np.append(starts[1:], starts[0] + count)
    at = np.array([start + signed[start:end].argmax() for start, end in zip(starts, ends, strict=True)])
    heights = signed[at] + np.roll(signed[at], 1)
    gains = highest / np.maximum(np.maximum(heights, np.roll(heights, -1)), highest)
    return np.asarray(np.interp(np.arange(count), at, gains, period=count))
