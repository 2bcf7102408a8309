"""The keys of a study of kind "design"."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, field_validator, model_validator

from bn_owt.studies.schema import Inputs, KeyProblem, Section
from bn_owt.studies.sections import (
    Damping,
    Diameter,
    Fatigue,
    Loads,
    Simulation,
    Site,
    Turbine,
    Wall,
    check_wall,
)
from bn_owt.studies.units import quantity

MAX_DESIGNS = 500


class Design(Section):
    name: Annotated[str, Field(min_length=1, max_length=60)]
    diameter: Diameter
    thickness: Wall

    @field_validator("name")
    @classmethod
    def _printable(cls, name: str) -> str:
        if not name.isprintable() or not name.strip():
            raise ValueError(f"a name is printable text, not {name!r}")
        return name

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        check_wall("thickness", self.thickness, self.diameter)
        return self


class Structure(Section):
    penetration: Annotated[float, quantity("m", 5, 120, '"30 m"')]
    tower_top: Annotated[float, quantity("m", 20, 300, '"87.6 m"')]
    top_diameter: Diameter
    top_thickness: Wall
    steel_modulus: Annotated[float, quantity("Pa", 1.5e11, 2.5e11, '"210 GPa"')] = 210e9
    steel_density: Annotated[float, quantity("kg/m^3", 7000, 12000, '"8500 kg/m3"')] = 8500.0
    element_length: Annotated[float, quantity("m", 0.5, 20, '"6 m"')] = 6.0

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        check_wall("top_thickness", self.top_thickness, self.top_diameter)
        return self


class Modulus(Section):
    mean: Annotated[float, quantity("Pa", 1e6, 2e9, '"30 MPa"')]
    cov: Annotated[float, quantity("", 0.001, 1, '0.3 or "30 %"')]


class Soil(Section):
    modulus: Modulus
    spring_factor: Annotated[float, quantity("", 0.1, 10, "2")] = 2.0
    frequency_cov: Annotated[float, quantity("", 0, 0.2, "0.05")] = 0.05


class Test(Section):
    correlation: Annotated[float, quantity("", 0, 1, "0.8")]
    cost: Annotated[float, quantity("EUR", 0, 1e9, '50000 or "50 kEUR"')]
    outcomes: Annotated[StrictInt, Field(ge=2, le=200)] = 9


class Costs(Section):
    cylinder: Annotated[float, quantity("EUR/kg", 0.05, 100, '"2 EUR/kg"')]
    cone: Annotated[float, quantity("EUR/kg", 0.05, 100, '"3 EUR/kg"')]
    failure_factor: Annotated[float, quantity("", 0, 1e4, "2")]


class Numerics(Section):
    tolerance: Annotated[float, quantity("", 5e-4, 0.2, '0.01 or "1 %"')] = 0.01
    frequency_step: Annotated[float, quantity("", 0.002, 0.1, '0.04 or "4 %"')] = 0.04


class Schema(Inputs):
    kind: Literal["design"]
    designs: Annotated[tuple[Design, ...], Field(min_length=1, max_length=MAX_DESIGNS)]
    soil: Soil
    test: Test
    costs: Costs
    structure: Structure
    turbine: Turbine
    site: Site
    loads: Loads = Loads()
    damping: Damping
    fatigue: Fatigue
    simulation: Simulation = Simulation()
    numerics: Numerics = Numerics()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [design.name for design in self.designs]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise KeyProblem(f"designs.{index}.name", f"{name!r} is the name of an earlier design")
        speeds = self.turbine.operation.wind_speed
        for index, speed in enumerate(self.site.load_cases.wind_speed):
            if not speeds[0] <= speed <= speeds[-1]:
                raise KeyProblem(
                    f"site.load_cases.wind_speed.{index}",
                    f"{speed:g} m/s is outside turbine.operation.wind_speed, {speeds[0]:g} to {speeds[-1]:g} m/s",
                )
        if self.structure.tower_top <= self.turbine.rotor_diameter / 2:
            raise KeyProblem("structure.tower_top", "the blades would reach the sea; it is measured from sea level")
        return self
