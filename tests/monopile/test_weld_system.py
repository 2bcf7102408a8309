import numpy as np
import pytest
from pytest import approx

import bn_owt as bn
from bn_owt.monopile.weld_system import BELOW_WORST, WeldSystem, wall_lengths, worst_and_lengths


def test_the_count_of_welds_does_not_depend_on_the_mesh():
    """Where ln of the damage falls by 0.05 for each metre from a peak, the mean weld lies 25 m from that."""
    for count in (101, 801):
        depths = np.linspace(-50, 50, count)
        counts = WeldSystem(2.5, 0.5).counts(
            worst_and_lengths(np.exp(-0.05 * np.abs(depths)), wall_lengths(depths))[1:]
        )
        assert counts.sum() == approx(100 / 2.5)
        assert counts @ BELOW_WORST / counts.sum() == approx(0.05 * 25, rel=0.01)


def test_a_narrow_peak_is_a_whole_weld():
    depths = np.linspace(0, 10, 101)
    assert (
        WeldSystem(3, 0.5).counts(worst_and_lengths(np.where(depths == 5, 1, 0.01), wall_lengths(depths))[1:])[0] == 1
    )


@pytest.mark.slow
@pytest.mark.parametrize(("correlation", "spacing"), [(1, 3), (0.5, 3), (0, 1.5)])
def test_a_structure_fails_as_often_as_a_simulation_of_all_its_welds(correlation, spacing):
    """On a soil that is all but known, so that fatigue.csv has the damage, for the median S-N curve."""
    life = {"name": "life", "key": "fatigue.life_factor", "distribution": "lognormal", "mean": 1, "cov": 0.5}
    changes = {"grid": {"diameter": [7], "thickness": [0.059], "penetration": [34]}, "storm": None, "target": None}
    changes |= {"ground.enabled": False, "soil.modulus.cov": 0.01, "soil.frequency_cov": 0, "uncertain": [life]}
    changes |= {"fatigue.weld_correlation": correlation, "fatigue.weld_spacing": spacing, "code_check": None}
    changes |= {"loads.bias_cov": 0}
    result = bn.load_study("nrel5mw").replace(changes).run()
    along = result.tables["fatigue"].groupby("depth")["damage"].max()
    welds = along.idxmax() + spacing * np.arange(-200, 200)
    damage = np.interp(welds[(welds >= along.index[0]) & (welds <= along.index[-1])], along.index, along)

    random, lives = np.random.default_rng(1), 200_000
    scatter, miner = np.sqrt(np.log1p([0.5**2, 0.3**2]))
    scores = np.sqrt(correlation) * random.normal(size=(lives, 1))
    scores = scores + np.sqrt(1 - correlation) * random.normal(size=(lives, len(damage)))
    worst = (damage / np.exp(scatter * scores)).max(axis=1)
    failed = worst > random.lognormal(-(miner**2) / 2, miner, lives)
    assert result.designs[0].fatigue_probability == approx(failed.mean(), rel=0.1)
