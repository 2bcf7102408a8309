"""The forces of a three-bladed rotor on the tower top."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.synthesis import Record

_SPEED_SCATTER = 0.03
"""Assumed."""


@dataclass(frozen=True)
class Rotor:
    """Steady `thrust` (N) and its `slope` dT/dV at fixed pitch and speed (N s/m), by `wind_speed` (m/s).

    The pitch control has a natural frequency (Hz) and a damping ratio.
    """

    wind_speed: tuple[float, ...]
    thrust: tuple[float, ...]
    slope: tuple[float, ...]
    control_frequency: float
    control_damping: float

    def thrust_series(self, record: Record, gusts: Array, speed: float) -> Array:
        """T = T_steady(V + slow) + dT/dV (u - slow) in N, for the rotor-averaged gusts u about a mean `speed` V.

        `slow` is the part of u that the controller follows, through the closed loop of a PI control,
        (2 z s + 1) / (s^2 + 2 z s + 1) with s = i f / f_control. So slow gusts move along the steady curve,
        which falls above rated wind, and fast ones meet fixed blades. The turbine never stops or starts:
        beyond the curve's ends the steady thrust stays as it is.
        """
        s = 1j * record.frequencies / self.control_frequency
        slow = gusts * (2 * self.control_damping * s + 1) / (s**2 + 2 * self.control_damping * s + 1)
        fast = np.interp(speed, self.wind_speed, self.slope) * record.series(gusts - slow)
        return np.asarray(np.interp(speed + record.series(slow), self.wind_speed, self.thrust) + fast)


def tone(record: Record, amplitude: float, frequency: float) -> Array:
    """The spectrum of a harmonic whose frequency (Hz) wanders by 3 %, as a rotor's speed does."""
    width = max(_SPEED_SCATTER * frequency, 1 / record.duration)
    shape = np.exp(-0.5 * ((record.frequencies - frequency) / width) ** 2) / (width * math.sqrt(2 * math.pi))
    return np.asarray(amplitude**2 / 2 * shape)
