"""Which inputs are fitted, recalled or assumed."""

from typing import Any

from bn_owt.errors import InputError
from bn_owt.studies.document import Document, is_marked, value_at
from bn_owt.studies.schema import BASES, Inputs

_RECALLED_DEFAULTS = (
    "site.turbulence_length",
    "turbine.control_damping",
    "storm.hazard.peakedness",
    "storm.hazard.wave_limit",
    "site.extremes.gust_factor",
    "site.extremes.reduced_gust_factor",
    "site.extremes.reduced_wave_factor",
)
_REPLACED_BY_FILES = {
    "site.metocean": ("site.load_cases",),
    **dict.fromkeys(
        ("storm.hazard.file", "storm.hazard.record"), ("storm.hazard.wind_speed", "storm.hazard.wave_height")
    ),
}


def in_force(marks: dict[str, str], data: Document, inputs: Inputs) -> dict[str, str]:
    """Without the marks on values that a file replaces, and with those of the defaults that the study relies on."""
    replaced = tuple(
        key for file, keys in _REPLACED_BY_FILES.items() if value_at(data, file) is not None for key in keys
    )
    held = inputs.model_dump(mode="json")
    defaults = [key for key in _RECALLED_DEFAULTS if value_at(data, key) is None and value_at(held, key) is not None]
    return {key: mark for key, mark in marks.items() if not key.startswith(replaced)} | {
        key: "recalled" for key in defaults if not inputs.why_unused(key)
    }


def unmarked(value: Any, marks: dict[str, str], key: str = "") -> Any:
    """The document with each {value = ..., basis = ...} replaced by its value. `marks` collects the bases."""
    if is_marked(value):
        if value.keys() != {"value", "basis"} or str(value["basis"]).lower() not in BASES:
            raise InputError(f"{key}: a marked value has the keys value and basis, which is one of {', '.join(BASES)}.")
        marks[key] = value["basis"].lower()
        value = value["value"]
    if isinstance(value, dict):
        return {name: unmarked(item, marks, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if isinstance(value, list):
        return [unmarked(item, marks, f"{key}.{index}") for index, item in enumerate(value)]
    return value
