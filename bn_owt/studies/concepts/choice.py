"""The influence diagram in which a concept is chosen, under uncertain soil and an uncertain extreme load."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Diagram, Model, lognormal
from bn_owt.reliability.factors import Factor, normal_grid
from bn_owt.studies.concepts.findings import ConceptOutcome
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.macro import Macro
from bn_owt.studies.concepts.risks import Risks
from bn_owt.studies.design.model import fatigue_or_collapse, with_soil_test
from bn_owt.studies.design.pricing import Plan, Terms
from bn_owt.studies.findings import Prior, Reading, Value, WithTest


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
    plan = Plan.best(np.stack([1 - own.T, own.T], axis=-1) * weights[:, None, None] / len(names), terms)
    stakes = (np.abs(own - thinned) / 3 + 6e-7) * (built * costs.failure_factor)[:, None]
    # Information changes the cost only on the soils where it changes the concept.
    changed = float((stakes[best] + stakes[plan.design, np.arange(len(moduli))]) @ (weights * (plan.design != best)))
    estimates = (
        diagram.value_of_observation("Z", evidence={"test": "yes"}),
        diagram.value_of_information("E_soil", before="design", evidence={"test": "no"}),
    )
    value, perfect = (
        Value(round(e.value, 5), e.error + changed, e.discretisation_error, e.sampling_error, changed, None)
        for e in estimates
    )
    prior = Prior(outcomes[best].expected_cost, outcomes[best].expected_cost_error, None, names[best])
    after = WithTest(
        prior.expected_cost - value.value,
        prior.expected_cost_error + value.error,
        None,
        tuple(
            _readings(diagram, dict(zip(names, outcomes, strict=True)), inputs, dict(zip(names, doubt, strict=True)))
        ),
    )
    return Choice(diagram, outcomes, prior, after, value, perfect)


def _model(name: str, risks: Risks, built: Mapping[str, float]) -> Model:
    inputs, reserves = risks.inputs, np.geomspace(0.02, 60, 600)
    model, scores = with_soil_test(name, inputs.soil.modulus, inputs.test, list(built)), risks.collapse_score(reserves)

    def storm_margin(E_soil: Array, design: str, storms: Array) -> Array:
        return np.asarray(-np.interp(np.log(risks.reserve(design, E_soil)), np.log(reserves), scores) - storms)

    def total_cost(test: str, design: str, failure: bool) -> float:
        return inputs.test.cost * (test == "yes") + built[design] * (1 + inputs.costs.failure_factor * failure)

    model.event(
        "fatigue",
        lambda E_soil, design, Delta: Delta - risks.damage[design](E_soil),
        parents=["E_soil", "design"],
        noise={"Delta": lognormal(mean=1, cov=inputs.fatigue.miner_cov)},
    )
    fatigue_or_collapse(model, storm_margin, ["E_soil", "design"])
    model.cost("cost", total_cost, parents=["test", "design", "failure"])
    return model


def _outcome(diagram: Diagram, concept: str, built: float, factor: float, doubt: float) -> ConceptOutcome:
    solution = diagram.solve({"test": "no", "design": concept})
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


def _readings(
    diagram: Diagram, outcomes: Mapping[str, ConceptOutcome], inputs: Schema, doubts: Mapping[str, float]
) -> Iterator[Reading]:
    """All of a concept's doubt may lie with one reading."""
    tested, factor = diagram.solve({"test": "yes"}), inputs.costs.failure_factor
    policy, edges = tested.policy("design"), [None, *tested.diagram.edges("Z").tolist(), None]
    rows = policy[policy["chosen"]]
    for (lower, upper), (state, share) in zip(pairwise(edges), tested.marginal("Z").items(), strict=False):
        name = (rows[rows["Z"] == state] if "Z" in rows else rows).iloc[0]["option"]
        failure = diagram.solve({"test": "yes", "Z": (lower, upper), "design": name}).probability("failure")
        built, error = outcomes[name].construction_cost, failure.error + float(doubts[name]) / share
        cost = built * (1 + factor * failure.value)
        yield Reading(lower, upper, share, name, min(failure.value, 1), cost, built * factor * error)
