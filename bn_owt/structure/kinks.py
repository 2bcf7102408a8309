"""Stress concentration along a stack of cans."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bn_owt._arrays import Array
from bn_owt.structure.support import Can

_AT_JOINT = 1e-3


def kink_factors(diameter: float, walls: Array, turn: float, poisson: float = 0.3) -> Array:
    """Hot-spot over nominal stress in the two `walls` (m) that meet where the wall's slope changes by `turn`.

    The axial force N per metre turns there, and loads the ring with N turn. Both sides carry that as long thin
    cylinders, with beta^4 = 3 (1 - nu^2) / (R t)^2. Equal walls give 1 + 0.825 sqrt(D / t) turn; DNV-RP-C203 has 0.85
    (recalled, not checked against its source). For cones of up to about 15 degrees, without a stiffening ring.
    """
    beta = (3 * (1 - poisson**2)) ** 0.25 / np.sqrt(diameter / 2 * walls)
    # Each edge's stiffness against deflection and rotation, but for the factor E / (12 (1 - nu^2)).
    edges = [
        t**3 * np.array([[4 * b**3, s * 2 * b**2], [s * 2 * b**2, 2 * b]])
        for t, b, s in zip(walls, beta, (1, -1), strict=True)
    ]
    moment = edges[0][1] @ np.linalg.solve(edges[0] + edges[1], [turn, 0])
    return np.asarray(1 + 6 * abs(moment) / walls)


def stress_concentration(cans: Sequence[Can], elevations: Array, kinks: bool) -> Array:
    """That of the can at each elevation; or with `kinks`, within a millimetre of one, the kink's if it is higher."""
    index = np.searchsorted([can.top for can in cans[:-1]], elevations, side="right")
    factors = np.array([can.stress_concentration for can in cans])[index]
    for lower, upper in pairwise(cans if kinks else ()):
        slopes = [(can.diameter[1] - can.diameter[0]) / (2 * (can.top - can.bottom)) for can in (lower, upper)]
        sides = kink_factors(upper.diameter[0], np.array([lower.wall[1], upper.wall[0]]), slopes[1] - slopes[0])
        near = np.abs(elevations - lower.top) < _AT_JOINT
        factors = np.maximum(factors, near * sides[(elevations >= lower.top).astype(int)])
    return np.asarray(factors)
