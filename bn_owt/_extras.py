"""Libraries that come with an optional extra."""

from importlib import import_module
from typing import Any

from bn_owt.errors import InputError


def optional(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{purpose} needs the extra "{extra}". In the project\'s folder, run: pip install ".[{extra}]"'
        ) from None
