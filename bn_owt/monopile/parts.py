"""A design's sizes, masses and cans, as a result lists them."""

from collections.abc import Iterator
from dataclasses import dataclass

from bn_owt.monopile.designs import Designs


@dataclass(frozen=True)
class Sizes:
    """In a water `depth`: the section at the mudline and the penetration (m), and the steel (kg)."""

    name: str
    depth: float
    diameter: float
    thickness: float
    penetration: float
    pile_mass: float
    tower_mass: float


@dataclass(frozen=True)
class ListedCan:
    """Of the "pile" or the "tower" of a design in a water `depth`. Elevations are above sea level, and all is in m."""

    design: str
    depth: float
    part: str
    bottom: float
    top: float
    bottom_diameter: float
    top_diameter: float
    bottom_thickness: float
    top_thickness: float
    curve: str


def sizes_of(designs: Designs) -> Iterator[Sizes]:
    site = designs.installation
    for name, pile, (diameter, wall) in zip(designs.names, designs.piles, designs.mudline_sections, strict=True):
        yield Sizes(
            name,
            site.depth,
            round(diameter, 6),
            round(wall, 6),
            round(site.penetration_of(pile), 6),
            *site.part_masses(pile),
        )


def cans_of(designs: Designs) -> Iterator[ListedCan]:
    site = designs.installation
    for name, pile in zip(designs.names, designs.piles, strict=True):
        for can in site.support(pile).cans:
            part, curve = (
                "tower" if can.top > site.tower_base + 1e-5 else "pile",
                can.curve or designs.check.welds.curve,
            )
            yield ListedCan(name, site.depth, part, can.bottom, can.top, *can.diameter, *can.wall, curve)
