"""The keys that describe the rotor, the nacelle and the controller."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from bn_owt.inputs.keys.schema import KeyProblem, Section
from bn_owt.inputs.keys.sections import RotorSpeed, WindSpeed, check_lengths
from bn_owt.inputs.keys.sources import Source
from bn_owt.inputs.units import quantity

_Pitch = Annotated[float, quantity("rad", -0.35, 1.58, '"5 deg"')]
_Coefficients = tuple[tuple[Annotated[float, Field(ge=-100, le=100, strict=True)], ...], ...]
_BladeFrequency = Annotated[float, quantity("Hz", 0.15, 10, '"0.7 Hz"')]


def _check_rising(section: Section, *keys: str) -> None:
    for key in (key for key in keys if any(a >= b for a, b in pairwise(getattr(section, key)))):
        raise KeyProblem(key, "the values must rise from each entry to the next")


class Performance(Section):
    """A row for each tip-speed ratio, with a column for each pitch."""

    tip_speed_ratio: Annotated[tuple[Annotated[float, Field(ge=0.1, le=100)], ...], Field(min_length=4, max_length=200)]
    pitch: Annotated[tuple[_Pitch, ...], Field(min_length=4, max_length=200)]
    thrust_coefficient: _Coefficients
    torque_coefficient: _Coefficients

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_rising(self, "tip_speed_ratio", "pitch")
        check_lengths(self, "tip_speed_ratio", "thrust_coefficient", "torque_coefficient")
        for key in ("thrust_coefficient", "torque_coefficient"):
            if any(len(row) != len(self.pitch) for row in getattr(self, key)):
                raise KeyProblem(key, f"each row needs {len(self.pitch)} entries, one for each pitch")
        if (
            self.pitch[0] > 0.02
            or self.pitch[-1] < 0.3
            or self.tip_speed_ratio[0] > 4.5
            or self.tip_speed_ratio[-1] < 10
        ):
            raise ValueError("the table must reach from 1 to 18° of pitch, and from a tip-speed ratio of 4.5 to 10")
        return self


class PitchGains(Section):
    """For small errors of the rotor's own speed, in rad/s."""

    pitch: Annotated[tuple[_Pitch, ...], Field(min_length=1, max_length=200)]
    proportional: tuple[Annotated[float, quantity("s", -2, 20, '"0.5 s"')], ...]
    integral: tuple[Annotated[float, quantity("", 0.002, 5, "0.2")], ...]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_lengths(self, "pitch", "proportional", "integral")
        _check_rising(self, "pitch")
        return self


class Rating(Section):
    """What a steady curve is worked out from, beside the blades."""

    rated_power: Annotated[float, quantity("W", 1e5, 5e7, '"15 MW"')] | None = None
    efficiency: Annotated[float, quantity("", 0.7, 1, '"95 %"')] = 0.95
    tip_speed_ratio: Annotated[float, quantity("", 4, 14, "9")] | None = None
    peak_shaving: Annotated[float, quantity("", 0.5, 1, "0.8")] | None = None


class Operation(Section):
    """The steady operating curve, from cut-in to cut-out."""

    wind_speed: Annotated[tuple[WindSpeed, ...], Field(min_length=2, max_length=500)]
    rotor_speed_rpm: tuple[RotorSpeed, ...]
    thrust: tuple[Annotated[float, quantity("N", 1e3, 2e7, '"500 kN"')], ...]
    thrust_slope: tuple[Annotated[float, quantity("N*s/m", 1e3, 2e6, '"80 kN s/m"')], ...] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_lengths(self, "wind_speed", "rotor_speed_rpm", "thrust", "thrust_slope")
        if any(a >= b for a, b in pairwise(self.wind_speed)):
            raise KeyProblem("wind_speed", "the speeds must rise from each entry to the next")
        return self


class RotorSize(Section):
    rotor_diameter: Annotated[float, quantity("m", 20, 400, '"126 m"')]


class Nacelle(RotorSize):
    """The rotor and nacelle at rest."""

    windio: Source | None = None
    mass: Annotated[float, quantity("kg", 1e4, 5e6, '"350 t"')]
    centre_height: Annotated[float, quantity("m", 0, 15, '"2 m"')] = 0.0
    centre_offset: Annotated[float, quantity("m", -15, 15, '"0.4 m"')] = 0.0
    hub_offset: Annotated[float, quantity("m", 0, 15, '"2.4 m"')] = 0.0
    fore_aft_inertia: Annotated[float, quantity("kg*m^2", 0, 5e9, "2.35e7")] = 0.0
    side_side_inertia: Annotated[float, quantity("kg*m^2", 0, 5e9, "4.37e7")] = 0.0
    parked_drag_area: Annotated[float, quantity("m^2", 0, 1e4, '"61 m2"')] = 0.0


class Turbine(Nacelle, Rating):
    control_frequency: Annotated[float, quantity("Hz", 0.001, 0.3, '"0.1 Hz"')] | None = None
    control_damping: Annotated[float, quantity("", 0.3, 5, "0.7")] = 0.7
    idling: Annotated[float, quantity("", 0, 1, '0.1 or "10 %"')] = 0.0
    operation: Operation
    performance: Performance | None = None
    performance_file: Source | None = None
    pitch_gains: PitchGains | None = None
    pitch_rate: Annotated[float, quantity("rad/s", 0.005, 0.5, '"2 deg/s"')] = 0.07
    speed_filter: Annotated[float, quantity("Hz", 0.05, 1, '"0.16 Hz"')] | None = None
    constant_power: StrictBool = False
    torque_control: Literal["tip_speed_ratio", "squared_speed"] = "tip_speed_ratio"
    blade_mass: Annotated[float, quantity("kg", 200, 4e5, '"65 t"')] | None = None
    rotor_inertia: Annotated[float, quantity("kg*m^2", 1e4, 1e10, "3.5e8")] | None = None
    flap_frequency: _BladeFrequency | None = None
    edge_frequency: _BladeFrequency | None = None
