"""The conditions of a turbine's life, and random forces for each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.limits.frequency import Bands
from bn_owt.response.coupled import coupled_moments
from bn_owt.response.loads import Flow, Morison
from bn_owt.response.modal import ModalSystem
from bn_owt.rotor.hub_loads import RotorState, Wind, gust_spectrum, states_at_a_point, states_of_blades
from bn_owt.rotor.operation import Rotor
from bn_owt.rotor.turning import TurningRotor
from bn_owt.runtime.memory import Memory
from bn_owt.site.load_case import LifetimeClimate, LoadCase
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import jonswap

_LONG_RECORD = 3600.0
_IN_ONE_CASE = 0.6
"""The sd (m/s) of the mean winds that a load case stands for."""
_CHECKED = Memory(8)


@dataclass(frozen=True)
class Simulation:
    """Each load case is simulated with so many `seeds`, which all derive from one `seed`, and in so many `modes`.

    A seed has one record of the sea, and so many `winds`.
    """

    record: Record
    seed: int
    seeds: int
    modes: int
    winds: int = 1


@dataclass(frozen=True)
class LifetimeLoads:
    """`damping` is the ratio of steel, soil and water. `model_factor` multiplies the stresses."""

    rotor: Rotor
    climate: LifetimeClimate
    morison: Morison
    damping: float
    model_factor: float
    simulation: Simulation

    @property
    def in_long_records(self) -> "LifetimeLoads":
        """With at least two records, of at least an hour. Shorter ones miss the largest cycles of a resonance."""
        given = self.simulation
        record = replace(given.record, duration=max(given.record.duration, _LONG_RECORD))
        seeds = max(math.ceil(given.seeds * given.record.duration / record.duration - 1e-9), 2)
        seeds = max(seeds, given.seeds * bool(self.rotor.recorded))
        return replace(self, simulation=replace(given, record=record, seeds=seeds))

    @cached_property
    def bands(self) -> Bands:
        """The rotor follows the wind, whose sd over its disc is taken as half of that at a point."""
        rotor, scores, times = self.rotor, ndtri((np.arange(15) + 0.5) / 15), list[tuple[float, float]]()
        for case in self.climate.load_cases:
            winds = case.wind_speed + scores * math.hypot(case.turbulence * case.wind_speed / 2, _IN_ONE_CASE)
            share = case.probability * (1 - rotor.idle_share(case.wind_speed)) / len(scores)
            times += [(rotor.rotation(wind) / (2 * math.pi), share) for wind in winds]
        return replace(Bands.of(min(rotor.rotor_speed), max(rotor.rotor_speed)), times=tuple(times))

    @property
    def act_sideways(self) -> bool:
        return self.rotor.model == "blades" or self.act_askew

    @property
    def act_askew(self) -> bool:
        """Whether the side-side resonance is a large part of the damage, so that any angle may be the worst."""
        return self.rotor.imbalance > 0 or any(angle for angle, _ in self.climate.misalignments)

    @property
    def largest_thrust(self) -> float:
        """The largest mean thrust of any load case, in N."""
        speeds = [case.wind_speed for case in self.climate.load_cases]
        return max(*map(self.rotor.steady_thrust, speeds), *map(self.rotor.parked_drag, speeds))

    def wind(self, case: LoadCase) -> Wind:
        climate = self.climate
        return Wind(case.wind_speed, case.turbulence * case.wind_speed, climate.turbulence_length, climate.shear)

    def sea(self, case: LoadCase, record: Record) -> Array:
        return jonswap(record.frequencies, case.wave_height, case.peak_period, self.climate.peakedness)

    def spectra(self, case: LoadCase, record: Record) -> tuple[Array, Array]:
        """Of the wind on the rotor and of the sea surface, one-sided and per Hz."""
        return gust_spectrum(self.rotor, self.wind(case), record), self.sea(case, record)

    def streams(self, case: int, seed: int) -> list[np.random.Generator]:
        """Of random numbers: for the wind, the sea and the rotor's tones."""
        return np.random.default_rng([self.simulation.seed, seed, case]).spawn(3)

    def rotor_states(self, case: int, seed: int) -> list[RotorState]:
        wind, record = self.wind(self.climate.load_cases[case]), self.simulation.record
        if self.rotor.model == "point":
            return states_at_a_point(self.rotor, wind, record, self.streams(case, seed)[::2])
        return states_of_blades(self.rotor, wind, record, (self.simulation.seed, case), seed)

    @property
    def least_damping(self) -> float:
        """Of the first mode, in any load case and plane that matters."""
        idles = any(self.rotor.idle_share(case.wind_speed) for case in self.climate.load_cases)
        # A turning rotor gives 3 % or more, but only fore and aft.
        rotor = 0.03 if self.rotor.aerodynamic_damping is None else self.rotor.aerodynamic_damping
        return self.damping + (0 if idles or self.act_askew else rotor)

    def shortest_record(self, first_frequency: float) -> float:
        """The duration (s) whose frequency lines are close enough for the narrowest resonance not to fall between."""
        return 0.7 / (first_frequency * self.least_damping)

    def check_record(self, first_frequencies: Array) -> None:
        record = self.simulation.record
        if record.duration < (shortest := self.shortest_record(first_frequencies.min())):
            raise InputError(
                f"simulation.duration: with damping this light, {record.duration:g} s cannot resolve the "
                f"resonance. Raise it to {math.ceil(shortest / 300) * 300} s."
            )
        needed = max(1.5 * first_frequencies.max(), 2.5 / min(case.peak_period for case in self.climate.load_cases))
        if self.rotor.model == "blades":
            _CHECKED.get(self.rotor, TurningRotor.of(self.rotor).check)
            needed = max(needed, 1.2 * 3 * max(self.rotor.rotor_speed) / (2 * math.pi))
        if record.cutoff < needed:
            raise InputError(
                f"simulation.cutoff: {record.cutoff:g} Hz would leave out loads that matter here. "
                f"Raise it to {math.ceil(needed * 10) / 10:g} Hz, with a time_step of a quarter of its period."
            )


class Excitation:
    """Each load case and seed has random numbers of its own, the same for every structure in this `depth`."""

    def __init__(self, loads: LifetimeLoads, depth: float, index: int, seed: int) -> None:
        self._loads, record, case = loads, loads.simulation.record, loads.climate.load_cases[index]
        winds, water = loads.simulation.winds, loads.streams(index, seed)[1]
        states = (own for wind in range(winds) for own in loads.rotor_states(index, winds * seed + wind))
        self.states = [replace(own, share=own.share / winds) for own in states]
        self._flow = Flow.under(record, record.synthesise(loads.sea(case, record), water), depth)

    def wave_forces(self, diameters: Array) -> Array:
        return self._flow.forces(self._loads.morison, diameters)

    def moments(
        self, systems: Sequence[ModalSystem], state: RotorState, waves: Array
    ) -> Iterator[tuple[float, list[Array]]]:
        """For each misalignment: its share of the load case, and the amplitudes of each system's moments.

        The `systems` are the fore-aft one and any side-side one.
        """
        if len(systems) == 1 and state.stiffness is None:
            forces = np.vstack([state.hub[0], waves])
            yield state.share, [systems[0].moments(self._loads.simulation.record.frequencies, forces)]
            return
        apart = self.by_source(systems, state, waves)
        for angle, share in self._loads.climate.misalignments:
            parts = zip(apart, (math.cos(angle), math.sin(angle)), strict=False)
            yield state.share * share, [rotor + part * sea if part else rotor for (rotor, sea), part in parts]

    def by_source(
        self, systems: Sequence[ModalSystem], state: RotorState, waves: Array, kept: Array | slice = slice(None)
    ) -> list[Array]:
        """Each system's moments under the rotor, and under waves in its own plane, at the `kept` frequencies."""
        frequencies, hub, waves = self._loads.simulation.record.frequencies[kept], state.hub[..., kept], waves[:, kept]
        if state.stiffness is not None:
            loaded = zip(systems, hub, state.stiffness[..., kept], strict=True)
            return [coupled_moments(system, frequencies, own, stiffness, waves) for system, own, stiffness in loaded]
        apart = [(np.vstack([own, 0 * waves]), np.vstack([0 * own, waves])) for own in hub]
        return [
            np.array([system.moments(frequencies, np.ascontiguousarray(own)) for own in forces])
            for system, forces in zip(systems, apart, strict=False)
        ]
