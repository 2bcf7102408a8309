"""The figures of a design study."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bn_owt._arrays import Array
from bn_owt.report.style import ACCENT, GREY, INK, PALE, WARM, panels, plain_log, short, side_legend, styled
from bn_owt.studies.design.result import DesignOutcome, DesignResult

_MOST_NAMED = 14
_LIKELY = 3.2
"""The normal score up to which soils are drawn."""


def shown_designs(result: DesignResult, most: int = _MOST_NAMED) -> list[DesignOutcome]:
    """All designs if they are few; otherwise those that the policy uses and the cheapest in expectation."""
    used = {result.prior.design, *(outcome.design for outcome in result.with_test.outcomes)}
    best = sorted(result.designs, key=lambda design: (design.name not in used, design.expected_cost))[:most]
    return [design for design in result.designs if design in best]


@styled
def expected_costs(result: DesignResult) -> Figure:
    designs = sorted(shown_designs(result, 16), key=lambda design: design.construction_cost)
    slanted = sum(len(short(design.name)) + 1 for design in designs) > 70
    figure, (axes,) = panels(height=3.2 + 0.7 * slanted, bottom=0.5 + 0.7 * slanted)
    x = np.arange(len(designs))
    built, total = np.array([(d.construction_cost, d.expected_cost) for d in designs]).T / 1e6
    best = [design.name == result.prior.design for design in designs]
    axes.bar(x, built, color=[ACCENT if optimal else PALE for optimal in best], label="construction")
    label = "upkeep, and " * bool(result.inspections) + "failure, times its probability"
    bars = axes.bar(x, total - built, bottom=built, color=WARM, alpha=0.75, label=label)
    axes.bar_label(bars, [f"{value:.3g}" if len(x) > 16 else f"{value:#.4g}" for value in total], padding=2, size=8)
    axes.set_xticks(x, [short(d.name) for d in designs], rotation=40 * slanted, ha="right" if slanted else "center")
    axes.set(ylabel="Expected cost, M€", xlabel="" if slanted else "Design", ylim=(0, 1.22 * total.max()))
    axes.legend(loc="upper right", ncols=2, borderaxespad=0)
    return figure


@styled
def policy(result: DesignResult) -> Figure:
    outcomes, (low, high) = result.with_test.outcomes, result._modulus.span(_LIKELY)
    used = {result.prior.design, *(outcome.design for outcome in outcomes)}
    names = sorted(used, key=lambda name: result._design(name).construction_cost)
    figure, (axes,) = panels(height=1.3 + 0.36 * len(names), left=0.2)
    starts, ends = np.array([[o.lower or low, o.upper or high] for o in outcomes]).T / 1e6
    axes.barh([names.index(o.design) for o in outcomes], ends - starts, 0.6, starts, color=ACCENT, edgecolor="white")
    axes.axhline(names.index(result.prior.design), color=WARM, linestyle="--", linewidth=1, zorder=0)
    axes.set_yticks(range(len(names)), [short(name) for name in names])
    axes.set(xlabel="Reading of the test, MPa", ylabel="Design to build", xlim=(low / 1e6, high / 1e6))
    return figure


@styled
def likelihood(result: DesignResult) -> Figure:
    assert result.diagram is not None
    low, high = result._modulus.span(_LIKELY)
    soil, readings = (np.clip([low, *result.diagram.edges(node), high], low, high) / 1e6 for node in ("E_soil", "Z"))
    figure, (axes,) = panels(right=0.99)
    table = result._comparison.diagram._graph.chance["Z"].table[:, 1, :-1].T
    mesh = axes.pcolormesh(soil, readings, table, cmap="Blues", vmin=0, rasterized=True)
    figure.colorbar(mesh, label="P(reading | true modulus)", pad=0.02)
    axes.set(xlabel="True soil modulus, MPa", ylabel="Reading, MPa")
    return figure


@styled
def campbell(result: DesignResult) -> Figure:
    frequencies, best = [design.mean_frequency for design in result.designs], result._best
    return campbell_diagram(result._inputs.stated.loads.bands, frequencies, best.mean_frequency, short(best.name, 14))


@styled
def campbell_diagram(bands: Any, frequencies: Sequence[float], marked: float, label: str) -> Figure:
    one_p, three_p = bands.both
    figure, (axes,) = panels()
    rpm = np.array([0, 1.2 * 60 * one_p[1]])
    for multiple, band in ((1, one_p), (3, three_p)):
        axes.axhspan(*band, color=WARM, alpha=0.12, linewidth=0)
        axes.plot(rpm, multiple * rpm / 60, color=WARM, linewidth=1)
        axes.text(0.2, sum(band) / 2, f"{multiple}P", color=WARM, va="center")
    for speed, name in zip(one_p, ("cut-in", "rated"), strict=True):
        axes.axvline(60 * speed, color=GREY, linestyle=":", linewidth=1)
        axes.text(60 * speed, 1.01, name, color=GREY, ha="center", transform=axes.get_xaxis_transform())
    axes.hlines(frequencies, 60 * one_p[0], 60 * one_p[1], color=PALE, linewidth=1)
    axes.hlines(marked, 60 * one_p[0], 60 * one_p[1], color=ACCENT, linewidth=2)
    axes.text(60.5 * one_p[1], marked, label, color=ACCENT, va="bottom")
    top = 1.12 * max(three_p[1], *frequencies)
    edges = {"soft-soft": (0, one_p[0]), "soft-stiff": (one_p[1], three_p[0]), "stiff-stiff": (three_p[1], top)}
    for name, ends in edges.items():
        axes.text((0.65 if name == "soft-soft" else 0.1) * rpm[1], sum(ends) / 2, name, color=GREY, va="center")
    axes.set(xlabel="Rotor speed, rpm", ylabel="Frequency, Hz", xlim=tuple(rpm), ylim=(0, top))
    return figure


@styled
def frequency_against_soil(result: DesignResult) -> Figure:
    moduli = result._modulus(np.linspace(-_LIKELY, _LIKELY, 60))
    figure, axes = _by_design(result, lambda name: (moduli / 1e6, result._physics.frequency[name](moduli)))
    axes.set(xlabel="Soil modulus, MPa", ylabel="First frequency, Hz", ylim=axes.get_ylim())
    _shade(result, axes.axhspan)
    return figure


@styled
def frequency_densities(result: DesignResult) -> Figure:
    assert result.diagram is not None
    edges, order = result.diagram.edges("f_n1"), [design.name for design in result.designs]
    density = result._comparison.marginal("f_n1").to_numpy()[:, 1:-1] / np.maximum(np.diff(edges), 1e-12)
    figure, axes = _by_design(result, lambda name: ((edges[1:] + edges[:-1]) / 2, density[order.index(name)]))
    axes.set(xlabel="First frequency, Hz", xlim=_likely_frequencies(result))
    axes.set(ylabel="Probability density, 1/Hz", ylim=(0, None))
    _shade(result, axes.axvspan)
    return figure


@styled
def damage_against_frequency(result: DesignResult) -> Figure:
    def curve(name: str) -> tuple[Array, Array]:
        damage = result._physics.median_damage[name]
        frequencies = np.clip(np.linspace(*_likely_frequencies(result), 80), damage.x[0], damage.x[-1])
        return frequencies, damage(frequencies)

    figure, axes = _by_design(result, curve)
    axes.axhline(1, color=INK, linewidth=0.7)
    axes.set(xlabel="First frequency, Hz", ylabel="Fatigue damage over the life", xlim=_likely_frequencies(result))
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    plain_log(axes.yaxis, fine=high < 1000 * low)
    _shade(result, axes.axvspan)
    return figure


@styled
def damage_and_failure(result: DesignResult) -> Figure:
    figure, both = panels(2)
    keys = {"mean_damage": "Mean fatigue damage", "failure_probability": "Failure probability"}
    # A search's piles differ too little in diameter to be told apart by it, or to be named.
    best, searched = result.designs.index(result._best), bool(result._inputs.search)
    sizes = [design.pile_mass / 1e3 if searched else design.diameter for design in result.designs]
    for axes, (key, label) in zip(both, keys.items(), strict=True):
        values = np.maximum([getattr(design, key) for design in result.designs], 1e-12)
        axes.plot(sizes, values, "o", color=ACCENT, fillstyle="none")
        axes.plot(sizes[best], values[best], "o", color=WARM)
        for index, design in enumerate(result.designs if len(values) <= _MOST_NAMED and not searched else ()):
            lowest = values[index] <= values[np.equal(sizes, design.diameter)].min()
            place, side = (design.diameter, values[index]), -1 if lowest else 1
            name, offset = short(design.name, 8), (10 * side, 7 * side)
            axes.annotate(name, place, offset, textcoords="offset points", size=7.5, ha="center", va="center")
        axes.set(xlabel="Pile, t" if searched else "Pile diameter, m", ylabel=label)
        axes.margins(0.1)
        plain_log(axes.yaxis, fine=values.max() < 300 * values.min())
    return figure


@styled
def failure_modes(result: DesignResult) -> Figure:
    figure, (axes,) = panels(left=0.11)
    x, y = np.maximum([[d.fatigue_probability, d.collapse_probability or 0] for d in result.designs], 1e-12).T
    best, ends = result.designs.index(result._best), [min(*x, *y) / 3, min(3 * max(*x, *y), 1)]
    axes.plot(ends, ends, color=GREY, linewidth=0.7)
    axes.plot(x, y, "o", color=ACCENT, fillstyle="none")
    axes.plot(x[best], y[best], "o", color=WARM)
    axes.set(xlabel="Probability of fatigue failure", ylabel="Probability of collapse")
    for axis in (axes.xaxis, axes.yaxis):
        plain_log(axis)
    return figure


@styled
def load_spectra(result: DesignResult) -> Figure:
    loads = result._inputs.design_set.designs.loads
    cases = sorted(loads.climate.load_cases, key=lambda case: case.wind_speed)
    coarse = replace(loads.simulation.record, duration=600)
    shown, frequencies = cases[:: 1 + (len(cases) - 1) // 12], coarse.frequencies
    figure, (wind_axes, sea_axes) = panels(2)
    for colour, case in zip(colormaps["viridis"](np.linspace(0, 0.9, len(shown))), shown, strict=True):
        wind, sea = loads.spectra(case, coarse)
        wind_axes.plot(frequencies, np.maximum(wind, 1e-6), color=colour, linewidth=1)
        sea_axes.plot(frequencies, sea, color=colour, linewidth=1, label=f"{case.wind_speed:g} m/s")
    wind_axes.set(xlabel="Frequency, Hz", ylabel="Wind spectrum, (m/s)²/Hz", xlim=(0, frequencies[-1]))
    plain_log(wind_axes.yaxis)
    sea_axes.set(xlabel="Frequency, Hz", ylabel="Wave spectrum, m²/Hz", xlim=(0, 0.5), ylim=(0, None))
    sea_axes.legend(title="Mean wind", labelspacing=0.2, borderaxespad=0, loc="upper right")
    return figure


def _by_design(result: DesignResult, curve: Callable[[str], tuple[Array, Array]]) -> tuple[Figure, Axes]:
    """Colour goes with the diameter, and the line's style tells designs of one diameter apart."""
    designs = shown_designs(result)
    figure, (axes,) = panels(right=0.86 if max(len(design.name) for design in designs) < 7 else 0.76)
    diameters = sorted({design.diameter for design in designs})
    colours = dict(zip(diameters, colormaps["viridis"](np.linspace(0, 0.9, len(diameters))), strict=True))
    for index, design in enumerate(designs):
        earlier = sum(other.diameter == design.diameter for other in designs[:index])
        line, width = ("-", 2.6) if design is result._best else (("-", "--", ":", "-.")[earlier % 4], 1.1)
        # Matplotlib leaves out a label that starts with an underscore.
        label = " " + short(design.name)
        axes.plot(*curve(design.name), line, color=colours[design.diameter], linewidth=width, label=label)
    side_legend(axes, 1.04, labelspacing=0.25)
    return figure, axes


def _shade(result: DesignResult, span: Callable[..., Any]) -> None:
    for band in result._inputs.stated.loads.bands.both:
        span(*band, color=WARM, alpha=0.12, linewidth=0)


def _likely_frequencies(result: DesignResult) -> tuple[float, float]:
    assert result.diagram is not None
    rows = [result.designs.index(design) for design in shown_designs(result)]
    below = np.cumsum(result._comparison.marginal("f_n1").to_numpy()[rows].mean(axis=0))[:-1]
    low, high = np.interp([2e-4, 1 - 2e-4], below, result.diagram.edges("f_n1"))
    return 0.99 * low, 1.01 * high
