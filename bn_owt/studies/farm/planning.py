"""From the payoffs and the field to a sequence of tests, and its value against their number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from bn_owt._arrays import Array
from bn_owt.studies.farm import search
from bn_owt.studies.farm.draft import Menu
from bn_owt.studies.farm.field import Field, Readings, readings_of
from bn_owt.studies.farm.findings import CurvePoint
from bn_owt.studies.farm.inputs import SAME_PLACE, Planned, Schema
from bn_owt.studies.farm.payoffs import Payoffs
from bn_owt.studies.farm.valuation import Valuer, worth
from bn_owt.studies.findings import Value

_LEVELS = 41
_MOST_POINTS = 25
"""Of a curve of over 40 tests. A shorter one has a point for each."""


@dataclass(frozen=True, eq=False)
class Campaign:
    """`tests` has rows of x, y and kind, of which the first `count` are the plan.

    If no plan pays, `runner_up` has the value and the cost of the one that loses least.
    """

    tests: Array
    count: int
    curve: tuple[CurvePoint, ...]
    runner_up: tuple[Value, float] | None


def cost_of(inputs: Schema, tests: Array) -> float:
    kinds = [inputs.tests[int(kind)] for kind in tests[:, 2]]
    return (
        inputs.campaign.mobilisation * bool(kinds)
        + sum(k.cost for k in kinds)
        + sum(k.mobilisation for k in set(kinds))
    )


def gains_of(field: Field, tests: Array) -> Array:
    """By test and position, in each position's own sds. The first rows are those of the first tests alone."""
    places = field.inputs.layout.places
    return field.gains(readings_of(field.inputs, tests), places) / field.sd(places)


def planned(valuer: Valuer) -> Campaign:
    inputs, own = valuer.field.inputs, valuer.field.inputs.campaign.plan
    if own is not None:
        tests = _still_to_make(inputs, own)
        count = len(tests)
    else:
        tests, count = _best(valuer.field, valuer.payoff)
    gains, curve = gains_of(valuer.field, tests), []
    spread = np.linspace(0, 1, _MOST_POINTS) ** 1.5 * len(tests) if len(tests) > 40 else np.arange(len(tests) + 1)
    for size in np.unique([*spread.round().astype(int), count]).tolist():
        value, cost = valuer.value(gains[:size], scatter=False), cost_of(inputs, tests[:size])
        curve.append(CurvePoint(size, value.value, value.error, cost, value.value - cost))
    if own is not None or len(curve) == 1:
        return Campaign(tests, count, tuple(curve), None)
    best = max(curve[1:], key=lambda point: point.net_value)
    if best.net_value > 0:
        return Campaign(tests, best.tests, tuple(curve), None)
    return Campaign(tests, 0, tuple(curve), (valuer.value(gains[: best.tests]), best.cost))


def _still_to_make(inputs: Schema, plan: Sequence[Planned]) -> Array:
    """Each result ticks off one test of its kind and place."""
    wanted, made = (
        np.reshape([inputs.place_of("", entry) for entry in entries], (-1, 3)) for entries in (plan, inputs.results)
    )
    left = np.ones(len(wanted), bool)
    for x, y, kind in made:
        left[
            np.flatnonzero(
                left & (wanted[:, 2] == kind) & (np.hypot(wanted[:, 0] - x, wanted[:, 1] - y) <= SAME_PLACE)
            )[:1]
        ] = False
    return np.asarray(wanted[left])


def _best(field: Field, payoff: Payoffs) -> tuple[Array, int]:
    inputs, places = field.inputs, field.inputs.layout.places
    tests = np.vstack([np.column_stack([places, np.full(len(places), kind)]) for kind in range(len(inputs.tests))])
    readings = readings_of(inputs, tests)
    towards = field.covariance(Readings.exact(places), readings) / field.sd(places)[:, None]
    menu = _menu(field, payoff, readings, towards)
    plans = search.good_plans(menu, inputs.seed)
    if not plans:
        return tests[:0], 0
    if len(payoff.groups) < len(places):
        samples = 2 ** int(np.log2(np.clip(4e4 / len(places), 256, 4096)))

        def net(plan: list[int]) -> float:
            gains = solve_triangular(np.linalg.cholesky(menu.among[np.ix_(plan, plan)]), towards[:, plan].T, lower=True)
            return float(worth(payoff, gains, inputs.seed, 0.1, samples, 1).value.sum()) - menu.cost(plan)

        plans = [search.polished(menu, plans, net, int(np.clip(1e6 / payoff.built.size, 60, 1200)))]
    return tests[search.in_order(menu, plans[0], max(2 * len(plans[0]), len(plans[0]) + 12))], len(plans[0])


def _menu(field: Field, payoff: Payoffs, readings: Readings, towards: Array) -> Menu:
    inputs = field.inputs
    loadings, towards = _as_one_soil(field, payoff, towards)
    values = np.column_stack([payoff.in_step(r * loadings, 0.05)[0] for r in np.linspace(0, 1, _LEVELS)])
    done = {(*place, kind) for place, kind in zip(field.known.places.tolist(), field.known.kind, strict=True)}
    allowed = np.array(
        [(*place, kind) not in done for place, kind in zip(readings.places.tolist(), readings.kind, strict=True)]
    )
    prices, mobilisations = np.array([(test.cost, test.mobilisation) for test in inputs.tests]).T
    most = len(allowed) if inputs.campaign.max_tests is None else inputs.campaign.max_tests
    return Menu(
        field.covariance(readings),
        towards,
        values,
        readings.kind,
        prices,
        mobilisations,
        inputs.campaign.mobilisation,
        allowed,
        most,
    )


def _as_one_soil(field: Field, payoff: Payoffs, towards: Array) -> tuple[Array, Array]:
    """A group's soil is the mean of its members', weighted by how each one's cost depends on it.

    Gives each position's correlation with its group's soil, and that soil's covariance with the tests.
    """
    places = field.inputs.layout.places
    if len(payoff.groups) == len(places):
        return np.ones(len(places)), towards[np.concatenate(payoff.groups)]
    sd, loadings, rows = field.sd(places), np.ones(len(places)), []
    for group, design in zip(payoff.groups, payoff.untested, strict=True):
        correlation = field.covariance(Readings.exact(places[group])) / np.outer(sd[group], sd[group])
        np.fill_diagonal(correlation, 1)
        weights = np.abs(payoff.terms[group, design, 1]) * payoff.built[group, design] + 1e-9
        weights /= np.sqrt(weights @ correlation @ weights)
        loadings[group] = np.clip(correlation @ weights, -1, 1)
        rows.append(weights @ towards[group])
    return loadings, np.array(rows)


def groups_of(clusters: Sequence[str] | None, count: int) -> list[Array]:
    if clusters is None:
        return list(np.arange(count)[:, None])
    return [np.flatnonzero(np.array(clusters, dtype=object) == name) for name in dict.fromkeys(clusters)]
