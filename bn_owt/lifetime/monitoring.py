"""Readings of strain and of the first frequency: what one tells, and what it is worth beforehand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.branches import highest_risk
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.plans import Plan, Prices, tally
from bn_owt.lifetime.spread import STEP, Spread
from bn_owt.lifetime.weld import Weld

_READINGS, _REACH = 81, 4.5
_PLANNED_FOR = 0.1, 0.35, 0.6, 0.8, 0.92, 0.975, 0.995, 0.9995
"""Quantiles of the reading."""


@dataclass(frozen=True)
class Monitor:
    """It reads the logarithm of one factor on the growth, with a normal `error`, for a `price`."""

    subject: Literal["strain", "frequency"]
    error: float
    price: float

    def likelihood(self, factor: Spread, reading: Array | float) -> Array:
        scores = (np.asarray(reading)[..., None] - factor.logarithms) / max(self.error, STEP)
        return np.asarray(np.exp(-(scores**2) / 2) + 1e-200)


@dataclass(frozen=True, eq=False)
class Readings:
    """From the lowest up: the situation `after` each, and the `joint` probability of it and of each level."""

    after: list[Situation]
    joint: Array

    @classmethod
    def of(cls, monitor: Monitor, weld: Weld, at: Situation) -> "Readings":
        factor = weld.load if monitor.subject == "strain" else weld.frequency
        low, high = factor.exceeded_with(np.array([1 - 3e-6, 3e-6])) + _REACH * monitor.error * np.array([-0.7, 0.7])
        prior, after, joint = weld.load + weld.other, [], []
        for likelihood in monitor.likelihood(factor, np.linspace(low, high, _READINGS)):
            chance, known = factor.masses @ likelihood, factor.given(likelihood)
            if monitor.subject == "strain":
                # What other turbines have shown is in the farm's factor, and bears on the reading too.
                known = known + weld.other
                shown = at.farm.at(known.logarithms) / np.maximum(prior.at(known.logarithms), 1e-300) + 1e-200
                chance, own = chance * (known.masses @ shown), replace(at, farm=known.given(shown))
            else:
                own = replace(at, turbine=known)
            after.append(own)
            joint.append(chance * at.cells.levels.weights(own.farm + own.turbine) * at.evidence)
        return cls(after, np.array(joint) / np.sum(joint))

    @property
    def planned_for(self) -> list[int]:
        return list(dict.fromkeys(np.searchsorted(np.cumsum(self.joint.sum(axis=1)), _PLANNED_FOR).tolist()))

    def safe_up_to(self, plan: Plan, cap: float | None) -> int:
        """The highest reading after which it keeps the cap. The last one that is planned for stands for all above."""
        *lower, top = self.planned_for
        if not cap or highest_risk(plan, self.after[top], cap) <= cap:
            return _READINGS
        return next((own for own in lower[::-1] if highest_risk(plan, self.after[own], cap) <= cap), -1)

    def cost(self, at: Situation, prices: Prices, plans: Sequence[tuple[Plan, int]]) -> float:
        """Each reading gets the best of the plans that are safe up to it; or the last, if none is."""
        costs = self.joint @ np.array([tally(plan, at).cost(prices) for plan, _ in plans]).T
        costs[np.arange(_READINGS)[:, None] > [*(highest for _, highest in plans[:-1]), _READINGS]] = np.inf
        return float(costs.min(axis=1).sum())
