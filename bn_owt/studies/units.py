"""Numbers in study files: bare ones are SI, and text carries its unit."""

import math
import re
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from pydantic import BeforeValidator

_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_POWER = r"[^\W\d]+(?:(?:\^|\*\*)?-?[1-9]|[²³])?"
_UNIT = re.compile(rf"%|1?/?{_POWER}(?:\s*[*/·\s]\s*{_POWER}){{0,5}}")


def quantity(unit: str, low: float, high: float, example: str) -> BeforeValidator:
    """A field held in `unit`, which is refused as implausible outside [low, high]."""

    def convert(given: Any) -> float:
        value = to_si(given, unit, example)
        if low <= value <= high:
            return value
        name = f" {unit}" if unit else ""
        bare = (
            f" A bare number is in {unit}; with a unit, write it like"
            if unit and not isinstance(given, str)
            else " For example:"
        )
        raise ValueError(
            f"{value:g}{name} is outside the plausible range of {low:g} to {high:g}{name}.{bare} {example}"
        )

    return BeforeValidator(convert)


def to_si(given: Any, unit: str, example: str) -> float:
    if isinstance(given, Real) and not isinstance(given, bool):
        try:
            return float(given)
        except OverflowError:
            return math.inf
    text = given.replace("\u2212", "-").replace("€", "EUR").replace("°", "deg") if isinstance(given, str) else ""
    match = _QUANTITY.fullmatch(text)
    if match and re.match(r",\d", match[2]):
        raise ValueError(f"the comma in {given!r} is ambiguous. Use a decimal point and no separators, like {example}")
    if not match or (match[2] and not _UNIT.fullmatch(match[2])):
        raise ValueError(f"expected a number, with or without a unit, like {example}; not {given!r:.60}")
    factor = _factor(match[2], unit) if match[2] else 1.0
    if factor is None:
        wanted = f"a unit that converts to {unit}" if unit else "no unit, or %"
        raise ValueError(f"{given!r} has the wrong unit: it needs {wanted}, like {example}")
    # Fifteen digits drop the rounding of the conversion, so that "55 mm" and 0.055 are the same input.
    return float(f"{float(match[1]) * factor:.15g}")


@lru_cache(maxsize=256)
def _factor(given: str, wanted: str) -> float | None:
    if given == wanted:
        return 1.0
    # Pint takes an angle for a pure number, and so 1 Hz for 1 rad/s. A rotor at 1 Hz turns once a second.
    if wanted == "rad/s" and given in ("Hz", "hertz"):
        return 2 * math.pi
    registry = _registry()
    try:
        source = registry.Quantity(1.0, re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", given))
        if source.to_root_units().units != registry.Quantity(1.0, wanted).to_root_units().units:
            return None
        return float(source.to(wanted).magnitude)
    except Exception:  # Pint's parser raises errors of many kinds, and they all mean the same here.
        return None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("EUR = [money]")
    return registry
