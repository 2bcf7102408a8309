"""A figure with its numerical error, and the scatter that the random loads cause in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array

_MOST_GROUPS = 8
_STUDENT = 2.3
"""For 95 % with eight degrees of freedom, the fewest that the load cases which matter give together."""


@dataclass(frozen=True)
class Value:
    """`error` is the sum of its three parts. `seed_scatter` is a standard error, and not in that sum.

    `total_error` covers both, and all else that the program chose, at about 95 %.
    """

    value: float
    error: float
    discretisation_error: float
    sampling_error: float
    interpolation_error: float
    seed_scatter: float | None
    total_error: float

    @property
    def _figure(self) -> tuple[float, float, float | None, float]:
        return self.value, self.error, self.seed_scatter, self.total_error

    def widened(self, more: float) -> "Value":
        """With a further, independent part in the total error."""
        return replace(self, total_error=math.hypot(self.total_error, more))


def load_errors(best: Array | float, resampled: Sequence[Array | float]) -> tuple[Array, Array]:
    """The seed scatter of some figures, and their error at 95 % from that and from the few anchors.

    They are `resampled` on fewer anchors, and then without each group of seeds.
    """
    scatter = jackknife(resampled[1:])
    return scatter, np.hypot(_STUDENT * scatter, np.subtract(resampled[0], best))


def seed_means(by_seed: Array) -> Array:
    """Over the first axis of a table: the mean of all seeds, and then of all but each group of them."""
    groups = np.array_split(np.arange(len(by_seed)), min(len(by_seed), _MOST_GROUPS))
    kept = [by_seed, *(np.delete(by_seed, group, axis=0) for group in groups if len(groups) > 1)]
    # Exact sums do not depend on how many columns are simulated together.
    means = [[math.fsum(column) / len(rows) for column in rows.reshape(len(rows), -1).T.tolist()] for rows in kept]
    return np.reshape(means, (len(kept), *by_seed.shape[1:]))


def jackknife(left_out: Array | Sequence[Array | float]) -> Array:
    """The standard error of a figure, from its values (first axis) without each group in turn."""
    values = np.asarray(left_out)
    return np.asarray(values.std(axis=0) * math.sqrt(len(values) - 1))
