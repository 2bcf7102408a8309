"""A study as nested tables: finding and changing keys by dotted name."""

import copy
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from bn_owt.errors import InputError, suggestion

_SOURCES = re.compile(
    r"tables\.\w+|site\.metocean|turbine\.(windio|performance_file)|(layout|history)\.file|concepts\.[^.]+\.file|storm\.hazard\.(file|record)|soil\.soundings\.files(\.\d+)?"
)
"""Keys whose path may stand for a table with further keys."""

Document = dict[str, Any]


def value_at(place: Any, key: str) -> Any:
    """The value of a dotted key, or None."""
    for part in key.split("."):
        if isinstance(place, list):
            try:
                place = place[_position(place, part, key)]
            except InputError:
                return None
        else:
            place = place.get(part.lower()) if isinstance(place, dict) else None
    return place


def canonical(place: Any, key: str) -> str:
    """The key in lower case, with positions for the names of a list's entries."""
    parts = []
    for part in key.split("."):
        place = place["value"] if has_basis(place) else place
        names = _names(place) if isinstance(place, list) else []
        parts.append(str(names.index(part)) if part in names else part.lower())
        place = value_at(place, parts[-1])
    return ".".join(parts)


def changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with new values. A part of a key picks from a list by position (from 0) or by name."""
    document = copy.deepcopy(document)
    for key, value in changes.items():
        parts = str(key).split(".")
        place: Any = document
        for depth, part in enumerate(parts):
            place = place["value"] if has_basis(place) else place
            where = ".".join(parts[:depth])
            if not isinstance(place, dict | list):
                raise InputError(f"{key}: {where} is a single value, with no keys below it.")
            index = part.lower() if isinstance(place, dict) else _position(place, part, key)
            if depth == len(parts) - 1:
                place[index] = normalised(value)  # type: ignore[index]
                continue
            inner = place.setdefault(index, {}) if isinstance(place, dict) else place[int(index)]
            if isinstance(inner, str) and _SOURCES.fullmatch(".".join(parts[: depth + 1]).lower()):
                inner = place[index] = {"file": inner}  # type: ignore[index]
            place = inner
    return document


def is_within(key: str, *outer: str) -> bool:
    """Whether a dotted key is one of these, or lies below one."""
    return any(f"{key}.".startswith(f"{own}.") for own in outer)


def has_basis(value: Any) -> bool:
    return isinstance(value, dict) and "value" in value


def _names(items: list[Any]) -> list[Any]:
    return [item.get("name") if isinstance(item, dict) else None for item in items]


def _position(items: list[Any], part: str, key: str) -> int:
    names = _names(items)
    if part in names:
        return names.index(part)
    if part.isdecimal() and int(part) < len(items):
        return int(part)
    named = [name for name in names if isinstance(name, str)]
    hint = suggestion(part, named) if named else f"Give a position from 0 to {len(items) - 1}."
    raise InputError(f"{key}: the list has no entry {part!r}. {hint}")


def normalised(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        table = {str(key).lower(): normalised(item) for key, item in value.items()}
        for key in (key for key in value if len(table) < len(value) and key not in table and key.lower() in table):
            raise InputError(f"{key}: this key is there twice, in different letter case.")
        return table
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return [normalised(item) for item in value] if isinstance(value, list | tuple) else value
