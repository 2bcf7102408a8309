"""The physics that an analyst gets from a study."""

import farms
import numpy as np
import pytest
from pytest import approx

import bn_owt as bn
from bn_owt.errors import collected_warnings
from bn_owt.monopile import anchors


@pytest.fixture(scope="module")
def physics():
    return bn.load_study("soil-test").physics()


def test_it_rebuilds_the_papers_diagram_and_gives_the_studys_answer(physics, soil_test):
    def cost(design, failure):
        return physics.construction_cost(design) * (1 + 2 * failure)

    model = bn.Model()
    model.variable("E_soil", bn.lognormal(mean=30e6, cov=0.3))
    model.measurement("Z", of="E_soil", correlation=0.8, bins=9)
    model.decision("design", physics.designs, observes=["Z"])
    error, miner = {"X": bn.lognormal(mean=1, cov=0.05)}, {"Delta": bn.lognormal(mean=1, cov=0.3)}
    model.function(
        "f_n1",
        lambda design, E_soil, X: X * physics.frequency(design, E_soil),
        parents=["design", "E_soil"],
        noise=error,
    )
    model.function("FLD", physics.damage, parents=["design", "f_n1"])
    model.event("failure", lambda FLD, Delta: Delta - FLD, parents=["FLD"], noise=miner)
    model.cost("cost", cost, parents=["design", "failure"])
    diagram = model.discretise(tolerance=0.01)

    solution, value, tested = diagram.solve(), diagram.value_of_observation("Z"), soil_test.with_test
    assert -solution.expected_utility == approx(tested.expected_cost, abs=solution.error + tested.expected_cost_error)
    assert value.value == approx(
        soil_test.value_of_information.value, abs=value.error + soil_test.value_of_information.error
    )
    assert value.error < 0.02 * value.value
    assert solution.policy("design").query("chosen")["option"].tolist() == [own.design for own in tested.outcomes]
    untested = diagram.solve({"design": soil_test.prior.design})
    prior = soil_test.prior
    assert -untested.expected_utility == approx(prior.expected_cost, abs=untested.error + prior.expected_cost_error)


def test_the_frequency_is_the_beams_own_between_the_tables_points(physics):
    monopile = bn.load_study("soil-test")._file.converted().stated.monopiles["d3"]
    for modulus in (7.7e6, 33.3e6, 123e6):
        assert physics.frequency("d3", modulus) == approx(monopile.on_soil(modulus).frequencies()[0], rel=1e-4)


def test_users_tables_come_back_as_their_closed_forms_for_arrays_of_any_shape(tmp_path):
    own, moduli = farms.single(tmp_path).physics(), np.array([[11e6], [47e6], [2e8]])
    diameters = np.array(list(farms.DIAMETERS.values()))
    frequencies = own.frequency(own.designs, moduli)
    assert own.designs == list(farms.DIAMETERS) and frequencies == approx(farms.frequency(diameters, moduli, 20))
    assert own.damage(own.designs, frequencies) == approx(farms.damage(diameters, frequencies, 20))
    assert isinstance(own.frequency("d0", 3e7), float) and own.damage("d0", []).shape == (0,)
    assert own.construction_cost(own.designs)[3] == own.construction_cost("d3")


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("frequency", ("d5", 30), r"frequency of d5 is tabulated for E_soil from .* Pa, not for 30\."),
        ("frequency", ("d5", [3e7, np.nan]), "not for nan"),
        ("damage", ("d2", [0.2, 3.0]), r"damage of d2 is tabulated for f_n1 from .* Hz, not for 3\."),
        ("damage", ("D2", 0.2), "no design 'D2'. Did you mean 'd2'"),
        ("damage", (["d1", "d2"], [0.2, 0.2, 0.2]), "one for each design named"),
        ("frequency", ("d1", "30 MPa"), "E_soil must be numbers in Pa"),
        ("construction_cost", (4,), "no design '4'"),
    ],
)
def test_it_refuses_by_name(physics, method, arguments, message):
    with pytest.raises(bn.InputError, match=message):
        getattr(physics, method)(*arguments)


def test_it_is_cached_and_follows_the_prices(physics, monkeypatch):
    monkeypatch.delattr(anchors, "rates_in")
    changes = {"costs.cylinder": 4, "costs.cone": 6, "designs.4.name": "mine"}
    dearer = bn.load_study("soil-test").replace(changes).physics()
    assert dearer.construction_cost("mine") == approx(2 * physics.construction_cost("d5"))
    assert dearer.damage("mine", 0.22) == physics.damage("d5", 0.22)


def test_it_says_what_of_the_study_it_leaves_out(small_study):
    scatter = {"name": "S-N", "key": "fatigue.life_factor", "distribution": "lognormal", "mean": 2, "cov": 0.5}
    with collected_warnings() as warnings:
        at_median = small_study.replace({"uncertain": [scatter]}).physics()
    assert any("'S-N' at their medians" in warning for warning in warnings)
    # The two have other anchors, since those go where the damage is near to failure.
    expected = small_study.physics().damage("d5", 0.22) * np.sqrt(1.25) / 2
    assert at_median.damage("d5", 0.22) == approx(expected, rel=0.01)
    with pytest.raises(bn.InputError, match='this is of kind "farm"'):
        bn.load_study("wind-farm").physics()
