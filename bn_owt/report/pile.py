"""The chapter on one pile in detail."""

import numpy as np
from matplotlib.figure import Figure

from bn_owt.report.page import Chapter, Picture
from bn_owt.report.style import ACCENT, GREY, WARM, panels, styled
from bn_owt.studies.monopile.survey import Survey


def pile_chapter(title: str, survey: Survey, state: str) -> Chapter:
    spot, at_mudline = survey.hot_spot, survey.pile.loc[survey.pile["depth"].abs().idxmin()]
    tower = (
        f" The tower's is {survey.tower}, with {survey.tower.damage:.3g} on the curve for air." if survey.tower else ""
    )
    blocks: list[str | Picture] = [
        f"This is the pile {state}. Under the largest mean thrust, {survey.thrust / 1e6:.2f} MN, it moves "
        f"{1000 * at_mudline['deflection']:.1f} mm at the mudline and turns {np.degrees(at_mudline['rotation']):.3f}°. "
        f"Its hot spot is {spot}, with a damage of {spot.damage:.3g} over the life.{tower}",
        Picture(_at_rest(survey), "The pile under the largest mean thrust. The dotted line is the mudline."),
    ]
    if len(survey.fatigue) > 1:
        around = ", and around it at the hot spot's depth" * (survey.fatigue["angle"].nunique() > 1)
        caption = (
            "Damage over the life, and the damage-equivalent range of moment (DEL) for one cycle a second: along the "
            f"pile at the worst angle{around}."
        )
        blocks.append(Picture(_wear(survey), caption))
    return Chapter(title, blocks)


@styled
def _at_rest(survey: Survey) -> Figure:
    figure, all_axes = panels(3)
    columns = {
        "deflection": (1e3, "Deflection, mm"),
        "rotation": (1e3, "Rotation, mrad"),
        "moment": (1e-6, "Moment, MN m"),
    }
    for axes, (key, (scale, label)) in zip(all_axes, columns.items(), strict=True):
        axes.plot(scale * survey.pile[key], survey.pile["depth"], color=ACCENT)
        axes.axhline(0, color=GREY, linestyle=":", linewidth=1)
        axes.axvline(0, color=GREY, linewidth=0.5)
        axes.set_xlabel(label)
        axes.invert_yaxis()
    all_axes[0].set_ylabel("Depth below the mudline, m")
    return figure


@styled
def _wear(survey: Survey) -> Figure:
    spot, worst = survey.hot_spot, survey.fatigue.groupby("depth").max()
    ring = survey.fatigue[survey.fatigue["depth"] == spot.depth]
    figure, all_axes = panels(3 if len(ring) > 1 else 2)
    figure.subplots_adjust(wspace=0.5)
    for axes, values, label in zip(
        all_axes, (worst["damage"], worst["equivalent_load"] / 1e6), ("Damage", "DEL, MN m"), strict=False
    ):
        axes.plot(values, worst.index, color=ACCENT)
        axes.plot(values[spot.depth], spot.depth, "o", color=WARM)
        axes.axhline(0, color=GREY, linestyle=":", linewidth=1)
        axes.set(xlabel=label, xlim=(0, None))
        axes.invert_yaxis()
    all_axes[0].set_ylabel("Depth below the mudline, m")
    if len(ring) > 1:
        all_axes[2].plot([*np.degrees(ring["angle"]), 180], [*ring["damage"], ring["damage"].iloc[0]], color=ACCENT)
        all_axes[2].plot(np.degrees(spot.angle), spot.damage, "o", color=WARM)
        all_axes[2].set(xlabel="Angle from downwind, °", ylabel="Damage", xticks=[0, 45, 90, 135, 180], ylim=(0, None))
        all_axes[2].locator_params("y", nbins=4)
    return figure
