"""The influence diagram in which a concept is chosen, under uncertain soil and an uncertain extreme load."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.decision import Diagram, Model, Solution, lognormal, normal
from bn_owt.reliability.factors import Factor, normal_grid
from bn_owt.site.constants import YEAR
from bn_owt.studies.concepts.findings import ConceptOutcome
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.macro import Macro
from bn_owt.studies.design.findings import Prior, Reading, Value, WithTest
from bn_owt.studies.design.pricing import Plan, Terms
from bn_owt.studies.design.tables import Curve

_SURE = 7.0
"""The normal score at which an event is taken as certain, or as impossible."""


@dataclass(frozen=True, eq=False)
class Risks:
    """By concept, against the soil's modulus: the multiplier on the 100-year load that it carries, and its damage.

    One is added to the reserve, whose fall to zero would upset a curve in logarithms.
    """

    inputs: Schema
    one_plus_reserve: Mapping[str, Curve]
    damage: Mapping[str, Curve]

    @classmethod
    def of(cls, inputs: Schema, frames: Mapping[str, Macro]) -> "Risks":
        def curves(field: str, shift: float) -> dict[str, Curve]:
            points = {
                name: np.array([(s.modulus, getattr(s, field)) for s in own.assessment.by_soil])
                for name, own in frames.items()
            }
            return {name: Curve(own[:, 0], own[:, 1] + shift, held=True, monotone=True) for name, own in points.items()}

        return cls(inputs, curves("reserve", 1), curves("damage", 1e-12))

    def reserve(self, concept: str, moduli: Array) -> Array:
        return np.maximum(self.one_plus_reserve[concept](moduli) - 1, 1e-3)

    def thinned(self) -> "Risks":
        reserve, damage = (
            {name: curve.thinned() for name, curve in own.items()} for own in (self.one_plus_reserve, self.damage)
        )
        return replace(self, one_plus_reserve=reserve, damage=damage)

    def collapse_score(self, reserve: Array) -> Array:
        """Of the probability that the life's largest load, times the model's error, exceeds the reserve.

        As a share of the 100-year load, the annual one is that of the wind's pressure. Gumbel's line joins the two.
        """
        extremes, (scores, weights) = self.inputs.site.extremes, normal_grid(0.1)
        annual, grid = (extremes.annual_wind_speed / extremes.wind_speed) ** 2, np.geomspace(0.02, 60, 600)
        reduced = (
            (grid[:, None] / Factor("lognormal", extremes.model_cov)(scores) - annual) * math.log(100) / (1 - annual)
        )
        chances = -np.expm1(-self.inputs.fatigue.life / YEAR * np.exp(-reduced.clip(-50))) @ weights
        return np.asarray(np.interp(np.log(reserve), np.log(grid), ndtri(chances.clip(ndtr(-_SURE), ndtr(_SURE)))))

    def failure(self, concept: str, moduli: Array) -> Array:
        sd = math.sqrt(math.log1p(self.inputs.fatigue.miner_cov**2))
        fatigue = ndtr(np.log(self.damage[concept](moduli)) / sd + sd / 2)
        return np.asarray(fatigue + (1 - fatigue) * ndtr(self.collapse_score(self.reserve(concept, moduli))))


@dataclass(frozen=True, eq=False)
class Choice:
    diagram: Diagram
    outcomes: tuple[ConceptOutcome, ...]
    prior: Prior
    with_test: WithTest
    value: Value
    perfect: Value


def chosen(name: str, inputs: Schema, frames: Mapping[str, Macro]) -> Choice:
    risks, names, costs = Risks.of(inputs, frames), list(frames), inputs.costs
    built = np.array(
        [sum(m * getattr(costs, kind) for kind, m in f.masses.items()) + f.piles * costs.pile for f in frames.values()]
    )
    diagram = _model(name, risks, dict(zip(names, built.tolist(), strict=True))).discretise(
        seed=inputs.seed, tolerance=inputs.numerics.tolerance
    )
    terms, (scores, weights) = Terms(built, costs.failure_factor, 1.0), normal_grid(0.02)
    moduli = inputs.soil.modulus.mean * Factor("lognormal", inputs.soil.modulus.cov)(scores)
    own, thinned = (np.array([of.failure(concept, moduli) for concept in names]) for of in (risks, risks.thinned()))
    # As in a design study, a third of the change on dropping every second soil. Beyond the soils analysed lies 6e-7.
    doubt = np.abs(own - thinned) @ weights / 3 + 6e-7
    outcomes = tuple(
        _outcome(diagram, concept, float(built[i]), terms.failure_factor, float(doubt[i]))
        for i, concept in enumerate(names)
    )
    best = int(np.argmin([outcome.expected_cost for outcome in outcomes]))
    tested, plan = (
        diagram.solve({"test": "yes"}),
        Plan.best(np.stack([1 - own.T, own.T], axis=-1) * weights[:, None, None] / len(names), terms),
    )
    stakes = (np.abs(own - thinned) / 3 + 6e-7) * (built * costs.failure_factor)[:, None]
    # Information changes the cost only on the soils where it changes the concept.
    changed = float((stakes[best] + stakes[plan.design, np.arange(len(moduli))]) @ (weights * (plan.design != best)))
    estimates = (
        diagram.value_of_observation("Z", evidence={"test": "yes"}),
        diagram.value_of_information("E_soil", before="concept", evidence={"test": "no"}),
    )
    value, perfect = (
        Value(round(e.value, 5), e.error + changed, e.discretisation_error, e.sampling_error, changed, None)
        for e in estimates
    )
    prior = Prior(names[best], outcomes[best].expected_cost, outcomes[best].expected_cost_error, None)
    after = WithTest(
        prior.expected_cost - value.value,
        prior.error + value.error,
        None,
        _readings(inputs, tested, dict(zip(names, built.tolist(), strict=True))),
    )
    return Choice(diagram, outcomes, prior, after, value, perfect)


def _model(name: str, risks: Risks, built: Mapping[str, float]) -> Model:
    inputs, model = risks.inputs, Model(name)
    model.variable("E_soil", lognormal(mean=inputs.soil.modulus.mean, cov=inputs.soil.modulus.cov))
    model.decision("test", ["no", "yes"])
    model.measurement(
        "Z", of="E_soil", correlation=inputs.test.correlation, bins=inputs.test.outcomes, when={"test": "yes"}
    )
    model.decision("concept", list(built), observes=["Z"])
    reserves = np.geomspace(0.02, 60, 600)
    scores = risks.collapse_score(reserves)
    model.event(
        "collapse",
        lambda E_soil, concept, load: (
            -np.interp(np.log(risks.reserve(concept, E_soil)), np.log(reserves), scores) - load
        ),
        parents=["E_soil", "concept"],
        noise={"load": normal(mean=0, sd=1)},
    )
    model.event(
        "fatigue",
        lambda E_soil, concept, Delta: Delta - risks.damage[concept](E_soil),
        parents=["E_soil", "concept"],
        noise={"Delta": lognormal(mean=1, cov=inputs.fatigue.miner_cov)},
    )
    model.chance("failure", [False, True], parents=["fatigue", "collapse"], table=np.eye(2)[np.array([[0, 1], [1, 1]])])
    model.cost(
        "cost",
        lambda test, concept, failure: (
            inputs.test.cost * (test == "yes") + built[concept] * (1 + inputs.costs.failure_factor * failure)
        ),
        parents=["test", "concept", "failure"],
    )
    return model


def _outcome(diagram: Diagram, concept: str, built: float, factor: float, doubt: float) -> ConceptOutcome:
    solution = diagram.solve({"test": "no", "concept": concept})
    fatigue, collapse, failure = (solution.probability(node) for node in ("fatigue", "collapse", "failure"))
    error = failure.error + doubt
    return ConceptOutcome(
        built,
        fatigue.value,
        collapse.value,
        min(failure.value, 1),
        error,
        built * (1 + factor * failure.value),
        built * factor * error,
    )


def _readings(inputs: Schema, tested: Solution, built: Mapping[str, float]) -> tuple[Reading, ...]:
    policy, edges, states = (
        tested.policy("concept"),
        [None, *tested.diagram.edges("Z").tolist(), None],
        tested.diagram.states("Z"),
    )
    rows, shares, found = policy[policy["chosen"]], tested.marginal("Z"), []
    for index, state in enumerate(states[: len(edges) - 1]):
        row = (rows[rows["Z"] == state] if "Z" in rows else rows).iloc[0]
        cost, steel = float(-row["expected_utility"] - inputs.test.cost), built[row["option"]]
        failure = max(cost / steel - 1, 0) / inputs.costs.failure_factor
        found.append(Reading(edges[index], edges[index + 1], float(shares[state]), row["option"], cost, failure))
    return tuple(found)
