"""A study: checked inputs that can be changed and run."""

import os
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bn_owt._version import FORMAT
from bn_owt.errors import InputError, blamed, collected_warnings, suggestion, warn
from bn_owt.studies.document import Document, canonical, changed
from bn_owt.studies.examples import examples
from bn_owt.studies.execution import Progress, execution_of
from bn_owt.studies.job import Job
from bn_owt.studies.marks import in_force, unmarked
from bn_owt.studies.result import Origin, Result
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.study_file import read_document, stored_document

if TYPE_CHECKING:
    import pandas as pd

KINDS = {
    "design": "bn_owt.studies.design",
    "ageing": "bn_owt.studies.ageing",
    "farm": "bn_owt.studies.farm",
    "storm": "bn_owt.studies.storm",
    "concepts": "bn_owt.studies.concepts",
}
"""Each package has `inputs.Schema`, `run.checked` and `run.run`."""


class Study:
    """Comes from `load_study`, and never changes."""

    def __init__(
        self,
        name: str,
        source: str,
        document: Document,
        folder: Path,
        notes: tuple[str, ...] = (),
        changes: tuple[str, ...] = (),
    ) -> None:
        self._source, self._document, self._notes = source, document, notes
        marks: dict[str, str] = {}
        with blamed(source), collected_warnings() as self._warnings:
            data, shelf = {key: unmarked(value, marks, key) for key, value in document.items()}, Shelf(folder)
            self._module = import_module(f"{_package_for(data)}.run")
            inputs = self._module.checked(data, shelf)
        self._changes = changes
        self._warnings += filter(None, dict.fromkeys([*map(inputs.why_unused, changes), *inputs.oddities()]))
        self._origin = Origin(name, inputs, in_force(marks, data, inputs), shelf)

    @property
    def name(self) -> str:
        return self._origin.name

    @property
    def inputs(self) -> dict[str, Any]:
        """A copy of all inputs, defaults included, in SI units and euros."""
        return self._origin.inputs.model_dump(mode="json", exclude_none=True)

    def replace(self, changes: Mapping[str, Any]) -> "Study":
        """A study with other values for some dotted keys, such as {"soil.modulus.mean": "40 MPa"}."""
        with blamed(self._source):
            document = changed(self._document, changes)
        keys = tuple(dict.fromkeys([*self._changes, *(canonical(document, str(key)) for key in changes)]))
        return Study(self.name, self._source, document, self._origin.shelf.folder, self._notes, keys)

    def run(
        self, *, progress: Progress | None = None, workers: int | None = None, client: Any = None, cache: bool = True
    ) -> Result:
        """Run on `workers` cores (default: all) or a Dask `client`, calling progress(step, done, total) on the way."""
        with blamed(self._source):
            return self._job.run(execution_of(progress, workers, client, cache))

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
    ) -> "pd.DataFrame":
        """One row for every combination of the values of some dotted keys, or for each change alone.

        A case that fails has its reason in the column `error`. Finished cases are noted in the file `journal`, and
        are not run again by a sweep that is given the same file.
        """
        from bn_owt.studies.sweep.run import swept

        execution = execution_of(progress, workers, client, cache)
        result = swept(self, vary, one_at_a_time, None if journal is None else Path(journal), execution)
        if result.failed:
            warn(f"{result.failed} of {len(result.rows)} cases failed. The column 'error' has the reasons.")
        return result.tables["sweep"]

    @property
    def _job(self) -> Job:
        return Job(self._module.run, self._origin, (*self._notes, *self._warnings))

    def __repr__(self) -> str:
        return f"Study {self.name!r} of kind {self.inputs['kind']!r}: {self._origin.inputs.title}".rstrip(": ")


def load_study(study: str | os.PathLike[str]) -> Study:
    """Load a TOML study file, an example by its name, or the study of a result.json or of its folder."""
    path, known = Path(study), examples()
    folder = path.absolute().parent
    if not path.is_file() and str(study) in known:
        path = known[str(study)]
    elif not path.exists():
        raise InputError(f"{study}: there is no such study file or example. {suggestion(study, known)}")
    if path.suffix.lower() == ".json" or (path / "result.json").is_file():
        return _of_result(path)
    with collected_warnings() as notes:
        document = read_document(path)
    return Study(path.stem, str(study), document, folder, tuple(notes))


def _of_result(path: Path) -> Study:
    """A result does not say where its study file was, so its paths start from the working folder."""
    name, document, digests = stored_document(path)
    try:
        study = Study(name, str(path), document, Path.cwd())
    except InputError as error:
        hint = " Work in the folder of the study file that gave this result." * ("there is no file" in str(error))
        raise InputError(f"{error}{hint}") from None
    for used in (used for used in study._origin.shelf.used if used.sha256 != digests.get(used.key)):
        study._notes += (f"{used.file} has changed since that result was written.",)
    return study


def _package_for(data: Document) -> str:
    version, kind = data.get("format"), data.get("kind")
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        raise InputError(
            f"format: {f'{version} needs a newer bn_owt.' if newer else f'the file must say format = {FORMAT}.'}"
        )
    if not isinstance(kind, str) or kind.strip().lower() not in KINDS:
        what = "this key is required" if kind is None else f"there is no kind {kind!r}"
        raise InputError(f"kind: {what}. {suggestion(kind, KINDS)}")
    return KINDS[kind.strip().lower()]
