"""A design study's welds in a lifetime study, and inspections in a design study."""

import interface
import numpy as np
import pytest
from lxml import html
from pytest import approx

import bn_owt as bn

pytestmark = pytest.mark.slow
LIFE = {"name": "life", "key": "fatigue.life_factor", "distribution": "lognormal", "mean": 2, "cov": 0.5}
LOADS = {"name": "loads", "key": "loads.model_factor", "distribution": "lognormal", "mean": 1, "cov": 0.1}
QUICK = {"storm": None, "target": None, "code_check": None, "ground.enabled": False, "simulation.seeds": 1}
QUICK |= {"simulation.modes": 1, "site.misalignment": {"angle": [0], "probability": [1]}, "loads.imbalance": 0}
THIN_TOWER = {f"structure.tower.{can}.thickness": wall for can, wall in ((1, 0.028), (2, 0.025), (3, 0.021))}


def design_study(changes):
    grid = {"diameter": [7.5], "thickness": [0.063], "penetration": [34]}
    return bn.load_study("nrel5mw").replace(QUICK | THIN_TOWER | {"grid": grid} | changes)


def test_inspections_do_what_they_do_in_a_simulation_of_every_weld(tmp_path):
    """On a soil that is all but known, so that fatigue.csv has the damage of each weld."""
    inspection = {"curve": {"mean_depth": "3 mm"}, "after_a_find": "nothing", "intervals": [4]}
    changes = {
        "soil.modulus.cov": 0.01,
        "soil.frequency_cov": 0,
        "loads.bias_cov": 0,
        "uncertain": [LIFE | {"mean": 1.2}],
    }
    result = design_study(changes | {"inspection": inspection | {"cost": 2e4, "repair_cost": 1e4}}).run()
    (alone, inspected), (plan,) = result.designs, result.inspections.designs
    along = result.tables["fatigue"].groupby("depth")["damage"].max()
    depths = along.idxmax() + 3.0 * np.arange(-200, 200)
    depths = depths[(depths >= along.index[0]) & (depths <= along.index[-1])]
    random, (scatter, miner, size) = np.random.default_rng(1), np.sqrt(np.log1p([0.5**2, 0.3**2, 0.66**2]))
    common = random.normal(miner**2 / 2, np.hypot(miner, scatter / 2**0.5), (100_000, 1))
    damage = np.interp(depths, along.index, along) * np.exp(common)

    def new_welds():
        initial = random.lognormal(np.log(0.15) - size**2 / 2, size, damage.shape)
        return initial, 20 / damage * random.lognormal(0, scatter / 2**0.5, damage.shape)

    (initial, lives), born, repairs = new_welds(), 0 * damage, 0
    unkept, failed = (lives < 20).any(axis=1), lives < 0
    for year in range(4, 20, 4):
        failed |= lives < year + 1 - born
        share = np.minimum((year + 1 - born) / lives, 1)
        depth = ((1 - share) / initial**0.5 + share / 21**0.5) ** -2
        found = ~failed & (depths < 0) & (random.random(damage.shape) < 1 - np.exp(-depth / 3))
        initial, lives = (np.where(found, new, old) for new, old in zip(new_welds(), (initial, lives), strict=True))
        born, repairs = np.where(found, year + 2, born), repairs + found.sum(axis=1).mean()
    kept = (failed | (lives < 20 - born)).any(axis=1)
    print(
        "RES",
        alone.failure_probability,
        unkept.mean(),
        inspected.failure_probability,
        kept.mean(),
        plan.repairs,
        repairs,
    )
    assert 0.95 < alone.failure_probability / unkept.mean() < 1.25 and kept.mean() < 0.6 * unkept.mean()
    assert inspected.failure_probability / alone.failure_probability == approx(kept.mean() / unkept.mean(), rel=0.12)
    assert plan.repairs == approx(repairs, rel=0.1) and plan.cost == approx(8e4 + 1e4 * plan.repairs, rel=0.02)

    assert result.prior.design == inspected.name == f"{alone.name}-i4" and "inspected every 4 years" in result.headline
    assert result.prior.expected_cost == approx(inspected.expected_cost, abs=result.prior.expected_cost_error)
    assert result.inspections.saving == approx(alone.expected_cost - inspected.expected_cost, rel=0.02)
    assert -result.diagram.solve({"test": "no"}).expected_utility == approx(inspected.expected_cost, rel=0.003)
    bn.save(result, tmp_path)
    assert "Inspections" in html.parse(tmp_path / "report.html").xpath("//h2/text()")
    assert list(result.tables["inspections"]) == interface.PINNED["csv design inspections"]


def test_a_search_that_may_inspect_builds_thinner_above_the_mudline():
    changes = {"grid": None, "search": {"diameter": 7, "penetration": 34}, "uncertain": [LIFE], "loads.bias_cov": 0}
    result = design_study(changes | {"inspection": {"cost": 3e3, "repair_cost": 2e4}}).run()
    built, without = result._best, result._design(result.inspections.prior_without.design)
    assert result.inspections.plan(built.name) and result.inspections.saving > result.inspections.saving_total_error
    assert built.tower_mass < 0.98 * without.tower_mass and built.construction_cost < without.construction_cost


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    result = design_study({"uncertain": [LIFE, LOADS], "fatigue.weld_correlation": 1}).run()
    bn.save(result, folder / "result")
    (folder / "life.toml").write_text('format = 1\nkind = "lifetime"\nhot_spot.study = "result"\n')
    return result, bn.load_study(folder / "life.toml")


def test_a_stored_results_hot_spot_fails_as_often_as_its_design(stored):
    design, study = stored
    result, best = study.run(), design.designs[0]
    assert (result.calibration.zone, result.calibration.depth) == ("air", design.hot_spot.depth)
    assert result.do_nothing.failures == approx(best.fatigue_probability, rel=0.05) and len(result.years) == 20
    assert 0.85 < result.calibration.worst_ratio < 1.15
    assert result._prices.failure == approx(10 * best.construction_cost)
    assert result.do_nothing.expected_cost_total_error > 2 * result.do_nothing.expected_cost_error


def test_a_measured_frequency_gives_the_damage_of_a_soil_that_is_known_to_have_it(stored):
    design, study = stored
    frequency = 0.96 * design.designs[0].mean_frequency
    history = {"age": 1, "records": [{"year": 0, "frequency": frequency}]}
    result = study.replace({"history": history, "hot_spot.zone": "air"}).run()
    table, random = design.tables["damage"], np.random.default_rng(1)
    damage = np.exp(np.interp(frequency, table["f_n1"], np.log(table["FLD"])))
    loads = design._physics.effects[1].at_scores("damage", 0, random.normal(size=2_000_000))
    sd = np.sqrt(np.log(1.25 * 1.09))
    failed = damage * np.exp(loads) > random.lognormal(-np.log(1.09) / 2, sd, len(loads))
    assert result.do_nothing.failures == approx(failed.mean(), rel=0.1)
    with pytest.raises(bn.InputError, match=r"a frequency of 0\.5 Hz, where 0.2.* is all but impossible"):
        study.replace({"history": history, "history.records.0.frequency": 0.5}).run()


def test_a_buried_weld_can_only_be_monitored_and_the_other_welds_bear_on_its_extension(stored):
    terms = {"hot_spot.zone": "buried", "monitoring.enabled": True, "extension": {"revenue": 1.3e5, "running_cost": 0}}
    result = stored[1].replace(terms | {"history.age": 14}).run()
    assert "the structure's other welds fail with more than 0.05 % a year" in " ".join(result.warnings)
    assert not result.periodic and result.policy.inspections == 0 and result.calibration.depth >= 0
    assert [own.subject for own in result.monitoring] == [own.subject for own in result.extension.looks]
    assert [own.subject for own in result.monitoring] == ["strain", "frequency"]
    # A first further year loses about the whole structure's hazard, which is far above this weld's.
    lost = (1.3e5 - result.extension.by_years[1]) / result._prices.failure
    assert 0.1 < lost / stored[0].designs[0].fatigue_probability < 0.3 and lost > 2 * result.years[-1].without_plan
