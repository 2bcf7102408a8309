"""The value of knowing each uncertainty exactly, with no soil test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.decision.continuous import scores
from bn_owt.reliability.factors import normal_grid
from bn_owt.studies.design.analysis import Measured
from bn_owt.studies.design.conditional import given_input
from bn_owt.studies.design.effects import untried
from bn_owt.studies.design.findings import Ranked
from bn_owt.studies.design.inputs import is_price
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.pricing import Plan, Terms, chosen

_REACH = 6.0


@dataclass(frozen=True, eq=False)
class Resolved:
    """The odds of a `Plan` that knows one uncertainty: on its `own` grid, a `coarse` one, and `thinned` tables."""

    name: str
    own: Array
    coarse: Array
    thinned: Array

    def ranked(self, terms: Terms) -> Ranked:
        plans = [Plan.best(odds, terms) for odds in (self.own, self.coarse, self.thinned)]
        own, coarse, thinned = (Plan.best(plan.odds, terms, informed=False).cost - plan.cost for plan in plans)
        error = abs(coarse - own) + abs(thinned - coarse) / 3 + float(plans[0].jumps.sum()) / 2
        return Ranked(self.name, own if abs(own) > 1e-5 else 0.0, error if error > 1e-5 else 0.0)


def resolved(chain: Chain, name: str) -> Resolved:
    fine, weights = normal_grid(0.02, _REACH)

    def odds(of: Chain, step: float) -> Array:
        at = normal_grid(1.5 * step, _REACH)[0]
        failure = given_input(of.inputs, of.tables, name, at, step)
        failure = ndtr(CubicSpline(at, ndtri(failure.clip(1e-15, 1 - 1e-15)))(fine))
        return np.stack([1 - failure, failure], axis=-1) * weights[:, None, None] / failure.shape[1]

    return Resolved(name, odds(chain, 0.2), odds(chain, 0.4), odds(replace(chain, tables=chain.tables.thinned()), 0.4))


def ranked_prices(chain: Chain, failure: Measured) -> Iterator[Ranked]:
    """Knowing a price changes no probability, so its value is an integral in one dimension."""
    (at, weights), terms = normal_grid(0.005, 6), chain.terms()
    for entry in (entry for entry in chain.inputs.uncertain if is_price(entry.key)):
        values = scores.quantile(untried(chain.inputs, entry).distribution, at)[:, None]
        prices = chain.mean_prices() | {entry.key: values}
        built = np.column_stack([chain.construction_cost(name, prices) + 0 * values for name in chain.steel])
        stake = built * prices["costs.failure_factor"]
        costs, risk = built + stake * failure.value, np.broadcast_to(failure.value, built.shape)
        choices = chosen(weights @ costs, failure.value, terms.target), chosen(costs, risk, terms.target)
        before, after = (choice[..., None] == np.arange(len(chain.steel)) for choice in choices)
        saved = before * 1.0 - after
        yield Ranked(
            entry.name,
            float(weights @ (saved * costs).sum(axis=1)),
            float(np.abs(weights @ (saved * stake)) @ failure.error),
        )
