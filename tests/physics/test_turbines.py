"""Whole turbines against outside results, and the parts of the load model against closed forms."""

import numpy as np
import pytest
from oc3 import equivalent_load, iea15_clamped, mudline_moments, oc3, oc3_clamped, on_soil
from pytest import approx
from scipy import special

from bn_owt.response.loads import maccamy_fuchs
from bn_owt.response.modal import modal_system
from bn_owt.response.rotor import tone
from bn_owt.site.synthesis import Record
from bn_owt.site.wind import rotor_spectrum, von_karman_correlation
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile import excitation
from bn_owt.studies.monopile.family import families
from bn_owt.studies.monopile.fatigue import governing_damage
from bn_owt.studies.monopile.survey import survey

QUICK = {"simulation__seeds": 1, "structure__buried_element_length": 3}


def test_published_first_frequencies():
    assert oc3_clamped().modes(None).frequencies[0] == approx(0.2778, rel=0.03)
    assert on_soil(oc3()).frequencies()[0] == approx(0.2398, rel=0.02)
    assert 0.17 * 0.97 < iea15_clamped().modes(None).frequencies[0] < 0.18 * 1.03


def test_the_mudline_moment_follows_openfast(samples):
    ours, theirs = mudline_moments(samples)
    assert np.corrcoef(ours, theirs)[0, 1] >= 0.95
    assert ours.std() == approx(theirs.std(), rel=0.05)
    assert equivalent_load(ours) == approx(equivalent_load(theirs), rel=0.1)


def test_three_blades_leave_3p_and_the_variance_of_their_mean_wind():
    record = Record(7200, 0.1, 3)
    spectrum, f = rotor_spectrum(record, 12, 2, 340.2, 63, 1.267), record.frequencies
    one_p, below, three_p = np.interp(np.array([1, 2.5, 3]) * 1.267 / (2 * np.pi), f, spectrum)
    assert three_p > 3 * below and np.all(np.diff(spectrum[(f > 0.1) & (f < 0.25)]) < 0) and one_p < below
    radii = 63 * np.sqrt((np.arange(150) + 0.5) / 150)
    points = np.outer(np.exp(2j * np.pi * np.arange(3) / 3), radii).ravel()
    distance = np.abs(points[:, None] - points)
    variance = 4 * von_karman_correlation(0 * distance, distance, 340.2).mean()
    assert (spectrum.sum() + spectrum[0] / 2) / 7200 == approx(variance, rel=0.01)


@pytest.mark.parametrize(("frequency", "slope"), [(1 / 600, (340e3 - 386e3) / 2), (1.9, 77.15e3)])
def test_slow_gusts_follow_the_steady_curve_and_fast_ones_meet_fixed_blades(frequency, slope):
    record = Record(600, 0.1, 2)
    gust = 0.5 * np.isclose(record.frequencies, frequency).astype(complex)
    thrust = record.amplitudes(excitation.rotor_of(oc3()).thrust_series(record, gust, 17))
    assert (thrust @ gust).real / 0.25 == approx(slope, rel=0.01)


def test_the_rotors_damping_is_that_of_a_single_mass():
    """dT/dV / (2 omega m) at 8 m/s is 5.0 % for 404.7 t at 0.2464 Hz, and 0.90 of that on the clamped pile."""
    beam = oc3_clamped()
    system = modal_system(beam, None, beam.forces_at(np.array([90.0])), np.array([0]), np.zeros(1))
    assert system.damped(0, dashpot=63.2e3).damping[0, 0] == approx(0.045, rel=0.05)


def test_a_dashpot_gives_the_moments_of_the_whole_model():
    beam, f = oc3_clamped(), np.array([0.1, 0.27, 0.5])
    hub = beam.forces_at(np.array([90.0]))
    system = modal_system(beam, None, hub, np.array([0]), np.zeros(4)).damped(0, dashpot=80e3)
    force = beam.vector(hub)[2:, 0]
    for ours, omega in zip(system.moments(f, np.ones((1, 3), dtype=complex))[0, 0], 2 * np.pi * f, strict=True):
        dynamic = (beam.stiffness(None) - omega**2 * beam.mass)[2:, 2:] + 1j * omega * 80e3 * np.outer(force, force)
        motion = np.append([0, 0], np.linalg.solve(dynamic, force))[:, None]
        assert ours == approx(beam.moments(None, beam.inertia_of(omega**2 * motion), motion)[0, 0], rel=0.01)


def test_a_tone_has_its_variance():
    assert tone(Record(600, 0.25, 1), 3.0, 0.2).sum() / 600 == approx(4.5)


def test_diffraction():
    ka = np.array([0.01, 0.5, 2.0])
    assert maccamy_fuchs(ka) == approx(2j / (np.pi * ka**2 * special.h2vp(1, ka)) * -1)
    assert maccamy_fuchs(ka)[0] == approx(1 - 0.25j * np.pi * 1e-4, abs=5e-4)


def test_modes_between_the_linearised_loads_are_those_of_the_load_itself():
    plant = oc3(pile__penetration=22, **QUICK)
    structure = on_soil(plant)
    (family,), state = families(plant, [structure], "pile"), excitation.excitation(plant, 1, 0).states[0]
    ((direct,),) = structure.linearised(np.array([state.mean_thrust]), family.sections.node[0], False)
    assert family.under(plant, state)[0].frequencies == approx(direct.frequencies, rel=2e-4)
    assert family.under(plant, state)[0].inertial == approx(direct.inertial, abs=1e-3 * np.abs(direct.inertial).max())


def damage_map(**changes):
    return survey(on_soil(oc3(**QUICK, **changes)), Execution()).fatigue


def test_waves_alone_on_a_symmetric_idle_turbine_turn_the_damage_with_them():
    round_top = {"turbine__idling": 1, "turbine__centre_offset": 0, "turbine__side_side_inertia": 2.353e7}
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
    spot = survey(on_soil(oc3(**QUICK, fatigue__environment="corrosion", fatigue__del_slope=3)), Execution()).hot_spot
    stress = spot.equivalent_load * 3 / (np.pi / 64 * (6**4 - 5.88**4)) / 1e6 * 2.4**0.2
    assert spot.damage == approx(20 * 365.25 * 86400 * stress**3 / 10**11.687)


def test_a_thin_can_with_a_notch_takes_the_hot_spot():
    cans = [
        {"bottom": -56, "top": -8, "diameter": 6, "thickness": 0.06},
        {"bottom": -8, "top": 10, "diameter": 6, "thickness": 0.04, "stress_concentration": 1.3},
    ]
    assert survey(on_soil(oc3(**QUICK, pile={"cans": cans})), Execution()).hot_spot.depth == approx(-12)


@pytest.mark.parametrize("angles", [["0 deg", "30 deg"], ["0 deg", "90 deg"], ["90 deg", "120 deg"]])
def test_screening_finds_the_hot_spot_that_counting_everywhere_finds(angles):
    plant = oc3(**QUICK, site__misalignment={"angle": angles, "probability": [0.6, 0.4]}, loads__imbalance=1400)
    screened = governing_damage(plant, families(plant, [on_soil(plant)], "pile"), Execution(), "")
    assert screened[0, 0] == approx(survey(on_soil(plant), Execution()).hot_spot.damage, rel=0.02)


def test_the_tower_counts_on_the_curve_for_air_when_asked():
    plant = oc3(**QUICK, fatigue__hot_spot="structure")
    apart = survey(on_soil(oc3(**QUICK, fatigue__environment="air")), Execution())
    assert apart.tower.depth == -30 and apart.tower.damage > apart.hot_spot.damage
    screened = governing_damage(plant, families(plant, [on_soil(plant)], "structure"), Execution(), "")
    assert screened[0, 0] == approx(apart.tower.damage, rel=1e-4)


def test_a_record_too_short_for_its_damping_is_refused():
    with pytest.raises(ValueError, match=r"simulation\.duration.*Raise it to 1500 s"):
        excitation.check_record(oc3(damping__structural=0.002, turbine__idling=0.1), np.array([0.24]))


@pytest.mark.parametrize("extent", ["pile", "structure"])
def test_the_top_of_the_pile_is_checked_with_its_own_stress_concentration(extent):
    cans = [
        {"bottom": -56, "top": 0, "diameter": 6, "thickness": 0.06},
        {"bottom": 0, "top": 10, "diameter": 6, "thickness": 0.06, "stress_concentration": 3},
    ]
    sections = on_soil(oc3(pile={"cans": cans})).sections(extent)
    at_top = np.isclose(sections.depth, -30)
    assert sections.on_tower[at_top].tolist() == [False, True][: 1 + (extent == "structure")]
    assert sections.stress[at_top][0] == approx(3 * 3 / (np.pi / 4 * (3**4 - 2.94**4)))


def test_the_knee_of_a_tapered_pile_has_its_kink_unless_that_is_switched_off():
    found = [on_soil(oc3(pile__diameter=7.5, fatigue__kinks=on)).sections("pile") for on in (True, False)]
    ratios, knee = found[0].stress / found[1].stress, np.isclose(found[0].depth, -20)
    assert ratios[knee] == approx(1 + 0.85 * np.sqrt(7.5 / 0.06) * 0.075, rel=0.02)  # DNV-RP-C203's, recalled
    assert ratios[found[0].depth > -19.9] == approx(1)
