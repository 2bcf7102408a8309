"""The chapter on one pile in detail, and the assumptions of the monopile model."""

import numpy as np
from matplotlib.figure import Figure

from bn_owt.report.page import Chapter, Picture
from bn_owt.report.style import ACCENT, GREY, WARM, panels, styled
from bn_owt.studies.monopile.inputs import Plant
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
        caption = (
            "Damage over the life, and the damage-equivalent range of moment (DEL) for one cycle a second: along the "
            "pile at the worst angle, and around it at the hot spot's depth."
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
    figure.subplots_adjust(wspace=0.42)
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
    return figure


def model_assumptions(plant: Plant) -> list[str]:
    structure, loads, fatigue, modes = plant.structure, plant.loads, plant.fatigue, plant.simulation.modes
    parts = {"shear": structure.shear, "gravity": structure.gravity, "added water": structure.added_mass}
    included = ", ".join(name for name, on in parts.items() if on) or "no shear, gravity or added water"
    soil = "The soil is one layer of linear springs."
    if plant.soil.layers:
        soil = (
            f"The soil follows {plant.soil.loading} p-y curves, linearised about each load case's mean load. "
            "Frequencies "
            "are quoted on its initial stiffness. API's curves were made for slender piles."
        )
    rotor = (
        "The thrust sums coherent turbulence over three blades. The controller lets slow gusts move it along "
        "the steady "
        "curve, which falls above rated wind; fast gusts meet fixed blades. Starts, stops and the rotor's "
        "tilting moment are left out. Against OpenFAST, this thrust may fluctuate too little."
    )
    if loads.rotor == "point":
        rotor = (
            "The thrust follows the wind at one point of a turning blade, with no controller. This gives a "
            "1P peak that "
            "three blades together would cancel."
        )
    where = {"mudline": "at the mudline", "pile": "on the pile", "structure": "on pile and tower"}[fatigue.hot_spot]
    cases = plant.site.load_cases
    covered = 1 if cases.scale_to_one else sum(cases.probability)
    askew = (
        "with the stated misalignment of the waves" if any(plant.site.misalignment.angle) else "in line with the waves"
    )
    return [
        soil,
        f"The load cases stand for {100 * covered:.3g} % of the time.",
        f"The beam model has {included}, and moves in its first {'mode' if modes == 1 else f'{modes} modes'}.",
        rotor,
        f"The wind always comes from one side, {askew}. The turbine idles {100 * plant.turbine.idling:g} % of "
        "the time.",
        "Waves are linear and load the pile by Morison's equation up to still "
        f"water{', with diffraction' * loads.diffraction}.",
        f"Cycles are counted by rainflow {where}, and summed on curve {fatigue.curve} of DNV-RP-C203 (2016).",
    ]
