import numpy as np
import pytest
from pgmpy.inference import VariableElimination
from pytest import approx
from quadrature import solve_directly
from rounding import to_rounding
from scipy import stats

import bn_owt as bn


def check_against_quadrature(result):
    found, tables = result.to_dict(), result.tables
    construction = {design["name"]: design["construction_cost"] for design in found["designs"]}
    direct = solve_directly(tables["frequency"], tables["damage"], construction, found["inputs"])
    prior = direct["expected_cost"].min()
    assert abs(found["prior"]["expected_cost"] - prior) <= found["prior"]["expected_cost_error"] <= 0.001 * prior
    assert abs(found["with_test"]["expected_cost"] - direct["with_test"]) <= found["with_test"]["expected_cost_error"]
    for key, cost in (("value_of_information", "with_test"), ("value_of_perfect_information", "clairvoyant")):
        assert abs(found[key]["value"] - (prior - direct[cost])) <= found[key]["error"] <= 0.02 * found[key]["value"]
    for key in ("expected_cost", "failure_probability", "mean_frequency", "mean_damage"):
        for design, truth in zip(found["designs"], direct[key], strict=True):
            assert abs(design[key] - truth) <= design[f"{key}_error"], (design["name"], key)
    assert [outcome["design"] for outcome in found["with_test"]["outcomes"]] == direct["policy"]
    for outcome, truth in zip(found["with_test"]["outcomes"], direct["by_outcome"], strict=True):
        assert abs(outcome["expected_cost"] - truth) <= outcome["expected_cost_error"] <= 0.01 * truth


def test_every_figure_is_within_its_error_of_a_direct_quadrature(soil_test):
    check_against_quadrature(soil_test)


def test_so_it_is_with_other_inputs(small_study):
    changes = {"soil.modulus.cov": 0.6, "soil.modulus.mean": "45 MPa", "test.correlation": 0.95, "test.outcomes": 5}
    check_against_quadrature(
        small_study.replace(changes | {"costs.failure_factor": 20, "numerics.tolerance": 0.01}).run()
    )


def test_the_statements_that_were_fitted(soil_test):
    first, second = soil_test.designs[:2]
    assert second.expected_cost == approx(first.expected_cost, rel=0.09)
    assert np.divide(*soil_test._physics.damage["d1"](np.array([0.2, 0.26]))) == approx(2, rel=0.06)
    assert soil_test.designs[0].mean_frequency == approx(0.197, rel=0.02)
    assert (soil_test.prior.design, soil_test.prior.expected_cost) == ("d5", approx(3.239e6, rel=0.02))
    assert list(soil_test.to_dict()["input_basis"].values()).count("fitted") <= 5
    assert soil_test.warnings == ()


def test_the_value_that_the_readme_quotes(soil_test):
    value = soil_test.value_of_information
    assert value.value == approx(63e3, abs=3e3)
    assert value.total_error <= 3e3 and value.seed_scatter < 0.02 * value.value


def test_designs_1_and_7_fail_almost_surely_as_in_the_paper(soil_test):
    assert min(soil_test.designs[i].failure_probability for i in (0, 6)) > 0.99


def test_steel_cost_by_hand(soil_test):
    inputs = soil_test.to_dict()["inputs"]
    pile = np.pi * (3.5**2 - 3.43**2) * (inputs["site"]["depth"] + inputs["structure"]["penetration"])
    outer, inner = (a * a + a * b + b * b for a, b in ((3.5, 1.935), (3.43, 1.916)))
    cone = np.pi * inputs["structure"]["tower_top"] / 3 * (outer - inner)
    assert soil_test.designs[4].construction_cost == approx(8500 * (2 * pile + 3 * cone))


def test_outcomes_are_equally_likely_intervals_of_the_reading(soil_test):
    outcomes, sd = soil_test.with_test.outcomes, np.sqrt(np.log(1.09))
    edges = stats.lognorm(sd, scale=30e6 / np.sqrt(1.09)).ppf(np.arange(1, 9) / 9).tolist()
    assert [o.lower for o in outcomes] == approx([None, *edges])
    assert [o.upper for o in outcomes] == approx([*edges, None])
    assert [o.probability for o in outcomes] == approx([1 / 9] * 9, abs=1e-4)


def test_probabilities_equal_pgmpys_inference(soil_test):
    diagram = soil_test.diagram
    inference = VariableElimination(diagram.network)
    for design in soil_test.designs:
        theirs = inference.query(["failure"], {"design": design.name}, show_progress=False)
        assert design.failure_probability == approx(theirs.get_value(failure="True"), rel=1e-10)
    with pytest.warns(bn.AnalysisWarning, match="whole bin"):
        tables_only = bn.Diagram(diagram._graph).solve({"Z": 15e6, "design": "d4", "failure": True})
    known = {"test": "yes", "Z": diagram.states("Z")[0], "design": "d4", "failure": "True"}
    for node in ("E_soil", "f_n1", "FLD"):
        assert tables_only.marginal(node).tolist() == approx(
            inference.query([node], known, show_progress=False).values, abs=1e-12
        )


def test_the_export_gives_the_same_decision(soil_test, tmp_path):
    soil_test.diagram.to_xdsl(tmp_path / "soil.xdsl")
    assert (tmp_path / "soil.xdsl").stat().st_size < 10e6
    again = bn.read_xdsl(tmp_path / "soil.xdsl")
    assert again.solve().expected_utility == approx(-soil_test.prior.expected_cost, rel=1e-12)
    with pytest.warns(bn.AnalysisWarning, match="taken as exact"):
        value = again.value_of_observation("Z", evidence={"test": "yes"})
    assert value.value == approx(soil_test.value_of_information.value)
    boxes = [node.notes.position for node in again._graph.nodes.values()]
    assert not any(
        a is not b and a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3] for a in boxes for b in boxes
    )


def test_the_number_of_workers_changes_nothing_and_the_seed_does(small_study):
    steps = []
    one = small_study.run(workers=1, cache=False, progress=lambda *step: steps.append(step))
    assert to_rounding(one) == small_study.run(workers=2, cache=False).to_dict()
    assert one.prior.expected_cost != small_study.replace({"seed": 2}).run().prior.expected_cost
    assert ("Damage of each design", 3, 3) in steps


@pytest.mark.slow
def test_the_seed_scatter_is_the_scatter_over_seeds(small_study):
    study = small_study.replace(
        {"designs": small_study.inputs["designs"][:1], "simulation.seeds": 4, "numerics.frequency_step": 0.1}
    )
    priors = [study.replace({"seed": seed}).run().prior for seed in range(10)]
    stated = np.sqrt(np.mean([prior.expected_cost_seed_scatter**2 for prior in priors]))
    assert 0.5 < np.std([prior.expected_cost for prior in priors], ddof=1) / stated < 2


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"loads.thrust_factor": 2}, "optimum d4 is likely to fail"),
        ({"costs.failure_factor": 500}, "optimum d6 lies at the edge of the design set, with the largest diameter"),
    ],
)
def test_warnings(small_study, changes, warning):
    assert any(warning in message for message in small_study.replace(changes).run().warnings)


@pytest.mark.parametrize("changes", [{"test.correlation": 0}, {"costs.failure_factor": 0}])
def test_a_test_that_cannot_change_the_design_is_worth_nothing(small_study, changes):
    assert small_study.replace(changes).run().value_of_information.value == approx(0, abs=1e-3)


def test_a_perfect_test_with_no_model_error(small_study):
    result = small_study.replace(
        {"test.correlation": 1, "test.outcomes": 60, "soil.frequency_cov": 0, "test.cost": 0}
    ).run()
    assert result.value_of_information.value == approx(result.value_of_perfect_information.value, rel=0.02)
    assert repr(result).startswith("Buy the soil test")
