"""All girth welds of a structure, by how near each is to the worst one."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array

BELOW_WORST = 3 * np.linspace(0, 1, 24) ** 2
"""Classes of ln of the worst weld's damage over another's."""


@dataclass(frozen=True)
class WeldSystem:
    """A girth weld lies every `spacing` (m). The S-N scatter of any two has this `correlation`."""

    spacing: float
    correlation: float

    def counts(self, lengths: Array) -> Array:
        """The welds in each class, from its length of wall. However short its peak, the worst is a whole weld."""
        return np.diff(np.maximum(np.cumsum(lengths, axis=-1) / self.spacing, 1), prepend=0)


def wall_lengths(depths: Array) -> Array:
    """The length of wall (m) that each section stands for, from their depths in order."""
    halves = np.abs(np.diff(depths, prepend=depths[0], append=depths[-1])) / 2
    return np.asarray(halves[1:] + halves[:-1])


def lengths_by_class(damage: Array, depths: Array) -> Array:
    """From the `damage` at each section. A section is shared between its two nearest classes."""
    places = np.interp(np.log(damage.max() / damage), BELOW_WORST, np.arange(len(BELOW_WORST)), right=np.inf)
    return np.asarray((1 - np.abs(places - np.arange(len(BELOW_WORST))[:, None])).clip(0) @ wall_lengths(depths))
