"""The scatter that the random loads cause in a figure, from leaving some of their seeds out."""

import math
from collections.abc import Sequence

import numpy as np

from bn_owt._arrays import Array

_MOST_GROUPS = 8


def seed_means(by_seed: Array) -> Array:
    """Over the first axis of a table: the mean of all seeds, and then of all but each group of them."""
    groups = np.array_split(np.arange(len(by_seed)), min(len(by_seed), _MOST_GROUPS))
    kept = [by_seed, *(np.delete(by_seed, group, axis=0) for group in groups if len(groups) > 1)]
    # Exact sums do not depend on how many columns are simulated together.
    return np.array([[math.fsum(column) / len(column) for column in rows.T.tolist()] for rows in kept])


def jackknife(left_out: Array | Sequence[Array | float]) -> Array:
    """The standard error of a figure, from its values (first axis) without each group in turn."""
    values = np.asarray(left_out)
    return np.asarray(values.std(axis=0) * math.sqrt(len(values) - 1))
