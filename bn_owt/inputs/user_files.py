"""The files that a study has read, and a record of each for its result."""

import copy
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from bn_owt._files import path_in
from bn_owt.errors import InputError
from bn_owt.inputs.keys.sources import Source
from bn_owt.readers.content import FileContent
from bn_owt.readers.curves import Curves
from bn_owt.rotor.recorded import RecordedLoads
from bn_owt.runtime.memory import Memory
from bn_owt.site.cpt import Sounding
from bn_owt.site.cpt_layers import Interpretation

U = TypeVar("U", bound=FileContent)

_PARSED = Memory(256)
"""A what-if loads its study anew, and need not parse the same content again."""


@dataclass(frozen=True, eq=False)
class FileUsed:
    key: str
    file: str
    path: Path
    sha256: str
    content: FileContent
    notes: list[str]
    own_values: dict[str, Any] = field(default_factory=dict)
    """What the study itself had, or None, under the keys that now hold values from this file."""

    def to_dict(self) -> dict[str, Any]:
        source = {"file": self.file, "sha256": self.sha256, "notes": list(self.notes)}
        return {"key": self.key} | self.content.to_dict() | source | {"own_values": copy.deepcopy(self.own_values)}


@dataclass(eq=False)
class UserFiles:
    """Filled while a study is loaded. Most files become inputs; the fields after `used` cannot."""

    folder: Path
    used: list[FileUsed] = field(default_factory=list)
    soundings: tuple[Sounding, ...] = ()
    profile: Interpretation | None = None
    profile_remarks: tuple[str, ...] = ()
    curves: dict[str, Curves] = field(default_factory=dict)
    recorded: tuple[RecordedLoads, ...] = ()
    assumed: list[str] = field(default_factory=list)
    """The keys for which a file had no figure, so that a usual one stands in."""
    recalled: list[str] = field(default_factory=list)
    """The keys that choose among figures which have not been checked against their source."""
    records: tuple[Any, ...] = ()
    design: Any = None
    """Of a lifetime study: the rows of its history, and the `StudyFile` that has its hot spot."""

    def read(self, key: str, source: Source, reader: Callable[..., U], **arguments: Any) -> U:
        path = self.folder / path_in(source.file)
        try:
            if not path.is_file():
                start = "" if Path(source.file).is_absolute() else f" Paths start from the folder {self.folder}."
                raise InputError(f"{key}: there is no file {source.file!r}.{start}")
            digest, options = _digest(path), source.options | arguments

            def parsed() -> tuple[U, list[str]]:
                found = reader(path, **options)
                if _digest(path) != digest:
                    raise InputError(f"{path} changed while it was read. Try again.")
                return found, list(map(_digest, found._log.included))

            # What it includes may have changed since it was parsed.
            known: tuple[Any, ...] = reader, path, digest, repr(options)
            content, digests = _PARSED.get(known, parsed)
            while (now := [_digest(own) if own.is_file() else "" for own in content._log.included]) != digests:
                known = (*known, *now)
                content, digests = _PARSED.get(known, parsed)
        except OSError as error:
            raise InputError(f"{key}: {path} cannot be read ({error.strerror}).") from None
        except InputError as error:
            raise (error if str(error).startswith(f"{key}: ") else InputError(f"{key}: {error}")) from None
        self.used.append(FileUsed(key, source.file, path, digest, content, list(content._log.notes)))
        return content

    def note(self, *sentences: str) -> None:
        """On the file that was read last."""
        self.used[-1].notes.extend(sentences)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
