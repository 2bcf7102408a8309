"""The piles that are best without a test, after each of a ladder of readings, and with more or less wear."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.errors import InputError, collected_warnings
from bn_owt.monopile.anchors import AnchorPiles, Anchors
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.installation import Pile
from bn_owt.monopile.search.lattice import Lattice, Node, Sized, Sizer
from bn_owt.monopile.search.outline import Limits, Outline
from bn_owt.monopile.search.terms import SCORES, USUAL_TEST, Knowledge, Scatter, Stakes
from bn_owt.monopile.search.trial import Trial
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.damping import uncertain_damping
from bn_owt.monopile.tables.effects import PARTS, Effect, products, unit_factor
from bn_owt.monopile.tables.failure import ModelErrors, given_soil, tilt_given_soil
from bn_owt.monopile.tables.sensitivity import exact_effect
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.runtime.cache import Cache
from bn_owt.runtime.execution import Execution

CHECKS = None, "fatigue", "overturning", "tilt", "slenderness", "buckling"
_USUAL = Stakes(1.5, 10.0, 0.5, 1.0)
MOST_OUTCOMES = 9
_FIRST_READINGS, _MOST_READINGS = (-1.8, -0.9, 0.0, 0.9, 1.8), 9
_WEARS = -0.9, -0.45, 0.5
_STEP, _USUAL_TRIALS = "Search for designs", 90


@dataclass(frozen=True)
class Search:
    """Piles are sought for each of the `readings`, from the softest up. Without any, readings of a usual test are added
    until their spacing takes less than a `tolerance` from its value. Piles for more or less wear serve the `ranking` of
    the other uncertainties."""

    limits: Limits
    stakes: Stakes
    errors: ModelErrors
    tolerance: float
    ranking: bool
    readings: tuple[Knowledge, ...] = ()

    def for_test(self, r: float, outcomes: int) -> "Search":
        """With its equally likely outcomes, and a softer and a stiffer soil than those tell of."""
        r, edges = min(max(r, 0.3), 0.95), ndtri(np.linspace(0, 1, min(outcomes, MOST_OUTCOMES) + 1)).clip(-9, 9)
        own = [Knowledge(r, *pair) for pair in itertools.pairwise(edges.tolist())]
        return replace(self, readings=(Knowledge.about(own[0].mean - 1), *own, Knowledge.about(own[-1].mean + 0.8)))


@dataclass(frozen=True)
class Candidate:
    """The best `pile` for what is `known`. Its steel grows by the share `per_safety` if its risk falls e times. Built
    after the next stiffer reading, it would cost more than that one's best by the share `regret`."""

    known: Knowledge
    pile: Pile
    per_safety: float
    regret: float
    is_capped: bool


@dataclass(frozen=True)
class Found:
    """The first candidate is the best without a test. `governing` is for its diameter, wall and penetration."""

    candidates: tuple[Candidate, ...]
    anchors: AnchorPiles
    governing: tuple[str | None, ...]


def searched(of: DesignSet, search: Search, execution: Execution) -> Found:
    """From the one design of the set. It is cached."""
    first, *rows = execution.cached(_rows, of, search)

    def pile(row: Array) -> Pile:
        return Outline(of, search.limits, *row[7:9].tolist()).pile(row[9:])

    candidates = (Candidate(Knowledge(*r[:4].tolist()), pile(r), *r[4:6].tolist(), bool(r[6])) for r in rows)  # type: ignore[call-arg]
    governing = tuple(CHECKS[int(own)] for own in first[:3])
    return Found(tuple(candidates), of.with_piles({"first": pile(first)}).anchors, governing)


def _rows(of: DesignSet, search: Search, execution: Execution) -> Array:
    trials, quiet = itertools.count(), replace(execution, progress=None, client=None, cache=Cache())

    def on_trial() -> None:
        if (done := next(trials)) < _USUAL_TRIALS:
            execution.report(_STEP, done, _USUAL_TRIALS)

    # Roughly, to have a pile on which to count cycles and to try the uncertain inputs.
    others = [unit_factor("others", 0.5, "damage", 1)] * any(own.variants for own in of.uncertain)
    scatter = replace(_scatter(of, [*map(exact_effect, of.uncertain), *others], search.errors), wear=0.15)
    sizer = Sizer(of, search.limits, _USUAL, scatter, Anchors.none(of.designs.loads, execution), quiet, on_trial)
    with execution.step(""), collected_warnings():
        (start,) = of.designs.piles
        outline = Outline(of, search.limits, start.diameter, start.penetration)
        rough = Lattice(sizer, _with_a_cone(of, search.limits), 1.15 * outline.bounds[0])
        pilot = rough.at(
            rough.walked(rough.scanned(rough.nearest(start.diameter, start.penetration)), Knowledge()), Knowledge()
        )
    assert pilot is not None
    anchored = of.with_piles({"first": pilot.trial.outline.pile(pilot.trial.walls)})
    with collected_warnings():
        tables = tabulated(anchored, replace(execution, progress=None))
        sizer = replace(
            sizer,
            of=replace(of, given_anchors=anchored.anchors),
            stakes=search.stakes,
            scatter=_scatter(of, tables.effects, search.errors),
            anchors=Anchors.of(anchored.anchors, execution),
        )
        with execution.step(""):
            rows = _Ladder(sizer, search, pilot, tables).rows()
    execution.report(_STEP, _USUAL_TRIALS, _USUAL_TRIALS)
    return rows


def _scatter(of: DesignSet, effects: Sequence[Effect], errors: ModelErrors) -> Scatter:
    effects = [own for own in effects if own.name != getattr(uncertain_damping(of), "name", None)]
    found = (products([*effects, *errors.effects], part, 1) for part in PARTS)
    soil, frequency, damage = (own[0] if own else None for own in found)
    assert damage is not None
    return Scatter(soil, frequency, damage, effects)


def _with_a_cone(of: DesignSet, limits: Limits) -> tuple[float, float]:
    """A pile as wide as the tower has no cone, and is cheaper by a jump. So it is sought apart."""
    (low, high), tower = limits.diameter, of.designs.installation.tower
    return min(low + 0.02, high) if tower and math.isclose(low, tower[0].diameter[0]) else low, high


class _Ladder:
    def __init__(self, sizer: Sizer, search: Search, pilot: Sized, tables: PhysicsTables) -> None:
        self._search, self._pilot, prior, outline = search, pilot, Knowledge(), pilot.trial.outline
        sized = sizer.settled(outline, pilot.trial.walls, prior, pilot.ground, math.inf)
        self._sizer = sizer = _matched(sizer, sized, prior, tables, search.errors)
        ranges, least = [_with_a_cone(sizer.of, search.limits)], search.limits.diameter[0]
        ranges += [(least, least)] * (least < ranges[0][0] and outline.diameter < 1.3 * least)
        self._starts: dict[Lattice, Node] = {}
        for diameters in ranges:
            lattice = Lattice(sizer, diameters, sized.best.walls)
            if lattice.at(node := lattice.walked(lattice.nearest(outline.diameter, outline.penetration), prior), prior):
                self._starts[lattice] = node
        costs = {own: own.cost(node, prior) for own, node in self._starts.items()}
        self._starts = {
            own: self._starts[own]
            for own in sorted(costs, key=costs.__getitem__)
            if costs[own] < 1.02 * min(costs.values())
        }
        self._found: dict[Knowledge, Sized] = {}
        self._ground: dict[Trial, Array] = {}

    def rows(self) -> Array:
        """First that of the pilot, with the governing checks; then one for each candidate."""
        prior, readings = self._best(Knowledge()), self._search.readings or self._close_enough()
        ladder = dict(zip(readings, [*self._regrets(readings), 0.0], strict=True))
        wears = [Knowledge(wear=own) for own in _WEARS if self._search.ranking]
        lattice, node = next(iter(self._starts.items()))
        diameter, penetration = lattice.governing(node)
        checks = diameter, prior.trial.outline.governs_the_wall(prior.best.walls), penetration
        rows = [[*map(CHECKS.index, checks), 0, 0, 0, 0, *_sizes(self._pilot, self._pilot.trial.walls)]]
        for known in (Knowledge(), *ladder, *wears):
            own = self._best(known)
            about = (
                *astuple(known),
                self._per_safety(known),
                ladder.get(known, 0.0),
                self._is_capped(own),
            )
            rows.append([*about, *_sizes(own, own.best.walls)])
        return np.array(rows, float)

    def _close_enough(self) -> Sequence[Knowledge]:
        means = list(_FIRST_READINGS)
        while len(readings := list(map(Knowledge.about, means))) < _MOST_READINGS:
            losses = spacing_losses(self._regrets(readings), self._is_capped(self._best(Knowledge())))
            losses *= np.diff(ndtr(np.divide(means, USUAL_TEST)))
            gains = [self._regret(Knowledge(), own) for own in readings]
            value = np.average(gains, weights=np.exp(-np.square(np.divide(means, USUAL_TEST)) / 2))
            if losses.sum() <= max(self._search.tolerance * value / 2, 2e-5):
                break
            means.insert(worst := int(losses.argmax()) + 1, (means[worst - 1] + means[worst]) / 2)
        return readings

    def _best(self, known: Knowledge) -> Sized:
        if known not in self._found:
            sizer = self._sizer
            each = (own.between(own.walked(node, known), known) for own, node in self._starts.items())
            _, outline, walls, ground = min(each, key=lambda own: own[0])
            found = sizer.settled(outline, walls, known, ground, 0.012)
            if (self._is_capped(found) or not (sizer.of.ground or sizer.of.uncertain)) and not known.wear:
                # To meet a target closely, and wherever it is cheap, the trial is matched to tables of its own.
                with suppress(InputError):
                    pile = found.trial.outline.pile(found.trial.walls)
                    tables = tabulated(sizer.of.with_piles({"trial": pile}), sizer.execution)
                    matched = _matched(sizer, found, known, tables, self._search.errors)
                    walls = found.trial.best_walls(known, matched.scatter, sizer.stakes, found.ground).walls
                    found = matched.settled(outline, walls, known, ground, 0.012)
            self._found[known] = found
        return self._found[known]

    def _is_capped(self, sized: Sized) -> bool:
        return bool(sized.best.fatigue + sized.ground[0] > 0.9 * self._sizer.stakes.aim)

    def _per_safety(self, known: Knowledge) -> float:
        own, stakes = self._best(known), self._sizer.stakes
        risk = own.best.fatigue + own.ground[0]
        if not self._is_capped(own):
            return stakes.failure * risk * own.best.steel / own.cost(stakes)
        both = (replace(stakes, target=stakes.aim * share) for share in (0.8, 0.4))
        lighter, safer = (own.trial.best_walls(known, self._sizer.scatter, one, own.ground).steel for one in both)
        return math.log(safer / lighter) / math.log(2)

    def _regrets(self, readings: Sequence[Knowledge]) -> Array:
        return np.array([self._regret(*pair) for pair in itertools.pairwise(readings)])

    def _regret(self, built_for: Knowledge, known: Knowledge) -> float:
        def cost(sized_for: Knowledge) -> float:
            if (sized := self._best(sized_for)).trial not in self._ground:
                self._ground[sized.trial] = self._sizer.in_the_ground(sized.trial)
            (overturning, tilt), stakes = self._ground[sized.trial] @ known.weights, self._sizer.stakes
            now, before = (sized.trial.fatigue(own, self._sizer.scatter) + 1e-12 for own in (known, sized_for))
            failure = sized.best.fatigue * now / before + overturning
            return float(sized.best.steel * (1 + stakes.failure * failure + stakes.tilt * tilt))

        return max(cost(built_for) / cost(known) - 1, 0.0)


def spacing_losses(regrets: Array, is_capped: bool) -> Array:
    """The mean loss between two readings. It is a parabola about each, unless a target rules out the lighter pile."""
    return regrets / (2 if is_capped else 12)


def _sizes(sized: Sized, walls: Array) -> list[float]:
    return [sized.trial.outline.diameter, sized.trial.outline.penetration, *walls]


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
