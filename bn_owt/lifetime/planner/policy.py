"""An adaptive policy, by backward induction on sampled beliefs (Pineau, Gordon and Thrun 2003).

The cost of a plan is linear in the belief. So for each year a few plans are kept, as costs by state: those that are
best at some belief. A repair starts the problem again, with fewer years to go.
"""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.planner.states import States, YearlyPrices
from bn_owt.lifetime.plans import INSPECT, REPAIR

_ROUNDS, _WALKS, _AT_RANDOM = 4, 50, 0.15


@dataclass(frozen=True, eq=False)
class Term:
    """A weld's time from some `year` from now, in which it has this `age`. `renewal` is by year and class."""

    states: States
    prices: YearlyPrices
    renewal: Array
    year: int
    age: int

    def options(self, index: int, beliefs: Array, plans: Array) -> Array:
        """By action and belief: the costs by state, if the best of the next year's `plans` follows."""
        states, prices, year, age = self.states, self.prices, self.year + index, self.age + index

        def best(later: Array) -> Array:
            earlier = states.before(later, age)
            return np.asarray(earlier[(beliefs @ earlier.T).argmin(axis=1)])

        risk = prices.failure[year] * (states.fails_at == age)
        inspecting = waiting = risk + best(plans)
        if states.can_be_inspected:
            inspecting = risk + states.before(prices.of_a_look(states, year, age), age)
            inspecting = inspecting + sum(best(plans * own) for own in states.outcomes[age])
        repairing = prices.repair[year] + states.classes @ self.renewal[year + 1]
        # Nothing fails during a repair, so repairing a new weld again and again would pass for safe.
        return np.array([waiting, inspecting, np.broadcast_to(repairing, waiting.shape) if age else waiting])

    def actions(self, index: int, beliefs: Array, plans: Array) -> tuple[Array, Array]:
        """The best for each belief, and its costs by state. Of actions that cost alike, it is the least."""
        options = self.options(index, beliefs, plans)
        best = (np.vecdot(options, beliefs) * (1 + 1e-9 * np.arange(3)[:, None])).argmin(axis=0)
        return best, options[best, np.arange(len(beliefs))]

    def plans(self, beliefs: list[Array]) -> list[Array]:
        """For each year, and for the end."""
        found = [np.zeros((1, len(self.states.start)))]
        for index in reversed(range(len(self.prices.repair) - self.year)):
            costs = self.actions(index, beliefs[index], found[-1])[1]
            found.append(costs[np.unique(costs @ np.sqrt(1.0 + np.arange(costs.shape[1])), return_index=True)[1]])
        return found[::-1]

    def walked(self, plans: list[Array] | None, random: np.random.Generator) -> list[Array]:
        """Beliefs by year on walks that mostly follow the `plans`. Rare outcomes come up more often than they would."""
        states, rates = self.states, np.linspace(0, 0.6, _WALKS)
        found = [np.tile(states.start, (_WALKS, 1))]
        for index in range(len(self.prices.repair) - self.year - 1):
            beliefs, looks = found[-1], random.random(_WALKS) < rates
            if plans:
                actions = self.actions(index, beliefs, plans[index + 1])[0]
                looks = np.where(random.random(_WALKS) < _AT_RANDOM, looks, actions == INSPECT)
                # A walk that would repair goes on from another's belief.
                beliefs = np.where((actions == REPAIR)[:, None], beliefs[random.permutation(_WALKS)], beliefs)
            beliefs, outcomes = states.grown(beliefs, self.age + index), states.outcomes[self.age + index]
            odds = np.cumsum((beliefs @ outcomes.T) ** 0.6, axis=1)
            seen = outcomes[(odds < random.random((_WALKS, 1)) * odds[:, -1:]).sum(axis=1)]
            beliefs = beliefs * np.where(looks[:, None], seen, 1)
            found.append(beliefs / np.maximum(beliefs.sum(axis=1, keepdims=True), 1e-300))
        return found


class Planner:
    """For the weld `in_place`, and the `new` ones after it. `terms` and `plans` are by year of birth."""

    def __init__(self, at: Situation, in_place: States, new: States, prices: YearlyPrices, seed: int) -> None:
        years, random = len(at.years), np.random.default_rng(seed)
        renewal, self.at = np.zeros((years + 1, len(new.starts))), at
        self.terms = {at.now + year: Term(new, prices, renewal, year, 0) for year in range(years - 1, 0, -1)}
        self.plans: dict[int, list[Array]] = {}
        if years > 1:
            longest, beliefs = self.terms[at.now + 1], list[Array]()
            for _ in range(2):
                beliefs = _joined(beliefs, longest.walked(self.plans.get(at.now + 1), random))
                for born, term in self.terms.items():
                    self.plans[born] = plans = term.plans(beliefs)
                    renewal[term.year] = new.starts @ plans[0][0]
        self.terms[at.born], beliefs = Term(in_place, prices, renewal, 0, at.now - at.born), []
        for _ in range(_ROUNDS):
            beliefs = _joined(beliefs, self.terms[at.born].walked(self.plans.get(at.born), random))
            self.plans[at.born] = self.terms[at.born].plans(beliefs)
        self.cost = float(self.plans[at.born][0][0] @ in_place.start)


def _joined(first: list[Array], second: list[Array]) -> list[Array]:
    return [np.unique(np.vstack(both), axis=0) for both in zip(first or second, second, strict=True)]
