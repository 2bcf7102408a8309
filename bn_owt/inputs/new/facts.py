"""What the three files say, and all that they lack, in one message."""

import math
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError, blamed
from bn_owt.inputs.document import Document, value_at
from bn_owt.inputs.keys.farm import WaterDepth
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.keys.sources import Metocean as MetoceanKeys
from bn_owt.inputs.keys.sources import Source
from bn_owt.inputs.user_files import UserFiles
from bn_owt.readers.cpt import read_cpt
from bn_owt.readers.layout import read_layout
from bn_owt.readers.metocean import read_metocean
from bn_owt.readers.metocean.sea_states import Metocean
from bn_owt.readers.windio import TurbineFile, read_windio
from bn_owt.site.cpt import Sounding

_OF_A_ROTOR = {
    "turbine.mass": "350 t",
    "turbine.operation": "{wind_speed=[3,11.4,25], rotor_speed_rpm=[7,12.1,12.1], thrust=[74e3,690e3,270e3]}",
    "turbine.rotor_diameter": "126 m",
}
_OPTIONS = "|".join(MetoceanKeys.model_fields)
_OFFERED = re.compile(
    rf"""(?:the key |(?<=, or )|(?<= with ))((?:{_OPTIONS})(?:\.\w+)?)\b(?: = ("[^"]*"|\[[^]]*]|[-\w.]*\w))?"""
)


@dataclass(frozen=True, eq=False)
class Facts:
    """`depths` are those of the one turbine, or of a farm's `places`."""

    turbine: TurbineFile
    soundings: tuple[Sounding, ...]
    record: Metocean
    depths: Array
    places: Array | None


def facts_of(data: Document, folder: Path) -> Facts:
    """`data` names the files, with the keys that the user has set."""
    files, lacking = UserFiles(folder), list[str]()

    @contextmanager
    def noted(key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            lacking.append(
                _OFFERED.sub(lambda found: _as_flag(key, found), str(error)).replace(" with --set", " --set")
            )

    def source(key: str) -> Source:
        return validated(Source, value_at(data, key), key)

    with noted("turbine.windio"):
        turbine = files.read("turbine.windio", source("turbine.windio"), read_windio)
        lacking += _of_turbine(turbine, data)
    soundings: list[Sounding] = []
    for key in (f"soil.soundings.files.{index}" for index in range(len(value_at(data, "soil.soundings.files")))):
        with noted(key):
            soundings += files.read(key, source(key), read_cpt).soundings
    with noted("site.metocean"):
        keys = validated(MetoceanKeys, value_at(data, "site.metocean"), "site.metocean")
        record = files.read("site.metocean", keys, read_metocean)
        lacking += _of_record(record, keys)
    places = None
    with noted("layout.file"):
        depths = np.array([math.nan])
        if value_at(data, "layout.file") is not None:
            rows = files.read("layout.file", source("layout.file"), read_layout).positions
            depths, places = rows["depth"].to_numpy(float), rows[["x", "y"]].to_numpy(float)
        if np.isnan(depths).all():
            if (depth := value_at(data, "site.depth")) is None:
                raise InputError(
                    f"layout.file: it has no water depths. Give one for all with {_flag('site.depth', '30')}."
                )
            with blamed("the water's depth"):
                depths = np.full(len(depths), validated(WaterDepth, {"depth": depth}, "site").depth)
    if lacking:
        raise InputError(
            "\n  ".join(["The files leave this open, and it cannot be assumed:", *lacking])
            if len(lacking) > 1
            else lacking[0]
        )
    return Facts(turbine, tuple(soundings), record, depths, places)


def _of_turbine(turbine: TurbineFile, data: Document) -> list[str]:
    wanted = [
        key
        for key in _OF_A_ROTOR
        if value_at(data, key) is None and not (key.endswith("diameter") and turbine.rotor_diameter)
    ]
    if not isinstance(turbine._rotor, str) or not wanted:
        return []
    flags = " ".join(_flag(key, _OF_A_ROTOR[key]) for key in wanted)
    return [f"turbine.windio: it gives no rotor ({turbine._rotor.rstrip('.')}). Give your own figures, like {flags}."]


def _of_record(record: Metocean, keys: MetoceanKeys) -> Iterator[str]:
    climate = record._climate
    if climate.period is None:
        flag = _flag("site.metocean.columns.peak_period", "HEADING")
        yield f"site.metocean: it has no wave period. If a column holds one, name it with {flag}."
    if climate.wind_speed is None and not keys.weibull:
        flag = _flag("site.metocean.weibull", "[11,2.1]")
        yield f"site.metocean: it has no wind. Give Weibull's scale (m/s) and shape at the hub, like {flag}."
    elif not (climate.wind_height or keys.wind_height or keys.weibull):
        flag = _flag("site.metocean.wind_height", "10")
        yield f"site.metocean: it does not say how high the wind is. Give that in metres, or hub, like {flag}."


def _flag(key: str, value: str) -> str:
    return f"--set {shlex.quote(f'{key}={value}')}"


def _as_flag(table: str, offered: re.Match[str]) -> str:
    """A reader offers the key of a study file."""
    if offered[2] is None and not offered[0].startswith("the key"):
        return offered[0]
    return _flag(f"{table}.{offered[1]}", offered[2] or "VALUE")
