"""A stored result.json. A later format gets its migration here."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bn_owt._version import FORMAT
from bn_owt.errors import InputError
from bn_owt.readers.text import read_text

MAX_BYTES = 200_000_000
_KEYS = {"version": str, "study": str, "kind": str, "headline": str, "warnings": list}
_KEYS |= {"inputs": dict, "input_basis": dict, "files": list}
_FILE_KEYS = {"key": str, "sha256": str, "own_values": dict}


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A result.json of this or an earlier release, or the folder that holds it, as `Result.to_dict` gives it today."""
    file = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    try:
        result = json.loads(read_text(file, MAX_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(f"{file}: line {error.lineno} is not valid JSON, or the file is cut short.") from None
    except RecursionError:
        result = None
    version = result.get("format") if isinstance(result, dict) else None
    if type(version) is int and version > FORMAT:
        raise InputError(f"{file}: its format {version} needs a newer bn_owt.")
    if key := "format" if version != FORMAT else _lacking(result, _KEYS):
        raise InputError(f"{file}: it is not a result of bn_owt, since its key {key!r} is missing or of another kind.")
    if not all(isinstance(used, dict) and _lacking(used, _FILE_KEYS) is None for used in result["files"]):
        raise InputError(f"{file}: its list of files has been damaged.")
    return dict(result)


def _lacking(table: dict[str, Any], kinds: Mapping[str, type]) -> str | None:
    return next((key for key, kind in kinds.items() if type(table.get(key)) is not kind), None)
