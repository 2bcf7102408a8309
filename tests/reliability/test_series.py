import numpy as np
import pytest
from pytest import approx
from scipy import stats

from bn_owt.reliability.series import failure_of_any

BELOW, COUNTS = np.array([0, 0.2, 0.9]), np.array([2, 5, 30])


@pytest.mark.parametrize(("own", "common"), [(0.3, 0.5), (0.6, 0.2), (0.02, 0.6)])
def test_a_series_system_agrees_with_a_plain_simulation(own, common):
    random = np.random.default_rng(1)
    margins = -1.2 - np.repeat(BELOW, COUNTS) + own * random.normal(size=(400_000, COUNTS.sum()))
    failed = margins.max(axis=1) + common * random.normal(size=len(margins)) > 0
    assert failure_of_any(np.array(-1.2), BELOW, COUNTS, own, common) == approx(failed.mean(), rel=0.03)


@pytest.mark.parametrize("index", [1, 3, 5])
def test_one_member_or_fully_correlated_ones_fail_as_a_normal_margin(index):
    one = failure_of_any(np.array(-0.5 * index), np.zeros(1), np.ones(1), 0.3, 0.4)
    alike = failure_of_any(np.array(-0.5 * index), BELOW, COUNTS, 0, 0.5)
    assert (one, alike) == approx([stats.norm.sf(index)] * 2, rel=0.01)
