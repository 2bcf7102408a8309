"""A lifetime study's records, checked and put in order."""

from dataclasses import dataclass

from bn_owt.errors import InputError, listing
from bn_owt.inputs.keys import lifetime as keys
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.user_files import UserFiles
from bn_owt.lifetime.history import REPAIRS, History, Record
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
    age, names = int(given.age), {own.turbine for _, own in files.records}
    rows = sorted(((_year(place, own, given), place, own) for place, own in files.records), key=lambda row: row[0])
    if given.turbine is None and len(names - {None}) > (None not in names):
        raise InputError(
            f"history.turbine: the records name {listing(sorted(names - {None}))}. Say which one to plan for."
        )
    ours = {None, given.turbine or next(iter(names), None)}
    by_turbine: dict[str | None, list[Record]] = {None: []}
    for year, place, own in (row for row in rows if row[2].event):
        by_turbine.setdefault(None if own.turbine in ours else own.turbine, []).append(
            Record(year, own.event, own.depth, place)
        )
    own_records, *others = map(_in_order, by_turbine.values())
    if farm and len(others) >= farm.turbines:
        raise InputError(
            f"farm.turbines: the history has {len(others) + 1} turbines, and the farm only {farm.turbines}."
        )
    frequencies = [own.frequency for _, _, own in rows if own.frequency and own.turbine in ours]
    measured = Measured(tuple(own.strain for _, _, own in rows if own.strain), frequencies[-1] if frequencies else None)
    return History(age, own_records, tuple(others), farm.turbines - 1 - len(others) if farm else 0), measured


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
    """In one year, looks come before a repair. A row that is there twice counts once."""
    distinct = {(own.year, own.event, own.depth): own for own in records}
    ordered, has_find, last = sorted(distinct.values(), key=lambda own: (own.year, own.event in REPAIRS)), False, -1
    for own in ordered:
        if own.event in REPAIRS and own.year == last:
            raise InputError(f"{own.where}: the weld is repaired twice in one year.")
        if own.event == "repaired" and not has_find:
            raise InputError(
                f"{own.where}: this repair has no find before it. Enter the find, or check its year. For a repair "
                'that was made as a precaution, the event is "renewed".'
            )
        has_find = own.event == "found" or (has_find and own.event not in REPAIRS)
        last = own.year if own.event in REPAIRS else last
    return tuple(ordered)
