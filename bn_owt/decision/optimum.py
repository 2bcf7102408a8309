"""A problem together with a strategy for it."""

from dataclasses import dataclass
from functools import cached_property

from bn_owt.decision.induction import backward_induction
from bn_owt.decision.joint import Joint, Strategy
from bn_owt.decision.limited import limited_memory_optimum
from bn_owt.decision.problem import Problem


@dataclass(frozen=True, eq=False)
class Outcome:
    """`value` is the strategy's certainty equivalent. `optimal` is False unless it is proven the best."""

    problem: Problem
    strategy: Strategy
    value: float
    optimal: bool

    @cached_property
    def joint(self) -> Joint:
        return self.problem.under(self.strategy)


def optimise(problem: Problem) -> Outcome:
    if problem.limited_memory and problem.known:
        return Outcome(problem, *limited_memory_optimum(problem))
    return Outcome(problem, *backward_induction(problem), optimal=True)


def follow(problem: Problem, strategy: Strategy) -> Outcome:
    """The outcome of a given strategy. Decisions that it leaves out are taken at random."""
    return Outcome(problem, strategy, float(problem.worth(problem.under(strategy))), optimal=False)
