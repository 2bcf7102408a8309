"""The influence diagram of Mendoza and Köhler's Figure 3, on the tables of the physics."""

from collections.abc import Mapping

from bn_owt._arrays import Array
from bn_owt.decision import Model, lognormal
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.tables import PhysicsTables

DESCRIPTIONS = {
    "E_soil": "Soil modulus, Pa",
    "test": "Whether to buy the soil test",
    "Z": "Reading of the test, Pa",
    "design": "The design to build",
    "f_n1": "First natural frequency, Hz",
    "FLD": "Fatigue damage over the life",
    "failure": "Fatigue failure within the life",
    "cost": "Test, construction and failure, as a negative utility in euros",
}


def build_model(name: str, inputs: Schema, tables: PhysicsTables, construction: Mapping[str, float]) -> Model:
    def first_frequency(E_soil: Array, design: str, X: Array | float = 1.0) -> Array:
        return X * tables.frequency[design](E_soil)

    def lifetime_damage(f_n1: Array, design: str) -> Array:
        return tables.damage[design](f_n1)

    def total_cost(test: str, design: str, failure: bool) -> float:
        return inputs.test.cost * (test == "yes") + construction[design] * (1 + inputs.costs.failure_factor * failure)

    soil = inputs.soil
    model_error = {"X": lognormal(mean=1, cov=soil.frequency_cov)} if soil.frequency_cov else {}
    capacity = {"Delta": lognormal(mean=1, cov=inputs.fatigue.miner_cov)}
    model = Model(name)
    model.variable("E_soil", lognormal(mean=soil.modulus.mean, cov=soil.modulus.cov))
    model.decision("test", ["no", "yes"])
    model.measurement(
        "Z", of="E_soil", correlation=inputs.test.correlation, bins=inputs.test.outcomes, when={"test": "yes"}
    )
    model.decision("design", list(construction), observes=["Z"])
    model.function("f_n1", first_frequency, parents=["E_soil", "design"], noise=model_error)
    model.function("FLD", lifetime_damage, parents=["f_n1", "design"])
    model.event("failure", lambda FLD, Delta: Delta - FLD, parents=["FLD"], noise=capacity)
    model.cost("cost", total_cost, parents=["test", "design", "failure"])
    for node, description in DESCRIPTIONS.items():
        model.describe(node, description)
    return model
