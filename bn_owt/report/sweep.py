"""The report of a sweep."""

from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.report.sweep_plots import MOST_LINES, against
from bn_owt.studies.sweep.result import SweepResult, text

_MOST_ROWS = 300
_UNITS = {"frequency": ", Hz", "equivalent_load": ", N m"}


def _heading(column: str) -> str:
    if column.startswith("life_"):
        return f"Life in {column.removeprefix('life_')}"
    return column.replace("_", " ").capitalize() + _UNITS.get(column, "")


def report(result: SweepResult) -> str:
    rows, shown = [row for row in result.rows if row["error"] is None], result.rows[:_MOST_ROWS]
    pictures: list[str | Picture] = []
    for key in result.varied if rows else ():
        own = [row for row in rows if row["varied"] in (key, None)] if result.one_at_a_time else rows
        others = [] if result.one_at_a_time else [other for other in result.varied if other != key]
        if len({text(row[key]) for row in own}) > 1:
            lines = f" Each line has one value of {' and '.join(others)}; at most {MOST_LINES} are drawn." * bool(
                others
            )
            pictures.append(
                Picture(against(own, key, others), f"Against {key}, in SI units. Bars are numerical errors.{lines}")
            )
    head = [*result.varied, *(_heading(key) for key in result._figures)]
    table: list[str | Table] = [Table(head, [result._cells(row) for row in shown])]
    table += [f"The first {len(shown)} cases are listed; sweep.csv has all."] * (len(shown) < len(result.rows))
    chapters = [Chapter("The cases", [*pictures, *table])]
    for title, column in (("Cases that failed", "error"), ("Warnings", "warnings")):
        by_text: dict[str, list[str]] = {}
        for row in (row for row in result.rows if row[column]):
            by_text.setdefault(row[column], []).append(", ".join(f"{key} = {text(row[key])}" for key in result.varied))
        notes = [
            f"{cases[0]}{f', and {len(cases) - 1} more' * (len(cases) > 1)}: {said}" for said, cases in by_text.items()
        ]
        chapters += [Chapter(title, notes[:50])] if notes else []
    notes = [
        "Each case is the study below with the stated changes. Its own report, from a single run, gives the "
        "model's assumptions.",
        "Cases with one seed meet the same random wind and waves, so their differences scatter less than their values.",
    ]
    return page(result, "A figure's ± is its numerical error. sweep.csv has the seed scatters.", chapters, notes)
