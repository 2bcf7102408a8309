"""The keys of a study of kind "design"."""

import itertools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from bn_owt.errors import InputError
from bn_owt.inputs.document import changed, is_within, value_at
from bn_owt.inputs.keys import hazard, sections, soil
from bn_owt.inputs.keys.candidates import SOME_DESIGNS, Design, Grid, Search
from bn_owt.inputs.keys.inspection import Strategy
from bn_owt.inputs.keys.monopile import FOR_STORMS, MonopileKeys
from bn_owt.inputs.keys.schema import KeyProblem, Name, Section, check_names, require, validated
from bn_owt.inputs.keys.sources import Tables
from bn_owt.inputs.units import quantity

NODES = (
    *("E_soil", "E_effective", "test", "Z", "design", "f_soil", "f_n1", "FLD", "multiplier", "failure", "cost"),
    *("X", "Delta", "fatigue", "collapse", "storms"),
)
_OF_THE_WELD_SYSTEM = "fatigue.weld_spacing", "fatigue.weld_correlation"
_NEVER_UNCERTAIN = (
    *(
        "format",
        "seed",
        "designs",
        "grid",
        "search",
        "uncertain",
        "target",
        "code_check",
        "simulation",
        "numerics",
        "storm",
    ),
    *(
        "soil.modulus",
        "soil.soundings",
        "soil.field",
        "site.metocean",
        "layout",
        "tests",
        "campaign",
        "results",
        "inspection",
    ),
    *("loads.runs", "loads.bias_cov", "ground", "soil.strength_cov", "soil.strength_correlation"),
    *_OF_THE_WELD_SYSTEM,
    *("soil.frequency_cov", "fatigue.miner_cov", "fatigue.del_slope", "test.correlation", "test.outcomes", *FOR_STORMS),
)
EXACT = {"soil.stiffness_factor": ("soil", 1), "fatigue.life_factor": ("damage", -1)}
"""These act exactly as a factor on the soil's stiffness and on the life, so they need no simulation."""

_ONLY_IN_DAMAGE = "fatigue", "loads", "damping", "simulation", "site.load_cases", "site.metocean", "site.misalignment"

SoilModulus = Annotated[float, quantity("Pa", 1e6, 2e9, '"30 MPa"')]


def is_price(key: str) -> bool:
    return key.startswith(("costs.", "test."))


class Modulus(Section):
    mean: SoilModulus
    cov: Annotated[float, quantity("", 0.001, 1, '0.3 or "30 %"')]


class Soil(soil.Soil):
    modulus: Modulus
    reference_modulus: SoilModulus | None = None
    spring_factor: Annotated[float, quantity("", 0.1, 10, "2")] | None = None
    frequency_cov: Annotated[float, quantity("", 0, 0.2, "0.05")] = 0.05
    strength_cov: Annotated[float, quantity("", 0, 1, "0.2")] = 0.2
    strength_correlation: Annotated[float, quantity("", 0, 1, "0.5")] = 0.5

    @model_validator(mode="after")
    def _has_one_kind_of_springs(self) -> Self:
        require(self, "with layers" if self.layers else "without layers", "reference_modulus", given=bool(self.layers))
        require(self, "with layers" if self.layers else "without layers", "spring_factor", given=not self.layers)
        return self


class Fatigue(sections.Fatigue):
    weld_spacing: Annotated[float, quantity("m", 0.5, 50, '"3 m"')] = 3.0
    weld_correlation: Annotated[float, quantity("", 0, 1, "0.5")] = 0.5


class Test(Section):
    correlation: Annotated[float, quantity("", 0, 1, "0.8")]
    cost: Annotated[float, quantity("EUR", 0, 1e9, '50000 or "50 kEUR"')]
    outcomes: Annotated[StrictInt, Field(ge=2, le=200)] = 9


class Costs(Section):
    cylinder: Annotated[float, quantity("EUR/kg", 0.05, 100, '"2 EUR/kg"')]
    cone: Annotated[float, quantity("EUR/kg", 0.05, 100, '"3 EUR/kg"')]
    failure_factor: Annotated[float, quantity("", 0, 1e4, "2")]
    tilt_factor: Annotated[float, quantity("", 0, 1e4, "0.5")] = 0.5


class Ground(Section):
    """The extreme load and the lasting tilt. The wave's and the wind's are of fifty years."""

    enabled: StrictBool = True
    wave_height: Annotated[float, quantity("m", 0.5, 25, '"9 m"')] | None = None
    wind_speed: Annotated[float, quantity("m/s", 15, 90, '"45 m/s"')] | None = None
    gust_factor: Annotated[float, quantity("", 1, 3, "1.4")] = 1.4
    load_cov: Annotated[float, quantity("", 0.02, 1, "0.2")] = 0.2
    tilt_limit: Annotated[float, quantity("rad", 8e-4, 0.02, '"0.25 deg"')] = math.radians(0.25)
    cycles: Annotated[float, quantity("", 0, 1e5, "100")] = 100.0


class Uncertain(Section):
    """Values are written as the key's own would be, with or without a unit."""

    name: Name
    key: Annotated[str, AfterValidator(str.lower)]
    distribution: Literal["lognormal", "normal", "uniform"]
    mean: Any = None
    cov: Annotated[float, quantity("", 0.001, 2, "0.3")] | None = None
    low: Any = None
    high: Any = None
    source: Annotated[str, Field(min_length=1, max_length=300)] = "assumed"

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        bounded = self.distribution == "uniform"
        require(self, f"for a {self.distribution} distribution", "low", "high", given=bounded)
        require(self, f"for a {self.distribution} distribution", "mean", "cov", given=not bounded)
        if is_within(self.key, *_NEVER_UNCERTAIN):
            what = "a choice, a setting, or describes an uncertainty"
            raise KeyProblem("key", f"{self.key} cannot be uncertain: it is {what}")
        if self.name in NODES:
            raise KeyProblem("name", f"{self.name!r} is the name of a node of the diagram")
        return self


class Target(Section):
    failure_probability: Annotated[float, quantity("", 1e-9, 1, "1e-3")]


class CodeCheck(Section):
    frequency_margin: Annotated[float, quantity("", 0, 0.3, '"5 %"')]
    fatigue_factor: Annotated[float, quantity("", 1, 20, "3")]
    load_factor: Annotated[float, quantity("", 1, 3, "1.35")] = 1.35
    soil_factor: Annotated[float, quantity("", 1, 3, "1.25")] = 1.25


class Storm(hazard.Storm):
    extent: Literal["pile", "structure"] = "structure"


class Numerics(Section):
    tolerance: Annotated[float, quantity("", 5e-4, 0.2, '0.01 or "1 %"')] = 0.01
    frequency_step: Annotated[float, quantity("", 0.002, 0.1, '0.04 or "4 %"')] = 0.04


class CandidateKeys(MonopileKeys):
    """The designs, and all that their physics depends on."""

    designs: Annotated[tuple[Design, ...], SOME_DESIGNS] | None = None
    grid: Grid | None = None
    search: Search = Search()
    soil: Soil
    fatigue: Fatigue

    @model_validator(mode="after")
    def _has_designs(self) -> Self:
        if self.grid:
            require(self, "where there is a grid", "designs", given=False)
        piles = self.piles
        check_names("grid" if self.grid else "designs", [design.name for design in piles])
        for index, design in enumerate(piles):
            self.check_pile("grid" if self.grid else f"designs.{index}" if self.designs else "search", design)
        if self.searches and self.soil.layers and self.soil.layers[-1].bottom < self.search_ranges[1][1] - 1e-9:
            raise KeyProblem("soil.layers", f"they end above the {self.search_ranges[1][1]:g} m of search.penetration")
        return self

    @property
    def searches(self) -> bool:
        return self.grid is None and self.designs is None

    @property
    def search_ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Of diameter and penetration. A pile is no narrower than its tower, and no longer than its layers."""
        tower, usual, fixed, soil = self.structure.tower, self._usual_diameter, self.structure.penetration, self.soil
        least = tower[0].diameter[0] if tower else self.structure.top_diameter or 0.0
        longest = min(
            round(9 * usual),
            120,
            soil.layers[-1].bottom if soil.layers and not (soil.soundings and soil.soundings.profile) else 120,
        )
        lengths = (fixed, fixed) if fixed else (min(round(soil.scour + 1.8 * usual), longest), longest)
        return self.search.diameter or (
            least,
            max(min(round(1.6 * usual, 1), 25), least),
        ), self.search.penetration or lengths

    @property
    def _usual_diameter(self) -> float:
        """A rule of thumb, from which the search starts."""
        usual = 0.04 * self.turbine.rotor_diameter + 0.07 * self.site.depth
        return max(usual, self.structure.tower[0].diameter[0] if self.structure.tower else 0)

    @property
    def deepest_tip(self) -> float:
        return self.search_ranges[1][1] if self.searches else super().deepest_tip

    @property
    def piles(self) -> tuple[Design, ...]:
        """Where the study searches, a usual pile."""
        if self.designs:
            return self.designs
        if self.grid is None:
            usual = round(self._usual_diameter, 1), round(4 * self._usual_diameter)
            d, length = (float(min(max(own, a), b)) for own, (a, b) in zip(usual, self.search_ranges, strict=True))
            return (Design.model_construct(name="usual", diameter=d, thickness=d / 100, penetration=length),)
        sizes = itertools.product(self.grid.diameter, self.grid.thickness, self.grid.penetration)
        admitted = (
            (f"D{d:g}-t{t * 1000:g}-L{length:g}", d, t, length) for d, t, length in sizes if self.grid.admits(d, t)
        )
        return tuple(Design.model_construct(name=n, diameter=d, thickness=t, penetration=p) for n, d, t, p in admitted)

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """These keys, checked again with other values and with nothing uncertain."""
        data = self.model_dump(mode="json", exclude_none=True, exclude={"uncertain"})
        return validated(type(self), changed(data, values))

    def parameters(self, entry: Uncertain) -> tuple[float, float]:
        """Low and high, or mean and coefficient of variation, in SI."""

        def converted(given: Any) -> float:
            found: Any = self.with_values({entry.key: given})
            for part in entry.key.split("."):
                found = found[int(part)] if isinstance(found, tuple) else getattr(found, part)
            if not isinstance(found, float) or not math.isfinite(found):
                raise InputError(f"{entry.key} is not a single number")
            return found

        return (converted(entry.mean), entry.cov) if entry.cov else (converted(entry.low), converted(entry.high))


class ChoiceKeys(CandidateKeys):
    """The same, with all that decides among the designs."""

    costs: Costs
    uncertain: Annotated[tuple[Uncertain, ...], Field(max_length=12)] = ()
    ground: Ground = Ground()
    target: Target | None = None
    tables: Tables | None = None
    numerics: Numerics = Numerics()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.tables and self.searches:
            raise KeyProblem("designs", "this key is required with tables of your own, unless there is a grid")
        check_names("uncertain", [entry.name for entry in self.uncertain])
        for index, entry in enumerate(self.uncertain):
            if any(other.key == entry.key for other in self.uncertain[:index]):
                raise KeyProblem(f"uncertain.{index}.key", f"{entry.key} is declared uncertain twice")
            try:
                first, second = self.parameters(entry)
            except InputError as error:
                raise KeyProblem(f"uncertain.{index}", str(error)) from None
            if not (first < second if entry.distribution == "uniform" else first > 0):
                raise KeyProblem(f"uncertain.{index}", "low must be below high, and a mean above zero")
        return self

    @property
    def uncertain_inputs(self) -> tuple[Uncertain, ...]:
        """The study's own, and the bias of the loads if that has a scatter and no entry."""
        if not self.loads.bias_cov or any(entry.key == "loads.bias" for entry in self.uncertain):
            return self.uncertain
        name = "load bias" if any(entry.name == "load model" for entry in self.uncertain) else "load model"
        scatter = {"mean": self.loads.bias or 1.0, "cov": max(self.loads.bias_cov, 0.001)}
        source = "loads.bias and loads.bias_cov; by default a comparison with OpenFAST, and an assumed scatter"
        return *self.uncertain, Uncertain(
            name=name, key="loads.bias", distribution="lognormal", source=source, **scatter
        )

    @property
    def checks_the_ground(self) -> bool:
        return bool(self.soil.layers) and self.ground.enabled

    def without_effect(self) -> dict[str, str]:
        keys: tuple[str, ...] = (
            "soil.strength_cov",
            "soil.strength_correlation",
            "costs.tilt_factor",
            "code_check.load_factor",
        )
        keys += "code_check.soil_factor", *(f"ground.{key}" for key in Ground.model_fields if key != "enabled")
        reason = "with ground.enabled = false" if self.soil.layers else "without soil.layers, where nothing yields"
        found = super().without_effect() | ({} if self.searches else {"search": "where designs or a grid are given"})
        if self.fatigue.hot_spot == "mudline" or all(own.key != "fatigue.life_factor" for own in self.uncertain):
            one_weld = "where the mudline alone counts, or without an uncertain fatigue.life_factor"
            found |= dict.fromkeys(_OF_THE_WELD_SYSTEM, one_weld)
        return found | ({} if self.checks_the_ground else dict.fromkeys(keys, reason))

    @property
    def has_own_damage(self) -> bool:
        return self.tables is not None and self.tables.damage is not None

    def why_unused(self, key: str) -> str:
        for entry in (entry for entry in self.uncertain if entry.key == key):
            return f"{key} is uncertain, so its own value is not used. Change uncertain.{entry.name} instead."
        if self.searches and self.checks_the_ground and key in FOR_STORMS:
            return ""
        simulated = any(not is_price(entry.key) and entry.key not in EXACT for entry in self.uncertain)
        in_storms = getattr(self, "storm", None) and key.startswith(("loads.", "damping.", "fatigue.life"))
        used = simulated or in_storms or key == "fatigue.miner_cov"
        if self.has_own_damage and not used and is_within(key, *_ONLY_IN_DAMAGE):
            return f"{key} changes nothing, because the damage comes from tables.damage."
        return super().why_unused(key)

    def doubtful_values(self) -> list[str]:
        given, found = self.model_dump(mode="json", exclude_defaults=True), super().doubtful_values()
        for entry in self.uncertain:
            first, second = self.parameters(entry)
            own, mean = value_at(given, entry.key), first if entry.cov else (first + second) / 2
            if own is not None and not math.isclose(own, mean, rel_tol=0.05):
                found.append(self.why_unused(entry.key))
            if self.checks_the_ground and is_within(entry.key, "soil.layers"):
                found.append(
                    f"For capacity and tilt, {entry.key} stays at its median. Count its scatter in soil.strength_cov."
                )
        return found


class Schema(ChoiceKeys):
    kind: Literal["design"]
    test: Test
    code_check: CodeCheck | None = None
    storm: Storm | None = None
    inspection: Strategy | None = None

    def without_effect(self) -> dict[str, str]:
        return super().without_effect() | (self.inspection.without_effect() if self.inspection else {})

    @model_validator(mode="after")
    def _has_welds_to_inspect(self) -> Self:
        if self.inspection and self.has_own_damage:
            raise KeyProblem("inspection", "tables.damage does not say which welds tire, so none can be inspected")
        if self.inspection and self.fatigue.hot_spot == "mudline":
            raise KeyProblem(
                "inspection", 'the weld at the mudline is out of reach. Set fatigue.hot_spot = "structure"'
            )
        return self

    @model_validator(mode="after")
    def _can_meet_storms(self) -> Self:
        if self.storm:
            hazard.check_strength(self)
            hazard.check_exposed(self)
            self.storm.check_work(4 * len(self.piles))
        return self
