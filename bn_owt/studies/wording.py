"""Numbers as they stand in sentences."""

import math
from collections.abc import Sequence


def euros(amount: float, error: float | None = None) -> str:
    """In €, k€ or M€: to four digits, or to the second digit of the error, which is rounded up."""
    size = max(abs(amount), error or 0)
    scale, unit = (1e6, "M€") if size >= 1e6 else (1e3, "k€") if size >= 1e3 else (1, "€")
    if not error or error < 0.005:
        return f"{amount / scale:.4g} {unit}" if size < 1e10 else f"{amount / scale:.0f} {unit}"
    decimals = min(max(1 - math.floor(math.log10(error / scale)), 0), 4 if scale > 1e3 else 2)
    shown = math.ceil(error / scale * 10**decimals - 1e-9) / 10**decimals
    return f"{amount / scale:.{decimals}f} ± {shown:.{decimals}f} {unit}"


def roughly(amount: float) -> str:
    return euros(float(f"{amount:.2g}"))


def chance(probability: float) -> str:
    if probability >= 1e-4:
        return f"{100 * probability:.3g} %"
    return f"{probability:.1e}" if probability >= 1e-12 else "below 1e-12"


def megapascals(lower: float | None, upper: float | None) -> str:
    """An interval given in Pa, with None at an open end."""
    if lower is None:
        return "any reading" if upper is None else f"up to {upper / 1e6:.3g} MPa"
    return f"over {lower / 1e6:.3g} MPa" if upper is None else f"{lower / 1e6:.3g} to {upper / 1e6:.3g} MPa"


def figure_lines(figures: Sequence[tuple[str, str, str]], scatter: bool = True) -> list[str]:
    """A table of what, its value with its numerical error, and its seed scatter."""
    width = max(len(label) for label, _, _ in figures)
    rows = [("", "± numerical error", "seed scatter" * scatter), *figures]
    return [f"  {label:{width}}  {value:24}{own}".rstrip() for label, value, own in rows]


def years(period: float) -> str:
    """A return period, to two digits."""
    rounded = float(f"{period:.2g}")
    return (
        f"{rounded:g}" if rounded < 1e5 else f"{rounded:.1e}".replace(".0e", "e").replace("e+0", "e").replace("e+", "e")
    )
