"""The table of a sweep, as data and as sentences."""

import json
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bn_owt.inputs.study_file import StudyFile
from bn_owt.runtime.hashing import digest
from bn_owt.site.constants import YEAR
from bn_owt.studies.result import Result
from bn_owt.studies.wording import aligned, chance, euros, roughly

_MOST_SHOWN = 40
_RANGES = {
    "annual_failure_probability": ("The annual probability of collapse", ".1e"),
    "damage": ("In unchanged soil the hot spot's damage", ".3g"),
}
_LAST = "warnings", "error"
_EUROS = "expected_cost", "campaign_cost", "value_of_information", "net_value", "average_annual_loss", "lower_bound"


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult(Result):
    """All `rows` have the same columns. `resumed` of them came from the journal."""

    varied: tuple[str, ...]
    one_at_a_time: bool
    failed: int
    resumed: int
    rows: tuple[dict[str, Any], ...]

    @classmethod
    def of(
        cls, study: StudyFile, varied: tuple[str, ...], one_at_a_time: bool, rows: list[dict[str, Any]], resumed: int
    ) -> "SweepResult":
        columns = [*dict.fromkeys(key for row in rows for key in row if key not in _LAST), *_LAST]
        full = tuple({column: _finite(row.get(column)) for column in columns} for row in rows)
        failed, warned = ([row for row in full if row[key]] for key in ("error", "warnings"))
        warnings = [f"{len(failed)} of {len(full)} cases failed. The first: {failed[0]['error']}"] if failed else []
        warnings += [f"{len(warned)} of {len(full)} cases have warnings, in the column of that name."] if warned else []
        return cls(varied, one_at_a_time, len(failed), resumed, full, warnings=tuple(warnings), _study=study)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"sweep": pd.DataFrame(self.rows)}

    @property
    def _figures(self) -> list[str]:
        """The columns of results, without those of their errors."""
        others = "varied", *self.varied, *_LAST
        return [key for key in self.rows[0] if key not in others and not key.endswith(("_error", "_seed_scatter"))]

    @property
    def headline(self) -> str:
        done = [row for row in self.rows if row["error"] is None]
        sentence = f"{len(done)} of {len(self.rows)} cases ran" if self.failed else f"All {len(done)} cases ran"
        if designs := Counter(row["design"] for row in done if "design" in row).most_common():
            counts = ", ".join(f"{name} in {count}" for name, count in designs[:5])
            sentence += f". The best design is {counts}{', and others' * (len(designs) > 5)}"
        if values := [row["value_of_information"] for row in done if "value_of_information" in row]:
            paying = sum(row["net_value"] > 0 for row in done)
            worth = " to ".join(dict.fromkeys([roughly(min(values)), roughly(max(values))]))
            sentence += f". Testing is worth {worth}, and pays in {paying or 'none'}"
        for key, (label, form) in _RANGES.items():
            if own := [row[key] for row in done if key in row]:
                ends = dict.fromkeys(format(end, form) for end in (min(own), max(own)))
                sentence += f". {label} is {' to '.join(ends)}"
        return f"{sentence}."

    def _cells(self, row: dict[str, Any]) -> list[str]:
        def figure(key: str) -> str:
            if row[key] is not None and key in _EUROS:
                return euros(row[key], error_in(row, key))
            if row[key] is not None and key == "annual_failure_probability":
                return f"{row[key]:.2e} ± {row[f'{key}_error']:.1e}"
            if row[key] is not None and key.startswith("life_"):
                return f"{row[key] / YEAR:.1f} years"
            return chance(row[key]) if key == "failure_probability" and row[key] is not None else text(row[key])

        return [*(text(row[key]) for key in self.varied), *map(figure, self._figures)]

    def _details(self) -> list[str]:
        table = aligned([[*self.varied, *self._figures], *map(self._cells, self.rows[:_MOST_SHOWN])])
        reasons = [None, *(row["error"] for row in self.rows)]
        lines = [f"{line}  failed: {reason}" if reason else line for line, reason in zip(table, reasons, strict=False)]
        lines += [f"  and {len(self.rows) - _MOST_SHOWN} more, in sweep.csv"] * (len(self.rows) > _MOST_SHOWN)
        lines += ["", f"{self.resumed} cases were finished earlier, and come from the journal."] * bool(self.resumed)
        return lines


def error_in(row: dict[str, Any], column: str) -> float | None:
    """The total error of a figure, where it has one."""
    name = "value_of_information" if column.startswith("net_") else column
    return row.get(f"{name}_total_error", row.get(f"{name}_error"))


def text(value: Any) -> str:
    if value is None or isinstance(value, float):
        return "" if value is None else f"{value:.5g}"
    value = value["file"] if isinstance(value, dict) and "file" in value else value
    written = value if isinstance(value, str) else json.dumps(value)
    if len(written) <= 40:
        return written
    # Long values that differ must not look alike.
    return f"…{written[-39:]}" if isinstance(value, str) else f"#{digest(value)[:4]} {written[:33]}…"


def _finite(value: Any) -> Any:
    """JSON has no NaN, which a case may have been given, and refused."""
    if isinstance(value, list | dict):
        return json.loads(json.dumps(value), parse_constant=str)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
