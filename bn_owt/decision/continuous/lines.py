"""Integrating one input of a function exactly, along lines on which all its other inputs are fixed.

Where the function is monotonic along a line, the point at which it crosses each bin edge is solved for,
and the input's distribution function gives the probability on either side. So a probability of 1e-10
costs no more than one of 0.1. On any other line, the stratified samples along it are counted instead.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous.calls import Call

Tails = Callable[[Array, Array], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Lines:
    """A batch of lines, each with a `weight`, that add to the table rows `row`.

    `grid` (lines, strata + 2) holds the low end of the input `name`, one sample from each stratum and the
    high end. `tails(line, value)` gives the smaller tail probability of a value and whether it is the
    upper one; it is None for an input with jumps in its distribution.
    """

    name: str
    grid: Array
    strata: Array
    tails: Tails | None
    others: Mapping[str, Array]
    weight: Array
    row: Array

    def evaluate(self, call: Call, ends: bool = True) -> Array:
        grid = self.grid if ends else self.grid[:, 1:-1]
        return call.values({**{name: value[:, None] for name, value in self.others.items()}, self.name: grid})


def histogram(call: Call, lines: Lines, values: Array, edges: Array, rows: int, at_atom: Array) -> Array:
    """The probability of each bin in each row, from the function's `values` on the grid."""
    count = len(edges) + 1
    index = np.searchsorted(edges, values)
    steps = np.diff(values, axis=1)
    slack = 1e-13 * np.abs(values[:, 1:])
    exact = np.asarray((steps >= -slack).all(axis=1) | (steps <= slack).all(axis=1)) & (lines.tails is not None)

    def deposit(line: Array, bin_: Array, mass: Array | float) -> Array:
        cells, weights = np.broadcast_arrays(lines.row[line] * count + bin_, lines.weight[line] * mass)
        return np.bincount(cells.ravel(), weights.ravel(), rows * count)

    counted = np.flatnonzero(~exact)
    table = deposit(counted[:, None], index[counted, 1:-1], lines.strata).astype(float)
    line, cell, edge, rising = _crossings(np.where(exact[:, None], index, 0))
    middle = index[:, 0]
    if len(line) and lines.tails is not None:
        root = _roots(call, lines, values, line, cell, edges[edge], at_atom[edge])
        probability, upper = lines.tails(line, root)
        # Each line puts all its mass in its middle bin, and each crossing moves a tail outward from there.
        # Taking differences of the small tail, never of numbers near one, keeps rare bins accurate.
        outward = np.where(upper == rising, probability, -probability)
        table += deposit(line, edge + 1, outward) - deposit(line, edge, outward)
        middle = middle + np.bincount(line, np.where(rising, 1, -1) * ~upper, len(middle)).astype(int)
    table += deposit(np.flatnonzero(exact), middle[exact], 1.0)
    return np.maximum(table, 0).reshape(rows, count)


def _crossings(index: Array) -> tuple[Array, Array, Array, Array]:
    """For each passage of a bin edge: the line, the grid cell, the edge, and whether it is upward."""
    jumps = np.diff(index, axis=1)
    line, cell = np.nonzero(jumps)
    jump = jumps[line, cell]
    count = np.abs(jump)
    lowest = np.minimum(index[line, cell], index[line, cell + 1])
    edge = np.repeat(lowest - np.cumsum(count) + count, count) + np.arange(count.sum())
    return np.repeat(line, count), np.repeat(cell, count), edge, np.repeat(jump > 0, count)


def _roots(call: Call, lines: Lines, values: Array, line: Array, cell: Array, level: Array, at_atom: Array) -> Array:
    """Where the function passes each level: false position, with every third step a bisection."""
    low, high = lines.grid[line, cell], lines.grid[line, cell + 1]
    f_low, f_high = values[line, cell] - level, values[line, cell + 1] - level
    root = low + (high - low) * f_low / (f_low - f_high)
    if _is_linear(lines.grid, values):
        return root
    # On a flat stretch at the level itself, a zero residual does not locate the end of the stretch.
    close = np.where(at_atom, -1.0, 1e-8 * np.minimum(np.abs(f_low), np.abs(f_high)))
    narrow = 1e-9 * (high - low)
    guess, active = root.copy(), np.arange(len(root))
    for step in range(100):
        others = {name: value[line[active]] for name, value in lines.others.items()}
        residual = call.values({**others, lines.name: guess}) - level[active]
        root[active] = guess
        same = (residual > 0) == (f_low > 0)
        # Anderson and Björck's damping of the end that stays keeps the convergence superlinear.
        damping = _damping(residual, np.where(same, f_low, f_high))
        low, f_low = np.where(same, guess, low), np.where(same, residual, f_low * damping)
        high, f_high = np.where(same, high, guess), np.where(same, f_high * damping, residual)
        go = ((np.abs(residual) > close[active]) | (close[active] == 0)) & (high - low > narrow[active])
        active, low, high, f_low, f_high = active[go], low[go], high[go], f_low[go], f_high[go]
        if not len(active):
            break
        guess = low + (high - low) * (0.5 if step % 3 == 2 else f_low / (f_low - f_high))
    return root


def _damping(new: Array, old: Array) -> Array:
    shrinking = np.abs(new) < np.abs(old)
    return np.where(shrinking, np.maximum(1 - new / np.where(shrinking, old, 1.0), 0.01), 0.5)


def _is_linear(grid: Array, values: Array) -> bool:
    run = grid[:, -1:] - grid[:, :1]
    slope = (values[:, -1:] - values[:, :1]) / np.where(run > 0, run, 1.0)
    miss = np.abs(values[:, :1] + slope * (grid - grid[:, :1]) - values)
    return bool((miss <= 1e-13 * np.abs(values[:, [0, -1]]).max(axis=1, keepdims=True)).all())
