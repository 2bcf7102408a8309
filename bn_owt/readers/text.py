"""Text files, however an editor saved them."""

import codecs
from pathlib import Path

from bn_owt._files import read_bytes
from bn_owt.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, limit: int, encoding: str | None = None) -> str:
    """The text with plain line ends. What is not Unicode is read as Windows-1252, with a warning."""
    content = read_bytes(path, limit)
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if encoding is not None or b"\0" in content:
            raise InputError(f"{path}: line {line} is not readable text. Save the file as UTF-8.") from None
        text = content.decode("cp1252", errors="replace")
        warn(f"{path}: line {line} is not UTF-8, so the file is read as Windows-1252. Check any names with accents.")
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
