"""Each design's probability of failure on a known soil, by quadrature over all other uncertainties."""

import numpy as np
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.reliability.factors import Product, normal_grid
from bn_owt.studies.design.effects import Effect, products, unit_factor
from bn_owt.studies.design.inputs import Choice
from bn_owt.studies.design.tables import Curve, PhysicsTables


def given_soil(inputs: Choice, tables: PhysicsTables, logarithms: Array, step: float = 0.1) -> tuple[Array, Array]:
    """At evenly spaced ln E_soil: the probability of failure, and that of leaving the tables. By design first."""
    count, spacing, (scores, weights) = len(tables.frequency), logarithms[1] - logarithms[0], normal_grid(step)
    effects = _all_effects(inputs, tables)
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
        damage, no_frequency = _held(tables.damage[name], tuned := np.outer(nominal, factors))
        fails = tables.or_collapse(name, tuned, _failing(on_damage[design], np.log(damage)))
        failure.append(np.correlate(fails @ shares, blur))
        outside.append(np.correlate((no_soil[:, None] | no_frequency) @ shares, blur))
    return np.array(failure), np.array(outside)


def given_input(inputs: Choice, tables: PhysicsTables, name: str, at: Array, step: float) -> Array:
    """The probability of failure, by normal score of one uncertainty and by design."""
    effects, count = (
        [*_all_effects(inputs, tables), unit_factor("E_soil", inputs.soil.modulus.cov, "soil", 1)],
        len(tables.frequency),
    )
    known = next(effect for effect in effects if effect.name == name)
    rest = {
        part: products([e for e in effects if e is not known], part, count) for part in ("soil", "frequency", "damage")
    }
    # With no scatter left in the damage, failure is a step, which needs a finer grid.
    scores, weights = normal_grid(step if rest["damage"] else step / 4, 6.4)
    found = []
    for design, (key, frequency) in enumerate(tables.frequency.items()):
        soil, tuning, wear = (
            np.zeros((1, 1, 1)) if getattr(known, part) is None else known.at_scores(part, design, at)[:, None, None]
            for part in rest
        )
        on_soil, on_frequency = (others[design](scores) if others else np.ones(1) for others in list(rest.values())[:2])
        nominal = _held(frequency, inputs.soil.modulus.mean * np.exp(soil) * on_soil[:, None])[0]
        damage = np.log(_held(tables.damage[key], tuned := nominal * np.exp(tuning) * on_frequency)[0]) + wear
        fails = _failing(rest["damage"][design], damage) if rest["damage"] else 1.0 * (damage >= 0)
        fails = tables.or_collapse(key, tuned, fails)
        for _ in range(2):
            fails = fails @ weights if fails.shape[-1] > 1 else fails[..., 0]
        found.append(np.broadcast_to(fails, len(at)))
    return np.column_stack(found)


def _all_effects(inputs: Choice, tables: PhysicsTables) -> list[Effect]:
    error = [unit_factor("X", inputs.soil.frequency_cov, "frequency", 1)] if inputs.soil.frequency_cov else []
    return [*tables.effects, unit_factor("Delta", inputs.fatigue.miner_cov, "damage", -1), *error]


def _failing(multiplier: Product, log_damage: Array) -> Array:
    return np.asarray(ndtr(-np.interp(-log_damage, multiplier.logarithms, multiplier.scores)))


def _held(curve: Curve, x: Array) -> tuple[Array, Array]:
    inside = np.clip(x, curve.x[0], curve.x[-1])
    return curve(inside), inside != x
