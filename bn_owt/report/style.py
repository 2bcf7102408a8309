"""The look that all figures share."""

import base64
import io
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

INK, ACCENT, PALE, WARM, GREY = "#1d2b36", "#0b6e99", "#b9d4e3", "#c8551b", "#7a8691"

_SETTINGS: Any = {
    "font.size": 9.5,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "bn_owt",
    # Users' names stay text, even with dollar signs in them.
    "text.parse_math": False,
    "text.usetex": False,
}

P = ParamSpec("P")
T = TypeVar("T")


def styled(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def with_settings(*args: P.args, **kwargs: P.kwargs) -> T:
        with matplotlib.rc_context(_SETTINGS):
            return function(*args, **kwargs)

    return with_settings


class Plot(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_svg_(self) -> str:
        return svg(self)


def panels(
    columns: int = 1, height: float = 3.2, right: float = 0.97, bottom: float = 0.5, left: float = 0.09
) -> tuple[Figure, list[Axes]]:
    """Margins are fixed (`bottom` in inches), since automatic layout draws every figure twice."""
    figure = Plot(figsize=(7.6, height))
    margins = {"left": left, "right": right, "bottom": bottom / height, "top": 1 - 0.25 / height, "wspace": 0.28}
    figure.subplots_adjust(**margins)
    return figure, list(figure.subplots(1, columns, squeeze=False)[0])


def plain_log(axis: Axis, fine: bool = False) -> None:
    """Make an axis logarithmic, with plain numbers at its ticks."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})  # type: ignore[attr-defined]
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if fine else (1,), numticks=12 if fine else 7))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))


def side_legend(axes: Axes, top: float = 1, **options: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, top), **options)


def _tick(value: float) -> str:
    mantissa, exponent = f"{value:.0e}".split("e")
    return f"{value:g}" if -4 < int(exponent) < 4 else f"{mantissa}e{int(exponent)}"


def short(name: str, most: int = 18) -> str:
    """An inspected design keeps its interval."""
    end = "".join(re.findall(r"-i\d\d?$", name))
    return name if len(name) <= most else f"{name[: most - 1 - len(end)]}…{end}"


@styled
def svg(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return buffer.getvalue()


def data_url(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg(figure).encode()).decode()
