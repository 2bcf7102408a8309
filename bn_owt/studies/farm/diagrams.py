"""One position's decision as an influence diagram."""

import math
from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.campaign.field import Field
from bn_owt.decision import Diagram
from bn_owt.inputs.choice import SoilTest
from bn_owt.inputs.farm import FarmInputs
from bn_owt.monopile.tables.depths import TablesByDepth
from bn_owt.reliability.variables import Lognormal
from bn_owt.studies.design.model import add_total_cost, failure_model

_OUTCOMES = 25


def position_diagram(inputs: FarmInputs, field: Field, depths: TablesByDepth, plan: Array, name: str) -> Diagram:
    """Its test is free, and tells as much of this position as the whole plan does.

    With an empty plan, it is one test of the first kind at this position, at its unit price.
    """
    index, first = field.layout.names.index(name), field.kinds[0]
    place, depth = field.layout.places[[index]], inputs.design_depths[[index]]
    centre, variance = float(field.mean(place)[0]), max(float(field.sd(place)[0]) ** 2, 1e-6)
    r = min(float(np.linalg.norm(field.gains(plan if len(plan) else np.array([[*place[0], 0]]))[:, index])), 1)
    test = SoilTest(math.expm1(r * variance) / math.expm1(variance), _OUTCOMES)
    tables, steel = depths.tables_at(depth[0], field.prior.modulus.median), depths.steel_at(depth)[0]
    model, _ = failure_model(name, Lognormal.of_logarithm(centre, variance), test, tables, inputs.errors)
    prices = replace(inputs.prices, test=0 if len(plan) else first.cost)
    add_total_cost(model, dict(zip(tables.frequency, steel, strict=True)), prices, bool(tables.ground))
    meaning = "all tests of the farm's plan, whose price is left out" if len(plan) else f"one {first.name}"
    model.describe("test", f"Stands for {meaning}")
    if inputs.target:
        model.describe("design", "The study's target reliability is not in this diagram, so its choice may differ")
    return model.discretise(seed=inputs.seed, tolerance=max(inputs.tolerance, 0.05))
