"""A study that names no designs gets those that a search finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt.inputs.choice import ChoiceInputs
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.installation import Installation
from bn_owt.monopile.parts import ListedCan, Sizes, sizes_of
from bn_owt.monopile.search.candidates import Found, Search
from bn_owt.monopile.search.leftover import Leftover
from bn_owt.monopile.search.terms import Stakes
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.reliability.variables import Lognormal
from bn_owt.site.pisa import outside_the_fits

_THICKEST_PLATE = 0.2


@dataclass(frozen=True)
class Searched:
    """The `design_set` of what was `found`. Candidates that came out alike are one design; `places` says which."""

    found: Found
    design_set: DesignSet
    places: tuple[int, ...]

    @classmethod
    def of(cls, given: DesignSet, found: Found, names: Sequence[str] = ()) -> "Searched":
        """Without `names`, the designs are named as a grid's are, from the lightest up."""
        piles = [own.pile for own in found.candidates]
        kept = (
            piles
            if names
            else sorted(dict.fromkeys(piles), key=lambda own: given.designs.installation.steel_masses(own).sum())
        )
        places = tuple(range(len(piles)) if names else map(kept.index, piles))
        if not names:
            sizes = sizes_of(given.designs.with_piles({str(index): pile for index, pile in enumerate(kept)}))
            plain = [f"D{own.diameter:.4g}-t{own.thickness * 1000:.4g}-L{own.penetration:g}" for own in sizes]
            names = [name + "+" * plain[:index].count(name) for index, name in enumerate(plain)]
        return cls(
            found, replace(given.with_piles(dict(zip(names, kept, strict=True))), given_anchors=found.anchors), places
        )

    def joined(self, other: "Searched", given: DesignSet) -> tuple["Searched", "Searched"]:
        """Both, on one set of all their designs."""
        count = len(self.places)
        both = Searched.of(given, replace(self.found, candidates=self.found.candidates + other.found.candidates))
        return replace(both, found=self.found, places=both.places[:count]), replace(
            both, found=other.found, places=both.places[count:]
        )

    def leftover(self, inputs: ChoiceInputs, tables: PhysicsTables, modulus: Lognormal) -> Leftover:
        prices = inputs.prices
        stakes = Stakes(prices.cone / prices.cylinder, prices.failure_factor, prices.tilt_factor, inputs.target or 1.0)
        built, upkeep = prices.construction(self.design_set.designs.steel), tables.mean_upkeep
        built = built if upkeep is None else built + upkeep
        return Leftover.of(self.found.candidates, self.places, built, tables, inputs.errors, modulus, stakes)


def search_caveats(
    chosen: Sequence[Sizes], cans: Sequence[ListedCan], searches: Sequence[Search], site: Installation
) -> Iterator[str]:
    """For the designs to build, each with the search that found it."""
    for key in ("diameter", "penetration"):
        for sizes, search in zip(chosen, searches, strict=True):
            (low, high), own = getattr(search.limits, key), getattr(sizes, key)
            # That a pile is as wide as its tower is no limit to lift.
            at_least = own < 1.003 * low and not (key == "diameter" and site.tower)
            if high > 1.01 * low and (own > 0.997 * high or at_least):
                yield (
                    f"The best {key} is at the end of its range of {low:g} to {high:g} m. A better pile may lie "
                    f"beyond: widen search.{key}, with soil.layers that reach as deep."
                )
                break
    own_cans = (can for can in cans if (can.design, can.depth) in {(own.name, own.depth) for own in chosen})
    if (can := max(own_cans, key=lambda own: own.bottom_thickness)).bottom_thickness > _THICKEST_PLATE:
        yield (
            f"The {can.part} needs a wall of {1000 * can.bottom_thickness:.0f} mm at {can.bottom:.0f} m, more than is "
            "rolled. Give it better welds, a longer structure.transition, or a tower with a wider base."
        )
    diameters, penetrations = np.array([(own.diameter, own.penetration) for own in chosen]).T
    yield from filter(None, [outside_the_fits(site.soil, diameters, penetrations)])
