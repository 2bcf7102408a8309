"""The influence diagram of Mendoza and Köhler's Figure 3, with two more nodes for further uncertain inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import openturns as ot

from bn_owt._arrays import Array
from bn_owt.decision import Model, lognormal, normal
from bn_owt.inputs.choice import Prices, SoilTest
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.effects import Effect, products
from bn_owt.monopile.tables.failure import ModelErrors
from bn_owt.reliability.variables import Lognormal, Normal, Variable
from bn_owt.studies.soil_test import add_event, add_failure, soil_test_model

DESCRIPTIONS = {
    "E_soil": "the soil's modulus",
    "E_effective": "the modulus with the other uncertain inputs of the soil",
    "Z": "the test's reading",
    "f_n1": "the first frequency",
    "FLD": "the fatigue damage over the life",
    "multiplier": "the factor that the other uncertain inputs put on that damage",
    "collapse": "collapse in a storm during the life",
    "scour_depth": "the depth of scour",
    "overturning": "a load beyond the pile's lateral capacity",
    "lasting_tilt": "a lasting tilt beyond its limit",
}


def ways_to_fail(tables: PhysicsTables) -> list[str]:
    return ["fatigue", *["collapse"] * bool(tables.collapse), *["overturning"] * bool(tables.ground)]


def _depths(tables: PhysicsTables) -> list[str]:
    return [f"{index}: {depth:.3g} m" for index, depth in enumerate(tables.scour.depths if tables.scour else (), 1)]


def _in_the_ground(tables: PhysicsTables, state: str, E_soil: Array, design: str, scour_depth: str = "") -> Array:
    curve = tables.ground[state].curves[design][_depths(tables).index(scour_depth) if scour_depth else 0]
    return -np.expm1(-curve(E_soil))


def failure_model(
    name: str, modulus: Lognormal, test: SoilTest, tables: PhysicsTables, errors: ModelErrors
) -> tuple[Model, list[str]]:
    """From the soil to `failure`, without costs; and the nodes that rest on the tables."""
    effects, ways = [own for own in tables.effects if own is not tables.scour_effect], ways_to_fail(tables)
    model = soil_test_model(name, modulus, test, list(tables.frequency))
    if tables.scour:
        model.chance("scour_depth", _depths(tables), table=tables.scour.weights)
    nodes = _scaled(model, "E_effective", "soil", "E_soil", effects, tables)
    soil = "E_effective" if nodes else "E_soil"

    def first_frequency(design: str, **given: Array) -> Array:
        return tables.frequency[design](given[soil]) * given.get("X", 1.0)

    def collapses(f_n1: Array, design: str) -> Array:
        return -np.expm1(-tables.collapse[design](f_n1))

    if any(effect.frequency is not None for effect in effects):
        model.function("f_soil", first_frequency, parents=[soil, "design"])
        nodes += ["f_soil", *_scaled(model, "f_n1", "frequency", "f_soil", [*effects, *errors.effects], tables)]
    else:
        noise = {"X": lognormal(mean=1, cov=errors.frequency_cov)} if errors.frequency_cov else {}
        model.function("f_n1", first_frequency, parents=[soil, "design"], noise=noise)
        nodes += ["f_n1"]
    model.function("FLD", lambda f_n1, design: tables.damage[design](f_n1), parents=["f_n1", "design"])
    damage = ["FLD", *_scaled(model, "multiplier", "damage", None, effects, tables)]
    model.event(
        "fatigue" if len(ways) > 1 else "failure",
        lambda FLD, Delta, multiplier=1.0: Delta - FLD * multiplier,
        parents=damage,
        noise={"Delta": lognormal(mean=1, cov=errors.miner_cov)},
    )
    nodes += [*damage, *["collapse"] * bool(tables.collapse), *tables.ground]
    if tables.collapse:
        add_event(model, "collapse", collapses, ["f_n1", "design"], "storms")
    for state in tables.ground:
        parents = ["E_soil", "design", *["scour_depth"] * bool(tables.scour)]
        add_event(model, state, partial(_in_the_ground, tables, state), parents, f"load and strength for {state}")
    if len(ways) > 1:
        add_failure(model, ways)
    if tables.upkeep:
        model.cost("upkeep", lambda f_n1, design: tables.upkeep[design].cost(f_n1), parents=["f_n1", "design"])
        model.describe("upkeep", "Inspections and repairs, in euros")
    for node in DESCRIPTIONS.keys() & {*nodes, *["scour_depth"] * bool(tables.scour)}:
        model.describe(node, f"{DESCRIPTIONS[node][0].upper()}{DESCRIPTIONS[node][1:]}, in SI units")
    return model, nodes


def add_total_cost(model: Model, steel: Mapping[str, Array], prices: Prices, tilts: bool) -> Model:
    """`steel` has each design's kilograms of cylinder and cone."""

    def total_cost(test: str, design: str, failure: bool, lasting_tilt: bool = False, **given: Any) -> Any:
        own = replace(prices, **{field: given[name] for name, field, _ in prices.uncertain})
        losses = own.failure_factor * failure + own.tilt_factor * lasting_tilt
        return own.test * (test == "yes") + own.construction(steel[design]) * (1 + losses)

    noise = {name: _distribution(variable) for name, _, variable in prices.uncertain}
    model.cost("cost", total_cost, parents=["test", "design", "failure", *["lasting_tilt"] * tilts], noise=noise)
    model.describe("cost", "Test, construction and failure, in euros")
    return model


def _distribution(variable: Variable) -> Any:
    if isinstance(variable, Lognormal):
        return lognormal(mean=variable.mean, cov=variable.cov)
    if isinstance(variable, Normal):
        return normal(mean=variable.mean, sd=variable.mean * variable.cov)
    return ot.Uniform(variable.low, variable.high)


def _scaled(
    model: Model, name: str, part: str, base: str | None, effects: Sequence[Effect], tables: PhysicsTables
) -> list[str]:
    """Add a node that is `base` times the factors of the effects on one `part`, if any. Gives the nodes added."""
    every = filter(None, [*effects, tables.scour_effect])
    by_design = any(len(table) > 1 for effect in every if (table := getattr(effect, part)) is not None)
    designs, depths = list(tables.frequency)[: None if by_design else 1], _depths(tables)
    factors, noise = products(effects, part, len(designs)), f"other inputs of {name}"
    scoured = [own for design in range(len(designs)) if (own := tables.scour_factors(part, design)) is not None]
    if factors is None and not scoured:
        return []

    def value(**given: Any) -> Array:
        design = designs.index(given["design"]) if by_design else 0
        factor = factors[design](given[noise]) if factors else 1.0
        factor *= scoured[design][depths.index(given["scour_depth"])] if scoured else 1.0
        return np.asarray(factor * given[base] if base else factor)

    parents = [*filter(None, [base]), *["design"] * by_design, *["scour_depth"] * bool(scoured)]
    model.function(name, value, parents=parents, noise={noise: normal(mean=0, sd=1)} if factors else {})
    return [name]
