"""Fit the inputs that Mendoza and Köhler leave out to all that they state, but the test's value and the cost with it.

Four inputs are fitted: penetration, tower top, aerodynamic damping and thrust factor. The rule:

1. For each penetration and damping on a grid, the tower top gives design 1 its mean first frequency of 0.197 Hz, and
   the thrust factor gives design 5 its expected cost of 3.239 M€.
2. A fit must make design 5 the optimum, and designs 1 and 7 fail with a probability of over 90 %.
3. Its misfit is chi squared in the two statements that are read from figures. Design 2 costs as much as design 1, to
   5 %; and design 1 has twice the damage at 0.20 Hz as at 0.26 Hz, to 10 %.
4. Fits within 1 of the least misfit are equally good. The example takes the one with the least.

Only then is the value of information computed, for those fits.
"""

import itertools
import math

import numpy as np
import pandas as pd
from scipy.optimize import brentq, newton

import bn_owt as bn
from bn_owt.monopile.tables.failure import given_soil
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution

FREQUENCY, COST = 0.197, 3.239e6
PENETRATIONS = (23.0, 23.5, 24.0, 24.5, 25.0, 25.5)
DAMPINGS = (0.11, 0.12, 0.13, 0.14, 0.15, 0.16)
KEYS = "structure.penetration", "damping.aerodynamic", "structure.tower_top", "loads.thrust_factor"
STUDY = bn.load_study("soil-test")


def mean_frequency(study):
    design_set = study._file.converted().design_set
    scores, weights = np.polynomial.hermite_e.hermegauss(12)
    monopile = design_set.designs.monopiles["d1"]
    return np.average([monopile.on_soil(e).frequencies()[0] for e in design_set.modulus(scores)], weights=weights)


def figures(study):
    """The tables; and by design the construction cost and the failure probability."""
    inputs, (scores, weights) = study._file.converted(), normal_grid(0.1)
    tables = tabulated(inputs.design_set, Execution())
    failure = given_soil(tables, inputs.errors, np.log(inputs.design_set.modulus(scores)))[0] @ weights
    return tables, inputs.prices.construction(inputs.stated.steel), failure


def fit(penetration, damping):
    values = dict(zip(KEYS, (penetration, damping, 100, 0.6), strict=True))

    def changed(key, value):
        return STUDY.replace(values | {key: value})

    values[KEYS[2]] = round(
        brentq(lambda top: mean_frequency(changed(KEYS[2], top)) - FREQUENCY, 70, 130, xtol=0.01), 1
    )
    built = STUDY.replace(values)._file.converted()
    wanted = (COST / built.prices.construction(built.stated.steel)[4] - 1) / 2

    def excess(factor):
        alone = changed(KEYS[3], float(np.clip(factor, 0.05, 1.5))).replace({"designs": [STUDY.inputs["designs"][4]]})
        return math.log(figures(alone)[2][0] / wanted)

    if wanted <= 0 or excess(0.05) > 0:
        return None
    values[KEYS[3]] = round(float(newton(excess, 0.55, x1=0.65, tol=2e-3)), 3)
    tables, built, failure = figures(STUDY.replace(values))
    costs, damage = built * (1 + 2 * failure), tables.damage["d1"](np.array([0.2, 0.26]))
    found = {"optimum": f"d{costs.argmin() + 1}", "d1 and d7": failure[[0, 6]].min(), "d2 / d1": costs[1] / costs[0]}
    misfit = (math.log(costs[1] / costs[0]) / 0.05) ** 2 + (math.log(damage[0] / damage[1] / 2) / 0.1) ** 2
    return values | found | {"damage ratio": damage[0] / damage[1], "misfit": misfit}


if __name__ == "__main__":
    table = pd.DataFrame(filter(None, itertools.starmap(fit, itertools.product(PENETRATIONS, DAMPINGS))))
    print(table.to_string(index=False, float_format="{:.4g}".format), flush=True)
    allowed = table[(table["optimum"] == "d5") & (table["d1 and d7"] > 0.9)]
    good = allowed[allowed["misfit"] <= allowed["misfit"].min() + 1].sort_values("misfit")
    results = [STUDY.replace(row[list(KEYS)].to_dict()).run() for _, row in good.iterrows()]
    good["value, k€"] = [result.value_of_information.value / 1e3 for result in results]
    print(f"\nEqually good, with the best first:\n{good.to_string(index=False, float_format='{:.4g}'.format)}")
