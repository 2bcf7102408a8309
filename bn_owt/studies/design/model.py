"""The influence diagram of Mendoza and Köhler's Figure 3, with two more nodes for further uncertain inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Model, lognormal, normal
from bn_owt.studies.design.effects import Effect, products, unit_factor, untried
from bn_owt.studies.design.inputs import Choice, Schema
from bn_owt.studies.design.tables import PhysicsTables
from bn_owt.studies.design.trials import is_price

DESCRIPTIONS = {
    "E_soil": "the soil's modulus",
    "E_effective": "the modulus with the other uncertain inputs of the soil",
    "Z": "the test's reading",
    "f_n1": "the first frequency",
    "FLD": "the fatigue damage over the life",
    "multiplier": "the factor that the other uncertain inputs put on that damage",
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
        model_error = ["X"] if self.inputs.soil.frequency_cov else []
        return ["E_soil", *(entry.name for entry in self.inputs.uncertain), *model_error, "Delta"]

    def model(self, designs: Sequence[str] | None = None, node: str | None = None) -> Model:
        """For some of the designs, and with one of the `uncertainties` as a node instead of noise."""
        inputs, model = self.inputs, Model(self.name)
        soil, test, order = inputs.soil, inputs.test, {name: index for index, name in enumerate(self.steel)}
        effects = list(self.tables.effects)
        own = {
            "X": unit_factor("X", soil.frequency_cov or 1, "frequency", 1),
            "Delta": unit_factor("Delta", inputs.fatigue.miner_cov, "damage", -1),
        }
        prices = {entry.key: untried(inputs, entry) for entry in inputs.uncertain if is_price(entry.key)}
        singled = next((e for e in [*effects, *own.values(), *prices.values()] if e.name == node), None)
        others = [effect for effect in effects if effect is not singled]
        model.variable("E_soil", lognormal(mean=soil.modulus.mean, cov=soil.modulus.cov))
        if singled:
            model.variable(singled.name, singled.distribution)
        model.decision("test", ["no", "yes"])
        model.measurement("Z", of="E_soil", correlation=test.correlation, bins=test.outcomes, when={"test": "yes"})
        model.decision("design", list(designs or order), observes=["Z"])

        modulus = "E_effective" if _scaled(model, "E_effective", "soil", "E_soil", others, singled, {}) else "E_soil"

        def first_frequency(design: str, **given: Array) -> Array:
            return self.tables.frequency[design](given[modulus]) * given.get("X", 1.0)

        if any(effect.frequency is not None for effect in [*others, *filter(None, [singled])]):
            model.function("f_soil", first_frequency, parents=[modulus, "design"])
            error = [own["X"]] if soil.frequency_cov and node != "X" else []
            _scaled(model, "f_n1", "frequency", "f_soil", others + error, singled, order)
        else:
            noise = {"X": own["X"].distribution} if soil.frequency_cov else {}
            model.function("f_n1", first_frequency, parents=[modulus, "design"], noise=noise)
        model.function("FLD", lambda f_n1, design: self.tables.damage[design](f_n1), parents=["f_n1", "design"])
        multiplied = _scaled(model, "multiplier", "damage", None, others, singled, order)
        model.event(
            "failure",
            lambda FLD, multiplier=1.0, Delta=1.0: Delta - FLD * multiplier,
            parents=["FLD", "multiplier"] if multiplied else ["FLD"],
            noise={} if node == "Delta" else {"Delta": own["Delta"].distribution},
        )
        noise = {e.name: e.distribution for e in prices.values() if e is not singled}
        parents = ["test", "design", "failure", *(e.name for e in prices.values() if e is singled)]
        model.cost("cost", self._total_cost(prices), parents=parents, noise=noise)
        for name in DESCRIPTIONS.keys() & model._specs.keys():
            model.describe(name, f"{DESCRIPTIONS[name][0].upper()}{DESCRIPTIONS[name][1:]}, in SI units or euros")
        return model

    def mean_prices(self) -> dict[str, float]:
        return {"test.cost": self.inputs.test.cost} | mean_prices(self.inputs)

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


def mean_prices(inputs: Choice) -> dict[str, float]:
    uncertain = {e.key: untried(inputs, e).distribution.getMean()[0] for e in inputs.uncertain if is_price(e.key)}
    return {f"costs.{key}": price for key, price in inputs.costs} | uncertain


def _scaled(
    model: Model,
    name: str,
    part: str,
    base: str | None,
    others: Sequence[Effect],
    singled: Effect | None,
    designs: Mapping[str, int],
) -> bool:
    """Add a node that is `base` times the factors of the effects on one `part`, if there are any."""
    acting = [effect for effect in [*others, *filter(None, [singled])] if getattr(effect, part) is not None]
    if not acting:
        return False
    by_design = any(len(getattr(effect, part)) > 1 for effect in acting)
    count, noise = len(designs) if by_design else 1, f"other inputs of {name}"
    rest = products(others, part, count)
    splines = [singled.spline(part, index) for index in range(count)] if singled and singled in acting else None

    def value(**given: Any) -> Array:
        index = designs[given["design"]] if by_design else 0
        result = given[base] if base else 1.0
        if singled and splines:
            result = result * np.exp(splines[index](given[singled.name]))
        return np.asarray(result * rest[index](given[noise]) if rest else result)

    parents = [*filter(None, [base, singled.name if singled and splines else None]), *["design"] * by_design]
    model.function(name, value, parents=parents, noise={noise: normal(mean=0, sd=1)} if rest else {})
    return True
