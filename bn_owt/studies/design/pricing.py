"""The choice among designs at given prices, from the probabilities of what is known and of failure."""

from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous.accuracy import Accuracy, Figure
from bn_owt.decision.continuous.responses import Responses
from bn_owt.decision.factors import ratio


def chosen(cost: Array, risk: Array, target: float) -> Array:
    """Along the last axis: the cheapest design within the target, or else the safest."""
    if target >= 1:
        return np.asarray(cost.argmin(axis=-1))
    within = np.where(risk <= target, cost, np.inf)
    return np.where(np.isfinite(within.min(axis=-1)), within.argmin(axis=-1), risk.argmin(axis=-1))


@dataclass(frozen=True, eq=False)
class Terms:
    """Each design's construction cost, the factor for its failure, and the highest failure probability allowed."""

    built: Array
    failure_factor: float
    target: float

    @property
    def costs(self) -> Array:
        """By design, without and with failure."""
        return np.outer(self.built, [1, 1 + self.failure_factor])


@dataclass(frozen=True, eq=False)
class Plan:
    """The `design` in each state of knowledge, and its expected `cost`.

    `odds` are the joint probabilities of that state, of a design taken at random, and of failure.
    """

    odds: Array
    terms: Terms
    design: Array

    @classmethod
    def best(cls, odds: Array, terms: Terms, informed: bool = True) -> "Plan":
        known = odds if informed else odds.sum(axis=0, keepdims=True)
        risk = ratio(known[..., 1], known.sum(axis=-1))
        design = chosen(terms.built * (1 + terms.failure_factor * risk), risk, terms.target)
        return cls(odds, terms, np.broadcast_to(design, len(odds)))

    @property
    def outcomes(self) -> Array:
        """The joint probabilities of the state and of failure."""
        return np.asarray(self.odds[np.arange(len(self.odds)), self.design] * self.odds.shape[1])

    @property
    def cost(self) -> float:
        return float((self.outcomes * self.terms.costs[self.design]).sum())

    @property
    def by_state(self) -> Array:
        """The expected cost in each state, or zero in an impossible one."""
        return ratio((self.outcomes * self.terms.costs[self.design]).sum(axis=1), self.outcomes.sum(axis=1))

    @property
    def departures(self) -> Array:
        taken = self.design[:, None] == np.arange(self.odds.shape[1])
        return np.asarray(taken[..., None] * (self.terms.costs - self.cost) * self.odds.shape[1])

    @property
    def jumps(self) -> Array:
        """By state, what it would cost if each change of design lay half a state away. Under a target, much."""
        states, own = np.arange(len(self.design)), (self.outcomes * self.terms.costs[self.design]).sum(axis=1)
        moved = [replace(self, design=self.design[np.clip(states + step, 0, states[-1])]) for step in (-1, 1)]
        return np.asarray(sum(np.abs((p.outcomes * p.terms.costs[p.design]).sum(axis=1) - own) for p in moved) / 2)

    @property
    def scatter(self) -> float:
        """The cost's mean absolute deviation."""
        return float((self.odds * np.abs(self.departures)).sum())


def cost_of(found: Responses, terms: Terms, informed: bool, tolerance: float) -> Accuracy:
    """Held to a share of the whole cost; the differences between costs have figures of their own."""
    plan = Plan.best(found.probabilities, terms, informed)
    figure = Figure("the expected cost", [], lambda value: 0.05 * tolerance * np.abs(value))
    return found.assess(figure, plan.cost, plan.departures)


def errors_by_state(found: Responses, terms: Terms) -> tuple[Array, Array]:
    """Those of discretisation and of sampling, in the expected cost given each state."""
    plan, figure = Plan.best(found.probabilities, terms), Figure("a reading's cost", [], np.abs)
    shares, errors = plan.outcomes.sum(axis=1), np.zeros((2, len(plan.design)))
    for state, cost in enumerate(plan.by_state):
        if shares[state]:
            departures, design = np.zeros(plan.odds.shape), plan.design[state]
            departures[state, design] = (terms.costs[design] - cost) * plan.odds.shape[1] / shares[state]
            accuracy = found.assess(figure, cost, departures)
            errors[:, state] = accuracy.discretisation, accuracy.sampling
    return errors[0], errors[1]


def gain_of(found: Responses, node: str, terms: Terms, label: str, tolerance: float, floor: float = 0) -> Accuracy:
    """The value of knowing the `node`, which need not be closer than `floor` times the cost."""
    informed, ignorant = (Plan.best(found.probabilities, terms, knows) for knows in (True, False))
    least = max(floor, 1e-10) * ignorant.cost
    figure = Figure(
        label, [], lambda value: np.maximum(tolerance * np.maximum(np.abs(value), 0.01 * ignorant.scatter), least)
    )
    found_gain = found.assess(figure, ignorant.cost - informed.cost, ignorant.departures - informed.departures)
    if terms.target >= 1 or node not in found_gain.bins:
        return found_gain
    return replace(found_gain, bins={**found_gain.bins, node: found_gain.bins[node] + informed.jumps})
