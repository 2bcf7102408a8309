"""A study file with its keys checked and its own files read."""

import os
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from bn_owt._version import FORMAT
from bn_owt.errors import InputError, blamed, collected_warnings, suggestion
from bn_owt.inputs.basis import bare_values, bases_in_force
from bn_owt.inputs.document import Document, canonical, changed
from bn_owt.inputs.examples import examples
from bn_owt.inputs.reading import read_document, stored_document
from bn_owt.inputs.user_files import UserFiles
from bn_owt.runtime.hashing import digest

Texts = tuple[str, ...]
KINDS = "design", "ageing", "farm", "storm", "concepts", "pile", "lifetime"
"""Each has a module here with `checked` and `converted`, and a package in `studies` with `run.run`."""


class StudyFile:
    """`source` is what errors call it. `bases` says which keys are fitted, recalled or assumed.

    It holds all that its files said, so it can go to a worker that cannot see them.
    """

    def __init__(
        self, name: str, source: str, document: Document, folder: Path, notes: Texts = (), changes: Texts = ()
    ) -> None:
        self.name, self.source, self.document, self.files = name, source, document, UserFiles(folder)
        self._notes, self._changes, bases = notes, changes, dict[str, str]()
        with blamed(source), collected_warnings() as warnings:
            data = {key: bare_values(value, bases, key) for key, value in document.items()}
            self.kind = _kind_of(data)
            self._keys = keys = import_module(f"bn_owt.inputs.{self.kind}").checked(data, self.files)
        unused = filter(None, dict.fromkeys([*map(keys.why_unused, changes), *keys.doubtful_values()]))
        bases |= dict.fromkeys(self.files.assumed, "assumed") | dict.fromkeys(self.files.recalled, "recalled")
        self.warnings, self.bases = [*notes, *warnings, *unused], bases_in_force(bases, data, keys)

    @property
    def values(self) -> dict[str, Any]:
        """A copy of all keys, defaults included, in SI units and euros."""
        return dict(self._keys.model_dump(mode="json", exclude_none=True))

    @property
    def digest(self) -> str:
        """The same for the same values and the same content of all files."""
        design = [self.files.design.digest] if self.files.design else []
        return digest(self.values, [used.sha256 for used in self.files.used], *design)

    def converted(self) -> Any:
        """The frozen objects that the study of this kind takes."""
        return import_module(f"bn_owt.inputs.{self.kind}").converted(self.name, self._keys, self.files)

    def why_unused(self, key: str) -> str:
        """If a change of this key would not change the answer."""
        return str(self._keys.why_unused(key))

    def replace(self, changes: Mapping[str, Any]) -> "StudyFile":
        with blamed(self.source):
            document = changed(self.document, changes)
        keys = tuple(dict.fromkeys([*self._changes, *(canonical(document, str(key)) for key in changes)]))
        return StudyFile(self.name, self.source, document, self.files.folder, self._notes, keys)


def opened(study: str | os.PathLike[str], kind: str = "") -> StudyFile:
    """A TOML file, an example by its name, or the study of a result.json or of its folder; perhaps of one `kind`."""
    path, known = Path(study), examples()
    folder = path.absolute().parent
    if not path.is_file() and str(study) in known:
        path = known[str(study)]
    elif not path.exists():
        raise InputError(f"{study}: there is no such study file or example. {suggestion(study, known)}")
    if is_result(path):
        return _of_result(path, kind)
    with collected_warnings() as notes:
        document = read_document(path)
    _check_kind(study, document, kind)
    return StudyFile(path.stem, str(study), document, folder, tuple(notes))


def is_result(path: Path) -> bool:
    return path.suffix.lower() == ".json" or (path / "result.json").is_file()


def _check_kind(study: object, document: Document, kind: str) -> None:
    if kind and str(document.get("kind")).strip().lower() != kind:
        raise InputError(f"{study} is not a study of kind {kind!r}.")


def _of_result(path: Path, kind: str) -> StudyFile:
    """A result does not say where its study file was, so its paths start from the working folder."""
    name, document, digests = stored_document(path)
    _check_kind(path, document, kind)
    try:
        found = StudyFile(name, str(path), document, Path.cwd())
    except InputError as error:
        hint = " Work in the folder of the study file that gave this result." * ("there is no file" in str(error))
        raise InputError(f"{error}{hint}") from None
    others = [used.file for used in found.files.used if used.sha256 != digests.get(used.key)]
    found._notes = tuple(f"{file} has changed since that result was written." for file in others)
    found.warnings[:0] = found._notes
    return found


def _kind_of(data: Document) -> str:
    version, kind = data.get("format"), data.get("kind")
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        problem = f"{version} needs a newer bn_owt" if newer else f"the file must say format = {FORMAT}"
        raise InputError(f"format: {problem}.")
    if not isinstance(kind, str) or kind.strip().lower() not in KINDS:
        what = "this key is required" if kind is None else f"there is no kind {kind!r}"
        raise InputError(f"kind: {what}. {suggestion(kind, KINDS)}")
    return kind.strip().lower()
