"""Continuous models against closed forms and quadrature."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import integrate, stats

import bn_owt as bn
from bn_owt.decision.measurements import score_correlation

NORMAL = stats.norm()


def assert_within(estimate, truth, share=0.021):
    assert abs(estimate.value - truth) <= estimate.error + 1e-7 * abs(truth)  # crossings are solved to 1e-7
    assert estimate.error <= share * abs(truth)


def normal_value(mean, sd):
    """The value of learning a normal payoff before taking or leaving it."""
    return sd * (NORMAL.pdf(mean / sd) - abs(mean) / sd * NORMAL.sf(abs(mean) / sd))


def gamble(**measurement):
    model = bn.Model()
    model.variable("X", ot.Normal(1, 2))
    model.measurement("Z", of="X", **measurement)
    model.decision("act", [False, True], observes=["Z"])
    model.utility("gain", lambda X, act: X * act, parents=["X", "act"])
    return model


@pytest.mark.parametrize("form", ["nodes", "function", "noise", "mixed"])
def test_a_failure_probability_of_1e_minus_7(form):
    inputs = {"R": ot.Normal(100 + NORMAL.isf(1e-7) * np.hypot(15, 10), 15), "S": ot.Normal(100, 10)}
    nodes = {"noise": [], "mixed": ["R"]}.get(form, ["R", "S"])
    model = bn.Model()
    for name in nodes:
        model.variable(name, inputs.pop(name))
    if form == "function":
        model.function("margin", lambda R, S: R - S, parents=nodes)
        model.event("failure", lambda margin: margin, parents=["margin"])
    else:
        model.event("failure", lambda R, S: R - S, parents=nodes, noise=inputs)
    assert_within(model.discretise().solve().probability("failure"), 1e-7, 0.0205)


def test_a_nonlinear_limit_state_is_integrated_through_the_noise():
    model = bn.Model()
    model.event("failure", lambda N: 1 - np.exp(N - 6), noise={"N": ot.Normal()})
    assert model.discretise().solve().probability("failure").value == approx(NORMAL.sf(6), rel=1e-6)


def test_a_limit_state_that_is_not_monotonic():
    model = bn.Model()
    model.event("inside", lambda N: np.abs(N - 0.3) - 0.1, noise={"N": ot.Normal()})
    model.event("outside", lambda M: 5 - np.abs(M - 0.2), noise={"M": ot.Normal()})
    solution = model.discretise().solve()
    assert_within(solution.probability("inside"), NORMAL.cdf(0.4) - NORMAL.cdf(0.2))
    assert_within(solution.probability("outside"), NORMAL.sf(5.2) + NORMAL.sf(4.8))


def test_an_event_includes_a_margin_of_exactly_zero():
    model = bn.Model()
    model.variable("X", ot.Normal())
    model.function("floor", lambda X: np.maximum(X, 0.5), parents=["X"])
    model.event("at_floor", lambda floor: floor - 0.5, parents=["floor"])
    assert model.discretise().solve().probability("at_floor").value == approx(NORMAL.cdf(0.5), rel=1e-6)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ot.WeibullMin(2, 1.5), stats.weibull_min(1.5, scale=2)),
        (ot.Gumbel(1, 2), stats.gumbel_r(2, 1)),
        (ot.Uniform(1, 4), stats.uniform(1, 3)),
        (ot.Beta(0.5, 0.5, 0, 5), stats.beta(0.5, 0.5, scale=5)),
        (ot.Pareto(1, 3.5, 0), stats.pareto(3.5)),
        (ot.Poisson(2.5), stats.poisson(2.5)),
    ],
)
def test_any_distribution(ours, theirs):
    model = bn.Model()
    model.variable("X", ours)
    model.decision("act", [False, True])
    model.utility("gain", lambda X, act: (X - 2.2) * act, parents=["X", "act"])
    truth = theirs.expect(lambda x: x - 2.2, lb=3 if ours.isDiscrete() else 2.2) - max(theirs.mean() - 2.2, 0)
    estimate = model.discretise().value_of_information("X", before="act")
    assert abs(estimate.value - truth) <= estimate.error + 1e-6
    assert estimate.error <= 0.0051 * truth


def test_parameters_that_depend_on_parents():
    model = bn.Model()
    model.chance("site", {"calm": 0.0, "rough": 3.0}, table=[0.7, 0.3])
    model.variable("level", ot.Normal(0, 1))
    model.variable("load", lambda site, level: ot.Normal(site + level, 2), parents=["site", "level"])
    model.event("over", lambda load: 8 - load, parents=["load"])
    truth = 0.7 * NORMAL.sf(8 / 5**0.5) + 0.3 * NORMAL.sf(5 / 5**0.5)
    assert_within(model.discretise().solve().probability("over"), truth)


def test_a_normal_copula_in_four_dimensions_keeps_each_correlation():
    matrix = np.array([[1, 0.1, 0.2, 0.7], [0.1, 1, -0.3, 0.3], [0.2, -0.3, 1, 0], [0.7, 0.3, 0, 1]])
    link = bn.decision.measurements.copula_link(ot.NormalCopula(ot.CorrelationMatrix(matrix)), 3)
    given = np.array([[0.3, -1.0, 0.5]])
    theirs = ot.Normal([0] * 4, ot.CovarianceMatrix(matrix)).computeConditionalCDF(0.4, given[0])
    assert NORMAL.cdf(link(given, np.array([0.4]))).item() == approx(theirs)


@pytest.mark.parametrize("copula", [ot.ClaytonCopula(2.0), ot.NormalCopula(ot.CorrelationMatrix([[1, 0.6], [0.6, 1]]))])
def test_dependent_inputs(copula):
    model = bn.Model()
    model.variables({"a": ot.Exponential(1), "b": ot.Normal()}, copula=copula)
    model.event("both_low", lambda a, b: np.maximum(a - 0.2, b + 1), parents=["a", "b"])
    truth = copula.computeCDF([1 - np.exp(-0.2), NORMAL.cdf(-1)])
    assert_within(model.discretise().solve().probability("both_low"), truth)


def test_correlation_is_pearsons_between_the_variables():
    assert score_correlation("Z", bn.lognormal(mean=30e6, cov=0.3), 0.8) == approx(
        np.log(1.072) / np.log(1.09), abs=1e-6
    )
    assert score_correlation("Z", ot.Uniform(), 0.8) == approx(2 * np.sin(0.8 * np.pi / 6), abs=1e-6)


@pytest.mark.parametrize(
    ("measurement", "variance"),
    [
        ({"correlation": 0.8}, 2.25),
        ({"correlation": 0.8, "repeats": 3}, 0.75),
        ({"correlation": 1}, 0),
        ({"error": ot.Normal(5, 1.5), "repeats": 4}, 2.25 / 4),
    ],
)
def test_measurements_of_a_normal_payoff(measurement, variance):
    value = gamble(**measurement).discretise().value_of_observation("Z")
    assert_within(value, normal_value(1, 4 / np.sqrt(4 + variance)), 0.0051)


def test_two_separate_readings_equal_one_repeated():
    model = bn.Model()
    model.variable("X", ot.Normal(1, 2))
    for name in ("first", "second"):
        model.measurement(name, of="X", error=ot.Normal(0, 1.5))
    model.decision("act", [False, True], observes=["first", "second"])
    model.utility("gain", lambda X, act: X * act, parents=["X", "act"])
    assert_within(model.discretise().value_of_observation(["first", "second"]), normal_value(1, 4 / np.sqrt(5.125)))


def test_a_multiplicative_error_gives_the_lognormal_posterior():
    model = bn.Model()
    model.variable("X", ot.LogNormal(0, 0.5))
    model.measurement("Z", of="X", factor=ot.LogNormal(0.1, 0.6), repeats=4)
    weight = 0.25 / (0.25 + 0.09)
    truth = np.exp(weight * (np.log(2) - 0.1) + weight * 0.09 / 2)
    assert_within(model.discretise().solve({"Z": 2.0}).mean("X"), truth)


def test_a_fitted_likelihood_finds_scale_and_line_and_is_worth_what_they_imply():
    random = np.random.default_rng(5)
    true = random.normal(1, 2, 4000)
    fit = bn.fit_likelihood(true, 3 + 0.5 * true + random.normal(0, 0.75, 4000))

    assert (fit.scale, fit.slope, fit.sd) == ("linear", approx(0.5, abs=0.02), approx(0.75, abs=0.02))
    value = gamble(likelihood=fit).discretise().value_of_observation("Z")
    assert value.value == approx(normal_value(1, 4 / np.hypot(2, fit.sd / fit.slope)), rel=0.006)
    assert bn.fit_likelihood(np.exp(true), np.exp(true + random.normal(0, 0.3, 4000))).scale == "log"


def test_outcome_intervals_are_equally_likely_or_as_given():
    assert gamble(correlation=0.8, bins=4).discretise().solve().marginal("Z").tolist() == approx([0.25] * 4, abs=1e-4)
    assert gamble(error=ot.Normal(0, 1.5), bins=4).discretise().edges("Z") == approx(
        stats.norm(1, 2.5).ppf([0.25, 0.5, 0.75]), abs=0.01
    )
    diagram = gamble(error=ot.Normal(0, 1.5), bins=[0.0]).discretise()
    truth = integrate.quad(lambda x: x * stats.norm.pdf(x, 1, 2) * NORMAL.cdf(x / 1.5), -15, 17)[0] - 1
    assert_within(diagram.value_of_observation("Z"), truth)


def test_evidence_is_a_number_or_an_interval():
    diagram = gamble(error=ot.Normal(0, 1.5)).discretise()
    assert_within(diagram.solve({"Z": 4.0}).mean("X"), 1 + 0.64 * 3)
    assert_within(diagram.solve({"X": (2.5, None)}).mean("X"), stats.truncnorm(0.75, np.inf, 1, 2).mean())
    assert diagram.solve({"X": 2.5}).expected_utility == approx(2.5 * NORMAL.sf((-0.5625 - 2.5) / 1.5), abs=0.06)
    with pytest.raises(bn.InputError, match="give a number, or an interval"):
        diagram.solve({"X": diagram.states("X")[3]})
    with pytest.raises(bn.InputError, match="X=1000 has probability zero"):
        diagram.solve({"X": 1000})


def noisy_gamble():
    model = bn.Model()
    model.variable("X", ot.Normal(1, 2))
    model.decision("act", [False, True])
    model.utility("gain", lambda X, act, N: (X + N) * act, parents=["X", "act"], noise={"N": ot.Normal(0, 3)})
    return model.discretise()


def test_noise_is_ranked_with_the_nodes():
    ranking = noisy_gamble().rank_uncertainties(before="act")
    assert ranking["node"].tolist() == ["N", "X"]
    assert (np.abs(ranking["value"] - [normal_value(1, 3), normal_value(1, 2)]) <= ranking["error"]).all()


def test_risk_aversion_counts_the_noise_inside_a_utility():
    solution = noisy_gamble().solve(risk_tolerance=10)
    assert abs(solution.certainty_equivalent - (1 - 13 / 20)) <= solution.error < 0.002
    assert solution.expected_utility == approx(1, abs=0.002)


def test_risk_profile_of_a_continuous_cost():
    profile, sd = noisy_gamble().solve().risk_profile(), 13**0.5
    assert (profile.mean, profile.sd) == approx((-1, sd), abs=0.01)
    assert profile.quantile(0.95) == approx(-1 + sd * NORMAL.ppf(0.95), abs=0.05)
    assert profile.cvar(0.95) == approx(-1 + sd * NORMAL.pdf(NORMAL.ppf(0.95)) / 0.05, abs=0.02)


def test_own_rule_on_a_continuous_reading():
    solution = gamble(error=ot.Normal(0, 1.5)).discretise().evaluate({"act": lambda Z: Z > 2})
    truth = integrate.quad(lambda x: x * stats.norm.pdf(x, 1, 2) * NORMAL.cdf((x - 2) / 1.5), -15, 17)[0]
    assert abs(solution.expected_utility - truth) <= solution.error < 0.01


def test_a_nan_names_the_node_and_the_inputs():
    model = bn.Model()
    model.variable("X", ot.Normal(1, 1))
    model.decision("size", ["small"])
    model.function("root", lambda X, size: np.sqrt(X), parents=["X", "size"])
    with pytest.raises(bn.InputError, match=r"'root'.*returned nan for size='small', X=-"):
        model.discretise()


@pytest.mark.parametrize("limit_state", [lambda X: X < 3, lambda X: (X < 3) * 1.0])
def test_a_limit_state_of_only_zero_and_one_is_refused(limit_state):
    model = bn.Model()
    model.event("failure", limit_state, noise={"X": ot.Normal()})
    with pytest.raises(bn.InputError, match=r"'failure'.*a margin"):
        model.discretise()


def test_a_seed_repeats_and_the_callers_generator_is_untouched():
    ot.RandomGenerator.SetSeed(7)
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(7)
    values = [gamble(correlation=0.8).discretise(seed=seed).solve().expected_utility for seed in (1, 1, 2)]
    assert ot.RandomGenerator.Generate() == expected
    assert values[0] == values[1] != values[2]


def test_a_tighter_tolerance_gives_a_smaller_error():
    values = [gamble(correlation=0.8).discretise(tolerance=t).value_of_observation("Z") for t in (0.05, 0.0005)]
    assert_within(values[0], 0.2590720206, 0.051)
    assert_within(values[1], 0.2590720206, 0.00051)


def test_a_tolerance_out_of_reach_is_reported(monkeypatch):
    monkeypatch.setattr("bn_owt.decision.continuous.discretisation.MAX_SAMPLED_ENTRIES", 20_000)
    with pytest.warns(bn.AnalysisWarning, match="before the tolerance was met"):
        gamble(correlation=0.8).discretise(tolerance=1e-5)
