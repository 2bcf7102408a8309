import numpy as np
import pytest
import storms
from pytest import approx
from scipy import integrate

from bn_owt.response.loads import Flow, Morison
from bn_owt.response.parked import Exposure
from bn_owt.site.steep_sea import SteepSea, breaking_gain, strips
from bn_owt.site.storms import wave_factor, wind_factor
from bn_owt.site.synthesis import Record
from bn_owt.site.turbulence import Turbulence, kaimal
from bn_owt.site.waves import jonswap, wave_number
from bn_owt.structure.support import Can, Steel, Support, TopMass

RECORD = Record(600, 0.25, 1)


def test_the_conversions_give_the_factors_of_iec_61400_3_for_one_hour():
    """Its 1.09 on Hs and 0.95 on the wind are recalled, not checked against their source."""
    assert wave_factor(10800, 3600, 9) == approx(1.09, abs=0.005)
    assert wind_factor(600, 3600, 0.12) == approx(0.95, abs=0.005)


def test_turbulence_has_kaimals_variance_and_the_coherence_asked_for():
    assert integrate.quad(kaimal, 0, np.inf, (30, 2, 340))[0] == approx(4)
    field = Turbulence.after_iec(RECORD, np.array([[0, 90], [12, 106]]), 30, 2, 90)
    random, f = np.random.default_rng(1), RECORD.frequencies[:60]
    one, other = np.array([field.amplitudes(random)[:, :60] for _ in range(400)]).transpose(1, 0, 2)
    power = 2 * kaimal(f, 30, 2, 340.2) / 600
    assert (np.abs(one) ** 2 / power).mean() == approx(1, abs=0.02)
    coherence = np.exp(-12 * np.hypot(f * 20 / 30, 0.12 * 20 / 340.2))
    assert (one * other.conj()).real.mean(axis=0) / power == approx(coherence, abs=0.1)


def pile_forces(water, edges):
    support = Support((Can(-20, 90, (6, 6), (0.06, 0.06)),), Steel(210e9, 7850), TopMass(1), 20)
    coefficients = Exposure(90, 90, 60, 0, 0, edges, Morison(1025, 2, 1)).coefficients(support)[9:, 9:]
    return coefficients @ np.vstack([water.velocity_squared, water.acceleration])


def test_a_low_sea_gives_the_linear_force():
    edges = strips(20, 10)
    surface = RECORD.synthesise(jonswap(RECORD.frequencies, 0.05, 8, 3.3), np.random.default_rng(1))
    ours = pile_forces(SteepSea(RECORD, edges, 0.05, 8, 15).water(surface), edges).sum(axis=0)
    linear = RECORD.series(Flow.under(RECORD, surface, 20).forces(Morison(1025, 2, 1), np.full(10, 6.0)).sum(axis=0))
    assert np.std(ours - linear) < 0.03 * linear.std()


def test_the_drag_under_a_stokes_crest_reaches_the_moving_surface():
    edges, surface, omega, a, d = strips(20, 10), np.zeros(600, complex), 2 * np.pi / 10, 3, 20
    surface[59], k = a, wave_number(np.array([0.1]), d).item()
    crest = a + k * a**2 / 4 * np.cosh(k * d) * (2 + np.cosh(2 * k * d)) / np.sinh(k * d) ** 3

    def velocity(z):
        height = min(z, 0) + d
        second = 0.75 * a**2 * omega * k * np.cosh(2 * k * height) / np.sinh(k * d) ** 4
        return a * omega * (np.cosh(k * height) / np.sinh(k * d) + k * max(z, 0)) + second

    water = SteepSea(RECORD, edges, 6, 10, 15).water(surface)
    assert water.surface[0] == approx(crest, rel=1e-5)
    drag = 1025 * 3 * integrate.quad(lambda z: velocity(z) ** 2, -d, crest, points=[0])[0]
    assert pile_forces(water, edges)[:, 0].sum() == approx(drag, rel=0.01)


def test_only_waves_above_the_limit_are_scaled_down():
    t = np.arange(2400) / 40
    surface = np.sin(2 * np.pi * t + 0.1) * (2 + 6 * np.exp(-(((t - 30) / 2) ** 2)))
    limited = surface * breaking_gain(surface, surface, 10)
    assert np.ptp(limited) == approx(10, rel=0.03)
    assert limited[:800] == approx(surface[:800])


@pytest.mark.parametrize("sea", [storms.SEAS[1], storms.SEAS[5]])
def test_parked_maxima_are_within_a_quarter_of_openfasts(sea):
    assert storms.our_medians([sea], 20)[0] == approx(storms.openfast_median(*sea), rel=0.25)
