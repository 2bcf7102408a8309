"""Whole turbines against outside results, and the parts of the load model against closed forms."""

import numpy as np
import pytest
from oc3 import equivalent_load, iea15_clamped, mudline_moments, oc3, oc3_clamped
from pytest import approx

from bn_owt.monopile.anchors import AnchorPiles
from bn_owt.monopile.detail import in_detail
from bn_owt.monopile.fatigue import batches_of
from bn_owt.monopile.loads import Excitation
from bn_owt.runtime.execution import Execution

QUICK = {"simulation__seeds": 1, "structure__buried_element_length": 3}
LONG = QUICK | {"simulation__seeds": 2, "simulation__duration": 3600}


def test_published_first_frequencies():
    assert oc3_clamped().modes(None).frequencies[0] == approx(0.2778, rel=0.03)
    assert oc3().monopile.frequencies()[0] == approx(0.2398, rel=0.02)
    assert 0.17 * 0.97 < iea15_clamped().modes(None).frequencies[0] < 0.18 * 1.03


def test_the_mudline_moment_follows_openfast(samples):
    ours, theirs = mudline_moments(samples)
    assert np.corrcoef(ours, theirs)[0, 1] >= 0.95
    assert ours.std() == approx(theirs.std(), rel=0.05)
    assert equivalent_load(ours) == approx(equivalent_load(theirs), rel=0.1)


def test_modes_between_the_linearised_loads_are_those_of_the_load_itself():
    plant = oc3(pile__penetration=22, **QUICK)
    (batch,) = batches_of([plant.monopile], plant.loads, plant.check, Execution())
    state = Excitation(plant.loads, 20, 1, 0).states[0]
    thrusts, modes = np.array([state.mean_thrust]), plant.loads.simulation.modes
    ((direct,),) = plant.monopile.linearised(thrusts, batch.sections.node[0], modes, False, True)
    between = batch.under_each([state], plant.loads.damping)[0]
    assert between.frequencies == approx(direct.frequencies, rel=2e-4)
    assert between.inertial == approx(direct.inertial, abs=1e-3 * np.abs(direct.inertial).max())


def counted_everywhere(plant):
    return in_detail(plant.monopile, plant.loads, plant.check, None, Execution())


def estimated(plant):
    return in_detail(
        plant.monopile, plant.loads, plant.check, AnchorPiles((plant.monopile,), plant.loads, plant.check), Execution()
    ).hot_spot.damage


def damage_map(**changes):
    return counted_everywhere(oc3(**QUICK, **changes)).fatigue


def test_waves_alone_on_a_symmetric_idle_turbine_turn_the_damage_with_them():
    round_top = {"turbine__idling": 1, "turbine__centre_offset": 0, "turbine__side_side_inertia": 2.353e7}
    round_top |= {"loads__rotor": "point", "damping__aerodynamic": 0.04}
    aligned = damage_map(**round_top)
    askew = damage_map(**round_top, site__misalignment={"angle": ["60 deg"], "probability": [1]})
    assert askew[np.isclose(askew["angle"], np.pi / 3)]["damage"].tolist() == approx(
        aligned["damage"].tolist(), rel=1e-4
    )
    assert askew[np.isclose(askew["angle"], 5 * np.pi / 6)]["damage"].max() < 1e-12


def test_idling_and_stress_concentration_scale_as_they_must():
    running, idle, mixed = (
        damage_map(turbine__idling=share, fatigue__environment="corrosion") for share in (0, 1, 0.25)
    )
    assert mixed["damage"].tolist() == approx((0.75 * running["damage"] + 0.25 * idle["damage"]).tolist())
    notched = damage_map(fatigue__stress_concentration=1.2, fatigue__environment="corrosion")
    assert notched["damage"].tolist() == approx((1.2**3 * running["damage"]).tolist(), rel=1e-4)
    assert notched["equivalent_load"].tolist() == approx(running["equivalent_load"].tolist(), rel=1e-4)


def test_on_one_slope_the_del_gives_the_damage():
    spot = counted_everywhere(oc3(**QUICK, fatigue__environment="corrosion", fatigue__del_slope=3)).hot_spot
    stress = spot.equivalent_load * 3 / (np.pi / 64 * (6**4 - 5.88**4)) / 1e6 * 2.4**0.2
    assert spot.damage == approx(20 * 365.25 * 86400 * stress**3 / 10**11.687)


def test_a_thin_can_with_a_notch_takes_the_hot_spot():
    cans = [
        {"bottom": -56, "top": -8, "diameter": 6, "thickness": 0.06},
        {"bottom": -8, "top": 10, "diameter": 6, "thickness": 0.04, "stress_concentration": 1.3},
    ]
    assert counted_everywhere(oc3(**QUICK, pile={"cans": cans})).hot_spot.depth == approx(-12)


@pytest.mark.parametrize("angles", [["0 deg", "30 deg"], ["0 deg", "90 deg"], ["90 deg", "120 deg"]])
def test_spectra_and_anchors_give_the_worst_damage_that_counting_everywhere_finds(angles):
    plant = oc3(**LONG, site__misalignment={"angle": angles, "probability": [0.6, 0.4]}, loads__imbalance=1400)
    assert estimated(plant) == approx(counted_everywhere(plant).hot_spot.damage, rel=0.02)


def test_the_tower_counts_on_the_curve_for_air_when_asked():
    plant = oc3(**LONG, fatigue__hot_spot="structure")
    apart = counted_everywhere(oc3(**LONG, fatigue__environment="air"))
    assert apart.tower.depth == -30 and apart.tower.damage > apart.hot_spot.damage
    assert estimated(plant) == approx(apart.tower.damage, rel=0.02)


def test_a_record_too_short_for_its_damping_is_refused():
    with pytest.raises(ValueError, match=r"simulation\.duration.*Raise it to 1500 s"):
        oc3(damping__structural=0.002, turbine__idling=0.1).loads.check_record(np.array([0.24]))


@pytest.mark.parametrize("extent", ["pile", "structure"])
def test_the_top_of_the_pile_is_checked_with_its_own_stress_concentration(extent):
    cans = [
        {"bottom": -56, "top": 0, "diameter": 6, "thickness": 0.06},
        {"bottom": 0, "top": 10, "diameter": 6, "thickness": 0.06, "stress_concentration": 3},
    ]
    sections = oc3(pile={"cans": cans}).monopile.sections(extent)
    at_top = np.isclose(sections.depth, -30)
    assert sections.on_tower[at_top].tolist() == [False, True][: 1 + (extent == "structure")]
    assert sections.stress[at_top][0] == approx(3 * 3 / (np.pi / 4 * (3**4 - 2.94**4)))


def test_the_knee_of_a_tapered_pile_has_its_kink_unless_that_is_switched_off():
    plants = [oc3(pile__diameter=7.5, fatigue__kinks=on) for on in (True, False)]
    found = [batches_of([own.monopile], own.loads, own.check, Execution())[0].sections for own in plants]
    ratios, knee = found[0].stress / found[1].stress, np.isclose(found[0].depth, -20)
    assert ratios[knee] == approx(1 + 0.85 * np.sqrt(7.5 / 0.06) * 0.075, rel=0.02)  # DNV-RP-C203's, recalled
    assert ratios[found[0].depth > -19.9] == approx(1)
