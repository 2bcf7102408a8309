"""Numbers as they stand in sentences."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from bn_owt.inputs.document import value_at

LIKELY_TO_FAIL = 0.1
NEGATIVE_VALUE = "A value can be negative, because bad news obliges a dearer design to keep the target reliability."


def euros(amount: float, error: float | None = None) -> str:
    """In €, k€ or M€: to four digits, or to the first digit of the error. That is rounded up, and has two below 2."""
    size = max(abs(amount), error or 0)
    scale, unit = (1e6, "M€") if size >= 1e6 else (1e3, "k€") if size >= 1e3 else (1, "€")
    if not error or error < 0.005:
        return f"{amount / scale:.4g} {unit}" if size < 1e10 else f"{amount / scale:.0f} {unit}"
    decimals = min(-math.floor(math.log10(error / scale / 1.9)), 4 if scale > 1e3 else 2)
    shown, digits = math.ceil(error / scale * 10**decimals - 1e-9) / 10**decimals, max(decimals, 0)
    return f"{round(amount / scale, decimals) + 0:.{digits}f} ± {shown:.{digits}f} {unit}"


def roughly(amount: float) -> str:
    return euros(float(f"{amount:.2g}"))


def chance(probability: float, error: float = 0.0) -> str:
    """To three digits, or to those that the error supports."""
    if 0 < error < probability:
        digits = min(max(math.floor(math.log10(probability)) - math.floor(math.log10(error / 1.9)) + 1, 1), 3)
        probability = float(f"{probability:.{digits}g}")
    elif error:
        probability = float(f"{probability:.1g}")
    if probability >= 1e-4:
        return f"{100 * probability:.3g} %"
    return f"{probability:.1e}" if probability >= 1e-12 else "below 1e-12"


def megapascals(lower: float | None, upper: float | None) -> str:
    """An interval given in Pa, with None at an open end."""
    if lower is None:
        return "any reading" if upper is None else f"up to {upper / 1e6:.3g} MPa"
    return f"over {lower / 1e6:.3g} MPa" if upper is None else f"{lower / 1e6:.3g} to {upper / 1e6:.3g} MPa"


class KeyFigure(NamedTuple):
    """As text: what it is, its value with its numerical error, and its seed scatter if that is known."""

    label: str
    value: str
    scatter: str
    error: str = "numerical error"

    @classmethod
    def in_total(cls, label: str, amount: float, total_error: float) -> "KeyFigure":
        return cls(label, euros(amount, total_error), "", "total error")

    @classmethod
    def in_euros(cls, label: str, amount: float, error: float, scatter: float | None) -> "KeyFigure":
        return cls(label, euros(amount, error), "" if scatter is None else roughly(scatter))


def figure_table(figures: Sequence[KeyFigure]) -> list[Sequence[str]]:
    """With headings, and without a column for errors or scatters that no figure has."""
    head = "", "Value" + next((f" ± {own.error}" for own in figures if "±" in own.value), ""), "Seed scatter"
    return [row[: 2 + any(own.scatter for own in figures)] for row in (head, *figures)] if figures else []


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table for a terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows]


def key_list(keys: Sequence[str], inputs: dict[str, Any]) -> str:
    """Dotted keys with those of one table together, and with a list's entries by name: "soil (scour, layers)"."""
    tables: dict[str, list[str]] = {}
    for key in keys:
        table, _, rest = key.partition(".")
        index, _, inner = rest.partition(".")
        if index.isdecimal() and inner and (name := value_at(inputs, f"{table}.{index}.name")):
            table, rest = f"{table}.{name}", inner
        tables.setdefault(table, []).append(rest)
    return "; ".join(
        f"{table} ({', '.join(filter(None, own))})" if len(own) > 1 else f"{table}.{own[0]}".rstrip(".")
        for table, own in tables.items()
    )


def years(period: float) -> str:
    """A return period, to two digits."""
    rounded = float(f"{period:.2g}")
    return f"{rounded:g}" if rounded < 1e5 else re.sub(r"(\.0)?e\+0?", "e", f"{rounded:.1e}")


def every(interval: int) -> str:
    return "every year" if interval == 1 else f"every {interval} years"


def uncovered_time(coverage: float) -> list[str]:
    warning = f"The load cases cover {chance(coverage)} of the time, and the rest is taken to do no damage."
    return [warning] if coverage < 0.98 else []
