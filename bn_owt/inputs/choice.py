"""What the studies that choose among monopiles take, for one turbine or for a farm."""

import math
from dataclasses import dataclass
from typing import Any

from bn_owt._arrays import Array
from bn_owt.inputs.designs import designs_of, variable_of
from bn_owt.inputs.keys.design import ChoiceKeys, is_price
from bn_owt.inputs.keys.schema import made
from bn_owt.inputs.user_files import UserFiles
from bn_owt.monopile.designs import Designs, DesignSet
from bn_owt.monopile.search.candidates import Search
from bn_owt.monopile.search.outline import Limits
from bn_owt.monopile.search.terms import Stakes
from bn_owt.monopile.soundings import ConeTests
from bn_owt.monopile.tables.failure import ModelErrors
from bn_owt.reliability.variables import Lognormal, Variable
from bn_owt.site.cpt import MODULUS_SCATTER
from bn_owt.site.cpt_soil import Correlations

_S355 = 355e6


@dataclass(frozen=True)
class SoilTest:
    """Its reading has Pearson's `correlation` with E_soil, and is one of so many equally likely `outcomes`."""

    correlation: float
    outcomes: int

    def between_scores(self, modulus: Lognormal) -> float:
        """The correlation of the logarithms."""
        return math.log1p(self.correlation * modulus.cov**2) / modulus.log_sd**2


@dataclass(frozen=True)
class Prices:
    """Euros for a kilogram of cylinder and of cone, and for the `test`. A failure costs `failure_factor` times the
    construction, and a lasting tilt `tilt_factor` times. Those that are `uncertain` (a name, the field and its
    variable) are at their means."""

    cylinder: float
    cone: float
    failure_factor: float
    tilt_factor: float = 0.5
    test: float = 0.0
    uncertain: tuple[tuple[str, str, Variable], ...] = ()

    def construction(self, steel: Array) -> Any:
        """From kilograms of cylinder and of cone on the last axis."""
        return steel[..., 0] * self.cylinder + steel[..., 1] * self.cone


@dataclass(frozen=True)
class Declared:
    """An uncertain input, as the report lists it."""

    name: str
    key: str
    distribution: str
    source: str


@dataclass(frozen=True, eq=False)
class ChoiceInputs:
    """`stated` are the designs with each uncertain input at the value of its own key. The `target` is a probability."""

    name: str
    seed: int
    tolerance: float
    design_set: DesignSet
    stated: Designs
    errors: ModelErrors
    prices: Prices
    target: float | None
    cone_tests: ConeTests | None
    uncertain: tuple[Declared, ...]
    slenderness_limit: float | None
    search: Search | None


def _field_of(price: str) -> str:
    return "test" if price == "test.cost" else price.removeprefix("costs.")


def search_of(keys: ChoiceKeys, prices: Prices) -> Search:
    """The prices of cylinder and cone bear on the shape only by their ratio, and little. Any usual ratio is taken as
    1.5, so that most new prices find the piles in the cache."""
    steel, ratio = keys.structure, prices.cone / prices.cylinder
    limits = Limits(
        *keys.search_ranges, keys.search.slenderness_limit, steel.yield_strength or _S355, steel.flange_spacing
    )
    target = keys.target.failure_probability if keys.target else 1.0
    stakes = Stakes(
        1.5 if 1.05 < ratio < 2.2 else float(f"{ratio:.2g}"), prices.failure_factor, prices.tilt_factor, target
    )
    errors = ModelErrors(keys.soil.frequency_cov, keys.fatigue.miner_cov)
    return Search(limits, stakes, errors, keys.numerics.tolerance, bool(keys.uncertain_inputs))


def choice_fields(name: str, keys: ChoiceKeys, files: UserFiles, test_cost: float = 0.0) -> dict[str, Any]:
    """Those of `ChoiceInputs`, but for its `design_set`."""
    prices = tuple((e.name, _field_of(e.key), variable_of(keys, e)) for e in keys.uncertain if is_price(e.key))
    means, tests = {"test": test_cost} | {field: variable.mean for _, field, variable in prices}, None
    if cone := keys.soil.soundings:
        # The prior is relative to the profile, so the sounding that made the profile has been counted.
        soundings = tuple(own for own in files.soundings if own.name.casefold() != (cone.profile or "").casefold())
        tests = made(
            ConeTests,
            cone,
            soundings=soundings,
            scatter=cone.scatter or MODULUS_SCATTER,
            correlations=made(Correlations, cone),
            made_the_prior=any("soil.modulus" in own.own_values for own in files.used),
        )
    price_list = made(Prices, keys.costs, uncertain=prices, **means)
    return {
        "name": name,
        "seed": keys.seed,
        "tolerance": keys.numerics.tolerance,
        "stated": designs_of(keys, files.recorded),
        "errors": ModelErrors(keys.soil.frequency_cov, keys.fatigue.miner_cov),
        "prices": price_list,
        "target": keys.target.failure_probability if keys.target else None,
        "search": search_of(keys, price_list) if keys.searches else None,
        "cone_tests": tests,
        "uncertain": tuple(made(Declared, entry) for entry in keys.uncertain_inputs),
        "slenderness_limit": keys.search.slenderness_limit
        if keys.searches
        else keys.grid and keys.grid.slenderness_limit,
    }
