"""A space frame of tubes. z is the elevation above mean sea level, in m."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bn_owt._arrays import Array

Role = Literal["tower", "column", "leg", "brace", "pile"]


@dataclass(frozen=True)
class Material:
    """Young's and the shear modulus (Pa), and the density (kg/m^3)."""

    modulus: float
    shear_modulus: float
    density: float
    is_steel: bool = True


@dataclass(frozen=True)
class Tube:
    """Between two joints, with the outer diameter and the wall (m) at each. A wall of half the diameter is solid."""

    name: str
    role: Role
    joints: tuple[int, int]
    diameter: tuple[float, float]
    wall: tuple[float, float]
    material: Material


@dataclass(eq=False)
class Frame:
    """All by joint: `masses` are 6 x 6, `fixed` has six flags, and a joint in `ties` follows another rigidly."""

    joints: list[tuple[float, float, float]] = field(default_factory=list)
    tubes: list[Tube] = field(default_factory=list)
    masses: dict[int, Array] = field(default_factory=dict)
    fixed: dict[int, tuple[bool, ...]] = field(default_factory=dict)
    ties: dict[int, int] = field(default_factory=dict)

    def joint(self, x: float, y: float, z: float) -> int:
        self.joints.append((float(x), float(y), float(z)))
        return len(self.joints) - 1

    def splices(self) -> dict[int, list[int]]:
        """The joints that hold two legs or braces end to end and nothing else, each with those tubes."""
        meeting: dict[int, list[int]] = {}
        for index, tube in enumerate(self.tubes):
            for joint in tube.joints:
                meeting.setdefault(joint, []).append(index)
        held = {*self.fixed, *self.ties, *self.ties.values()}
        return {
            joint: own
            for joint, own in meeting.items()
            if len(own) == 2 and joint not in held and all(self.tubes[i].role in ("leg", "brace") for i in own)
        }

    def add_mass(self, joint: int, mass: float, inertia: Array | None = None, offset: Array | None = None) -> None:
        """A rigid body whose centre is `offset` from the joint, with an `inertia` tensor (kg m^2) about that centre."""
        own, link = np.diag([mass] * 3 + [0.0] * 3), rigid_link(np.zeros(3) if offset is None else offset)
        own[3:, 3:] = 0 if inertia is None else inertia
        self.masses[joint] = self.masses.get(joint, 0) + link.T @ own @ link


def rigid_link(offset: Array) -> Array:
    """The six motions of a point from those of another, which it follows at this offset."""
    link = np.eye(6)
    link[:3, 3:] = np.cross(np.eye(3), offset).T
    return link
