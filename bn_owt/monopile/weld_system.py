"""All girth welds of a structure, by their zone and by how near each is to the worst one."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import NO_DAMAGE

BELOW_WORST = 3 * np.linspace(0, 1, 24) ** 2
"""Classes of ln of the worst weld's damage over another's. The last has all that are further below."""
ZONES = "whole", "air", "submerged", "buried"
"""The mudline counts as buried."""


@dataclass(frozen=True)
class WeldSystem:
    """A girth weld lies every `spacing` (m). The S-N scatter of any two has this `correlation`."""

    spacing: float
    correlation: float

    def counts(self, lengths: Array) -> Array:
        """The welds in each class, from its length of wall. However short its peak, the worst is a whole weld."""
        return np.diff(np.maximum(np.cumsum(lengths, axis=-1) / self.spacing, 1), prepend=0)


@dataclass(frozen=True, eq=False)
class WeldDamage:
    """Of one design, at the median damping and at a low one (first axis), by zone and by frequency: the damage of the
    `worst` weld, and the `counts` of welds by class."""

    worst: Array
    counts: Array


def in_zones(depths: Array, water_depth: float) -> Array:
    """By zone, which of these depths below the mudline lie in it."""
    buried, in_air = depths > -1e-6, depths < -water_depth - 1e-6
    return np.array([buried | True, in_air, ~buried & ~in_air, buried])


def wall_lengths(depths: Array) -> Array:
    """The length of wall (m) that each section stands for, from their depths in order."""
    halves = np.abs(np.diff(depths, prepend=depths[0], append=depths[-1])) / 2
    return np.asarray(halves[1:] + halves[:-1])


def worst_and_lengths(damage: Array, lengths: Array) -> Array:
    """Of some sections: the most `damage`, and then their `lengths` by class. Each is shared between two classes."""
    worst = damage.max(initial=NO_DAMAGE)
    places = np.interp(np.log(worst / damage), BELOW_WORST, np.arange(len(BELOW_WORST)))
    return np.append(worst, (1 - np.abs(places - np.arange(len(BELOW_WORST))[:, None])).clip(0) @ lengths)
