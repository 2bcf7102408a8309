import itertools

import numpy as np
import pytest
from cracks import benchmark_cracks
from loading import converted
from pytest import approx
from scipy import special, stats
from scipy.integrate import solve_ivp

import bn_owt as bn
from bn_owt.lifetime.calibration import calibrated, failed_by
from bn_owt.lifetime.cells import Cells
from bn_owt.lifetime.detection import Inspection, LogLogistic, Points
from bn_owt.lifetime.farm import Farm, FarmPlanner, FarmRule
from bn_owt.lifetime.history import Outlook, Situation
from bn_owt.lifetime.plans import Prices, do_nothing, tally
from bn_owt.lifetime.spread import Levels, Spread
from bn_owt.lifetime.weld import Crack, InitialDepth, yearly_progress
from bn_owt.reliability.factors import normal_grid

INPUTS = converted(bn.load_study("one-weld"))
DEPTHS = np.geomspace(1e-4, 0.03, 7)


@pytest.mark.parametrize("exponent", [1.6, 2, 3, 3.5])
def test_a_crack_grows_as_the_law_integrated_in_steps_does(exponent):
    crack, rate = Crack(exponent, InitialDepth("exponential", 1e-3), 0.02), 0.02
    life = crack.way_to_go(np.array(0.5e-3)) / rate
    stepped = solve_ivp(lambda _, a: rate * a ** (exponent / 2), (0, life), [0.5], t_eval=[0.6 * life, life], rtol=1e-9)
    assert 1000 * crack.depth(np.array(0.5e-3), np.array([0.6, 1])) == approx(stepped.y[0], rel=1e-3)


def test_the_benchmark_fails_as_often_as_its_continuous_model():
    at = Outlook(INPUTS.weld, None, 30).situation(2)
    failed = np.cumsum(tally(do_nothing(at), at).failures[0])
    assert failed[[9, 19, 29]] == approx([0.0040, 0.0266, 0.0634], abs=1e-4)


@pytest.mark.parametrize(
    ("method", "access", "found"),
    [
        ("eddy_current", "good", 1.9),
        ("acfm", "normal", 5.2),
        ("magnetic_particles", "poor", 13.3),
        ("ultrasound", "poor", 12.6),
        ("visual", "good", 121 / 5),
        ("visual", "poor", 636 / 5),
    ],
)
def test_nine_cracks_in_ten_are_found_at_the_standards_depth(method, access, found):
    assert LogLogistic.of(method, access)(np.array(found / 1000)) == approx(0.9, abs=0.003)


@pytest.mark.parametrize("more", [{}, {"second_look": True}, {"sizes": (0.002, 0.006)}])
def test_outcomes_agree_with_simulated_looks(more):
    inspection, random = Inspection(Points((0.001, 0.01), (0.2, 0.9)), 0.1, **more), np.random.default_rng(1)
    true = random.random((2, 40_000, 1)) < np.interp(DEPTHS, [0, 0.001, 0.01], [0, 0.2, 0.9])
    found, scores = true | (random.random(true.shape) < 0.1), random.normal(size=(40_000, 1))
    measured = np.where(true[0], DEPTHS * np.exp(0.198 * scores), 0.001 * np.exp(0.8326 * scores - 0.3466))
    outcome = found[0] * (1 + found[1] * ("second_look" in more) + np.searchsorted(more.get("sizes", ()), measured))
    counted = [(outcome == own).mean(axis=0) for own in range(len(inspection.outcome_names))]
    assert inspection.outcomes(DEPTHS) == approx(np.array(counted), abs=0.008)


@pytest.mark.parametrize(
    ("branches", "scale", "published", "on_the_curve"),
    [
        (((3, 12.164), (5, 15.606)), 10.2093, -27.6248, (0.0380, 0.168)),
        (((3, 11.764), (5, 15.606)), 7.4015, -27.1645, (0.0107, 0.0631)),
        (((3, 11.687),), 4.5917, -26.4547, (0.00041, 0.0079)),
    ],
)
def test_the_calibration_meets_the_three_welds_of_liege(branches, scale, published, on_the_curve):
    """Weibull's ranges of shape 0.8, whose scale is normal. Their C is for the mean range."""
    cycles, years, (scores, weights) = 5_049_216, np.arange(1, 21), normal_grid(0.05, 6)
    scales, ranges = scale * (1 + 0.25 * scores).clip(0.01), np.geomspace(1e-3, 2e3, 3000)
    inverse_life = np.min([ranges**m / 10**a for m, a in branches], axis=0)
    damage = cycles * np.trapezoid(stats.weibull_min.pdf(ranges, 0.8, scale=scales[:, None]) * inverse_life, ranges)
    resistance = stats.norm(0.4 * np.log(10) - np.log(1.09) / 2, np.hypot(0.2 * np.log(10), np.sqrt(np.log(1.09))))
    target = resistance.cdf(np.log(np.outer(years, damage))) @ weights
    assert target[[9, 19]] == approx(on_the_curve, rel=0.03)

    crack = Crack(3, InitialDepth("exponential", 1e-3), 0.06)
    known = Spread.of(3 * np.log(scales * special.gamma(2.25)) + yearly_progress(3, cycles), weights)
    known += Spread.normal(-1.5 * np.log(1.01), 3 * np.sqrt(np.log(1.01)))
    mean, sd = calibrated(crack, known, target)
    reached = failed_by(crack, known + Spread.normal(mean, sd), years)
    assert mean == approx(published, abs=0.1)
    assert reached[19] == approx(on_the_curve[1], rel=0.03) and reached[9] == approx(on_the_curve[0], rel=0.15)


@pytest.mark.slow
def test_four_of_five_welds_cost_what_the_benchmark_has_on_its_own_bins():
    """Its state is a bin and an age. So cells are paths through its tables, which are counted from sampled cracks."""
    random, edges, paths = np.random.default_rng(1), np.append(0, np.geomspace(1e-4, 20, 29)), 300_000
    bins = np.searchsorted(edges[1:], benchmark_cracks(random, 400_000) * (1 + 1e-9))
    walked = [bins[0, :paths]]
    for before, after in itertools.pairwise(bins):
        order, counts = np.argsort(before, kind="stable"), np.bincount(before, minlength=30)
        picked = (np.cumsum(counts) - counts)[walked[-1]] + (random.random(paths) * counts[walked[-1]]).astype(int)
        walked.append(after[order[picked]])
    walked, middles = np.array(walked[1:]), np.append((edges[1:] + edges[:-1]) / 2, 21) / 1000
    lives = np.where(walked[-1] == 29, (walked < 29).sum(axis=0) + 0.5, 99)
    cells = Cells(lives, middles[walked], Levels(np.zeros(1)), np.full((1, paths), 1 / paths), *[None] * 3)
    at, prices = (
        Situation.new(cells, INPUTS.weld, INPUTS.inspections["air"], 30),
        Prices(1, 20, 1e4, discount_rate=1 / 19),
    )
    assert FarmPlanner(at, Farm(5, 4), prices, 1).costed(FarmRule(5, 10, 10, None, 1)).cost == approx(25.17, rel=0.02)
