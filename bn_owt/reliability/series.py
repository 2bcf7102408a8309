"""A series system: it fails when any of its members does.

Member i fails if g_i + own z_i + common u > 0, with independent standard normal z_i and one u for all. This is Dunnett
and Sobel's (1955) form for equally correlated normal margins, and needs only an integral over the largest z_i.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

from bn_owt._arrays import Array

_EDGES = np.arange(-5, 8.01, 0.125)


def failure_of_any(worst: Array, below: Array, counts: Array, own: float, common: float) -> Array:
    """`worst` is the largest g. `counts` has a further last axis: how many members lie so far `below` that."""
    all_under = np.exp(counts @ log_ndtr(_EDGES + below[:, None] / max(own, 1e-9)))
    largest = own * (_EDGES[1:] + _EDGES[:-1]) / 2
    return np.asarray(np.vecdot(np.diff(all_under), ndtr((worst[..., None] + largest) / common)))
