"""The best pile for each thing that may be known, and what is lost by building it when another is."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.search.lattice import Lattice, Node, Sized, Sizer
from bn_owt.monopile.search.outline import Limits, Outline
from bn_owt.monopile.search.terms import SCORES, USUAL_TEST, Knowledge
from bn_owt.monopile.search.trial import Trial
from bn_owt.monopile.search.walls import best_walls
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.failure import ModelErrors, given_soil, tilt_given_soil
from bn_owt.monopile.tables.tabulation import tabulated

_FIRST_READINGS, _MOST_READINGS = (-1.8, -0.9, 0.0, 0.9, 1.8), 9
_SETTLED = 0.012
_UNTESTED = Knowledge()


class Ladder:
    """It starts from a `pilot` pile that was sized roughly, and whose own `tables` correct all later trials."""

    def __init__(
        self, sizer: Sizer, errors: ModelErrors, pilot: Sized, tables: PhysicsTables, credit: tuple[float, float]
    ) -> None:
        sized = sizer.settled(pilot.trial.outline, pilot.trial.walls, _UNTESTED, pilot.ground, math.inf)
        sizer, self._errors = _matched(sizer, sized, _UNTESTED, tables, errors), errors
        self._sizer = replace(sizer, scatter=replace(sizer.scatter, credit=credit))
        self._starts = _starts(self._sizer, pilot.trial.outline, sized.best.walls)
        self._found: dict[Knowledge, Sized] = {}
        self._ground: dict[Trial, Array] = {}

    def best(self, known: Knowledge) -> Sized:
        if known not in self._found:
            sizer = self._sizer
            each = (own.between(own.walked(node, known), known) for own, node in self._starts)
            _, outline, walls, ground = min(each, key=lambda own: own[0])
            found = sizer.settled(outline, walls, known, ground, _SETTLED)
            is_plain = not known.wear and not any(sizer.scatter.credit)
            if is_plain and (self.is_capped(found) or not (sizer.of.ground or sizer.of.uncertain)):
                # To meet a target closely, and wherever it is cheap, the trial is matched to tables of its own.
                with suppress(InputError):
                    pile = found.trial.outline.pile(found.trial.walls)
                    tables = tabulated(sizer.of.with_piles({"trial": pile}), sizer.execution)
                    matched = _matched(sizer, found, known, tables, self._errors)
                    walls = best_walls(found.trial, known, matched.scatter, sizer.stakes, found.ground).walls
                    found = matched.settled(outline, walls, known, ground, _SETTLED)
            self._found[known] = found
        return self._found[known]

    def governing(self) -> tuple[str | None, ...]:
        """The checks that set the diameter, the wall and the penetration without a test."""
        untested, (lattice, node) = self.best(_UNTESTED), self._starts[0]
        diameter, penetration = lattice.governing(node)
        return diameter, untested.trial.outline.governs_the_wall(untested.best.walls), penetration

    def readings_within(self, tolerance: float) -> Sequence[Knowledge]:
        """Of a usual test: so close that their spacing takes less than this share from its value."""
        means = list(_FIRST_READINGS)
        while len(readings := list(map(Knowledge.about, means))) < _MOST_READINGS:
            scores = np.divide(means, USUAL_TEST)
            losses = spacing_losses(self.regrets(readings), self.is_capped(self.best(_UNTESTED)))
            losses *= np.diff(ndtr(scores))
            value = np.average([self._regret(_UNTESTED, own) for own in readings], weights=np.exp(-(scores**2) / 2))
            if losses.sum() <= max(tolerance * value / 2, 2e-5):
                break
            means.insert(worst := int(losses.argmax()) + 1, (means[worst - 1] + means[worst]) / 2)
        return readings

    def is_capped(self, sized: Sized) -> bool:
        """Whether the target holds it, and not the price of failure."""
        return bool(sized.best.fatigue + sized.ground[0] > 0.9 * self._sizer.stakes.aim)

    def per_safety(self, known: Knowledge) -> float:
        """The share by which the steel grows if the risk falls e times."""
        own, stakes = self.best(known), self._sizer.stakes
        if not self.is_capped(own):
            return float(stakes.failure * (own.best.fatigue + own.ground[0]) * own.best.steel / own.cost(stakes))
        both = (replace(stakes, target=stakes.aim * share) for share in (0.8, 0.4))
        lighter, safer = (best_walls(own.trial, known, self._sizer.scatter, one, own.ground).steel for one in both)
        return math.log(safer / lighter) / math.log(2)

    def regrets(self, readings: Sequence[Knowledge]) -> Array:
        """For each but the last, the share by which its pile costs too much after the next."""
        return np.array([self._regret(*pair) for pair in itertools.pairwise(readings)])

    def _regret(self, built_for: Knowledge, known: Knowledge) -> float:
        return max(self._cost(built_for, known) / self._cost(known, known) - 1, 0.0)

    def _cost(self, built_for: Knowledge, known: Knowledge) -> float:
        sized, stakes = self.best(built_for), self._sizer.stakes
        if sized.trial not in self._ground:
            self._ground[sized.trial] = self._sizer.in_the_ground(sized.trial)
        overturning, tilt = self._ground[sized.trial] @ known.weights
        now, before = (sized.trial.fatigue(own, self._sizer.scatter) + 1e-12 for own in (known, built_for))
        failure = sized.best.fatigue * now / before + overturning
        return float(sized.best.steel * (1 + stakes.failure * failure + stakes.tilt * tilt))


def _starts(sizer: Sizer, outline: Outline, walls: Array) -> list[tuple[Lattice, Node]]:
    """The best nodes without a test, with a cone and without: the cheaper, and the other if it comes near."""
    ranges, least = [with_a_cone(sizer.of, sizer.limits)], sizer.limits.diameter[0]
    ranges += [(least, least)] * (least < ranges[0][0] and outline.diameter < 1.3 * least)
    found = []
    for lattice in (Lattice(sizer, diameters, walls) for diameters in ranges):
        node = lattice.walked(lattice.nearest(outline.diameter, outline.penetration), _UNTESTED)
        found.append((lattice.cost(node, _UNTESTED), lattice, node))
    found.sort(key=lambda own: own[0])
    return [(lattice, node) for cost, lattice, node in found if cost < 1.02 * found[0][0]]


def with_a_cone(of: DesignSet, limits: Limits) -> tuple[float, float]:
    """A pile as wide as the tower has no cone, and is cheaper by a jump. So it is sought apart."""
    (low, high), tower = limits.diameter, of.designs.installation.tower
    return min(low + 0.02, high) if tower and math.isclose(low, tower[0].diameter[0]) else low, high


def spacing_losses(regrets: Array, is_capped: bool) -> Array:
    """The mean loss between two readings. It is a parabola about each, unless a target rules out the lighter pile."""
    return regrets / (2 if is_capped else 12)


def _matched(sizer: Sizer, sized: Sized, known: Knowledge, tables: PhysicsTables, errors: ModelErrors) -> Sizer:
    """With the offsets by which a trial gives the probabilities of its own `tables`."""
    moduli, scatter = sizer.of.modulus(SCORES), sizer.scatter
    fatigue = given_soil(replace(tables, ground={}), errors, np.log(moduli))[0][0] @ known.weights

    def excess(wear: float) -> float:
        return sized.trial.fatigue(known, replace(scatter, wear=wear)) - float(fatigue)

    if excess(-0.7) < 0 < excess(0.7):
        scatter = replace(scatter, wear=brentq(excess, -0.7, 0.7, xtol=1e-4))
    if tables.ground:
        both = (
            np.array([tilt_given_soil(tables, moduli)[0], sized.trial.in_the_ground(sizer.execution)[1]])
            @ known.weights
        )
        scatter = replace(scatter, leaning=float(np.clip(-np.diff(ndtri(both.clip(1e-9, 0.5)))[0], -0.3, 0.3)))
    return replace(sizer, scatter=scatter)
