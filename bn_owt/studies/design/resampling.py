"""The choice again on resampled tables, with all uncertainty but the soil's summed out beforehand.

The differences among these give the error from the random loads. Filling the whole diagram for each would take longer
than the study itself.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt.decision import Comparison, Model
from bn_owt.inputs.choice import SoilTest
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.failure import ModelErrors, given_soil, tilt_given_soil
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.variables import Lognormal
from bn_owt.studies.soil_test import add_design_cost

_SCORES, _WEIGHTS = normal_grid(0.05, 5.0)


@dataclass(frozen=True, eq=False)
class Resampled:
    """By score of the soil and design: the probability of `failure` on each set of tables, and of a `tilt`."""

    designs: tuple[str, ...]
    failure: tuple[Array, ...]
    tilt: Array | None
    upkeep: Array | None

    @classmethod
    def of(cls, tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal) -> "Resampled":
        few, others = normal_grid(0.5, 5.0)[0], tables.resampled()
        found = (given_soil(own, errors, np.log(modulus(few)), 0.4)[0] for own in [tables] * bool(others) + others)
        failure = (ndtr(CubicSpline(few, ndtri(own.T.clip(1e-15, 1 - 1e-15)))(_SCORES)) for own in found)
        return cls(
            tuple(tables.frequency),
            tuple(failure),
            tilt_given_soil(tables, modulus(_SCORES)).T if tables.ground else None,
            tables.mean_upkeep,
        )

    def compared(self, modulus: Lognormal, test: SoilTest, target: float | None) -> tuple[Comparison, ...]:
        r = min(test.between_scores(modulus), 1 - 1e-9)
        edges = ndtri(np.linspace(0, 1, test.outcomes + 1))
        readings, found = np.diff(ndtr((edges - r * _SCORES[:, None]) / math.sqrt(1 - r**2))), []
        # A sharp test of many outcomes has some that no score gives.
        readings = (readings + 1e-12) / (1 + 1e-12 * test.outcomes)
        for failure in self.failure:
            model = knowing_one("E_soil", _WEIGHTS, self.designs, failure, self.tilt, self.upkeep)
            model.chance("Z", range(test.outcomes), parents=["E_soil"], table=readings)
            add_design_cost(model, np.ones(len(self.designs)), 1, None if self.tilt is None else 1)
            caps: Any = {"failure": target} if target else None
            found.append(model.compare("design", knowing=["Z", "E_soil"], caps=caps).frozen())
        return tuple(found)


def knowing_one(
    name: str,
    weights: Array,
    designs: Sequence[object],
    failure: Array,
    tilt: Array | None = None,
    upkeep: Array | None = None,
) -> Model:
    """With no cost but the `upkeep`. The probabilities are by state of that one uncertainty, and by design."""
    model = Model()
    model.chance(name, range(len(weights)), table=weights)
    model.decision("design", designs)
    for event, own in (("failure", failure), ("lasting_tilt", tilt)):
        if own is not None:
            model.chance(event, [False, True], parents=[name, "design"], table=np.stack([1 - own, own], axis=-1))
    if upkeep is not None:
        model.cost("upkeep", upkeep, parents=["design"])
    return model
