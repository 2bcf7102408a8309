"""The command `run`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from bn_owt._files import check_writable
from bn_owt.cli.arguments import pairs, toml_value
from bn_owt.cli.progress import progress
from bn_owt.studies.study import load_study


def run_study(source: str, changes: Sequence[str], out: Path | None, as_json: bool) -> None:
    values = {key: toml_value(text) for key, text in pairs("--set", changes, "test.correlation=0.9").items()}
    study = load_study(source).replace(values)
    folder = out or Path("results", study.name)
    check_writable(folder)
    with progress() as report:
        result = study.run(progress=report)
        report("Report and files", 0, 1)
        from bn_owt.report import save

        files = save(result, folder)
    print(result._json().rstrip() if as_json else "\n".join(result._summary()), flush=True)
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"\nWrote {files[0]}, and beside it {', '.join(file.name for file in files[1:])}.", file=sys.stderr)
