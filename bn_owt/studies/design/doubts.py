"""Errors of a design study that its diagram cannot see."""

from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.factors import ratio
from bn_owt.studies.design.analysis import Analysis, Measured
from bn_owt.studies.design.groundwork import Groundwork
from bn_owt.studies.design.pricing import Plan, Terms


def beyond_tables(
    measured: dict[str, Measured], outside: Array, terms: Terms, analysis: Analysis
) -> dict[str, Measured]:
    """Beyond its tables a design may always fail, or never."""
    at_stake = outside * terms.built * terms.failure_factor
    doubts = dict.fromkeys(("prior", "tested", "test", "perfect"), at_stake.max()) | {"designs": at_stake}
    return _widened(measured, doubts | _after_readings(at_stake, terms, analysis))


def with_storms_error(
    measured: dict[str, Measured], alone: dict[str, Measured], work: Groundwork, terms: Terms, analysis: Analysis
) -> tuple[dict[str, Measured], dict[str, Measured]]:
    """That of the integral over the storms. Of the designs, only those that some reading picks bear on the values."""
    doubt = np.minimum(alone["collapse"].value * [own.error for own in work.collapses], 1)
    plans = [
        Plan.best(seen.probabilities, terms, informed) for seen in analysis.seen.values() for informed in (True, False)
    ]
    at_stake = doubt * terms.built * terms.failure_factor
    most = max(plan.outcomes.sum(axis=1) @ at_stake[plan.design] for plan in plans)
    doubts = dict.fromkeys(("prior", "tested", "test", "perfect"), most) | {"designs": at_stake, "failure": doubt}
    return _widened(measured, doubts | _after_readings(at_stake, terms, analysis)), _widened(alone, {"collapse": doubt})


def _after_readings(at_stake: Array, terms: Terms, analysis: Analysis) -> dict[str, Array]:
    """All of a design's doubt may lie with one reading."""
    plan = Plan.best(analysis.seen["Z"].probabilities, terms)
    return {"readings": ratio(at_stake[plan.design], plan.outcomes.sum(axis=1))}


def _widened(measured: dict[str, Measured], doubts: dict[str, Array]) -> dict[str, Measured]:
    return measured | {n: replace(measured[n], interpolation=measured[n].interpolation + d) for n, d in doubts.items()}
