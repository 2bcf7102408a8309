"""One position's decision as an influence diagram."""

import math

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Diagram
from bn_owt.studies.design.inputs import Modulus, Test
from bn_owt.studies.design.model import Chain
from bn_owt.studies.farm.depths import Depths
from bn_owt.studies.farm.field import Field
from bn_owt.studies.farm.planning import gains_of

_OUTCOMES = 25


def position_diagram(field: Field, depths: Depths, plan: Array, index: int) -> Diagram:
    """Its test is free, and tells as much of this position as the whole plan does.

    With an empty plan, it is one test of the first kind at this position, at its unit price.
    """
    farm, position = field.inputs, field.inputs.layout.positions[index]
    place, turbine = farm.layout.places[[index]], farm.at_depth(position.depth)
    centre, variance = float(field.mean(place)[0]), max(float(field.sd(place)[0]) ** 2, 1e-6)
    r = min(float(np.linalg.norm(gains_of(field, plan if len(plan) else np.array([[*place[0], 0]]))[:, index])), 1)
    correlation, price = math.expm1(r * variance) / math.expm1(variance), 0 if len(plan) else farm.tests[0].cost
    modulus = Modulus.model_construct(mean=math.exp(centre + variance / 2), cov=math.sqrt(math.expm1(variance)))
    test = Test.model_construct(correlation=correlation, cost=price, outcomes=_OUTCOMES)
    inputs = turbine.model_copy(update={"soil": turbine.soil.model_copy(update={"modulus": modulus}), "test": test})
    steel = np.tensordot(depths.weights(np.array([position.depth]))[0], depths.steel, 1)
    tables = depths.tables_at(position.depth, math.exp(field.centre))
    model = Chain(position.name, inputs, tables, dict(zip(tables.frequency, steel, strict=True))).model()
    meaning = "all tests of the farm's plan, whose price is left out" if len(plan) else f"one {farm.tests[0].name}"
    model.describe("test", f"Stands for {meaning}")
    if farm.target:
        model.describe("design", "The study's target reliability is not in this diagram, so its choice may differ")
    return model.discretise(seed=farm.seed, tolerance=max(farm.numerics.tolerance, 0.05))
