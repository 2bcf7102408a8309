"""Values that come from a user's files: the tower and pile, and the load cases."""

import math
from typing import Any, TypeVar

from bn_owt.errors import InputError, blamed, warn
from bn_owt.inputs.document import Document, changed, value_at
from bn_owt.inputs.keys.design import CandidateKeys
from bn_owt.inputs.keys.monopile import InstallationKeys, MonopileKeys, Platform
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.keys.sources import Source
from bn_owt.inputs.load_bias import bias_keys
from bn_owt.inputs.soil_profile import check_validity, soil_keys, soil_stand_ins
from bn_owt.inputs.user_files import UserFiles
from bn_owt.inputs.windio_rotor import nacelle_keys, rotor_keys
from bn_owt.readers.metocean import read_metocean
from bn_owt.readers.rotor_tables import read_rotor_tables
from bn_owt.readers.windio import TurbineFile, read_windio
from bn_owt.rotor.performance import Performance
from bn_owt.runtime.memory import Memory

P = TypeVar("P", bound=InstallationKeys)

_CALM = {"wind_speed": [10], "turbulence": [0], "wave_height": [0], "peak_period": [6], "probability": [1]}
_LUMPED = Memory(8)


def checked_with_files(schema: type[P], data: Document, files: UserFiles) -> P:
    """Load cases and layers depend on other keys, so those are first checked with stand-ins."""
    from_file: Document = {}
    runs, tables = issubclass(schema, MonopileKeys), None
    if runs and value_at(data, "turbine.performance_file") is not None:
        source = validated(Source, value_at(data, "turbine.performance_file"), "turbine.performance_file")
        tables = files.read("turbine.performance_file", source, read_rotor_tables).performance
        files.used[-1].own_values["turbine.performance"] = None
        data = changed(data, {"turbine.performance": vars(tables)})
    if value_at(data, "turbine.windio") is not None:
        source = validated(Source, value_at(data, "turbine.windio"), "turbine.windio")
        turbine = files.read("turbine.windio", source, read_windio)
        lacking, from_file = _from_turbine(data, turbine)
        lacking |= _from_rotor(data, turbine, runs, tables, files)
        files.used[-1].own_values.update(dict.fromkeys(lacking))
        data = changed(data, lacking)
    has_record = value_at(data, "site.metocean") is not None and runs
    stand_ins: Document = {"site.load_cases": _CALM} if has_record else {}
    stand_ins |= soil_stand_ins(data, issubclass(schema, CandidateKeys))
    checked, found = validated(schema, changed(data, stand_ins) if stand_ins else data), dict[str, Any]()
    if differing := [key for key, value in from_file.items() if not _same(value_at(checked.model_dump(), key), value)]:
        warn(f"The study file overrides the windIO file in {', '.join(differing)}. Leave those keys out to follow it.")
    if isinstance(checked, MonopileKeys) and checked.site.metocean:
        found["site.load_cases"] = _load_cases(checked, files)
        if value_at(data, "site.load_cases") not in (None, found["site.load_cases"]):
            files.note("They take the place of the study's own site.load_cases.")
    if checked.soil.soundings:
        found |= soil_keys(data, checked, files)
    checked = validated(schema, changed(data, found)) if found else checked
    if isinstance(checked, MonopileKeys) and (bias := bias_keys(checked, files)):
        checked = validated(schema, changed(data, found | bias))
    check_validity(checked)
    return checked


def _from_turbine(data: Document, turbine: TurbineFile) -> tuple[Document, Document]:
    """The file's values for the keys that the study lacks; and all of the file's values."""
    platform = validated(Platform, {"platform": value_at(data, "structure.platform")}, "structure").platform
    with blamed("structure.platform"):
        tower, pile = turbine._tower.above(platform or -math.inf), turbine._pile
    piece = turbine.transition_piece_mass
    values = {
        "turbine.rotor_diameter": turbine.rotor_diameter or getattr(turbine._rotor, "diameter", None),
        "turbine.hub_offset": turbine.hub_height and round(turbine.hub_height - tower.cans[-1].top, 6),
        "structure.tower": tower.rows,
        "structure.steel_modulus": tower.steel.modulus,
        "structure.steel_density": tower.steel.density,
        "structure.masses": piece and [{"elevation": tower.cans[0].bottom, "mass": piece}],
    }
    values = {key: value for key, value in values.items() if value is not None}
    if pile and pile.steel != tower.steel:
        warn(
            "In the windIO file the pile's steel or outfitting differs from the tower's. The tower's is used for both."
        )
    lacking = {key: value for key, value in values.items() if value_at(data, key) is None}
    if value_at(data, "structure.tower_top") is not None:
        lacking.pop("structure.tower", None)
    if value_at(data, "site.depth") is None and turbine.water_depth:
        lacking["site.depth"] = turbine.water_depth
    designs = data.get("designs")
    for key in ["pile", *(f"designs.{index}" for index in range(len(designs) if isinstance(designs, list) else 0))]:
        if value_at(data, f"{key}.from_windio") is True:
            if pile is None:
                raise InputError(f"{key}.from_windio: the windIO file has no monopile.")
            lacking |= {f"{key}.cans": pile.rows} if value_at(data, f"{key}.cans") is None else {}
    return lacking, values


def _from_rotor(
    data: Document, turbine: TurbineFile, runs: bool, tables: Performance | None, files: UserFiles
) -> Document:
    if isinstance(rotor := turbine._rotor, str):
        for key in ("turbine.mass", *["turbine.operation"] * runs):
            if value_at(data, key) is None:
                raise InputError(f"{key}: this key is required, since the windIO file gives no rotor: {rotor}")
        return {}
    values, assumed = nacelle_keys(data, rotor)
    if "turbine.mass" in values and rotor.scaled:
        files.note(f"The file has no figure for these, so scaling laws stand in: {', '.join(rotor.scaled)}.")
    if runs:
        more, guessed = rotor_keys(data, rotor, tables)
        at_a_point = str(value_at(data, "loads.rotor")).strip().lower() == "point"
        values |= {key: own for key, own in more.items() if key == "turbine.operation" or not at_a_point}
        assumed += guessed
    files.assumed += assumed
    return values


def _same(held: Any, given: Any) -> bool:
    if isinstance(given, dict):
        return all(_same(held[key], value) for key, value in given.items())
    if isinstance(given, list):
        return len(held or ()) == len(given) and all(map(_same, held, given))
    return math.isclose(held, given, rel_tol=1e-4)


def _load_cases(checked: MonopileKeys, files: UserFiles) -> Document:
    keys, operation = checked.site.metocean, checked.turbine.operation
    assert keys is not None
    record, rated = files.read("site.metocean", keys, read_metocean), max(operation.rotor_speed_rpm) / 60
    arguments: dict[str, Any] = keys.model_dump(include={"wind_height", "weibull", "shear", "turbulence", "cases"}) | {
        "hub_height": checked.hub_height,
        "depth": checked.site.depth,
        "frequencies": keys.frequencies or (rated, 1.8 * rated),
        "operating": (operation.wind_speed[0], operation.wind_speed[-1]),
        "peakedness": checked.site.peakedness,
    }
    with blamed("site.metocean"):
        table = _LUMPED.get((record, repr(arguments)), lambda: record.load_cases(**arguments))
    files.note(*table.attrs["notes"])
    return {**table.to_dict("list"), "scale_to_one": False}
