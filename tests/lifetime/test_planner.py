import numpy as np
import pytest
from cracks import small_study
from loading import converted
from pytest import approx
from scipy.optimize import linprog

from bn_owt.lifetime.history import Outlook
from bn_owt.lifetime.planner import bound
from bn_owt.lifetime.planner.mixture import best_mixtures
from bn_owt.lifetime.planner.policy import Planner
from bn_owt.lifetime.planner.states import YearlyPrices, states_of


@pytest.mark.parametrize("seed", range(5))
def test_a_mixture_fits_and_is_nearly_the_best_that_a_library_finds(seed):
    random = np.random.default_rng(seed)
    points, belief, worth = random.random((30, 12)) ** 2, random.random(12), random.random(30)
    points[:20, 0] = belief[0] = 0
    (weights,) = best_mixtures(belief[None], points, worth)
    assert (weights >= 0).all() and (weights @ points <= belief * (1 + 1e-12)).all()
    assert weights @ worth == approx(-linprog(-worth, points.T, belief).fun, rel=0.01)


def least_by_enumeration(states, new, prices, belief, year, age, known):
    """Over every history. The weld has no errors that outlast a repair, so what follows one is worked out once."""
    if year == len(prices.repair):
        return 0.0
    if year + 1 not in known:
        known[year + 1] = least_by_enumeration(new, new, prices, new.start, year + 1, 0, known)
    grown, risk = states.grown(belief, age), prices.failure[year] * belief @ (states.fails_at == age)
    after = [
        least_by_enumeration(states, new, prices, grown * own, year + 1, age + 1, known)
        for own in (1, *states.outcomes[age])
    ]
    inspecting = prices.inspection[year] * grown.sum() + sum(after[1:])
    return min(
        risk + after[0], risk + inspecting, belief.sum() * (prices.repair[year] + known[year + 1]) if age else np.inf
    )


@pytest.mark.parametrize("is_seen", [True, False])
def test_the_optimum_over_all_histories_lies_between_the_bound_and_the_policy(is_seen, monkeypatch):
    changes = {"life": 9, "crack.stress_range.renewed_by_repair": True, "crack.failure_is_seen": is_seen}
    inputs = converted(small_study(changes | {"costs.inspection": 4}))
    at = Outlook(inputs.weld, inputs.inspections["air"], 9).situation(1)
    (in_place, new), prices = states_of(at), YearlyPrices.of(inputs.prices["air"], 9)
    least = least_by_enumeration(in_place, new, prices, in_place.start, 0, 0, {})
    assert least * (1 - 1e-9) <= Planner(at, in_place, new, prices, 1).cost <= 1.002 * least
    assert 0.97 * least < bound.lower_bound(in_place, new, 0, prices, 0.4) <= least * (1 + 1e-9)
    # With a short memory and few beliefs it is looser, but still a bound.
    monkeypatch.setattr(bound, "_IN_PLACE", (3, 4))
    assert 0.3 * least < bound.lower_bound(in_place, new, 0, prices, 0.4) < 0.97 * least
