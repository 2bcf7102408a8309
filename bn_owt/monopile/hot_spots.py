"""The damage at every weld of a monopile, and where it tires first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.anchors import Anchors
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.batches import stacked
from bn_owt.monopile.fatigue import FatigueCheck, angles_of, terms_of_batches
from bn_owt.monopile.load_spectra import LoadSpectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.spectral import MomentSpectra


@dataclass(frozen=True)
class HotSpot:
    """`depth` is below the mudline and `angle` (rad) from downwind. `equivalent_load` is the DEL there, in N m."""

    depth: float
    angle: float
    damage: float
    equivalent_load: float

    def __str__(self) -> str:
        place = f"{abs(self.depth):.1f} m {'below' if self.depth > 0 else 'above'} the mudline"
        return f"{place if abs(self.depth) > 0.05 else 'at the mudline'}, {np.degrees(self.angle):.0f}° from downwind"


def with_tower(check: FatigueCheck) -> FatigueCheck:
    """Where the pile alone counts, the tower is still looked at, to warn of it."""
    return replace(check, extent="structure") if check.extent == "pile" else check


def moment_spectra(
    monopiles: Sequence[Monopile], loads: LifetimeLoads, check: FatigueCheck, spectra: LoadSpectra
) -> MomentSpectra:
    """Of one pile on several soils."""
    (batch,) = stacked(monopiles, *terms_of_batches(loads, check))
    return MomentSpectra.of(batch, loads, spectra)


def weld_damage(
    monopiles: Sequence[Monopile], loads: LifetimeLoads, check: FatigueCheck, spectra: LoadSpectra, anchors: Anchors
) -> Array:
    """Over the life, at the worst angle: by version of the `anchors`, soil and section."""
    moments = moment_spectra(monopiles, loads, check, spectra)
    return anchors.damage(moments.damage(moments.worst_angles(angles_of(loads)), check))


def damage_everywhere(
    monopile: Monopile, loads: LifetimeLoads, check: FatigueCheck, spectra: LoadSpectra, anchors: Anchors
) -> Array:
    """The damage and the DEL (N m), each by section and angle."""
    moments, angles = moment_spectra([monopile], loads, check, spectra), angles_of(loads)
    found = moments.damage(angles[:, None, None] + 0 * moments.batch.sections.wall, check)
    damage, plain = anchors.damage(found)[0], found.damage.sum(axis=0)
    slope = (found.damage * found.traits[..., -1]).sum(axis=0) / plain
    return np.array([damage, found.equivalent_load * (damage / plain) ** (1 / slope)])[:, :, 0].mT
