"""The frame of every report: one offline HTML file with the recommendation first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from bn_owt._version import __version__
from bn_owt.report.style import data_url
from bn_owt.studies.result import Result
from bn_owt.studies.schema import BASES
from bn_owt.studies.wording import figure_table

_AMOUNT = re.compile(r"(?<![\w#.])\d[\d.]*(?: ± [\d.]+)? (?:[kM]?€|%|(?:MPa|Hz|mm?)\b)")


@dataclass(frozen=True)
class Picture:
    figure: Figure
    caption: str


@dataclass(frozen=True)
class Table:
    """Cells are text. Rows whose positions are in `marked` stand out. `prose` is set left, and wraps."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Sequence[int] = ()
    prose: bool = False


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[str | Picture | Table]


def page(result: Result, errors: str, chapters: Sequence[Chapter], assumptions: Sequence[str]) -> str:
    """`errors` says what those of the key figures cover."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"data_url": data_url, "prose": _prose}
    environment.tests |= {
        "picture": lambda block: isinstance(block, Picture),
        "table": lambda block: isinstance(block, Table),
    }
    origin, figures = result._origin, figure_table(result._key_figures())
    inputs = origin.inputs.model_dump(mode="json", exclude_none=True, exclude={"title", "format", "kind"})

    def basis(key: str) -> str:
        marks = [
            mark
            for marked, mark in origin.marks.items()
            if f"{key}.".startswith(f"{marked}.") or marked.startswith(f"{key}.")
        ]
        return "; ".join(BASES[mark] for mark in dict.fromkeys(marks))

    template = environment.from_string((files("bn_owt.report") / "page.html").read_text(encoding="utf-8"))
    return template.render(
        title=origin.inputs.title or origin.name,
        headline=result.headline,
        figures=Table(figures[0], figures[1:]) if figures else None,
        errors=f"{errors} Errors in the inputs or in the model are not covered.",
        warnings=result.warnings,
        notes=result._basis_notes(),
        chapters=[*chapters, *([_files(result)] if origin.shelf.used else [])],
        assumptions=assumptions,
        inputs=[(key, text, basis(key)) for key, text in _flattened(inputs)],
        version=__version__,
        name=origin.name,
        seed=origin.inputs.seed,
    )


def _prose(text: str) -> Markup:
    """Escaped, and with each amount kept on one line."""
    return Markup(_AMOUNT.sub(r'<span class="amount">\g<0></span>', str(escape(text))))


def _files(result: Result) -> Chapter:
    blocks: list[str | Picture | Table] = []
    for used in result._origin.shelf.used:
        account, sentences = used.content._account, used.content._sentences()
        dropped = "".join(f", {rows} dropped ({reason})" for reason, rows in account.dropped)
        rows = [f"{account.rows} rows were used{dropped}."] if account.columns else []
        details = [sentence.replace("\n  ", "; ").rstrip(".") + "." for sentence in sentences[1:]]
        blocks.append(" ".join([f"{Path(used.file).name} ({used.key}): {sentences[0]}", *rows, *details, *used.notes]))
    return Chapter("Your files", blocks)


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value if key not in ("designs", "layout.positions") else ()):
            yield f"{key}.{index}", _text(item)
    else:
        yield key, _text(value)


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} {_text(item)}" for name, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
