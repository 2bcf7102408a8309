"""The one weld that stands for a structure in the diagram.

It differs from the worst weld in two ways. Any weld may fail, and each has a part of the S-N scatter to itself. And an
uncertain damping matters much more near resonance and at some welds, while the diagram has one effect for each design.
So at each frequency the damage is scaled until the diagram's weld is as likely to fail as the structure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.monopile.designs import DesignSet, UncertainInput
from bn_owt.monopile.tables.effects import Effect, unit_factor
from bn_owt.monopile.weld_system import BELOW_WORST
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.series import failure_of_any

LOW = 1
"""The position of the low damping among the values that are tried."""
_USUAL_INDEX, _USUAL_WELDS = 2.8, 20
_INDICES = 0.5, 4.5
"""Beyond these reliability indices, the scaling is held."""


def uncertain_damping(of: DesignSet) -> UncertainInput | None:
    return next((own for own in of.uncertain if own.key == "damping.structural"), None)


@dataclass(frozen=True, eq=False)
class DamageScatter:
    """Of ln of the damage over Miner's sum at failure, without the damping: its `median`, and the standard deviations
    that are each weld's `own` and `common` to all. `low_score` is the normal score of the low damping."""

    median: float
    own: float
    common: float
    low_score: float

    @classmethod
    def of(cls, of: DesignSet, effects: Sequence[Effect], design: int) -> "DamageScatter":
        damping, keys = uncertain_damping(of), {own.name: own.key for own in of.uncertain}
        median = own = total = 0.0
        for effect in (*effects, unit_factor("Delta", of.miner_cov, "damage", -1)):
            if effect.damage is not None and keys.get(effect.name) != "damping.structural":
                low, middle, high = effect.at_scores("damage", design, np.array([-1.0, 0, 1]))
                median, total = median + middle, total + (high - low) ** 2 / 4
                if keys.get(effect.name) == "fatigue.life_factor" and of.has_weld_system:
                    own = (1 - of.welds.correlation) * (high - low) ** 2 / 4
        scores = np.linspace(-5, 0, 101)
        low_score = np.interp(damping.values[LOW], damping.variable(scores), scores) if damping else -1
        return cls(median, math.sqrt(own), math.sqrt(total - own), float(low_score))

    @property
    def total(self) -> float:
        return math.hypot(self.own, self.common)

    def scaling(self, damage: Array, counts: Array, damping: Effect | None, design: int) -> Array:
        """The factor on the worst weld's damage, by frequency.

        `damage` and the `counts` of welds by class have a first axis: at the median damping, and at the low one.
        """
        scores, weights = normal_grid(0.75, 6.0)
        in_diagram, at_low = np.zeros(len(scores)), 0.0
        if damping is not None and damping.damage is not None:
            in_diagram, at_low = damping.at_scores("damage", design, scores), damping.damage[design, LOW]
        lowness, rise = scores / self.low_score, np.log(damage[1] / damage[0])
        spread = np.hypot(self.total, rise / self.low_score)
        worst = np.clip(np.log(damage[0]) + self.median, -_INDICES[1] * spread, -_INDICES[0] * spread)
        by_damping = worst[:, None] + in_diagram + np.outer(rise - at_low, lowness)
        welds = counts[0][:, None] + (counts[1] - counts[0])[:, None] * lowness.clip(0, 1)[:, None]
        structure = failure_of_any(by_damping, BELOW_WORST, welds, self.own, self.common) @ weights
        levels = np.linspace(-8, 4, 241) * spread.max()
        one_weld = ndtr((levels[:, None] + in_diagram) / self.total) @ weights
        wanted, reached = (ndtri(own.clip(1e-300, 1 - 1e-15)) for own in (structure, one_weld))
        return np.asarray(np.exp(np.interp(wanted, reached, levels) - worst))

    def for_damping(self, rise: Array) -> Array:
        """Roughly, from the `rise` of ln damage at the low damping, the sure rise that is as dangerous."""
        return np.asarray(_USUAL_INDEX * (np.hypot(self.total, rise / self.low_score) - self.total))

    @cached_property
    def order(self) -> float:
        """Roughly, the structure fails as one weld whose damage is this norm of all welds' damages."""
        worst = -_USUAL_INDEX * self.total
        failure = failure_of_any(np.array(worst), np.zeros(1), np.array([_USUAL_WELDS]), self.own, self.common)
        return math.log(_USUAL_WELDS) / max(float(ndtri(failure)) * self.total - worst, 1e-2)
