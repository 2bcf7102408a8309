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
_SCORES, DAMPING_WEIGHTS = normal_grid(0.75, 6.0)


def uncertain_damping(of: DesignSet) -> UncertainInput | None:
    return next((own for own in of.uncertain if own.key == "damping.structural"), None)


@dataclass(frozen=True, eq=False)
class DamageScatter:
    """Of ln of the damage over Miner's sum at failure, without the damping: its `median`, and the standard deviations
    that are each weld's `own` and `common` to all. `low_score` is the normal score of the low damping. The diagram
    has that damping's effect `in_diagram` at some scores, and `at_low`."""

    median: float
    own: float
    common: float
    low_score: float
    in_diagram: Array
    at_low: float

    @classmethod
    def of(cls, of: DesignSet, effects: Sequence[Effect], design: int) -> "DamageScatter":
        damping, keys = uncertain_damping(of), {own.name: own.key for own in of.uncertain}
        median = own = total = at_low = 0.0
        in_diagram = np.zeros(len(_SCORES))
        for effect in (*effects, unit_factor("Delta", of.miner_cov, "damage", -1)):
            if effect.damage is not None and keys.get(effect.name) == "damping.structural":
                in_diagram, at_low = effect.at_scores("damage", design, _SCORES), effect.damage[design, LOW]
            elif effect.damage is not None:
                low, middle, high = effect.at_scores("damage", design, np.array([-1.0, 0, 1]))
                median, total = median + middle, total + (high - low) ** 2 / 4
                if keys.get(effect.name) == "fatigue.life_factor" and of.has_weld_system:
                    own = (1 - of.welds.correlation) * (high - low) ** 2 / 4
        scores = np.linspace(-5, 0, 101)
        low_score = np.interp(damping.values[LOW], damping.variable(scores), scores) if damping else -1
        return cls(median, math.sqrt(own), math.sqrt(total - own), float(low_score), in_diagram, at_low)

    @property
    def total(self) -> float:
        return math.hypot(self.own, self.common)

    def scaling(self, damage: Array, counts: Array) -> Array:
        """The factor on the worst weld's damage, by frequency.

        `damage` and the `counts` of welds by class have a first axis: at the median damping, and at the low one.
        """
        worst = self.held(damage)
        welds = counts[0][:, None] + (counts[1] - counts[0])[:, None] * (_SCORES / self.low_score).clip(0, 1)[:, None]
        by_damping = worst[:, None] + self.by_damping(damage)
        structure = failure_of_any(by_damping, BELOW_WORST, welds, self.own, self.common) @ DAMPING_WEIGHTS
        return np.asarray(np.exp(self.as_likely(structure) - worst))

    def held(self, damage: Array) -> Array:
        """The logarithm of the median damage over Miner's sum, within the range in which a scaling is sought."""
        spread = np.hypot(self.total, np.log(damage[1] / damage[0]) / self.low_score)
        return np.asarray(np.clip(np.log(damage[0]) + self.median, -_INDICES[1] * spread, -_INDICES[0] * spread))

    def by_damping(self, damage: Array) -> Array:
        """What it adds to that logarithm: by frequency, and for each of the `DAMPING_WEIGHTS`."""
        return self.in_diagram + np.outer(np.log(damage[1] / damage[0]) - self.at_low, _SCORES / self.low_score)

    def as_likely(self, failure: Array) -> Array:
        """That logarithm for which the diagram's weld has these probabilities."""
        levels = np.linspace(-12, 4, 321) * (self.total + np.ptp(self.in_diagram) / 12)
        reached = ndtr((levels[:, None] + self.in_diagram) / self.total) @ DAMPING_WEIGHTS
        wanted, reached = (ndtri(own.clip(1e-300, 1 - 1e-15)) for own in (failure, reached))
        return np.asarray(np.interp(wanted, reached, levels))

    def for_damping(self, rise: Array) -> Array:
        """Roughly, from the `rise` of ln damage at the low damping, the sure rise that is as dangerous."""
        return np.asarray(_USUAL_INDEX * (np.hypot(self.total, rise / self.low_score) - self.total))

    @cached_property
    def order(self) -> float:
        """Roughly, the structure fails as one weld whose damage is this norm of all welds' damages."""
        worst = -_USUAL_INDEX * self.total
        failure = failure_of_any(np.array(worst), np.zeros(1), np.array([_USUAL_WELDS]), self.own, self.common)
        return math.log(_USUAL_WELDS) / max(float(ndtri(failure)) * self.total - worst, 1e-2)
