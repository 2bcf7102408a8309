"""A table of a weld's past inspections, repairs and measurements."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bn_owt.errors import InputError, listing, warn
from bn_owt.readers.content import FileContent, log_of, table_in
from bn_owt.readers.remedies import with_remedies
from bn_owt.readers.tables.kinds import TableKind
from bn_owt.readers.tables.quantities import Quantity
from bn_owt.readers.tables.table import Table

MOST_ROWS = 5000
EVENTS = {
    "nothing found": r"(no|nothing)[ _]?(finds?|found|findings?|cracks?|indications?|detections?)?( found)?"
    r"|not found|none|clear|ok",
    "found": r"(crack )?(found|find|detected)|crack|indication",
    "found twice": r"found twice|confirmed",
    "repaired": r"repair(ed)?",
    "renewed": r"renew(ed|al)|replace(d|ment)",
}
"""With their other spellings."""
TABLE_KIND = TableKind(
    "a weld's history",
    (
        Quantity("year", "(inspection|service)?year|yearofservice", second_names="(inspection)?date"),
        Quantity("event", "event|(inspection)?(result|outcome|findings?)"),
        Quantity(
            "depth", "(crack|measured|flaw)?depth", "m", 1e-5, 0.3, second_names="(crack|flaw)?size", needs_unit=True
        ),
        Quantity("strain", "strain(ratio)?|stressratio|delratio", "1", 0.2, 5),
        Quantity("frequency", "fn1|f1|(measured|first|natural|firstnatural)?frequency", "Hz", 0.02, 5),
        Quantity("turbine", "(turbine|wtg|position|asset|foundation)(name|id|no)?"),
    ),
    (("year",), ("event", "strain", "frequency")),
    telling=("event",),
    dividers="(weld|joint|location|component|detail|hotspot)(name|id|no)?",
)
_HARMLESS = "(?i)note|comment|remark|inspector|report|method"
_YEAR = re.compile(r"(\d{1,4})(?:[.,]0+)?|.*?(?<!\d)((?:19|20|21)\d\d)(?!\d).*")


@dataclass(frozen=True, eq=False, repr=False)
class HistoryTable(FileContent):
    """`records` have the keys of a study's own, in SI, and `places` say where each stands in the file."""

    _kind = "history"
    records: tuple[dict[str, Any], ...]
    places: tuple[str, ...]

    def _findings(self) -> dict[str, Any]:
        return {"records": [dict(own) for own in self.records]}

    def _sentences(self) -> list[str]:
        years, finds = (
            [own["year"] for own in self.records],
            sum(own.get("event", "").startswith("found") for own in self.records),
        )
        return [f"a weld's history from year {min(years)} to {max(years)}, with {finds} find{'s' * (finds != 1)}."]


def event_named(text: str) -> str | None:
    plain = " ".join(text.lower().split())
    return next((event for event, pattern in EVENTS.items() if re.fullmatch(pattern, plain)), None)


@with_remedies
def read_history(file: str | os.PathLike[str], **options: Any) -> HistoryTable:
    path = Path(file)
    with table_in(path, TABLE_KIND, options) as table:
        table.check(np.arange(len(table)) >= MOST_ROWS, "year", f"is beyond the limit of {MOST_ROWS} rows.")
        years = [_YEAR.fullmatch(own) for own in table.text("year")]
        table.check(np.array([own is None for own in years]), "year", "is neither a whole year nor a date with one.")
        columns: dict[str, list[Any]] = {"year": [int(own[1] or own[2]) for own in filter(None, years)]}
        if "event" in table:
            texts = table.text("event")
            if any(map(event_named, (table.unit("event") or "").split(","))):
                raise InputError("its first row has no year that can be read. Write that as 2019, or as 2019-06-03.")
            columns["event"] = list(map(event_named, texts))
            unknown = (texts != "") & np.array([own is None for own in columns["event"]])
            table.check(unknown, "event", f"is none of: {', '.join(EVENTS)}.")
        columns |= {name: _numbers(table, name) for name in ("depth", "strain", "frequency") if name in table}
        if "turbine" in table and any(table.text("turbine")):
            columns["turbine"] = table.names("turbine").tolist()
        log = log_of(path, [table], len(table))
        if unused := [own for own in log.unused_columns if not re.search(_HARMLESS, own)]:
            warn(f"The columns {listing(unused)} are not used. If one has the turbine or depth, name it in columns.")
        rows = ({name: own[row] for name, own in columns.items() if own[row] is not None} for row in range(len(table)))
        return HistoryTable(log, tuple(rows), tuple(map(table.place, range(len(table)))))


def _numbers(table: Table, name: str) -> list[float | None]:
    """A depth of zero stands for none."""
    quantity, values = table.columns[name].quantity, table.in_si(name)[1]
    values = np.where((values == 0) & (name == "depth"), np.nan, values)
    bounds = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}".removesuffix(" 1")
    table.check(
        (values < quantity.low) | (values > quantity.high), name, f"is outside the plausible range of {bounds}."
    )
    return [None if np.isnan(own) else float(f"{own:.12g}") for own in values]
