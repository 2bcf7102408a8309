"""The value of knowing each uncertainty exactly, with no soil test."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.decision import Comparison, Model
from bn_owt.errors import collected_warnings
from bn_owt.inputs.choice import Prices
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.failure import ModelErrors, given_input, in_the_ground
from bn_owt.reliability.estimates import Value
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design.resampling import knowing_one
from bn_owt.studies.design.result import Ranked
from bn_owt.studies.soil_test import add_design_cost

_REACH = 6.0


def knowing_each(
    tables: PhysicsTables,
    errors: ModelErrors,
    modulus: Lognormal,
    target: float | None,
    sparse: tuple[int, ...],
    execution: Execution,
) -> dict[str, list[Comparison]]:
    """By uncertainty, the choice that knows it: by a quadrature over the rest, a coarse one, on thinned tables, and
    with more damage by its error from the random loads. Then the coarse one without the designs that a `sparse` set
    lacks."""
    names = [effect.name for effect in (*tables.effects, *errors.effects[::-1])]
    tasks = [(tables, errors, modulus, name) for name in names]
    found = execution.map("Ranking the uncertainties", _failure_by_score, tasks)
    (scores, weights), designs = normal_grid(0.02, _REACH), list(tables.frequency)

    lacking = np.isin(np.arange(len(designs)), sparse)

    def unpriced(name: str, failure: Array) -> Comparison:
        tilt = in_the_ground(tables, "lasting_tilt", modulus, name, scores) if tables.ground else None
        model = knowing_one("known", weights, designs, failure, tilt, tables.mean_upkeep)
        return _compared(add_design_cost(model, np.ones(len(designs)), 1, 1 if tables.ground else None), target)

    return {
        name: [unpriced(name, own) for own in (*versions, np.maximum(versions[1], lacking))]
        for name, versions in zip(names, found, strict=True)
    }


def ranked_inputs(comparisons: Mapping[str, Sequence[Comparison]], prices: Model) -> Iterator[Ranked]:
    for name, versions in comparisons.items():
        priced = [own.with_nodes(prices, "cost") for own in versions]
        (own, coarse, thinned, worn, sparse), policy = map(_value, priced), priced[0].policy("known")
        # The true change from one design to the next may lie anywhere between two scores.
        changes = policy["option"].to_numpy()[1:] != policy["option"].to_numpy()[:-1]
        jumps = (changes * np.abs(np.diff(policy["expected_utility"]))) @ policy["probability"].to_numpy()[1:]
        error = abs(coarse - own) + abs(thinned - coarse) / 3 + float(jumps) / 2
        yield Ranked(
            name,
            *(
                part if abs(part) > 1e-5 else 0.0
                for part in (own, error, math.hypot(error, worn - coarse, (sparse - coarse) / 2))
            ),
        )


def ranked_prices(
    prices: Prices,
    steel: Array,
    failure: Sequence[Value],
    tilt: Sequence[Value] | None,
    target: float | None,
    upkeep: Array | None,
) -> Iterator[Ranked]:
    """Knowing a price changes no probability, so its value is an integral in one dimension."""
    scores, weights = normal_grid(0.005, _REACH)
    risk, *errors = np.array([(p.value, p.error, p.total_error) for p in failure]).T
    for name, field, variable in prices.uncertain:
        known = replace(prices, **{field: variable(scores)[:, None]})  # type: ignore[arg-type]
        built = np.broadcast_to(known.construction(steel), (len(scores), len(steel)))
        model = knowing_one(
            "known", weights, range(len(steel)), np.broadcast_to(risk.clip(0, 1), built.shape), upkeep=upkeep
        )
        tilting = built * known.tilt_factor * np.array([own.value for own in tilt] if tilt else 0.0)
        stakes = built * known.failure_factor
        model.cost(
            "cost",
            np.stack([built + tilting, built + tilting + stakes], axis=-1),
            parents=["known", "design", "failure"],
        )
        comparison = _compared(model, target)
        before, after = (
            comparison.policy(own)["option"].to_numpy(int)[:, None] == np.arange(len(steel)) for own in (None, "known")
        )
        yield Ranked(name, _value(comparison), *(errors @ np.abs(weights @ ((before * 1.0 - after) * stakes))).tolist())


def _failure_by_score(tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal, name: str) -> list[Array]:
    found = []
    for own, step in ((tables, 0.2), (tables, 0.4), (tables.thinned(), 0.4), (tables.with_more_damage(), 0.4)):
        at = normal_grid(1.5 * step, _REACH)[0]
        failure = given_input(own, errors, modulus, name, at, step).clip(1e-15, 1 - 1e-15)
        found.append(ndtr(CubicSpline(at, ndtri(failure))(normal_grid(0.02, _REACH)[0])))
    return found


def _compared(model: Model, target: float | None) -> Comparison:
    return model.compare("design", knowing="known", caps={"failure": target} if target else None)


def _value(comparison: Comparison) -> float:
    # The study has words of its own for a target that no design meets.
    with collected_warnings():
        return comparison.value_of_information("known").value
