"""From the payoffs and the field to a sequence of tests, and its value against their number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from bn_owt._arrays import Array
from bn_owt.campaign import search
from bn_owt.campaign.field import Field, Readings
from bn_owt.campaign.layout import SAME_PLACE, KindOfTest
from bn_owt.campaign.payoffs import Payoffs
from bn_owt.campaign.trial_plan import Candidates
from bn_owt.campaign.valuation import Valuation, worth
from bn_owt.reliability.estimates import Value

_LEVELS = 41
_MOST_POINTS = 25
"""Of a curve of over 40 tests. A shorter one has a point for each."""


@dataclass(frozen=True)
class CurvePoint:
    tests: int
    value: float
    error: float
    cost: float
    net_value: float
    total_error: float


@dataclass(frozen=True, eq=False)
class Campaign:
    """`tests` has rows of x, y and kind, of which the first `count` are the plan.

    If no plan pays, `runner_up` has the value and the cost of the one that loses least.
    """

    tests: Array
    count: int
    curve: tuple[CurvePoint, ...]
    runner_up: tuple[Value, float] | None


def cost_of(kinds: Sequence[KindOfTest], mobilisation: float, tests: Array) -> float:
    used = [kinds[int(kind)] for kind in tests[:, 2]]
    return mobilisation * bool(used) + sum(kind.cost for kind in used) + sum(kind.mobilisation for kind in set(used))


def planned(valuation: Valuation, mobilisation: float, max_tests: int | None, own: Array | None) -> Campaign:
    """The best plan; or what is left of one's `own`, as rows of x, y and kind."""
    field, curve = valuation.field, []
    if own is not None:
        tests = _still_to_make(own, field)
        count = len(tests)
    else:
        tests, count = _best(valuation, mobilisation, max_tests)
    gains = field.gains(tests)
    spread = np.linspace(0, 1, _MOST_POINTS) ** 1.5 * len(tests) if len(tests) > 40 else np.arange(len(tests) + 1)
    # The share of the error that comes from the random loads is found for one plan, and taken for all.
    full, bare = (valuation.value(gains[: count or None], scatter) for scatter in (True, False))
    of_loads = math.sqrt(max(full.total_error**2 - bare.total_error**2, 0)) / max(
        abs(full.value), full.total_error, 1e-9
    )
    for size in np.unique([*spread.round().astype(int), count]).tolist():
        value, cost = valuation.value(gains[:size], scatter=False), cost_of(field.kinds, mobilisation, tests[:size])
        curve.append(
            CurvePoint(
                size,
                value.value,
                value.error,
                cost,
                value.value - cost,
                value.widened(of_loads * value.value).total_error,
            )
        )
    if own is not None or len(curve) == 1:
        return Campaign(tests, count, tuple(curve), None)
    best = max(curve[1:], key=lambda point: point.net_value)
    if best.net_value > 0:
        return Campaign(tests, best.tests, tuple(curve), None)
    return Campaign(tests, 0, tuple(curve), (valuation.value(gains[: best.tests]), best.cost))


def _still_to_make(plan: Array, field: Field) -> Array:
    """Each result of a test ticks off one of its kind and place. Soundings have errors of their own, and do not."""
    left = np.ones(len(plan), bool)
    for made in (own for own in field.results if own.errors is None):
        same = (plan[:, 2] == made.kind) & (np.hypot(plan[:, 0] - made.x, plan[:, 1] - made.y) <= SAME_PLACE)
        left[np.flatnonzero(left & same)[:1]] = False
    return np.asarray(plan[left])


def _best(valuation: Valuation, mobilisation: float, max_tests: int | None) -> tuple[Array, int]:
    field, payoff, places = valuation.field, valuation.payoff, valuation.field.layout.places
    tests = np.vstack([np.column_stack([places, np.full(len(places), kind)]) for kind in range(len(field.kinds))])
    readings = field.readings(tests)
    towards = field.covariance(Readings.exact(places), readings) / field.sd(places)[:, None]
    most = len(tests) if max_tests is None else max_tests
    candidates = _candidates(field, payoff, readings, towards, mobilisation, most)
    plans = search.good_plans(candidates, valuation.seed)
    if not plans:
        return tests[:0], 0
    if len(payoff.groups) < len(places):
        samples = 2 ** int(np.log2(np.clip(4e4 / len(places), 256, 4096)))

        def net(plan: list[int]) -> float:
            root = np.linalg.cholesky(candidates.among[np.ix_(plan, plan)])
            gains = solve_triangular(root, towards[:, plan].T, lower=True)
            return float(worth(payoff, gains, valuation.seed, 0.1, samples, 1).value.sum()) - candidates.cost(plan)

        plans = [search.polished(candidates, plans, net, int(np.clip(1e6 / payoff.built.size, 60, 1200)))]
    return tests[search.in_order(candidates, plans[0], max(2 * len(plans[0]), len(plans[0]) + 12))], len(plans[0])


def _candidates(
    field: Field, payoff: Payoffs, readings: Readings, towards: Array, mobilisation: float, most: int
) -> Candidates:
    loadings, towards = _as_one_soil(field, payoff, towards)
    values = np.column_stack([payoff.in_step(r * loadings, 0.05)[0] for r in np.linspace(0, 1, _LEVELS)])
    done = {(*place, kind) for place, kind in zip(field.known.places.tolist(), field.known.kind, strict=True)}
    tests = zip(readings.places.tolist(), readings.kind, strict=True)
    allowed = np.array([(*place, kind) not in done for place, kind in tests])
    prices, mobilisations = np.array([(test.cost, test.mobilisation) for test in field.kinds]).T
    among = field.covariance(readings)
    return Candidates(among, towards, values, readings.kind, prices, mobilisations, mobilisation, allowed, most)


def _as_one_soil(field: Field, payoff: Payoffs, towards: Array) -> tuple[Array, Array]:
    """A group's soil is the mean of its members', weighted by how each one's cost depends on it.

    Gives each position's correlation with its group's soil, and that soil's covariance with the tests.
    """
    places = field.layout.places
    if len(payoff.groups) == len(places):
        return np.ones(len(places)), towards[np.concatenate(payoff.groups)]
    loadings, rows = np.ones(len(places)), []
    for group, design in zip(payoff.groups, payoff.untested, strict=True):
        correlation = field.correlation(places[group])
        np.fill_diagonal(correlation, 1)
        weights = np.abs(payoff.terms[group, design, 1]) * payoff.built[group, design] + 1e-9
        weights /= np.sqrt(weights @ correlation @ weights)
        loadings[group] = np.clip(correlation @ weights, -1, 1)
        rows.append(weights @ towards[group])
    return loadings, np.array(rows)
