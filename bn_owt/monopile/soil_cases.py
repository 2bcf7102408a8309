"""Monopiles on soils of other stiffness: frequency and damage, from the cache where it has them."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import blamed
from bn_owt.monopile.anchors import AnchorPiles, Anchors
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.fatigue import FatigueCheck
from bn_owt.monopile.hot_spots import weld_damage
from bn_owt.monopile.load_spectra import LoadSpectra, load_spectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.weld_system import BELOW_WORST, ZONES, in_zones, wall_lengths, worst_and_lengths
from bn_owt.runtime.execution import Execution


class SoilCase(NamedTuple):
    """With a `frequency`, the first mode is tuned to it."""

    monopile: Monopile
    modulus: float
    frequency: float = 0.0


class Damages(NamedTuple):
    """The `worst` weld's, by version of the `Anchors` and case. By zone and case: that of the zone's worst weld, and
    the `lengths` of wall (m) in each class."""

    worst: Array
    by_zone: Array
    lengths: Array


def assembled(cases: Sequence[SoilCase], execution: Execution) -> list[Monopile]:
    with execution.step(""):
        return [monopile.on_soil(modulus, frequency) for monopile, modulus, frequency in cases]


def frequencies(
    monopile: Monopile, moduli: Sequence[float] | Array, thrust: float | None, execution: Execution
) -> Array:
    """The first, about a mean thrust or else on the soil's initial stiffness."""
    return execution.cached_rows(_frequencies, [SoilCase(monopile, modulus) for modulus in moduli], thrust)[:, 0]


def damages(
    cases: Sequence[SoilCase],
    loads: LifetimeLoads,
    check: FatigueCheck,
    anchors: AnchorPiles,
    step: str,
    execution: Execution,
) -> Damages:
    rows = execution.cached_rows(_damages, cases, loads, check, anchors, step)
    worst, zones = np.hsplit(rows, [-len(ZONES) * (1 + len(BELOW_WORST))])
    zones = zones.reshape(len(rows), len(ZONES), -1).swapaxes(0, 1)
    return Damages(worst.T, zones[..., 0], zones[..., 1:])


def _frequencies(cases: Sequence[SoilCase], thrust: float | None, _: Execution) -> Array:
    found = []
    for monopile, modulus, _tuned in cases:
        with blamed(f"on a soil modulus of {modulus / 1e6:.3g} MPa"):
            found.append(monopile.on_soil(modulus).frequencies(1, thrust))
    return np.array(found)


def _damages(
    cases: Sequence[SoilCase],
    loads: LifetimeLoads,
    check: FatigueCheck,
    piles: AnchorPiles,
    step: str,
    execution: Execution,
) -> Array:
    terms = loads, check, load_spectra(loads, execution), Anchors.of(piles, execution)
    tasks = [(tuple(own), *terms) for _, own in groupby(cases, lambda case: case.monopile)]
    return np.vstack(list(execution.map(step, _of_one_pile, tasks)))


def _of_one_pile(
    cases: Sequence[SoilCase], loads: LifetimeLoads, check: FatigueCheck, spectra: LoadSpectra, anchors: Anchors
) -> Array:
    monopiles = [monopile.on_soil(modulus, frequency) for monopile, modulus, frequency in cases]
    damage, depths = weld_damage(monopiles, loads, check, spectra, anchors), monopiles[0].sections(check.extent).depth
    zones, lengths = in_zones(depths, monopiles[0].support.depth), wall_lengths(depths)
    by_zone = [np.concatenate([worst_and_lengths(own[zone], lengths[zone]) for zone in zones]) for own in damage[0]]
    return np.hstack([damage.max(axis=-1).T, by_zone])
