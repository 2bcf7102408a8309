"""The report of an ageing study."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bn_owt._arrays import Array
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.report.pile import model_assumptions, pile_chapter
from bn_owt.report.style import GREY, panels, short, styled
from bn_owt.studies.ageing.result import AgeingResult
from bn_owt.studies.sections import YEAR

_AXES = {"stiffness": "Factor on stiffness", "friction": "Factor on friction angle", "tilt": "Tilt, °"}
_UNCHANGED = {"stiffness": 1, "friction": 1, "tilt": 0}


def report(result: AgeingResult) -> str:
    reference, slope, variations = result.reference, result._inputs.fatigue.del_slope, result.variations
    lives = [
        [s.name, f"{s.hot_spot_life / YEAR:.1f}", f"{s.miner_life / YEAR:.1f}", f"{s.paper_life / YEAR:.2f}"]
        for s in result.scenarios
    ]
    frequency = np.array([variation.frequency for variation in variations]) / reference.frequency
    depths = [variation.largest_del_depth for variation in variations]
    overview: list[str | Picture | Table] = [
        "The DEL is the range of moment that does the same damage as the real loads. Damage goes with the "
        "DEL to the power "
        f"{slope:g}, and Miner's life at the mudline follows from that. Taking the life as inversely "
        "proportional to the DEL, as "
        "Schafhirt et al. do, understates the change. All variations meet the same random wind and waves."
    ]
    if lives:
        overview.insert(
            0,
            Table(
                ["Life in years", "At the hot spot, on the S-N curve", "Miner's, at the mudline", "As 1 / DEL"], lives
            ),
        )
        overview.append(
            Picture(_histories(result), "The DEL at the mudline over the years, as a share of that in unchanged soil.")
        )
    changes: list[str | Picture] = [
        f"In unchanged soil the first two frequencies are {reference.frequency:.4f} and "
        f"{reference.second_frequency:.3f} Hz. "
        f"The largest DEL is {reference.largest_del_depth:g} m below the mudline, and moves between "
        f"{min(depths):g} and {max(depths):g} m.",
        Picture(
            _against_scale(result, frequency, "First frequency, ratio"),
            "The first frequency over that in unchanged soil.",
        ),
        Picture(
            _against_scale(result, np.array([v.del_ratio for v in variations]), "DEL, ratio"),
            "The lifetime DEL at the mudline over that in unchanged soil.",
        ),
        Picture(
            _excess(result),
            "By how much the largest DEL along the pile exceeds the mudline's. Each line is a load case, "
            "from the first (dark) to the last.",
        ),
    ]
    chapters = [
        Chapter("", overview),
        Chapter("What each change does", changes),
        pile_chapter("The pile", result._survey, "in unchanged soil"),
    ]
    notes = [
        "A change of friction angle scales a sand's stiffness as the API chart does, up to 40°.",
        "A tilt adds the moment of the leaning weight to the mean load.",
        "Lives are for a pile that would just last its design life in unchanged soil. After it, the soil "
        "stays as it is.",
    ]
    return page(result, result._headline(), chapters, [*model_assumptions(result._inputs), *notes])


def _classes(result: AgeingResult) -> Iterator[tuple[str, str, Array, Array]]:
    """Each class's name and parameter, with its rows and scales in rising order."""
    for entry in result._inputs.variations:
        rows = np.flatnonzero([variation.class_ == entry.name for variation in result.variations])
        scales = np.array([result.variations[row].scale for row in rows])
        scales = np.degrees(scales) if entry.parameter == "tilt" else scales
        yield entry.name, entry.parameter, rows[np.argsort(scales)], np.sort(scales)


@styled
def _against_scale(result: AgeingResult, values: Array, label: str) -> Figure:
    parameters = list(dict.fromkeys(entry.parameter for entry in result._inputs.variations))
    figure, all_axes = panels(len(parameters), left=0.1)
    for index, (name, parameter, rows, scales) in enumerate(_classes(result)):
        axes, at = all_axes[parameters.index(parameter)], np.searchsorted(scales, _UNCHANGED[parameter])
        x, y = np.insert(scales, at, _UNCHANGED[parameter]), np.insert(values[rows], at, 1)
        axes.plot(x, y, ".-", color=f"C{index % 10}", linewidth=1, label=" " + short(name, 12))
    for axes, parameter in zip(all_axes, parameters, strict=True):
        axes.axhline(1, color=GREY, linewidth=0.5)
        axes.set_xlabel(_AXES[parameter])
        axes.legend()
    _one_scale(figure, all_axes, label)
    return figure


@styled
def _excess(result: AgeingResult) -> Figure:
    classes = list(_classes(result))[:8]
    figure, all_axes = panels(len(classes))
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(result._excess_by_case)))
    for axes, (name, parameter, rows, scales) in zip(all_axes, classes, strict=True):
        for colour, case in zip(colours, result._excess_by_case, strict=True):
            axes.plot(scales, 100 * case[rows], "-" if len(rows) > 1 else ".", color=colour, linewidth=1)
        axes.set_title(short(name, 10), size=9.5, pad=2)
        axes.set_xlabel("Tilt, °" if parameter == "tilt" else parameter.capitalize())
        axes.locator_params(axis="x", nbins=3)
    _one_scale(figure, all_axes, "Excess over the mudline, %")
    return figure


@styled
def _histories(result: AgeingResult) -> Figure:
    figure, (axes,) = panels(right=0.82)
    for scenario, (times, ratios) in zip(result.scenarios, result._histories, strict=True):
        axes.plot(times / YEAR, ratios, label=" " + short(scenario.name, 14))
    axes.axhline(1, color=GREY, linewidth=0.5)
    axes.set(xlabel="Years", ylabel="DEL, ratio", xlim=(0, times[-1] / YEAR))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def _one_scale(figure: Figure, all_axes: list[Axes], label: str) -> None:
    limits = [limit for axes in all_axes for limit in axes.get_ylim()]
    for axes in all_axes:
        axes.set_ylim(min(limits), max(limits))
        axes.tick_params(labelleft=axes is all_axes[0])
    all_axes[0].set_ylabel(label)
    figure.subplots_adjust(wspace=0.15)
