"""Wind and waves by mean return period, and their conversion from one averaging period to another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array

_GUSTS_PER_SECOND = 0.1


@dataclass(frozen=True)
class Storm:
    """Exceeded once in `return_period` years on average: the mean wind at the hub (m/s), Hs (m) and Tp (s)."""

    return_period: float
    wind_speed: float
    wave_height: float
    peak_period: float


def return_values(periods: Sequence[float], values: Sequence[float], wanted: Array) -> Array:
    """Linear in ln T between a table's rows. Beyond them, with the slope of Gumbel's line through all rows."""
    x, at = np.log(periods), np.log(wanted)
    return np.asarray(np.interp(at, x, values) + np.polyfit(x, values, 1)[0] * (at - at.clip(x[0], x[-1])))


def wave_factor(averaging: float, duration: float, zero_crossing_period: float) -> float:
    """On an Hs that holds for `averaging` (s), so that the likeliest largest wave comes within `duration` instead.

    That wave is Hs sqrt(ln N / 2) among N of Rayleigh's heights. For ten waves or more.
    """
    return math.sqrt(math.log(averaging / zero_crossing_period) / math.log(duration / zero_crossing_period))


def wind_factor(averaging: float, duration: float, intensity: float) -> float:
    """Likewise on a mean wind V, whose likeliest largest gust is V (1 + I sqrt(2 ln N)), assuming one in 10 s."""
    given, wanted = (1 + intensity * math.sqrt(2 * math.log(_GUSTS_PER_SECOND * t)) for t in (averaging, duration))
    return given / wanted
