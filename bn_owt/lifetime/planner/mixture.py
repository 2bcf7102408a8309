"""The best mixture of known beliefs that fits within another.

It is a small, dense linear programme that is solved tens of thousands of times. A library's set-up for each would take
ten times as long as the simplex method itself.
"""

import numpy as np

from bn_owt._arrays import Array
from bn_owt._compiled import compiled

_MOST_PIVOTS, _ENOUGH = 60, 2e-3


@compiled(fastmath=True)
def best_mixtures(beliefs: Array, points: Array, worth: Array) -> Array:
    """For each belief, the weights w ≥ 0 with w @ points ≤ belief that make w @ worth largest, or nearly so."""
    found = np.zeros((len(beliefs), len(points)))
    for index, belief in enumerate(beliefs):
        rows, empty = np.flatnonzero(belief > 0), np.flatnonzero(belief <= 0)
        columns = np.array([own for own in range(len(points)) if worth[own] > 0 and not points[own][empty].any()])
        if len(rows) and len(columns):
            shares = np.empty((len(rows), len(columns)))
            for place, column in enumerate(columns):
                shares[:, place] = points[column][rows] / belief[rows]
            found[index][columns] = _simplex(shares, worth[columns])
    return found


@compiled(fastmath=True)
def _simplex(shares: Array, worth: Array) -> Array:
    """From no weight at all, with shares @ w ≤ 1. Every step is feasible, so it may stop early."""
    rows, columns = shares.shape
    scale = np.array([shares[:, column].max() for column in range(columns)])
    table, gains, room = shares / scale, worth / scale, np.ones(rows)
    basic, free, total = columns + np.arange(rows), np.arange(columns), 0.0
    for _ in range(_MOST_PIVOTS):
        entering, leaving, step = gains.argmax(), -1, 1e300
        for row in range(rows):
            if table[row, entering] > 1e-7 and room[row] < step * table[row, entering]:
                leaving, step = row, room[row] / table[row, entering]
        if leaving < 0 or gains[entering] <= _ENOUGH * total:
            break
        pivot, total = table[leaving, entering], total + step * gains[entering]
        line = table[leaving] / pivot
        line[entering] = 1 / pivot
        for row in range(rows):
            factor, table[row, entering] = table[row, entering], 0
            room[row] = max(room[row] - factor * step, 0)
            for column in range(columns):
                table[row, column] -= factor * line[column]
        table[leaving], room[leaving] = line, step
        factor, gains[entering] = gains[entering], 0
        gains -= factor * line
        basic[leaving], free[entering] = free[entering], basic[leaving]
    weights = np.zeros(columns)
    weights[basic[basic < columns]] = room[basic < columns] / scale[basic[basic < columns]]
    # Whatever rounding has done, the mixture must fit.
    return np.asarray(weights / max((shares * weights).sum(axis=1).max(), 1))
