"""Hashes of this program's code and of its inputs."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def code_digest(*folders: str, package: Path = _PACKAGE) -> str:
    """The same on any system, whatever its line ends."""
    files = sorted(
        (path.relative_to(package).as_posix(), path) for f in folders for path in (package / f).rglob("*.py")
    )
    return digest([(name, hashlib.sha256(path.read_bytes().replace(b"\r", b"")).hexdigest()) for name, path in files])


# Taken on import, so that they describe the code that runs even if its files are edited meanwhile.
PHYSICS_CODE = code_digest("site", "structure", "response", "limits", "reliability", "studies")
ALL_CODE = code_digest("")
LIBRARIES = [version(name) for name in ("numpy", "scipy", "numba", "openturns")]
