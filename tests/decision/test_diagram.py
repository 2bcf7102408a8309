"""Discrete diagrams at their edges: odd but valid ones solve, and bad ones get an error that says why."""

import numpy as np
import pytest
from classics import oil_wildcatter, pig_farm
from pgmpy import config
from pgmpy.factors.discrete import TabularCPD
from pgmpy.inference import VariableElimination
from pgmpy.models import DiscreteBayesianNetwork
from pytest import approx

import bn_owt as bn


@pytest.fixture(scope="module")
def oil():
    return oil_wildcatter().discretise()


def test_impossible_outcomes_are_left_out_of_a_policy(oil):
    untested = oil.solve({"test": "no"}).policy("drill")
    assert untested["result"].tolist() == ["none", "none"]
    assert untested["expected_utility"].tolist() == approx([0, 20])
    both = oil.solve().policy("drill")
    assert len(both) == 8
    assert not both.isna().any().any()
    assert both[both["result"] == "none"]["expected_utility"].tolist() == approx([0, 20])


def test_evidence_of_probability_zero_is_named(oil):
    with pytest.raises(bn.InputError, match="test='no', result='open' has probability zero"):
        oil.solve({"test": "no", "result": "open"})


def test_evidence_conditions_and_normalises(oil):
    # P(closed) = 0.24, and the reading implies that the test was bought.
    solution = oil.solve({"result": "closed"})
    assert solution.expected_utility == approx((0.05 * -70 + 0.09 * 50 + 0.1 * 200) / 0.24 - 10)
    assert solution.marginal("oil").tolist() == approx([0.05 / 0.24, 0.09 / 0.24, 0.1 / 0.24])
    assert solution.policy("test")["option"].tolist() == ["yes"]


def test_evidence_on_a_consequence_needs_its_decision():
    with pytest.raises(bn.InputError, match="'h2' depends on the decision 'd1'"):
        pig_farm(3).discretise().solve({"h2": "ill"})


@pytest.mark.parametrize(
    ("row", "fault"), [([0.509, 0.5], "sum to 1.009"), ([1.1, -0.1], "negative"), ([np.nan, 1], "finite")]
)
def test_a_bad_row_names_the_node_and_the_parent_state(row, fault):
    model = bn.Model()
    model.chance("rain", ["dry", "wet"], table=[0.5, 0.5])
    with pytest.raises(bn.InputError, match=f"'grass'.*{fault}.*rain='wet'"):
        model.chance("grass", ["a", "b"], parents=["rain"], table=[[0.5, 0.5], row])


def test_rounding_is_renormalised():
    model = bn.Model()
    model.chance("die", ["a", "b", "c"], table=[0.33333] * 3)
    assert model.discretise().network.get_cpds("die").values == approx([1 / 3] * 3, abs=1e-15)


def test_negative_utilities_a_constant_one_and_a_single_option():
    model = bn.Model()
    model.decision("only", ["go"])
    model.decision("pick", ["bad", "worse"], observes=["only"])
    model.utility("loss", [-3, -5], parents=["pick"])
    model.utility("fee", -1)
    assert model.discretise().solve().expected_utility == -4


def test_a_table_too_large_is_refused_with_its_size_and_nodes():
    model = bn.Model()
    for name in "abcd":
        model.chance(name, range(400), table=np.full(400, 1 / 400))
    model.cost("cost", lambda a, b, c, d: a, parents=list("abcd"))
    with pytest.raises(bn.InputError, match=r"'cost' would take \d+ GiB.*a \(400\), b \(400\)"):
        model.discretise()


def test_a_policy_too_large_is_refused_before_it_is_computed():
    with pytest.raises(bn.InputError, match=r"GiB.*t1 \(2\)"):
        pig_farm(30).discretise().solve()


def test_policies_leave_out_what_does_not_matter():
    model = bn.Model()
    model.chance("weather", ["sun", "rain"], table=[0.6, 0.4])
    model.chance("horoscope", ["good", "bad"], table=[0.5, 0.5])
    model.decision("umbrella", ["no", "yes"], observes=["horoscope", "weather"])
    model.utility("comfort", [[10, 8], [0, 7]], parents=["weather", "umbrella"])
    model.utility("mood", [2, 0], parents=["horoscope"])
    table = model.discretise().solve().policy("umbrella")
    assert list(table) == ["weather", "probability", "option", "expected_utility", "chosen"]
    assert table["expected_utility"].tolist() == approx([11, 9, 1, 8])


def test_unordered_decisions_follow_their_declaration_with_a_warning():
    model = bn.Model()
    model.chance("coin", [0, 1], table=[0.5, 0.5])
    model.decision("first", [0], observes=["coin"])
    model.decision("second", [0, 1])
    model.utility("match", np.eye(2), parents=["coin", "second"])
    with pytest.warns(bn.AnalysisWarning, match="'first' to 'second'"):
        solution = model.discretise().solve()
    assert solution.expected_utility == 1
    assert len(solution.warnings) == 1


def test_a_descendant_of_the_decision_cannot_be_valued(oil):
    with pytest.raises(bn.InputError, match=r"'result' cannot be known before 'test'.*descendant"):
        oil.value_of_information(["result"], before="test")


def test_revealing_what_is_observed_is_worth_nothing_and_says_so(oil):
    with pytest.warns(bn.AnalysisWarning, match="value_of_observation"):
        assert oil.value_of_information(["result"], before="drill").value == 0


def test_risk_averse_value_is_the_price_of_indifference():
    def gamble(price, informed):
        model = bn.Model()
        model.chance("oil", ["dry", "wet"], table=[0.5, 0.5])
        model.decision("drill", ["no", "yes"], observes=["oil"] * informed)
        model.utility("profit", [[0, 0], [-70, 200]], parents=["drill", "oil"])
        model.cost("price", price)
        return model.discretise()

    value = gamble(0, False).value_of_information("oil", before="drill", risk_tolerance=300).value
    blind = (np.exp(70 / 300) + np.exp(-200 / 300)) / 2
    assert (np.exp(value / 300) + np.exp((value - 200) / 300)) / 2 == approx(blind)
    assert gamble(0, False).solve(risk_tolerance=300).expected_utility == approx(65)


def test_where_no_option_meets_a_cap_the_safest_is_taken_and_flagged():
    model = bn.Model()
    model.chance("soil", ["firm", "soft"], table=[0.9, 0.1])
    model.decision("pile", ["short", "medium", "long"], observes=["soil"])
    risk = np.array([[0.02, 0.001, 0.0001], [0.5, 0.2, 0.05]])
    model.chance("failure", [False, True], parents=["soil", "pile"], table=np.stack([1 - risk, risk], axis=-1))
    model.cost("steel", [1, 2, 3], parents=["pile"])
    with pytest.warns(bn.AnalysisWarning, match="With probability 0.1, no option of 'pile'"):
        table = model.discretise().solve(caps={"failure": 0.01}).policy("pile")
    chosen = table[table["chosen"]]
    assert chosen["option"].tolist() == ["medium", "long"]
    assert chosen["unsafe"].tolist() == [False, True]
    assert chosen["P(failure)"].tolist() == approx([0.001, 0.05])


def test_own_strategies_as_options_dicts_and_functions(oil):
    only_closed = 0.05 * -70 + 0.09 * 50 + 0.1 * 200 - 10
    rules = [{"closed": "yes", "open": "no", "diffuse": "no"}, lambda result: "yes" if result == "closed" else "no"]
    assert [oil.evaluate({"test": "yes", "drill": rule}).expected_utility for rule in rules] == approx(
        [only_closed] * 2
    )
    with pytest.raises(bn.InputError, match="no choice at result='diffuse'"):
        oil.evaluate({"test": "yes", "drill": {"closed": "yes"}})
    with pytest.raises(bn.InputError, match="uses 'oil', but the decision knows only"):
        oil.evaluate({"test": "yes", "drill": lambda oil: "yes"})


def test_the_network_is_a_copy_that_pgmpy_can_query(oil):
    network = oil.network
    assert network.check_model()
    theirs = VariableElimination(network).query(["oil"], {"test": "yes", "result": "open"}, show_progress=False)
    assert oil.solve({"result": "open"}).marginal("oil").tolist() == approx(theirs.values, abs=1e-14)
    network.get_cpds("oil").values[:] = [1, 0, 0]
    network.remove_node("result")
    assert oil.solve().expected_utility == approx(22.5)


def test_a_pgmpy_network_becomes_a_diagram():
    network = DiscreteBayesianNetwork([("ill", "cured"), ("treat", "cured")])
    names = {"ill": ["no", "yes"], "treat": ["no", "yes"]}
    network.add_cpds(
        TabularCPD("ill", 2, [[0.7], [0.3]], state_names={"ill": names["ill"]}),
        TabularCPD("treat", 2, [[0.5], [0.5]], state_names={"treat": names["treat"]}),
        TabularCPD(
            "cured",
            2,
            [[0, 0, 0.9, 0.2], [1, 1, 0.1, 0.8]],
            ["ill", "treat"],
            [2, 2],
            {"cured": [False, True], **names},
        ),
    )
    model = bn.Model.from_network(network, decisions={"treat": ["ill"]})
    model.utility("worth", lambda cured, treat: 100 * cured - 10 * (treat == "yes"), parents=["cured", "treat"])
    assert model.discretise().solve().expected_utility == approx(0.7 * 100 + 0.3 * 70)


def test_models_diagrams_and_solutions_print_their_content(oil):
    assert "result  chance (4)    <- test, oil" in repr(oil_wildcatter())
    assert "drill   decision (2)  <- result" in repr(oil)
    assert "no if result is diffuse" in repr(oil.solve())
    assert "Expected utility: 22.5" in repr(oil.solve())


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.decision("test", ["a"]), "already a node 'test'"),
        (lambda m: m.decision("d", "yes"), "list or a dict"),
        (lambda m: m.decision("d", ["a", "a"]), "'a' is given more than once"),
        (lambda m: m.decision("d", ["a"], observes=["reslut"]), "Did you mean 'result'"),
        (lambda m: m.chance("c", [0], parents=["price"], table=[[1]]), "'price' is a utility"),
        (lambda m: m.utility("u", [[1, 2]] * 3, parents=["drill", "oil"]), r"must have shape \(2, 3\)"),
        (lambda m: m.cost("c", lambda x: x, parents=["oil"]), "named arguments 'oil'"),
        (lambda m: m.variable("v", 3.0), "OpenTURNS distribution"),
        (lambda m: m.discretise().solve({"oil": "damp"}), "no state 'damp'"),
        (lambda m: m.discretise().solve(risk_tolerance=0.01), "too small"),
        (lambda m: m.discretise().solve(caps={"oil": 0.1}), "not an event"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(bn.InputError, match=message):
        mistake(oil_wildcatter())


@pytest.mark.parametrize("states", [["True", "False"], ["False", "True"]])
def test_a_networks_true_and_false_reach_functions_as_such(states):
    network = DiscreteBayesianNetwork()
    network.add_node("a")
    network.add_cpds(TabularCPD("a", 2, [[0.01 if s == "True" else 0.99] for s in states], state_names={"a": states}))
    model = bn.Model.from_network(network)
    model.cost("loss", lambda a: 100.0 if a else 0.0, parents=["a"])
    assert model.discretise().solve().expected_utility == approx(-1)


def test_tables_keep_their_digits_when_pgmpy_is_set_to_single_precision():
    model = bn.Model()
    model.chance("a", ["x", "y"], table=[0.1, 0.9])
    config.set_dtype("float32")
    try:
        assert model.discretise().solve().marginal("a")["x"] == approx(0.1, rel=1e-14)
    finally:
        config.set_dtype("float64")
