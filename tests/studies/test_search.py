"""Studies that name no designs, and answers that must not say "Build"."""

import numpy as np
import pytest
from exhaustive import on_a_fine_grid
from loading import study_of
from pytest import approx

import bn_owt as bn
from bn_owt.inputs.document import changed
from bn_owt.limits.frequency import Bands
from bn_owt.monopile.search.outline import Outline
from bn_owt.studies.wording import chance, euros

PAPER = bn.load_study("soil-test").replace({"designs": None, "simulation.seeds": 1, "numerics.tolerance": 0.03})
LAYERED = bn.load_study("borssele").replace({"grid": None})


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"costs.failure_factor": 10}, {"target.failure_probability": 1e-3}])
def test_the_search_comes_within_its_error_of_an_exhaustive_fine_grid(changes):
    result = PAPER.replace(changes).run()
    prior, value, perfect = on_a_fine_grid(result, np.arange(6.2, 8.2, 0.04), np.geomspace(120, 76, 9))
    assert abs(result.prior.expected_cost - prior) <= result.prior.expected_cost_total_error <= 0.015 * prior
    for own, truth in ((result.value_of_information, value), (result.value_of_perfect_information, perfect)):
        assert abs(own.value - truth) <= own.total_error <= 0.3 * truth
    assert len(result.designs) < 14 and result.headline.startswith(("Build", "Buy"))


@pytest.mark.slow
def test_on_layers_it_beats_the_examples_grid_and_its_cans_give_the_same_pile():
    result, grid = LAYERED.run(), bn.load_study("borssele").run()
    assert result.prior.expected_cost < 0.97 * grid.prior.expected_cost
    assert len(result.warnings) <= 3

    def cans(part):
        rows = result.tables["cans"].query(f"design == '{result.prior.design}' and part == '{part}'").itertuples()
        return [
            {"bottom": c.bottom, "top": c.top, "curve": c.curve}
            | {"diameter": [c.bottom_diameter, c.top_diameter], "thickness": [c.bottom_thickness, c.top_thickness]}
            for c in rows
        ]

    changes = {"designs": [{"name": "typed", "cans": cans("pile")}], "structure.tower": cans("tower"), "seed": 2}
    (typed,), found = LAYERED.replace(changes).run().designs, result._best
    assert (typed.pile_mass, typed.tower_mass) == approx((found.pile_mass, found.tower_mass))
    both = np.hypot(typed.failure_probability_total_error, found.failure_probability_total_error)
    assert abs(typed.failure_probability - found.failure_probability) <= both <= 0.5 * found.failure_probability


@pytest.mark.slow
def test_a_range_in_which_no_pile_will_do_is_refused_and_named():
    result = PAPER.replace({"search.diameter": ["4 m", "4.2 m"], "loads.thrust_factor": 2}).run()
    assert result.headline.startswith("Do not build") and "search.diameter" in result.headline


@pytest.mark.slow
def test_a_farm_gets_piles_for_each_depth_and_a_cluster_those_of_its_deepest(tmp_path):
    keys = {"kind": "farm", "tests": [{"name": "CPT", "correlation": 0.8, "cost": 1e4}]}
    keys |= {"site.depth": None, "costs.failure_factor": 10}
    keys |= {"soil.field": {"farm_wide": 0, "nugget": 1, "correlation_length": 1}}
    places = [{"name": f"T{i}", "x": 900 * i, "y": 0, "depth": depth} for i, depth in enumerate((18, 20, 21.4, 26))]
    document = {key: own for key, own in PAPER._file.document.items() if key != "test"}
    study = study_of(changed(document, keys | {"layout.positions": places}), tmp_path)
    farm = study.run()
    alone, third = PAPER.replace({"costs.failure_factor": 10}).run(), farm.positions[2]
    assert 21.4 not in {design.depth for design in farm.designs}
    assert abs(third.expected_cost - alone.prior.expected_cost) <= third.expected_cost_total_error
    assert (third.diameter, third.pile_mass) == approx((alone._best.diameter, alone._best.pile_mass), rel=0.02)
    value = farm.value_of([{"test": "CPT", "position": "T2"}])
    assert abs(value.value - alone.value_of_information.value) <= value.total_error + 0.05 * value.value
    assert np.all(np.diff([position.pile_mass for position in farm.positions]) > 0)
    clustered = study.replace({"layout.clusters": 2}).run()
    assert {design.depth for design in clustered.designs} == {20, 26}
    assert clustered.positions[2].pile_mass == clustered.positions[3].pile_mass


def test_an_outline_keeps_the_towers_shape_and_never_thins_it():
    inputs = LAYERED._file.converted()
    site, outline = inputs.stated.installation, Outline(inputs.design_set, inputs.search.limits, 7.5, 33.0)
    lightest = site.support(outline.pile(outline.bounds[0]))
    heights = np.linspace(10.01, 87.5, 50)
    ours, given = lightest.section(heights), site.support(inputs.stated.piles[0]).section(heights)
    assert ours[0] == approx(given[0]) and (ours[1] >= given[1] - 1e-12).all()
    diameter, wall = lightest.section(np.linspace(-57.9, 9.9, 50))
    assert (diameter / wall).max() <= 120 and lightest.cans[0].bottom == approx(-58)
    assert all(a.top == b.bottom for a, b in zip(lightest.cans, lightest.cans[1:], strict=False))


def test_masses_by_hand(soil_test):
    outer, inner = (a * a + a * b + b * b for a, b in ((3.5, 1.935), (3.43, 1.916)))
    assert soil_test.designs[4].pile_mass == approx(8500 * np.pi * (3.5**2 - 3.43**2) * (21.4 + 25))
    assert soil_test.designs[4].tower_mass == approx(8500 * np.pi * 98 / 3 * (outer - inner))


@pytest.mark.parametrize(
    ("changes", "start", "remedy"),
    [
        ({"loads.thrust_factor": 2}, "Do not build", "a wider or thicker pile"),
        ({"costs.failure_factor": 0.01, "loads.thrust_factor": 0.75}, "Do not build", "costs.failure_factor is low"),
        ({"target.failure_probability": 1e-8}, "No design meets the target", "a wider or thicker pile"),
    ],
)
def test_a_design_that_fails_is_not_to_be_built(small_study, changes, start, remedy):
    headline = small_study.replace(changes).run().headline
    assert headline.startswith(start) and "by fatigue" in headline and remedy in headline and "Build" not in headline


def test_overlapping_bands_are_judged_by_the_time_at_each_speed():
    apart = Bands.of(2 * np.pi * 0.03, 2 * np.pi * 0.12)
    bands = Bands(*apart.both, times=((0.03, 0.05), (0.06, 0.04), (0.08, 0.3), (0.12, 0.6)))
    assert not apart.avoided_by(0.18, 0.05) and apart.region(0.18) == "3P"
    assert bands.time_near(0.18) == 0.04 and bands.avoided_by(0.18, 0.05) and bands.region(0.18) == "soft-stiff"
    assert not any(bands.avoided_by(own, 0.05) for own in (0.124, 0.24, 0.36))


def test_no_digit_is_shown_that_the_error_does_not_support():
    shown = [euros(62734, error) for error in (390, 1400, 2300, 34000)]
    assert shown == ["62.7 ± 0.4 k€", "62.7 ± 1.4 k€", "63 ± 3 k€", "60 ± 40 k€"]
    assert [chance(0.004567, error) for error in (0, 3e-4, 3e-3, 0.1)] == ["0.457 %", "0.46 %", "0.5 %", "0.5 %"]


def test_own_tables_need_designs_and_ranges_must_rise():
    with pytest.raises(bn.InputError, match="designs: this key is required with tables"):
        PAPER.replace({"tables.damage": "damage.csv"})
    with pytest.raises(bn.InputError, match=r"search\.diameter: give the least"):
        PAPER.replace({"search.diameter": [8, 7]})
