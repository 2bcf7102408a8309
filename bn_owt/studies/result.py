"""What the results of all studies have in common."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from bn_owt._version import FORMAT, __version__
from bn_owt.errors import collected_warnings
from bn_owt.inputs.basis import BASES
from bn_owt.inputs.document import is_within
from bn_owt.inputs.study_file import StudyFile
from bn_owt.runtime.execution import Execution
from bn_owt.runtime.tasks import one_thread
from bn_owt.site.cpt_layers import Interpretation
from bn_owt.studies.wording import KeyFigure, aligned, figure_table, key_list

if TYPE_CHECKING:
    from bn_owt.decision import Diagram


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """The answer of a study. Each kind adds its findings as attributes, named as in result.json."""

    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    _make_diagram: "Callable[[], Diagram] | None" = field(default=None, kw_only=True)
    _study: StudyFile = field(default=cast(StudyFile, None), kw_only=True)
    """What the result came from. A study's `run` never sees it: it is attached afterwards, to be stored and shown."""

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
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the tables that `save` writes as CSV, by name, in SI units and euros."""

    @property
    def _profile(self) -> Interpretation | None:
        """The cone test that gave the layers."""
        return self._study.files.profile

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json, in SI units and euros."""
        study, inputs = self._study, self._study.values
        head = {"format": FORMAT, "version": __version__, "study": study.name, "kind": study.kind}
        tail = {"inputs": inputs, "input_basis": dict(study.bases), "files": [f.to_dict() for f in study.files.used]}
        return head | {"seed": inputs["seed"], "headline": self.headline} | dict(plain(self)) | tail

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
        used = self._study.files.used
        file_notes = [f"{Path(own.file).name}: {note}" for own in used for note in own.notes]
        figures = aligned(figure_table(self._key_figures()))
        parts = [self.headline], figures, self._details(), file_notes, self._basis_notes()
        return [line for part in parts if part for line in ("", *part)][1:]

    def _basis_of(self, key: str) -> str:
        """In words, for a dotted key and all below it."""
        related = (basis for own, basis in self._study.bases.items() if is_within(key, own) or is_within(own, key))
        return "; ".join(BASES[basis] for basis in dict.fromkeys(related))

    def _basis_notes(self) -> list[str]:
        """Which inputs the answer rests on that are not established facts."""
        bases, inputs = self._study.bases, self._study.values
        keys = {words: [key for key in bases if bases[key] == basis] for basis, words in BASES.items()}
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


def frames_of(**findings: Any) -> dict[str, pd.DataFrame]:
    """A table for each list that is not empty."""
    return {name: pd.DataFrame(plain(own)) for name, own in findings.items() if own}


def columns(
    name: str, value: float, error: float, scatter: float | None, total: float | None = None
) -> dict[str, float | None]:
    """A figure in a sweep's row."""
    return {name: value, f"{name}_error": error, f"{name}_seed_scatter": scatter} | (
        {} if total is None else {f"{name}_total_error": total}
    )


def result_of(study: StudyFile, execution: Execution) -> Result:
    """Here or on a worker. The study's `run` is given objects, and never the file."""
    with collected_warnings() as notes:
        result: Result = import_module(f"bn_owt.studies.{study.kind}.run").run(study.converted(), execution)
    return replace(result, _study=study, warnings=tuple(dict.fromkeys([*result.warnings, *study.warnings, *notes])))
