"""Structures that take the same forces, stacked so that they are simulated together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.response.loads import water_column
from bn_owt.response.modal import ModalSystem
from bn_owt.studies.monopile.assembly import Sections, Standing
from bn_owt.studies.monopile.excitation import State, largest_thrust, moves_sideways
from bn_owt.studies.monopile.inputs import Plant

_LEVELS = np.array([0, 0.6, 1])
"""Shares of the largest mean thrust. The modes for each load case's own are a parabola through these."""


@dataclass(frozen=True, eq=False)
class Family:
    """`members` are the structures' places in the caller's list. `sections` have a first axis for them.

    `systems[level][direction]` are linearised about the mean thrust `thrusts[level]`.
    """

    members: Array
    diameters: Array
    sections: Sections
    thrusts: Array
    systems: Sequence[Sequence[ModalSystem]]

    def under(self, plant: Plant, state: State) -> list[ModalSystem]:
        """The damped fore-aft system and any side-side one. The rotor damps only the first."""
        knots, structural = self.thrusts, plant.damping.structural
        weights = np.array([np.prod([(state.mean_thrust - b) / (a - b) for b in knots if b != a]) for a in knots])
        fore_aft, *side = (ModalSystem.blended(levels, weights) for levels in zip(*self.systems, strict=True))
        return [fore_aft.damped(structural + state.damping, state.dashpot), *(s.damped(structural) for s in side)]


def families(plant: Plant, structures: Sequence[Standing], extent: str) -> list[Family]:
    groups: dict[tuple[float, ...], list[int]] = {}
    for index, structure in enumerate(structures):
        diameters = structure.beam.support.section(water_column(plant.site.depth)[0])[0]
        groups.setdefault(tuple(diameters), []).append(index)
    largest = largest_thrust(plant)
    thrusts = largest * _LEVELS if largest and not all(s.is_linear for s in structures) else np.zeros(1)
    return [
        _family(
            [structures[i] for i in members],
            np.array(members),
            np.array(diameters),
            thrusts,
            extent,
            moves_sideways(plant),
        )
        for diameters, members in groups.items()
    ]


def _family(
    structures: Sequence[Standing], members: Array, diameters: Array, thrusts: Array, extent: str, sideways: bool
) -> Family:
    places = [structure.sections(extent) for structure in structures]
    count = max(len(place.node) for place in places)
    # Shorter piles repeat their last section, so that all stack.
    columns = zip(
        *([np.pad(array, (0, count - len(array)), "edge") for array in vars(p).values()] for p in places), strict=True
    )
    sections = Sections(*map(np.array, columns))
    each = [s.linearised(thrusts, nodes, sideways) for s, nodes in zip(structures, sections.node, strict=True)]
    systems = [[ModalSystem.stacked(same) for same in zip(*level, strict=True)] for level in zip(*each, strict=True)]
    return Family(members, diameters, sections, thrusts, systems)
