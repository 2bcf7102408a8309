"""The influence diagram of Mendoza and Köhler's Figure 3, with two more nodes for further uncertain inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.decision import Model, lognormal, normal
from bn_owt.studies.design.effects import Effect, products, unit_factor, untried
from bn_owt.studies.design.inputs import Choice, Modulus, Schema, Test, is_price
from bn_owt.studies.design.pricing import Terms
from bn_owt.studies.design.tables import PhysicsTables

DESCRIPTIONS = {
    "E_soil": "the soil's modulus",
    "E_effective": "the modulus with the other uncertain inputs of the soil",
    "Z": "the test's reading",
    "f_n1": "the first frequency",
    "FLD": "the fatigue damage over the life",
    "multiplier": "the factor that the other uncertain inputs put on that damage",
    "collapse": "collapse in a storm during the life",
    "cost": "test, construction and failure",
}


@dataclass(frozen=True, eq=False)
class Chain:
    """What a model is built from. `steel` has each design's kilograms of cylinder and cone."""

    name: str
    inputs: Schema
    tables: PhysicsTables
    steel: Mapping[str, Array]

    @property
    def uncertainties(self) -> list[str]:
        """Beside the soil's modulus and the prices."""
        model_error = ["X"] if self.inputs.soil.frequency_cov else []
        return [*(effect.name for effect in self.tables.effects), *model_error, "Delta"]

    def model(self) -> Model:
        inputs, soil, order = self.inputs, self.inputs.soil, {name: index for index, name in enumerate(self.steel)}
        model = with_soil_test(self.name, soil.modulus, inputs.test, list(order))
        effects, error = self.tables.effects, unit_factor("X", soil.frequency_cov or 1, "frequency", 1)
        prices = {entry.key: untried(inputs, entry) for entry in inputs.uncertain if is_price(entry.key)}

        modulus = "E_effective" if _scaled(model, "E_effective", "soil", "E_soil", effects, {}) else "E_soil"

        def first_frequency(design: str, **given: Array) -> Array:
            return self.tables.frequency[design](given[modulus]) * given.get("X", 1.0)

        if any(effect.frequency is not None for effect in effects):
            model.function("f_soil", first_frequency, parents=[modulus, "design"])
            _scaled(model, "f_n1", "frequency", "f_soil", [*effects, *[error] * bool(soil.frequency_cov)], order)
        else:
            noise = {"X": error.distribution} if soil.frequency_cov else {}
            model.function("f_n1", first_frequency, parents=[modulus, "design"], noise=noise)
        model.function("FLD", lambda f_n1, design: self.tables.damage[design](f_n1), parents=["f_n1", "design"])
        multiplied = _scaled(model, "multiplier", "damage", None, effects, order)
        model.event(
            "fatigue" if self.tables.collapse else "failure",
            lambda FLD, Delta, multiplier=1.0: Delta - FLD * multiplier,
            parents=["FLD", "multiplier"] if multiplied else ["FLD"],
            noise={"Delta": lognormal(mean=1, cov=inputs.fatigue.miner_cov)},
        )
        if self.tables.collapse:
            fatigue_or_collapse(model, self._storm_margin, ["f_n1", "design"])
        noise = {e.name: e.distribution for e in prices.values()}
        model.cost("cost", self._total_cost(prices), parents=["test", "design", "failure"], noise=noise)
        for name in DESCRIPTIONS.keys() & model._specs.keys():
            model.describe(name, f"{DESCRIPTIONS[name][0].upper()}{DESCRIPTIONS[name][1:]}, in SI units or euros")
        return model

    def _storm_margin(self, f_n1: Array, design: str, storms: Array) -> Array:
        """`storms` is the normal score of all luck in storms and in their model, over the whole life."""
        return np.asarray(-ndtri(-np.expm1(-self.tables.collapse[design](f_n1))) - storms)

    def mean_prices(self) -> dict[str, float]:
        return {"test.cost": self.inputs.test.cost} | mean_prices(self.inputs)

    def terms(self) -> Terms:
        prices, target = self.mean_prices(), self.inputs.target
        built = np.array([self.construction_cost(design, prices) for design in self.steel])
        return Terms(built, prices["costs.failure_factor"], target.failure_probability if target else 1.0)

    def construction_cost(self, design: str, prices: Mapping[str, Any] | None = None) -> Any:
        prices, (cylinder, cone) = prices or self.mean_prices(), self.steel[design].tolist()
        return cylinder * prices["costs.cylinder"] + cone * prices["costs.cone"]

    def _total_cost(self, uncertain: Mapping[str, Effect]) -> Callable[..., Any]:
        means = self.mean_prices()

        def total_cost(test: str, design: str, failure: bool, **given: Array) -> Any:
            prices = means | {key: given[effect.name] for key, effect in uncertain.items()}
            built = self.construction_cost(design, prices)
            return prices["test.cost"] * (test == "yes") + built * (1 + prices["costs.failure_factor"] * failure)

        return total_cost


def with_soil_test(name: str, modulus: Modulus, test: Test, designs: Sequence[str]) -> Model:
    """The soil, its test, and the choice that sees the reading."""
    model = Model(name)
    model.variable("E_soil", lognormal(mean=modulus.mean, cov=modulus.cov))
    model.decision("test", ["no", "yes"])
    model.measurement("Z", of="E_soil", correlation=test.correlation, bins=test.outcomes, when={"test": "yes"})
    model.decision("design", designs, observes=["Z"])
    return model


def fatigue_or_collapse(model: Model, storm_margin: Callable[..., Array], parents: Sequence[str]) -> None:
    """Add `collapse` beside the model's `fatigue`, and `failure` for either."""
    model.event("collapse", storm_margin, parents=parents, noise={"storms": normal(mean=0, sd=1)})
    model.chance("failure", [False, True], parents=["fatigue", "collapse"], table=np.eye(2)[np.array([[0, 1], [1, 1]])])


def mean_prices(inputs: Choice) -> dict[str, float]:
    uncertain = {e.key: untried(inputs, e).distribution.getMean()[0] for e in inputs.uncertain if is_price(e.key)}
    return {f"costs.{key}": price for key, price in inputs.costs} | uncertain


def _scaled(
    model: Model, name: str, part: str, base: str | None, effects: Sequence[Effect], designs: Mapping[str, int]
) -> bool:
    """Add a node that is `base` times the factors of the effects on one `part`, if there are any."""
    by_design = any(len(table) > 1 for effect in effects if (table := getattr(effect, part)) is not None)
    factors, noise = products(effects, part, len(designs) if by_design else 1), f"other inputs of {name}"
    if factors is None:
        return False

    def value(**given: Any) -> Array:
        return np.asarray(
            (given[base] if base else 1.0) * factors[designs[given["design"]] if by_design else 0](given[noise])
        )

    parents = [*filter(None, [base]), *["design"] * by_design]
    model.function(name, value, parents=parents, noise={noise: normal(mean=0, sd=1)})
    return True
