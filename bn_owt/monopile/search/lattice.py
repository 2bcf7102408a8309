"""The best diameter and penetration: a walk on a lattice of trials, and parabolas between the nine nearest."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.monopile.anchors import Anchors
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.search.outline import Limits, Outline
from bn_owt.monopile.search.terms import Knowledge, Scatter, Stakes
from bn_owt.monopile.search.trial import Trial
from bn_owt.monopile.search.walls import Walls, best_walls
from bn_owt.runtime.execution import Execution

Node = tuple[int, int]
_STEPS, _WITH_ONE_WALL = (0.06, 0.12), (0.012, 0.12)
"""Of diameter and penetration. A single wall meets its slenderness limit all at once, which is a kink in the cost."""
_SCANNED = 0.18
_MOST_TRIALS = 6


@dataclass(frozen=True, eq=False)
class Sized:
    """A `trial`, and the `best` walls near it. `ground` has the probabilities of overturning and of a tilt."""

    trial: Trial
    best: Walls
    ground: Array

    def cost(self, stakes: Stakes) -> float:
        return self.best.steel * float(stakes.factor(self.best.fatigue + self.ground[0], self.ground[1]))


@dataclass(frozen=True, eq=False)
class Sizer:
    of: DesignSet
    limits: Limits
    stakes: Stakes
    scatter: Scatter
    anchors: Anchors
    execution: Execution
    on_trial: Callable[[], None]

    def settled(self, outline: Outline, walls: Array, known: Knowledge, ground: Array, within: float) -> Sized:
        """Tried until no wall changes by more than a share."""
        for _ in range(_MOST_TRIALS):
            self.on_trial()
            trial = Trial.of(outline, walls, self.scatter, self.anchors, self.execution)
            best = best_walls(trial, known, self.scatter, self.stakes, ground)
            if np.abs(np.log((walls := best.walls) / trial.walls)).max() < within:
                break
        return Sized(trial, best, ground)

    def in_the_ground(self, trial: Trial) -> Array:
        return np.asarray(ndtr(ndtri(trial.in_the_ground(self.execution)) + np.array([[0], [self.scatter.leaning]])))


class Lattice:
    """Nodes are tried when the walk first needs them, with the walls that are best without a test."""

    def __init__(self, sizer: Sizer, diameters: tuple[float, float], walls: Array) -> None:
        steps = _WITH_ONE_WALL if sizer.of.designs.check.extent == "mudline" else _STEPS
        self._axes = list(map(_axis, (diameters, sizer.limits.penetration), steps))
        self._sizer, self._walls, self._apart = sizer, walls, round(_SCANNED / steps[0])
        self._tried: dict[Node, tuple[Trial, Array] | InputError] = {}
        self._sized: dict[tuple[Node, Knowledge], Sized | None] = {}

    def nearest(self, diameter: float, penetration: float) -> Node:
        first, second = (
            int(np.abs(axis - own).argmin()) for axis, own in zip(self._axes, (diameter, penetration), strict=True)
        )
        return first, second

    def scanned(self, start: Node) -> Node:
        """A resonance may part two optima, so diameters far apart are tried. Piles that do not stand get longer."""
        for length in (*range(start[1], len(self._axes[1]), 2), len(self._axes[1]) - 1):
            nodes = sorted(
                ((own, length) for own in range(start[0] % self._apart, len(self._axes[0]), self._apart)),
                key=lambda n: abs(n[0] - start[0]),
            )
            if math.isfinite(self.cost(best := min(nodes, key=lambda node: self.cost(node, Knowledge())), Knowledge())):
                return best
        largest = f"{self._axes[0][-1]:g} m wide and {self._axes[1][-1]:g} m deep"
        raise InputError(f"search: no pile stands in this soil, up to {largest}. {self._tried[best]}")

    def walked(self, node: Node, known: Knowledge) -> Node:
        """Downhill, one size at a time."""
        while True:
            before = node
            for step in ((0, 1), (0, -1), (1, 0), (-1, 0)):
                while self.cost(other := (node[0] + step[0], node[1] + step[1]), known) < self.cost(node, known):
                    node = other
            if node == before:
                return node

    def at(self, node: Node, known: Knowledge) -> Sized | None:
        if (node, known) not in self._sized:
            inside = all(0 <= own < len(axis) for own, axis in zip(node, self._axes, strict=True))
            found, sizer = self._trial(node) if inside else None, self._sizer
            self._sized[node, known] = None
            if isinstance(found, tuple):
                ground = found[1] @ known.weights
                self._sized[node, known] = Sized(
                    found[0], best_walls(found[0], known, sizer.scatter, sizer.stakes, ground), ground
                )
        return self._sized[node, known]

    def between(self, node: Node, known: Knowledge) -> tuple[float, Outline, Array, Array]:
        """About a node at which the walk has ended: the least cost; and its outline, walls and `ground`."""
        sizer, own, stakes = self._sizer, self.at(node, known), self._sizer.stakes
        assert own is not None
        firsts = (min(max(index - 1, 0), max(len(axis) - 3, 0)) for index, axis in zip(node, self._axes, strict=True))
        blocks = [range(first, min(first + 3, len(axis))) for first, axis in zip(firsts, self._axes, strict=True)]
        around = [self.at((first, second), known) for first, second in itertools.product(*blocks)]
        if len(sized := list(filter(None, around))) < len(around):
            return own.cost(stakes), own.trial.outline, own.best.walls, own.ground
        fine = [np.linspace(block[0], block[-1], 81 if len(block) > 1 else 1) for block in blocks]
        weights = np.einsum("ai,bj->abij", *map(_parabola, blocks, fine)).reshape(-1, len(around))
        # Fatigue's share of the cost is smooth together with the steel, and the ground's as normal scores.
        fatigue = np.log([s.best.steel * stakes.factor(np.array(s.best.fatigue), 0) for s in sized])
        chances = ndtr(weights @ ndtri(np.clip([s.ground for s in sized], 1e-15, 1 - 1e-15)))
        costs = weights @ (fatigue + list(map(self._coupling, sized))) + np.log(stakes.factor(*chances.T))
        best = weights[place := int(costs.argmin())]
        sizes = np.exp(best @ np.log([(s.trial.outline.diameter, s.trial.outline.penetration) for s in sized]))
        ends = np.array([(axis[0], axis[-1]) for axis in self._axes]).T
        outline = Outline(sizer.of, sizer.limits, *np.clip([round(sizes[0], 2), round(sizes[1], 1)], *ends).tolist())
        return math.exp(costs[place]), outline, np.exp(best @ np.log([s.best.walls for s in sized])), chances[place]

    def governing(self, node: Node) -> list[str | None]:
        """For diameter and penetration: the check whose share of the cost rises most one step smaller."""
        stakes, own, found = self._sizer.stakes, self.at(node, Knowledge()), list[str | None]()
        assert own is not None
        for smaller in ((node[0] - 1, node[1]), (node[0], node[1] - 1)):
            if (other := self.at(smaller, Knowledge())) is None:
                found.append(None if min(smaller) < 0 else "overturning")
                continue
            outline = other.trial.outline
            plain = outline.of.designs.installation.steel_masses(outline.pile(own.best.walls)) @ [1, stakes.cone]
            after, before = (
                np.log([steel * stakes.factor(np.array(s.best.fatigue), 0), *stakes.factor(*np.diag(s.ground))])
                for s, steel in ((other, other.best.steel / plain), (own, 1.0))
            )
            found.append(("fatigue", "overturning", "tilt")[int((after - before).argmax())])
        return found

    def _coupling(self, sized: Sized) -> float:
        """What the product of the two factors leaves out. It is small, unless the ground is far from safe."""
        stakes, (overturning, tilt), fatigue = self._sizer.stakes, sized.ground, np.array(sized.best.fatigue)
        apart = stakes.factor(fatigue, 0) * stakes.factor(overturning, tilt)
        return float(np.clip(np.log(stakes.factor(fatigue + overturning, tilt) / apart), -0.005, 0.005))

    def cost(self, node: Node, known: Knowledge) -> float:
        return own.cost(self._sizer.stakes) if (own := self.at(node, known)) else math.inf

    def _trial(self, node: Node) -> tuple[Trial, Array] | InputError:
        if node not in self._tried:
            sizer, prior = self._sizer, Knowledge()
            near = [(math.dist(at, node), s.best.walls) for (at, k), s in self._sized.items() if s and k == prior]
            outline = Outline(sizer.of, sizer.limits, float(self._axes[0][node[0]]), float(self._axes[1][node[1]]))
            try:
                walls = min(near, key=lambda own: own[0])[1] if near else self._walls
                trial = sizer.settled(outline, walls, prior, np.zeros(2), 0.08).trial
                self._tried[node] = trial, sizer.in_the_ground(trial)
                self.at(node, prior)
            except InputError as error:
                self._tried[node] = error
        return self._tried[node]


def _axis(ends: tuple[float, float], step: float) -> Array:
    count = 1 + max(math.ceil(math.log(ends[1] / ends[0]) / step), 2 * (ends[1] > 1.01 * ends[0]))
    return np.geomspace(*ends, count).round(2).clip(*ends)


def _parabola(knots: range, at: Array) -> Array:
    """Lagrange's weights."""
    return np.array([np.prod([(at - b) / (a - b) for b in knots if b != a] or [1 + 0 * at], axis=0) for a in knots]).T
