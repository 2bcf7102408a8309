"""The keys of a study of kind "lifetime"."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, StrictInt, model_validator

from bn_owt.inputs.keys.inspection import CrackDepth, Inspection, Price
from bn_owt.inputs.keys.schema import KeyProblem, Keys, Name, Section, require
from bn_owt.inputs.keys.sources import Source
from bn_owt.inputs.units import quantity
from bn_owt.lifetime.history import Event
from bn_owt.readers.history import MOST_ROWS, event_named

MOST_YEARS = 60
_OF_THE_LAW = "log_coefficient", "stress_range", "cycles_per_year"


def _whole(years: float) -> float:
    if abs(years - round(years)) > 1e-6:
        raise ValueError(f"decisions are made once a year, so give whole years and not {years:g}")
    return float(round(years))


def _years(least: int) -> Any:
    return Annotated[float, quantity("year", least, MOST_YEARS, '25 or "25 years"'), AfterValidator(_whole)]


Years, Age = _years(1), _years(0)
Cov = Annotated[float, quantity("", 0, 2, "0.2")]


class InitialDepth(Section):
    distribution: Literal["exponential", "lognormal"]
    mean: CrackDepth
    cov: Annotated[float, quantity("", 0.05, 2, "0.66")] | None = None

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        require(self, f"for the {self.distribution} distribution", "cov", given=self.distribution == "lognormal")
        return self


class LogCoefficient(Section):
    """Normal, of ln C for depths in mm and stresses in MPa."""

    mean: Annotated[float, quantity("", -60, -10, "-28.2, for mm and MPa")]
    sd: Annotated[float, quantity("", 0, 2, "0.5")]


class StressRange(Section):
    mean: Annotated[float, quantity("Pa", 1e5, 1e9, '"70 MPa"')]
    cov: Annotated[float, quantity("", 0, 0.5, "0.15")]
    distribution: Literal["normal", "lognormal"] = "lognormal"
    renewed_by_repair: StrictBool = False


class GeometryFactor(Section):
    mean: Annotated[float, quantity("", 0.1, 10, "1")] = 1.0
    cov: Annotated[float, quantity("", 0, 0.5, "0.1")] = 0.0


class Crack(Section):
    exponent: Annotated[float, quantity("", 1.5, 6, "3")] = 3.0
    initial_depth: InitialDepth | None = None
    critical_depth: CrackDepth | None = None
    log_coefficient: LogCoefficient | None = None
    stress_range: StressRange | None = None
    geometry_factor: GeometryFactor = GeometryFactor()
    cycles_per_year: Annotated[float, quantity("", 1, 1e10, "5e6")] | None = None
    failure_is_seen: StrictBool = True


class HotSpot(Section):
    study: Annotated[str, Field(min_length=1, max_length=4000)]
    design: Name | None = None
    zone: Literal["air", "submerged", "buried"] | None = None


class Costs(Section):
    inspection: Price | None = None
    repair: Price | None = None
    failure: Price | None = None
    follow_up: Price | None = None
    campaign: Price | None = None
    discount_rate: Annotated[float, quantity("", 0, 0.3, '0.05 or "5 %"')] = 0.05


class Target(Section):
    yearly_failure_probability: Annotated[float, quantity("", 1e-7, 0.5, "5e-4")]


def _event(given: Any) -> Any:
    return event_named(given) or given if isinstance(given, str) else given


class Record(Section):
    year: Annotated[StrictInt, Field(ge=0, le=2200)]
    event: Annotated[Literal[Event, "found twice"], BeforeValidator(_event)] | None = None
    depth: CrackDepth | None = None
    strain: Annotated[float, quantity("", 0.2, 5, "1.1, as measured over predicted")] | None = None
    frequency: Annotated[float, quantity("Hz", 0.02, 5, '"0.29 Hz"')] | None = None
    turbine: Name | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.event not in ("found", "found twice"):
            require(self, 'unless the event is "found"', "depth", given=False)
        if not (self.event or self.strain or self.frequency):
            raise ValueError("a record needs an event, a strain or a frequency")
        return self


class History(Section):
    """Years count from 0, or are those of the calendar if the year in which the turbine was `installed` is given."""

    age: Age  # type: ignore[valid-type]
    installed: Annotated[StrictInt, Field(ge=1980, le=2200)] | None = None
    turbine: Name | None = None
    records: Annotated[tuple[Record, ...], Field(max_length=MOST_ROWS)] = ()
    file: Source | None = None


class Monitoring(Section):
    """Errors are coefficients of variation: of the damage that a year of strain gives, and of the frequency."""

    enabled: StrictBool = False
    strain_error: Annotated[float, quantity("", 0.02, 1, '"10 %"')] = 0.1
    frequency_error: Annotated[float, quantity("", 0.001, 0.1, '"0.3 %"')] = 0.003
    strain_cost: Price = 150e3
    frequency_cost: Price = 20e3


class Extension(Section):
    revenue: Price
    running_cost: Price
    refit: Price = 0.0
    decommissioning: Price = 0.0
    years: Annotated[StrictInt, Field(ge=1, le=30)] = 15


class Farm(Section):
    turbines: Annotated[StrictInt, Field(ge=2, le=2000)]
    standing: Annotated[StrictInt, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _has_enough(self) -> Self:
        if (self.standing or 0) > self.turbines:
            raise KeyProblem("standing", f"it is more than the {self.turbines} turbines")
        return self


class Schema(Keys):
    kind: Literal["lifetime"]
    life: Years | None = None  # type: ignore[valid-type]
    crack: Crack = Crack()
    hot_spot: HotSpot | None = None
    inspection: Inspection = Inspection()
    costs: Costs = Costs()
    target: Target | None = None
    history: History | None = None
    monitoring: Monitoring = Monitoring()
    extension: Extension | None = None
    farm: Farm | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.hot_spot:
            for key in (key for key in _OF_THE_LAW if getattr(self.crack, key) is not None):
                raise KeyProblem(f"crack.{key}", "this key is not used with a hot_spot, to which the law is fitted")
            return self
        needed = {f"crack.{key}": getattr(self.crack, key) for key in (*_OF_THE_LAW, "critical_depth")}
        if lacking := [
            key
            for key, own in (needed | {"life": self.life, "costs.failure": self.costs.failure}).items()
            if own is None
        ]:
            raise KeyProblem("hot_spot", f"name a design study here, or else give {', '.join(lacking)}")
        return self

    def without_effect(self) -> dict[str, str]:
        found = self.inspection.without_effect()
        found |= {"crack.geometry_factor": "with a hot_spot, to which the law is fitted"} if self.hot_spot else {}
        if not self.monitoring.enabled:
            found |= dict.fromkeys(
                ("monitoring.strain_cost", "monitoring.frequency_cost"), "without monitoring.enabled"
            )
        if not self.hot_spot:
            found |= dict.fromkeys(("monitoring.frequency_error", "monitoring.frequency_cost"), "without a hot_spot")
        if self.inspection.after_a_find == "nothing":
            found["costs.follow_up"] = 'with inspection.after_a_find = "nothing"'
        if self.inspection.after_a_find != "sizing" and not self.history:
            found["inspection.sizing_cov"] = "where no depth is measured"
        return found
