"""The figures of a sweep."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bn_owt.report.style import ACCENT, panels, plain_log, short, side_legend, styled
from bn_owt.studies.sweep.result import error_in, text

MOST_LINES = 12
_DRAWN = {
    "expected_cost": ("Expected cost, M€", 1e6),
    "value_of_information": ("Value of information, k€", 1e3),
    "net_value": ("The same, less the plan's cost, k€", 1e3),
    "annual_failure_probability": ("Annual probability of collapse, per million", 1e-6),
    "average_annual_loss": ("Average annual loss, k€", 1e3),
    "frequency": ("First frequency, Hz", 1),
    "damage": ("Damage at the hot spot", 1),
}

Rows = Sequence[dict[str, Any]]


@styled
def against(rows: Rows, key: str, others: Sequence[str]) -> Figure:
    lines: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        lines.setdefault(", ".join(text(row[other]) for other in others), []).append(row)
    labels = list(lines)[:: 1 + (len(lines) - 1) // MOST_LINES]
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(labels))) if len(labels) > 1 else [ACCENT]
    # A farm's plan changes from case to case, so its value says little without its cost.
    left_out = "expected_cost" if "campaign_cost" in rows[0] else "net_value"
    drawn = [column for column in _DRAWN if column in rows[0] and column != left_out]
    figure, all_axes = panels(len(drawn), right=0.82 if others else 0.97, left=0.11)
    figure.subplots_adjust(wspace=0.38)
    for axes, column in zip(all_axes, drawn, strict=True):
        title, scale = _DRAWN[column]
        if column == "expected_cost" and (most := max(row[column] for row in rows)) < 1e6:
            title, scale = ("Expected cost, k€", 1e3) if most >= 1e3 else ("Expected cost, €", 1)
        for label, colour in zip(labels, colours, strict=True):
            _line(axes, lines[label], key, column, scale, color=colour, label=" " + _label(label))
        axes.set(xlabel=short(key, 36), ylabel=title)
    if others:
        title = "\n".join(short(other.rpartition(".")[2], 16) for other in others)
        side_legend(all_axes[-1], 1.04, labelspacing=0.25, title=title)
    return figure


def _label(value: str) -> str:
    """Paths differ at their ends."""
    return short(value, 14) if value.startswith("#") or len(value) <= 14 else f"…{value[-13:]}"


def _line(axes: Axes, rows: Rows, key: str, column: str, scale: float, **style: Any) -> None:
    numeric = all(isinstance(row[key], int | float) and not isinstance(row[key], bool) for row in rows)
    rows = sorted(rows, key=lambda row: row[key]) if numeric else rows
    x: list[Any] = [row[key] if numeric else _label(text(row[key])) for row in rows]
    y, errors = np.array([(row.get(column) or 0, error_in(row, column) or 0) for row in rows]).T / scale
    axes.errorbar(x, y, errors, fmt=".-" if numeric else "o", linewidth=1, **style)
    if numeric and x[0] > 0 and x[-1] > 20 * x[0]:
        plain_log(axes.xaxis)
