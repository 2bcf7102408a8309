"""What the results of all studies have in common."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bn_owt._version import FORMAT, __version__
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.schema import BASES, Inputs
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.tasks import one_thread
from bn_owt.studies.wording import KeyFigure, figure_lines, key_list

if TYPE_CHECKING:
    import pandas as pd

    from bn_owt.decision import Diagram


@dataclass(frozen=True, eq=False)
class Origin:
    """A study's name, its checked inputs, and the keys that are marked as fitted, recalled or assumed."""

    name: str
    inputs: Inputs
    marks: Mapping[str, str]
    shelf: Shelf

    @property
    def key(self) -> str:
        """The same for the same inputs and the same content of all files."""
        return digest(self.inputs.model_dump(mode="json"), [used.sha256 for used in self.shelf.used])


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """The answer of a study. Each kind adds its findings as attributes, named as in result.json."""

    _origin: Origin
    warnings: tuple[str, ...]
    _make_diagram: "Callable[[], Diagram] | None"

    @property
    @abstractmethod
    def headline(self) -> str:
        """The answer in a sentence."""

    @cached_property
    def diagram(self) -> "Diagram | None":
        """None where the study has no decision."""
        with one_thread():
            return self._make_diagram() if self._make_diagram else None

    @property
    @abstractmethod
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Copies of the tables that `save` writes as CSV, by name, in SI units and euros."""

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json, in SI units and euros."""
        origin, own = self._origin, plain(self)
        inputs = origin.inputs.model_dump(mode="json", exclude_none=True)
        head = {"format": FORMAT, "version": __version__, "study": origin.name, "kind": inputs["kind"]}
        files = [used.to_dict() for used in origin.shelf.used]
        return (
            head
            | {"seed": inputs["seed"], "headline": self.headline}
            | own
            | {"inputs": inputs, "input_basis": dict(origin.marks), "files": files}
        )

    def _key_figures(self) -> list[KeyFigure]:
        """What stands below the headline, in the summary and in the report."""
        return []

    @abstractmethod
    def _details(self) -> list[str]:
        """The rest of the summary."""

    def _row(self) -> dict[str, Any]:
        """The headline figures, as columns of a sweep."""
        return {}

    def _summary(self) -> list[str]:
        used = self._origin.shelf.used
        file_notes = [f"{Path(own.file).name}: {note}" for own in used for note in own.notes]
        parts = [self.headline], figure_lines(self._key_figures()), self._details(), file_notes, self._basis_notes()
        return [line for part in parts if part for line in ("", *part)][1:]

    def _basis_notes(self) -> list[str]:
        """Which inputs the answer rests on that are not established facts."""
        marks = self._origin.marks
        keys = {words: [key for key in marks if marks[key] == basis] for basis, words in BASES.items()}
        inputs = self._origin.inputs.model_dump(mode="json", exclude_none=True)
        return [f"{words.capitalize()}: {key_list(own, inputs)}." for words, own in keys.items() if own]

    def _json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        return "\n".join([*self._summary(), *(f"Warning: {warning}" for warning in self.warnings)])


def plain(found: Any) -> Any:
    """Findings as JSON holds them: public fields by name, and lists for tuples. `class_` loses its underscore."""
    if is_dataclass(found):
        return {f.name.rstrip("_"): plain(getattr(found, f.name)) for f in fields(found) if f.name[0] != "_"}
    if isinstance(found, dict):
        return {key: plain(value) for key, value in found.items()}
    return list(map(plain, found)) if isinstance(found, tuple | list) else found


def columns(name: str, value: float, error: float, scatter: float | None) -> dict[str, float | None]:
    """A figure in a sweep's row."""
    return {name: value, f"{name}_error": error, f"{name}_seed_scatter": scatter}
