"""The steady operating curve of a turbine with variable speed and pitch."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.rotor.performance import Aerodynamics


@dataclass(frozen=True)
class Limits:
    """Winds in m/s, speeds in rad/s, and the power on the shaft in W.

    Without a `tip_speed_ratio` the best is followed. The thrust is held to `peak_shaving` times its unshaved peak,
    or to what a table of the `least_pitch` (winds, and angles in rad) leaves of it.
    """

    cut_in: float
    cut_out: float
    least_speed: float
    rated_speed: float
    shaft_power: float
    tip_speed_ratio: float | None = None
    fine_pitch: float = 0.0
    peak_shaving: float = 1.0
    least_pitch: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class SteadyCurve:
    """By wind (m/s): rotor speed (rad/s), pitch (rad), thrust (N), power on the shaft (W), and dT/dV (N s/m)."""

    wind: Array
    speed: Array
    pitch: Array
    thrust: Array
    power: Array
    thrust_slope: Array


def steady_curve(air: Aerodynamics, limits: Limits) -> SteadyCurve:
    """At every half metre a second, and at rated wind."""
    close = np.linspace(limits.cut_in, limits.cut_out, 1000)
    unshaved = _at(air, limits, close, np.inf)
    cap = limits.peak_shaving * unshaved.thrust.max()
    if limits.least_pitch:
        pitch = np.maximum(unshaved.pitch, np.interp(close, limits.least_pitch[0], limits.least_pitch[1]))
        left = air.loads(close, unshaved.speed, pitch)[0].max()
        cap = left if 0.5 * cap < left < 0.97 * cap else cap
    shaved = _at(air, limits, close, cap)
    if not (rated := shaved.power > 0.999 * limits.shaft_power).any():
        raise InputError(
            f"the blades give at most {shaved.power.max() / 1e6:.3g} MW, less than the rated power. Check the units "
            "of their twist, of the airfoils' angles and of the rotor's speed."
        )
    corners = close[[rated.argmax(), (shaved.thrust > 0.999 * cap).argmax()]]
    regular = np.arange(np.ceil(2 * limits.cut_in) / 2, limits.cut_out, 0.5)
    return _at(air, limits, np.unique(np.round([limits.cut_in, *regular, *corners, limits.cut_out], 2)), cap)


def _at(air: Aerodynamics, limits: Limits, wind: Array, most_thrust: float) -> SteadyCurve:
    ratios = np.arange(4, 14, 0.05)
    best = ratios[(air.loads(air.radius, ratios, limits.fine_pitch)[1] * ratios).argmax()]
    free = (limits.tip_speed_ratio or best) * wind / air.radius
    speed, rated_torque = np.clip(free, limits.least_speed, limits.rated_speed), limits.shaft_power / limits.rated_speed
    # A rotor that may not slow down enough gives most at a small pitch.
    trials = limits.fine_pitch + np.radians(np.arange(0, 8, 0.1))
    pitch = trials[air.loads(wind[:, None], speed[:, None], trials)[1].argmax(axis=1)]
    pitch = np.where(free < 0.95 * limits.least_speed, pitch, limits.fine_pitch)
    # At rated torque the generator can hold the rotor no longer.
    speed = np.where(air.loads(wind, speed, pitch)[1] > rated_torque, limits.rated_speed, speed)
    pitch = air.pitch_for(1, rated_torque, wind, speed, air.pitch_for(0, min(most_thrust, 1e30), wind, speed, pitch))
    thrust, torque = air.loads(wind, speed, pitch)
    return SteadyCurve(wind, speed, pitch, thrust, torque * speed, air.slopes(wind, speed, pitch)[0, 0])
