"""What was understood of a file, as data and as sentences."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, ClassVar

from bn_owt.errors import InputError, blamed, collected_warnings, warn
from bn_owt.readers.table import Table


@dataclass(frozen=True)
class ColumnUsed:
    quantity: str
    heading: str
    unit: str


@dataclass(frozen=True)
class Account:
    """`rows` were used, and `dropped` were not, by reason. `notes` say what was converted or assumed."""

    file: str
    columns: tuple[ColumnUsed, ...] = ()
    unused_columns: tuple[str, ...] = ()
    rows: int = 0
    dropped: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()


def account_of(path: Path, tables: Sequence[Table], rows: int) -> Account:
    used = [ColumnUsed(n, c.heading, t.units[n] * bool(c.quantity.unit)) for t in tables for n, c in t.columns.items()]
    others = [h for table in tables for h in table.headings if h and h not in {column.heading for column in used}]
    dropped = sum((table.dropped for table in tables), Counter[str]())
    notes = dict.fromkeys(note for table in tables for note in table.notes)
    return Account(
        str(path), tuple(dict.fromkeys(used)), tuple(dict.fromkeys(others)), rows, tuple(dropped.items()), tuple(notes)
    )


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Errors and warnings name the file, once."""
    try:
        with collected_warnings() as notes:
            yield
    except InputError as error:
        if str(error).startswith(f"{path}: "):
            raise
        with blamed(str(path)):
            raise
    for note in dict.fromkeys(notes):
        warn(note if note.startswith(f"{path}: ") else f"{path}: {note}")


@dataclass(frozen=True, eq=False, repr=False)
class Understood(ABC):
    """The content of a user's file."""

    _kind: ClassVar[str]
    _account: Account

    @abstractmethod
    def _findings(self) -> dict[str, Any]: ...

    @abstractmethod
    def _sentences(self) -> list[str]:
        """The first says what the file is."""

    def to_dict(self) -> dict[str, Any]:
        """What `bn-owt inspect --json` prints, in SI units."""
        account = self._account
        table = {
            "columns": [asdict(column) for column in account.columns],
            "unused_columns": list(account.unused_columns),
            "rows": account.rows,
            "rows_dropped": [{"reason": reason, "rows": rows} for reason, rows in account.dropped],
        }
        head = {"kind": self._kind, "file": account.file} | (table if account.columns else {})
        return head | self._findings() | {"notes": list(account.notes)}

    def __repr__(self) -> str:
        account, (first, *rest) = self._account, self._sentences()
        lines = [f"{account.file}: {first}"]
        if account.columns:
            dropped = "; ".join(f"{rows} ({reason})" for reason, rows in account.dropped) or "none"
            lines += ["", f"Rows used: {account.rows}. Dropped: {dropped}."]
            width = max(len(column.quantity) for column in account.columns)
            lines += [f"  {c.quantity:{width}}  {c.heading!r}{f' in {c.unit}' * bool(c.unit)}" for c in account.columns]
            lines += [f"  Not used: {', '.join(account.unused_columns)}"] if account.unused_columns else []
        return "\n".join([*lines, *["", *rest] * bool(rest), *["", *account.notes] * bool(account.notes)])
