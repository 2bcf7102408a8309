"""The system view: each component against each performance."""

from collections.abc import Iterator, Sequence

from bn_owt._arrays import Array
from bn_owt.limits.frequency import Bands
from bn_owt.studies.concepts.building import COMPONENTS, Built
from bn_owt.studies.concepts.findings import Check, LostBrace, Shedding

PERFORMANCES = "serviceability", "fatigue", "ultimate", "accidental"

_SCOPE = {
    ("tower", "serviceability"): (
        "First frequency against 1P and 3P",
        "Accelerations; the amplitude from vortex shedding",
    ),
    ("substructure", "serviceability"): ("Vortex shedding in the current", "Vortex shedding in waves; marine growth"),
    ("foundation", "serviceability"): ("Rotation at the mudline in the unfactored storm", "Tilt that builds up; scour"),
    ("tower", "fatigue"): ("Waves", "The running rotor, which usually governs; flanges"),
    ("substructure", "fatigue"): (
        "Waves, with one stress factor for all joints",
        "The running rotor; the joints' own hot spots",
    ),
    ("foundation", "fatigue"): ("Waves, on steel", "The running rotor; driving; concrete"),
    ("tower", "ultimate"): ("Yield and shell buckling", "Flanges and doors; storms while running"),
    ("substructure", "ultimate"): ("Yield, shell and column buckling", "Joints; breaking waves; water pressure"),
    ("foundation", "ultimate"): (
        "Shaft friction; yield and buckling of steel",
        "The soil's lateral capacity; concrete",
    ),
    ("tower", "accidental"): ("A ship's force", "Its dynamics; a ship against the blades"),
    ("substructure", "accidental"): ("A ship's force; the storm without any one brace", "Dents; plastic reserves"),
    ("foundation", "accidental"): ("A ship's force", "Earthquakes"),
}


def system_view(
    built: Built,
    by_element: dict[str, Array],
    frequency: float,
    rotation: float,
    shedding: Sequence[Shedding],
    lost: Sequence[LostBrace],
) -> Iterator[Check]:
    """`by_element` has the utilisations of all performances but the first."""
    limits, bands = built.inputs.code_check, bands_of(built)
    clearance = min(max(1 - frequency / low, frequency / high - 1) for low, high in (bands.one_p, bands.three_p))
    found: dict[tuple[str, str], float | None] = {
        (name, performance): float(values[built.in_component(name)].max(initial=0)) or None
        for name in COMPONENTS
        for performance, values in by_element.items()
    }
    found["tower", "serviceability"] = limits.frequency_margin / max(clearance, limits.frequency_margin / 99)
    found["substructure", "serviceability"] = next(
        (own.speed / own.critical_speed for own in shedding if own.flow == "current"), None
    )
    found["foundation", "serviceability"] = rotation / limits.rotation or None
    damaged = [1 / max(brace.reserve, 0.01) for brace in lost]
    found["substructure", "accidental"] = max([found["substructure", "accidental"] or 0, *damaged])
    for key in ((name, performance) for name in COMPONENTS for performance in PERFORMANCES):
        (checked, left), value = _SCOPE[key], found[key]
        yield (
            Check(*key, "none", None, "", f"{checked}. {left}")
            if value is None
            else Check(*key, "macro", value, checked, left)
        )


def bands_of(built: Built) -> Bands:
    speeds = [rpm / 60 for rpm in built.inputs.turbine.operation.rotor_speed_rpm]
    return Bands((min(speeds), max(speeds)), (3 * min(speeds), 3 * max(speeds)))
