"""A study from three files."""

import json
import re
import shlex
import tomllib

import numpy as np
import pandas as pd
import pytest
import site_files
from pytest import approx
from scipy import stats

import bn_owt as bn
from bn_owt.errors import collected_warnings
from bn_owt.site.extremes import from_the_tail

pytest.importorskip("ruamel.yaml")
ROTOR = {"turbine.mass": "350 t", "turbine.operation": bn.load_study("borssele").inputs["turbine"]["operation"]}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "turbine.yaml").write_text(site_files.windio(2))
    site_files.series().to_csv(tmp_path / "sea.csv", index=False)
    cpt = site_files.cpt_csv(tmp_path / 'a "b".csv', place=(5000, 100))
    return {"turbine": tmp_path / "turbine.yaml", "cpt": cpt, "metocean": tmp_path / "sea.csv"}


def test_the_file_is_short_and_loads_as_the_study_that_was_returned(files, tmp_path):
    study = bn.new_study(tmp_path / "in/here.toml", **files, depth="25 m", changes=ROTOR | {"fatigue.life": "30 years"})
    text, bases = (tmp_path / "in/here.toml").read_text(encoding="utf-8"), study._file.bases
    assert bn.load_study(tmp_path / "in/here.toml").inputs == study.inputs and len(text.splitlines()) < 100
    assert tomllib.loads(text)["turbine"]["windio"] == "../turbine.yaml" and study._file.warnings == []
    assert {bases[key] for key in ("costs.cone", "test.cost", "damping.structural", "ground.wave_height")} == {
        "assumed"
    }
    assert "fatigue.life" not in bases and not {"designs", "grid"} & study.inputs.keys()


def test_what_is_assumed_follows_the_site(files, tmp_path):
    shallow, deep = (bn.new_study(tmp_path / f"{d}.toml", **files, depth=d, changes=ROTOR).inputs for d in (10, 55))
    assert shallow["test"]["cost"] < deep["test"]["cost"]
    assert shallow["ground"]["wave_height"] <= 6 < deep["ground"]["wave_height"]
    assert max(shallow["site"]["load_cases"]["wave_height"]) <= 6


def test_one_message_lists_all_that_is_missing_and_its_flags_mend_it(files, command, tmp_path):
    site_files.series().rename(columns={"WS_100m": "wind speed"}).to_csv(files["metocean"], index=False)
    pd.DataFrame({"name": ["A", "B"], "x": [0, 900], "y": [0, 0]}).to_csv("layout.csv", index=False)
    arguments = "new", "s.toml", *(f"--{key}={own}" for key, own in files.items()), "--layout", "layout.csv"
    code, _, error = command(*arguments)
    flags = [shlex.split(own.rstrip("."))[0] for own in re.findall(r"--set ('[^']*'|\S+)", error)]
    keys = ["turbine.mass", "turbine.operation", "site.metocean.wind_height", "site.depth"]
    assert code == 2 and [flag.partition("=")[0] for flag in flags] == keys and not (tmp_path / "s.toml").exists()
    assert command(*arguments, *(f"--set={flag}" for flag in flags))[0] == 0
    assert bn.load_study("s.toml").inputs["kind"] == "farm"


def test_several_soundings_follow_one_flag_and_a_distant_one_is_left_out(files, command):
    site_files.cpt_csv("near.csv", start=6, name="near", place=(5030, 100))
    site_files.cpt_csv("far.csv", end=20, name="far", place=(8000, 100))
    sets = "--set=turbine.mass=350 t", "--set=turbine.operation={wind_speed=[3,11,25], rotor_speed_rpm=[7,12,12], thrust=[7e4,7e5,3e5]}"  # fmt: skip # noqa: E501
    others = f"--turbine={files['turbine']}", f"--metocean={files['metocean']}", "--depth", "20", *sets
    code, _, error = command("new", *others, "--cpt", "near.csv", str(files["cpt"]), "far.csv", "s.toml")
    soundings = bn.load_study("s.toml").inputs["soil"]["soundings"]
    assert (code, soundings["profile"], soundings["names"]) == (0, "S1", ["near", "S1"]) and "'far'" in error


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({}, "Give the water's depth"),
        ({"depth": 300}, "depth"),
        ({"depth": 20, "cpt": "none.csv"}, "none.csv: there is no such file"),
        ({"depth": 20, "changes": ROTOR | {"fatigue.lief": 20}}, "fatigue.lief: unknown key"),
    ],
)
def test_nothing_is_written_after_an_error(files, tmp_path, more, message):
    with pytest.raises(bn.InputError, match=message):
        bn.new_study(tmp_path / "in/s.toml", **files | {"changes": ROTOR} | more)
    assert not (tmp_path / "in").exists()


def test_a_summer_week_does_not_set_the_storms(files, tmp_path):
    site_files.series(years=0.02).to_csv(files["metocean"], index=False)
    study = bn.new_study(tmp_path / "s.toml", **files, depth=40, changes=ROTOR)
    assert study.inputs["ground"]["wave_height"] >= 10 and "the design is a sketch" in " ".join(study._file.warnings)


def test_a_table_of_least_pitch_shaves_the_thrust_and_a_generator_counts_once(samples, tmp_path):
    yaml = pytest.importorskip("ruamel.yaml").YAML(typ="safe", pure=True)
    given = samples / "turbines/IEA-15-240-RWT_v2.yaml"
    document = yaml.load(given)
    document["control"]["min_pitch_table"] = {"wind_speed": [3, 8, 11, 25], "min_pitch": [0, 0, 6, 6]}
    nacelle = document["components"]["drivetrain"]
    nacelle["generator"] = {"mass": 3e5, "elastic_properties": {"mass": 8e5}}
    nacelle["elastic_properties"]["mass"] += 5e5
    (tmp_path / "other.json").write_text(json.dumps(document))
    study = bn.load_study("iea15-pile").replace({"turbine": {"windio": given}})
    before, after = (
        own.inputs["turbine"] for own in (study, study.replace({"turbine.windio": tmp_path / "other.json"}))
    )
    assert after["mass"] == approx(before["mass"])
    assert 0.6 < max(after["operation"]["thrust"]) / max(before["operation"]["thrust"]) < 0.85


def test_a_file_is_never_written_over(files):
    with pytest.raises(bn.InputError, match="exists already"):
        bn.new_study(files["metocean"], **files, depth=20)


def test_the_tail_of_weibulls_distribution_gives_its_own_quantile():
    seas = stats.weibull_min(1.4, scale=1.8)
    heights = seas.ppf((np.arange(2922) + 0.5) / 2922)
    assert from_the_tail(heights, np.ones(2922), 50) == approx(seas.isf(1 / (50 * 2922)), rel=0.01)


def test_a_tower_for_the_shore_is_cut_off_and_its_shaved_thrust_is_met(samples, tmp_path):
    given = {"cpt": samples / "cpt/nl_cpt.gef", "metocean": samples / "metocean/coastdat2_oneyear.csv", "depth": 20}
    study = bn.new_study(tmp_path / "s.toml", turbine=samples / "turbines/nrel5mw.yaml", **given)
    assert study.inputs["structure"]["tower"][0]["bottom"] == study.inputs["structure"]["platform"] > 10
    with collected_warnings() as warnings:
        study._file.converted().stated.loads.check_record(np.array([0.25]))
    assert warnings == []


@pytest.mark.slow
def test_from_three_real_files_to_a_report(samples, command, tmp_path):
    given = "turbines/IEA-15-240-RWT_v2.yaml", "cpt/borssele_WFS1-2.xlsx", "metocean/coastdat2_oneyear.csv"
    flags = [f"--{key}={samples / own}" for key, own in zip(("turbine", "cpt", "metocean"), given, strict=True)]
    assert command("new", "site.toml", *flags, "--depth", "30")[0] == command("run", "site.toml")[0] == 0
    result = bn.read_result("results/site")
    (best,) = (own for own in result["designs"] if own["name"] == result["prior"]["design"])
    assert result["headline"].startswith(("Build", "Buy")) and len(result["warnings"]) <= 3
    assert best["failure_probability"] <= 0.01 and best["frequency_class"] == "soft-stiff"
    assert best["name"] in (tmp_path / "results/site/report.html").read_text(encoding="utf-8")
