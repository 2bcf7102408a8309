"""Strategies for diagrams in which each decision sees only its own parents (Lauritzen and Nilsson 2001)."""

import math
from collections.abc import Mapping
from dataclasses import replace

import networkx as nx
import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.factors import Factor, Scope, check_size, union
from bn_owt.decision.graph import descendants, requisite
from bn_owt.decision.induction import best_option
from bn_owt.decision.joint import Joint, Policy
from bn_owt.decision.problem import Problem, exponentiated

MAX_SEARCH = 2**24
"""The most entries in the table of all strategies that an exhaustive search may fill."""

_RESTARTS = 8


def limited_memory_optimum(problem: Problem) -> tuple[dict[str, Policy], float, bool]:
    """Policies, their certainty equivalent, and whether they are sure to be the best."""
    observes, relies_on = _reduce(problem)
    problem = replace(problem, known=observes)
    order = nx.DiGraph(relies_on)
    exact = True
    if nx.is_directed_acyclic_graph(order):
        strategy: dict[str, Policy] = {}
        for decision in reversed(list(nx.topological_sort(order))):
            strategy[decision] = _best_reply(problem, strategy, decision)
    elif (found := _search(problem)) is not None:
        strategy = found
    else:
        strategy, exact = _climb(problem), False
    return {name: strategy[name] for name in observes}, _value(problem, strategy), exact


def _reduce(problem: Problem) -> tuple[dict[str, Scope], dict[str, list[str]]]:
    """The observations that can matter to each decision, and the decisions whose policies can."""
    certain = problem.certain
    observes = {d: tuple(name for name in seen if name not in certain) for d, seen in problem.known.items()}
    soft = {f"\0{name}": (name,) for name in problem.joint.likelihoods if name not in certain}
    while True:
        parents = {name: table.scope[1:] for name, table in problem.joint.tables.items()} | observes | soft
        relies_on = {}
        for decision, seen in observes.items():
            below = descendants(parents, [decision])
            scopes = [p.scope for p in problem.payoffs.values()]
            if problem.risk_tolerance is None:
                scopes = [scope for scope in scopes if below.intersection(scope)]
            needed, matter = requisite(parents, union(scopes), {decision, *seen, *certain, *soft})
            relies_on[decision] = [other for other in observes if other in needed and other != decision]
            if not matter.issuperset(seen):
                observes[decision] = tuple(name for name in seen if name in matter)
                break
        else:
            return observes, relies_on


def _score(problem: Problem, joint: Joint, keep: Scope) -> Array:
    """Probability times utility, in a form that can be summed over states and maximised."""
    shape = {name: joint.sizes[name] for name in keep}
    check_size(shape, f"The policy of {keep[0]!r}")
    payoffs = list(problem.payoffs.values())
    if problem.risk_tolerance is None:
        score = joint.total_of_sum(payoffs, keep)
    else:
        score = -joint.total(exponentiated(payoffs, problem.risk_tolerance)[0], keep)
    return np.broadcast_to(score, tuple(shape.values()))


def _value(problem: Problem, strategy: Mapping[str, Policy]) -> float:
    return float(problem.worth(problem.under(strategy)))


def _best_reply(problem: Problem, strategy: Mapping[str, Policy], decision: str) -> Policy:
    others = {name: policy for name, policy in strategy.items() if name != decision}
    seen = problem.known[decision]
    score = _score(problem, problem.under(others), (decision, *seen))
    unreached = (score == 0).all(axis=0)
    if others and unreached.any():
        # States that the other policies never reach still get a sensible choice.
        later = descendants({**problem.known, **_causes(problem)}, [decision])
        onward = problem.under({name: policy for name, policy in others.items() if name in later})
        unreached &= problem.under(others).total(keep=seen) == 0
        score = np.where(unreached, _score(problem, onward, (decision, *seen)), score)
    return Policy(seen, best_option(score))


def _causes(problem: Problem) -> dict[str, Scope]:
    return {name: table.scope[1:] for name, table in problem.joint.tables.items() if name not in problem.known}


def _search(problem: Problem) -> dict[str, Policy] | None:
    """Try every strategy at once, or return None if there are too many.

    Each decision gets a parent whose states are its policies. The decision with the most policies is
    left out, since its best reply to the rest can be read off state by state.
    """
    sizes = dict(problem.joint.sizes)
    shape = {d: [sizes[name] for name in seen] for d, seen in problem.known.items()}
    bits = {d: math.prod(shape[d]) * math.log2(sizes[d]) for d in shape}
    *listed, last = sorted(bits, key=bits.__getitem__)
    if sum(bits[d] for d in listed) + math.log2(sizes[last] * math.prod(shape[last])) > math.log2(MAX_SEARCH):
        return None
    tables, choices = {}, {}
    for d in listed:
        states, index = math.prod(shape[d]), f"policy of {d}\0"
        sizes[index] = sizes[d] ** states
        if sizes[index] * states * sizes[d] > MAX_SEARCH:
            return None
        digits = np.arange(sizes[index])[:, None] // sizes[d] ** np.arange(states) % sizes[d]
        choices[d] = digits.reshape(-1, *shape[d])
        tables[d] = Policy((index, *problem.known[d]), choices[d]).factor(d, sizes[d])
        tables[index] = Factor((index,), np.ones(sizes[index]))
    joint = replace(problem.joint.with_tables(tables), sizes=sizes)
    indices = tuple(f"policy of {d}\0" for d in listed)
    score = _score(problem, joint, (last, *problem.known[last], *indices))
    totals = score.max(axis=0).sum(axis=tuple(range(len(shape[last]))))
    best = np.unravel_index(totals.argmax(), totals.shape)
    strategy = {d: Policy(problem.known[d], np.asarray(choices[d][i])) for d, i in zip(listed, best, strict=True)}
    return _improved(problem, strategy | {last: _best_reply(problem, strategy, last)})


def _improved(problem: Problem, strategy: dict[str, Policy]) -> dict[str, Policy]:
    """Replace one policy at a time by the best reply to the others, until a full round gains nothing."""
    value = -math.inf
    while True:
        for decision in reversed(list(problem.known)):
            strategy[decision] = _best_reply(problem, strategy, decision)
        previous, value = value, _value(problem, strategy)
        if value <= previous + 1e-12 * abs(value):
            return strategy


def _climb(problem: Problem) -> dict[str, Policy]:
    """The best local optimum from an undecided start and from a few seeded random ones."""
    sizes = problem.joint.sizes
    random = np.random.default_rng(0)
    found = [_improved(problem, {})]
    for _ in range(_RESTARTS):
        start = {
            d: Policy(seen, np.asarray(random.integers(sizes[d], size=[sizes[name] for name in seen])))
            for d, seen in problem.known.items()
        }
        found.append(_improved(problem, start))
    return max(found, key=lambda strategy: _value(problem, strategy))
