import frames
import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import bn_owt as bn
from bn_owt.readers.detection import read_any
from bn_owt.response import frame_loads
from bn_owt.response.loads import Morison
from bn_owt.site.turbulence import solari_piccardo
from bn_owt.site.waves import wave_number
from bn_owt.structure import stability
from bn_owt.structure.frame import Frame, Material, Tube
from bn_owt.structure.frame_model import FrameModel, Solver
from bn_owt.structure.soil_block import SoilBlock
from bn_owt.structure.wall import Wall

E, G, AREA, INERTIA = 210e9, 80e9, np.pi * 0.02 * 0.48, np.pi / 64 * (0.5**4 - 0.46**4)


def chain(*points):
    """Clamped at its first joint."""
    frame = Frame(list(points), fixed={0: (True,) * 6})
    frame.tubes += [
        Tube("tube", "leg", (i, i + 1), (0.5, 0.5), (0.02, 0.02), Material(E, G, 7850)) for i in range(len(points) - 1)
    ]
    return FrameModel(frame, 3)


def test_eulers_column_in_a_skew_direction():
    along = np.array([2, -1, 2]) / 3
    model = chain((0, 0, 0), tuple(30 * along))
    push, euler = model.point_loads(1, -along[:, None]), np.pi**2 * E * INERTIA / 60**2
    assert stability.by_eigenvalue(model, model.stiffness, push)[0] == approx(euler, rel=0.005)
    nudged = push.plus(1e-3, model.point_loads(1, np.array([[1.0], [2], [0]])))
    assert stability.by_increments(model, model.stiffness, nudged, euler / 7.3).multipliers[-1] == approx(
        euler, rel=0.01
    )


def test_a_bent_cantilever_bends_and_twists():
    model = chain((0, 0, 0), (20, 0, 0), (20, 15, 0))
    loads = model.point_loads(2, np.array([[0], [0], [1.0]]))
    moved = model.at_nodes(Solver(model.assembled(model.stiffness))(model.vector(loads)))[2, 2, 0]
    assert moved == approx((20**3 + 15**3) / (3 * E * INERTIA) + 20 * 15**2 / (G * 2 * INERTIA), rel=2e-3)
    assert model.resultant(loads, 0)[:, 0] == approx([0, 0, 1, 15, -20, 0])


def test_a_tied_joint_turns_with_its_master():
    model = chain((0, 0, 0), (0, 0, 30))
    model.frame.ties[model.frame.joint(4, 0, 30)] = 1
    model = FrameModel(model.frame, 3)
    motion = Solver(model.assembled(model.stiffness))(model.vector(model.point_loads(2, np.array([[0], [0], [-1.0]]))))
    assert model.at_nodes(motion)[1, 0, 0] == approx(4 * 30**2 / (2 * E * INERTIA))


def test_morisons_force_on_an_upright_and_on_a_lying_tube():
    k, omega, inertia = wave_number(np.array([0.1]), 30).item(), np.pi / 5, 1025 * 2 * np.pi / 16

    def total(model, phase):
        force = frame_loads.regular_wave(
            model, Morison(1025, 2, 1), 30, (4, 10), 0 * model.diameter, 0, np.array([phase]), False
        )
        return model.resultant(model.line_loads(force), 0)[:3, 0]

    upright, lying = chain((0, 0, -30), (0, 0, 0)), chain((-0.1, 0, -10), (0.1, 0, -10))
    assert total(upright, -np.pi / 2) == approx([inertia * 2 * omega**2 / k, 0, 0], abs=1)
    squared = integrate.quad(lambda z: (2 * omega * np.cosh(k * z) / np.sinh(30 * k)) ** 2, 0, 30)[0]
    assert total(upright, 0)[0] == approx(1025 * 0.25 * squared, rel=1e-4)
    # Under the crest the water accelerates downward, and its flow along the tube does nothing.
    assert total(lying, 0) == approx(
        [0, 0, -0.2 * inertia * 2 * omega**2 * np.sinh(20 * k) / np.sinh(30 * k)], abs=0.01
    )


def test_the_papers_spectrum_integrates_to_its_variance():
    f = np.geomspace(1e-7, 1e5, 4000)
    along, across = (
        np.trapezoid(solari_piccardo(f, np.array([50.0]), np.array([25.0]), 20, 0.01, 10, own)[:, 0, 0], f)
        for own in (False, True)
    )
    assert along == approx((6 - 1.1 * np.arctan(np.log(0.01) + 1.75)) * 0.006 * 400, rel=1e-3)
    assert across == approx(0.49 * along, rel=1e-3)


def test_the_oc4_jacket(samples):
    found = read_any(samples / frames.OC4).to_dict()
    assert found["mass"] == approx(673_883, rel=0.005)
    assert found["frequencies"][:5] == approx([2.7555, 2.7555, 5.004, 5.413, 7.634], rel=0.02)
    assert frames.oc4_with_turbine(samples)[0][0] == approx(0.319, rel=0.03)


def test_a_subdyn_pole_has_its_mass_and_its_frequencies_of_twist_and_stretch(tmp_path):
    (tmp_path / "pole.dat").write_text(frames.POLE)
    found = read_any(tmp_path / "pole.dat").to_dict()
    assert found["mass"] == approx(7850 * np.pi * 0.05 * 4.95 * 35)
    for modulus in (8.0769e10, 2.1e11):
        assert np.abs(np.array(found["frequencies"]) / (np.sqrt(modulus / 7850) / 140) - 1).min() < 2e-3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3   NJoints", "4   NJoints", "line 3 announces 4 rows, but 3 follow"),
        ("2   2  7  1  1  1", "2   2  8  1  1  1", "line 24: there is no joint 8"),
        ("2   2  7  1  1  1", "2   2  7  1  1  2", "only circular beams"),
        ("5.0  0.05", "5.0  50", "implausible"),
        ("1   1 1 1 1 1 1", "1   1 1 1 0 0 0", "mechanism"),
    ],
)
def test_bad_subdyn_files(tmp_path, old, new, message):
    (tmp_path / "pole.dat").write_text(frames.POLE.replace(old, new))
    with pytest.raises(bn.InputError, match=message):
        read_any(tmp_path / "pole.dat")


def test_a_compressed_cylinder_buckles_at_the_classical_stress():
    pytest.importorskip("skfem")
    found = Wall(5.05, 0.05, E).response(np.pi * 5 * 0.05, 0, 0)
    assert found.multiplier == approx(0.605 * E * 0.05 / 2.5, rel=0.03)
    # A clamped edge keeps the wall from swelling, which bends it by 3 nu / sqrt(3 (1 - nu^2)) of the axial stress.
    assert found.stress == approx((1 + 0.9 / np.sqrt(2.73)) * np.sqrt(1 - 0.3 + 0.09), rel=0.05)


def test_the_soil_block_converges_to_a_bonded_disc_on_a_half_space():
    pytest.importorskip("skfem")
    exact = 4 * 30e6 / 2.6 * 3 * np.log(1.8) / 0.4
    errors = [SoilBlock(6, 3, 0.01, 1e13, (30e6,), size=size).head_stiffness()[1] / exact - 1 for size in (5, 20, 80)]
    assert errors[0] > 2 * errors[1] > 2 * errors[2] > 0 and errors[2] < 0.025
    coarse, middle, fine = (SoilBlock(6, 0.06, 25, E, (30e6,), fineness=f).head_stiffness()[0] for f in (0.4, 0.8, 1.6))
    assert np.abs(fine / middle - 1).max() < min(0.005, np.abs(middle / coarse - 1).max())
