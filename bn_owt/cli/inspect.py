"""The command `inspect`."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bn_owt.cli.arguments import pairs
from bn_owt.errors import collected_warnings
from bn_owt.readers.detection import read_any
from bn_owt.readers.options import options_of


def inspect_file(file: Path, changes: Sequence[str], as_json: bool) -> None:
    options: dict[str, Any] = {}
    for key, text in pairs("--set", changes, "units.cone_resistance=MPa").items():
        (table, _, name), value = key.partition("."), text.strip("\"'")
        earlier = options.get(table)
        options[table] = (earlier if isinstance(earlier, dict) else {}) | {name: value} if name else value
    options_of(options)
    with collected_warnings() as notes:
        found = read_any(file, **options)
    warnings = list(dict.fromkeys(notes))
    print(json.dumps(found.to_dict() | {"warnings": warnings}, indent=2, allow_nan=False) if as_json else found)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
