"""The assumptions of the models that several studies share, and what their errors cover."""

from bn_owt.studies.design.inputs import Choice, Schema
from bn_owt.studies.monopile.inputs import Plant
from bn_owt.studies.storm import keys
from bn_owt.studies.storm.result import LIMITS

NUMERICAL_ERROR = "The numerical error bounds what bins, sampling and interpolation do to a figure."


def seed_scatter(plant: Plant) -> str:
    if isinstance(plant, Choice) and plant.has_own_damage:
        return "The scatter that random wind and waves cause in your tables is unknown."
    if plant.simulation.seeds == 1:
        return "With one set of random wind and waves, the scatter that they cause is unknown."
    return f"The seed scatter is the standard error from {plant.simulation.seeds} sets of random wind and waves."


def of_a_choice(inputs: Choice) -> list[str]:
    storm = inputs.storm if isinstance(inputs, Schema) else None
    ways = "Fatigue and storms are the only ways" if storm else "Fatigue is the only way"
    notes = [
        f"{ways} to fail, and a failure costs {inputs.costs.failure_factor:g} times the construction. "
        "Costs are not discounted, and the decision maker is neutral to risk.",
        "The soil's modulus, the model's error on the frequency and Miner's sum at failure are lognormal and "
        "independent.",
        *(f"{entry.name} ({entry.key}) is {entry.distribution}. Source: {entry.source}." for entry in inputs.uncertain),
    ]
    if storm:
        notes += [
            "In storms: " + " ".join(of_storm_loads(storm, True, inputs.loads.diffraction)),
            " ".join(of_collapse(storm)),
            "Those uncertainties are constant over the life, and storms are drawn yearly. The largest load in a storm "
            "is Gumbel's. The soil and other uncertain inputs reach it through the first frequency alone, and cracks "
            "do not weaken the steel.",
        ]
    if inputs.uncertain:
        notes.append("The effects of the uncertain inputs are found one at a time, and multiplied.")
    if inputs.grid and inputs.grid.slenderness_limit:
        notes.append(
            f"{'Driving is' if storm else 'Buckling and driving are'} not checked. Instead, diameter over wall is at "
            f"most {inputs.grid.slenderness_limit:g}."
        )
    if inputs.target:
        notes.append("GeNIe knows no target reliability, so the exported diagram may choose otherwise there.")
    if inputs.soil.soundings:
        notes.append(
            "Cone tests count only where they show sand (Robertson's index), through Rix and Stokoe's shear modulus "
            "and Kulhawy and Mayne's friction angle."
            + (
                ""
                if inputs.soil.layers
                else " The default ratio of E_soil to that modulus, 0.8, is recalled, not checked against its source."
            )
        )
    if inputs.tables and inputs.tables.frequency:
        notes.append("The first frequency comes from your table.")
    if inputs.has_own_damage:
        return [
            *notes,
            "The damage comes from your table. The keys for loads, damping and the S-N curve do not enter it.",
        ]
    return [*notes, *of_fatigue(inputs)]


def of_fatigue(plant: Plant) -> list[str]:
    structure, loads, fatigue, modes = plant.structure, plant.loads, plant.fatigue, plant.simulation.modes
    parts = {"shear": structure.shear, "gravity": structure.gravity, "added water": structure.added_mass}
    included = ", ".join(name for name, on in parts.items() if on) or "no shear, gravity or added water"
    soil = "The soil is one layer of linear springs."
    if plant.soil.layers:
        soil = (
            f"The soil follows {plant.soil.loading} p-y curves, linearised about each load case's mean load. "
            "Frequencies are quoted on its initial stiffness. API's curves were made for slender piles."
        )
    rotor = (
        "The thrust sums coherent turbulence over three blades. The controller lets slow gusts move it along the "
        "steady curve, which falls above rated wind; fast gusts meet fixed blades. Starts, stops and the rotor's "
        "tilting moment are left out. Against OpenFAST, this thrust may fluctuate too little."
    )
    if loads.rotor == "point":
        rotor = (
            "The thrust follows the wind at one point of a turning blade, with no controller. This gives a 1P peak "
            "that three blades together would cancel."
        )
    where = {"mudline": "at the mudline", "pile": "on the pile, but not the tower", "structure": "on pile and tower"}[
        fatigue.hot_spot
    ]
    scattered = any(entry.key == "fatigue.life_factor" for entry in getattr(plant, "uncertain", ()))
    factor = (
        "uncertain"
        if scattered
        else f"{f'{fatigue.life_factor:g} times ' * (fatigue.life_factor != 1)}the design curve's, without scatter"
    )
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
        f"Cycles are counted by rainflow {where}, and summed on curve {fatigue.curve} of DNV-RP-C203 (2016). Its "
        f"cycles to failure are {factor}.",
        f"Kinks between cans {'concentrate' if fatigue.kinks else 'do not concentrate'} the stress. Steps in the wall "
        "do so only as far as their cans say.",
        *[
            f"Records of {plant.simulation.duration / 60:g} minutes lack the slowest cycles, and give about 5 % too "
            "little damage."
        ]
        * (plant.simulation.duration <= 900),
    ]


def of_storm_loads(storm: keys.Storm, on_soil: bool, diffraction: bool) -> list[str]:
    hazard = storm.hazard
    foundation = (
        "The soil has its secant stiffness under each storm's typical peak load."
        if on_soil
        else "The pile is clamped at the mudline."
    )
    return [
        "Wind and waves of one return period come together and from one side, which is cautious. The water stays at "
        "its mean level.",
        "The rotor is parked, faces the wind, and has drag only. A yaw error, which puts lift on feathered blades, "
        "would raise the loads. The wind has Kaimal's spectrum and IEC's coherence (recalled, not checked against its "
        "source).",
        "Waves are of second order and load the pile by Morison's equation up to the moving surface, "
        f"{'with' if diffraction else 'without'} diffraction. None slams. Hs is at most {hazard.sea_limit:g} "
        f"of the depth, and a single wave {hazard.wave_limit:g}.",
        f"{foundation} The beam is elastic, and moves in its first {storm.modes} fore-aft "
        f"mode{'s' * (storm.modes > 1)}.",
    ]


def of_collapse(storm: keys.Storm) -> list[str]:
    return [
        "Collapse comes the first time that a section passes its limit state, without partial factors: M_cr, or "
        f"DNV-RP-C202's shell and column buckling. The risk follows {LIMITS[storm.limit_state]}. Overturning in the "
        "soil, flanges and doors are not checked.",
        "Tower and pile share the model uncertainties of Wilkie and Galasso's Table 1.",
    ]
