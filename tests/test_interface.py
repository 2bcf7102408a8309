"""Programs that were written against a release keep working."""

import json

import frames
import interface
import pytest
import site_files
from classics import oil_wildcatter

import bn_owt as bn
from bn_owt.errors import collected_warnings


@pytest.mark.parametrize(
    ("start", "lines"),
    [
        ("python", interface.python),
        ("command", interface.command),
        ("keys", interface.study_keys),
        ("json ", interface.result_keys),
    ],
)
def test_nothing_has_gone_and_nothing_has_slipped_in(start, lines):
    assert lines() == {subject: items for subject, items in interface.PINNED.items() if subject.startswith(start)}


def test_a_design_study(soil_test):
    interface.check(interface.of_a_result(soil_test))


def test_the_json_of_solve(command):
    oil_wildcatter().discretise().to_xdsl("oil.xdsl")
    found = json.loads(
        command("solve", "oil.xdsl", "--evidence", "test=no", "--voi", "oil", "--before", "drill", "--json")[1]
    )
    lines = {
        "solve": found,
        "solve value_of_information": found["value_of_information"],
        "solve policies": found["policies"]["drill"][0],
    }
    interface.check({subject: list(own) for subject, own in lines.items()})


def test_the_json_of_a_sweep(command):
    found = json.loads(command("sweep", "soil-test", "--vary", "test.correlation=2,3", "--json")[1])
    interface.check({"sweep": list(found), "sweep rows[]": list(found["rows"][0])})


FILES = {
    "cpt": site_files.GEF,
    "metocean": site_files.series(years=11, step="24h").to_csv(index=False),
    "windio": site_files.windio(1),
    "subdyn": frames.POLE,
    "layout": "name,x,y,depth\nA,0,0,20\nB,900,0,22\n",
    "table": "design,E_soil,f_n1\n" + "".join(f"d,{e}e7,0.2{e}\n" for e in range(1, 7)),
    "history": "year,event,depth [mm]\n3,found,2\n4,repaired,\n",
    "storms": "return_period,wind_speed at 10 m,wave_height\n1,30,6\n50,40,8\n",
    "maxima": "return_period,tower_moment\n" + "".join(f"{t},{t + i}e6\n" for t in (10, 100) for i in range(20)),
}


@pytest.mark.parametrize("kind", FILES)
def test_the_json_of_inspect(command, tmp_path, kind):
    if kind == "windio":
        pytest.importorskip("ruamel.yaml")
    (tmp_path / "file.txt").write_text(FILES[kind])
    found = json.loads(command("inspect", "file.txt", "--json")[1])
    assert found["kind"] == kind
    interface.check(interface.keys_in(f"inspect {kind}", found))


def test_what_the_readers_return(tmp_path):
    pytest.importorskip("ruamel.yaml")
    found = {}
    for kind in ("cpt", "metocean", "windio", "layout"):
        (tmp_path / kind).write_text(FILES[kind])
        with collected_warnings():
            found[f"read_{kind}"] = getattr(bn, f"read_{kind}")(tmp_path / kind)
    found["sounding"] = found["read_cpt"].soundings[0]
    for name, own in found.items():
        interface.check(interface.members(f"returned {name}", own))
