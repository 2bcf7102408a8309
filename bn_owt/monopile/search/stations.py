"""What the wall at each station of a trial pile does: to its steel, to its first mode, and at each weld."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.assembly import Monopile, Sections
from bn_owt.monopile.search.outline import Outline
from bn_owt.monopile.weld_system import wall_lengths
from bn_owt.structure.element import GAUSS_WEIGHTS
from bn_owt.structure.support import tube_area, tube_inertia


@dataclass(frozen=True, eq=False)
class Stations:
    """A `growth` is ln of new walls over these `walls`, with the stations on its last axis."""

    outline: Outline
    walls: Array
    monopile: Monopile
    sections: Sections

    def frequency_shift(self, growth: Array) -> Array:
        """The change of ln of the first frequency, by Rayleigh's quotient."""
        strain, kinetic = self.energy
        return np.asarray(-np.expm1(-growth) @ strain - np.expm1(growth) @ kinetic) / 2

    def growth_at_welds(self, growth: Array) -> Array:
        """Of the thinner side of each."""
        below, above = (growth @ self._between[side] + self._thicker[side] for side in (0, 1))
        return np.asarray(np.minimum(below, above))

    def growth_for(self, needed: Array) -> Array:
        """The least that gives each weld the growth `needed`. Both have a first axis for several cases."""
        weld, station, thicker = self._needs
        (stations, starts), found = np.unique(station, return_index=True), np.full((len(needed), len(self.walls)), -9.0)
        found[:, stations] = np.maximum.reduceat(needed[:, weld] - thicker, starts, axis=1)
        return found

    @cached_property
    def weld_counts(self) -> Array:
        """How many girth welds each section stands for."""
        return wall_lengths(self.sections.depth) / self.outline.of.welds.spacing

    @cached_property
    def masses(self) -> Array:
        return self.outline.of.designs.installation.steel_masses(self.outline.pile(self.walls))

    @cached_property
    def steel(self) -> Array:
        """By station, the kilograms of cylinder and of cone that go with its wall."""
        outline, density = self.outline, self.monopile.support.steel.density
        walls, halves = self.walls[outline.stations], np.array([[(can.top - can.bottom) / 2] for can in outline.cans])
        masses = density * np.pi * walls * (np.array([can.diameter for can in outline.cans]) - 2 * walls) * halves
        conical = np.array([[can.is_conical] for can in outline.cans])
        return outline.by_station(np.array([masses * ~conical, masses * conical]), np.add)

    @cached_property
    def energy(self) -> Array:
        """By station, its steel's shares of the first mode's energy of strain and of motion."""
        beam, steel = self.monopile.beam, self.monopile.support.steel
        mode, section = beam.modes(self.monopile.initial_springs), beam.support.section(beam.points)
        curvature, deflection = (
            (own @ mode.shapes[beam.freedoms])[..., 0] for own in (beam.shapes.curvature, beam.shapes.deflection)
        )
        strain = steel.modulus * tube_inertia(*section) * (curvature / (2 * np.pi * mode.frequencies)) ** 2
        both = (
            np.array([strain, steel.density * tube_area(*section) * deflection**2])
            * GAUSS_WEIGHTS
            * beam.lengths[:, None]
        )
        return np.asarray(both.reshape(2, -1) @ self._shares(beam.points.ravel()).T)

    def _shares(self, elevations: Array) -> Array:
        """Of each station (rows) in the wall at these elevations."""
        cans, found = self.outline.cans, np.zeros((len(self.walls), len(elevations)))
        index = np.searchsorted([can.top for can in cans[:-1]], elevations)
        bottom, top = np.array([(can.bottom, can.top) for can in cans])[index].T
        upper = ((elevations - bottom) / (top - bottom)).clip(0, 1)
        for end, share in enumerate((1 - upper, upper)):
            np.add.at(found, (self.outline.stations[index, end], np.arange(len(elevations))), share)
        return found

    @cached_property
    def _sides(self) -> Array:
        """Of each station in the wall just below and just above each weld. The tower's base has two welds."""
        elevations, base = self.monopile.beam.nodes[self.sections.node], self.monopile.tower_base
        own_side = np.where(self.sections.on_tower, 1e-6, -1e-6)
        return np.array(
            [
                self._shares(elevations + np.where(np.isclose(elevations, base), own_side, side))
                for side in (-1e-6, 1e-6)
            ]
        )

    @cached_property
    def _between(self) -> Array:
        """Of each station's growth in that of the wall on either side of each weld."""
        return np.asarray(self._sides * self.walls[:, None] / (self.walls @ self._sides)[:, None])

    @cached_property
    def _thicker(self) -> Array:
        """The logarithm of either side's wall over the thinner one."""
        walls = np.log(self.walls @ self._sides)
        return np.asarray(walls - walls.min(axis=0))

    @cached_property
    def _needs(self) -> tuple[Array, Array, Array]:
        """Welds, in the order of the stations that must grow for them, and how much thicker those are already."""
        station, side, weld = np.nonzero((self._sides > 0.3).swapaxes(0, 1))
        return weld, station, self._thicker[side, weld]
