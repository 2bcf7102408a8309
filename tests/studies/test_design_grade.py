"""Design studies with layered soil, a target reliability and further uncertain inputs."""

import farms
import interface
import numpy as np
import pytest
from importance import failure_probability, of_one_design
from loading import study_of
from lxml import html
from pytest import approx
from scipy import stats

import bn_owt as bn

SHORT = {"storm": None, "simulation.seeds": 1, "simulation.modes": 1, "numerics.tolerance": 0.1}
ALIGNED = {"site.misalignment": {"angle": [0], "probability": [1]}, "loads.imbalance": 0, "turbine.idling": 0}
THIN_TOWER = {
    "structure.tower": [{"bottom": 10, "top": 87.6, "diameter": [6, 3.87], "thickness": [0.027, 0.019]}],
    "structure.transition": 20,
    "fatigue.hot_spot": "pile",
}


@pytest.fixture(scope="module")
def nrel():
    """The example, on the part of its grid around the optimum."""
    return (
        bn.load_study("nrel5mw")
        .replace({"grid.diameter": [7, 7.5, 8], "grid.thickness": [0.059, 0.063, 0.067], "storm": None})
        .run()
    )


def few_designs(**changes):
    grid = {"diameter": [6, 7], "thickness": [0.05, 0.07], "penetration": [29]}
    return bn.load_study("nrel5mw").replace(SHORT | ALIGNED | {"grid": grid} | changes)


@pytest.mark.slow
def test_the_grid_brackets_an_optimum_that_meets_the_target(nrel):
    best = nrel._design(nrel.prior.design)
    for size in ("diameter", "thickness", "penetration"):
        sizes = [getattr(design, size) for design in nrel.designs]
        assert min(sizes) < getattr(best, size) < max(sizes)
    admitted = [design for design in nrel.designs if design.failure_probability <= 0.01]
    assert best is min(admitted, key=lambda design: design.expected_cost)
    assert "fitted" not in nrel.to_dict()["input_basis"].values()


@pytest.mark.slow
def test_the_failure_probability_agrees_with_importance_sampling_on_the_physics(nrel):
    alone = of_one_design(bn.load_study("nrel5mw"), nrel._design(nrel.prior.design))
    sampled, error = failure_probability(alone, runs=150)
    assert error < 0.07 * sampled
    assert alone.designs[0].failure_probability == approx(sampled, rel=0.2)


@pytest.mark.slow
def test_the_report_ranks_every_uncertainty_and_shows_the_codes_design(nrel, tmp_path):
    names = {"E_soil", "damping", "scour", "soil change", "load model", "S-N scatter", "X", "Delta"}
    assert {entry.name for entry in nrel.ranking} == names
    code = nrel.code_design
    assert 1.05 * 12.1 / 60 <= code.frequency <= 0.95 * 6.95 / 20 and code.damage <= 1 / 3
    bn.save(nrel, tmp_path)
    assert names | {"Deterministic check"} <= set(html.parse(tmp_path / "report.html").xpath("//td/text()"))
    assert (tmp_path / "diagram.xdsl").stat().st_size < 10e6


def test_the_iea_example_runs():
    grid = {"diameter": [12], "thickness": [0.1], "penetration": [42]}
    result = bn.load_study("iea15mw").replace(SHORT | {"grid": grid, "uncertain": []}).run()
    assert result.designs[0].frequency_class == "soft-stiff"
    assert "fitted" not in result.to_dict()["input_basis"].values()


def lognormal(name, key, mean, cov):
    return {"name": name, "key": key, "distribution": "lognormal", "mean": mean, "cov": cov}


@pytest.mark.slow
def test_inputs_that_act_alike_give_what_one_wider_input_gives():
    """A factor on the stiffness adds to the soil's scatter, and one on the life to that of Miner's sum."""
    entries = [lognormal("change", "soil.stiffness_factor", 1, 0.3), lognormal("life", "fatigue.life_factor", 1, 0.3)]
    separate = few_designs(uncertain=entries, target=None, **{"fatigue.weld_correlation": 1}).run()
    wider = np.sqrt(1.09**2 - 1)
    merged = few_designs(
        **{"uncertain": [], "target": None, "soil.modulus.cov": wider, "fatigue.miner_cov": wider}
    ).run()
    for one, other in zip(separate.designs, merged.designs, strict=True):
        bound = one.failure_probability_error + other.failure_probability_error
        assert abs(one.failure_probability - other.failure_probability) <= bound
    values = {entry.name: entry for entry in separate.ranking}
    for a, b in (("change", "E_soil"), ("life", "Delta")):
        assert abs(values[a].value - values[b].value) <= values[a].error + values[b].error


@pytest.mark.slow
def test_any_number_can_be_uncertain():
    entries = [
        {"name": "mass", "key": "turbine.mass", "distribution": "uniform", "low": "330 t", "high": "370 t"},
        {
            "name": "storm seas",
            "key": "site.load_cases.wave_height.11",
            "distribution": "normal",
            "mean": 3.4,
            "cov": 0.1,
        },
        lognormal("consequence", "costs.failure_factor", 10, 0.5),
    ]
    result = few_designs(uncertain=entries, target=None).run()
    mass = result._physics.effects[0]
    assert (np.diff(mass.frequency) < 0).all()
    # Knowing the cost of failure moves the choice among lines that are straight in it.
    steel, risk = (
        np.array([getattr(d, key) for d in result.designs]) for key in ("construction_cost", "failure_probability")
    )
    factors = stats.lognorm(np.sqrt(np.log(1.25)), scale=10 / np.sqrt(1.25)).ppf((np.arange(20_000) + 0.5) / 20_000)
    costs = steel[:, None] * (1 + risk[:, None] * factors)
    value = next(entry for entry in result.ranking if entry.name == "consequence")
    assert value.value == approx(costs.mean(axis=1).min() - costs.min(axis=0).mean(), abs=value.error + 2000)


@pytest.mark.slow
def test_a_target_out_of_reach_takes_the_safest_design_with_a_warning():
    result = few_designs(**{"uncertain": [], "target.failure_probability": 1e-9, "loads.model_factor": 1.5}).run()
    assert result.prior.design == "D7-t70-L29"
    assert any("No design meets the target" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"uncertain.damping.key": "damping.structrual"}, "uncertain.0: damping.structrual: unknown key"),
        ({"uncertain.damping.key": "simulation.seeds"}, "uncertain.0.key: simulation.seeds cannot be uncertain"),
        ({"uncertain.scour.high": "2 kg"}, "uncertain.1: soil.scour: '2 kg' has the wrong unit"),
        ({"uncertain.damping.distribution": "normal"}, "'damping' reaches -0.0005"),
        ({"grid.penetration": [9]}, "design D6-t50-L9"),
    ],
)
def test_bad_inputs(changes, message):
    with pytest.raises(bn.InputError, match=message):
        few_designs(**changes).run()


@pytest.mark.slow
def test_an_uncertain_input_that_is_not_used_and_a_weak_tower_get_warnings():
    study = few_designs(uncertain=[lognormal("radius", "loads.sampling_radius", 0.7, 0.05)], **THIN_TOWER)
    warnings = " ".join(study.run().warnings)
    assert "'radius' changes nothing" in warnings
    assert "the tower tires before the pile" in warnings


def test_in_clay_the_code_check_sees_the_frequency_fall_under_load():
    clay = [{"kind": "clay", "bottom": 60, "unit_weight": 8e3, "strength": "60 kPa", "strain": 0.01}]
    grid = {"diameter": [7], "thickness": [0.063], "penetration": [29, 45]}
    changes = {"soil.layers": clay, "uncertain": [], "code_check.fatigue_factor": 1, "fatigue.life": "1 year"}
    result = few_designs(grid=grid, ground={"enabled": False}, **changes | THIN_TOWER).run()
    assert result.designs[0].mean_frequency > 1.05 * 12.1 / 60
    assert result.code_design.design == "D7-t63-L45"


def test_the_rankings_quadrature_agrees_with_the_engine_on_the_diagram(tmp_path):
    price = lognormal("dearness", "costs.failure_factor", 5, 0.8)
    result = farms.single(tmp_path).replace({"uncertain": [price], "numerics.tolerance": 0.08}).run()
    for entry in (entry for entry in result.ranking if entry.name in ("dearness", "X")):
        peer = result.diagram.value_of_information([entry.name], before="design", evidence={"test": "no"})
        assert entry.value == approx(peer.value, abs=entry.error + peer.error)
        assert entry.error + peer.error < 0.15 * entry.value


@pytest.mark.parametrize(
    ("entry", "distribution"),
    [
        ({"distribution": "normal", "mean": 2.5, "cov": 0.3}, stats.norm(2.5, 0.75)),
        ({"distribution": "uniform", "low": 0.5, "high": 6}, stats.uniform(0.5, 5.5)),
    ],
)
def test_a_factor_on_the_life_is_exact_for_any_distribution(small_study, entry, distribution):
    changes = {"designs": [{"name": "d", "diameter": 8, "thickness": 0.085}], "soil.frequency_cov": 0}
    changes["numerics.tolerance"] = 0.02
    result = small_study.replace(changes | {"uncertain": [{"name": "N", "key": "fatigue.life_factor"} | entry]}).run()
    sd, tables, z = np.sqrt(np.log(1.09)), result._physics, np.linspace(-5, 5, 101)
    damage = tables.damage["d"](tables.frequency["d"](30e6 * np.exp(sd * z - sd**2 / 2))) * distribution.median()
    edges = np.geomspace(1e-4, 10, 4000)
    fails = stats.norm.cdf(np.log(damage[:, None] / edges) / sd + sd / 2) @ np.diff(distribution.cdf(edges), prepend=0)
    truth = np.average(fails, weights=stats.norm.pdf(z))
    assert result.designs[0].failure_probability == approx(truth, rel=0.05)


@pytest.mark.slow
def test_its_keys_and_columns_are_those_of_the_release(nrel):
    interface.check(interface.of_a_result(nrel))


def test_a_value_that_its_uncertain_entry_overrules_gets_a_warning():
    inputs = few_designs().inputs
    for scour, expected in ((1.0, 0), (1.8, 1)):
        study = study_of(inputs | {"soil": inputs["soil"] | {"scour": scour}})
        assert sum("soil.scour is uncertain" in warning for warning in study._file.warnings) == expected


@pytest.mark.slow
def test_the_summary_says_what_is_left_out(nrel):
    assert "rules out 9 of 27 designs" in repr(nrel)
    assert "the pile counts and the tower does not" in repr(few_designs(uncertain=[], **THIN_TOWER).run())
    weak = few_designs(**{"uncertain": [], "fatigue.hot_spot": "structure", "structure.tower.0.thickness": [0.015] * 2})
    assert "is on the tower" in repr(result := weak.run()) and "the tower does not" not in repr(result)
