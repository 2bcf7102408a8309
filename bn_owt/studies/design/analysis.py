"""The figures of a design study, each with its errors, from tables that do not depend on the prices.

The bins are refined for reference prices and a reference test. A change of prices is then arithmetic on a few small
arrays, and gives the same numbers whatever was run before it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous import figures
from bn_owt.decision.continuous.accuracy import Accuracy, Assessor, Figure, value_of
from bn_owt.decision.continuous.discretisation import Discretisation
from bn_owt.decision.continuous.refinement import refine_until
from bn_owt.decision.continuous.responses import Responses, responses
from bn_owt.decision.joint import Joint
from bn_owt.decision.problem import evidence_joint
from bn_owt.studies.design.given import thinning_share
from bn_owt.studies.design.inputs import Test
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.pricing import Plan, Terms, cost_of, errors_by_state, gain_of
from bn_owt.studies.design.tables import PhysicsTables
from bn_owt.studies.seeds import jackknife

_SEEN = "Z", "E_soil"
_STRETCH = 4
"""Prices or a test get tables of their own only if the reference tables miss their tolerance by this factor."""


@dataclass(frozen=True, eq=False)
class Measured:
    """Values with the three parts of their numerical error.

    `seed_scatter` stands apart: it is the standard error due to the random loads, None with one seed.
    """

    value: Array
    discretisation: Array
    sampling: Array
    interpolation: Array
    seed_scatter: Array | None

    @property
    def error(self) -> Array:
        return self.discretisation + self.sampling + self.interpolation


@dataclass(frozen=True, eq=False)
class _Odds:
    """What one set of tables gives: a `Plan`'s odds by bin of the `soil`, and figures `by_design`."""

    soil: Array
    by_design: Mapping[str, Array]

    def values(self, terms: Terms, source: Discretisation) -> dict[str, Array]:
        """With the test of a `source` that has the same bins of the soil."""
        read = np.tensordot(source.graph.chance["Z"].table[:, 1].T, self.soil, 1)
        prior = Plan.best(read, terms, informed=False).cost
        tested, clairvoyant = (Plan.best(odds, terms).cost for odds in (read, self.soil))
        costs = {"prior": prior, "tested": tested, "test": prior - tested, "perfect": prior - clairvoyant}
        designs = terms.built * (1 + terms.failure_factor * self.by_design["failure"])
        lists = {"designs": designs, "readings": Plan.best(read, terms).by_state, **self.by_design}
        return {name: np.asarray(cost) for name, cost in costs.items()} | lists


@dataclass(frozen=True, eq=False)
class Analysis:
    """`plain` and `thinned` are on the bins of `rough`, and differ in the interpolation of the physics alone.

    Each of `left_out` lacks some of the load seeds. The `event` is what costs money. In a study with storms,
    `fatigue_only` is the same analysis as if there were none.
    """

    chain: Chain
    source: Discretisation
    seen: Mapping[str, Responses]
    by_design: Mapping[str, Accuracy]
    rough: Discretisation
    plain: _Odds
    thinned: _Odds
    left_out: Sequence[_Odds]
    event: str = "failure"
    fatigue_only: "Analysis | None" = None

    def with_test(self, test: Test) -> "Analysis":
        """Only the table of the reading is filled again."""
        own = self.chain.inputs.test
        if (test.correlation, test.outcomes) == (own.correlation, own.outcomes):
            return self
        chain = replace(self.chain, inputs=self.chain.inputs.model_copy(update={"test": test}))
        reading = chain.model()._specs["Z"]
        source, rough = (tables.with_new(reading) for tables in (self.source, self.rough))
        assessor = Assessor(source)

        def retested(old: Analysis) -> Analysis:
            seen = {**old.seen, "Z": responses(assessor, at_random(source), ("Z", "design", old.event))}
            return replace(old, chain=chain, source=source, rough=rough, seen=seen)

        return replace(retested(self), fatigue_only=self.fatigue_only and retested(self.fatigue_only))

    @property
    def frequency_probabilities(self) -> Array:
        """By design, in the bins of f_n1."""
        found = at_random(self.source).total(keep=("design", "f_n1"))
        return np.asarray(found / found.sum(axis=1, keepdims=True))

    def suits(self, terms: Terms) -> bool:
        found = _priced(self.seen, terms, self.source.settings.tolerance)
        return all(found[name].excess <= _STRETCH for name in ("prior", "tested", "test"))

    def measured(self, terms: Terms) -> dict[str, Measured]:
        failure, stake = self.by_design["failure"], terms.built * terms.failure_factor
        found = _priced(self.seen, terms, self.source.settings.tolerance) | dict(self.by_design)
        errors = {name: (accuracy.discretisation, accuracy.sampling) for name, accuracy in found.items()}
        errors["designs"] = stake * failure.discretisation, stake * failure.sampling
        errors["readings"] = errors_by_state(self.seen["Z"], terms)
        own = _Odds(self.seen["E_soil"].probabilities, {name: a.value for name, a in self.by_design.items()})
        values = own.values(terms, self.source)
        plain, thinned = (odds.values(terms, self.rough) for odds in (self.plain, self.thinned))
        left_out = [odds.values(terms, self.source) for odds in self.left_out]
        shifted = []
        if terms.target < 1:
            # An error in a failure probability can admit or rule out a design.
            relative = (failure.discretisation + failure.sampling) / failure.value.clip(1e-300)
            doubt = np.max(relative, where=(failure.value <= terms.target) & (failure.value > 1e-8), initial=0)
            shifted = [
                own.values(replace(terms, target=terms.target * np.exp(sign * doubt)), self.source) for sign in (-1, 1)
            ]
        measured = {}
        for name, (discretisation, sampling) in errors.items():
            flips = np.max([np.abs(other[name] - values[name]) for other in shifted], axis=0) if shifted else 0
            interpolation = np.abs(thinned[name] - plain[name]) * thinning_share(self.chain.inputs)
            scatter = jackknife([other[name] for other in left_out]) if left_out else None
            measured[name] = Measured(values[name], discretisation + flips, sampling, interpolation, scatter)
        return measured


def analysed(chain: Chain, terms: Sequence[Terms], start: Discretisation | None = None) -> Analysis:
    """On tables that meet the tolerance for each of these terms."""
    inputs, tables = chain.inputs, chain.tables
    first = start or chain.model()._first_tables(inputs.seed, inputs.numerics.tolerance)
    events, last = ["failure", *["fatigue"] * bool(tables.collapse)], {}

    def assess(source: Discretisation, event: str = "failure") -> list[Accuracy]:
        assessor, joint = Assessor(source), at_random(source)
        seen = {node: responses(assessor, joint, (node, "design", event)) for node in _SEEN}
        # Without its terms, a figure does not keep the network alive.
        by_design = {
            n: replace(assessor.assess(f), figure=replace(f, terms=[])) for n, f in _by_design(source, event).items()
        }
        last[event] = seen, by_design
        return [
            *by_design.values(),
            *(a for own in terms for a in _priced(seen, own, source.settings.tolerance).values()),
        ]

    def odds(base: Discretisation, other: PhysicsTables | None = None, *nodes: str) -> dict[str, _Odds]:
        if other:
            specs = replace(chain, tables=other).model()._specs
            base = base.with_specs(base.specs | {name: specs[name] for name in nodes if name in specs})
        joint = at_random(base)
        return {
            event: _Odds(
                joint.total(keep=("E_soil", "design", event)) / joint.total(),
                {name: value_of(figure) for name, figure in _by_design(base, event).items()},
            )
            for event in events
        }

    def of(event: str) -> Analysis:
        return Analysis(
            chain, source, *last[event], base, plain[event], thinned[event], [o[event] for o in left_out], event
        )

    source = refine_until(first, assess)[0]
    # Coarse bins do for a difference this small, but not where a target makes the choice jump.
    base = source if inputs.target else first
    plain, thinned = (
        odds(base),
        odds(base, tables.thinned(), "E_effective", "f_soil", "f_n1", "FLD", "multiplier", "collapse"),
    )
    left_out = [odds(source, other, "FLD", "collapse") for other in tables.left_out()]
    if not tables.collapse:
        return of("failure")
    assess(source, "fatigue")
    return replace(of("failure"), fatigue_only=of("fatigue"))


def at_random(source: Discretisation) -> Joint:
    """With the test bought, and each design as likely as any other."""
    return evidence_joint(source.graph, {"test": "yes"})


def _priced(seen: Mapping[str, Responses], terms: Terms, tolerance: float) -> dict[str, Accuracy]:
    # Under a target the scatter of the costs is no scale for a value that is small or zero.
    floor = 0.01 * tolerance * (terms.target < 1)
    return {
        "prior": cost_of(seen["Z"], terms, False, tolerance),
        "tested": cost_of(seen["Z"], terms, True, tolerance),
        "test": gain_of(seen["Z"], "Z", terms, "the value of the test", tolerance, floor),
        "perfect": gain_of(seen["E_soil"], "E_soil", terms, "the value of perfect information", tolerance, floor),
    }


def _by_design(source: Discretisation, event: str) -> dict[str, Figure]:
    tolerance, joint, by = source.settings.tolerance, at_random(source), ("design",)

    def mean(node: str) -> Figure:
        scale = source.graph.chance[node].scale
        assert scale is not None
        figure = figures.mean(joint, node, scale.means, tolerance, by)
        return replace(figure, allowed=lambda value: tolerance * np.maximum(value, 1e-6))

    found = {"failure": figures.probability(joint, event, 1, tolerance, by)}
    if event == "fatigue":
        return found | {"collapse": figures.probability(joint, "collapse", 1, tolerance, by)}
    return found | {node: mean(node) for node in ("f_n1", "FLD", "multiplier") if node in source.specs}
