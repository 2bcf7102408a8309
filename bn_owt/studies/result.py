"""What the results of all studies have in common."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bn_owt._version import __version__
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.schema import BASES, FORMAT, Inputs
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.tasks import one_thread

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
    """The answer of a study."""

    _origin: Origin
    warnings: tuple[str, ...]
    _make_diagram: "Callable[[], Diagram] | None"

    @cached_property
    def diagram(self) -> "Diagram | None":
        """None where the study has no decision."""
        with one_thread():
            return self._make_diagram() if self._make_diagram else None

    @property
    @abstractmethod
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Copies of the tables that `save` writes as CSV, by name, in SI units and euros."""

    @abstractmethod
    def _findings(self) -> dict[str, Any]: ...

    def _row(self) -> dict[str, Any]:
        """The headline figures, as columns of a sweep."""
        return {}

    @abstractmethod
    def _summary(self) -> list[str]:
        """Sentences for a terminal, with the recommendation first."""

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json, in SI units and euros."""
        inputs = self._origin.inputs.model_dump(mode="json", exclude_none=True)
        head = {"format": FORMAT, "version": __version__, "study": self._origin.name, "kind": inputs["kind"]}
        tail: dict[str, Any] = {
            "warnings": list(self.warnings),
            "inputs": inputs,
            "input_basis": dict(self._origin.marks),
        }
        tail["files"] = [used.to_dict() for used in self._origin.shelf.used]
        return head | {"seed": inputs["seed"]} | self._findings() | tail

    def _file_notes(self) -> list[str]:
        """What was converted or assumed in reading the user's files."""
        notes = [f"{Path(used.file).name}: {note}" for used in self._origin.shelf.used for note in used.notes]
        return ["", *notes] if notes else []

    def _basis_notes(self) -> list[str]:
        """Which inputs the answer rests on that are not established facts."""
        notes = []
        for basis, words in BASES.items():
            if keys := [key for key, mark in self._origin.marks.items() if mark == basis]:
                notes.append(f"{words.capitalize()}: {', '.join(keys)}.")
        return ["", *notes] if notes else []

    def _json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        return "\n".join([*self._summary(), *(f"Warning: {warning}" for warning in self.warnings)])
