"""A pile, and the tower, turbine and seabed that it joins."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.assembly import Monopile
from bn_owt.site.soil import Linear, Profile
from bn_owt.structure.beam import Theory
from bn_owt.structure.support import Can, Steel, Support, TopMass


@dataclass(frozen=True)
class Pile:
    """One section (m) all along, or `cans` from the tip to the tower. A `penetration` of 0 is the installation's.

    A `tower` takes the place of the installation's.
    """

    diameter: float = 0.0
    thickness: float = 0.0
    penetration: float = 0.0
    cans: tuple[Can, ...] = ()
    tower: tuple[Can, ...] = ()


@dataclass(frozen=True)
class Installation:
    """All that stands at one position, but for the pile. Lengths are in m, and elevations above sea level.

    Without cans, the `tower` is one cone from the pile's section at sea level to the `top_section` (diameter and
    wall). The `soil` is as stiff as given where E_soil is `modulus` (Pa). All leans downwind by `tilt` (rad).
    The two curves are the S-N classes of the welds on the cone and on the tower, where they have their own.
    """

    depth: float
    soil: Profile
    modulus: float
    tower: tuple[Can, ...]
    tower_top: float
    top_section: tuple[float, float]
    transition: float
    penetration: float
    steel: Steel
    top: TopMass
    masses: tuple[tuple[float, float], ...]
    theory: Theory
    tilt: float
    transition_curve: str = ""
    tower_curve: str = ""

    @property
    def tower_base(self) -> float:
        return self.tower[0].bottom if self.tower else 0.0

    @property
    def has_linear_soil(self) -> bool:
        return isinstance(self.soil.layers[0], Linear)

    def support(self, pile: Pile) -> Support:
        """A pile of one section tapers to the tower's diameter over its last `transition` metres."""
        base, cans, diameter, wall = self.tower_base, list(pile.cans), pile.diameter, (pile.thickness,) * 2
        if not cans:
            upper = self.tower[0].diameter[0] if self.tower else diameter
            knee = base if math.isclose(upper, diameter) else base - self.transition
            cans = [Can(-self.depth - self.penetration_of(pile), knee, (diameter, diameter), wall)]
            cans += [Can(knee, base, (diameter, upper), wall, curve=self.transition_curve)] if knee < base else []
        ends = (cans[-1].diameter[1], self.top_section[0]), (cans[-1].wall[1], self.top_section[1])
        tower = pile.tower or self.tower or (Can(base, self.tower_top, *ends),)
        tower = tuple(replace(can, curve=can.curve or self.tower_curve) for can in tower)
        return Support((*cans, *tower), self.steel, self.top, self.depth, self.masses)

    def on(self, pile: Pile) -> Monopile:
        support = self.support(pile) if self.soil.layers else self.support(pile).above_mudline()
        return Monopile(support, self.theory, self.tower_base, self.tilt, self.soil, self.modulus)

    def penetration_of(self, pile: Pile) -> float:
        return -self.depth - pile.cans[0].bottom if pile.cans else pile.penetration or self.penetration

    def steel_masses(self, pile: Pile) -> Array:
        """Of the cylinders and of the cones in pile and tower, in kg."""
        cans = self.support(pile).cans
        volumes = [sum(can.volume for can in cans if can.is_conical == cone) for cone in (False, True)]
        return self.steel.density * np.array(volumes)

    def part_masses(self, pile: Pile) -> tuple[float, float]:
        """Of the pile up to the tower's base, and of the tower, in kg. Point masses are in neither."""
        cans = self.support(pile).cans
        below, above = (sum(c.volume for c in cans if (c.top > self.tower_base + 1e-5) == up) for up in (False, True))
        return self.steel.density * below, self.steel.density * above
