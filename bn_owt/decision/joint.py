"""The Bayesian network that a diagram becomes once every decision has a policy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.factors import Factor, Scope, contract, union
from bn_owt.decision.graph import ancestors


@dataclass(frozen=True, eq=False)
class Policy:
    """The index of the option chosen in each state of `observes`.

    `unsafe` marks the states in which no option meets the caps on probabilities.
    """

    observes: Scope
    choice: Array
    unsafe: Array | None = None

    def factor(self, decision: str, options: int) -> Factor:
        index = np.arange(options).reshape([-1] + [1] * len(self.observes))
        return Factor((decision, *self.observes), (index == self.choice).astype(float))


Strategy = Mapping[str, Policy]


def at_random(decision: str, options: int) -> Factor:
    return Factor((decision,), np.full(options, 1 / options))


@dataclass(frozen=True, eq=False)
class Joint:
    """A distribution in factors: a table for each node (own axis first) and the likelihoods of evidence."""

    sizes: Mapping[str, int]
    tables: Mapping[str, Factor]
    likelihoods: Mapping[str, Factor]

    def with_tables(self, tables: Mapping[str, Factor]) -> "Joint":
        return replace(self, tables={**self.tables, **tables})

    def above(self, names: Sequence[str]) -> set[str]:
        """The nodes whose tables enter a sum over `names`; all others sum to one."""
        parents = {name: table.scope[1:] for name, table in self.tables.items()}
        return ancestors(parents, [*names, *self.likelihoods])

    def total(self, payoffs: Sequence[Factor] = (), keep: Scope = ()) -> Array:
        """The sum of P(everything, evidence) times the product of `payoffs`, in each state of `keep`."""
        needed = self.above(union([keep, *(payoff.scope for payoff in payoffs)]))
        tables = [table for name, table in self.tables.items() if name in needed]
        return contract([*tables, *self.likelihoods.values(), *payoffs], keep, self.sizes)

    def total_of_sum(self, payoffs: Sequence[Factor], keep: Scope = ()) -> Array:
        """As `total`, for the sum of the payoffs."""
        return sum((self.total([payoff], keep) for payoff in payoffs), np.zeros([1] * len(keep)))
