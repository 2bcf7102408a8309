"""The farm's campaign against the single turbine, closed forms, a plain simulation and exhaustive search."""

import itertools
import json

import farms
import interface
import numpy as np
import pytest
from farms import decided, positions
from lxml import html
from pytest import approx

import bn_owt as bn
from bn_owt.studies.design.physics import steel_masses
from bn_owt.studies.farm.planning import cost_of, gains_of
from bn_owt.studies.farm.valuation import worth

ONE_TEST = {"tests": [{"name": "t", "correlation": 0.8, "cost": 0}]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.fixture(scope="module")
def farm(folder):
    return farms.farm(folder)


@pytest.fixture(scope="module")
def lone(farm):
    return decided(farm.replace(ONE_TEST)).value_of_information


def test_one_turbine_is_the_single_turbine_study_with_many_outcomes(folder, lone):
    few, many = (farms.single(folder).replace({"test.outcomes": n}).run().value_of_information for n in (5, 100))
    assert many.value == approx(lone.value, abs=many.error + lone.error)
    assert many.error + lone.error < 0.015 * lone.value
    assert few.value < 0.95 * lone.value


@pytest.mark.parametrize(
    ("farm_wide", "nugget", "clusters", "tests"), [(0, 1, "none", 6), (1, 0, "none", 1), (1, 0, 1, 1)], ids=str
)
def test_independent_positions_all_tested_or_identical_ones_tested_once(farm, lone, farm_wide, nugget, clusters, tests):
    changes = {"layout.positions": positions(6), "soil.field.farm_wide": farm_wide, "soil.field.nugget": nugget}
    plan = [{"position": f"P{i}", "test": "t"} for i in range(tests)]
    value = decided(
        farm.replace(ONE_TEST | changes | {"campaign.plan": plan, "layout.clusters": clusters})
    ).value_of_information
    assert value.value == approx(6 * lone.value, rel=1e-6, abs=value.sampling_error)
    assert value.error < 0.01 * value.value


RESULTS = [{"position": "P1", "test": "cheap", "modulus": 45e6}, {"position": "P5", "test": "dear", "modulus": 22e6}]


@pytest.mark.parametrize(
    ("clusters", "changes"),
    [
        (0, {}),
        (0, {"target.failure_probability": 2e-3}),
        (3, {"results": RESULTS}),
        (3, {"target.failure_probability": 2e-3}),
    ],
    ids=["plain", "target", "clusters and results", "clusters and target"],
)
def test_value_against_a_plain_simulation(farm, clusters, changes):
    plan = [{"position": f"P{i}", "test": test} for i, test in [(0, "dear"), (0, "cheap"), (3, "cheap"), (6, "cheap")]]
    study = farm.replace({"layout.positions": positions(7, 1, clusters), "campaign.plan": plan} | changes)
    value, (simulated, standard_error) = decided(study).value_of_information, farms.simulated_value(study, plan)
    assert value.value == approx(simulated, abs=value.error + 3 * standard_error)
    assert value.error + 3 * standard_error < 0.05 * simulated


def test_designs_and_costs_against_the_closed_form(farm):
    result = decided(farm.replace({"layout.positions": positions(7, 2), "results": RESULTS, "campaign.plan": []}))
    for position in result.positions:
        variance = np.log1p(position.cov**2)
        exact = farms.failure(
            farms.DIAMETERS[position.design], np.log(position.modulus) - variance / 2, variance, position.depth
        )
        assert position.failure_probability == approx(exact, rel=2e-3)
    assert result.prior.expected_cost == approx(sum(position.expected_cost for position in result.positions))


def exhaustive(result):
    inputs, valuer = result._inputs, result._valuer
    tests = np.array([(*place, kind) for place in inputs.layout.places for kind in range(len(inputs.tests))])
    picks = (np.array(pick) for pick in itertools.product([False, True], repeat=len(tests)))
    return max(
        worth(valuer.payoff, gains_of(valuer.field, tests[p]), 9, 0.05, 2048, 1).value.sum() - cost_of(inputs, tests[p])
        for p in picks
    )


@pytest.mark.parametrize(("seed", "clusters"), [(1, 0), (2, 0), (4, 2), (5, 1)])
def test_the_plan_against_exhaustive_search(farm, seed, clusters):
    random = np.random.default_rng(seed)
    changes = {"tests.cheap.cost": random.uniform(3e3, 2e4), "tests.dear.cost": random.uniform(1e4, 4e4)}
    changes |= {"soil.field.nugget": random.uniform(0, 0.6), "layout.positions": positions(4, seed, clusters)}
    result = decided(farm.replace(changes))
    assert result.verdict.net_value == approx(exhaustive(result), rel=0.01)
    assert result.verdict.net_value > 0


def test_dear_tests_are_not_bought_and_free_ones_all_are(farm):
    study = farm.replace({"layout.positions": positions(4, 1)})
    nothing = decided(study.replace({"campaign.mobilisation": "5 MEUR"}))
    assert (nothing.plan, nothing.campaign_cost, nothing.value_of_information.value, nothing.next_test) == (
        (),
        0,
        0,
        None,
    )
    assert repr(nothing).startswith("Test nothing") and nothing.curve[-1].value > 0
    everything = decided(study.replace({"tests": [{"name": "exact", "correlation": 1, "cost": 0}]}))
    assert everything.value_of_information.value == approx(everything.value_of_perfect_information.value, rel=1e-4)
    assert len(decided(study.replace(ONE_TEST | {"campaign.max_tests": 2})).plan) == 2


def test_results_move_the_designs_and_end_the_campaign(farm):
    study = farm.replace({"layout.positions": positions(4)})
    readings = [{"position": f"P{i}", "test": "dear", "modulus": e} for i, e in enumerate([20e6, 30e6, 30e6, 45e6])]
    early, late = (decided(study.replace({"results": known})) for known in (readings[:1], readings))
    assert early.next_test.position != "P0" and "Next: " in repr(early)
    assert late.next_test is None and repr(late).startswith("Stop testing")
    assert late.positions[0].design > late.positions[1].design > late.positions[3].design


def test_a_shared_error_is_not_averaged_away(farm):
    changes = {"layout.positions": positions(30), "soil.field.farm_wide": 1, "soil.field.nugget": 0}
    plan = [{"position": f"P{i}", "test": "cheap"} for i in range(30)]
    after = decided(farm.replace(changes | {"campaign.plan": plan})).positions[0].cov_after
    error = farms.SD**2 * ((farms.SD**2 / np.log1p(0.09 * 0.6)) ** 2 - 1) * (0.3 + 0.7 / 30)
    assert np.log1p(after**2) == approx(1 / (1 / farms.SD**2 + 1 / error))


def test_files_diagrams_and_other_plans(farm, tmp_path):
    rows = positions(3, 1)
    rows[0]["name"] = "<b>=x</b>"
    result = farm.replace({"layout.positions": rows, "layout.diagram": "P1"}).run()
    bn.save(result, tmp_path)
    found = json.loads((tmp_path / "result.json").read_text())
    interface.check(interface.of_a_result(result))
    assert found["turbines"] == 3 and {"x", "y", "test"} <= set(found["plan"][0])
    assert found["curve"][len(found["plan"])]["value"] == found["value_of_information"]["value"]
    assert (np.diff([point["value"] for point in found["curve"]]) > 0).all()
    page = html.fromstring((tmp_path / "report.html").read_text())
    assert len(page.findall(".//img")) == 4 and not page.findall(".//b")
    diagrams = [result.diagram_of("<b>=x</b>"), bn.read_xdsl(tmp_path / "diagram.xdsl"), result.diagram_of("P2")]
    costs = np.array([[-d.solve({"test": test}).expected_utility for test in ("no", "yes")] for d in diagrams])
    assert costs[:, 0] == approx([position.expected_cost for position in result.positions], rel=2e-3)
    assert -np.diff(costs).sum() == approx(result.value_of_information.value, rel=0.05)
    by_place = [{"x": test.x + 5, "y": test.y, "test": test.test} for test in result.plan]
    assert result.value_of(by_place).value == approx(result.value_of_information.value)
    between = result.value_of([{"x": 9e4, "y": 0, "test": "dear"}])
    assert 0 < between.value < result.value_of([{"position": "P1", "test": "dear"}]).value
    again = decided(
        farm.replace(
            {"layout.positions": rows} | {f"tables.{n}": tmp_path / f"{n}.csv" for n in ("frequency", "damage")}
        )
    )
    assert (again.plan, again.value_of_information) == (result.plan, result.value_of_information)


def test_the_example_between_its_depths_against_the_physics_at_that_depth():
    study = bn.load_study("wind-farm")
    designs = study.inputs["designs"][3:8:2]
    quick = {"designs": designs, "simulation.seeds": 1, "site.misalignment": {"angle": [0], "probability": [1]}}
    quick |= {"loads.imbalance": 0, "numerics.frequency_step": 0.04, "fatigue.hot_spot": "mudline"}
    rows = [row | {"depth": depth} for row, depth in zip(positions(4), (18, 19.7, 24, 23), strict=True)]
    result = study.replace(quick | {"layout.positions": rows, "layout.diagram": "P1"}).run()
    assert len(study.inputs["layout"]["positions"]) == 80 and list(result._depths.nodes) == [18, 21, 24]
    turbine = result._inputs.at_depth(19.7).model_dump(mode="json", exclude_none=True)
    exact = bn.Study("one", "one", turbine, None).run()
    own = exact._design(result.positions[1].design)
    assert exact.prior.design == own.name
    assert result.positions[1].failure_probability == approx(own.failure_probability, rel=0.05)
    assert -result.diagram.solve({"test": "no"}).expected_utility == approx(own.expected_cost, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"results": [{"position": "P9", "test": "dear", "modulus": 3e7}]}, "results.0.position: there is no position"),
        ({"results": [{"position": "P0", "test": "deer", "modulus": 3e7}]}, "results.0.test: .*'dear'"),
        ({"results": [{"x": 5e5, "y": 0, "test": "dear", "modulus": 3e7}]}, "over 100 km"),
        ({"layout.positions.1.x": 3}, "P0 and P1 are only 3 m apart"),
        ({"layout.positions.1.depth": 30}, "cover depths of 15 to 25 m"),
        ({"layout.positions.1.cluster": "a"}, "positions.0.cluster: this key is required"),
        ({"layout.clusters": 0}, "layout.clusters: expected"),
        ({"soil.field.nugget": 0.8}, "sum to at most 1"),
        ({"site.depth": 33}, "site.depth: in a farm"),
        ({"layout.positions": positions(2001)}, "layout.positions: .*at most 2000"),
    ],
)
def test_bad_input(farm, changes, message):
    with pytest.raises(bn.InputError, match=message):
        decided(farm.replace({"layout.positions": positions(2)}).replace(changes))


def test_a_reading_that_contradicts_the_prior(farm):
    with pytest.warns(bn.AnalysisWarning, match="over three standard deviations"):
        decided(farm.replace({"results": [{"position": "P0", "test": "dear", "modulus": "100 MPa"}]}))
    with pytest.raises(bn.InputError, match="probability beyond"), pytest.warns(bn.AnalysisWarning):
        decided(farm.replace({"results": [{"position": "P0", "test": "dear", "modulus": "900 MPa"}]}))


def exact_value(study, correlation):
    """For one position, by a fine quadrature of the closed form."""
    inputs, r = study._origin.inputs, np.log1p(0.09 * correlation) / farms.SD**2
    turbine, scores = inputs.at_depth(inputs.site.depth), np.linspace(-8, 8, 40001)
    built = np.array([steel_masses(turbine, design) @ [2, 3] for design in turbine.candidates])
    scatter = {"x": inputs.soil.frequency_cov, "miner": inputs.fatigue.miner_cov}

    def cost(mean, variance):
        risk = farms.failure(np.array(list(farms.DIAMETERS.values())), mean, variance, inputs.site.depth, **scatter)
        costs, allowed = built * (1 + 5 * risk), risk <= (inputs.target.failure_probability if inputs.target else 1)
        return np.where(allowed.any(axis=-1), np.where(allowed, costs, np.inf).min(axis=-1), costs[..., -1])

    after = cost(farms.CENTRE + r * farms.SD * scores[:, None], farms.SD**2 * max(1 - r**2, 0))
    return cost(farms.CENTRE, farms.SD**2) - np.average(after, weights=np.exp(-(scores**2) / 2))


@pytest.mark.parametrize(
    ("correlation", "changes"),
    [
        (0.1, {}),
        (0.95, {"layout.positions.0.depth": 35, "soil.frequency_cov": 0.005, "fatigue.miner_cov": 0.15}),
        (1, {"target.failure_probability": 1e-4, "soil.frequency_cov": 0, "fatigue.miner_cov": 0.1}),
        (0.99, {"soil.frequency_cov": 0.002, "fatigue.miner_cov": 0.01}),
    ],
    ids=["weak test", "distant depths", "small target", "sharp failure"],
)
def test_the_stated_error_holds_in_hard_cases(farm, tmp_path, correlation, changes):
    test = {
        "tests": [{"name": "t", "correlation": correlation, "cost": 0}],
        "campaign.plan": [{"position": "P0", "test": "t"}],
    }
    study = farm.replace(test | farms.write_tables(tmp_path, water=(10, 20, 30, 40)) | changes)
    value = decided(study).value_of_information
    assert value.value == approx(exact_value(study, correlation), abs=value.error)
    assert value.error < 0.05 * value.value


def test_results_tick_off_a_plan_and_the_advice_to_stop_names_mobilisation(farm):
    plan = [{"position": name, "test": "dear"} for name in ("P0", "P3")]
    study = farm.replace({"layout.positions": positions(4), "results": [plan[0] | {"modulus": 3e7}]})
    assert [test.position for test in decided(study.replace({"campaign.plan": plan})).plan] == ["P3"]
    assert "Stop testing" in (advice := decided(study.replace({"campaign.mobilisation": 1e7})).headline)
    assert "if the vessel is on site" in advice


def test_a_target_that_bad_news_puts_out_of_reach(farm):
    changes = {"target.failure_probability": 0.01, "soil.modulus": {"mean": 34e6, "cov": 0.6}}
    result = decided(farm.replace(changes | {"campaign.plan": [{"position": "P0", "test": "dear"}]}))
    assert any("flatters the plan's value" in warning for warning in result.warnings)
