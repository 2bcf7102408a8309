"""The command `new`."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from bn_owt.cli.arguments import pairs, toml_value
from bn_owt.studies.study import new_study


def write_study(
    file: Path,
    turbine: Path,
    cpt: Sequence[Path],
    metocean: Path,
    depth: str | None,
    layout: Path | None,
    changes: Sequence[str],
) -> None:
    values = {key: toml_value(text) for key, text in pairs("--set", changes, "fatigue.life='30 years'").items()}
    water = None if depth is None else toml_value(depth)
    study = new_study(file, turbine=turbine, cpt=cpt, metocean=metocean, depth=water, layout=layout, changes=values)
    for warning in study._file.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {file}. Look over what it assumes, then: bn-owt run {shlex.quote(str(file))}")
