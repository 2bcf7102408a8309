"""The tables of docs/validation.md on the search for designs and on the total error."""

import os
import tempfile
from pathlib import Path

import numpy as np

import bn_owt as bn


def real_site(folder):
    """The IEA 15 MW in 30 m of water, on a cone test from Borssele and in a year of coastDat-2."""
    files = Path(os.environ["BN_OWT_SAMPLES"])
    return bn.new_study(
        Path(folder, "site.toml"),
        turbine=files / "turbines/IEA-15-240-RWT_v2.yaml",
        cpt=files / "cpt/borssele_WFS1-2.xlsx",
        metocean=files / "metocean/coastdat2_oneyear.csv",
        depth=30,
    )


def _over_seeds(name, study, seeds):
    rows = []
    for seed in range(1, seeds + 1):
        result = study.replace({"seed": seed}).run()
        values = result.value_of_information, result.value_of_perfect_information
        cost = result.prior.expected_cost, result.prior.expected_cost_total_error
        rows.append([cost, *((own.value, own.total_error) for own in values)])
    labels = "Cost without a test", "Value of the test", "Value of knowing the soil"
    for label, (values, errors) in zip(labels, np.transpose(rows, (1, 2, 0)) / 1e3, strict=True):
        others = (values.sum() - values) / (seeds - 1)
        scatter = f"{100 * values.std(ddof=1) / values.mean():.2g} %"
        covered = f"{(np.abs(values - others) <= errors).sum()} of {seeds}"
        yield name, label, f"{values.mean():.1f}", scatter, f"{np.median(errors):.1f}", covered


def coverage():
    yield "Study", "Figure", "Mean, k€", "Scatter", "Median total error, k€", "Covered"
    yield from _over_seeds("`soil-test`", bn.load_study("soil-test"), 40)
    with tempfile.TemporaryDirectory() as folder:
        yield from _over_seeds("Real site", real_site(folder), 10)


def exhaustive():
    from exhaustive import on_a_fine_grid

    yield "Case", "Figure", "Grid, k€", "Search, k€", "Its total error"
    study = bn.load_study("soil-test").replace({"designs": None})
    for case, changes in (
        ("Failure factor of 10", {"costs.failure_factor": 10}),
        ("Target of 0.1 %", {"target.failure_probability": 1e-3}),
    ):
        result = study.replace(changes).run()
        truths = on_a_fine_grid(result, np.arange(6.2, 8.2, 0.04), np.geomspace(120, 76, 9))
        values = result.value_of_information, result.value_of_perfect_information
        ours = [result.prior._figure[::3], *((own.value, own.total_error) for own in values)]
        labels = "Cost without a test", "Value of the test", "Value of knowing the soil"
        for label, truth, (value, error) in zip(labels, truths, ours, strict=True):
            yield case, label, *(f"{own / 1e3:.0f}" for own in (truth, value, error))


def reference_piles():
    def row(label, study):
        result = study.run()
        best, cans = result._best, result.tables["cans"].query("part == 'pile'")
        cans = cans[cans["design"] == best.name]
        walls = 1000 * cans["bottom_thickness"]
        length = f"{cans['top'].max() - cans['bottom'].min():.0f} ({best.penetration:.0f})"
        sizes = f"{cans['depth'].max():g}", f"{best.diameter:.1f}", f"{walls.min():.0f} to {walls.max():.0f}", length
        return label, *sizes, f"{best.pile_mass / 1e3:.0f}", f"{best.tower_mass / 1e3:.0f}"

    turbines = Path(os.environ["BN_OWT_SAMPLES"], "turbines")
    searched = {"grid": None, "storm": None, "structure.tower": None}
    five = {"turbine.windio": turbines / "nrel5mw.yaml", "structure.platform": 10}
    fifteen = {"turbine.windio": turbines / "IEA-15-240-RWT_v2.yaml"}
    yield "Pile", "Water, m", "Diameter, m", "Wall, mm", "Length (in the soil), m", "Pile, t", "Tower, t"
    yield "NREL 5 MW, published (OC3)", 20, 6.0, 60, "66 (36)", 628, 237
    yield row("Ours, on the site of `nrel5mw`", bn.load_study("nrel5mw").replace(searched | five))
    yield "IEA 15 MW, published", 30, 10.0, "41 to 55", "90 (45)", 1210, 853
    yield row("Ours, on the site of `iea15mw`", bn.load_study("iea15mw").replace(searched | fifteen))
    with tempfile.TemporaryDirectory() as folder:
        yield row("Ours, on the real site", real_site(folder))
    yield "IEA 22 MW, published", 34, 10.0, "72 to 92", "94 (45)", 2097, ""
    yield "Hornsea One, 7 MW, built", "", 8.1, "62 on average", 65, "about 800", ""
    yield "Dogger Bank A, built", "", "", "", "up to 72", 1057, ""
    yield "Sofia, 14 MW, built", "20 to 35", "up to 8.8", "77 on average", "up to 92", "up to 1530", ""
