"""The new study as commented TOML, written only once it has been checked."""

import json
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from bn_owt._files import write_files
from bn_owt._version import FORMAT
from bn_owt.errors import InputError, collected_warnings
from bn_owt.inputs.basis import bare_values
from bn_owt.inputs.document import Document, changed, has_basis, is_within, normalised
from bn_owt.inputs.new.assumed import entries
from bn_owt.inputs.new.facts import facts_of
from bn_owt.inputs.study_file import StudyFile

Place = str | os.PathLike[str]
_HEAD = """\
# Run it with `bn-owt run`. It names no designs, so the program searches for them.
#
# Bare numbers are SI and euros; text carries its unit. A value written { value = ..., basis = "assumed" } is the
# program's guess for a turbine and a site of this size, and is listed in every result. Put in your own, unmarked.
"""
_TABLES = "site.metocean", "soil.soundings"
_WIDTH = 42


def written(
    file: Path,
    turbine: Place,
    cpt: Sequence[Place],
    metocean: Place,
    depth: Any,
    layout: Place | None,
    changes: Mapping[str, Any],
) -> StudyFile:
    if os.path.lexists(file):
        raise InputError(f"{file}: it exists already, and is left as it is. Give another name.")
    if depth is None and layout is None:
        raise InputError("Give the water's depth, for one turbine; or a layout, for a farm.")
    if not cpt:
        raise InputError("Give at least one file of cone tests.")
    folder = file.absolute().parent
    sources: Document = {
        "format": FORMAT,
        "kind": "design" if layout is None else "farm",
        "title": f"{Path(turbine).stem[:150]} {'on a monopile' if layout is None else 'in a farm'}",
        "turbine.windio": _from(folder, turbine),
        **({} if depth is None else {"site.depth": depth}),
        "site.metocean.file": _from(folder, metocean),
        "soil.soundings.files": list(dict.fromkeys(_from(folder, own) for own in cpt)),
        **({} if layout is None else {"layout.file": _from(folder, layout)}),
    }
    given = bare_values(
        changed(
            changed({}, sources),
            {k: v for k, v in changes.items() if not k.lower().startswith(("uncertain.", "tests."))},
        ),
        {},
    )
    made = not folder.exists()
    try:
        # Paths from a folder that is not there yet lead nowhere.
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        with collected_warnings():
            facts = facts_of(given, folder)
        with collected_warnings() as notes:
            found = list(entries(facts, given))
        remarks = {key: remark for key, _, remark in found if not is_within(key, *map(str.lower, changes))}
        document = changed(changed(changed({}, sources), {key: value for key, value, _ in found}), changes)
        text = _HEAD + "\n".join(_lines(document, "", remarks)) + "\n"
        study = StudyFile(file.stem, str(file), normalised(tomllib.loads(text)), folder, tuple(notes))
        write_files({file: text.encode()})
    finally:
        with suppress(OSError):
            if made and not file.exists():
                folder.rmdir()
    return study


def _from(folder: Path, place: Place) -> str:
    """A study's paths start from its folder."""
    path = Path(place).expanduser()
    if not path.is_file():
        raise InputError(f"{place}: there is no such file.")
    with suppress(ValueError):
        if (relative := Path(os.path.relpath(path.resolve(), folder.resolve()))).parts[:3] != ("..",) * 3:
            return relative.as_posix()
    return path.absolute().as_posix()


def _lines(table: Document, name: str, remarks: Mapping[str, str]) -> list[str]:
    lines, inner = ["", f"[{name}]"] * bool(name), []
    for key, value in table.items():
        dotted = f"{name}.{_key(key)}".lstrip(".")
        if isinstance(value, dict) and not has_basis(value) and (not name or dotted in _TABLES):
            inner += _lines(value, dotted, remarks)
        elif value is not None:
            remark = "".join(filter(str.isprintable, remarks.get(dotted, "")))
            line = f"{_key(key)} = {_text(value, not name)}"
            lines.append(f"{line:{_WIDTH}}  # {remark}" if remark else line)
    return [*lines * (len(lines) > 2), *inner]


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _text(key)


def _text(value: Any, in_rows: bool = False) -> str:
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {_text(own, in_rows)}" for key, own in value.items() if own is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list) and in_rows and any(isinstance(own, dict) for own in value):
        return "".join(["[\n", *(f"  {_text(own)},\n" for own in value), "]"])
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")
