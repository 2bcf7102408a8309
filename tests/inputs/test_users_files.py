"""Studies that take inputs from a user's files."""

import json
import shutil
from pathlib import Path

import farms
import numpy as np
import pandas as pd
import pytest
import site_files
from loading import converted, study_of
from pytest import approx

import bn_owt as bn
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.runtime.execution import Execution

NREL = bn.load_study("nrel5mw").replace({"uncertain": [], "storm": None})
UNIFORM = [{"kind": "sand", "bottom": 50, "unit_weight": 1e4, "friction_angle": "35 deg"}]


def own_tables(folder):
    return {f"tables.{name}": folder / f"{name}.csv" for name in ("frequency", "damage")}


@pytest.fixture(scope="module")
def first_run(small_study, tmp_path_factory):
    scatter = {"name": "S-N", "key": "fatigue.life_factor", "distribution": "lognormal", "mean": 1.2, "cov": 0.2}
    study = small_study.replace({"designs.0.name": "=1+1", "uncertain": [scatter]})
    result, folder = study.run(), tmp_path_factory.mktemp("first")
    bn.save(result, folder)
    return study, result, folder


@pytest.mark.parametrize("keys", [("frequency", "damage"), ("frequency",), ("damage",)], ids="+".join)
def test_a_runs_own_tables_reproduce_its_answer(first_run, keys, tmp_path):
    (study, first, folder), steps = first_run, set()
    again = study.replace({f"tables.{key}": folder / f"{key}.csv" for key in keys}).run(
        cache=False, progress=lambda step, *_: steps.add(step)
    )
    assert again.prior.design == first.prior.design
    assert again.prior.expected_cost == approx(first.prior.expected_cost, rel=1e-12)
    assert again.value_of_information.value == approx(first.value_of_information.value, rel=1e-9)
    assert ("Fatigue simulations" in steps) == ("damage" not in keys)
    if len(keys) == 2:
        assert "The damage comes from your table" in bn.save(again, tmp_path)[0].read_text()


def test_tables_that_end_early_widen_the_error_or_are_refused(tmp_path):
    study = farms.single(tmp_path).replace({"numerics.tolerance": 0.05})
    full = study.run()
    cut = study.replace(farms.write_tables(tmp_path, moduli=(12e6, 1e9))).run()
    assert any("probability beyond that is 0.14" in warning for warning in cut.warnings)
    assert 0 < full.prior.expected_cost - cut.prior.expected_cost < cut.prior.expected_cost_error
    with pytest.raises(bn.InputError, match=r"cover 25 to 1e\+03 MPa.*Extend them"):
        study.replace(farms.write_tables(tmp_path, moduli=(25e6, 1e9))).run()
    with pytest.raises(bn.InputError, match="no rows for the design 'other'"):
        study.replace({"designs.0.name": "other"}).run()


def test_a_zero_in_a_damage_table_makes_no_swing(tmp_path):
    study = farms.single(tmp_path)
    table = pd.read_csv(tmp_path / "damage.csv")
    table.assign(FLD=table["FLD"].where(table["f_n1"] < 0.3, 0)).to_csv(tmp_path / "damage.csv", index=False)
    damage = tabulated(converted(study.replace({})).design_set, Execution()).damage["d3"](np.geomspace(0.05, 1, 300))
    assert (np.diff(damage) <= 1e-40).all()


@pytest.mark.slow
def test_lumped_cases_do_the_damage_of_the_sea_states(tmp_path):
    random = np.random.default_rng(1)
    wind = np.repeat([6.0, 12, 18], 20)
    height = 0.12 * wind * np.exp(0.3 * random.normal(size=60))
    period = (3 + 2.4 * np.sqrt(height)) * np.exp(0.12 * random.normal(size=60))
    pd.DataFrame({"V hub": wind, "Hs": height, "Tp": period, "count": 1}).to_csv(tmp_path / "scatter.csv", index=False)
    study = NREL.replace(
        {"grid.diameter": [7], "grid.thickness": [0.063], "grid.penetration": [29], "fatigue.hot_spot": "mudline"}
    )
    study = study.replace(
        {"site.misalignment": {"angle": [0], "probability": [1]}, "loads.imbalance": 0, "simulation.duration": 1800}
    )
    cases = {
        "wind_speed": wind,
        "turbulence": 0.14 * (15 + 5 * wind) / 6 / wind,
        "wave_height": height,
        "peak_period": period,
    }
    full = study.replace({"site.load_cases": cases | {"probability": [1 / 60] * 60}})
    lumped = study.replace({"site.metocean": {"file": tmp_path / "scatter.csv", "cases": 8}, "simulation.seeds": 12})

    def damage(own):
        designs = converted(own).stated
        return designs.damages(
            [*designs.on_soil(10e6), *designs.on_soil(60e6)], designs.anchor_piles, "", Execution()
        ).worst[0]

    assert len(lumped.inputs["site"]["load_cases"]["probability"]) == 8
    assert damage(lumped) == approx(damage(full), rel=0.07)
    assert not [key for key in lumped._file.bases if key.startswith("site.load_cases")]
    assert lumped.replace(lumped.inputs).inputs == lumped.inputs


def test_windio_supplies_what_the_study_lacks_with_paths_from_its_folder(tmp_path):
    pytest.importorskip("ruamel.yaml")
    (tmp_path / "t.yaml").write_text(site_files.windio(1))
    data = NREL.inputs | {"structure": {}, "designs": [{"name": "as built", "from_windio": True}]}
    del data["grid"], data["site"]["depth"], data["turbine"]["rotor_diameter"], data["turbine"]["hub_offset"]
    study = study_of(data | {"turbine": data["turbine"] | {"windio": "t.yaml"}}, tmp_path)
    inputs = study._file._keys
    assert (inputs.site.depth, inputs.turbine.hub_offset, inputs.deepest_tip, inputs.structure.masses[0].mass) == (
        20,
        2.5,
        30,
        1e5,
    )
    assert converted(study).stated.steel.sum() == approx(
        8580 * np.pi * (60 * 0.06 * 5.94 + 40 * 0.03 * 5.47 + 40 * 0.02 * 4.48), rel=1e-4
    )
    assert (
        study._file.warnings == []
        and "overrides the windIO file in turbine.rotor_diameter"
        in study.replace({"turbine.rotor_diameter": 120})._file.warnings[0]
    )
    with pytest.raises(bn.InputError, match=r"turbine.windio: there is no file 'other.yaml'. Paths start from"):
        study.replace({"turbine.windio": "other.yaml"})


def test_a_profile_has_the_soundings_sand_and_never_guesses_the_rest(tmp_path):
    keys = {
        "soil.soundings": {"files": site_files.cpt_csv(tmp_path / "s.csv", 37, start=4, clay=(10, 13)), "profile": "s1"}
    }
    study = NREL.replace(keys)
    angles = {
        layer["bottom"]: round(np.degrees(layer["friction_angle"]), 1) for layer in study.inputs["soil"]["layers"]
    }
    assert angles == {4: 33, 7: 37, 10: 37, 13: 35, 39: 37}
    assert "no readings at 0-4 m; clay at 10-13 m" in study._file.warnings[0]
    assert study.replace(study.inputs).inputs == study.inputs
    with pytest.raises(bn.InputError, match=r"clay at 10-13 m. Only sand is derived"):
        NREL.replace(keys | {"soil.layers": [UNIFORM[0] | {"bottom": 5}]})


def test_a_sounding_conditions_the_farm_near_it(tmp_path):
    pd.DataFrame(farms.positions(4)).to_csv(tmp_path / "layout.csv", index=False)
    study = farms.farm(tmp_path).replace({"layout.file": "layout.csv"})
    with pytest.raises(bn.InputError, match="no coordinates for 'S1'"):
        study.replace({"soil.soundings.files": site_files.cpt_csv(tmp_path / "s.csv")})
    result = study.replace({"soil.soundings.files": site_files.cpt_csv(tmp_path / "s.csv", place=(10, 0))}).run()
    (found,), field = result.soundings, result._valuation.field
    shifts = field.mean(field.layout.places[:2]) - farms.CENTRE
    gain = farms.SD**2 / (farms.SD**2 + found.scatter**2) * (np.log(found.modulus) - farms.CENTRE)
    assert shifts == approx(gain * np.array([1, 0.3 + 0.5 * np.exp(-900 / 1500)]))


@pytest.mark.slow
def test_from_borssele_coastdat_and_windio_to_a_report(samples, tmp_path):
    pytest.importorskip("python_ags4")
    for folder in ("cpt", "metocean", "turbines"):
        shutil.copytree(samples / folder, tmp_path / folder)
    study = bn.load_study(shutil.copy(Path(__file__).parents[2] / "docs/borssele-farm.toml", tmp_path))
    files = bn.save(study.replace({"designs": study.inputs["designs"][2:6]}).run(), tmp_path / "out")
    found = json.loads(files[1].read_text())
    assert [entry["kind"] for entry in found["files"]] == ["windio", "metocean", "cpt", "cpt", "cpt"]
    assert all(0.1 < entry["covered"] < 0.7 for entry in found["soundings"]) and len(found["soundings"]) == 3
    assert min(found["positions"], key=lambda position: position["cov"])["name"] in ("A1", "A3")
    assert 0 < found["curve"][-1]["value"] < found["value_of_perfect_information"]["value"]
    assert "zero-crossing" in files[0].read_text()


def test_a_stored_result_follows_changed_files_as_its_study_file_would(tmp_path, monkeypatch):
    pytest.importorskip("ruamel.yaml")
    monkeypatch.chdir(tmp_path)
    turbine, cone = tmp_path / "t.yaml", tmp_path / "s.csv"
    turbine.write_text(site_files.windio(1))
    site_files.cpt_csv(cone, 40)
    keys = {"soil.soundings": {"files": "s.csv", "profile": "s1"}, "turbine.windio": "t.yaml", "structure": {}}
    keys |= {"grid": {"diameter": [7], "thickness": [0.07], "penetration": [29]}, "fatigue.hot_spot": "mudline"}
    study = study_of(NREL.inputs, tmp_path).replace(keys | {"simulation.seeds": 1, "numerics.tolerance": 0.2})
    (tmp_path / "result.json").write_text(json.dumps(study.run().to_dict()))
    assert bn.load_study(tmp_path).inputs == study.inputs
    site_files.cpt_csv(cone, 31, start=4)
    turbine.write_text(site_files.windio(1).replace("0.02", "0.025"))
    again = bn.load_study(tmp_path).inputs
    assert again == study.replace({}).inputs
    assert all(again[key] != study.inputs[key] for key in ("soil", "structure"))
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(bn.InputError, match="Work in the folder of the study file"):
        bn.load_study(tmp_path)
