"""One design on one soil: its frequency and its damage, from the cache where it has them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import blamed
from bn_owt.site.soil import Linear, Profile
from bn_owt.studies.cache import Point
from bn_owt.studies.design.inputs import Design, Schema
from bn_owt.studies.execution import Execution
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.monopile.assembly import Standing, layered_profile, standing
from bn_owt.studies.monopile.excitation import largest_thrust
from bn_owt.studies.monopile.family import Family, families
from bn_owt.studies.monopile.fatigue import governing_damage, lifetime_equivalent, likely_hot_spots, simulate
from bn_owt.studies.monopile.identity import plant_key
from bn_owt.studies.monopile.survey import HotSpot
from bn_owt.studies.seeds import seed_means


class Probe(NamedTuple):
    """With a `frequency`, the first mode is tuned to it."""

    design: Design
    modulus: float
    frequency: float = 0.0


def on_soil(inputs: Schema, design: Design, modulus: float) -> Standing:
    soil = inputs.soil
    if soil.reference_modulus:
        return standing(inputs, design, layered_profile(soil)).with_stiffness(modulus / soil.reference_modulus)
    springs = Linear(math.inf, 0, (soil.spring_factor or 0) * modulus)
    return standing(inputs, design, Profile((springs,), scour=soil.scour, stiffness=soil.stiffness_factor))


def frequencies(inputs: Schema, probes: Sequence[Probe], execution: Execution, loaded: bool = False) -> Array:
    """The first, on the soil's initial stiffness or `loaded` with the largest mean thrust."""

    def compute(missing: list[int]) -> Array:
        found, thrust = [], largest_thrust(inputs) if loaded else None
        for index, structure in zip(missing, structures(inputs, [probes[i] for i in missing]), strict=True):
            with blamed(
                f"design {probes[index].design.name}, on a soil modulus of {probes[index].modulus / 1e6:.3g} MPa"
            ):
                found.append(structure.frequencies(1, thrust))
        return np.array(found)

    return execution.cache.rows(points(inputs, probes, "loaded" if loaded else "frequency"), compute)[:, 0]


def families_of(inputs: Schema, probes: Sequence[Probe]) -> list[Family]:
    return families(inputs, structures(inputs, probes), inputs.fatigue.hot_spot)


def damages(
    inputs: Schema,
    probes: Sequence[Probe],
    execution: Execution,
    step: str = "",
    built: Callable[[tuple[Probe, ...]], list[Family]] | None = None,
) -> Array:
    """At each probe's governing spot (last axis): the mean over the seeds, and then without each group of seeds.

    `built` gives the probes' families, where the caller can share them among inputs that differ in their loads.
    """

    def compute(missing: list[int]) -> Array:
        wanted = tuple(probes[index] for index in missing)
        with execution.step(""):
            groups = built(wanted) if built else families_of(inputs, wanted)
        return seed_means(governing_damage(inputs, groups, execution, step)).T

    return execution.cache.rows(points(inputs, probes, "damage"), compute).T


def hot_spots(inputs: Schema, probes: Sequence[Probe], execution: Execution) -> list[tuple[HotSpot, HotSpot | None]]:
    """For each probe: where it tires; and where its tower does, if that is not counted."""
    extent = inputs.fatigue.hot_spot

    def compute(missing: list[int]) -> Array:
        with execution.step(""):
            built = structures(inputs, [probes[index] for index in missing])
            groups = families(inputs, built, "mudline" if extent == "mudline" else "structure")
        spots = likely_hot_spots(inputs, groups, execution)
        wear, found = simulate(inputs, spots, execution, "Hot spots"), np.zeros((len(missing), 2, 4))
        places = [
            (s.family.members[s.structure], s.of(s.family.sections.on_tower), s.of(s.family.sections.depth), s.angle)
            for s in spots
        ]
        columns = *map(np.concatenate, zip(*places, strict=True)), wear.damage.T, wear.equivalent.T
        for owner, on_tower, depth, angle, by_seed, by_case in zip(*columns, strict=True):
            own, damage = found[owner, int(on_tower and extent == "pile")], math.fsum(by_seed) / len(by_seed)
            if damage >= own[2]:
                own[:] = depth, angle, damage, lifetime_equivalent(inputs, by_case.copy())
        return found.reshape(len(missing), -1)

    rows = execution.cache.rows(points(inputs, probes, "hot spots"), compute).tolist()
    return [(HotSpot(*row[:4]), HotSpot(*row[4:]) if row[6] else None) for row in rows]


def points(inputs: Schema, probes: Sequence[Probe], subject: str) -> list[Point]:
    plant = plant_key(inputs)
    keys = {
        d: digest(subject, plant, d.model_dump(exclude={"name", "from_windio"})) for d in {p.design for p in probes}
    }
    return [(keys[probe.design], (float(probe.modulus), float(probe.frequency))) for probe in probes]


def structures(inputs: Schema, probes: Sequence[Probe]) -> list[Standing]:
    bases, found = {design: on_soil(inputs, design, 1e7) for design in {probe.design for probe in probes}}, []
    for probe in probes:
        base, factor = bases[probe.design], probe.modulus / 1e7
        tuning = probe.frequency / base.with_stiffness(factor).frequencies()[0] if probe.frequency else 1.0
        found.append(base.with_stiffness(factor, tuning))
    return found
