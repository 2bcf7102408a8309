"""Each design's probability of failure on a known soil, by quadrature over all other uncertainties."""

import numpy as np
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.studies.design.effects import products, unit_factor
from bn_owt.studies.design.inputs import Choice
from bn_owt.studies.design.tables import Curve, PhysicsTables


def normal_grid(step: float, reach: float = REACH) -> tuple[Array, Array]:
    """Evenly spaced normal scores, and their weights."""
    scores = step * np.arange(-round(reach / step), round(reach / step) + 1)
    density = np.exp(-(scores**2) / 2)
    return scores, density / density.sum()


def given_soil(inputs: Choice, tables: PhysicsTables, logarithms: Array, step: float = 0.1) -> tuple[Array, Array]:
    """At evenly spaced ln E_soil: the probability of failure, and that of leaving the tables. By design first."""
    count, spacing, (scores, weights) = len(tables.frequency), logarithms[1] - logarithms[0], normal_grid(step)
    effects = [*tables.effects, unit_factor("Delta", inputs.fatigue.miner_cov, "damage", -1)]
    effects += [unit_factor("X", inputs.soil.frequency_cov, "frequency", 1)] if inputs.soil.frequency_cov else []
    on_soil, on_frequency = products(effects, "soil", 1), products(effects, "frequency", count)
    on_damage, lowest = products(effects, "damage", count), 0
    blur: Array = np.ones(1)
    assert on_damage is not None
    if on_soil:
        fine, masses = normal_grid(0.01)
        index, share = np.divmod(np.log(on_soil[0](fine)) / spacing, 1)
        lowest = int(index.min())
        cells = np.concatenate([index, index + 1]).astype(int) - lowest
        blur = np.bincount(cells, np.concatenate([masses * (1 - share), masses * share]))
    moduli = np.exp(logarithms[0] + spacing * (lowest + np.arange(len(logarithms) + len(blur) - 1)))
    failure, outside = [], []
    for design, (name, frequency) in enumerate(tables.frequency.items()):
        factors, shares = (on_frequency[design](scores), weights) if on_frequency else (np.ones(1), np.ones(1))
        nominal, no_soil = _held(frequency, moduli)
        damage, no_frequency = _held(tables.damage[name], np.outer(nominal, factors))
        product = on_damage[design]
        fails = ndtr(-np.interp(-np.log(damage), product.logarithms, product.scores))
        failure.append(np.correlate(fails @ shares, blur))
        outside.append(np.correlate((no_soil[:, None] | no_frequency) @ shares, blur))
    return np.array(failure), np.array(outside)


def _held(curve: Curve, x: Array) -> tuple[Array, Array]:
    inside = np.clip(x, curve.x[0], curve.x[-1])
    return curve(inside), inside != x
