"""The figures of a farm study."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bn_owt._arrays import Array
from bn_owt.report.style import ACCENT, GREY, INK, PALE, WARM, panels, short, side_legend, styled
from bn_owt.studies.farm.result import FarmResult

_MARKERS = "osD^vP"
_TEST_COLOURS = WARM, INK, "#2e8b57", "#8b2e7d"


class _Map:
    """Kilometres from the south-west corner of all that is drawn."""

    def __init__(self, result: FarmResult) -> None:
        self.places, self.known = result._inputs.layout.places, result._valuation.field.known.places
        everything = np.vstack([self.places, self.known, result._tests[:, :2]])
        self.origin, self.span = everything.min(axis=0), np.maximum(np.ptp(everything, axis=0) / 1e3, 0.5)
        self.size = float(np.clip(5000 / len(self.places), 7, 60))

    def __call__(self, places: Array) -> tuple[Array, Array]:
        x, y = (np.reshape(places, (-1, 2)) - self.origin).T / 1e3
        return x, y

    def figure(self, columns: int = 1, right: float = 0.8) -> tuple[Figure, list[Axes]]:
        height = float(np.clip(5.4 / columns * self.span[1] / self.span[0] + 0.9, 2.6, 5.6))
        figure, all_axes = panels(columns, height, right)
        for axes in all_axes:
            axes.set_aspect("equal", adjustable="datalim")
            axes.set_xlabel(f"km east of x = {self.origin[0]:.0f} m")
            axes.margins(0.07)
        all_axes[0].set_ylabel(f"km north of y = {self.origin[1]:.0f} m")
        return figure, all_axes


@styled
def plan(result: FarmResult) -> Figure:
    at = _Map(result)
    figure, (axes,) = at.figure(right=0.92)
    depths = result._inputs.layout.depths
    dots = axes.scatter(*at(at.places), at.size, depths, cmap="Blues", edgecolors=GREY, linewidths=0.4)
    figure.colorbar(dots, label="Water depth, m", pad=0.02, fraction=0.05)
    for index, kind in enumerate(result._inputs.kinds):
        if places := [(test.x, test.y) for test in result.plan if test.test == kind.name]:
            style = {"marker": _MARKERS[index], "facecolors": "none", "edgecolors": _TEST_COLOURS[index]}
            axes.scatter(*at(np.array(places)), at.size * (2.6 + index), label=" " + short(kind.name), **style)  # type: ignore[arg-type]
    for test in result.plan if len(result.plan) <= 40 else ():
        (x,), (y,) = at(np.array([test.x, test.y]))
        axes.annotate(short(test.position or "", 8), (x, y), (0, 9), textcoords="offset points", size=7, ha="center")
    if len(at.known):
        axes.scatter(*at(at.known), at.size * 0.7, INK, marker="x", linewidths=1, label="already tested")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=5, borderaxespad=0, markerscale=0.7)
    return figure


@styled
def uncertainty(result: FarmResult) -> Figure:
    at = _Map(result)
    columns = {"Now": [p.cov for p in result.positions]}
    columns |= {"After the plan": [p.cov_after for p in result.positions]} if result.plan else {}
    figure, all_axes = at.figure(len(columns), right=0.92)
    figure.subplots_adjust(wspace=0.12)
    top = 100 * max(columns["Now"])
    low = min(100 * float(np.min(list(columns.values()))), 0.9 * top)
    for axes, (title, covs) in zip(all_axes, columns.items(), strict=True):
        dots = axes.scatter(*at(at.places), at.size * 0.8, 100 * np.array(covs), edgecolors=GREY, linewidths=0.3)
        dots.set(cmap="YlOrBr", clim=(low, top))
        axes.set_title(title, size=9.5, pad=3)
    figure.colorbar(dots, ax=all_axes, label="CoV of the soil's modulus, %", pad=0.02, fraction=0.04)
    return figure


@styled
def designs(result: FarmResult) -> Figure:
    at, used = _Map(result), result._design_counts()
    figure, (axes,) = at.figure(right=0.74)
    used.sort(key=lambda entry: float(np.mean([p.construction_cost for p in entry[1]])))
    colours = colormaps["viridis"](np.linspace(0.95, 0, len(used)))
    for index, ((name, own), colour) in enumerate(zip(used, colours, strict=True)):
        label = f" {short(name, 16)} ({len(own)})" if index < 20 else None
        places, marker = at(np.array([(p.x, p.y) for p in own])), _MARKERS[index % 6]
        axes.scatter(*places, at.size, color=colour, marker=marker, edgecolors=GREY, linewidths=0.4, label=label)
    side_legend(axes, labelspacing=0.4)
    return figure


@styled
def curve(result: FarmResult) -> Figure:
    figure, (axes,) = panels(left=0.1)
    keys = "tests", "value", "total_error", "cost", "net_value"
    tests, value, error, cost, net = (np.array([getattr(point, key) for point in result.curve]) for key in keys)
    scale, unit = (1e6, "M€") if max(value.max(), cost.max()) >= 1e6 else (1e3, "k€")
    for amounts, colour, label in ((value, ACCENT, "value"), (net, WARM, "net value")):
        low, high = (amounts - error) / scale, (amounts + error) / scale
        axes.fill_between(tests, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(tests, amounts / scale, ".-", color=colour, label=label)
    axes.plot(tests, cost / scale, color=GREY, linewidth=1, label="cost")
    axes.axvline(len(result.plan), color=INK, linestyle=":", linewidth=1, label="the plan")
    axes.axhline(0, color=PALE, linewidth=1, zorder=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Number of tests", ylabel=unit)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=4, borderaxespad=0)
    return figure
