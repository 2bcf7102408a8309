"""KEY=VALUE arguments, and an option with several values."""

import re
import tomllib
from collections.abc import Sequence
from typing import Any

from typer.core import TyperCommand

from bn_owt.errors import InputError


class SeveralSoundings(TyperCommand):
    """--cpt takes all files up to the next option, as a shell's *.ags gives them. A .toml is the study."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        found: list[str] = []
        for word in args:
            follows = found[-2:-1] == ["--cpt"] or "".join(found[-1:]).startswith("--cpt=")
            found += ["--cpt"] * (follows and not word.startswith("-") and not word.lower().endswith(".toml")) + [word]
        return super().parse_args(ctx, found)


def pairs(flag: str, arguments: Sequence[str], example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for argument in arguments:
        key, equals, value = (part.strip() for part in argument.partition("="))
        if not (key and equals):
            raise InputError(f"{flag} {argument}: expected a name, = and a value, like {flag} {example}")
        if found.setdefault(key, value) != value:
            raise InputError(f"{flag}: {key} is given twice, as {found[key]} and as {value}.")
    return found


def toml_value(text: str) -> Any:
    """A number, list or table as a study file would write it; anything else is text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def toml_values(text: str) -> list[Any]:
    """Values between commas. A comma within brackets, braces or quotes belongs to its value."""
    parts, depth = [""], 0
    for token in re.findall(r""""[^"]*"|'[^']*'|.""", text, re.DOTALL):
        depth += (token in "[{") - (token in "]}")
        if token == "," and not depth:
            parts.append("")
        else:
            parts[-1] += token
    return [toml_value(part.strip()) for part in parts if part.strip()]
