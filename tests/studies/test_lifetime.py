import json

import interface
import numpy as np
import pytest
from cracks import Cracks, cost_of_following, small_study, stresses
from lxml import html
from pytest import approx

import bn_owt as bn

LIVES = 400_000
ONE_WELD = bn.load_study("one-weld")


def mean_and_error(costs, weights=None):
    weights = np.ones(len(costs)) / len(costs) if weights is None else weights / weights.sum()
    return weights @ costs, 3 * np.sqrt(weights**2 @ (costs - weights @ costs) ** 2)


def new_cracks(shape=LIVES, seed=1):
    random = np.random.default_rng(seed)
    return Cracks(random, stresses(random, shape))


@pytest.fixture(scope="module")
def small():
    return small_study().run()


@pytest.mark.parametrize(
    ("prices", "interval", "continuous", "nothing"),
    [
        ((5, 100, 10_000), 5, 75.2, 237.0),
        pytest.param((1, 20, 10_000), 2, 23.35, 237.0, marks=pytest.mark.slow),
        pytest.param((1, 50, 1000), 10, 17.25, 23.70, marks=pytest.mark.slow),
    ],
)
def test_the_benchmark(prices, interval, continuous, nothing):
    result = ONE_WELD.replace(
        dict(zip(("costs.inspection", "costs.repair", "costs.failure"), prices, strict=True))
    ).run()
    policy, costs = result.policy, {own.interval: own.expected_cost for own in result.periodic}
    assert list(costs) == list(range(1, 16)) and not result.warnings
    assert (costs[interval], result.do_nothing.expected_cost) == approx((continuous, nothing), rel=0.01)
    assert policy.expected_cost < result.threshold.expected_cost < min(costs.values()) * 1.001
    assert policy.lower_bound < policy.expected_cost < 1.1 * policy.lower_bound
    assert abs(policy.simulated_cost - policy.expected_cost) < 1.5 * policy.simulated_cost_error < 0.05 * continuous


@pytest.mark.slow
def test_where_failure_is_cheap_nothing_is_done():
    result = ONE_WELD.replace({"costs.inspection": 1, "costs.repair": 10, "costs.failure": 100}).run()
    assert result.policy.expected_cost == approx(2.370, rel=0.005) and result.headline.startswith("Do nothing")


def test_the_table_of_the_policy_costs_what_it_says_on_plain_simulated_cracks(small):
    mean, error = mean_and_error(cost_of_following(small.tables["policy"], new_cracks(), range(10)))
    assert small.policy.expected_cost == approx(mean, abs=error) and error < 0.03 * mean
    first, second = small.policy.schedule[:2]
    assert small.headline.startswith(f"Inspect in year {first.year}; if nothing is found, next in year {second.year}.")


@pytest.mark.slow
def test_the_answer_starts_from_the_history():
    """A find and its repair speak for a high stress, which the new weld meets too."""
    events = {1: "nothing found", 2: "found", 3: "repaired", 5: "nothing found"}
    records = [{"year": year, "event": event} for year, event in events.items()]
    result = small_study({"life": 14, "history": {"age": 7, "records": [*records, {"year": 1, "strain": 1.25}]}}).run()
    cracks = new_cracks(1_000_000)
    weights = np.exp(-((3 * np.log(cracks.stress / 20 / 1.25)) ** 2) / 2 / np.log(1.01))
    for year in range(7):
        cracks.renew(cracks.stands) if events.get(year) == "repaired" else cracks.grow()
        weights *= {"found": cracks.detection, "nothing found": 1 - cracks.detection}.get(
            events.get(year), 1
        ) * cracks.stands
    mean, error = mean_and_error(cost_of_following(result.tables["policy"], cracks, range(7, 14)), weights)
    assert result.policy.expected_cost == approx(mean, abs=error) and error < 0.2 * mean
    assert result.years[0].year == 7 <= result.policy.schedule[0].year


@pytest.mark.slow
def test_a_measured_depth_says_more_than_a_find():
    def risk(life=7, **record):
        history = {"age": 5, "records": [{"year": 4, "event": "found", **record}]}
        return small_study({"life": life, "history": history}).run().do_nothing.failures

    cracks = new_cracks(1_000_000)
    for _ in range(5):
        cracks.grow()
    found = cracks.stands * cracks.detection
    sized = found * np.exp(-(np.log(cracks.depth / 4) ** 2) / 2 / np.log(1.04))
    failing = (soon := cracks.grow()) | cracks.grow()
    assert risk(6, depth="4 mm") == approx(np.average(soon, weights=sized), rel=0.08)
    assert risk() == approx(np.average(failing, weights=found), rel=0.04)
    assert risk(depth="4 mm") == approx(np.average(failing, weights=sized), rel=0.04)


@pytest.mark.slow
def test_a_cap_holds_in_every_branch_and_costs_money(small):
    cap = 0.4 * small.policy.highest_yearly_failure_probability
    result = small_study({"target.yearly_failure_probability": cap}).run()
    assert result.policy.highest_yearly_failure_probability <= cap and result.policy.meets_target
    assert small.policy.lower_bound * 0.99 <= result.policy.lower_bound <= result.policy.expected_cost
    assert small.policy.expected_cost < result.policy.expected_cost
    assert not result.do_nothing.meets_target and not result.periodic[-1].meets_target


def test_a_cap_holds_in_each_history_and_not_only_on_average():
    """Every history is followed on simulated cracks. Small finds add up, though none brings a repair by itself."""
    changes = {"life": 8, "history.age": 3, "inspection.after_a_find": "second_look", "costs.repair": 1500}
    result, cracks = small_study(changes | {"target.yearly_failure_probability": 0.012}).run(), new_cracks(200_000)
    lives, steps, risks = [], result.tables["policy"].groupby("step"), []
    for _ in range(8):
        lives.append((cracks.grow(), cracks.stands, cracks.detection))

    def follow(step, year, weights):
        rows = steps.get_group(step) if step else None
        due = rows is not None and rows["year"].iloc[0] == year
        if year == 8 or weights.mean() < 2e-3 or (due and rows["action"].iloc[0] == "repair"):
            return
        failing, stands, found = lives[year]
        risks.append(np.average(failing, weights=weights))
        outcomes = 1 - found, found * (1 - found), found**2
        for following, chance in zip(rows["next_step"], outcomes, strict=True) if due else [(step, 1)]:
            follow(following, year + 1, weights * stands * chance)

    follow(1, 3, 1.0 * lives[2][1])
    assert result.policy.meets_target and len(risks) > 5 and 0.006 < max(risks) < 0.012 * 1.1


@pytest.mark.slow
def test_a_cap_that_never_binds_changes_nothing():
    changes = {"life": 5, "inspection.access": "none", "monitoring.enabled": True}
    free, capped = (small_study(changes | more).run() for more in ({}, {"target.yearly_failure_probability": 0.5}))
    assert capped.monitoring[0].value.value == approx(free.monitoring[0].value.value, rel=0.01)


@pytest.mark.slow
def test_a_cracked_turbine_leads_the_headline_of_its_farm_however_it_is_spelt():
    records = [found(4, depth="9 mm", turbine="B-07"), found(4, turbine="B8")]
    extension = {"revenue": 400, "running_cost": 60, "years": 2}
    history = {"age": 5, "turbine": "b7", "records": records}
    result = small_study({"life": 8, "farm.turbines": 3, "history": history, "extension": extension}).run()
    assert result.headline.startswith("For this turbine: Repair in year 5.") and result.extension.years
    assert "A find on 'B8' has not been repaired" in result.warnings[0]


def test_a_cap_out_of_reach_is_the_first_sentence():
    result = small_study(
        {"life": 3, "target.yearly_failure_probability": 1e-7, "crack.stress_range.mean": "35 MPa"}
    ).run()
    assert result.headline.startswith("No plan keeps the yearly failure probability under")


@pytest.mark.parametrize(
    "changes",
    [
        {"life": 5, "crack.stress_range.mean": "26 MPa", "crack.stress_range.renewed_by_repair": True},
        pytest.param({"life": 10, "history.age": 5, "crack.failure_is_seen": False}, marks=pytest.mark.slow),
        pytest.param(
            {"life": 10, "history.age": 6, "inspection.after_a_find": "sizing", "costs.follow_up": 3},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_general_engine_solves_the_export_to_the_planners_cost(changes, tmp_path):
    result = small_study(changes).run()
    result.diagram.to_xdsl(tmp_path / "short.xdsl")
    best = -bn.read_xdsl(tmp_path / "short.xdsl").solve().expected_utility
    assert result.policy.inspections > 0.5 and result.policy.lower_bound <= best
    assert best == approx(result.policy.expected_cost, rel=0.02)


@pytest.mark.slow
def test_on_a_weld_out_of_reach_strain_is_worth_what_it_saves_on_simulated_cracks():
    """Plans with up to two repairs are few, and can all be tried on each class of reading."""
    changes = {"life": 5, "inspection.access": "none", "crack.stress_range.mean": "24 MPa", "costs.repair": 400}
    result, random = small_study(changes | {"monitoring.enabled": True}).run(), np.random.default_rng(1)
    stress, costs = 1.2 * stresses(random, LIVES), []
    for repairs in ([], *([year] for year in range(5)), *([a, b] for b in range(5) for a in range(b))):
        cracks, cost = Cracks(np.random.default_rng(2), stress), 0
        for year in range(5):
            cracks.renew(renewed := cracks.stands & (year in repairs))
            cost += (400 * renewed + 5000 * cracks.grow(~renewed)) / 1.04**year
        costs.append(cost)
    order = np.argsort(3 * np.log(stress) + random.normal(0, 0.1, LIVES))
    by_reading = np.array(costs)[:, order].reshape(len(costs), 100, -1).mean(axis=2)
    assert result.policy.expected_cost == approx(by_reading.mean(axis=1).min(), rel=0.03) and not result.periodic
    value = result.monitoring[0].value
    assert value.value == approx(by_reading.mean(axis=1).min() - by_reading.min(axis=0).mean(), abs=value.error + 2)
    assert value.value > 10 * value.error


@pytest.mark.slow
@pytest.mark.parametrize("cap", [None, 0.01])
def test_an_extension_and_the_value_of_a_look_before_it_agree_with_a_simulation(cap):
    terms = {"revenue": 150, "running_cost": 60, "refit": 40, "decommissioning": 200, "years": 8}
    changes = {
        "life": 6,
        "history.age": 6 if cap else 4,
        "extension": terms,
        "costs.repair": 300,
        "monitoring.enabled": cap is None,
    }
    found = small_study(changes | ({"target.yearly_failure_probability": cap} if cap else {})).run().extension
    cracks, discount = new_cracks(600_000), 1.04 ** -np.arange(9)
    for _ in range(6):
        cracks.grow()
    stood, detection, renewed = cracks.stands, cracks.detection, Cracks(cracks.random, cracks.stress)
    failing = np.array([[cracks.grow() for _ in range(8)], [stood & False, *(renewed.grow() for _ in range(7))]])

    def values(weights):
        fails = failing @ (weights := weights * stood / stood.sum())
        stands = weights.sum() - np.cumsum(fails, axis=1) + fails
        own = np.cumsum(discount[:-1] * (90 * stands - 5000 * fails), axis=1)
        own += weights.sum() * (200 * (1 - discount[1:]) - 40 - np.array([[0], [300]]))
        return np.pad(np.where(np.cumsum(fails > (cap or 1) * stands, axis=1), -np.inf, own), ((0, 0), (1, 0)))

    unseen = values(1)
    assert (found.year, found.repair_first, found.years) == (6, *divmod(unseen.argmax(), 9))
    assert found.value.value == approx(unseen.max(), abs=0.02 * 600)
    assert found.looks[0].value.value == approx(
        values(detection).max() + values(1 - detection).max() - unseen.max(), abs=8
    )
    if cap is None:
        reading = 3 * np.log(cracks.stress) + cracks.random.normal(0, 0.1, len(stood))
        classes = np.searchsorted(np.quantile(reading, np.linspace(0, 1, 25)[1:-1]), reading)
        assert found.looks[1].value.value == approx(
            sum(values(classes == own).max() for own in range(24)) - unseen.max(), rel=0.05
        )


@pytest.mark.slow
def test_past_its_design_life_the_plan_is_for_the_extension():
    terms = {"revenue": 400, "running_cost": 60, "years": 4}
    result = small_study({"life": 5, "history.age": 6, "extension": terms}).run()
    assert [own.year for own in result.years] == [6, 7, 8, 9] and "From year 6" in result.headline
    assert (
        small_study({"life": 5, "history.age": 6, "extension": terms | {"revenue": 10}})
        .run()
        .headline.startswith("Stop")
    )


@pytest.mark.slow
def test_a_farms_rule_costs_what_simulated_farms_do():
    changes = {"farm.turbines": 30, "costs.inspection": 90, "costs.campaign": 60, "crack.stress_range.mean": "17 MPa"}
    farm = small_study(changes).run().farm
    rule, random = farm.best, np.random.default_rng(2)
    assert 0 < rule.inspected < 30 and rule.expected_cost < 0.97 * min(farm.options[i].expected_cost for i in (0, -1))
    cracks = Cracks(random, np.repeat(0.85 * stresses(random, (60_000, 1)), 30, axis=1))
    in_sample, due, called, cost = np.arange(30) < rule.inspected, ~cracks.stands, ~cracks.stands, 0
    for year in range(10):
        cracks.renew(renewed := due)
        each, due = 100 * renewed + 5000 * cracks.grow(~renewed), due & False
        if year in range(rule.first_year, 10, rule.interval or 99):
            found = cracks.look() & ~renewed
            called = called | (found & in_sample)
            seen = cracks.stands & ~renewed & (in_sample | (called.sum(axis=1, keepdims=True) >= rule.alarm))
            each, due = each + 90 * seen + 60 / 30, found & seen
        cost += each.sum(axis=1) / 1.04**year
    mean, error = mean_and_error(cost)
    assert rule.expected_cost == approx(mean, abs=error) and error < 0.04 * mean


@pytest.mark.slow
def test_what_other_turbines_have_shown_bears_on_this_one():
    records = [{"year": 3, "event": "found", "turbine": "B"}, {"year": 3, "event": "nothing found", "turbine": "C"}]
    history = {"age": 4, "turbine": "A", "records": records}
    found = small_study({"life": 7, "history": history}).run().do_nothing.failures
    random = np.random.default_rng(1)
    cracks = Cracks(random, np.repeat(stresses(random, (600_000, 1)), 3, axis=1))
    for _ in range(4):
        cracks.grow()
    weights = cracks.stands.all(axis=1) * cracks.detection[:, 1] * (1 - cracks.detection[:, 2])
    assert found == approx(np.average((cracks.grow() | cracks.grow() | cracks.grow())[:, 0], weights=weights), rel=0.05)


def found(year, **more):
    return {"year": year, "event": "found", **more}


@pytest.mark.parametrize(
    ("records", "changes", "message"),
    [
        ([{"year": 2, "event": "repaired"}, found(3)], {}, "history.records.0: this repair has no find before it"),
        ([found(1), *({"year": y, "event": "repaired"} for y in (2, 4))], {}, "records.2: this repair has no find"),
        ([found(1), {"year": 2, "event": "repaired"}, found(2)], {}, "a find after this year's repair"),
        ([found(5)], {}, "year 5 has not passed"),
        ([found(2019)], {}, "give history.installed"),
        ([found(2009)], {"history.installed": 2010}, "before the turbine was installed"),
        ([found(2, depth="31 mm")], {}, "beyond the critical one"),
        (
            [found(2)],
            {"inspection.curve": {"depth": ["40 mm"], "probability": [0]}},
            "a find in year 2 has a probability of zero",
        ),
        ([found(2)], {"inspection.access": "none"}, "out of reach"),
        ([found(2, turbine="A"), found(2, turbine="B")], {}, "history.turbine: the records name 'A', 'B'"),
        ([{"year": 2, "event": "nothing found", "depth": "1 mm"}], {}, "depth: this key is not used"),
        ([{"year": 2, "strain": 4.9}], {}, "all but impossible"),
        ([{"year": 2, "frequency": 0.3}], {}, "needs a hot_spot"),
        ([], {"life": 5}, "the life of 5 years is over"),
        ([], {"life": 7.5}, "whole years"),
        ([], {"crack.cycles_per_year": None, "costs.failure": None}, "give crack.cycles_per_year, costs.failure"),
        ([], {"hot_spot.study": "nrel5mw"}, "not used with a hot_spot"),
        ([], {"crack": {}, "hot_spot.study": "one-weld"}, "not a study of kind 'design'"),
    ],
)
def test_what_cannot_be_is_refused(records, changes, message):
    with pytest.raises(bn.InputError, match=message):
        small_study({"history": {"age": 5, "records": records}} | changes).run()


def test_a_history_may_be_a_table(tmp_path):
    rows = "Turbine;Date;Result;Crack depth [mm];Strain\nA1;03.06.2012;No indication;;1,1\nA1;2014-05-02;crack;2,5;\n"
    (tmp_path / "log.csv").write_text(rows + "A1;2014-09-02;Repair;;\n")
    records = [
        {"year": 2, "event": "nothing found", "strain": 1.1},
        found(4, depth=0.0025),
        {"year": 4, "event": "repaired"},
    ]
    filed = small_study({"life": 8, "history": {"age": 6, "installed": 2010, "file": tmp_path / "log.csv"}}).run()
    listed = small_study({"life": 8, "history": {"age": 6, "records": records}}).run()
    assert filed.do_nothing == listed.do_nothing and filed.years[0].year == 2016


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,Result\n1,crack\n2,painted\n", "line 3, column 'Result': 'painted' is none of"),
        ("Year,Weld,Result\n1,W1,crack\n2,W2,repair\n", "Weld"),
        ("Date,Result\nMay 2014,crack\n2015-06-01,ok\n", "first row has no year"),
        ("Year,Result,Depth\n1,crack,3\n", "states no unit"),
    ],
)
def test_a_table_that_could_hide_a_find_is_refused(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(bn.InputError, match=message):
        small_study({"history": {"age": 6, "file": tmp_path / "log.csv"}})


def test_the_report_leads_with_the_next_action_and_the_result_runs_again(tmp_path):
    terms = {"farm.turbines": 4, "extension": {"revenue": 150, "running_cost": 60}, "costs.repair": None}
    result = small_study(terms | {"life": 7, "costs.failure": 5e6, "costs.inspection": None, "title": "<b>A</b>"}).run()
    bn.save(result, tmp_path)
    page = html.parse(tmp_path / "report.html")
    assert page.xpath("//p[@class='headline']")[0].text_content().startswith("Inspect")
    assert len(page.xpath("//figure")) == 5 and page.xpath("//h1/text()") == ["<b>A</b>"]
    stored = json.loads((tmp_path / "result.json").read_text())
    assert stored["input_basis"]["costs.repair"] == stored["input_basis"]["costs.inspection"] == "assumed"
    assert bn.load_study(tmp_path).run().to_dict() == stored
    interface.check(interface.of_a_result(result))


@pytest.mark.slow
def test_a_sweep(command, tmp_path):
    status, out, _ = command("sweep", "one-weld", "--set", "life=8", "--vary", "costs.failure=100,1e6", "--json")
    assert status == 0 and [row["next_action"] for row in json.loads(out)["rows"]] == [None, "inspect"]
