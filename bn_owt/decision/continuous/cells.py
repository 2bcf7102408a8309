"""The sample points in every cell of a node's table, handed out in batches that fit in cache."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.decision.continuous import scores
from bn_owt.decision.continuous.bins import Bins, Intervals, ScoreBins
from bn_owt.decision.continuous.calls import Call
from bn_owt.decision.continuous.lines import Lines, Tails
from bn_owt.decision.continuous.scores import REACH
from bn_owt.decision.continuous.specs import Computed, Spec

REPLICATES = 8
"""Each sampled table is the mean of this many independent ones, whose spread gives its error."""

NOISE_STRATA = 30
BIN_STRATA = 3
_BATCH = 2**16


@dataclass(frozen=True, eq=False)
class Parent:
    """A parent as its children see it. `weights` are rough probabilities of its states.

    `stand_in` maps a bin that can never occur to the nearest that can, so that no function is asked
    about a value that its input never takes.
    """

    spec: Spec
    bins: Bins | None
    weights: Array
    stand_in: Array


class Cells:
    """The table rows of a computed node: all combinations of states for its discrete parents, times
    all combinations of bins for its continuous ones. Every row uses the same points."""

    def __init__(self, spec: Computed, parents: Mapping[str, Parent]) -> None:
        self.spec, self.parents = spec, parents
        self.bins = {name: parent.bins for name, parent in parents.items() if parent.bins is not None}
        self.options = {name: p.spec.options or {} for name, p in parents.items() if p.bins is None}
        self.spread = [name for name, bins in self.bins.items() if isinstance(bins, Intervals)]
        self.rows = math.prod(len(bins) for bins in self.bins.values())
        self.dimension = len(self.spread) + len(spec.noise)

    def calls(self) -> Iterator[Call]:
        for states in itertools.product(*self.options.values()):
            held = dict(zip(self.options, states, strict=True))
            yield Call(self.spec, held, {name: self.options[name][state] for name, state in held.items()})

    def arranged(self, tables: Array) -> Array:
        """From shape (calls, rows, replicates, ...) to (replicates, parents in their order, ...)."""
        names = [*self.options, *self.bins]
        table = tables.reshape(*(len(self.parents[name].weights) for name in names), *tables.shape[2:])
        order = [len(names), *(names.index(name) for name in self.parents)]
        return table.transpose(*order, *range(len(order), table.ndim))

    def indices(self, rows: Array) -> dict[str, Array]:
        """The bin of each continuous parent that is sampled for each row."""
        if not self.bins:
            return {}
        bins = np.unravel_index(rows, [len(bins) for bins in self.bins.values()])
        return {name: self.parents[name].stand_in[i] for name, i in zip(self.bins, bins, strict=True)}

    def draws(self, points: Array) -> dict[str, Array]:
        """For each continuous parent, its value in each bin at each point."""
        column = {name: points[:, index] for index, name in enumerate(self.spread)}
        return {name: bins.draw(column.get(name, np.zeros(len(points)))) for name, bins in self.bins.items()}

    def exact_values(self) -> Array:
        """Shape (calls, rows), for a node with nothing to sample."""
        index = self.indices(np.arange(self.rows))
        inputs = {name: values[index[name], 0] for name, values in self.draws(np.empty((1, 0))).items()}
        return np.array([np.ravel(call.values(inputs)) for call in self.calls()])

    def lines(self, points: Array, width: int) -> Iterator[tuple[slice, Lines]]:
        """Batches of rows, with one line for each row and point. `width` is the work for one line."""
        draws = self.draws(points)
        noise, weight = self._other_noise(points)
        name, grid, strata = self._along(points)
        replicate = np.arange(len(points)) * REPLICATES // len(points)
        step = max(4 * _BATCH // (len(points) * max(width, grid.shape[-1])), 1)
        for start in range(0, self.rows, step):
            rows = np.arange(start, min(start + step, self.rows))
            index = self.indices(rows)
            others = {parent: draws[parent][i].ravel() for parent, i in index.items() if parent != name}
            others |= {other: np.tile(values, len(rows)) for other, values in noise.items()}
            own = index.get(name, np.zeros(len(rows), dtype=int))
            yield (
                slice(start, start + len(rows)),
                Lines(
                    name=name,
                    grid=grid[own].reshape(-1, grid.shape[-1]),
                    strata=strata,
                    tails=self._tails(name, np.repeat(own, len(points))),
                    others=others,
                    weight=np.tile(weight, len(rows)),
                    row=((rows - start)[:, None] * REPLICATES + replicate).ravel(),
                ),
            )

    def _other_noise(self, points: Array) -> tuple[dict[str, Array], Array]:
        """All noise but the last, drawn wider than it is and weighted back, so that its tails are visited."""
        names = list(self.spec.noise)[:-1]
        stretch = 1 + 1.2 / max(len(names), 1)
        wide = stretch * ndtri(points[:, len(self.spread) : len(self.spread) + len(names)])
        weight = np.exp(-0.5 * (1 - stretch**-2) * (wide**2).sum(axis=1)).reshape(REPLICATES, -1)
        values = {name: scores.quantile(self.spec.noise[name], wide[:, i]) for i, name in enumerate(names)}
        return values, (weight / weight.sum(axis=1, keepdims=True)).ravel()

    def _along(self, points: Array) -> tuple[str, Array, Array]:
        """The input to integrate, its grid (bins, points, strata + 2), and the strata's probabilities."""
        shares = points[:, -1:]
        if self.spec.noise:
            name, distribution = list(self.spec.noise.items())[-1]
            cuts = np.linspace(-REACH, REACH, NOISE_STRATA + 1)
            inner = scores.between(cuts[:-1], cuts[1:], shares)
            grid = np.pad(inner, [(0, 0), (1, 1)], constant_values=(-REACH, REACH))
            return name, scores.quantile(distribution, grid)[None], scores.masses(cuts[1:-1])
        name = self.spread[-1]
        grid = np.pad((np.arange(BIN_STRATA) + shares) / BIN_STRATA, [(0, 0), (1, 1)], constant_values=(0, 1))
        return name, self.bins[name].draw(grid), np.full(BIN_STRATA, 1 / BIN_STRATA)

    def _tails(self, name: str, index: Array) -> Tails | None:
        bins = self.bins.get(name)
        if isinstance(bins, Intervals):
            if isinstance(bins, ScoreBins) and not bins.distribution.isContinuous():
                return None

            def within_bin(line: Array, values: Array) -> tuple[Array, Array]:
                share = bins.share(index[line], values)
                return np.minimum(share, 1 - share), share > 0.5

            return within_bin
        distribution = self.spec.noise[name]
        median = distribution.computeQuantile(0.5)[0]

        def of_noise(line: Array, values: Array) -> tuple[Array, Array]:
            return scores.tail(distribution, values, values > median), values > median

        return of_noise if distribution.isContinuous() else None
