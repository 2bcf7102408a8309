"""Tower, pile and rotor from a windIO turbine file, version 1 or 2."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bn_owt.errors import InputError, warn
from bn_owt.readers.archives import one_delivered
from bn_owt.readers.content import FileContent, ReadingLog, reading
from bn_owt.readers.options import options_of
from bn_owt.readers.remedies import with_remedies
from bn_owt.readers.windio_rotor import RotorFile, rotor_in
from bn_owt.readers.yaml_files import MAX_BYTES, YamlFiles
from bn_owt.readers.yaml_values import at, distribution, number
from bn_owt.structure.support import Can, Steel

_STEP = 0.02
"""Stations closer than this (m) mark a step in the wall, not a can."""

_PLACES = {
    1: ("outer_shape_bem.reference_axis.z", "outer_shape_bem.outer_diameter", "internal_structure_2d_fem"),
    2: ("reference_axis.z", "outer_shape.outer_diameter", "structure"),
}


@dataclass(frozen=True)
class Member:
    """The steel's density includes the outfitting."""

    cans: tuple[Can, ...]
    steel: Steel

    @property
    def mass(self) -> float:
        return self.steel.density * sum(can.volume for can in self.cans)

    def above(self, elevation: float) -> "Member":
        """Without what lies below, and without a sliver of a can."""
        if not (kept := [can for can in self.cans if can.top > elevation + 0.5]):
            raise InputError(f"the tower ends at {self.cans[-1].top:g} m.")
        if elevation > self.cans[0].bottom:
            first = kept[0]
            diameter, wall = (
                round(float(np.interp(elevation, (first.bottom, first.top), own)), 7)
                for own in (first.diameter, first.wall)
            )
            kept[0] = Can(elevation, first.top, (diameter, first.diameter[1]), (wall, first.wall[1]))
        return Member(tuple(kept), self.steel) if elevation > self.cans[0].bottom else self

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [
            {"bottom": c.bottom, "top": c.top, "diameter": [*c.diameter], "thickness": [*c.wall]} for c in self.cans
        ]


@dataclass(frozen=True, eq=False, repr=False)
class TurbineFile(FileContent):
    """In SI units, with None for what the file lacks."""

    _kind = "windio"
    version: int
    hub_height: float | None
    rotor_diameter: float | None
    water_depth: float | None
    transition_piece_mass: float | None
    _tower: Member
    _pile: Member | None
    _rotor: RotorFile | str
    """Or why there is none."""

    @property
    def cans(self) -> pd.DataFrame:
        """`member` (pile or tower), `bottom` and `top` elevation, and `diameter` and `thickness` at both ends."""
        return pd.DataFrame([{"member": name} | row for name, member in self._members.items() for row in member.rows])

    @property
    def _members(self) -> dict[str, Member]:
        return ({"pile": self._pile} if self._pile else {}) | {"tower": self._tower}

    def _findings(self) -> dict[str, Any]:
        keys = "version", "hub_height", "rotor_diameter", "water_depth", "transition_piece_mass"
        members = {
            name: {"mass": m.mass, "steel_modulus": m.steel.modulus, "steel_density": m.steel.density, "cans": m.rows}
            for name, m in self._members.items()
        }
        return {key: getattr(self, key) for key in keys} | {"pile": None} | members

    def _sentences(self) -> list[str]:
        sizes = {"Hub height": self.hub_height, "Rotor diameter": self.rotor_diameter, "Water depth": self.water_depth}
        return [
            f"a turbine in windIO version {self.version}.",
            *(f"{label}: {'not given' if size is None else f'{size:g} m'}" for label, size in sizes.items()),
            *(
                f"{name.capitalize()}: {len(m.cans)} cans from {m.cans[0].bottom:g} to {m.cans[-1].top:g} m, "
                f"{m.mass / 1e3:.1f} t with outfitting"
                for name, m in self._members.items()
            ),
        ]


def is_windio(text: str) -> bool:
    return bool(re.search(r"""(^|[{,]\s*)["']?components["']?\s*:""", text, re.MULTILINE | re.IGNORECASE))


@with_remedies
def read_windio(path: str | os.PathLike[str], **options: Any) -> TurbineFile:
    """The tower and any monopile. Masses come from the geometry, not from the file's own elastic properties."""
    path, settled = Path(path), options_of(options)
    with reading(path):
        files = YamlFiles(one_delivered(path, settled, MAX_BYTES), settled)
        document = files.document
        if not isinstance(at(document, "components.tower"), Mapping):
            raise InputError("it has no components.tower, so it is not a windIO turbine file.")
        stated = str(at(document, "windIO_version") or (2 if at(document, "components.tower.outer_shape") else 1))
        if stated.split(".")[0] not in ("1", "2"):
            raise InputError(f"windIO_version: {stated:.20} is not known; versions 1 and 2 are.")
        version = int(stated[0])
        tower = _member(document, "components.tower", version)
        pile = _member(document, "components.monopile", version) if at(document, "components.monopile") else None
        if pile and abs(pile.cans[-1].top - tower.cans[0].bottom) > _STEP:
            warn(f"the pile ends at {pile.cans[-1].top:g} m, but the tower starts at {tower.cans[0].bottom:g} m.")
        keys = "assembly.hub_height", "assembly.rotor_diameter", "environment.water_depth"
        hub, rotor, depth = (number(document, key) or None for key in keys)
        piece = number(document, "components.monopile.transition_piece_mass") or None
        blades: RotorFile | str
        try:
            blades = rotor_in(document, version, hub or tower.cans[-1].top, tower.cans[-1].top)
            notes = list(blades.notes)
        except InputError as error:
            blades, notes = str(error), [f"The rotor is not read, so the study file must describe it: {error}"]
        log = ReadingLog(str(path), notes=(*notes, *_unused(document)), included=tuple(files.included))
        return TurbineFile(log, version, hub, rotor, depth, piece, tower, pile, blades)


def _unused(document: Any) -> list[str]:
    """Masses and foundations of the file that a study's structure will not have."""
    for key in ("monopile.gravity_foundation_mass", "jacket.transition_piece_mass", "jacket.gravity_foundation_mass"):
        if mass := number(document, f"components.{key}"):
            warn(f"components.{key}, {mass / 1e3:g} t, is not used. To count it, give it under structure.masses.")
    others = [name for name in ("jacket", "floating_platform") if name in at(document, "components")]
    return [f"components.{name} is not used: only a monopile is read." for name in others]


def _member(document: Any, key: str, version: int) -> Member:
    axis, outer, inner = (f"{key}.{place}" for place in _PLACES[version])
    layers = at(document, f"{inner}.layers")
    if not isinstance(layers, list) or len(layers) != 1:
        raise InputError(f"{inner}.layers must have one layer, the steel wall.")
    grid, elevations = distribution(document, axis)
    if (np.diff(elevations) < 0).any() or np.ptp(elevations) < 1:
        raise InputError(f"{axis}: the elevations must rise.")
    sizes = [distribution(document, place) for place in (outer, f"{inner}.layers.0.thickness")]
    sizes = [(np.interp(own, grid, elevations), values) for own, values in sizes]
    stations = np.unique(np.concatenate([elevations, sizes[0][0], sizes[1][0]]))
    cans: list[Can] = []
    for low, high in ((low, high) for low, high in pairwise(stations) if high - low > _STEP):
        ends = [np.interp([low + 1e-9, high - 1e-9], *size).round(7).tolist() for size in sizes]
        if not all(0 < wall < diameter / 2 for diameter, wall in zip(*ends, strict=True)):
            raise InputError(f"{key}: at {low:g} m, the wall is not between zero and the radius. Sizes are in metres.")
        bottom = cans[-1].top if cans else round(stations[0], 4)
        cans.append(Can(bottom, round(float(high), 4), tuple(ends[0]), tuple(ends[1])))
    name, materials = at(layers, "0.material"), at(document, "materials")
    names = [str(at(material, "name")).lower() for material in materials] if isinstance(materials, list) else []
    if not isinstance(name, str) or name.lower() not in names:
        raise InputError(f"{inner}.layers: its material is not among the file's materials.")
    modulus, density = (number(document, f"materials.{names.index(name.lower())}.{part}") for part in ("E", "rho"))
    if not (modulus and density):
        raise InputError(f"the material {name!r} needs E and rho.")
    outfitting = number(document, f"{inner}.outfitting_factor") or 1
    return Member(tuple(cans), Steel(modulus, round(density * outfitting, 6)))
