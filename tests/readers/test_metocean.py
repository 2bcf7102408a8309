"""Metocean records: their formats, their load cases and their extremes."""

import numpy as np
import pandas as pd
import pytest
import site_files
from pytest import approx
from scipy import stats

import bn_owt as bn
from bn_owt.site.extremes import Gumbel
from bn_owt.site.waves import period_ratio

SITE = {"hub_height": 100, "depth": 25, "frequencies": (0.2, 0.3)}


def read(tmp_path, table):
    table.to_csv(tmp_path / "sea.csv", index=False)
    return bn.read_metocean(tmp_path / "sea.csv")


def test_ndbc_codes_are_per_column(tmp_path):
    (tmp_path / "buoy.txt").write_text(site_files.NDBC)
    with pytest.warns(bn.AnalysisWarning, match="covers only 0 days"):
        record = bn.read_metocean(tmp_path / "buoy.txt")
    assert (record.mean_wave_height, record.to_dict()["rows"]) == (2, 3)
    assert record.states[["wind_speed", "peak_period"]].fillna(0).to_numpy().tolist() == [[5, 8], [0, 9], [6, 0]]
    assert str(record.states["time"][1]) == "2019-08-01 01:10:00"
    with pytest.raises(bn.InputError, match=r"how high the wind was measured.*wind_height"):
        record.load_cases(**SITE)


@pytest.mark.parametrize(
    ("heading", "height"),
    [
        ("WS10", 10),
        ("10-min mean wind speed at 4 m (m/s)", 4),
        ("Wind speed (90 m)", 90),
        ("ws_100m_ms-1", 100),
        ("V hub", 100),
    ],
)
def test_tz_and_the_wind_are_converted_and_it_is_said(tmp_path, heading, height):
    table = site_files.series()
    plain = read(tmp_path, table).load_cases(**SITE, cases=1)
    table = table.assign(
        **{
            heading: table.pop("WS_100m") * (height / 100) ** 0.14 + 1e-9,
            "Tz": table.pop("Tp (s)") / period_ratio("zero_crossing", 1),
        }
    )
    cases = read(tmp_path, table).load_cases(**SITE, cases=1)
    assert cases.to_numpy() == approx(plain.to_numpy(), rel=1e-4)
    notes = " ".join(cases.attrs["notes"])
    assert "times the zero-crossing" in notes and (f"Wind at {height} m" in notes) == (height != 100)


@pytest.mark.parametrize("gamma", [1, 3.3, 6])
def test_the_ratio_of_periods_against_dnv_rp_c205(gamma):
    """The polynomial is recalled, not checked against its source."""
    assert 1 / period_ratio("zero_crossing", gamma) == approx(
        np.polyval([0.0003341, -0.00623, 0.05037, 0.6673], gamma), rel=3e-3
    )


def test_a_missing_wind_is_asked_for(tmp_path):
    record = read(tmp_path, site_files.series().drop(columns="WS_100m"))
    with pytest.raises(bn.InputError, match=r"no wind.*weibull"):
        record.load_cases(**SITE)
    cases = record.load_cases(**SITE, weibull=(11, 2))
    assert cases["wind_speed"] @ cases["probability"] == approx(stats.weibull_min.mean(2, scale=11), rel=0.01)


@pytest.mark.parametrize(
    "column", [{"probability": [0.75, 0.25]}, {"P [%]": [75, 25]}, {"hours": [6570, 2190]}, {"p": ["75%", "25%"]}]
)
def test_a_scatter_table_of_distinct_winds_is_its_own_load_cases(tmp_path, column):
    cases = read(tmp_path, pd.DataFrame({"V_hub": [8, 16], "Hs": [1, 3], "Tp": [5, 8]} | column)).load_cases(**SITE)
    assert cases.drop(columns="turbulence").to_numpy() == approx(
        np.array([[8, 1, 5, 0.75], [16, 3, 8, 0.25]]), rel=0.007
    )
    assert cases["turbulence"].to_numpy() == approx([0.160, 0.139], abs=5e-4)


def test_rows_count_by_the_time_that_they_stand_for(tmp_path):
    table = site_files.series(2, "1h")
    late = table["time"] >= "1991"
    table = table.assign(**{"Hs (m)": 1.0 + late})[late | (table.index % 6 == 0)]
    record = read(tmp_path, pd.concat([table, table[:50]]).sample(frac=1, random_state=1))
    assert record.mean_wave_height == approx(1.5, abs=0.005)
    assert record.to_dict()["rows_dropped"] == [{"reason": "time repeated", "rows": 50}]


def test_extremes_against_scipy_and_a_short_record(tmp_path):
    table = site_files.series(12, "12h")
    maxima = (
        table.groupby((table["time"] - table["time"][0]).dt.total_seconds() // (365.25 * 86400))["Hs (m)"]
        .max()
        .iloc[:12]
    )
    found = read(tmp_path, table).extremes([50])
    assert found["value"][0] == approx(stats.gumbel_r.isf(1 / 50, *stats.gumbel_r.fit(maxima)), rel=1e-4)
    short = read(tmp_path, table[:3000])
    assert short.to_dict()["extremes"] == [] and "too short for extremes" in repr(short)
    with pytest.raises(bn.InputError, match="too short for extremes: it has 4 whole years"):
        short.extremes()


def test_the_standard_error_of_a_return_value_against_repeats():
    repeats = [
        stats.gumbel_r.isf(1 / 50, *stats.gumbel_r.fit(stats.gumbel_r.rvs(size=60, random_state=i))) for i in range(400)
    ]
    assert Gumbel(0, 1, 60).value(50)[1] == approx(np.std(repeats), rel=0.1)


@pytest.mark.filterwarnings("ignore:.*covers only")
def test_real_files(samples):
    assert bn.read_metocean(samples / "metocean/ndbc_46097h201908qc.txt").mean_wave_height == approx(1.19, abs=0.005)
    for name, separator, column in (("coastdat2_oneyear", ";", 2), ("era5_vietnam", ",", 2)):
        peer = pd.read_csv(samples / f"metocean/{name}.csv", sep=separator, comment="#").iloc[:, column]
        found = bn.read_metocean(samples / f"metocean/{name}.csv").to_dict()
        assert (found["rows"], found["mean_wave_height"]) == (len(peer), approx(peer.mean()))


def test_a_code_that_could_be_a_wave_is_asked_about(tmp_path):
    table = site_files.series(2)
    table["Hs (m)"] = table["Hs (m)"].clip(upper=8).where(table.index % 10 > 0, 9.99)
    with pytest.raises(bn.InputError, match=r"voids.wave_height = 9.99"):
        read(tmp_path, table)
    found = bn.read_metocean(tmp_path / "sea.csv", voids={"wave_height": 9.99})
    assert found.mean_wave_height == approx(table["Hs (m)"][table.index % 10 > 0].mean())


def test_storms_without_wind_are_a_warning(tmp_path):
    table = site_files.series()
    table["WS_100m"] = table["WS_100m"].where(table["Hs (m)"] < table["Hs (m)"].quantile(0.99))
    with pytest.warns(bn.AnalysisWarning, match="of the cubed wave heights"):
        read(tmp_path, table).load_cases(**SITE)


def test_components_of_the_wind_and_rows_that_come_twice(tmp_path):
    table = site_files.series()
    speed = table.pop("WS_100m")
    table = table.assign(u10=1, v10=1, u100=-0.6 * speed, v100=0.8 * speed)
    record = read(tmp_path, pd.concat([table.assign(**{"Hs (m)": np.nan}), table]))
    assert record.states["wind_speed"].to_numpy() == approx(speed) and record.to_dict()["wind_height"] == 100


def test_cells_that_a_spreadsheet_shows_in_per_cent(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["V hub", "Hs", "Tp", "Probability [%]"], [8, 1, 5, 0.75], [16, 3, 8, 0.25], [None, None, None, 1]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 4).number_format = "0.00%"
    book.save(tmp_path / "scatter.xlsx")
    assert bn.read_metocean(tmp_path / "scatter.xlsx").states["probability"].tolist() == approx([0.75, 0.25])
