"""A pile of one diameter and penetration, with a wall to be chosen at each of some stations on it and its tower."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from bn_owt._arrays import Array
from bn_owt.limits.buckling import Cylinder
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.ground import extreme_load
from bn_owt.monopile.installation import Pile
from bn_owt.site.constants import GRAVITY
from bn_owt.structure.support import Can

THICKEST = 0.3
_BURIED = 1, 0.7, 0.52, 0.38, 0.26, 0.16, 0.08
"""The stations below the mudline, as shares of the penetration."""
_BESIDE_A_KINK, _LONGEST_CAN = 3.0, 16.0
_LOAD_FACTOR, _MATERIAL_FACTOR = 1.35, 1.25
"""For buckling, after DNV. They are recalled, not checked against their source."""


@dataclass(frozen=True)
class Limits:
    """The ranges of `diameter` and `penetration` (m), the most diameter over wall, and the steel's strength (Pa)."""

    diameter: tuple[float, float]
    penetration: tuple[float, float]
    slenderness: float
    yield_strength: float
    flange_spacing: float


@dataclass(frozen=True, eq=False)
class Outline:
    """Between stations the wall varies linearly. Their number does not depend on the diameter or the penetration.

    A tower is thickened only where its fatigue counts. Where the mudline alone counts, the pile has one wall.
    """

    of: DesignSet
    limits: Limits
    diameter: float
    penetration: float

    def pile(self, walls: Array) -> Pile:
        """With the `walls` (m) at the stations, to a tenth of a millimetre."""
        ends, count = (np.ceil(walls * 1e4 - 1e-6) / 1e4)[self.stations], len(self._pile_cans)
        # A wall that the turbine's own tower has is left as it is.
        ends[count:] = np.where(walls[self.stations] > self._given * (1 + 1e-9), ends, self._given)[count:]
        cans = tuple(replace(can, wall=(float(a), float(b))) for can, (a, b) in zip(self.cans, ends, strict=True))
        if self._has_one_wall:
            return Pile(self.diameter, cans[0].wall[0], self.penetration)
        return Pile(cans=cans[:count], tower=cans[count:] if self._sizes_tower else ())

    @cached_property
    def cans(self) -> tuple[Can, ...]:
        """Of pile and tower, with their least walls."""
        site = self.of.designs.installation
        tower = site.support(Pile(cans=self._pile_cans)).cans[len(self._pile_cans) :]
        return (*self._pile_cans, *(_in_pieces(tower) if self._sizes_tower else tower))

    @cached_property
    def stations(self) -> Array:
        """By can and end. A step in the tower's wall has two, and so has the tower's base."""
        count, is_new = len(self._pile_cans), np.ones((len(self.cans), 2), bool)
        is_new[1:, 0] = ~np.isclose(self._given[1:, 0], self._given[:-1, 1])
        is_new[count, 0] = bool(self.of.designs.installation.tower)
        is_new[:count] &= not self._has_one_wall
        is_new[0, 0] = True
        return np.asarray(is_new.cumsum().reshape(-1, 2) - 1)

    @cached_property
    def bounds(self) -> Array:
        """The least and the most wall, by station."""
        is_free = np.arange(len(self.cans))[:, None] < (len(self.cans) if self._sizes_tower else len(self._pile_cans))
        least = np.where(is_free, np.maximum(self._given, self._against_buckling()), self._given)
        return np.array([self.by_station(own) for own in (least, np.where(is_free, least.clip(THICKEST), least))])

    def by_station(self, by_end: Array, how: np.ufunc = np.maximum) -> Array:
        """The ends are the last two axes."""
        flat = by_end.reshape(*by_end.shape[:-2], -1)
        return np.asarray(how.reduceat(flat, np.unique(self.stations, return_index=True)[1], axis=-1))

    def governs_the_wall(self, walls: Array) -> str:
        """At the mudline."""
        station = self.stations[len(_BURIED), 0]
        if walls[station] > 1.03 * self.bounds[0, station]:
            return "fatigue"
        return (
            "buckling" if self.bounds[0, station] > 1.005 * self.diameter / self.limits.slenderness else "slenderness"
        )

    @property
    def _has_one_wall(self) -> bool:
        return self.of.designs.check.extent == "mudline"

    @property
    def _sizes_tower(self) -> bool:
        return self.of.designs.check.extent == "structure" and bool(self.of.designs.installation.tower)

    @cached_property
    def _given(self) -> Array:
        return np.array([can.wall for can in self.cans])

    @cached_property
    def _pile_cans(self) -> tuple[Can, ...]:
        site, width = self.of.designs.installation, self.diameter
        mudline, base, upper = -site.depth, site.tower_base, site.tower[0].diameter[0] if site.tower else width
        knee = max(base - site.transition, mudline + (base - mudline) / 10)
        below, above = (min(_BESIDE_A_KINK, length / 4) for length in (knee - mudline, base - knee))
        places = [*(mudline - self.penetration * share for share in _BURIED), *np.linspace(mudline, knee - below, 4)]
        places += [knee, *np.linspace(knee + above, base - above, 3)]
        places = [round(float(z), 2) for z in places]
        places[0], places[len(_BURIED)] = mudline - self.penetration, mudline
        heights = [*places, base]
        widths = np.interp(heights, [heights[-5], base], [width, upper]).tolist()
        cans = (
            Can(*z, d, (d[0] / self.limits.slenderness, d[1] / self.limits.slenderness))
            for z, d in zip(pairwise(heights), pairwise(widths), strict=True)
        )
        return tuple(replace(can, curve=site.transition_curve * can.is_conical) for can in cans)

    def _against_buckling(self) -> Array:
        """The least wall for DNV-RP-C202's shell buckling under the factored extreme load of the ground's checks."""
        if (check := self.of.ground) is None:
            return 0 * self._given
        support = self.of.designs.installation.support(Pile(cans=self._pile_cans))
        load, heights = (
            extreme_load(support, self.of.designs.loads, check),
            np.array([(c.bottom, c.top) for c in self.cans]),
        )
        above, lever = heights + support.depth, support.cans[-1].top + support.top.hub + support.depth
        of_waves = (load.moment - load.wind * lever) * (1 - above / (support.depth + check.wave_height)).clip(0)
        # Below the mudline the moment peaks at about a tenth more, and is gone at the tip.
        buried = load.moment * np.interp(-above / self.penetration, [0, 0.1, 0.4, 1], [1, 1.1, 1.1, 0])
        moment = _LOAD_FACTOR * np.where(above < 0, buried, load.wind * (lever - above) + of_waves)
        weight = _LOAD_FACTOR * GRAVITY * support.top.mass * (2.5 - 1.5 * above.clip(0) / lever)
        walls = np.geomspace(0.008, THICKEST, 40)
        tubes = Cylinder(
            np.array([c.diameter for c in self.cans])[..., None],
            walls,
            self.limits.flange_spacing,
            support.steel.modulus,
        )
        stress, strength = tubes.shell(self.limits.yield_strength, weight[..., None], moment[..., None])
        spare = np.log(strength / (_MATERIAL_FACTOR * stress)).reshape(-1, len(walls))
        return np.exp([np.interp(0, own, np.log(walls)) for own in spare]).reshape(-1, 2)


def _in_pieces(tower: tuple[Can, ...]) -> Iterator[Can]:
    """With a short can above the base, where the pile's cone may end, and none that is long."""
    for index, can in enumerate(tower):
        length = can.top - can.bottom
        first = [0.0, _BESIDE_A_KINK] if index == 0 and length > 1.5 * _BESIDE_A_KINK else [0.0]
        cuts = np.append(first[:-1], np.linspace(first[-1], length, 1 + math.ceil((length - first[-1]) / _LONGEST_CAN)))
        ends = (np.interp(cuts, [0, length], own).tolist() for own in ((can.bottom, can.top), can.diameter, can.wall))
        for (bottom, top), diameter, wall in zip(*map(pairwise, ends), strict=True):
            yield replace(can, bottom=bottom, top=top, diameter=diameter, wall=wall)
