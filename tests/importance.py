"""A design's failure probability by importance sampling on the physics itself: no table, no bin."""

import numpy as np
from scipy import stats

from bn_owt.decision.continuous.scores import quantile
from bn_owt.studies.design import physics
from bn_owt.studies.design.effects import untried
from bn_owt.studies.execution import Execution


def failure_probability(result, runs):
    """The estimate and its standard error, for the chosen design. Miner's sum and the S-N scatter are integrated."""
    inputs = result._inputs
    design = next(design for design in inputs.candidates if design.name == result.prior.design)
    sampled = {e.key: untried(inputs, e).distribution for e in inputs.uncertain if e.key != "fatigue.life_factor"}
    life = next(e for e in inputs.uncertain if e.key == "fatigue.life_factor")
    variances = np.log1p(np.array([life.cov, inputs.fatigue.miner_cov]) ** 2)
    resistance = stats.norm(np.log(life.mean) - variances.sum() / 2, np.sqrt(variances.sum()))

    def log_damage(z):
        plant = inputs.with_values(
            {key: quantile(d, z[i : i + 1])[0] for i, (key, d) in enumerate(sampled.items(), start=2)}
        )
        modulus = physics.lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, z[0])[1]
        error = physics.lognormal_span(1, inputs.soil.frequency_cov, z[1])[1]
        structure = physics.on_soil(plant, design, modulus).with_stiffness(1, tuning=error)
        return np.log(physics.damage_of(plant, [structure], Execution(workers=1), "").mean())

    steps = np.eye(2 + len(sampled))
    centre = log_damage(0 * steps[0])
    slopes = np.array([log_damage(step) - log_damage(-step) for step in steps]) / 2
    shift = slopes * (resistance.mean() - centre) / (slopes @ slopes + resistance.var())
    points = shift + np.random.default_rng(1).standard_normal((runs, len(shift)))
    terms = resistance.cdf([log_damage(z) for z in points]) * np.exp(shift @ shift / 2 - points @ shift)
    return terms.mean(), terms.std(ddof=1) / np.sqrt(runs)
