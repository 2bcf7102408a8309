from dataclasses import replace

import numpy as np
import pytest
from oc3 import oc3, on_soil, pile_head
from pytest import approx
from scipy.integrate import solve_bvp

from bn_owt import InputError
from bn_owt.site.soil import Clay, Linear, Profile, Sand, Tabulated, chart_subgrade, sand_coefficients
from bn_owt.studies.monopile.assembly import layered_profile

SAND = layered_profile(oc3().soil)


def reaction(profile, depth, y, diameter=2.0):
    y = np.array(y, dtype=float)
    return profile.curve(np.full(y.shape, float(depth)), np.full(y.shape, diameter))(y)


@pytest.mark.parametrize(
    ("degrees", "coefficients", "k"), [(25, (1.218, 2.058, 15.68), 5.4), (35, (2.970, 3.419, 53.79), 21.0)]
)
def test_sand_coefficients(degrees, coefficients, k):
    assert sand_coefficients(np.radians(degrees)) == approx(coefficients, rel=5e-4)
    assert chart_subgrade(np.radians(degrees)) == approx(k * 1e6, rel=2e-3)


@pytest.mark.parametrize(("cyclic", "expected"), [(True, (22.18e-3, 2.387e-3)), (False, (20.99e-3, 2.309e-3))])
def test_the_oc3_pile_follows_openpile(cyclic, expected):
    assert pile_head(replace(SAND, cyclic=cyclic)) == approx(expected, rel=0.02)


def test_a_pile_in_clay_equals_a_collocation_solution():
    profile, stiffness = Profile((Clay(40, 8e3, 60e3, 0.01),), cyclic=False), 210e9 * np.pi / 64 * (6**4 - 5.88**4)

    def beam(z, u):
        p = profile.curve(np.maximum(z, 1e-9), np.full(z.shape, 6.0))(np.abs(u[0]))[0]
        return np.vstack([u[1], u[2], u[3], -np.sign(u[0]) * p / stiffness])

    def ends(top, tip):
        return np.array([top[2] - 60e6 / stiffness, top[3] - 2e6 / stiffness, tip[2], tip[3]])

    solved = solve_bvp(beam, ends, np.linspace(0, 36, 200), np.zeros((4, 200)), tol=1e-11, max_nodes=50_000)
    assert pile_head(profile, 2e6, 60e6, element=0.5) == approx([solved.y[0, 0], -solved.y[1, 0]], rel=1e-4)


def test_clay_passes_through_apis_points():
    static, cyclic = (Profile((Clay(50, 6e3, 30e3, 0.01),), cyclic=c) for c in (False, True))
    limit, y50, reduced = (90e3 + 18e3) * 2 + 0.5 * 30e3 * 3, 0.05, 12 / (0.4 + 0.5)
    assert reaction(static, 3, y50 * np.array([0.1, 1, 3, 8, 20]))[0] / limit == approx([0.23, 0.5, 0.72, 1, 1])
    assert reaction(cyclic, 3, y50 * np.array([1, 3, 15, 20]))[0] / limit == approx(
        [0.5, 0.72, *[0.72 * 3 / reduced] * 2]
    )
    assert reaction(cyclic, 30, [20 * y50])[0] == approx(0.72 * 9 * 30e3 * 2)


@pytest.mark.parametrize(
    "layer", [Sand(50, 1e4, 0.6, 2e7), Clay(50, 6e3, 30e3, 0.01), Tabulated(50, 1e4, (0.01, 0.1), (1e5, 3e5))]
)
def test_slopes_are_derivatives(layer):
    profile, y = Profile((layer,), stiffness=1.3), np.array([1e-3, 0.02, 0.3])
    difference = (reaction(profile, 3, y + 1e-7)[0] - reaction(profile, 3, y - 1e-7)[0]) / 2e-7
    assert reaction(profile, 3, y)[1] == approx(difference, rel=1e-5, abs=1e-2)


def test_a_straight_table_is_a_linear_spring():
    assert pile_head(Profile((Tabulated(36, 1e4, (1.0,), (6e7,)),))) == approx(
        pile_head(Profile((Linear(36, 0, 6e7),)))
    )


def test_layer_boundaries_on_nodes_or_between_them_converge_to_one_answer():
    assert pile_head(SAND, element=2.3) == approx(pile_head(SAND, element=0.25), rel=1e-4)
    assert pile_head(SAND, element=0.13, joints=False) == approx(pile_head(SAND, element=0.25), rel=1e-3)


def test_scour_is_the_same_as_deeper_water_over_what_soil_is_left():
    layers = [layer.model_dump(exclude_none=True) | {"bottom": layer.bottom - 3} for layer in oc3().soil.layers]
    deeper = oc3(site__depth=23, pile__penetration=33, soil__layers=layers, structure__added_mass=0)
    assert on_soil(oc3(soil__scour=3, structure__added_mass=0)).frequencies(2) == approx(
        on_soil(deeper).frequencies(2), rel=1e-4
    )


@pytest.mark.parametrize("profile", [SAND, Profile((Clay(40, 8e3, 20e3, 0.01),))])
def test_a_load_beyond_the_capacity_is_an_error(profile):
    with pytest.raises(InputError, match="beyond the pile's capacity"):
        pile_head(profile, 60e6, 3e9)


def test_tangent_and_secant_are_the_stiffness_along_and_across_the_load():
    structure, push = on_soil(oc3()), 1e3
    rest, beam = structure.at_rest(3e6), structure.beam
    change = (structure.at_rest(3e6 + push).motion - structure.at_rest(3e6 - push).motion) / (2 * push)
    assert beam.solve(rest.tangent, beam.forces_at(np.array([90.0])))[-2, 0] == approx(change[-2], rel=1e-3)
    assert beam.solve(rest.secant, structure.mean_loads(3e6))[:, 0] == approx(rest.motion, abs=1e-6)


def test_tilt_adds_the_moment_of_the_leaning_weight():
    structure = on_soil(oc3(structure__tilt="0.5 deg", structure__gravity=False, turbine__centre_offset=0))
    rest, beam = structure.at_rest(0), structure.beam
    z = np.linspace(-20, 87.6, 100_001)
    diameter, wall = (
        np.interp(z, [10, 87.6], [6, 3.87]),
        np.where(z < 10, 0.06, np.interp(z, [10, 87.6], [0.027, 0.019])),
    )
    first_moment = np.trapezoid(8500 * np.pi * wall * (diameter - wall) * (z + 20), z) + 350e3 * 109.567
    moment = beam.moments(rest.secant, structure.mean_loads(0), rest.motion[:, None])[beam.node_at(-20), 0]
    assert moment == approx(9.80665 * np.radians(0.5) * first_moment, rel=1e-4)
