"""A lifetime study's records, checked and put in order."""

import re
from dataclasses import dataclass, replace

from bn_owt.errors import InputError, listing, warn
from bn_owt.inputs.keys import lifetime as keys
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.user_files import UserFiles
from bn_owt.lifetime.history import REPAIRS, History, Record, has_open_find
from bn_owt.readers.history import read_history


@dataclass(frozen=True)
class Measured:
    """Ratios of `strain`, from any turbine; and this turbine's latest `frequency` (Hz)."""

    strain: tuple[float, ...] = ()
    frequency: float | None = None


def read_records(given: keys.History, files: UserFiles) -> None:
    """Those of the study and of its file, each after its place."""
    rows = [(f"history.records.{index}", own) for index, own in enumerate(given.records)]
    if given.file:
        table = files.read("history.file", given.file, read_history)
        places = (f"history.file: {given.file.file}, {place}" for place in table.places)
        rows += [(place, validated(keys.Record, own, place)) for place, own in zip(places, table.records, strict=True)]
    files.records = tuple(rows)


def history_of(given: keys.History | None, farm: keys.Farm | None, files: UserFiles) -> tuple[History, Measured]:
    if given is None:
        return History(), Measured()
    rows = sorted(((_year(place, own, given), place, own) for place, own in files.records), key=lambda row: row[0])
    names = {_plain(own.turbine): own.turbine for _, _, own in rows}
    if given.turbine is None and "" not in names and len(names) > 1:
        raise InputError(f"history.turbine: the records name {listing(names.values())}. Say which one to plan for.")
    ours = {"", _plain(given.turbine)} if given.turbine or "" in names else set(names)
    if names and not ours & names.keys():
        warn(f"history.turbine is {given.turbine!r}, which has no record. Did you mean {listing(names.values())}?")
    by_turbine: dict[str, list[Record]] = {"": []}
    for year, place, own in (row for row in rows if row[2].event):
        name, twice = _plain(own.turbine), own.event == "found twice"
        record = Record(year, "found" if twice else own.event, own.depth, place)
        by_turbine.setdefault("" if name in ours else name, []).extend(
            [record, replace(record, depth=None)][: 1 + twice]
        )
    own_records, *others = ordered = list(map(_in_order, by_turbine.values()))
    if cracked := [names[name] for name, own in zip(by_turbine, ordered, strict=True) if name and has_open_find(own)]:
        warn(f"A find on {listing(cracked)} has not been repaired. Plan for each of those too, with history.turbine.")
    if farm and len(others) >= farm.turbines:
        raise InputError(
            f"farm.turbines: the history has {len(others) + 1} turbines, and the farm only {farm.turbines}."
        )
    frequencies = [own.frequency for _, _, own in rows if own.frequency and _plain(own.turbine) in ours]
    measured = Measured(tuple(own.strain for _, _, own in rows if own.strain), frequencies[-1] if frequencies else None)
    return History(int(given.age), own_records, tuple(others), farm.turbines - 1 - len(others) if farm else 0), measured


def _plain(name: str | None) -> str:
    """B7, b07 and B-7 are one turbine."""
    return (
        " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", (name or "").casefold()))
        or name
        or ""
    )


def _year(place: str, record: keys.Record, given: keys.History) -> int:
    year = record.year - (given.installed or 0)
    if year < 0:
        raise InputError(f"{place}: {record.year} is before the turbine was installed, in {given.installed}.")
    if year > 1900:
        raise InputError(f"{place}: {record.year} is a year of the calendar, so give history.installed.")
    if year >= given.age:
        last = int(given.age) - 1 + (given.installed or 0)
        raise InputError(f"{place}: year {record.year} has not passed. At an age of {given.age:g}, the last is {last}.")
    return year


def _in_order(records: list[Record]) -> tuple[Record, ...]:
    """They come by year. A look that found nothing counts once in a year, since its row may only be there twice."""
    kept, has_find, repaired, clear = [], False, -1, -1
    for own in records:
        if own.event == "nothing found" and own.year in (repaired, clear):
            continue
        if own.year == repaired:
            advice = "If it came before, list it before. If the repair failed, leave that out."
            what = (
                "is repaired twice in one year."
                if own.event in REPAIRS
                else f"has a find after this year's repair. {advice}"
            )
            raise InputError(f"{own.where}: the weld {what}")
        if own.event == "repaired" and not has_find:
            raise InputError(
                f"{own.where}: this repair has no find before it. Enter the find first, or check its year. For a "
                'repair that was made as a precaution, the event is "renewed".'
            )
        has_find = own.event == "found" or (has_find and own.event not in REPAIRS)
        repaired, clear = (
            own.year if own.event in REPAIRS else repaired,
            own.year if own.event == "nothing found" else clear,
        )
        kept.append(own)
    return tuple(kept)
