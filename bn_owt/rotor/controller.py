"""A controller of torque and pitch, set up to follow a turbine's steady curve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bn_owt._arrays import Array
from bn_owt.rotor.performance import Aerodynamics

FILTER_DAMPING = 0.7
_PITCH_LOOP, _TORQUE_LOOP = 0.25, 0.15
"""Assumed frequencies of the closed loops, over the rated speed."""
_TORQUE_DAMPING = 0.5


@dataclass(frozen=True)
class PitchGains:
    """By pitch (rad), for small errors of the rotor's own speed: `proportional` in s, and `integral`."""

    pitch: tuple[float, ...]
    proportional: tuple[float, ...]
    integral: tuple[float, ...]


@dataclass(frozen=True)
class Control:
    """What is known of it. With a frequency (Hz), or without gains, they are tuned to that and a damping ratio.

    The pitch moves at up to `pitch_rate` (rad/s). The speed is measured through a second-order `speed_filter` (Hz).
    """

    shaft_power: float | None
    pitch_gains: PitchGains | None
    control_frequency: float | None
    control_damping: float
    pitch_rate: float
    speed_filter: float | None
    constant_power: bool
    torque_control: Literal["tip_speed_ratio", "squared_speed"]


@dataclass(frozen=True, eq=False)
class Controller:
    """By PI control, the torque holds the speed at `speed_per_wind` times the wind, between the least and the rated.

    Where that is 0, the torque between those speeds is `optimal` times the speed's square.

    `steady` has rows of wind, speed, pitch and least pitch. `gains` has rows of pitch, and the two gains of its PI.
    """

    least_speed: float
    rated_speed: float
    rated_torque: float
    optimal: float
    speed_per_wind: float
    torque_gains: tuple[float, float]
    filter_speed: float
    pitch_rate: float
    constant_power: bool
    steady: Array
    gains: Array

    def at(self, wind: float) -> tuple[float, float]:
        """The steady speed and pitch."""
        return float(np.interp(wind, *self.steady[[0, 1]])), float(np.interp(wind, *self.steady[[0, 2]]))

    def answer(self, wind: float, omega: Array) -> tuple[Array, Array]:
        """The pitch and the generator's torque for a small harmonic change of speed about the steady state."""
        (speed, pitch), s = self.at(wind), 1j * omega
        measured = 1 / (1 + 2 * FILTER_DAMPING * s / self.filter_speed + (s / self.filter_speed) ** 2)
        if pitch > np.interp(wind, *self.steady[[0, 3]]) + 1e-3:
            proportional, integral = (np.interp(pitch, self.gains[0], own) for own in self.gains[1:])
            return (proportional + integral / s) * measured, -self.constant_power * self.rated_torque / speed * measured
        held = self.speed_per_wind or not 1.02 * self.least_speed < speed < 0.99 * self.rated_speed
        return 0 * s, measured * (self.torque_gains[0] + self.torque_gains[1] / s if held else 2 * self.optimal * speed)


def design_point(wind: Array, speed: Array, thrust: Array) -> int:
    """The point of a steady curve at which the rotor follows its best tip-speed ratio, with no pitch."""
    rising = np.arange(len(wind)) <= thrust.argmax()
    free = rising & (speed > 1.1 * speed.min()) & (speed < 0.99 * speed.max())
    ratio = speed / wind
    near = ratio < 1.05 * ratio[free].min() if free.any() else np.zeros(len(wind), dtype=bool)
    return int(np.where(free & near, thrust / wind**2, 0).argmax() if free.any() else thrust.argmax())


def controller_for(air: Aerodynamics, curve: Array, inertia: float, given: Control) -> Controller:
    """`curve` has rows of wind, speed and thrust. Below its peak, the pitch is held high enough to give that thrust."""
    # A shaved peak is flat, and shows its pitch at the far end.
    peak = int(np.flatnonzero(curve[2] > 0.999 * curve[2].max())[-1])
    rated, design = curve[1].max(), design_point(*curve)
    wind = np.union1d(curve[0], np.arange(0.5, 40, 0.25))
    speed, thrust = np.interp(wind, curve[0], curve[1]), np.interp(wind, curve[0], curve[2])
    least = air.pitch_for(0, np.where(wind < curve[0, peak], thrust, curve[2, peak]), wind, speed)
    is_shaved = np.interp(curve[0, peak], wind, least) > np.radians(1)
    least[wind > curve[0, peak]] *= is_shaved
    least[wind < curve[0, 0]] = np.interp(curve[0, 0], wind, least)
    torques = air.loads(curve[0], curve[1], air.pitch_for(0, curve[2], curve[0], curve[1]))[1]
    beyond = torques[curve[0] > curve[0, peak] + 2]
    by_curve = max(np.median(beyond[: len(beyond) // 2 + 1]), torques[peak] / 2) if len(beyond) else torques[peak]
    rated_torque = given.shaft_power / rated if given.shaft_power else float(by_curve)
    pitch = air.pitch_for(1, rated_torque, wind, speed, least)
    loop = 2 * np.pi * given.control_frequency if given.control_frequency else _PITCH_LOOP * rated
    if given.pitch_gains and not given.control_frequency:
        gains = np.array(list(vars(given.pitch_gains).values()))
    else:
        pitching = (pitch > least) & (wind <= max(curve[0, -1], 25))
        gains = _tuned(air.slopes(wind, speed, pitch)[1][:, pitching] / inertia, wind[pitching], loop, given)
        gains = np.vstack([pitch[pitching], gains]) if gains.size else np.zeros((3, 1))
    tracks = given.torque_control == "tip_speed_ratio" or curve[1].min() > 0.95 * rated
    return Controller(
        least_speed=curve[1].min(),
        rated_speed=rated,
        rated_torque=rated_torque,
        optimal=max(torques[design], 0.05 * rated_torque) / curve[1, design] ** 2,
        speed_per_wind=curve[1, design] / curve[0, design] if tracks else 0.0,
        torque_gains=(2 * _TORQUE_DAMPING * _TORQUE_LOOP * rated * inertia, (_TORQUE_LOOP * rated) ** 2 * inertia),
        filter_speed=2 * np.pi * given.speed_filter if given.speed_filter else max(1.25 * rated, 5 * loop),
        pitch_rate=given.pitch_rate,
        constant_power=given.constant_power,
        steady=np.array([wind, speed, pitch, least]),
        gains=gains,
    )


def _tuned(slopes: Array, wind: Array, loop: float, given: Control) -> Array:
    """Kp = -(2 zeta w + A) / B and Ki = -w^2 / B, for the acceleration A by speed and B by pitch.

    A and B are straight lines in the wind, since B itself vanishes at rated wind (Abbas et al. 2022).
    """
    if len(wind) < 2:
        return np.empty((2, 0))
    by_speed, by_pitch = (np.polyval(np.polyfit(wind, own, 1), wind) for own in slopes[1:])
    by_pitch = np.minimum(by_pitch, 0.1 * by_pitch.min())
    return np.array([2 * given.control_damping * loop + by_speed, np.full(len(wind), loop**2)]) / -by_pitch
