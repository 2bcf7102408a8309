"""A design's failure probability by importance sampling on the physics itself: no table, no bin."""

import numpy as np
from counted import counted_damage
from scipy import stats
from scipy.optimize import brentq

from bn_owt.inputs.designs import designs_of, variable_of
from bn_owt.reliability.variables import Lognormal


def of_one_design(study, design):
    """For fatigue of the worst weld alone, on the study's own settings."""
    grid = {size: [getattr(design, size)] for size in ("diameter", "thickness", "penetration")}
    return study.replace({"grid": grid, "storm": None, "ground.enabled": False, "fatigue.weld_correlation": 1}).run()


def failure_probability(result, runs):
    """The estimate and its standard error, for the chosen design. Miner's sum and the S-N scatter are integrated."""
    inputs = result._study._keys
    sampled = {e.key: variable_of(inputs, e) for e in inputs.uncertain if e.key != "fatigue.life_factor"}
    life = next(e for e in inputs.uncertain if e.key == "fatigue.life_factor")
    variances = np.log1p(np.array([life.cov, inputs.fatigue.miner_cov]) ** 2)
    resistance = stats.norm(np.log(life.mean) - variances.sum() / 2, np.sqrt(variances.sum()))

    def log_damage(z):
        plant = inputs.with_values({key: own(z[i]) for i, (key, own) in enumerate(sampled.items(), start=2)})
        designs = designs_of(plant)
        modulus = Lognormal(inputs.soil.modulus.mean, inputs.soil.modulus.cov)(z[0])
        error = Lognormal(1, inputs.soil.frequency_cov)(z[1])
        # X is the soil model's error: it stands for the stiffness that gives the frequency, as far as any soil does.
        monopile = designs.monopiles[result.prior.design]
        wanted = error * monopile.on_soil(modulus).frequencies()[0]

        def miss(log_modulus):
            return monopile.on_soil(np.exp(log_modulus)).frequencies()[0] / wanted - 1

        ends = np.log(np.array([0.1, 20]) * inputs.soil.reference_modulus / plant.soil.stiffness_factor)
        found = brentq(miss, *ends) if miss(ends[0]) * miss(ends[1]) < 0 else ends[int(miss(ends[1]) < 0)]
        tuned = monopile.on_soil(np.exp(found), wanted)
        return np.log(counted_damage(tuned, designs.loads.in_long_records, designs.check, spots=2).mean())

    # Points are drawn about the most likely way to fail, which a few steps of FORM's iteration find.
    steps = np.eye(2 + len(sampled))
    shift = 0 * steps[0]
    for _ in range(4):
        centre = log_damage(shift)
        slopes = np.array([log_damage(shift + 0.5 * step) - centre for step in steps]) / 0.5
        aim = slopes * (resistance.mean() - centre + slopes @ shift) / (slopes @ slopes + resistance.var())
        shift = (shift + 2 * aim) / 3
    proposal = stats.multivariate_normal(shift)
    pilot, points, many = np.split(proposal.rvs(200_000, random_state=1), [40, runs])

    def quadratic(z):
        return np.column_stack([np.ones(len(z)), z, *(z[:, [i]] * z[:, i:] for i in range(len(shift)))])

    def weighted(z, damage):
        return resistance.cdf(damage) * np.exp(shift @ shift / 2 - z @ shift)

    # A parabola through the first runs serves as a control variate for the rest, which leaves them unbiased.
    fit = np.linalg.lstsq(quadratic(pilot), [log_damage(z) for z in pilot])[0]
    rest = weighted(points, [log_damage(z) for z in points]) - weighted(points, quadratic(points) @ fit)
    return weighted(many, quadratic(many) @ fit).mean() + rest.mean(), rest.std(ddof=1) / np.sqrt(len(rest))
