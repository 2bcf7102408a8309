"""Lifetime damage and damage-equivalent loads at spots along and around piles."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import joblib
import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.limits.rainflow import count_cycles
from bn_owt.limits.sn import REFERENCE_WALL, c203
from bn_owt.studies.execution import Execution
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.monopile.excitation import excitation, load_cases, moves_sideways, record_of
from bn_owt.studies.monopile.family import Family
from bn_owt.studies.monopile.identity import plant_key
from bn_owt.studies.monopile.inputs import Plant

MAX_STEPS = 2e12
"""The most time steps, over all series, that one simulation may take: some hours on two cores."""

_BATCH_STEPS = 2**17


@dataclass(frozen=True, eq=False)
class Spots:
    """For each spot in a family: its structure, its section, and its angle (rad) from downwind."""

    family: Family
    structure: Array
    section: Array
    angle: Array

    def of(self, values: Array) -> Array:
        return np.asarray(values[self.structure, self.section])


@dataclass(frozen=True, eq=False)
class Wear:
    """For the spots of all families in turn: `damage` over the life (seeds, spots), and `equivalent` (cases, spots).

    That is the range of moment (N m) which, once a second, matches a load case on the slope `fatigue.del_slope`.
    `lifetime` (seeds, spots) is the same for all load cases together.
    """

    damage: Array
    equivalent: Array
    lifetime: Array


def angles_of(plant: Plant) -> Array:
    """Opposite sides of the pile see the same ranges, so half the circle will do."""
    return np.radians(np.arange(0, 180, 15.0) if moves_sideways(plant) else np.zeros(1))


def all_spots(plant: Plant, family: Family) -> Spots:
    angles = angles_of(plant)
    structure, section, angle = np.indices((*family.sections.node.shape, len(angles))).reshape(3, -1)
    return Spots(family, structure, section, angles[angle])


def lifetime_equivalent(plant: Plant, by_case: Array) -> Array:
    """The load cases' equivalent ranges (first axis) as one, for a cycle in every second of the life."""
    slope = plant.fatigue.del_slope
    return np.asarray(np.tensordot([case.probability for case in load_cases(plant)], by_case**slope, 1) ** (1 / slope))


def check_work(plant: Plant, spots: int) -> None:
    conditions = len(load_cases(plant)) * len(plant.site.misalignment.angle) * (1 + (plant.turbine.idling > 0))
    series, steps = spots * conditions * plant.simulation.seeds, record_of(plant).samples
    if series * steps > MAX_STEPS:
        raise InputError(
            f"simulation: {series} series of {steps} steps are more than the limit of {MAX_STEPS:g} steps. "
            "Use fewer designs, load cases or simulation.seeds, or a shorter duration."
        )


def simulate(plant: Plant, spots: Sequence[Spots], execution: Execution, step: str) -> Wear:
    cases, seeds, count = load_cases(plant), plant.simulation.seeds, sum(len(s.angle) for s in spots)
    check_work(plant, count)
    order = list(itertools.product(range(seeds), range(len(cases))))
    (damage, lifetime), power = np.zeros((2, seeds, count)), np.zeros((len(cases), count))
    results = execution.map(step, _per_second, [(plant, spots, case, seed) for seed, case in order])
    for (seed, case), rates in zip(order, results, strict=True):
        damage[seed] += cases[case].probability * rates[0]
        lifetime[seed] += cases[case].probability * rates[1]
        power[case] += rates[1] / seeds
    root = 1 / plant.fatigue.del_slope
    return Wear(damage * plant.fatigue.life / plant.fatigue.life_factor, power**root, lifetime**root)


def simulate_once(plant: Plant, spots: Sequence[Spots], execution: Execution, step: str) -> Wear:
    """From the cache, if these very structures have met these loads before."""

    def compute(_: list[int]) -> Array:
        wear = simulate(plant, spots, execution, step)
        return np.vstack([wear.damage, wear.equivalent, wear.lifetime]).reshape(1, -1)

    key = digest("wear", plant_key(plant), joblib.hash(spots, "sha1"))
    rows = execution.cache.rows([(key, ())], compute).reshape(-1, sum(len(own.angle) for own in spots))
    return Wear(*np.split(rows, [plant.simulation.seeds, len(rows) - plant.simulation.seeds]))


def _per_second(plant: Plant, all_families: Sequence[Spots], case: int, seed: int) -> Array:
    """The rates of damage, and of the sum of range^slope, in one load case: shape (2, spots)."""
    record, forcing, fatigue = record_of(plant), excitation(plant, case, seed), plant.fatigue
    curve, batch = c203(fatigue.curve, fatigue.environment), max(_BATCH_STEPS // record.samples, 1)
    found = []
    for spots in all_families:
        family = spots.family
        per_moment, wall = spots.of(family.sections.stress), spots.of(family.sections.wall)
        on_tower = spots.of(family.sections.on_tower)
        factors = plant.loads.model_factor * per_moment * np.array([np.cos(spots.angle), np.sin(spots.angle)])
        rates = np.zeros((2, len(wall)))
        for state, directions in forcing.conditions(family.diameters):
            systems = [
                s.at(spots.structure, spots.section, f)
                for s, f in zip(family.under(plant, state), factors, strict=False)
            ]
            for (share, *forces), start in itertools.product(directions, range(0, len(wall), batch)):
                part = slice(start, start + batch)
                stress, *side = (
                    s[part].moments(record.frequencies, f)[:, 0] for s, f in zip(systems, forces, strict=False)
                )
                cycles = count_cycles(record.series(sum(side, stress), single=True), smooth=True)
                damage = curve.damage(cycles, wall[part])
                if on_tower[part].any():
                    damage = np.where(on_tower[part], c203(fatigue.curve, "air").damage(cycles, wall[part]), damage)
                rates[0, part] += share * damage
                rates[1, part] += (
                    share * (cycles.equivalent_range(fatigue.del_slope, 1) / per_moment[part]) ** fatigue.del_slope
                )
        found.append(rates)
    return np.concatenate(found, axis=1) / record.duration


def likely_hot_spots(plant: Plant, all_families: Sequence[Family], execution: Execution) -> list[Spots]:
    """For each structure, where a spectral estimate puts the most damage, and any rival on another side.

    Counting cycles at every spot would take a hundred times as long.
    """
    angles = angles_of(plant)
    if len(angles) == 1 and all(family.sections.node.shape[1] == 1 for family in all_families):
        return [all_spots(plant, family) for family in all_families]
    cases = load_cases(plant)
    scores: list[Array] = [np.zeros(1) for _ in all_families]
    results = execution.map("", _spectral_scores, [(plant, all_families, case) for case in range(len(cases))])
    for case, parts in zip(cases, results, strict=True):
        scores = [total + case.probability * part for total, part in zip(scores, parts, strict=True)]
    found = []
    for family, score in zip(all_families, scores, strict=True):
        rows = []
        for structure, own in enumerate(score):
            best = np.unravel_index(own.argmax(), own.shape)
            elsewhere = own * (np.abs(np.cos(angles - angles[best[1]])) < 0.5)
            # The tower has a curve of its own, so the estimate cannot rank it against the pile.
            for part in (family.sections.on_tower[structure], ~family.sections.on_tower[structure]):
                if part.any() and not part[best[0]]:
                    rows.append((structure, *np.unravel_index((own * part[:, None]).argmax(), own.shape)))
            rows.append((structure, *best))
            if elsewhere.max() > 0.6 * own.max():
                rows.append((structure, *np.unravel_index(elsewhere.argmax(), own.shape)))
        structures, sections, around = np.array(rows).T
        found.append(Spots(family, structures, sections, angles[around]))
    return found


def _spectral_scores(plant: Plant, all_families: Sequence[Family], case: int) -> list[Array]:
    """The square of the stress variance, weighted towards frequent cycles: (structures, sections, angles)."""
    frequencies, forcing, angles = record_of(plant).frequencies, excitation(plant, case, 0), angles_of(plant)
    kept = slice(None, None, max(len(frequencies) // 300, 1))
    frequencies = np.ascontiguousarray(frequencies[kept])
    exponent = c203(plant.fatigue.curve, plant.fatigue.environment).thickness_exponent
    cos, sin = np.cos(angles), np.sin(angles)
    found = []
    for family in all_families:
        score = np.zeros((*family.sections.node.shape, len(angles)))
        for state, directions in forcing.conditions(family.diameters):
            systems = family.under(plant, state)
            for share, *forces in directions:
                # Damage on a slope m goes with (sum of S f^(2/m))^(m/2) (Larsen and Lutes 1991), here with m = 4.
                weighted = [np.ascontiguousarray(force[:, kept] * frequencies**0.25) for force in forces]
                x, *rest = (s.moments(frequencies, f).view(float) for s, f in zip(systems, weighted, strict=False))
                y = rest[0] if rest else x
                xx, xy, yy = (np.vecdot(a, b)[..., None] for a, b in ((x, x), (x, y), (y, y)))
                score += share * (xx * cos**2 + 2 * xy * cos * sin + yy * sin**2) ** 2
        stress = family.sections.stress * np.maximum(family.sections.wall / REFERENCE_WALL, 1) ** exponent
        found.append(score * stress[..., None] ** 4)
    return found


def governing_damage(plant: Plant, all_families: Sequence[Family], execution: Execution, step: str) -> Array:
    """The lifetime damage of each structure at its worst spot, of shape (seeds, structures)."""
    spots = likely_hot_spots(plant, all_families, execution)
    damage = simulate(plant, spots, execution, step).damage
    owner = np.concatenate([own.family.members[own.structure] for own in spots])
    order = np.lexsort((-damage.mean(axis=0), owner))
    return damage[:, order[np.unique(owner[order], return_index=True)[1]]]
