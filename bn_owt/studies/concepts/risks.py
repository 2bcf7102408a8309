"""Each concept's probabilities of fatigue and of collapse on a known soil."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.reliability.factors import Factor, normal_grid
from bn_owt.site.constants import YEAR
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.macro import Macro
from bn_owt.studies.design.tables import Curve

_SURE = 7.0
"""The normal score at which an event is taken as certain, or as impossible."""


@dataclass(frozen=True, eq=False)
class Risks:
    """By concept, against the soil's modulus: the multiplier on the 100-year load that it carries, and its damage.

    One is added to the reserve, whose fall to zero would upset a curve in logarithms.
    """

    inputs: Schema
    one_plus_reserve: Mapping[str, Curve]
    damage: Mapping[str, Curve]

    @classmethod
    def of(cls, inputs: Schema, frames: Mapping[str, Macro]) -> "Risks":
        def curves(field: str, shift: float) -> dict[str, Curve]:
            points = {
                name: np.array([(s.modulus, getattr(s, field)) for s in own.assessment.by_soil])
                for name, own in frames.items()
            }
            return {name: Curve(own[:, 0], own[:, 1] + shift, held=True, monotone=True) for name, own in points.items()}

        return cls(inputs, curves("reserve", 1), curves("damage", 1e-12))

    def reserve(self, concept: str, moduli: Array) -> Array:
        return np.maximum(self.one_plus_reserve[concept](moduli) - 1, 1e-3)

    def thinned(self) -> "Risks":
        reserve, damage = (
            {name: curve.thinned() for name, curve in own.items()} for own in (self.one_plus_reserve, self.damage)
        )
        return replace(self, one_plus_reserve=reserve, damage=damage)

    def collapse_score(self, reserve: Array) -> Array:
        """Of the probability that the life's largest load, times the model's error, exceeds the reserve.

        As a share of the 100-year load, the annual one is that of the wind's pressure. Gumbel's line joins the two.
        """
        extremes, (scores, weights) = self.inputs.site.extremes, normal_grid(0.1)
        annual, grid = (extremes.annual_wind_speed / extremes.wind_speed) ** 2, np.geomspace(0.02, 60, 600)
        reduced = (
            (grid[:, None] / Factor("lognormal", extremes.model_cov)(scores) - annual) * math.log(100) / (1 - annual)
        )
        chances = -np.expm1(-self.inputs.fatigue.life / YEAR * np.exp(-reduced.clip(-50))) @ weights
        return np.asarray(np.interp(np.log(reserve), np.log(grid), ndtri(chances.clip(ndtr(-_SURE), ndtr(_SURE)))))

    def failure(self, concept: str, moduli: Array) -> Array:
        sd = math.sqrt(math.log1p(self.inputs.fatigue.miner_cov**2))
        fatigue = ndtr(np.log(self.damage[concept](moduli)) / sd + sd / 2)
        return np.asarray(fatigue + (1 - fatigue) * ndtr(self.collapse_score(self.reserve(concept, moduli))))
