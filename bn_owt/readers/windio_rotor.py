"""The rotor, the nacelle and the controller in a windIO file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bn_owt.errors import InputError
from bn_owt.readers.windio_blade import angle, blade_in, blade_mass_in
from bn_owt.readers.yaml_values import at, number
from bn_owt.rotor.blade_element import Blade, performance_of
from bn_owt.rotor.controller import PitchGains
from bn_owt.rotor.flexibility import BladeMass, usual_blade_mass
from bn_owt.rotor.performance import Performance
from bn_owt.structure.support import TopMass

_RPM = math.pi / 30


@dataclass(frozen=True, eq=False)
class RotorFile:
    """In SI units, with None for what the file lacks. `scaled` names the masses that come from a scaling law."""

    blade: Blade
    diameter: float
    blade_mass: BladeMass | None
    top: TopMass
    scaled: tuple[str, ...]
    rated_power: float
    winds: tuple[float | None, float | None]
    speeds: tuple[float | None, float]
    tip_speed_ratio: float | None
    fine_pitch: float
    peak_shaving: float | None
    pitch_gains: PitchGains | None
    control: dict[str, Any]
    """Its frequency (Hz), damping, pitch rate (rad/s), speed filter (Hz), and whether it holds the power constant."""
    least_pitch: tuple[tuple[float, ...], ...]
    notes: tuple[str, ...]

    @cached_property
    def performance(self) -> Performance:
        return performance_of(self.blade, self.diameter / 2)


def rotor_in(document: Any, version: int, hub_height: float, tower_top: float) -> RotorFile:
    def first(*keys: str, scale: float = 1.0) -> float | None:
        return next((scale * found for key in keys if (found := number(document, key))), None)

    shaft = "components.nacelle.drivetrain" if version == 1 else "components.drivetrain.outer_shape"
    tilt = angle(document, version, f"{shaft}.uptilt", f"{shaft}.uptilt_angle") or 0.0
    blade, per_speed = blade_in(document, version, hub_height, abs(tilt)), 1 if version == 1 else _RPM
    if not (power := first("assembly.rated_power", "control.rated_power")):
        raise InputError("assembly.rated_power is missing.")
    fastest = [
        first("control.rated_rotor_speed", "control.torque.VS_maxspd", scale=per_speed),
        first("control.supervisory.maxTS", "control.max_allowable_blade_tip_speed", scale=1 / blade.edges[-1]),
    ]
    # A file may give the rated speed, the highest tip speed, or both, which then need not agree exactly.
    rated = fastest[0] if fastest[0] and fastest[0] < 1.02 * (fastest[1] or math.inf) else fastest[1]
    if not rated or not 40 < rated * blade.edges[-1] < 140:
        raise InputError(f"control: it needs a rated rotor speed, in {'rad/s' if version == 1 else 'rpm'}.")
    blades = blade_mass_in(document, version, blade)
    overhang = first(f"{shaft}.overhang") or 0.09 * blade.edges[-1]
    own = blades or usual_blade_mass(blade.edges[-1], rated)
    top, scaled = _top_mass(document, own, blade, power, overhang, hub_height - tower_top)
    holds_power = at(document, "control.constant_power")
    control = {
        "control_frequency": first("control.pitch.PC_omega", scale=1 / (2 * math.pi)),
        "control_damping": first("control.pitch.PC_zeta"),
        "pitch_rate": angle(document, version, "control.max_pitch_rate", "control.pitch.max_pitch_rate") or None,
        "speed_filter": first("control.lpf_frequency", scale=1 / (2 * math.pi)),
        "constant_power": None if holds_power is None else bool(holds_power),
    }
    return RotorFile(
        blade,
        first("assembly.rotor_diameter") or 2 * float(blade.edges[-1]),
        blades,
        top,
        (*["blades"] * (blades is None), *scaled),
        power,
        (
            first("assembly.cut_in_wind_speed", "control.supervisory.Vin"),
            first("assembly.cut_out_wind_speed", "control.supervisory.Vout"),
        ),
        (first("control.min_rotor_speed", "control.torque.VS_minspd", scale=per_speed), rated),
        first("control.optimal_tsr", "control.torque.tsr"),
        max(angle(document, version, "control.fine_pitch", "control.pitch.min_pitch") or 0.0, math.radians(-3)),
        first("control.peak_thrust_shaving", "control.pitch.ps_percent"),
        _pitch_gains(document),
        control,
        _least_pitch(document, version),
        tuple(_generator_note(document)),
    )


def _least_pitch(document: Any, version: int) -> tuple[tuple[float, ...], ...]:
    if (table := at(document, "control.min_pitch_table")) is None:
        return ()
    try:
        wind, pitch = np.array([at(table, "wind_speed"), at(table, "min_pitch")], float).tolist()
        return tuple(wind), tuple(pitch if version == 1 else map(math.radians, pitch))
    except (TypeError, ValueError):
        raise InputError("control.min_pitch_table needs the lists wind_speed and min_pitch, of one length.") from None


def _counted_twice(document: Any) -> float:
    """A file may give its generator a mass, and a far larger one among the elastic properties that the nacelle sums."""
    keys = "generator.mass", "generator.elastic_properties.mass", "elastic_properties.mass"
    stated, elastic, whole = (number(document, f"components.drivetrain.{key}") or 0.0 for key in keys)
    return elastic - stated if 0 < 1.5 * stated < elastic < whole else 0.0


def _generator_note(document: Any) -> Iterator[str]:
    if excess := _counted_twice(document):
        yield (
            f"The generator's elastic properties give it {excess / 1e3:.0f} t more than its stated mass, which is the "
            "one taken. If that is wrong, give turbine.mass."
        )


def _pitch_gains(document: Any) -> PitchGains | None:
    """The file has them in degrees for each rpm of the generator, with their signs turned."""
    if at(document, "control.pitch_kp.kp") is None or at(document, "control.pitch_ki.ki") is None:
        return None
    try:
        keys = "pitch_kp.pitch_angle", "pitch_kp.kp", "pitch_ki.pitch_angle", "pitch_ki.ki"
        pitch, proportional, other, integral = (np.array(at(document, f"control.{key}"), float) for key in keys)
        gains = -np.radians([proportional, np.interp(pitch, other, integral)]) / _RPM
    except (TypeError, ValueError):
        raise InputError("control.pitch_kp and pitch_ki need lists of angles and gains of one length.") from None
    gains *= number(document, "components.drivetrain.gearbox.gear_ratio") or 1
    if not 0.003 < gains[1].min() <= gains[1].max() < 3:
        return None
    return PitchGains(*(tuple(own.round(6).tolist()) for own in (np.radians(pitch), *gains)))


def _top_mass(
    document: Any, blades: BladeMass, blade: Blade, power: float, overhang: float, hub: float
) -> tuple[TopMass, list[str]]:
    """Of blades, hub, nacelle and yaw bearing. The laws for what is missing go through the NREL 5 MW and IEA 15 MW."""
    masses = {
        part: number(document, f"components.{key}.elastic_properties.mass")
        for part, key in (("hub", "hub"), ("nacelle", "drivetrain"), ("yaw", "yaw"))
    }
    scaled = [part for part in ("hub", "nacelle") if not masses[part]]
    nacelle = (masses["nacelle"] or 240e3 * (power / 5e6) ** 0.94) - _counted_twice(document)
    place = np.array(at(document, "components.drivetrain.elastic_properties.location") or [0], dtype=float)
    if place.shape != (3,) or not place.any():
        geared = "direct" not in str(at(document, "assembly.drivetrain")).lower()
        place, scaled = np.array([0.4 * overhang * (1 if geared else -1), 0, 0.75 * hub]), [*scaled, "nacelle's centre"]
    coning = 0.3 * blade.edges[-1] * float(blade.cone[0])
    # Mass, upwind offset and height.
    parts = np.array(
        [
            [3 * blades.mass, overhang + coning, hub],
            [masses["hub"] or 56.8e3 * (power / 5e6) ** 0.24, overhang, hub],
            [nacelle, -place[0], place[2]],
            [masses["yaw"] or 0, 0, 0],
        ]
    )
    mass, own = parts[:, 0].sum(), nacelle * (0.035 * blade.edges[-1]) ** 2
    centre = parts[:, 0] @ parts[:, 1:] / mass
    along, upward = parts[:, 0] @ (parts[:, 1:] - centre) ** 2
    inertias = blades.inertia / 2 + own + along + upward, blades.inertia + own + upward
    return TopMass(*map(float, (mass, centre[1], centre[0], *inertias, hub))), scaled
