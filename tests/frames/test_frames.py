"""Frames on their site against closed forms, and against frames built another way."""

from dataclasses import replace

import numpy as np
from counted import counted_damage
from loading import converted
from pytest import approx

import bn_owt as bn
from bn_owt.frames import actions, macro, strength
from bn_owt.frames.building import built
from bn_owt.frames.fatigue import FrameFatigue
from bn_owt.limits.rainflow import count_cycles
from bn_owt.limits.sn import c203
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import jonswap, wave_number
from bn_owt.structure import substructures
from bn_owt.structure.frame import Material
from bn_owt.structure.frame_model import Solver

STUDY = bn.load_study("support-concepts")


def clamped(**changes):
    inputs = converted(STUDY, {"concepts.monopile.pile": None} | changes)
    return frame_of(inputs.concepts[0], inputs.basis), inputs.basis


def frame_of(concept, basis):
    return built(concept, basis.structure, basis.soil, basis.site)


def test_the_loss_of_a_brace_is_that_of_a_frame_built_without_it():
    inputs = converted(STUDY, {"concepts.jacket.bays": 1})
    whole = frame_of(inputs.concepts[2], inputs.basis)
    left = strength.reserves_without_braces(
        strength.Strength(whole, 1e8, False), whole.elastic(1e8), actions.impact(whole, 5e6)
    )
    frame = whole.model.frame
    frame.tubes = [tube for tube in frame.tubes if tube.name != "diagonal 1a, face 1"]
    less = replace(whole, model=type(whole.model)(frame, 4))
    forces = strength.forces_under(less, less.elastic(1e8), less.weight, actions.impact(less, 5e6))
    assert left["diagonal 1a, face 1"] == approx(strength.Strength(less, 1e8, False).reserve(*forces)[0], rel=1e-3)


def test_wave_fatigue_of_a_stiff_pile_is_the_rainflow_count_of_its_static_moment():
    cases = {"wave_height": [3], "peak_period": [8], "probability": [1], "turbulence": [0], "wind_speed": [1]}
    changes = {
        "site.load_cases": cases,
        "loads.drag_coefficient": 0,
        "loads.diffraction": False,
        "structure.corrosion_allowance": 0,
    }
    frame, basis = clamped(**changes, **{"fatigue.environment": "corrosion"})
    solver = Solver(frame.model.assembled(1e4 * frame.model.stiffness))
    found = FrameFatigue(frame, basis.loads, basis.criteria).damage(
        1e4 * frame.model.stiffness, solver, solver.modes(frame.mass, 2)
    )[0]
    f = np.linspace(0.04, 0.6, 2000)
    k = wave_number(f, 35)
    moment = 1025 * 2 * np.pi * 6.25 * 9.80665 * np.tanh(35 * k) * (35 - np.tanh(17.5 * k) / k)
    power = jonswap(f, 3, 8, 1) * (moment * 2.5 / (np.pi / 64 * (5**4 - 4.9**4))) ** 2
    record = Record(100_000, 0.25, 0.6)
    stress = record.series(record.synthesise(np.interp(record.frequencies, f, power, left=0), np.random.default_rng(1)))
    counted = c203("D", "corrosion").damage(count_cycles(stress[None], smooth=True), np.array([0.05]))[0]
    # The bandwidth is allowed for on a slope of 4, and this curve has 3.
    assert found == approx(20 * 365.25 * 86400 / record.duration * counted, rel=0.08)


def test_a_frame_tires_under_the_rotor_as_the_same_pile_does_in_time():
    cases = {"wind_speed": [14], "turbulence": [0.14], "wave_height": [0.01], "peak_period": [6], "probability": [1]}
    tower = {"bottom": 0, "top": 80, "diameter": 6, "thickness": 0.06}
    changes = {
        "site.load_cases": cases,
        "structure.corrosion_allowance": 0,
        "structure.tower": [tower],
        "site.depth": 20,
    }
    frame, basis = clamped(**changes, **{"site.extremes.wave_height": 5})
    solver = Solver(frame.model.assembled(frame.model.stiffness))
    found = FrameFatigue(frame, basis.loads, basis.criteria).damage(
        frame.model.stiffness, solver, solver.modes(frame.mass, 6)
    )
    changes = {
        "site.load_cases": cases,
        "structure.tower": [tower],
        "structure.transition": 5,
        "fatigue.hot_spot": "mudline",
    }
    pile = converted(bn.load_study("oc3-pile"), changes | {"damping.aerodynamic": 0.03, "turbine.hub_offset": 0})
    loads = replace(pile.loads, rotor=replace(basis.loads.rotor, aerodynamic_damping=0.03))
    counted = counted_damage(pile.monopile, loads, pile.check).mean()
    # Damage goes with the fifth power, so this is 6 % in stress.
    assert found[0] == approx(counted, rel=0.35)


def test_a_splice_in_a_member_does_not_brace_it():
    study = STUDY.replace({"concepts.jacket.diagonal": {"diameter": 0.3, "thickness": 0.012}})
    inputs, concept, steel = converted(study), study._file._keys.concepts[2], Material(210e9, 210e9 / 2.6, 7850)
    sizes = concept.leg.size, concept.horizontal.size, concept.diagonal.size
    whole, split = (substructures.jacket(35, 20, (20, 8), 2, sizes, steel) for _ in range(2))
    for index, tube in enumerate(whole.frame.tubes):
        middle = split.frame.joint(*np.mean([whole.frame.joints[j] for j in tube.joints], axis=0))
        split.frame.tubes[index] = replace(tube, joints=(tube.joints[0], middle))
        split.frame.tubes.append(replace(tube, joints=(middle, tube.joints[1])))
    found = []
    for frame in (frame_of(replace(inputs.concepts[2], substructure=own), inputs.basis) for own in (whole, split)):
        (forces,) = strength.forces_under(
            frame, frame.elastic(30e6), actions.combinations(frame, inputs.basis.loads)["6.1b"].loads
        )
        found.append(strength.Strength(frame, 30e6, True).utilisation(forces)[frame.model.role == "brace"].max())
    assert found[0] > 1 and found[1] == approx(found[0], rel=0.05)


def test_a_cans_stress_concentration_counts_like_that_of_all_welds():
    def tower_damage(**changes):
        frame, basis = clamped(**changes)
        solver = Solver(frame.model.assembled(frame.model.stiffness))
        damage = FrameFatigue(frame, basis.loads, basis.criteria).damage(
            frame.model.stiffness, solver, solver.modes(frame.mass, 2)
        )
        return damage[frame.in_component("tower")].max()

    own = tower_damage(**{"structure.tower.0.stress_concentration": 3})
    assert own == approx(tower_damage(**{"fatigue.stress_concentration": 3})) and own >= 27 * tower_damage()


def test_a_transition_piece_has_its_price():
    light, heavy = (macro._masses(clamped(**{"concepts.monopile.transition_mass": own})[0]) for own in (0, 666e3))
    assert heavy["cylinder"] - light["cylinder"] == approx(666e3)
