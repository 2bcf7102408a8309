"""The one error and the one warning that users meet."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class InputError(ValueError):
    """The input cannot be used. The message names the file, key, node or line at fault."""


class AnalysisWarning(UserWarning):
    """A result was computed, but it needs a caveat."""


def warn(message: str) -> None:
    """Issue an AnalysisWarning at the first caller outside this package, unless warnings are being collected."""
    if (notes := _COLLECTED.get()) is not None:
        notes.append(message)
        return
    package = str(Path(__file__).parent)
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, AnalysisWarning, stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings of ours, to be reported with a result."""
    notes: list[str] = []
    token = _COLLECTED.set(notes)
    try:
        yield notes
    finally:
        _COLLECTED.reset(token)


@contextmanager
def blamed(culprit: str) -> Iterator[None]:
    """Put the file, design or input at fault in front of any InputError."""
    try:
        yield
    except InputError as error:
        message = str(error)
        raise type(error)(f"{culprit}: {message}{'' if message.endswith(('.', '?')) else '.'}") from None


def listing(names: Iterable[object], most: int = 12) -> str:
    """Quote names for a message, cutting a long list short."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(given: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them."""
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(given).lower(), names, n=1, cutoff=0.7)
    if close:
        return f"Did you mean {names[close[0]]!r}?"
    return f"Choose from {listing(names.values())}." if names else "There are none."
