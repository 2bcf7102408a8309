"""A study file as nested tables: reading it, changing keys by dotted name, and the marks on its values."""

import copy
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from bn_owt.errors import InputError, suggestion
from bn_owt.readers.text import read_text
from bn_owt.studies.schema import BASES

MAX_BYTES = 5_000_000

Document = dict[str, Any]


def read_document(path: Path) -> Document:
    text = read_text(path, MAX_BYTES)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: its tables are nested too deeply to be a study file.") from None
    except ValueError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        hint = ""
        if re.search("[\u201c\u201d\u2018\u2019]", line):
            hint = " Use straight quotes."
        elif re.search(r"=\s*-?\d+,\d", line):
            hint = " Use a decimal point, not a comma."
        elif re.search(r"=\s*-?[\d.]+\s*[^\W\d]", line):
            hint = ' Put a number with a unit in quotes, like "30 MPa".'
        raise InputError(f"{path}: not valid TOML: {error}{f': {line[:80]!r}' if line else ''}.{hint}") from None


def changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with new values. A part of a key picks from a list by position (from 0) or by name."""
    document = copy.deepcopy(document)
    for key, value in changes.items():
        parts = str(key).split(".")
        place: Any = document
        for depth, part in enumerate(parts):
            place = place["value"] if _is_marked(place) else place
            where = ".".join(parts[:depth])
            if not isinstance(place, dict | list):
                raise InputError(f"{key}: {where} is a single value, with no keys below it.")
            index = part if isinstance(place, dict) else _position(place, part, key)
            if depth == len(parts) - 1:
                place[index] = _plain(value)  # type: ignore[index]
            else:
                place = place.setdefault(part, {}) if isinstance(place, dict) else place[int(index)]
    return document


def unmarked(value: Any, marks: dict[str, str], key: str = "") -> Any:
    """The document with each {value = ..., basis = ...} replaced by its value. `marks` collects the bases."""
    if _is_marked(value):
        if value.keys() != {"value", "basis"} or not isinstance(value["basis"], str) or value["basis"] not in BASES:
            raise InputError(f"{key}: a marked value has the keys value and basis, which is one of {', '.join(BASES)}.")
        marks[key] = value["basis"]
        value = value["value"]
    if isinstance(value, dict):
        return {name: unmarked(item, marks, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if isinstance(value, list):
        return [unmarked(item, marks, f"{key}.{index}") for index, item in enumerate(value)]
    return value


def _is_marked(value: Any) -> bool:
    return isinstance(value, dict) and "value" in value


def _position(items: list[Any], part: str, key: str) -> int:
    names = [item.get("name") if isinstance(item, dict) else None for item in items]
    if part in names:
        return names.index(part)
    if part.isdecimal() and int(part) < len(items):
        return int(part)
    named = [name for name in names if isinstance(name, str)]
    hint = suggestion(part, named) if named else f"Give a position from 0 to {len(items) - 1}."
    raise InputError(f"{key}: the list has no entry {part!r}. {hint}")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
