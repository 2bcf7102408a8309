import json
from dataclasses import replace

import frames
import interface
import numpy as np
import pytest
from lxml import html
from pytest import approx
from scipy import stats

import bn_owt as bn
from bn_owt.limits.sn import c203
from bn_owt.site.waves import jonswap, wave_number
from bn_owt.structure import substructures
from bn_owt.structure.frame import Material
from bn_owt.structure.frame_model import Solver
from bn_owt.studies.concepts import actions, macro, meso, strength
from bn_owt.studies.concepts.building import built
from bn_owt.studies.concepts.wave_fatigue import WaveFatigue

STUDY = bn.load_study("support-concepts")
MONOPILE = STUDY.inputs["concepts"][0]
BRIEF = {"simulation.wind_speed": [30], "simulation.seeds": 2}


@pytest.fixture(scope="module")
def result():
    return STUDY.run()


def test_table_5_and_the_papers_order(result):
    monopile, tripod, jacket = result.concepts
    assert [concept.frequency_class for concept in result.concepts] == ["soft-soft", "soft-soft", "soft-stiff"]
    assert (monopile.mudline_shear, jacket.mudline_shear) == approx((5775e3, 5591e3), rel=1e-3)
    assert monopile.mudline_moment == approx(350.456e6, rel=0.05)
    for key in ("hub_displacement", "tower_stress"):
        assert getattr(monopile, key) > getattr(tripod, key) > getattr(jacket, key)
    for concept in result.concepts:
        windy, wavy = concept.combinations[:2]
        assert windy.mudline_moment > wavy.mudline_moment and windy.mudline_shear < wavy.mudline_shear


def test_time_and_frequency_domain_agree(result):
    for row in (row for concept in result.concepts for row in concept.wind_response):
        assert row.sampled_standard_deviation == approx(row.standard_deviation, rel=0.05)
        assert row.sampled_peak == approx(row.peak, rel=0.1)


def test_the_choice_agrees_with_a_plain_simulation(result):
    random, count = np.random.default_rng(1), 400_000
    soil, miner, error = (
        random.lognormal(-np.log1p(c**2) / 2, np.sqrt(np.log1p(c**2)), count) for c in (0.3, 0.3, 0.2)
    )
    annual = (33 / 41) ** 2
    load = error * stats.gumbel_r.rvs(
        annual + (1 - annual) * np.log(20) / np.log(100), (1 - annual) / np.log(100), count, random_state=random
    )
    for concept in result.concepts:
        moduli, reserve, damage = np.log([(own.modulus, own.reserve, own.damage) for own in concept.by_soil]).T
        reserve, damage = (np.exp(np.interp(np.log(30e6 * soil), moduli, own)) for own in (reserve, damage))
        assert concept.failure_probability == approx(((load > reserve) | (damage > miner)).mean(), rel=0.08)


def test_a_test_is_worth_something_where_the_soil_changes_the_choice():
    strong = MONOPILE | {"column": {"diameter": 7, "thickness": 0.09}}
    concepts = [
        strong | {"name": "thin pile", "pile": {"material": "concrete", "diameter": 4, "penetration": 30}},
        strong | {"name": "wide pile"},
    ]
    found = STUDY.replace(
        BRIEF
        | {
            "concepts": concepts,
            "meso.concept": None,
            "soil.shaft_friction": 7e4,
            "site.load_cases.wave_height": [0.1] * 5,
            "costs.concrete": 0.6,
        }
    ).run()
    assert [found.with_test.outcomes[index].design for index in (0, -1)] == ["wide pile", "thin pile"]
    assert 0 < found.value_of_information.value < found.value_of_perfect_information.value
    assert sum(o.probability * o.expected_cost for o in found.with_test.outcomes) == approx(
        found.with_test.expected_cost, abs=found.with_test.expected_cost_error
    )


def test_the_files(result, tmp_path):
    bn.save(result, tmp_path)
    concepts = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["concepts"]
    assert [(own["name"], len(own["checks"]), len(own["lost_braces"])) for own in concepts] == [
        ("monopile", 12, 0),
        ("tripod", 12, 3),
        ("jacket", 12, 80),
    ]
    assert "out of scope" in html.parse(tmp_path / "report.html").getroot().text_content()
    assert -bn.read_xdsl(tmp_path / "diagram.xdsl").solve().expected_utility == approx(result.prior.expected_cost)


def clamped(**changes):
    inputs = STUDY.replace({"concepts.monopile.pile": None} | changes)._origin.inputs
    return built(inputs, inputs.concepts[0])


def test_the_clamped_monopile_has_a_cantilevers_stress_and_displacement(tmp_path):
    (tmp_path / "pole.dat").write_text(frames.POLE)
    own = {"name": "jacket", "kind": "subdyn", "file": tmp_path / "pole.dat", "resultants": MONOPILE["resultants"]}
    found = STUDY.replace(BRIEF | {"concepts": [MONOPILE | {"pile": None}, own]}).run()
    parametric, read = found.concepts
    assert (parametric.mudline_moment, parametric.hub_displacement) == approx((356e6, 3.60), rel=0.01)
    assert (read.frequency, read.tower_stress) == approx((parametric.frequency, parametric.tower_stress), rel=1e-3)
    assert read.by_soil[0].damage == approx(parametric.by_soil[0].damage, rel=0.02)
    assert any("no piles" in warning for warning in found.warnings)


def test_the_loss_of_a_brace_is_that_of_a_frame_built_without_it():
    inputs = STUDY.replace({"concepts.jacket.bays": 1})._origin.inputs
    whole = built(inputs, inputs.concepts[2])
    left = strength.reserves_without_braces(
        strength.Strength(whole, 1e8, False), whole.elastic(1e8), actions.impact(whole)
    )
    frame = whole.model.frame
    frame.tubes = [tube for tube in frame.tubes if tube.name != "diagonal 1a, face 1"]
    less = type(whole)(inputs, whole.concept, type(whole.model)(frame, 4), whole.feet, whole.base, whole.hub)
    forces = strength.forces_under(less, less.elastic(1e8), less.weight, actions.impact(less))
    assert left["diagonal 1a, face 1"] == approx(strength.Strength(less, 1e8, False).reserve(*forces)[0], rel=1e-3)


def test_wave_fatigue_of_a_stiff_pile_is_the_narrow_band_sum_of_its_static_moment():
    cases = {"wave_height": [3], "peak_period": [8], "probability": [1]}
    changes = {
        "site.load_cases": cases,
        "loads.drag_coefficient": 0,
        "loads.diffraction": False,
        "structure.corrosion_allowance": 0,
    }
    frame = clamped(**changes, **{"fatigue.environment": "corrosion"})
    solver = Solver(frame.model.assembled(1e4 * frame.model.stiffness))
    found = WaveFatigue(frame).damage(1e4 * frame.model.stiffness, solver, solver.modes(frame.mass, 2))[0]
    f = np.linspace(0.04, 0.6, 2000)
    k = wave_number(f, 35)
    moment = 1025 * 2 * np.pi * 6.25 * 9.80665 * np.tanh(35 * k) * (35 - np.tanh(17.5 * k) / k)
    power = jonswap(f, 3, 8, 1) * (moment * 2.5 / (np.pi / 64 * (5**4 - 4.9**4))) ** 2
    m0, m2 = np.trapezoid([power, power * f**2], f)
    per_cycle = c203("D", "corrosion").per_cycle(np.sqrt(8 * m0), np.array(0.05)) * 0.75 * np.sqrt(np.pi)
    assert found == approx(20 * 365.25 * 86400 * np.sqrt(m2 / m0) * per_cycle, rel=0.03)


def test_a_step_raises_the_stress_as_dnv_rp_c203_says():
    """Its formula for a butt weld between two walls is recalled, not checked against its source."""
    pytest.importorskip("skfem")
    found = meso.Wall(3, 0.04, 210e9, 0.06, 0.6).response(np.pi * 2.96 * 0.04, 0, 0, 2)
    share = 1 / (1 + 1.5**1.5)
    assert found.stress == approx(1 + 6 * 0.01 / 0.04 * share * np.exp(-1.82 * 0.08 / np.sqrt(0.12) * share), rel=0.08)


def test_piles_in_a_block_move_the_hub_about_as_springs_do(result):
    pytest.importorskip("skfem")
    inputs = result._inputs
    moved, error = meso._on_block(inputs, inputs.concepts[0], None)
    assert 3.6 < moved < result.concepts[0].hub_displacement and error < 0.01


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"concepts.tripod.bays": 3}, "concepts.1.bays: this key is not used"),
        ({"concepts.tripod.top": 20}, "concepts.1.top: it must lie between"),
        ({"concepts.jacket.pile.material": "steel"}, "required for a steel pile"),
        ({"site.extremes.wave_height": 18}, "would break"),
        ({"site.extremes.wave_period": 4}, "so short a period"),
        ({"turbine.windio": "turbine.yaml"}, "does not read it"),
        ({"meso.concept": "spar"}, "no concept 'spar'"),
        ({"structure.corrosion_allowance": "10 mm"}, "over half of a wall"),
        (
            {"turbine.mass": "4900 t", "soil.modulus.mean": "2 MPa", "concepts": [MONOPILE | {"name": "jacket"}]},
            "under its own weight",
        ),
    ],
)
def test_bad_inputs(changes, message):
    with pytest.raises(bn.InputError, match=message):
        STUDY.replace(changes).run()


def test_a_splice_in_a_member_does_not_brace_it():
    inputs = STUDY.replace(
        {"concepts.jacket.bays": 2, "concepts.jacket.diagonal": {"diameter": 0.3, "thickness": 0.012}}
    )._origin.inputs
    concept, steel = inputs.concepts[2], Material(210e9, 210e9 / 2.6, 7850)
    sizes = concept.leg.size, concept.horizontal.size, concept.diagonal.size
    whole, split = (substructures.jacket(35, 20, (20, 8), 2, sizes, steel) for _ in range(2))
    for index, tube in enumerate(whole.frame.tubes):
        middle = split.frame.joint(*np.mean([whole.frame.joints[j] for j in tube.joints], axis=0))
        split.frame.tubes[index] = replace(tube, joints=(tube.joints[0], middle))
        split.frame.tubes.append(replace(tube, joints=(middle, tube.joints[1])))
    found = []
    for frame in (built(inputs, concept, own) for own in (whole, split)):
        (forces,) = strength.forces_under(frame, frame.elastic(30e6), actions.combinations(frame)["6.1b"].loads)
        found.append(strength.Strength(frame, 30e6, True).utilisation(forces)[frame.model.role == "brace"].max())
    assert found[0] > 1 and found[1] == approx(found[0], rel=0.05)


def test_a_cans_stress_concentration_counts_like_that_of_all_welds():
    def tower_damage(**changes):
        frame = clamped(**changes)
        solver = Solver(frame.model.assembled(frame.model.stiffness))
        damage = WaveFatigue(frame).damage(frame.model.stiffness, solver, solver.modes(frame.mass, 2))
        return damage[frame.in_component("tower")].max()

    own = tower_damage(**{"structure.tower.0.stress_concentration": 3})
    assert own == approx(tower_damage(**{"fatigue.stress_concentration": 3})) and own >= 27 * tower_damage()


def test_a_transition_piece_has_its_price():
    light, heavy = (macro._masses(clamped(**{"concepts.monopile.transition_mass": own})) for own in (0, 666e3))
    assert heavy["cylinder"] - light["cylinder"] == approx(666e3)


def test_its_keys_and_columns_are_those_of_the_release(result):
    interface.check(interface.of_a_result(result))
