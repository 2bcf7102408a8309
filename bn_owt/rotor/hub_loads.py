"""Random loads on the hub, as complex amplitudes on a periodic record."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bn_owt._arrays import Array
from bn_owt.rotor.flexibility import WEIGHTS
from bn_owt.rotor.operation import Rotor
from bn_owt.rotor.recorded import runs_near
from bn_owt.rotor.turning import Motion, TurningRotor, free_to_spin
from bn_owt.site.constants import AIR_DENSITY
from bn_owt.site.disc_wind import MAX_HARMONICS, DiscWind
from bn_owt.site.synthesis import Record
from bn_owt.site.wind import rotational_spectrum

KAIMAL_PER_KARMAN = 340.2 / 147
"""Kaimal's length over the von Karman length that gives the same spectrum at high frequencies."""

_SPEED_SCATTER = 0.03
"""Assumed."""
_ACROSS = 0.8, 2.7 / 8.1
"""The sd and the length of the turbulence across the wind, over those along it (IEC 61400-1)."""
_FEATHERED_LIFT = 0.5
"""The slope of a feathered blade's lift over that of a running one, since its root is stalled. It is assumed."""
_GOLDEN = (math.sqrt(5) - 1) / 2
_point_spectrum = lru_cache(128)(rotational_spectrum)


@dataclass(frozen=True)
class Wind:
    """Its mean at the hub and its sd (m/s), von Karman's length (m), and the exponent of its shear."""

    speed: float
    sd: float
    length: float
    shear: float


@dataclass(frozen=True, eq=False)
class RotorState:
    """Running or idling in one load case, for a `share` of that case's time.

    `hub` has amplitudes: fore-aft and side-side on the first axis, and force and moment on the second. `stiffness` is
    the rotor's answer to the hub's motion, laid out the same way. Where there is none, the rotor has no moments, and
    fore-aft motion meets a `dashpot` (N s/m). It also meets any aerodynamic `damping` ratio.
    """

    share: float
    mean_thrust: float
    hub: Array
    stiffness: Array | None = None
    damping: float = 0.0
    dashpot: float = 0.0


def gust_spectrum(rotor: Rotor, wind: Wind, record: Record) -> Array:
    """Of the wind as the turning rotor meets it, one-sided and per Hz."""
    rotation, f = rotor.rotation(wind.speed), record.frequencies
    if rotor.model == "point":
        radius = rotor.diameter / 2 * rotor.sampling_radius
        return _point_spectrum(record, wind.speed, wind.sd, wind.length, radius, rotation)
    disc, orders = _disc(rotor, wind), range(3 - MAX_HARMONICS, MAX_HARMONICS, 3)
    return np.sum(
        [disc.spectra(np.abs(f - m * rotation / (2 * math.pi)), abs(m) + 1)[-1, 0, 0] for m in orders], axis=0
    )


def states_at_a_point(rotor: Rotor, wind: Wind, record: Record, streams: list[np.random.Generator]) -> list[RotorState]:
    """Mendoza and Köhler's rotor, from two streams of random numbers."""
    speed, gusts = wind.speed, record.synthesise(gust_spectrum(rotor, wind, record), streams[0])
    idling, drag, states = rotor.idle_share(speed), rotor.parked_drag(speed), []
    if idling < 1:
        steady, one_p = rotor.steady_thrust(speed), rotor.rotation(speed) / (2 * math.pi)
        hub = np.array([[quasi_steady_thrust(record, gusts, speed, steady)], [0 * gusts]])
        if rotor.blade_passing or rotor.imbalance:
            tones = tone(record, rotor.blade_passing * steady, 3 * one_p), _imbalance(rotor, speed, record)
            hub[:, 0] += list(map(record.synthesise, tones, streams[1].spawn(2)))
        states.append(RotorState(1 - idling, steady, hub, damping=rotor.aerodynamic_damping or 0.0))
    if idling > 0:
        hub = np.array([[quasi_steady_thrust(record, gusts, speed, drag)], [0 * gusts]])
        states.append(RotorState(idling, drag, hub, dashpot=2 * drag / speed))
    return states


@lru_cache(256)
def states_of_blades(rotor: Rotor, wind: Wind, record: Record, stream: tuple[int, ...], seed: int) -> list[RotorState]:
    """The records of one `stream` of random numbers differ by `seed`."""
    idling, random = rotor.idle_share(wind.speed), np.random.default_rng([*stream, seed, 1])
    gusts = _gusts(rotor, wind, record, stream, seed, turning=idling < 1)
    assert rotor.mounting is not None
    tower = AIR_DENSITY / 2 * wind.speed**2 * rotor.mounting.tower_drag_area
    even, states = record.amplitudes(gusts[0, 0].real.astype(float)), []
    if idling < 1:
        steady, stiffness = rotor.steady_thrust(wind.speed), _running_stiffness(rotor, wind, record)
        if runs := runs_near(rotor.recorded, wind.speed):
            own = runs[seed % len(runs)].amplitudes(record)
            hub = own[:4].reshape(2, 2, -1)
            # The run's own motion had taken this off its thrust.
            hub[0, 0] = rotor.thrust_factor * hub[0, 0] + stiffness[0, 0] * own[4]
            hub[1, 0] += record.synthesise(_imbalance(rotor, wind.speed, record), random)
            if own[5].any():
                hub[1] = TurningRotor.of(rotor).sideways(record, wind.speed, hub[1, 0], hub[1, 1], own[5])
        else:
            motion = TurningRotor.of(rotor).motion(record, wind.speed, wind.shear, gusts)
            hub = motion.hub
            hub[0, 0] += record.amplitudes(rotor.blade_passing * steady * np.cos(3 * motion.azimuth))
        hub[0, 0] += quasi_steady_thrust(record, even, wind.speed, tower)
        states.append(RotorState(1 - idling, steady, hub, stiffness, rotor.aerodynamic_damping or 0.0))
    if idling > 0:
        drag, (stiffness, across) = rotor.parked_drag(wind.speed), _feathered(rotor, wind, record)
        forces = quasi_steady_thrust(record, even, wind.speed, drag + tower), record.synthesise(across, random)
        states.append(RotorState(idling, drag, np.array([[own, 0 * own] for own in forces]), stiffness))
    return states


def rotor_motion(rotor: Rotor, wind: Wind, record: Record, stream: tuple[int, ...], seed: int) -> Motion:
    return TurningRotor.of(rotor).motion(
        record, wind.speed, wind.shear, _gusts(rotor, wind, record, stream, seed, True)
    )


def _imbalance(rotor: Rotor, speed: float, record: Record) -> Array:
    return tone(record, rotor.imbalance * rotor.rotation(speed) ** 2, rotor.rotation(speed) / (2 * math.pi))


def _disc(rotor: Rotor, wind: Wind) -> DiscWind:
    weights = tuple(map(tuple, WEIGHTS.tolist()))
    return DiscWind(rotor.diameter / 2, weights, wind.speed, wind.sd, KAIMAL_PER_KARMAN * wind.length)


def _gusts(rotor: Rotor, wind: Wind, record: Record, stream: tuple[int, ...], seed: int, turning: bool) -> Array:
    """Amplitudes are Rayleigh's, as in a real wind. From seed to seed each runs evenly through that distribution."""
    reach = math.ceil(2 * math.pi * record.cutoff / rotor.rotation(wind.speed)) + 2
    harmonics = min(reach, MAX_HARMONICS) if turning else 1
    shares = np.random.default_rng([*stream, 0]).random((harmonics, 2, 2, len(record.frequencies)), np.float32)
    shares += np.float32(seed * _GOLDEN % 1)
    sizes = np.sqrt(-np.log(np.maximum(shares - np.floor(shares), np.float32(1e-7))))
    return _disc(rotor, wind).series(record, harmonics, sizes, np.random.default_rng([*stream, seed, 2]))


@lru_cache(64)
def _running_stiffness(rotor: Rotor, wind: Wind, record: Record) -> Array:
    over_disc = math.sqrt(_disc(rotor, wind).spectra(record.frequencies, 1)[0, 0, 0].sum() / record.duration)
    stiffness = TurningRotor.of(rotor).stiffness(record, wind.speed, over_disc)
    assert rotor.mounting is not None
    stiffness[0, 0] += 2j * np.pi * record.frequencies * AIR_DENSITY * wind.speed * rotor.mounting.tower_drag_area / 3
    if rotor.aerodynamic_damping is not None:
        stiffness[0] = 0
    return stiffness


@lru_cache(64)
def _feathered(rotor: Rotor, wind: Wind, record: Record) -> tuple[Array, Array]:
    """The stiffness, and the spectrum of the side force: the lift on three blades in the turbulence across the wind."""
    peak, omega = rotor.wind_speed[int(np.argmax(rotor.thrust))], 2 * np.pi * record.frequencies
    blade = TurningRotor.of(rotor).blade(peak)
    # A blade's lift for each m/s across it goes with the air's speed along it. Three blades count as one and a half.
    lift = 1.5 * _FEATHERED_LIFT * blade.thrust_slope * wind.speed / (blade.speed * blade.lever)
    across = _disc(rotor, Wind(wind.speed, _ACROSS[0] * wind.sd, _ACROSS[1] * wind.length, 0))
    drag = 2 * rotor.parked_drag(wind.speed) / wind.speed
    stiffness = np.array([[1j * omega * drag, 0 * omega], [1j * omega * lift, free_to_spin(omega, rotor)]])
    # Half of a blade's own gusts average out among the three.
    return stiffness, lift**2 * (
        across.spectra(record.frequencies, 1)[0, 0, 0] + across.on_one_blade(record.frequencies)
    ) / 2


def quasi_steady_thrust(record: Record, gusts: Array, speed: float, steady: float) -> Array:
    """T = steady (1 + u/V) |1 + u/V| in N, for gusts u (m/s) about a mean `speed` V.

    The thrust coefficient stays at its steady value: there is no pitch control and no dynamic inflow.
    """
    relative = 1 + record.series(gusts) / speed
    return record.amplitudes(steady * relative * np.abs(relative))


def tone(record: Record, amplitude: float, frequency: float) -> Array:
    """The spectrum of a harmonic whose frequency (Hz) wanders by 3 %, as a rotor's speed does."""
    width = max(_SPEED_SCATTER * frequency, 1 / record.duration)
    shape = np.exp(-0.5 * ((record.frequencies - frequency) / width) ** 2) / (width * math.sqrt(2 * math.pi))
    return np.asarray(amplitude**2 / 2 * shape)
