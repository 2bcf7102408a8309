"""Lifetime damage and damage-equivalent loads (DELs) at spots along and around piles."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.limits.rainflow import count_cycles
from bn_owt.limits.sn import Welds
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.batches import Batch, stacked
from bn_owt.monopile.loads import Excitation, LifetimeLoads
from bn_owt.runtime.execution import Execution

MAX_STEPS = 2e12
"""The most time steps, over all series, that one simulation may take: some hours on two cores."""

_BATCH_STEPS = 2**17


@dataclass(frozen=True)
class FatigueCheck:
    """The `extent` in which the hot spot is sought, and the slope on which DELs are formed."""

    welds: Welds
    extent: Literal["mudline", "pile", "structure"]
    del_slope: float


@dataclass(frozen=True, eq=False)
class Spots:
    """For each spot in a batch: its structure, its section, and its angle (rad) from downwind."""

    batch: Batch
    structure: Array
    section: Array
    angle: Array

    def of(self, values: Array) -> Array:
        return np.asarray(values[self.structure, self.section])


@dataclass(frozen=True, eq=False)
class Fatigue:
    """By spot, after a first axis: the `damage` over the life by seed, and the `case_del` by load case.

    That is the range of moment (N m) which, once a second, does what the load case does. `lifetime_del` is the same
    for all load cases together, by seed.
    """

    damage: Array
    case_del: Array
    lifetime_del: Array


def angles_of(loads: LifetimeLoads) -> Array:
    """Opposite sides of the pile see the same ranges, so half the circle will do."""
    return np.radians(np.arange(0, 180, 15.0 if loads.act_askew else 90 if loads.act_sideways else 180))


def terms_of_batches(
    loads: LifetimeLoads, check: FatigueCheck
) -> tuple[tuple[str, float, bool], float, tuple[int, bool, bool]]:
    """The further arguments of `stacked`."""
    sections = check.extent, check.welds.stress_concentration, check.welds.kinks
    return sections, loads.largest_thrust, (loads.simulation.modes, loads.act_sideways, loads.rotor.model == "blades")


def batches_of(
    monopiles: Sequence[Monopile], loads: LifetimeLoads, check: FatigueCheck, execution: Execution
) -> list[Batch]:
    with execution.step(""):
        return stacked(monopiles, *terms_of_batches(loads, check))


def every_spot(batch: Batch, angles: Array) -> Spots:
    structure, section, angle = np.indices((*batch.sections.node.shape, len(angles))).reshape(3, -1)
    return Spots(batch, structure, section, angles[angle])


def check_work(loads: LifetimeLoads, spots: int) -> None:
    conditions = len(loads.climate.load_cases) * len(loads.climate.misalignments) * (1 + (loads.rotor.idling > 0))
    series, steps = spots * conditions * loads.simulation.seeds, loads.simulation.record.samples
    if series * steps > MAX_STEPS:
        raise InputError(
            f"simulation: {series} series of {steps} steps are more than the limit of {MAX_STEPS:g} steps. "
            "Use fewer designs, load cases or simulation.seeds, or a shorter duration."
        )


def simulate(
    spots: Sequence[Spots], loads: LifetimeLoads, check: FatigueCheck, step: str, execution: Execution
) -> Fatigue:
    """For the spots of all batches in turn."""
    cases, seeds, count = loads.climate.load_cases, loads.simulation.seeds, sum(len(s.angle) for s in spots)
    check_work(loads, count)
    order = list(itertools.product(range(seeds), range(len(cases))))
    (damage, lifetime), power = np.zeros((2, seeds, count)), np.zeros((len(cases), count))
    results = execution.map(step, rates_in, [(loads, check, spots, case, seed) for seed, case in order])
    for (seed, case), rates in zip(order, results, strict=True):
        damage[seed] += cases[case].probability * rates[0]
        lifetime[seed] += cases[case].probability * rates[1]
        power[case] += rates[1] / seeds
    root = 1 / check.del_slope
    return Fatigue(damage * check.welds.life / check.welds.life_factor, power**root, lifetime**root)


def fatigue_everywhere(
    monopiles: Sequence[Monopile], loads: LifetimeLoads, check: FatigueCheck, step: str, execution: Execution
) -> Fatigue:
    """Of one pile on several soils, with the axes (monopiles, sections, angles) for the spots. It is cached."""
    rows, seeds = execution.cached(_everywhere, monopiles, loads, check, step), loads.simulation.seeds
    return Fatigue(*np.split(rows, [seeds, len(rows) - seeds]))


def _everywhere(
    monopiles: Sequence[Monopile], loads: LifetimeLoads, check: FatigueCheck, step: str, execution: Execution
) -> Array:
    angles = angles_of(loads)
    check_work(loads, len(monopiles) * len(monopiles[0].sections(check.extent).node) * len(angles))
    (batch,) = batches_of(monopiles, loads, check, execution)
    found = simulate([every_spot(batch, angles)], loads, check, step, execution)
    return np.vstack(list(vars(found).values())).reshape(-1, *batch.sections.node.shape, len(angles))


def rates_in(loads: LifetimeLoads, check: FatigueCheck, all_spots: Sequence[Spots], case: int, seed: int) -> Array:
    """The rates of damage, and of the sum of range^slope, in one load case: shape (2, spots)."""
    record, slope = loads.simulation.record, check.del_slope
    forcing = Excitation(loads, all_spots[0].batch.depth, case, seed)
    found = []
    for spots in all_spots:
        sections = spots.batch.sections
        per_moment, wall, on_tower = map(spots.of, (sections.stress, sections.wall, sections.on_tower))
        factors = loads.model_factor * per_moment * np.array([np.cos(spots.angle), np.sin(spots.angle)])
        rates, curves = np.zeros((2, len(wall))), check.welds.curves(spots.of(sections.curve), on_tower)
        for share, part, stress in _stresses(forcing, loads, spots, factors.astype(np.float32)[..., None]):
            cycles = count_cycles(stress, smooth=True)
            for holds, curve in curves:
                if holds[part].any():
                    rates[0, part] += share * holds[part] * curve.damage(cycles, wall[part])
            rates[1, part] += share * (cycles.equivalent_range(slope, 1) / per_moment[part]) ** slope
        found.append(rates)
    return np.concatenate(found, axis=1) / record.duration


def _stresses(
    forcing: Excitation, loads: LifetimeLoads, spots: Spots, factors: Array
) -> Iterator[tuple[float, Array, Array]]:
    """A share of the load case, some spots, and their series. Spots around one section share its moments."""
    record, waves = loads.simulation.record, forcing.wave_forces(spots.batch.diameters)
    (structure, section), place = np.unique([spots.structure, spots.section], axis=1, return_inverse=True)
    # Where every section has spots, those of one structure share its modal response too.
    together = spots.batch.sections.node.shape[1] if len(section) == spots.batch.sections.node.size else 1
    at_once = max(_BATCH_STEPS * len(section) // (record.samples * len(place) * together), 1)
    for state in forcing.states:
        systems = spots.batch.under_each([state], loads.damping)
        if together == 1:
            systems = [system.at(structure, section) for system in systems]
        for start in range(0, len(section) // together, at_once):
            part = np.flatnonzero((start <= place // together) & (place // together < start + at_once))
            own, rows = [system[start : start + at_once] for system in systems], place[part] - start * together
            in_time = len(part) > len(own[0]) * together * len(own)
            for share, moments in forcing.moments(own, state, waves):
                flat = (m.reshape(-1, m.shape[-1]) for m in moments)
                each = (record.series(m, single=True) if in_time else m for m in flat)
                first, *side = (m[rows] * factor[part] for m, factor in zip(each, factors, strict=False))
                stress = sum(side, first)
                yield share, part, stress if in_time else record.series(stress, single=True)
