"""Monopiles that take the same forces, stacked so that they are simulated together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.assembly import Monopile, Sections
from bn_owt.response.loads import water_column
from bn_owt.response.modal import ModalSystem
from bn_owt.rotor.hub_loads import RotorState

_LEVELS = np.array([0, 0.6, 1])
"""Shares of the largest mean thrust. The modes for each load case's own are a parabola through these."""


@dataclass(frozen=True, eq=False)
class Batch:
    """`members` are the monopiles' places in the caller's list. `sections` have a first axis for them.

    `systems[level][direction]` are linearised about the mean thrust `thrusts[level]`.
    """

    members: Array
    depth: float
    diameters: Array
    sections: Sections
    thrusts: Array
    systems: Sequence[Sequence[ModalSystem]]

    def under_each(self, states: Sequence[RotorState], damping: float) -> list[ModalSystem]:
        """The damped fore-aft system and any side-side one, with all variants for one state after the other.

        The rotor damps only the first.
        """
        knots, (thrust, ratio, dashpot) = (
            self.thrusts,
            np.array([(s.mean_thrust, s.damping, s.dashpot) for s in states]).T,
        )
        weights = np.array(
            [np.prod([(thrust - b) / (a - b) for b in knots if b != a] or [1 + 0 * thrust], axis=0) for a in knots]
        )
        fore_aft, *side = (ModalSystem.blended(levels, weights.T) for levels in zip(*self.systems, strict=True))
        ratio, dashpot = (own.repeat(len(self.members))[:, None] for own in (ratio, dashpot))
        return [fore_aft.damped(damping + ratio, dashpot), *(own.damped(damping) for own in side)]


def stacked(
    monopiles: Sequence[Monopile],
    sections: tuple[str, float, bool],
    largest_thrust: float,
    motion: tuple[int, bool, bool],
) -> list[Batch]:
    """Of monopiles in one depth. `sections` are the arguments of `Monopile.sections`, and `motion` of `linearised`."""
    groups: dict[tuple[float, ...], list[int]] = {}
    depth, found = monopiles[0].support.depth, []
    for index, monopile in enumerate(monopiles):
        groups.setdefault(tuple(monopile.support.section(water_column(depth)[0])[0]), []).append(index)
    alike = all(monopile.vibrates_alike_under_any_load for monopile in monopiles)
    thrusts = largest_thrust * _LEVELS if largest_thrust and not alike else np.zeros(1)
    for diameters, members in groups.items():
        places = [vars(monopiles[index].sections(*sections)).values() for index in members]
        count = max(len(column) for place in places for column in place)
        # Shorter piles repeat their last section, so that all stack.
        padded = ([np.pad(column, (0, count - len(column)), "edge") for column in place] for place in places)
        own = Sections(*map(np.array, zip(*padded, strict=True)))
        each = [monopiles[i].linearised(thrusts, at, *motion) for i, at in zip(members, own.node, strict=True)]
        systems = [list(map(ModalSystem.stacked, zip(*level, strict=True))) for level in zip(*each, strict=True)]
        found.append(Batch(np.array(members), depth, np.array(diameters), own, thrusts, systems))
    return found
