"""Capacity and tilt, against piles that are solved one at a time, each on its own soil and under its own load."""

from dataclasses import replace

import numpy as np
import pytest
from loading import converted
from pisa_piles import TILL, bare_pile
from pytest import approx
from scipy.optimize import brentq
from scipy.special import ndtr

import bn_owt as bn
from bn_owt.limits.tilt import accumulated_share
from bn_owt.monopile.embedded import capacity, head_loads
from bn_owt.monopile.ground import ExtremeLoad, GroundCheck, capacities, extreme_load, lasting_tilts, load_curves
from bn_owt.monopile.tables.ground import probabilities
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.site.soil import Profile
from bn_owt.site.waves import wave_number
from bn_owt.structure.statics import equilibrium

CHECK = GroundCheck(8, 45, 1.4, 0.2, np.radians(0.25), 100, 0.25, 0.6, Lognormal(1e7, 0.3))


def in_till(strength, stiffness=1.0):
    (layer,) = TILL.layers
    layer = replace(layer, strength=tuple(strength * own for own in layer.strength))
    return bare_pile(Profile((layer,), stiffness=stiffness), element=2)


def tilt_left(pile, shear, strongest):
    loads = head_loads(pile, shear, 50 * shear)
    rotation = equilibrium(pile.beam, pile.reactions, loads).motion[-1]
    elastic = pile.beam.solve(pile.initial_springs, loads)[-1, 0]
    return rotation * (1 + accumulated_share(shear / strongest, 0.0, 100)) - elastic


def test_leblancs_law():
    assert [accumulated_share(0.2, 1 / 6, own) for own in (1e4, 1e7)] == approx([1.1, 9.3], rel=0.01)


@pytest.mark.parametrize("strength", [0.4, 1.0, 2.2])
def test_one_curve_serves_every_strength(strength):
    curves, pile = load_curves([(in_till(1), 1e7, 50.0)], Execution()), in_till(strength)
    strongest, factor = capacity(pile, 1, 50)[0], np.array([[strength]])
    assert capacities(curves, factor).item() == approx(strongest, rel=0.005)
    shears, tilts = (own.ravel() for own in lasting_tilts(curves, factor, 0.0, 100))
    assert np.interp(0.35 * strongest, shears, tilts) == approx(tilt_left(pile, 0.35 * strongest, strongest), rel=0.015)


def test_the_probabilities_on_a_known_modulus():
    modulus, (scores, weights), limits = 7e6, np.polynomial.hermite_e.hermegauss(15), []
    known = np.log(modulus / CHECK.prior.median) / CHECK.prior.log_sd
    for strength in Lognormal(1, 0.25)(0.6 * known + 0.8 * scores):
        pile = in_till(strength, 0.7)
        strongest = capacity(pile, 1, 50)[0]
        tilting = brentq(
            lambda f, p=pile, s=strongest: tilt_left(p, f, s) - CHECK.tilt_limit, 1e5, strongest, rtol=1e-4
        )
        limits.append([strongest, tilting])
    overturning, tilting = weights / weights.sum() @ ndtr(np.log(7e6 / np.array(limits)) / np.sqrt(np.log(1.04)))
    curves = load_curves([(in_till(1), modulus, 50.0)], Execution())
    ours = probabilities(curves, np.array([modulus]), ExtremeLoad(7e6, 3.5e8, 0.0, 0.0), CHECK)[:, 0]
    assert ours == approx([overturning, tilting - overturning], rel=0.03)


def test_the_extreme_load_of_a_low_wave_is_airys_inertia_and_the_rotors_gust():
    own = converted(bn.load_study("oc3-pile"), {"loads.drag_coefficient": 0})
    load = extreme_load(own.monopile.support, own.loads, replace(CHECK, wave_height=1.0, wind_speed=20))
    k = wave_number(np.array([np.sqrt(9.81) / 12.7]), 20).item()
    wave = 2 * own.loads.morison.density * 9.81 * np.pi * 9 * 0.93 * np.tanh(20 * k)
    assert load.shear - 1.4 * 689e3 == approx(wave, rel=0.04)
    assert load.moment - 1.4 * 689e3 * 110 == approx(wave * (20 - np.tanh(10 * k) / k), rel=0.05)
