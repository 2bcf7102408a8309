"""A study: checked inputs that can be changed and run."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from bn_owt.errors import InputError, blamed, warn
from bn_owt.inputs.study_file import StudyFile, opened
from bn_owt.runtime.execution import Progress, execution_of
from bn_owt.studies.result import Result, result_of
from bn_owt.studies.sweep.run import swept

if TYPE_CHECKING:
    from bn_owt.monopile.physics import Physics


class Study:
    """Comes from `load_study`, and never changes."""

    def __init__(self, file: StudyFile) -> None:
        self._file = file

    @property
    def name(self) -> str:
        return self._file.name

    @property
    def inputs(self) -> dict[str, Any]:
        """A copy of all inputs, defaults included, in SI units and euros."""
        return self._file.values

    def replace(self, changes: Mapping[str, Any]) -> "Study":
        """A study with other values for some dotted keys, such as {"soil.modulus.mean": "40 MPa"}."""
        return Study(self._file.replace(changes))

    def run(
        self, *, progress: Progress | None = None, workers: int | None = None, client: Any = None, cache: bool = True
    ) -> Result:
        """Run on `workers` cores (default: all) or a Dask `client`, calling progress(step, done, total) on the way."""
        with blamed(self._file.source):
            return result_of(self._file, execution_of(progress, workers, client, cache))

    def physics(
        self, *, progress: Progress | None = None, workers: int | None = None, client: Any = None, cache: bool = True
    ) -> "Physics":
        """Of a design study: each design's frequency, damage and cost, for a `Model` of your own."""
        from bn_owt.studies.design.physics import physics_of

        with blamed(self._file.source):
            if self._file.kind != "design":
                raise InputError(f'physics() is for a study of kind "design", and this is of kind "{self._file.kind}".')
            for warning in self._file.warnings:
                warn(warning)
            return physics_of(self._file.converted(), execution_of(progress, workers, client, cache))

    def sweep(
        self,
        vary: Mapping[str, Iterable[Any]],
        *,
        one_at_a_time: bool = False,
        journal: str | os.PathLike[str] | None = None,
        progress: Progress | None = None,
        workers: int | None = None,
        client: Any = None,
        cache: bool = True,
    ) -> pd.DataFrame:
        """One row for every combination of the values of some dotted keys, or for each change alone.

        A case that fails has its reason in the column `error`. Finished cases are noted in the file `journal`, and
        are not run again by a sweep that is given the same file.
        """
        execution = execution_of(progress, workers, client, cache)
        result = swept(self._file, vary, one_at_a_time, None if journal is None else Path(journal), execution)
        if result.failed:
            warn(f"{result.failed} of {len(result.rows)} cases failed. The column 'error' has the reasons.")
        return result.tables["sweep"]

    def __repr__(self) -> str:
        return f"Study {self.name!r} of kind {self._file.kind!r}: {self.inputs['title']}".rstrip(": ")


def load_study(study: str | os.PathLike[str]) -> Study:
    """Load a TOML study file, an example by its name, or the study of a result.json or of its folder."""
    return Study(opened(study))


def new_study(
    file: str | os.PathLike[str],
    *,
    turbine: str | os.PathLike[str],
    cpt: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    metocean: str | os.PathLike[str],
    depth: float | str | None = None,
    layout: str | os.PathLike[str] | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Study:
    """Write a study to `file` from a windIO turbine, cone tests and a metocean record; all else is assumed.

    It is for one turbine in a water `depth` (m), or for the farm of a `layout`. `changes` are as in `Study.replace`.
    """
    from bn_owt.inputs.new.writing import written

    soundings = [cpt] if isinstance(cpt, str | os.PathLike) else list(cpt)
    return Study(written(Path(file), turbine, soundings, metocean, depth, layout, changes or {}))
