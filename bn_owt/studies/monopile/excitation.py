"""The conditions of a turbine's life, and random forces for each."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.response.loads import Flow, Morison, quasi_steady_thrust
from bn_owt.response.rotor import Rotor, tone
from bn_owt.site import wind
from bn_owt.site.constants import AIR_DENSITY
from bn_owt.site.load_case import LoadCase
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import jonswap
from bn_owt.studies.monopile.inputs import Plant

_SPECTRA = {"point": lru_cache(128)(wind.rotational_spectrum), "blades": lru_cache(128)(wind.rotor_spectrum)}


@dataclass(frozen=True, eq=False)
class State:
    """The turbine running or idling in one load case, for a `share` of that case's time.

    `hub` has the amplitudes of the fore-aft and the side-side force. Fore-aft motion meets an aerodynamic
    `damping` ratio and a `dashpot` (N s/m).
    """

    share: float
    mean_thrust: float
    hub: tuple[Array, Array]
    damping: float
    dashpot: float


@dataclass(frozen=True, eq=False)
class Excitation:
    plant: Plant
    states: tuple[State, ...]
    flow: Flow

    def conditions(self, diameters: Array) -> Iterator[tuple[State, list[tuple[float, Array, Array]]]]:
        """For each state and misalignment: its share, and the fore-aft and side-side forces, the hub's first."""
        loads, site = self.plant.loads, self.plant.site
        morison = Morison(site.water_density, loads.inertia_coefficient, loads.drag_coefficient, loads.diffraction)
        waves, directions = self.flow.forces(morison, diameters), site.misalignment
        for state in self.states:
            yield (
                state,
                [
                    (
                        state.share * share,
                        np.vstack([state.hub[0], math.cos(angle) * waves]),
                        np.vstack([state.hub[1], math.sin(angle) * waves]),
                    )
                    for angle, share in zip(directions.angle, directions.probability, strict=True)
                ],
            )


def load_cases(plant: Plant) -> list[LoadCase]:
    table = plant.site.load_cases
    shares = [p / sum(table.probability) for p in table.probability] if table.scale_to_one else table.probability
    columns = table.wind_speed, table.turbulence, table.wave_height, table.peak_period, shares
    return [LoadCase(*row) for row in zip(*columns, strict=True)]


def record_of(plant: Plant) -> Record:
    return Record(plant.simulation.duration, plant.simulation.time_step, plant.simulation.cutoff)


def shortest_record(plant: Plant, first_frequency: float) -> float:
    """The duration (s) whose frequency lines are close enough for the narrowest resonance not to fall between."""
    speeds, cases = plant.turbine.operation.wind_speed, plant.site.load_cases.wind_speed
    idles = plant.turbine.idling > 0 or min(cases) < speeds[0] or max(cases) > speeds[-1]
    # A turning rotor gives 3 % or more, but only fore and aft.
    rotor = 0.03 if plant.damping.aerodynamic is None else plant.damping.aerodynamic
    return 0.7 / (first_frequency * (plant.damping.structural + (0 if idles or moves_sideways(plant) else rotor)))


def check_record(plant: Plant, first_frequencies: Array) -> None:
    if plant.simulation.duration < (shortest := shortest_record(plant, first_frequencies.min())):
        raise InputError(
            f"simulation.duration: with damping this light, {plant.simulation.duration:g} s cannot resolve the "
            f"resonance. Raise it to {math.ceil(shortest / 300) * 300} s."
        )
    needed = max(1.5 * first_frequencies.max(), 2.5 / min(plant.site.load_cases.peak_period))
    if plant.loads.rotor == "blades":
        needed = max(needed, 1.2 * 3 * max(plant.turbine.operation.rotor_speed) / (2 * math.pi))
    if plant.simulation.cutoff < needed:
        raise InputError(
            f"simulation.cutoff: {plant.simulation.cutoff:g} Hz would leave out loads that matter here. "
            f"Raise it to {math.ceil(needed * 10) / 10:g} Hz, with a time_step of a quarter of its period."
        )


def moves_sideways(plant: Plant) -> bool:
    return plant.loads.imbalance > 0 or any(plant.site.misalignment.angle)


def largest_thrust(plant: Plant) -> float:
    """The largest mean thrust of any load case, in N."""
    return max(max(_steady(plant, case.wind_speed), _drag(plant, case.wind_speed)) for case in load_cases(plant))


def spectra(plant: Plant, case: LoadCase, record: Record) -> tuple[Array, Array]:
    """Of the wind on the rotor and of the sea surface, one-sided and per Hz."""
    site, loads = plant.site, plant.loads
    radius = plant.turbine.rotor_diameter / 2 * (loads.sampling_radius if loads.rotor == "point" else 1)
    gusts = case.wind_speed, case.turbulence * case.wind_speed, site.turbulence_length
    rotor = _SPECTRA[loads.rotor](record, *gusts, radius, _rotation(plant, case.wind_speed))
    return rotor, jonswap(record.frequencies, case.wave_height, case.peak_period, site.peakedness)


def rotor_of(plant: Plant) -> Rotor:
    turbine, operation = plant.turbine, plant.turbine.operation
    control = turbine.control_frequency or 0, turbine.control_damping
    return Rotor(operation.wind_speed, operation.thrust, operation.thrust_slope or (), *control)


def excitation(plant: Plant, index: int, seed: int) -> Excitation:
    """Each load case and seed has random numbers of its own, the same for every structure."""
    record, case = record_of(plant), load_cases(plant)[index]
    air, water, tones = np.random.default_rng([plant.seed, seed, index]).spawn(3)
    on_rotor, sea = spectra(plant, case, record)
    gusts, speeds, speed = record.synthesise(on_rotor, air), plant.turbine.operation.wind_speed, case.wind_speed
    idling = plant.turbine.idling if speeds[0] <= speed <= speeds[-1] else 1.0
    states = [_running(plant, 1 - idling, speed, gusts, tones)] if idling < 1 else []
    if idling > 0:
        drag = _drag(plant, speed)
        states.append(
            State(idling, drag, (quasi_steady_thrust(record, gusts, speed, drag), 0 * gusts), 0.0, 2 * drag / speed)
        )
    return Excitation(plant, tuple(states), Flow.under(record, record.synthesise(sea, water), plant.site.depth))


def _running(plant: Plant, share: float, speed: float, gusts: Array, random: np.random.Generator) -> State:
    record, loads, steady, rotation = record_of(plant), plant.loads, _steady(plant, speed), _rotation(plant, speed)
    one_p = rotation / (2 * math.pi)
    tones = tone(record, loads.blade_passing * steady, 3 * one_p), tone(record, loads.imbalance * rotation**2, one_p)
    passing, imbalance = (
        record.synthesise(spectrum, own) for spectrum, own in zip(tones, random.spawn(2), strict=True)
    )
    if loads.rotor == "point":
        thrust, slope = quasi_steady_thrust(record, gusts, speed, steady), 0.0
    else:
        rotor = rotor_of(plant)
        thrust = loads.thrust_factor * record.amplitudes(rotor.thrust_series(record, gusts, speed))
        slope = float(np.interp(speed, rotor.wind_speed, rotor.slope))
    ratio = plant.damping.aerodynamic
    return State(share, steady, (thrust + passing, imbalance), ratio or 0.0, slope if ratio is None else 0.0)


def _steady(plant: Plant, speed: float) -> float:
    operation = plant.turbine.operation
    return plant.loads.thrust_factor * float(np.interp(speed, operation.wind_speed, operation.thrust))


def _drag(plant: Plant, speed: float) -> float:
    return AIR_DENSITY / 2 * speed**2 * plant.turbine.parked_drag_area


def _rotation(plant: Plant, speed: float) -> float:
    operation = plant.turbine.operation
    return float(np.interp(speed, operation.wind_speed, operation.rotor_speed))
