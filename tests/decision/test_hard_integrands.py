"""Steps, thin bands, atoms and far tails, where sampling alone would miss something and not know it."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import stats

import bn_owt as bn
from bn_owt.decision.measurements import copula_link

NORMAL = stats.norm()


def on_a_normal(kind, function, as_noise, seed=1):
    model = bn.Model()
    if not as_noise:
        model.variable("x", ot.Normal())
    getattr(model, kind)("node", function, **({"noise": {"x": ot.Normal()}} if as_noise else {"parents": ["x"]}))
    return model.discretise(seed=seed).solve()


@pytest.mark.parametrize("as_noise", [False, True])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_thin_band_and_a_step(as_noise, seed):
    band = on_a_normal("event", lambda x: np.abs(x - 0.8) - 0.002, as_noise, seed).probability("node")
    assert band.value == approx(NORMAL.cdf(0.802) - NORMAL.cdf(0.798), rel=1e-6)
    step = on_a_normal("cost", lambda x: 1e6 * (x > 3.02), as_noise, seed)
    assert step.expected_utility == approx(-1e6 * NORMAL.sf(3.02), rel=1e-6)


def test_a_staircase_with_a_step_at_the_median():
    assert on_a_normal("function", lambda x: np.ceil(x), True).mean("node").value == approx(0.5, abs=1e-6)


@pytest.mark.parametrize(
    ("noise", "mean"), [(ot.Bernoulli(1e-6), 1e-6), (ot.Poisson(3), 3), (ot.Binomial(5, 0.3), 1.5)]
)
def test_discrete_noise_is_summed(noise, mean):
    model = bn.Model()
    model.utility("gain", lambda n: n, noise={"n": noise})
    assert model.discretise().solve().expected_utility == approx(mean)


def test_an_atom_and_a_gap_in_a_distribution():
    model = bn.Model()
    model.variable("rain", ot.Mixture([ot.Dirac(0), ot.Exponential(1)], [0.6, 0.4]))
    model.variable("level", ot.Mixture([ot.Uniform(0, 1), ot.Uniform(10, 11)], [0.97, 0.03]))
    model.event("dry", lambda rain: rain, parents=["rain"])
    solution = model.discretise().solve()
    assert (solution.probability("dry").value, solution.mean("level").value) == approx((0.6, 0.8), rel=1e-5)


@pytest.mark.parametrize(
    ("limit_state", "truth"),
    [
        (lambda a, b, c, d: 5 - (a + b + c + d) / 2, NORMAL.sf(5)),
        (lambda a, b, c, d: np.minimum(np.minimum(4.3 - a, 4.3 - b), 5 - d), 2 * NORMAL.sf(4.3) + NORMAL.sf(5)),
    ],
)
def test_rare_events_in_several_noise_variables(limit_state, truth):
    model = bn.Model()
    model.event("failure", limit_state, noise=dict.fromkeys("abcd", ot.Normal()))
    found = model.discretise().solve().probability("failure")
    assert abs(found.value - truth) <= found.error <= 0.021 * truth


def test_a_cap_sets_a_threshold_on_a_continuous_observation():
    model = bn.Model()
    model.variable("x", ot.Normal())
    model.decision("repair", [False, True], observes=["x"])
    model.event(
        "failure", lambda x, repair, n: 4 + 9 * repair - x - n, parents=["x", "repair"], noise={"n": ot.Normal()}
    )
    model.cost("cost", [0, 10], parents=["repair"])
    solution = model.discretise().solve(caps={"failure": 0.01})
    assert abs(solution.expected_utility + 10 * NORMAL.sf(4 - NORMAL.isf(0.01))) <= solution.error < 0.003
    again = solution.diagram.evaluate({"repair": solution.policy("repair")})
    assert again.expected_utility == approx(solution.expected_utility)


def test_an_option_that_wins_only_in_a_narrow_range():
    model = bn.Model()
    model.variable("x", ot.Normal())
    model.decision("act", [0, 1])
    model.utility("gain", lambda x, act: act * (0.1 - np.abs(x - 0.25)), parents=["x", "act"])
    value = model.discretise().value_of_information("x", before="act")
    assert abs(value.value - NORMAL.expect(lambda x: 0.1 - abs(x - 0.25), lb=0.15, ub=0.35)) <= value.error < 3e-5


def test_quantiles_with_a_rare_failure_and_with_costs_that_cancel():
    model = bn.Model()
    model.variable("x", ot.Normal(0, 100))
    model.chance("failure", [False, True], table=[0.99, 0.01])
    model.cost("cost", lambda x, failure: 100 + x + 1e4 * failure, parents=["x", "failure"])
    model.utility("hedge", lambda x: 0.9 * x, parents=["x"])
    assert model.discretise().solve().risk_profile().quantile(0.95) == approx(
        100 + 10 * NORMAL.ppf(0.95 / 0.99), abs=0.5
    )


def test_a_precise_reading_is_possible_evidence():
    model = bn.Model()
    model.variable("x", ot.Normal())
    model.measurement("z", of="x", error=ot.Normal(0, 0.003))
    with bn.errors.collected_warnings():
        assert model.discretise().solve({"z": 1.4}).mean("x").value == approx(1.4, abs=1e-3)


@pytest.mark.parametrize("value", [17, 2.4])
def test_evidence_that_a_count_cannot_take_is_refused(value):
    model = bn.Model()
    model.variable("n", ot.Binomial(5, 0.3))
    with pytest.raises(bn.InputError, match="probability zero"):
        model.discretise().solve({"n": value})


def test_a_function_that_collapses_its_arrays_is_refused():
    with pytest.raises(bn.InputError, match=r"np\.maximum, not np\.max"):
        on_a_normal("cost", lambda x: np.max([x, 0 * x]), False)


def test_a_mean_that_lives_in_the_cut_off_tail_is_flagged():
    model = bn.Model()
    model.cost("cost", lambda x: x, noise={"x": ot.Pareto(1, 0.9, 0)})
    with pytest.warns(bn.AnalysisWarning) as caught:
        model.discretise()
    assert "extreme tail of 'x'" in str(caught[0].message)


def test_a_copula_without_a_density_is_refused():
    with pytest.raises(bn.InputError, match="no density"):
        bn.Model().variables({"a": ot.Normal(), "b": ot.Normal()}, copula=ot.MinCopula(2))


MOSTLY_ZERO = ot.Mixture([ot.Dirac(0.0), ot.LogNormal(0, 0.5)], [0.9, 0.1])


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("as_noise", [False, True])
@pytest.mark.parametrize(
    ("distribution", "margin", "truth"),
    [
        (MOSTLY_ZERO, lambda x: 4 - x, 0.1 * stats.lognorm(0.5).sf(4)),
        (MOSTLY_ZERO, lambda x: x, 0.9),
        (ot.Geometric(0.02), lambda x: 400 - x, 0.98**399),
        (ot.Geometric(0.005), lambda x: 1000 - x, 0.995**999),
    ],
)
def test_events_on_distributions_with_atoms(distribution, margin, truth, as_noise, seed):
    model = bn.Model()
    if not as_noise:
        model.variable("x", distribution)
    model.event("event", margin, **({"noise": {"x": distribution}} if as_noise else {"parents": ["x"]}))
    assert model.discretise(seed=seed).solve().probability("event").value == approx(truth, rel=1e-5)


@pytest.mark.parametrize(
    "noise",
    [
        ot.Mixture([ot.Normal(1, 0.1), ot.Normal(1e4, 10)], [1 - 1e-4, 1e-4]),
        ot.Mixture([ot.Normal(1, 0.1), ot.Normal(100, 1)], [0.99, 0.01]),
        ot.Mixture([ot.Dirac(0.0), bn.lognormal(mean=1e6, cov=0.2)], [0.99, 0.01]),
    ],
)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_mean_of_noise_with_a_gap_or_an_atom(noise, seed):
    model = bn.Model()
    model.cost("loss", lambda e: e, noise={"e": noise})
    solution = model.discretise(seed=seed).solve()
    assert abs(solution.expected_utility + noise.getMean()[0]) <= solution.error <= 0.01 * noise.getMean()[0]


def test_a_copula_keeps_its_far_tail():
    given, own, theta = 5.0, 5.2, 5
    u, v = -NORMAL.logcdf(given), -NORMAL.logcdf(own)
    total = (u**theta + v**theta) ** (1 / theta)
    below = np.exp(u - total) * (u / total) ** (theta - 1)
    found = copula_link(ot.GumbelCopula(theta), 1)(np.array([[given]]), np.array([own]))
    assert NORMAL.sf(found.item()) == approx(1 - below, rel=1e-3)


def test_a_distribution_from_scipy():
    model = bn.Model()
    model.variable("x", ot.Distribution(ot.SciPyDistribution(stats.gumbel_r())))
    model.event("event", lambda x: 3 - x, parents=["x"])
    assert model.discretise().solve().probability("event").value == approx(stats.gumbel_r.sf(3), rel=1e-4)
