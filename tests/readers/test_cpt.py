"""Cone tests: their formats, and what is made of their readings."""

import numpy as np
import pandas as pd
import pytest
import site_files
from pytest import approx
from scipy.optimize import brentq

import bn_owt as bn
from bn_owt.site import cpt


def written(tmp_path, text, name="file"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: (
            "Exported for the client\n" + text.lower().replace('"a"', '"A"').replace('"b"', '"B"').replace("\n", "\n\n")
        ),
        lambda text: text.replace('","', ";").replace('"', "").replace(".", ",").replace(";\n", "\n"),
    ],
)
def test_ags_with_mixed_units_a_late_start_and_gaps(tmp_path, change):
    pytest.importorskip("python_ags4")
    a, b = bn.read_cpt(written(tmp_path, change(site_files.AGS))).soundings
    assert (a.name, a.x, a.y, a.max_depth, a.max_cone_resistance, b.x) == ("A", 1000.5, 2000.25, 15.95, 25.5e6, None)
    assert a.readings.iloc[0, 1:].tolist() == approx([10, 20e6, 20e6 + 0.25 * 400e3, 100e3, 400e3])
    layers = a.layers()
    assert layers[["top", "bottom", "kind"]].to_numpy().tolist() == [
        [0, 10, "gap"],
        [10, 12, "sand"],
        [12, 14, "gap"],
        [14, 16, "sand"],
    ]
    assert list(layers["friction_angle"].isna()) == [True, False, True, False]


def test_a_cut_line_of_ags_is_an_error(tmp_path):
    pytest.importorskip("python_ags4")
    with pytest.raises(bn.InputError, match="Line 143 "):
        bn.read_cpt(written(tmp_path, site_files.AGS[:-23]))


def test_gef_keeps_a_row_with_a_void_in_an_unused_column(tmp_path):
    found = bn.read_cpt(written(tmp_path, site_files.GEF))
    (sounding,) = found.soundings
    assert (sounding.name, sounding.x, sounding.y) == ("G 1", 100.5, 200)
    assert sounding.readings[["depth", "cone_resistance"]].to_numpy().tolist() == [[1, 5e6], [1.04, 6.0005e6]]
    assert found.to_dict()["rows_dropped"] == [{"reason": "no depth or no cone resistance", "rows": 1}]


def test_a_resistance_needs_its_unit_and_99_mpa_is_no_void(tmp_path):
    path = written(tmp_path, "depth,qc,remark\n1,5,\n2,99,hard\n3,-999,\n8,7,\n")
    with pytest.raises(bn.InputError, match=r"'qc' states no unit.*units.cone_resistance"):
        bn.read_cpt(path)
    with pytest.raises(bn.InputError, match="implausibly low"):
        bn.read_cpt(path, units={"cone_resistance": "kPa"})
    assert list(bn.read_cpt(path, units={"cone_resistance": "MPa"}).soundings[0].readings["cone_resistance"]) == [
        5e6,
        99e6,
        7e6,
    ]


def test_sand_gives_its_friction_angle_and_clay_gives_none(tmp_path):
    layers = bn.read_cpt(site_files.cpt_csv(tmp_path / "s.csv", 38, clay=(8, 12))).soundings[0].layers()
    clay, sand = layers[layers["kind"] == "clay"], layers[layers["kind"] == "sand"]
    assert (clay["top"].min(), clay["bottom"].max(), len(clay) + len(sand)) == (8, 12, len(layers))
    assert clay[["friction_angle", "shear_modulus"]].isna().all(axis=None)
    assert np.degrees(sand["friction_angle"].to_numpy()) == approx(38, abs=0.05)


def test_readings_a_metre_apart_leave_no_gaps(tmp_path):
    path = written(
        tmp_path, "depth,qc_MPa,fs_MPa\n" + "".join(f"{z},15,0.1\n" for z in (0.5, 1.5, 2.5, 3.5, 9.5, 10.5))
    )
    assert bn.read_cpt(path).soundings[0]._spans("gap") == [(4.25, 9)]


def test_the_correlations_by_hand():
    def miss(index):
        q = 99 * 0.5 ** min(0.381 * index + 0.1 - 0.15, 1)
        return np.hypot(3.47 - np.log10(q), np.log10(100 * 0.08 / 9.9) + 1.22) - index

    assert cpt.behaviour_index(*np.array([[9.9e6], [80e3], [200e3]])) == approx(brentq(miss, 1, 4))
    assert np.degrees(cpt.friction_angle(1e7, 1e5)) == approx(17.6 + 22)
    assert cpt.shear_modulus(1e7, 256e3) == approx(1634 * 10 * 8 * 1e3)


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
def test_real_files_against_their_peers(samples):
    pygef, ags = pytest.importorskip("pygef"), pytest.importorskip("python_ags4.AGS4")
    peer = pygef.read_cpt(samples / "cpt/nl_cpt.gef").data
    ours = bn.read_cpt(samples / "cpt/nl_cpt.gef").soundings[0].readings.dropna()
    assert ours["cone_resistance"].to_numpy() == approx(1e6 * peer["coneResistance"].to_numpy())
    assert ours["depth"].to_numpy() == approx(peer["depth"].to_numpy())
    for path in samples.glob("cpt/*.ags"):
        peer = ags.AGS4_to_dataframe(path)[0]["SCPT"].iloc[2:]
        ours = bn.read_cpt(path).soundings[0].readings
        assert ours["sleeve_friction"].sum() == approx(1e3 * pd.to_numeric(peer["SCPT_FRES"]).sum())
        assert ours["cone_resistance"].max() == approx(1e6 * pd.to_numeric(peer["SCPT_RES"]).max())
    peer = pd.read_csv(samples / "cpt/borssele_multi.csv").groupby("Location")[["z [m]", "qc [MPa]"]].max()
    for sounding in bn.read_cpt(samples / "cpt/borssele_multi.csv").soundings:
        assert [sounding.max_depth, sounding.max_cone_resistance / 1e6] == approx(peer.loc[sounding.name].tolist())
    assert bn.read_cpt(samples / "cpt/borssele_WFS1-2.xlsx").soundings[0].max_depth == 30


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda both: both.assign(Location="Site"), "starts again from above.*columns.name"),
        (lambda both: both.drop(columns="Location").sort_values("Depth [m]"), "comes twice"),
        (lambda both: both.rename(columns={"Depth [m]": "Depth [m LAT]"}), "not measured from the mudline"),
    ],
)
def test_soundings_are_not_merged_or_shifted(tmp_path, change, message):
    both = pd.concat(pd.read_csv(site_files.cpt_csv(tmp_path / "s.csv", a, end=9, name=f"S{a}")) for a in (33, 40))
    change(both).to_csv(tmp_path / "s.csv", index=False)
    with pytest.raises(bn.InputError, match=message):
        bn.read_cpt(tmp_path / "s.csv")
