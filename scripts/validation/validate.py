"""Recompute the tables of docs/validation.md, which sets each outside figure beside ours.

Name tables to recompute only those. Those in WITH_FILES need BN_OWT_SAMPLES.
"""

import os
import re
import sys
from functools import cache
from pathlib import Path

import numpy as np
from lifetime_tables import one_weld
from search_tables import coverage, exhaustive, reference_piles
from soil_tables import pisa, pisa_and_api

import bn_owt as bn
from bn_owt.monopile.soil_cases import SoilCase
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import YEAR

ROOT = Path(__file__).resolve().parents[2]
# The independent reference solutions are those that the tests use.
sys.path.insert(0, str(ROOT / "tests/helpers"))


def row(label, theirs, ours, digits=3):
    return label, f"{theirs:.{digits}f}", f"{ours:.{digits}f}", f"{round(100 * (ours / theirs - 1), 1) + 0:+.1f} %"


def mendoza():
    result = bn.load_study("soil-test").run()
    designs, value = result.designs, result.value_of_information
    damage = result._physics.damage["d1"](np.array([0.2, 0.26]))
    yield "Figure", "Paper", "Ours", "Difference"
    yield row("Mean first frequency of design 1, Hz (fitted)", 0.197, designs[0].mean_frequency)
    yield "Optimum (fitted)", "d5", result.prior.design, ""
    yield row("Its expected cost, M€ (fitted)", 3.239, result.prior.expected_cost / 1e6)
    yield row("Expected cost with the test, M€", 3.198, result.with_test.expected_cost / 1e6)
    yield row(f"Value of information, k€ (our total error: {value.total_error / 1e3:.1f})", 41, value.value / 1e3, 0)
    yield row("Failure probability of design 1 (fitted)", 1, designs[0].failure_probability)
    yield row("Failure probability of design 7 (fitted)", 1, designs[6].failure_probability)
    yield row(
        "Expected cost of design 2 over that of design 1 (fitted)",
        1,
        designs[1].expected_cost / designs[0].expected_cost,
        2,
    )
    yield row("Damage of design 1 at 0.20 Hz over that at 0.26 Hz (fitted)", 2, damage[0] / damage[1], 2)


def quadrature():
    from quadrature import solve_directly

    result = bn.load_study("soil-test").run()
    steel = {design.name: design.construction_cost for design in result.designs}
    direct = solve_directly(result.tables["frequency"], result.tables["damage"], steel, result.to_dict()["inputs"])
    prior = direct["expected_cost"].min()
    yield "Figure, €", "Quadrature", "Ours", "Difference", "Stated error"
    for label, truth, ours, error in [
        ("Prior cost", prior, result.prior.expected_cost, result.prior.expected_cost_error),
        (
            "Value of the test",
            prior - direct["with_test"],
            result.value_of_information.value,
            result.value_of_information.error,
        ),
        (
            "Value of perfect information",
            prior - direct["clairvoyant"],
            result.value_of_perfect_information.value,
            result.value_of_perfect_information.error,
        ),
    ]:
        yield label, f"{truth:.0f}", f"{ours:.0f}", f"{ours - truth:+.0f}", f"{error:.0f}"


def engine():
    from classics import normal_gamble, repair_problem

    yield "Problem", "Closed form or quadrature", "Ours"
    yield "Normal payoff, noisy reading", "0.259072", normal_gamble().value_of_information("Z", before="act")
    yield "Normal payoff, perfect information", "0.395593", normal_gamble().value_of_information("X", before="act")
    for noise, truth in ((5, "1961.91"), (10, "1558.82"), (20, "760.75")):
        yield f"Repair, R read with an error of sd {noise}", truth, repair_problem(noise).value_of_observation("Z")
    yield "Repair, R known", "2132.17", repair_problem().value_of_information("R", before="repair")
    yield "Repair, R and S known", "2745.11", repair_problem().value_of_information(["R", "S"], before="repair")


def structure():
    from dataclasses import replace

    import oc3

    sand = oc3.oc3().monopile.soil
    yield "Figure", "Outside", "Ours", "Difference"
    yield row("OC3 clamped, Hz (OpenFAST's linearisation)", 0.2778, oc3.oc3_clamped().modes(None).frequencies[0], 4)
    yield row("OC3 on soil, Hz (Schafhirt et al.)", 0.2398, oc3.oc3().monopile.frequencies()[0], 4)
    yield row(
        "IEA 15 MW clamped, Hz (published: 0.17 to 0.18)", 0.17, oc3.iea15_clamped().modes(None).frequencies[0], 4
    )
    for loading, theirs in (("cyclic", (22.18, 2.387)), ("static", (20.99, 2.309))):
        ours = 1000 * oc3.pile_head(replace(sand, cyclic=loading == "cyclic"))
        yield row(f"Pile deflection, {loading} curves, mm (openpile 1.0.3)", theirs[0], ours[0], 2)
        yield row(f"Pile rotation, {loading} curves, mrad", theirs[1], ours[1])


def openfast():
    import oc3

    ours, theirs = (series / 1e6 for series in oc3.mudline_moments(Path(os.environ["BN_OWT_SAMPLES"])))
    yield "Mudline moment from 10 to 60 s", "OpenFAST", "Ours", "Difference"
    yield "Correlation", "", f"{np.corrcoef(ours, theirs)[0, 1]:.3f}", ""
    yield row("Standard deviation, MN m", theirs.std(), ours.std(), 1)
    yield row("DEL, MN m", oc3.equivalent_load(theirs), oc3.equivalent_load(ours), 1)


def loads():
    import openfast_runs as runs

    def ratios(values):
        return ["" if np.isnan(own) else f"{own:.2f}" for own in values]

    yield "Our DEL over OpenFAST's", "Mudline, fore-aft", "Mudline, side-side", "Tower base, fore-aft"
    for turbine, example in runs.EXAMPLES.items():
        speeds, shares, ours, theirs = runs.beside_reference_runs(Path(os.environ["BN_OWT_SAMPLES"]), turbine, 40)
        life, stock = (shares @ ours**4 / (shares @ theirs**4)) ** 0.25, runs.REDUCED_OVER_STOCK[turbine]
        yield f"`{example}`, life, reduced setting", *ratios(life)
        yield "The same, brought to the stock setting", *ratios(life * stock)
        ends = (ratios(own(ours / theirs * stock, axis=0)) for own in (np.min, np.max))
        yield f"Its range over {len(speeds)} wind speeds", *(a and f"{a} to {b}" for a, b in zip(*ends, strict=True))
    for (case, theirs), ours in zip(
        runs.STOCK_RUNS.items(), runs.our_dels("iea15mw", list(runs.STOCK_RUNS), 40), strict=True
    ):
        yield "15 MW, one stock run: {} m/s, turbulence {}, Hs {} m, Tp {} s".format(*case), *ratios(ours / theirs)


def steady():
    import pandas as pd

    from bn_owt.readers.rotor_tables import read_rotor_tables
    from bn_owt.rotor.performance import Aerodynamics
    from bn_owt.rotor.steady import Limits, steady_curve

    def span(ratios):
        return f"{100 * (ratios.min() - 1):+.1f} to {100 * (ratios.max() - 1):+.1f} %"

    samples = Path(os.environ["BN_OWT_SAMPLES"])
    yield "From 8 to 24 m/s", "Thrust", "Power"
    for name, file, tables, ratio, efficiency in (
        ("nrel5mw", "nrel5mw", "NREL5MW", 7.45, 0.944),
        ("iea15mw", "IEA-15-240-RWT_v2", "IEA15MW", 9, 0.95756),
    ):
        rotor = bn.read_windio(samples / f"turbines/{file}.yaml")._rotor
        theirs = pd.read_csv(samples / "openfast/runs/native/steady_state.csv")
        theirs = theirs[(theirs["turbine"] == name) & (theirs["wind_speed_m_s"] >= 8)]
        wind, public = theirs["wind_speed_m_s"], read_rotor_tables(samples / f"turbines/Cp_Ct_Cq.{tables}.txt")
        both = [Aerodynamics.of(own.performance, rotor.diameter / 2) for own in (rotor, public)]
        ours, other = (
            steady_curve(air, Limits(3, 25, *rotor.speeds, rotor.rated_power / efficiency, ratio)) for air in both
        )
        thrust, power, *on_tables = (np.interp(wind, c.wind, own) for c in (ours, other) for own in (c.thrust, c.power))
        yield f"`{name}` against the public tables", span(thrust / on_tables[0]), span(power / on_tables[1])
        yield (
            f"`{name}` against OpenFAST",
            span(thrust / 1e3 / theirs["aero_thrust_kN"]),
            span(power * efficiency / 1e3 / theirs["electrical_power_kW"]),
        )


def schafhirt():
    result = bn.load_study("soil-ageing").run()
    last = {v.class_: v for v in result.variations}
    softest, reference = next(v for v in result.variations if v.class_ == "K3"), result.reference

    def apart(label, theirs, ours, digits=1):
        return label, f"{theirs:.{digits}f}", f"{ours:.{digits}f}", f"{ours - theirs:+.{digits}f}"

    yield "Figure", "Paper", "Ours", "Difference"
    for name, varied, frequency, load in (("K3 at 0.3", softest, 0.2304, 9), ("F2 at 1.3", last["F2"], 0.2441, -4)):
        yield apart(
            f"Shift of frequency, {name}, %",
            100 * (frequency / 0.2398 - 1),
            100 * (varied.frequency / reference.frequency - 1),
        )
        yield apart(f"Change of mudline DEL, {name}, %", load, 100 * (varied.del_ratio - 1))
    yield "Change of mudline DEL, tilt of 0.5°, %", "under 1", f"{100 * (last['T1'].del_ratio - 1):.1f}", ""
    yield apart("Lowest second frequency, Hz", 1.245, min(v.second_frequency for v in result.variations), 3)
    for name, depth, ours in (("unchanged", 5, reference), ("K3 at 0.3", 9, softest), ("F2 at 1.3", 4, last["F2"])):
        yield apart(f"Depth of the largest DEL, {name}, m", depth, ours.largest_del_depth, 0)
    yield apart("Its largest excess over the mudline's, K3 at 0.3, %", 19.2, 100 * softest.largest_del_excess)
    for scenario, years in zip(result.scenarios, (20.80, 20.35, 19.21, 18.21), strict=True):
        lives = f"Miner {scenario.miner_life / YEAR:.1f}, hot spot {scenario.hot_spot_life / YEAR:.1f}"
        yield apart(f"Life as 1 / DEL in {scenario.name}, years ({lives})", years, scenario.paper_life / YEAR, 2)


def wilkie():
    from bn_owt.studies.wording import years

    result = bn.load_study("storm-fragility").run()
    short, _, long = (curve.fit for curve in result.analyses if (curve.analysis, curve.component) == (1, "tower"))
    dnv, mcr = (result._analysis(3, "tower", limit).fit for limit in ("dnv", "mcr"))
    plain, subset = (result._analysis(number, "monopile", "mcr").points for number in (4, 5))

    def curve(fit):
        return f"median {years(fit.median)}, dispersion {fit.dispersion:.2f}"

    def least(points):
        return f"{min(point.probability for point in points if point.probability):.0e}"

    yield "The paper's finding", "From", "To"
    yield "DNV fails in milder storms than M_cr (tower)", f"M_cr: {curve(mcr)}", f"DNV: {curve(dnv)}"
    yield "A longer analysis shifts and steepens the curve", f"10 min: {curve(short)}", f"60 min: {curve(long)}"
    yield "Table 1's variables flatten it and leave its median", f"Without: {curve(short)}", f"With: {curve(dnv)}"
    yield "Subset simulation reaches the tail (pile, M_cr)", f"Monte Carlo: {least(plain)}", f"Subset: {least(subset)}"


def parked():
    import storms

    yield "Ten-minute maximum at the mudline, MN m", "Fit to OpenFAST", "Ours", "Difference"
    for sea, ours in zip(storms.SEAS, storms.our_medians(storms.SEAS, 100), strict=True):
        yield row("Wind {} m/s, Hs {} m, Tp {} s".format(*sea), storms.openfast_median(*sea) / 1e6, ours / 1e6, 0)


def oc4():
    import frames

    from bn_owt.readers.subdyn import read_subdyn

    samples = Path(os.environ["BN_OWT_SAMPLES"])
    found = read_subdyn(samples / frames.OC4).to_dict()
    yield "Figure", "Published", "Ours", "Difference"
    yield row("Mass, t", 673.883, found["mass"] / 1e3, 1)
    for mode, published in enumerate([2.7555, 2.7555, 5.004, 5.413, 7.634]):
        yield row(f"Frequency {mode + 1} of the jacket alone, Hz", published, found["frequencies"][mode])
    yield row("First frequency with the turbine, Hz", 0.319, frames.oc4_with_turbine(samples)[0][0])


@cache
def concepts():
    return bn.load_study("support-concepts").replace({"meso.enabled": True}).run()


def petrini():
    published = {
        "mudline_moment": ("overturning moment, MN m", 1e6, 1, [350.456, 350.456, 337.087]),
        "mudline_shear": ("shear, kN", 1e3, 0, [5775, 5775, 5591]),
        "vertical_reaction": ("vertical reaction, kN", 1e3, 0, [10714, 10356, 13768]),
        "pile_compression": ("most in a pile, kN", 1e3, 0, [None, 15018, 9929]),
        "tower_stress": ("stress, MPa", 1e6, 0, [286, 230, 151]),
        "hub_displacement": ("hub displacement, m", 1, 2, [4.66, 3.72, 1.82]),
    }
    yield "Figure", "Paper", "Ours", "Difference"
    for key, (label, scale, digits, values) in published.items():
        for concept, value in ((c, v) for c, v in zip(concepts().concepts[:3], values, strict=True) if v):
            soft, stiff = concept.by_soil[0], concept.by_soil[-1]
            soils = (
                f"{soft.hub_displacement:.2f} on {soft.modulus / 1e6:.0f} MPa, {stiff.hub_displacement:.2f} "
                f"on {stiff.modulus / 1e6:.0f}"
            )
            name = f"{concept.name.capitalize()}: {label}" + f" ({soils})" * (key == "hub_displacement")
            yield row(name, value, getattr(concept.combinations[-1], key) / scale, digits)
    (connection, step), moved = concepts().meso.details, concepts().meso.hub_displacement
    yield row("Meso: hub displacement, m", 2, moved, 2)
    yield row("Meso: stress at the connection, MPa", 178, connection.local_stress / 1e6, 0)
    yield row("Meso: buckling at the step, by DNV-RP-C202", 1.17, step.c202_multiplier, 2)
    yield row("Meso: the same by eigenvalue", 1.17, step.eigenvalue, 2)


def springs():
    yield (
        "Design",
        "Springs as stiff as the block, over E_soil",
        "Frequency on the block, Hz",
        "On 2 E_soil",
        "Difference",
    )
    for own in concepts().meso.springs:
        yield own.design, *row(f"{own.spring_factor:.2f}", own.block_frequency, own.frequency)


@cache
def optimum(name):
    result = bn.load_study(name).replace({"storm": None}).run()
    return result._design(result.prior.design)


def importance_sampling():
    from importance import failure_probability, of_one_design

    yield "Example", "Design", "Importance sampling, 300 runs", "Diagram", "Difference"
    for name in ("nrel5mw", "iea15mw"):
        alone = of_one_design(bn.load_study(name), optimum(name))
        (sampled, error), ours = failure_probability(alone, 300), alone.designs[0].failure_probability
        yield (
            f"`{name}`",
            optimum(name).name,
            f"{100 * sampled:.3f} ± {100 * error:.3f} %",
            f"{100 * ours:.3f} %",
            f"{100 * (ours / sampled - 1):+.0f} %",
        )


def settings():
    from counted import counted_damage

    def damage(name, duration, modes, cutoff):
        simulation = {
            "duration": duration,
            "seeds": 28800 // duration,
            "modes": modes,
            "cutoff": cutoff,
            "time_step": 0.25 / cutoff,
        }
        study = bn.load_study(name).replace({"simulation": simulation, "uncertain": [], "storm": None})
        designs, modulus = study._file.converted().stated, study.inputs["soil"]["modulus"]["mean"]
        return counted_damage(
            designs.monopiles[optimum(name).name].on_soil(modulus), designs.loads, designs.check
        ).mean()

    names, rows = ("nrel5mw", "iea15mw"), [(600, 3, 2), (3600, 3, 2), (3600, 6, 4)]
    found = np.array([[damage(name, *own) for name in names] for own in rows])
    yield "Record, s", "Modes", "Cutoff, Hz", *(f"Damage of `{name}`" for name in names)
    for own, values in zip(rows, found, strict=True):
        yield (
            *own,
            *(
                f"{value:.4f} ({100 * (value / best - 1):+.0f} %)"
                for value, best in zip(values, found[-1], strict=True)
            ),
        )


def lumping():
    from bn_owt.site.waves import period_ratio

    path = Path(os.environ["BN_OWT_SAMPLES"], "metocean/coastdat2_oneyear.csv")
    seas = bn.read_metocean(path).states.eval(f"period = {period_ratio('zero_crossing', 1)} * zero_crossing_period")
    cells = [(seas["wind_speed"] + 1) // 2, np.log(seas["wave_height"]) // 0.2, np.log(seas["period"]) // 0.12]
    groups = seas.assign(fifth=seas["wave_height"] ** 5).groupby(cells)
    means, wind = groups[["fifth", "period"]].mean(), groups["wind_speed"].mean().clip(0.5)
    cases = {"wind_speed": wind, "turbulence": (0.14 * (15 + 5 * wind) / 6 / wind).clip(upper=0.6)}
    cases |= {"wave_height": means["fifth"] ** 0.2, "peak_period": means["period"].clip(2.6)}
    cases = {key: list(column) for key, column in (cases | {"probability": groups["probability"].sum()}).items()}
    changes = {
        "grid.diameter": [6.5, 8],
        "grid.thickness": [0.067],
        "grid.penetration": [29],
        "uncertain": [],
        "storm": None,
    }
    study = bn.load_study("nrel5mw").replace(changes | {"simulation.duration": 1800, "fatigue.hot_spot": "mudline"})
    piles = [(name, modulus) for name in study._file.converted().stated.names for modulus in (15e6, 30e6)]

    def damage(changes):
        designs = study.replace(changes)._file.converted().stated
        return designs.damages(
            [SoilCase(designs.monopiles[name], e) for name, e in piles], designs.anchor_piles, "", Execution()
        ).worst[0]

    both = damage({"site.load_cases": cases}), damage({"site.metocean": path, "simulation.seeds": 8})
    yield "Lifetime damage", f"{len(wind)} cells", "Lumped", "Difference"
    for (name, modulus), fine, lumped in zip(piles, *both, strict=True):
        yield row(f"{name} on {modulus / 1e6:g} MPa", fine, lumped, 4)


TABLES = [
    *(mendoza, quadrature, engine, structure, pisa, pisa_and_api, openfast, steady, loads, schafhirt, wilkie, parked),
    *(oc4, petrini, springs, importance_sampling, settings, lumping, exhaustive, coverage, reference_piles),
    one_weld,
]
WITH_FILES = openfast, steady, loads, oc4, lumping, coverage, reference_piles

if __name__ == "__main__":
    page = ROOT / "docs/validation.md"
    for table in TABLES:
        if (sys.argv[1:] and table.__name__ not in sys.argv[1:]) or (
            table in WITH_FILES and "BN_OWT_SAMPLES" not in os.environ
        ):
            continue
        head, *rows = table()
        lines = "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in [head, ["---"] * len(head), *rows])
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(rf"(<!-- {table.__name__} -->\n\n)(\|.*\n)*", rf"\g<1>{lines}", text), encoding="utf-8")
        print(lines)
