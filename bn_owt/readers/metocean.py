"""Time series and scatter tables of wind and waves, from CSV, NDBC's text files and xlsx."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.errors import InputError, warn
from bn_owt.readers import dates
from bn_owt.readers.account import account_of, reading
from bn_owt.readers.forms import Form, headers
from bn_owt.readers.headings import Quantity, bare, candidates
from bn_owt.readers.options import Options, options_of
from bn_owt.readers.sea_states import Metocean
from bn_owt.readers.sheets import Sheet, read_sheets
from bn_owt.readers.table import Table, one_table
from bn_owt.site.climate import HUB, Climate

_AT = r"((at)?(\d+m?|hub(height)?))?"
FORM = Form(
    "a metocean record",
    (
        Quantity(
            "wave_height",
            ("hs|hm0|hsig|swh|wvht|vhm0|sig(n|nificant)?(wave)?height(hs|hm0|ofcombined.*)?", "waveheight"),
            "m",
            0,
            30,
        ),
        Quantity(
            "peak_period", ("tp|dpd|pp1d|vtpk|(spectral)?peak(wave)?period(tp)?|dominant(wave)?period",), "s", 0, 35
        ),
        Quantity(
            "zero_crossing_period",
            ("tz|t02|tm02|apd|vtm02|mp2|(mean)?zero(up|down)?crossing(wave)?period(tz)?",),
            "s",
            0,
            35,
        ),
        Quantity("energy_period", ("te|tm10|mwp|vtm10|(wave)?energyperiod",), "s", 0, 35),
        Quantity(
            "wind_speed",
            (rf"(\d+(h|hour|min|minute|m))?(mean)?(hub(height)?)?(windspeed|wspd|ws|wind){_AT}", f"(v|u|vw|uw){_AT}"),
            "m/s",
            0,
            80,
        ),
        Quantity(
            "probability", ("prob(ability)?|p|occurrences?|counts?|hours|share|weight|frequency|percent(age)?",), "1", 0
        ),
        Quantity("wind_u", (), "m/s", -80, 80),
        Quantity("wind_v", (), "m/s", -80, 80),
        *dates.QUANTITIES,
    ),
    (("wave_height",),),
)
_WIND = next(quantity for quantity in FORM.quantities if quantity.name == "wind_speed")


def read_metocean(path: str | os.PathLike[str], **options: Any) -> Metocean:
    """A series of sea states, or a scatter table with one row and a probability for each."""
    path, settled = Path(path), options_of(options)
    with reading(path):
        sheets = read_sheets(path, settled)
        found_headers = headers(sheets, FORM, settled)
        settled = _with_components(settled, [heading for header in found_headers for heading in header.headings])
        table = one_table([_with_month_and_minute(h.sheet, h.line) for h in found_headers] or sheets, FORM, settled)
        height, wind = table.measured("wave_height"), table.measured("wind_speed") if "wind_speed" in table else None
        if "wind_u" in table and "wind_v" in table:
            wind = np.hypot(table.measured("wind_u"), table.measured("wind_v"))
            table.notes.append("The wind speed is found from its two components.")
        periods = {
            k: table.measured(f"{k}_period") for k in ("peak", "zero_crossing", "energy") if f"{k}_period" in table
        }
        counts = {kind: int((column > 0).sum()) for kind, column in periods.items()}
        kind = next((kind for kind in periods if 2 * counts[kind] > max(counts.values())), "peak")
        period = (
            np.where(periods[kind] > 0, periods[kind], np.where(height == 0, 5, np.nan)) if counts.get(kind) else None
        )
        wind = wind if wind is not None and np.isfinite(wind).any() else None
        if wind is not None and periods and (blank := (height == 0) & (wind == 0) & (periods[kind] == 0)).any():
            height = np.where(blank, np.nan, height)
            table.notes.append(f"In {blank.sum()} rows all values are zero, which is taken to stand for no record.")
        times = dates.times_in(table)
        rows, weight = (
            (np.arange(len(table)), _shares(table, height)) if times is None else _in_order(table, times, height, wind)
        )
        used = int(table.keep(np.isfinite(height[rows]), "no wave height").sum())
        if not (weight[np.isfinite(height[rows])] > 0).any():
            raise InputError("no row has a wave height.")
        level = (
            None
            if wind is None
            else wind_height_in(table.columns["wind_u" if "wind_u" in table else "wind_speed"].heading)
        )
        own = Climate(
            height[rows],
            None if period is None else period[rows],
            kind,
            None if wind is None else wind[rows],
            level,
            weight,
            None if times is None else times[rows],
        )
        for shortcoming in own.shortcomings():
            warn(shortcoming)
        found = Metocean(account_of(path, [table], used), own)
        notes = (*found._account.notes, *([] if found._fits() else [found._too_short()]))
        return replace(found, _account=replace(found._account, notes=notes))


def _with_components(options: Options, headings: Sequence[str]) -> Options:
    """u100 beside v100 are the wind's components, and a bare u beside v those of a current."""
    if {"wind_speed", "wind_u"} & options.columns.keys() or candidates(
        headings, replace(_WIND, patterns=_WIND.patterns[:1])
    ):
        return options
    parts = {
        (match[1].lower(), match[2]): h
        for h in headings
        if (match := re.fullmatch(r"(?i)([uv])_?(\d*)m?\s*([\[(].*)?", h))
    }
    levels = [level for letter, level in parts if letter == "u" and ("v", level) in parts]
    if not levels:
        return options
    level = max(levels, key=lambda text: int(text or 0))
    named = {"wind_u": parts["u", level], "wind_v": parts["v", level]} if level else {}
    return replace(options, columns={**options.columns, "wind_speed": "", **named})


def _with_month_and_minute(sheet: Sheet, header: int) -> Sheet:
    """NDBC tells MM from mm by letter case alone. Their places say the same."""

    def rows() -> Any:
        for line, cells in sheet.rows():
            if line == header:
                words, spelled = (
                    [bare(str(cell)) for cell in cells],
                    dict.fromkeys(("yy", "yyyy", "year"), "month") | {"hh": "minute", "hour": "minute"},
                )
                cells = [
                    spelled.get(a, cell) if b == "mm" else cell
                    for a, b, cell in zip(["", *words], words, cells, strict=False)
                ]
            yield line, cells

    return replace(sheet, rows=rows)


def wind_height_in(heading: str) -> float | str | None:
    text = re.sub(r"\d+[\s_-]*(hour|hr|h|min|')(?![a-gi-tv-z])|m[\s_]?s\^?-?1", " ", heading.lower())
    found = {float(size) * (0.3048 if feet else 1) for size, feet in re.findall(r"(\d+(?:\.\d+)?) ?(ft|feet)?", text)}
    return found.pop() if len(found) == 1 and 2 <= min(found) <= 400 else HUB if HUB in text else None


def _in_order(table: Table, times: Array, height: Array, wind: Array | None) -> tuple[Array, Array]:
    """The rows by time, without repeats, and the time that each stands for. A gap stands for none."""
    rows = np.lexsort((np.isnan(height), times))
    again = np.append(False, np.diff(times[rows]) == 0)
    values = np.array([height, height if wind is None else wind])[:, rows]
    differing = again & (np.abs(np.diff(values, prepend=0)) > 0).any(axis=0)
    if differing.sum() > 2 + 0.001 * len(rows):
        name = next(name for name in ("date", "time", "year") if name in table)
        table.refuse(
            rows[differing.argmax()],
            name,
            "is there twice, with other values. Give one site and one height, and any column for the time of "
            "day with the key columns.time.",
        )
    rows = rows[table.keep(~again, "time repeated")]
    weight = np.zeros(len(rows))
    for part in (np.ones(len(rows), bool), np.isfinite(height[rows])):
        steps = pd.Series(np.diff(times[rows][part])).rolling(25, center=True, min_periods=1).median().to_numpy()
        weight[part] = np.append(steps, steps[-1]) if len(steps) else 3600
    return rows, weight


def _shares(table: Table, height: Array) -> Array:
    if "probability" not in table:
        warn(
            "it has neither times nor probabilities, so every row counts the same. Or give the key columns.probability."
        )
        return np.full(len(table), 1 / len(table))
    shares, heading = table.complete("probability"), bare(table.columns["probability"].heading)
    shares = shares * np.isfinite(height)
    total = shares.sum()
    if (
        total > 1.02
        and (table.units["probability"] == "%" or heading.startswith(("prob", "share")))
        and abs(total - 100) > 2
    ):
        raise InputError(
            f"the probabilities sum to {total:.4g}, which is neither 1 nor 100. For per cent of part of the time, give "
            'the key units.probability = "%"; for counts, head the column "count".'
        )
    if total <= 0.98:
        warn(f"its probabilities sum to {total:.4g}, and the rest of the time is taken to do no damage.")
    elif total != 1:
        table.notes.append(
            f"The column {table.columns['probability'].heading!r} sums to {total:.6g}, and is scaled to 1."
        )
    return shares / total if total > 0.98 else shares
