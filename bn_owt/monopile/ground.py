"""The limit states of the ground: lateral capacity under the extreme load, and the tilt that this load leaves.

A soil that is f times as strong, at the same initial stiffness, carries f times the load at f times the deflection. So
one curve of load against deflection serves every strength.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from bn_owt._arrays import Array
from bn_owt.limits.tilt import accumulated_share
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.embedded import AT_CAPACITY, embedded, head_diameter, head_loads
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.reliability.variables import Lognormal
from bn_owt.response.loads import Morison
from bn_owt.response.parked import YAW_DRAG
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import AIR_DENSITY, GRAVITY
from bn_owt.site.stream_function import steep_wave
from bn_owt.site.waves import wave_number
from bn_owt.structure.statics import pushover
from bn_owt.structure.support import Support

_LEVELS = np.log([2e-4, 1e-3, 3e-3, 0.008, 0.02, 0.05, 0.12, 0.4])
"""Deflections over the diameter."""
_FINE = np.linspace(_LEVELS[0], _LEVELS[-1], 60)
_HIGHEST_WAVE, _BREAKING, _PERIOD = 1.86, 0.78, 12.7
"""The largest of a thousand waves over Hs; the most over tanh(k d) / k, after Miche; and its period over sqrt(Hs /
g)."""


@dataclass(frozen=True)
class GroundCheck:
    """The sea of fifty years has the significant `wave_height` (m), and the wind the `wind_speed` (m/s) at the hub.

    The life's largest load scatters about theirs by `load_cov`, and comes in so many `cycles`. The pile may keep a tilt
    of `tilt_limit` (rad). The soil's strength is lognormal about the layers', and correlated with E_soil in its
    `prior`.
    """

    wave_height: float
    wind_speed: float
    gust_factor: float
    load_cov: float
    tilt_limit: float
    cycles: float
    strength_cov: float
    strength_correlation: float
    prior: Lognormal


@dataclass(frozen=True)
class ExtremeLoad:
    """At the mudline, in N and N m. `reversal` is the least moment of that wave's cycle over the largest.

    `wind` is the part of the shear that acts at the hub.
    """

    shear: float
    moment: float
    reversal: float
    wind: float


def extreme_load(support: Support, loads: LifetimeLoads, check: GroundCheck) -> ExtremeLoad:
    """The highest wave, with the larger of a gust's thrust on the running rotor and its drag on the parked one."""
    rotor, lever = loads.rotor, support.cans[-1].top + support.top.hub + support.depth
    area = rotor.parked_drag_area + YAW_DRAG * math.pi * rotor.diameter**2 / 4
    area += rotor.mounting.tower_drag_area if rotor.mounting else 0.0
    parked, running = AIR_DENSITY / 2 * area * check.wind_speed**2, rotor.thrust_factor * max(rotor.thrust)
    steady, wind = max(parked, running), max(parked * check.gust_factor**2, running * check.gust_factor)
    shear, moment = _wave_load(support, loads.morison, check.wave_height)
    largest = moment + wind * lever
    return ExtremeLoad(shear + wind, largest, (steady * lever - moment) / largest, wind)


@lru_cache(512)
def _wave_load(support: Support, morison: Morison, significant: float) -> tuple[float, float]:
    """Morison's force under a stream-function wave, at the phase of the largest moment."""
    depth, phases = support.depth, np.radians(np.arange(-100, 21, 5.0))
    period = _PERIOD * math.sqrt(significant / GRAVITY)
    k = wave_number(np.array([1 / period]), depth).item()
    wave = steep_wave(min(_HIGHEST_WAVE * significant, _BREAKING * math.tanh(k * depth) / k), period, depth)
    z, step = np.linspace(-depth, wave.elevations.sum(), 81, retstep=True)
    z = z[1:] - step / 2
    (velocity, acceleration), diameter = wave.motion(0 * z, z, phases)[:, 0], support.section(z)[0][:, None]
    force = morison.inertia * np.pi / 4 * diameter * acceleration + morison.drag / 2 * velocity * np.abs(velocity)
    force *= morison.density * diameter * step * ((wave.surface(phases) - z[:, None]) / step + 0.5).clip(0, 1)
    worst = ((z + depth) @ force).argmax()
    return float(force[:, worst].sum()), float((z + depth) @ force[:, worst])


def load_curves(cases: Sequence[tuple[Monopile, float, float]], execution: Execution) -> Array:
    """For monopiles on soils of a modulus, under a shear at a height (m) above the mudline. It is cached.

    The rows have, at each level of deflection, the logarithms of the shear (N) and of the rotation (rad); and that of
    the rotation for each newton on the initial stiffness.
    """
    return execution.cached_rows(_load_curves, [(embedded(pile), *numbers) for pile, *numbers in cases])


def _load_curves(cases: Sequence[tuple[Monopile, float, float]], execution: Execution) -> Array:
    rows = []
    for pile, modulus, height in cases:
        own = pile.on_soil(modulus)
        loads = head_loads(own, 1, height)
        shears, motions = pushover(own.beam, own.reactions, loads, head_diameter(own) * np.exp(_LEVELS))
        elastic = own.beam.solve(own.initial_springs, loads)[-1]
        rows.append(np.log(np.concatenate([np.maximum.accumulate(shears), motions[:, -1], elastic])))
    return np.array(rows)


def between_moduli(moduli: Array, curves: Array, wanted: Array) -> Array:
    """Those rows for other moduli. Beyond the ones given, they are held."""
    return np.asarray(CubicSpline(np.log(moduli), curves)(np.log(wanted.clip(moduli[0], moduli[-1]))))


def capacities(curves: Array, strengths: Array) -> Array:
    """The shear (N), by row of the `curves` and by factor on the strength: `strengths` is (rows, factors)."""
    shears, places = _finer(curves)[0], np.log(AT_CAPACITY / strengths)
    return np.asarray(strengths * np.exp([np.interp(own, _FINE, row) for own, row in zip(places, shears, strict=True)]))


def lasting_tilts(curves: Array, strengths: Array, reversal: float, cycles: float) -> tuple[Array, Array]:
    """Rising shears (N) and the tilt (rad) that each leaves, with a last axis added to those of `capacities`.

    It is what the pile keeps when it unloads on its initial stiffness, and what the cycles add.
    """
    shears, rotations = (strengths[..., None] * np.exp(own)[:, None] for own in _finer(curves))
    kept = np.maximum(rotations - shears * np.exp(curves[:, -1, None, None]), 1e-4 * rotations)
    added = rotations * accumulated_share(shears / capacities(curves, strengths)[..., None], reversal, cycles)
    return shears, np.maximum.accumulate(kept + added, axis=-1)


def _finer(curves: Array) -> Array:
    both = curves[:, :-1].reshape(len(curves), 2, -1).swapaxes(0, 1)
    return np.asarray(PchipInterpolator(_LEVELS, both, axis=-1)(_FINE))
