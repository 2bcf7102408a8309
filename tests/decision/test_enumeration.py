"""The solver against brute force, on seeded random diagrams."""

import math
from collections import Counter

import numpy as np
import pytest
from enumeration import grouped, random_toy, worth
from pytest import approx

from bn_owt.decision import limited

pytestmark = pytest.mark.filterwarnings("ignore:No path leads", "ignore:.*already knows")


def some_evidence(toy, seed):
    """One possible state of a node that no decision influences, for every second seed."""
    free = [name for name in toy.chance if name not in toy.below(toy.decisions)]
    world = next(toy.worlds())[0]
    return {free[-1]: world[free[-1]]} if free and seed % 2 else {}


@pytest.mark.parametrize("tolerance", [None, 8.0])
@pytest.mark.parametrize("seed", range(80))
def test_optimum_equals_the_decision_tree(seed, tolerance):
    toy = random_toy(seed)
    evidence, diagram = some_evidence(toy, seed), toy.diagram()
    solution = diagram.solve(evidence, risk_tolerance=tolerance)
    best = toy.best_with_memory(evidence, tolerance)
    assert solution.certainty_equivalent == approx(best, abs=1e-9)
    replayed = diagram.evaluate({d: solution.policy(d) for d in toy.decisions}, evidence, risk_tolerance=tolerance)
    assert replayed.certainty_equivalent == approx(best, abs=1e-9)


@pytest.mark.parametrize("seed", range(100, 140))
def test_marginals_policy_tables_and_risk_profile(seed):
    toy = random_toy(seed, nodes=6)
    evidence = some_evidence(toy, seed)
    solution = toy.diagram().solve(evidence)
    tables = {decision: solution.policy(decision) for decision in toy.decisions}
    seen = {decision: [column for column in table if column in toy.sizes] for decision, table in tables.items()}
    rules = {
        d: {tuple(map(int, row)) for row in t[t["chosen"]][[*seen[d], "option"]].to_numpy()} for d, t in tables.items()
    }

    def obeying(decisions):
        worlds = toy.worlds(evidence)
        return [w for w in worlds if all(tuple(w[0][n] for n in [*seen[d], d]) in rules[d] for d in decisions)]

    worlds = obeying(toy.decisions)
    mass = sum(p for _, p, _ in worlds)
    for name, size in toy.sizes.items():
        expected = [sum(p for world, p, _ in worlds if world[name] == state) / mass for state in range(size)]
        assert solution.marginal(name).tolist() == approx(expected, abs=1e-12)
    for decision, table in tables.items():
        names = [*seen[decision], decision]
        others = obeying(set(toy.decisions) - {decision})
        groups = {tuple(str(group[0][0][n]) for n in names): group for group in grouped(others, names)}
        reached = table[table["probability"] > 0]
        assert len(reached) == len(groups)
        for _, row in reached.iterrows():
            group = groups[tuple(row[[*seen[decision], "option"]])]
            assert row["expected_utility"] == approx(worth(group), abs=1e-9)
            assert row["probability"] == approx(sum(p for _, p, _ in group) / mass)
    totals = Counter()
    for _, p, utility in worlds:
        totals[round(-utility, 9)] += p / mass
    profile = solution.risk_profile()
    assert profile.costs == approx(sorted(totals), abs=1e-8)
    assert profile.probabilities == approx([totals[cost] for cost in sorted(totals)])


@pytest.mark.parametrize("tolerance", [None, 8.0])
@pytest.mark.parametrize("seed", range(200, 230))
def test_information_is_worth_what_the_tree_says_and_never_less_than_nothing(seed, tolerance):
    toy = random_toy(seed, nodes=6)
    diagram, order = toy.diagram(), list(toy.decisions)
    before = order[seed % len(order)]
    knowable = [name for name in toy.chance if name not in toy.below(order[order.index(before) :])]
    for nodes in [[name] for name in knowable] + [knowable] * bool(knowable):
        value = diagram.value_of_information(nodes, before=before, risk_tolerance=tolerance)
        gain = toy.best_with_memory(None, tolerance, nodes, before) - toy.best_with_memory(None, tolerance)
        assert (value.value, value.error) == (approx(gain, abs=1e-9), 0)
        assert value.value >= 0


@pytest.mark.filterwarnings("ignore:With probability", "ignore:No decision can")
@pytest.mark.parametrize("seed", range(300, 360))
def test_caps_rule_out_options_as_in_the_tree(seed):
    toy = random_toy(seed)
    node, tolerance = list(toy.chance)[-1], [None, 8.0][seed % 2]
    solution = toy.diagram().solve(caps={(node, "0"): 0.3}, risk_tolerance=tolerance)
    assert solution.certainty_equivalent == approx(toy.best_with_memory(None, tolerance, cap=(node, 0, 0.3)), abs=1e-9)


@pytest.mark.parametrize("seed", range(400, 460))
def test_limited_memory_equals_the_best_of_all_strategies(seed):
    toy, tolerance = random_toy(seed, nodes=6, largest=2, most_seen=1), [None, None, 8.0][seed % 3]
    evidence, diagram = some_evidence(toy, seed), toy.diagram(limited_memory=True)
    worlds, strategies = list(toy.worlds(evidence)), list(toy.strategies())
    values = [worth(toy.following(strategy, worlds), tolerance) for strategy in strategies]
    solution = diagram.solve(evidence, risk_tolerance=tolerance)
    assert solution.optimal
    assert solution.certainty_equivalent == approx(max(values), abs=1e-9)
    own = np.random.default_rng(seed).integers(len(values))
    assert diagram.evaluate(strategies[own], evidence, risk_tolerance=tolerance).certainty_equivalent == approx(
        values[own]
    )


def test_a_search_that_is_too_large_gives_a_flagged_local_optimum(monkeypatch):
    from classics import pig_farm

    monkeypatch.setattr(limited, "MAX_SEARCH", 4)
    with pytest.warns(match="local optimum"):
        solution = pig_farm(5, limited_memory=True).discretise().solve()
    assert not solution.optimal
    assert math.isclose(solution.expected_utility, 702.5635, abs_tol=1e-4)
