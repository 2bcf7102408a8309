"""The piles that are best without a test, after each of a ladder of readings, and with more or less wear."""

import itertools
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.errors import collected_warnings
from bn_owt.monopile.anchors import AnchorPiles, Anchors
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.installation import Pile
from bn_owt.monopile.search.ladder import Ladder, with_a_cone
from bn_owt.monopile.search.lattice import Lattice, Sized, Sizer
from bn_owt.monopile.search.outline import Limits, Outline
from bn_owt.monopile.search.terms import Knowledge, Scatter, Stakes
from bn_owt.monopile.tables.effects import PARTS, Effect, products, unit_factor
from bn_owt.monopile.tables.equivalent import DamageScatter, uncertain_damping
from bn_owt.monopile.tables.failure import ModelErrors
from bn_owt.monopile.tables.inspected import Strategy, sizing_credit
from bn_owt.monopile.tables.sensitivity import exact_effect
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.runtime.cache import Cache
from bn_owt.runtime.execution import Execution

CHECKS = None, "fatigue", "overturning", "tilt", "slenderness", "buckling"
_USUAL = Stakes(1.5, 10.0, 0.5, 1.0)
MOST_OUTCOMES = 9
_WEARS = -0.9, -0.45, 0.5
_STEP, _USUAL_TRIALS = "Search for designs", 90


@dataclass(frozen=True)
class Search:
    """Piles are sought for each of the `readings`, from the softest up. Without any, readings of a usual test are added
    until their spacing takes less than a `tolerance` from its value. Piles for more or less wear serve the `ranking` of
    the other uncertainties. Piles that will have an `inspection` need the price of `steel`, in euros a kilogram."""

    limits: Limits
    stakes: Stakes
    errors: ModelErrors
    tolerance: float
    ranking: bool
    readings: tuple[Knowledge, ...] = ()
    inspection: Strategy | None = None
    steel: float = 0.0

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
        rough = Lattice(sizer, with_a_cone(of, search.limits), 1.15 * outline.bounds[0])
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
            credit, built = (0.0, 0.0), search.steel * pilot.best.steel
            if search.inspection:
                credit = sizing_credit(anchored, sizer.scatter.rest, search.inspection, built, search.stakes.failure)
            rows = _as_rows(Ladder(sizer, search.errors, pilot, tables, credit), search, pilot)
    execution.report(_STEP, _USUAL_TRIALS, _USUAL_TRIALS)
    return rows


def _scatter(of: DesignSet, effects: Sequence[Effect], errors: ModelErrors) -> Scatter:
    effects = [own for own in effects if own.name != getattr(uncertain_damping(of), "name", None)]
    found = (products([*effects, *errors.effects], part, 1) for part in PARTS)
    soil, frequency, damage = (own[0] if own else None for own in found)
    assert damage is not None
    return Scatter(soil, frequency, damage, DamageScatter.of(of, effects, 0))


def _as_rows(ladder: Ladder, search: Search, pilot: Sized) -> Array:
    """First that of the pilot, with the governing checks; then one for each candidate."""

    def sizes(sized: Sized, walls: Array) -> list[float]:
        return [sized.trial.outline.diameter, sized.trial.outline.penetration, *walls]

    governing, readings = ladder.governing(), search.readings or ladder.readings_within(search.tolerance)
    regrets = dict(zip(readings, ladder.regrets(readings), strict=False))
    wears = [Knowledge(wear=own) for own in _WEARS if search.ranking]
    rows = [[*map(CHECKS.index, governing), 0, 0, 0, 0, *sizes(pilot, pilot.trial.walls)]]
    for known in (Knowledge(), *readings, *wears):
        best = ladder.best(known)
        about = *astuple(known), ladder.per_safety(known), regrets.get(known, 0.0), ladder.is_capped(best)
        rows.append([*about, *sizes(best, best.best.walls)])
    return np.array(rows, float)
