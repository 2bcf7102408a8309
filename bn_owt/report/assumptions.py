"""The assumptions of the models that several studies share, and what their errors cover."""

import math

from bn_owt.studies.ageing.result import AgeingResult
from bn_owt.studies.design.result import DesignResult, GroundCheck
from bn_owt.studies.farm.result import FarmResult
from bn_owt.studies.pile.result import PileResult
from bn_owt.studies.storm.result import LIMITS, StormResult

NUMERICAL_ERROR = "The numerical error bounds what bins, sampling and interpolation do to a figure."


TOTAL_ERROR = "The total error covers, at about 95 %, what bins, sampling and interpolation do to a figure"


def seed_scatter(seeds: int) -> str:
    if seeds == 1:
        return "With one set of random wind and waves, the scatter that they cause is unknown."
    return f"The seed scatter is the standard error from {seeds} sets of random wind and waves."


def errors_of_a_choice(result: DesignResult | FarmResult) -> str:
    if result._inputs.design_set.own_damage:
        return f"{TOTAL_ERROR}. The scatter that random wind and waves cause in your tables is unknown."
    return f"{TOTAL_ERROR}, and the random wind and waves{' and the search for designs' * bool(result._inputs.search)}."


def of_a_choice(result: DesignResult | FarmResult) -> list[str]:
    inputs, storm = result._inputs, isinstance(result, DesignResult) and result._inputs.storms is not None
    ground = inputs.design_set.ground
    others = " and ".join([*["storms"] * storm, *["overturning"] * bool(ground)])
    ways = (
        f"Fatigue{', ' if storm and ground else ' and '}{others} are the only ways"
        if others
        else "Fatigue is the only way"
    )
    notes = [
        f"{ways} to fail, and a failure costs {inputs.prices.failure_factor:g} times the construction. "
        "Costs are not discounted, and the decision maker is neutral to risk.",
        "The soil's modulus, the model's error on the frequency and Miner's sum at failure are lognormal and "
        "independent.",
        *(f"{entry.name} ({entry.key}) is {entry.distribution}. Source: {entry.source}." for entry in inputs.uncertain),
    ]
    if isinstance(result, DesignResult) and result._inputs.collapse:
        notes += [
            "In storms: " + " ".join(of_storm_loads(result, True)),
            " ".join(of_collapse(result._inputs.collapse.limit_state)),
            "Those uncertainties are constant over the life, and storms are drawn yearly. The largest load in a storm "
            "is Gumbel's. The soil and other uncertain inputs reach it through the first frequency alone, and cracks "
            "do not weaken the steel.",
        ]
    notes += _of_ground(ground, inputs.prices.tilt_factor) if ground else []
    if inputs.uncertain:
        notes.append(
            "The effects of the uncertain inputs are found one at a time, and multiplied. An uncertain scour acts on "
            "frequency, damage and the ground at once."
        )
    if inputs.slenderness_limit:
        what = "Driving is" if storm else "Buckling and driving are"
        notes.append(f"{what} not checked. Instead, diameter over wall is at most {inputs.slenderness_limit:g}.")
    if inputs.search:
        notes.append(
            "The search adds nothing for corrosion or marine growth, and checks no air gap, flange, door or grout. Its "
            "walls are sized so that many welds are about as likely to fail, and only the worst counts."
        )
    if inputs.target:
        notes.append("GeNIe knows no target reliability, so the exported diagram may choose otherwise there.")
    if inputs.cone_tests and not any(own.unloads_stiffly for own in inputs.stated.installation.soil.layers):
        notes.append(
            "Cone tests count only where they show sand (Robertson's index), through Rix and Stokoe's shear modulus "
            "and Kulhawy and Mayne's friction angle."
            + " The default ratio of E_soil to that modulus, 0.8, is recalled, not checked against its source."
            * inputs.stated.installation.has_linear_soil
        )
    if inputs.design_set.own_frequency:
        notes.append("The first frequency comes from your table.")
    if inputs.design_set.own_damage:
        own = "The damage comes from your table. The keys for loads, damping and the S-N curve do not enter it."
        return [*notes, own]
    return [*notes, *of_fatigue(result)]


def _of_ground(check: GroundCheck, tilt_factor: float) -> list[str]:
    return [
        f"The extreme load is the highest wave of a sea with an Hs of {check.wave_height:.3g} m, together with a gust "
        f"on the running rotor, or on the parked one in {check.wind_speed:.3g} m/s. Those two are assumed unless "
        f"ground or storm.hazard gives them. No wave slams. The pile overturns when it moves by a tenth of its "
        f"diameter.",
        f"The soil's strength is lognormal with a CoV of {check.strength_cov:g}, and has a correlation of "
        f"{check.strength_correlation:g} with E_soil. A test tells of it only through that.",
        f"The lasting tilt is what the pile keeps after that load, and what {check.cycles:g} cycles of it add by "
        f"LeBlanc's law for sand, in clay too. Beyond {math.degrees(check.tilt_limit):.2g}° it costs {tilt_factor:g} "
        f"times the construction.",
    ]


def of_fatigue(result: DesignResult | FarmResult | AgeingResult | PileResult) -> list[str]:
    failing = "Only the worst weld counts."
    if isinstance(result, AgeingResult | PileResult):
        pile, loads, check, scattered = result._inputs.monopile, result._inputs.loads, result._inputs.check, False
    else:
        stated, of = result._inputs.stated, result._inputs.design_set
        if of.has_weld_system:
            failing = (
                f"The structure fails when any girth weld does. One lies every {of.welds.spacing:g} m, and the S-N "
                f"scatter of any two has a correlation of {of.welds.correlation:g}."
            )
        scattered = any(own.key == "fatigue.life_factor" for own in result._inputs.uncertain)
        pile, loads, check = stated.installation.on(stated.piles[0]), stated.loads, stated.check
    welds, modes, duration = check.welds, loads.simulation.modes, loads.simulation.record.duration
    parts = {"shear": pile.theory.shear, "gravity": pile.theory.gravity, "added water": pile.theory.added_mass}
    included = ", ".join(name for name, on in parts.items() if on) or "no shear, gravity or added water"
    soil = "The pile is clamped at the mudline." if pile.is_clamped else "The soil is one layer of linear springs."
    if not pile.is_linear:
        soil = (
            f"The soil follows {'cyclic' if pile.soil.cyclic else 'static'} p-y curves, linearised about each load "
            "case's mean load. Frequencies are quoted on its initial stiffness. API's curves were made for "
            "slender piles."
        )
    if any(layer.unloads_stiffly for layer in pile.soil.layers):
        pisa = "PISA's layers have all four reactions, and vibrate on their initial stiffness. They know no cycling."
        soil = pisa if pile.vibrates_alike_under_any_load else f"{pisa} Elsewhere: {soil}"
    classes = sorted({can.curve for can in pile.support.cans} - {"", welds.curve})
    better = f", or on {' or '.join(classes)} where a can says so" * bool(classes)
    blades = "the given coefficients" if loads.rotor.performance else "a generic rotor, scaled to the thrust curve"
    rotor = (
        f"Rotor speed and pitch are stepped in time in IEC's turbulence, with shear and tower shadow, on {blades}. "
        "Each blade bends in two modes. Starts, stops, faults, yaw errors, wakes of other turbines and the twisting of "
        "blades are left out. Keys of the blades and the controller that are not given have usual values."
    )
    if loads.rotor.recorded:
        rotor = "The running rotor's loads are those of your runs. Its damping, and its loads when idling, are ours."
    if loads.rotor.model == "point":
        rotor = (
            "The thrust follows the wind at one point of a turning blade, with no controller. This gives a 1P peak "
            "that three blades together would cancel."
        )
    where = {"mudline": "at the mudline", "pile": "on the pile, but not the tower", "structure": "on pile and tower"}
    factor = f"{f'{welds.life_factor:g} times ' * (welds.life_factor != 1)}the design curve's, without scatter"
    aligned = not any(angle for angle, _ in loads.climate.misalignments)
    askew = "in line with the waves" if aligned else "with the stated misalignment of the waves"
    counted = isinstance(result, AgeingResult | PileResult)
    how = "counted by rainflow" if counted else "estimated from spectra, and scaled to rainflow counts at a few spots,"
    short = f"Records of {duration / 60:g} minutes lack the slowest cycles, and give about 5 % too little damage."
    short += " The factor on the loads allows for that." * (loads.model_factor > 1.05)
    return [
        soil,
        f"The load cases stand for {100 * loads.climate.coverage:.3g} % of the time.",
        f"The beam model has {included}, and moves in its first {'mode' if modes == 1 else f'{modes} modes'}. Loads "
        f"reach {loads.simulation.record.cutoff:g} Hz.",
        rotor,
        *[f"All fatigue loads are multiplied by {loads.model_factor:.3g}."] * (loads.model_factor != 1),
        f"The wind always comes from one side, {askew}. The turbine idles {100 * loads.rotor.idling:g} % of the time.",
        "Waves are linear and load the pile by Morison's equation up to still "
        f"water{', with diffraction' * loads.morison.diffraction}.",
        f"Cycles are {how} {where[check.extent]}, and summed on curve {welds.curve} of DNV-RP-C203 "
        f"(2016){better}. Its cycles to failure are {'uncertain' if scattered else factor}.",
        failing,
        f"Kinks between cans {'concentrate' if welds.kinks else 'do not concentrate'} the stress. Steps in the wall "
        "do so only as far as their cans say.",
        *[short] * (duration <= 900 and counted),
    ]


def of_storm_loads(result: DesignResult | StormResult, on_soil: bool) -> list[str]:
    if (storms := result._inputs.storms) is None:
        return []
    hazard, modes, diffraction = storms.hazard, storms.loads.modes, storms.loads.exposure.morison.diffraction
    secant = "The soil has its secant stiffness under each storm's typical peak load."
    foundation = secant if on_soil else "The pile is clamped at the mudline."
    return [
        "Wind and waves of one return period come together and from one side, which is cautious. The water stays at "
        "its mean level.",
        "The rotor is parked. Its nacelle and a small yaw error count as further drag (storm.yaw_drag, by default "
        "fitted to published runs of OpenFAST). A loss of yaw control would raise the loads. The wind has Kaimal's "
        "spectrum and IEC's coherence (recalled, not checked against its source).",
        "Waves are of second order and load the pile by Morison's equation up to the moving surface, "
        f"{'with' if diffraction else 'without'} diffraction. None slams. Hs is at most {hazard.sea_limit:g} "
        f"of the depth, and a single wave {hazard.wave_limit:g}.",
        f"{foundation} The beam is elastic, and moves in its first {modes} fore-aft mode{'s' * (modes > 1)}.",
    ]


def of_collapse(limit_state: str) -> list[str]:
    return [
        "Collapse comes the first time that a section passes its limit state, without partial factors: M_cr, or "
        f"DNV-RP-C202's shell and column buckling. The risk follows {LIMITS[limit_state]}. Flanges and doors "
        "are not checked, nor the soil's capacity in these storms.",
        "Tower and pile share the model uncertainties of Wilkie and Galasso's Table 1.",
    ]
