"""Steady currents."""

import numpy as np

from bn_owt._arrays import Array

_WIND_DRIVEN_DEPTH = 20.0


def current_profile(elevations: Array, depth: float, tidal: float, wind_driven: float = 0.0) -> Array:
    """In m/s, from the speeds at still water, which hold above it too (Petrini et al., Eq. 9).

    The tidal part falls with the 1/7 power of the height above the bed, and the other linearly to zero at 20 m.
    """
    z = np.clip(elevations, -depth, 0)
    return np.asarray(tidal * (1 + z / depth) ** (1 / 7) + wind_driven * np.maximum(1 + z / _WIND_DRIVEN_DEPTH, 0))
