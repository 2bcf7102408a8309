"""Which inputs are fitted, recalled or assumed."""

from typing import Any

from bn_owt.errors import InputError
from bn_owt.inputs.document import Document, has_basis, value_at
from bn_owt.inputs.keys.schema import Keys

BASES = {"fitted": "fitted", "recalled": "recalled, not checked against its source", "assumed": "assumed"}
_RECALLED_DEFAULTS = (
    *("site.turbulence_length", "turbine.control_damping", "storm.hazard.peakedness", "storm.hazard.wave_limit"),
    *("site.extremes.gust_factor", "site.extremes.reduced_gust_factor", "site.extremes.reduced_wave_factor"),
    *("code_check.load_factor", "code_check.soil_factor", "monitoring.frequency_error"),
)
_ASSUMED_DEFAULTS = (
    *("soil.strength_cov", "soil.strength_correlation", "costs.tilt_factor", "search.slenderness_limit"),
    *("ground.gust_factor", "ground.load_cov", "ground.cycles", "fatigue.weld_spacing", "fatigue.weld_correlation"),
    *("inspection.cost", "inspection.repair_cost", "inspection.sizing_cov", "costs.discount_rate"),
    *("monitoring.strain_cost", "monitoring.frequency_cost", "extension.refit", "extension.decommissioning"),
)
_STORMS = "storm.hazard.wind_speed", "storm.hazard.wave_height"
_REPLACED_BY_FILES = {
    "site.metocean": ("site.load_cases",),
    "storm.hazard.file": _STORMS,
    "storm.hazard.record": _STORMS,
}


def bases_in_force(bases: dict[str, str], data: Document, keys: Keys) -> dict[str, str]:
    """Without those of values that a file replaces, and with those of the defaults that the study relies on."""
    replaced = tuple(key for file, own in _REPLACED_BY_FILES.items() if value_at(data, file) is not None for key in own)
    held = keys.model_dump(mode="json")
    marks = dict.fromkeys(_RECALLED_DEFAULTS, "recalled") | dict.fromkeys(_ASSUMED_DEFAULTS, "assumed")
    defaults = [key for key in marks if value_at(data, key) is None and value_at(held, key) is not None]
    kept = {key: basis for key, basis in bases.items() if not key.startswith(replaced)}
    return kept | {key: marks[key] for key in defaults if not keys.why_unused(key)}


def bare_values(value: Any, bases: dict[str, str], key: str = "") -> Any:
    """The document with each {value = ..., basis = ...} replaced by its value. `bases` collects the bases."""
    if has_basis(value):
        if value.keys() != {"value", "basis"} or str(value["basis"]).lower() not in BASES:
            raise InputError(f"{key}: a marked value has the keys value and basis, which is one of {', '.join(BASES)}.")
        bases[key] = value["basis"].lower()
        value = value["value"]
    if isinstance(value, dict):
        return {name: bare_values(item, bases, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if isinstance(value, list):
        return [bare_values(item, bases, f"{key}.{index}") for index, item in enumerate(value)]
    return value
