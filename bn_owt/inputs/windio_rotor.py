"""The keys of rotor and nacelle, from a windIO file."""

import math
from functools import lru_cache

from bn_owt.errors import blamed
from bn_owt.inputs.document import Document, value_at
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.keys.turbine import Rating
from bn_owt.readers.windio_rotor import RotorFile
from bn_owt.rotor.performance import Aerodynamics, Performance
from bn_owt.rotor.steady import Limits, steady_curve

_BODY = "centre_height", "centre_offset", "fore_aft_inertia", "side_side_inertia"
_CUT_IN, _CUT_OUT, _LEAST_SPEED = 3.0, 25.0, 0.4
"""Assumed where the file has none: in m/s, and as a share of the rated speed."""
_PARKED_DRAG = 61 / 126**2
"""The NREL 5 MW's drag area over its squared diameter."""


def nacelle_keys(data: Document, rotor: RotorFile) -> tuple[Document, list[str]]:
    """Those that the study lacks, and which of them are assumed. A study that gives the mass keeps its own body."""
    if value_at(data, "turbine.mass") is not None:
        return {}, []
    top = rotor.top
    values = dict(zip(_BODY, (top.height, top.offset, top.fore_aft_inertia, top.side_side_inertia), strict=True))
    assumed = ["parked_drag_area", *_BODY[2:], *["mass"] * bool({"blades", "hub", "nacelle"} & {*rotor.scaled})]
    values |= {"mass": top.mass, "parked_drag_area": _PARKED_DRAG * rotor.diameter**2}
    return _lacking(data, values, [*assumed, *_BODY[:2] * bool(rotor.scaled)])


def rotor_keys(data: Document, rotor: RotorFile, performance: Performance | None) -> tuple[Document, list[str]]:
    """The same for the running rotor. A `performance` takes the place of that of the file's blades."""
    values: Document = {"rated_power": rotor.rated_power} | rotor.control
    if value_at(data, "turbine.control_frequency") is None and rotor.pitch_gains:
        values |= {"pitch_gains": vars(rotor.pitch_gains), "control_frequency": None, "control_damping": None}
    if value_at(data, "turbine.pitch_gains") is not None:
        values |= {"control_frequency": None, "control_damping": None}
    if blades := rotor.blade_mass:
        values |= {"blade_mass": blades.mass, "rotor_inertia": blades.inertia}
        values |= {"flap_frequency": blades.flap_frequency, "edge_frequency": blades.edge_frequency}
    values["performance"] = vars(performance := performance or rotor.performance)
    if value_at(data, "turbine.operation") is None:
        stated = {key: value for key in Rating.model_fields if (value := value_at(data, f"turbine.{key}")) is not None}
        with blamed("turbine.windio"):
            values["operation"] = _operation(rotor, performance, validated(Rating, stated, "turbine"))
    return _lacking(data, values, ["operation"] * (None in (*rotor.winds, rotor.speeds[0])))


@lru_cache(16)
def _operation(rotor: RotorFile, performance: Performance, rating: Rating) -> Document:
    limits = Limits(
        cut_in=rotor.winds[0] or _CUT_IN,
        cut_out=rotor.winds[1] or _CUT_OUT,
        least_speed=max(rotor.speeds[0] or _LEAST_SPEED * rotor.speeds[1], 0.16),
        rated_speed=rotor.speeds[1],
        shaft_power=(rating.rated_power or rotor.rated_power) / rating.efficiency,
        tip_speed_ratio=rating.tip_speed_ratio or rotor.tip_speed_ratio,
        fine_pitch=rotor.fine_pitch,
        peak_shaving=rating.peak_shaving or rotor.peak_shaving or 1.0,
        least_pitch=() if rating.peak_shaving or rotor.peak_shaving else rotor.least_pitch,
    )
    curve = steady_curve(Aerodynamics.of(performance, rotor.diameter / 2), limits)
    columns = curve.wind, curve.speed * 30 / math.pi, curve.thrust.clip(1e3), curve.thrust_slope.clip(1e3)
    names = "wind_speed", "rotor_speed_rpm", "thrust", "thrust_slope"
    return {name: [float(f"{value:.5g}") for value in own] for name, own in zip(names, columns, strict=True)}


def _lacking(data: Document, values: Document, assumed: list[str]) -> tuple[Document, list[str]]:
    found = {f"turbine.{key}": value for key, value in values.items() if value is not None}
    found = {key: value for key, value in found.items() if value_at(data, key) is None}
    return found, [key for key in found if key.removeprefix("turbine.") in assumed]
