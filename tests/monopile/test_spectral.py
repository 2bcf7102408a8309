"""The spectral estimate against closed forms and against the series that it stands for."""

from dataclasses import replace

import numpy as np
import pytest
from counted import counted_damage
from oc3 import oc3
from pytest import approx
from scipy import integrate, stats

import bn_owt as bn
from bn_owt.limits.sn import c203
from bn_owt.monopile.hot_spots import moment_spectra
from bn_owt.monopile.load_spectra import load_spectra
from bn_owt.monopile.loads import Excitation
from bn_owt.runtime.execution import Execution


@pytest.mark.parametrize("environment", ["air", "cathodic", "corrosion"])
@pytest.mark.parametrize("sd", [2e6, 15e6, 80e6])
def test_a_narrow_band_does_the_damage_of_rayleighs_ranges(environment, sd):
    curve, wall = c203("D", environment), np.array(0.06)
    mean = integrate.quad(lambda x: curve.per_cycle(2 * sd * x, wall) * stats.rayleigh.pdf(x), 0, 12, epsabs=0)[0]
    assert curve.per_random_cycle(np.array(sd), wall)[0] == approx(mean, rel=1e-3)


def test_the_covariances_are_those_of_the_simulated_moments():
    askew = {"angle": ["40 deg"], "probability": [1]}
    plant = oc3(simulation__duration=3600, simulation__seeds=2, site__misalignment=askew, loads__imbalance=1400)
    loads = replace(plant.loads, climate=replace(plant.loads.climate, load_cases=plant.loads.climate.load_cases[2:3]))
    moments, sums = moment_spectra([plant.monopile], loads, plant.check, load_spectra(loads, Execution())), []
    for seed in range(2):
        forcing = Excitation(loads, 20, 0, seed)
        systems = moments.batch.under_each(forcing.states[:1], loads.damping)
        ((_, (x, y)),) = forcing.moments(systems, forcing.states[0], forcing.wave_forces(moments.batch.diameters))
        sums.append([(a * b.conj()).real.sum(axis=-1)[0] / 2 for a, b in ((x, x), (x, y), (y, y))])
    ours, (xx, xy, yy) = moments.moments[0, 2, :, 0], np.mean(sums, axis=0)
    assert ours[0] == approx(xx, rel=0.03) and ours[2] == approx(yy, rel=0.06)
    assert np.abs((ours[1] - xy) / np.sqrt(xx * yy)).max() < 0.04


@pytest.mark.slow
def test_the_table_of_the_papers_study_is_that_of_long_counts_on_other_seeds(soil_test):
    designs = soil_test._inputs.stated
    loads = replace(designs.loads, simulation=replace(designs.loads.simulation, seed=99, seeds=100))
    for name, modulus in (("d5", 14e6), ("d4", 25e6), ("d11", 9e6)):
        pile = designs.monopiles[name].on_soil(modulus)
        counted = counted_damage(pile, loads, designs.check)
        assert soil_test._physics.damage[name](pile.frequencies()) == approx(counted.mean(), rel=0.015)


@pytest.mark.slow
def test_with_blades_it_is_that_of_counts_on_piles_that_are_no_anchors():
    of = bn.load_study("borssele")._file.converted().design_set
    cases = of.designs.on_soil(0.4 * of.modulus.median)[3::9]
    ours = of.designs.damages(cases, of.anchors, "", Execution()).worst[0]
    counted = [counted_damage(pile.on_soil(soil), of.designs.loads, of.designs.check).mean() for pile, soil, _ in cases]
    assert ours == approx(counted, rel=0.04)
