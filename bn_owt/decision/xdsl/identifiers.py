"""XDSL identifiers, and the properties in which a file keeps what identifiers cannot hold."""

import re
import unicodedata
from collections.abc import Sequence

NAME = "bn_owt_name"
STATES = "bn_owt_states"
EDGES = "bn_owt_edges"
MEANS = "bn_owt_means"
LIMITS = "bn_owt_limits"
MEMORY = "bn_owt_memory"
FORMAT = "bn_owt_format"
OURS = (NAME, STATES, EDGES, MEANS, LIMITS, MEMORY, FORMAT)

FORMAT_VERSION = 1
PADDING = "unused"

_VALID = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def identifiers(names: Sequence[str]) -> list[str]:
    """Distinct ASCII identifiers. A name that is one already stays as it is."""
    taken = {name for name in names if _VALID.fullmatch(name)}
    found: list[str] = []
    used: set[str] = set()
    for name in names:
        candidate = name
        if name not in taken or name in used:
            plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
            plain = re.sub(r"(?<![A-Za-z0-9])-(?=\d)|(?<=\de)-(?=\d)", "m", plain).replace("e+", "e")
            stem = re.sub(r"[^A-Za-z0-9_]+", "_", plain).strip("_")
            candidate = stem = stem if stem[:1].isalpha() else f"x{stem}"
            count = 1
            while candidate in taken or candidate in used:
                count += 1
                candidate = f"{stem}_{count}"
        used.add(candidate)
        found.append(candidate)
    return found
