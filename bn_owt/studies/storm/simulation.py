"""The largest moments in parked turbines, storm by storm. All structures of a run meet the same wind and water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.response.loads import Morison
from bn_owt.response.modal import modal_system
from bn_owt.response.parked import Character, Exposure, Weather
from bn_owt.site.soil import Profile
from bn_owt.site.steep_sea import strips
from bn_owt.site.storms import Storm
from bn_owt.site.synthesis import Record
from bn_owt.structure.beam import Beam
from bn_owt.structure.statics import equilibrium
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.inputs import Installation
from bn_owt.studies.storm import keys

_SEEDS_PER_TASK = 100
_STEPS_PER_BATCH = 30_000
_PILOTS = 4


@dataclass(frozen=True, eq=False)
class Parked:
    """Without a `profile` the beam is clamped. `tuning` scales its first frequency."""

    beam: Beam
    profile: Profile | None
    tuning: float = 1.0


@dataclass(frozen=True, eq=False)
class Setting:
    """All that the simulations depend on, but for the structures."""

    seed: int
    record: Record
    exposure: Exposure
    character: Character
    damping: float
    modes: int
    tilt: float

    @classmethod
    def of(cls, plant: Installation, storm: keys.Storm, storms: Sequence[Storm]) -> "Setting":
        hazard, loads, turbine, depth = storm.hazard, plant.loads, plant.turbine, plant.site.depth
        crest = min(hazard.wave_limit * depth, 2 * max(own.wave_height for own in storms))
        exposure = Exposure(
            plant.structure.span[1],
            plant.hub_height,
            turbine.rotor_diameter / 2,
            turbine.parked_drag_area,
            loads.tower_drag,
            strips(depth, crest),
            Morison(plant.site.water_density, loads.inertia_coefficient, loads.drag_coefficient, loads.diffraction),
        )
        character = Character(
            hazard.turbulence, hazard.shear, hazard.peakedness, hazard.current, hazard.wave_limit * depth
        )
        record = Record(storm.duration, storm.time_step, 1 / (4 * storm.time_step))
        return cls(plant.seed, record, exposure, character, plant.damping.structural, storm.modes, plant.structure.tilt)

    def sample(self, weather: Weather, index: int) -> Array:
        """A seed has the same random phases in every storm, so that curves are smooth."""
        return weather.sample(np.random.default_rng([self.seed, index, 2**31]))


class Responder:
    """One structure in one storm, on the secant springs of that storm's typical peak load.

    If the soil cannot carry that load, `holds` is False, and the springs are those of a load that it can.
    """

    def __init__(self, setting: Setting, structure: Parked, weather: Weather, typical: Array) -> None:
        beam, exposure = structure.beam, setting.exposure
        self._record, self._coefficients = setting.record, exposure.coefficients(beam.support)
        self._diffraction = (
            exposure.diffraction(beam.support, setting.record.frequencies)[:, None]
            if exposure.morison.diffraction
            else 1.0
        )
        self.holds, springs, weight = True, None, beam.weight(setting.tilt)
        if structure.profile:
            soil = structure.profile.curve(-beam.support.depth - beam.points, beam.diameter)
            peak = beam.forces_at(exposure.elevations).combined(self._coefficients @ typical)
            for share in 0.7 ** np.arange(8):
                try:
                    springs = equilibrium(beam, soil, weight.plus(share, peak)).secant
                    break
                except InputError:
                    self.holds = False
            if springs is None:
                raise InputError("The soil carries not a tenth of a storm's load. Make the pile longer or wider")
        nodes = np.arange(len(beam.lengths))
        system = modal_system(beam, springs, beam.forces_at(exposure.elevations), nodes, np.zeros(setting.modes))
        self._system = system.retuned(structure.tuning).damped_by(setting.damping, weather.dashpots(self._coefficients))
        self._at_rest = beam.moments(springs, weight, beam.solve(springs, weight))[:, 0]
        self._check_resolved()

    def moments(self, amplitudes: Array, means: Array) -> Array:
        """Series (nodes, seeds, steps), from the amplitudes (rows, seeds, lines) and means of a weather's samples."""
        amplitudes = amplitudes * self._diffraction
        record, forces = self._record, self._coefficients @ amplitudes.reshape(len(amplitudes), -1).view(float)
        found = self._system.moments(np.tile(record.frequencies, means.shape[1]), forces.view(complex))[0]
        series = record.series(found.reshape(len(found), means.shape[1], -1), single=True)
        series += (self._system.static[0] @ self._coefficients @ means + self._at_rest[:, None])[..., None].astype(
            np.float32
        )
        return series

    def _check_resolved(self) -> None:
        frequency, damping, record = self._system.frequencies[0, 0], self._system.damping[0, 0], self._record
        if record.cutoff < 2.5 * frequency:
            raise InputError(
                f"storm.time_step: a first frequency of {frequency:.2f} Hz needs at most {0.1 / frequency:.2g} s"
            )
        if self.holds and record.duration < (shortest := 0.5 / (frequency * damping)):
            raise InputError(
                f"storm.duration: with damping this light, {record.duration:g} s cannot resolve the resonance. "
                f"Raise it to {math.ceil(shortest / 300) * 300} s"
            )


def shears(moments: Array, lengths: Array) -> Array:
    """By node (first axis), as the slope of the moment above it. The last takes that below."""
    slopes = -np.diff(moments, axis=0) / lengths[:-1].reshape(-1, *[1] * (moments.ndim - 1))
    return np.concatenate([slopes, slopes[-1:]])


def peaks(
    setting: Setting, structures: Sequence[Parked], storms: Sequence[Storm], seeds: int, execution: Execution
) -> list[tuple[Array, Array]]:
    """By structure: the largest moment and its shear (2, storms, seeds, nodes), and by storm if the soil `holds`."""
    parts = np.array_split(np.arange(seeds), math.ceil(seeds / _SEEDS_PER_TASK))
    tasks = [(setting, structures, storm, part) for storm in storms for part in parts]
    found = []
    for own in zip(*execution.map("Storm simulations", _in_one_storm, tasks), strict=True):
        largest = np.concatenate([values for values, _ in own], axis=1).reshape(2, len(storms), seeds, -1)
        found.append((largest, np.array([holds for _, holds in own[:: len(parts)]])))
    return found


def history(setting: Setting, structure: Parked, storm: Storm) -> Array:
    """The moments (nodes, steps) of the first seed."""
    weather, (responder,) = _prepared(setting, [structure], storm)
    return responder.moments(*_sampled(setting, weather, np.zeros(1, int)))[:, 0].astype(float)


def _in_one_storm(
    setting: Setting, structures: Sequence[Parked], storm: Storm, seeds: Array
) -> list[tuple[Array, bool]]:
    weather, responders = _prepared(setting, structures, storm)
    found: list[list[Array]] = [[] for _ in structures]
    for batch in np.array_split(
        seeds, min(math.ceil(len(seeds) * setting.record.samples / _STEPS_PER_BATCH), len(seeds))
    ):
        loads = _sampled(setting, weather, batch)
        for rows, responder, structure in zip(found, responders, structures, strict=True):
            series = responder.moments(*loads)
            node, seed = np.arange(len(series)), np.arange(series.shape[1])
            # Every node's moments at every node's worst moment, of which two neighbours give the shear.
            at_peaks = series[:, seed, np.abs(series).argmax(axis=-1)].astype(float)
            rows.append(np.abs([at_peaks[node, node], shears(at_peaks, structure.beam.lengths)[node, node]]))
    return [
        (np.concatenate(rows, axis=2).transpose(0, 2, 1), r.holds) for rows, r in zip(found, responders, strict=True)
    ]


def _prepared(setting: Setting, structures: Sequence[Parked], storm: Storm) -> tuple[Weather, list[Responder]]:
    weather = Weather(setting.record, setting.exposure, setting.character, storm)
    pilots = [setting.sample(weather, index) for index in range(_PILOTS * any(s.profile for s in structures))]
    responders = []
    for structure in structures:
        exposure, support = setting.exposure, structure.beam.support
        levers = (exposure.elevations + support.depth) @ exposure.coefficients(support)
        typical = sum((pilot[:, (levers @ pilot).argmax()] / _PILOTS for pilot in pilots), np.zeros(len(levers)))
        responders.append(Responder(setting, structure, weather, typical))
    return weather, responders


def _sampled(setting: Setting, weather: Weather, seeds: Array) -> tuple[Array, Array]:
    samples = (setting.sample(weather, int(index)) for index in seeds)
    amplitudes, means = zip(*((setting.record.amplitudes(rows), rows.mean(axis=1)) for rows in samples), strict=True)
    return np.stack(amplitudes, axis=1, dtype=complex), np.stack(means, axis=1, dtype=float)
