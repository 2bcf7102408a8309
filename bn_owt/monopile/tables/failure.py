"""Each design's probability of failure on a known soil, by quadrature over all other uncertainties."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.effects import PARTS, Effect, products, unit_factor
from bn_owt.reliability.factors import Product, normal_grid
from bn_owt.reliability.variables import Lognormal

Failing = Callable[[Array], Array]


@dataclass(frozen=True)
class ModelErrors:
    """The CoVs of X, the soil model's error on the frequency, and of Delta, Miner's sum at failure."""

    frequency_cov: float
    miner_cov: float

    @property
    def effects(self) -> list[Effect]:
        error = [unit_factor("X", self.frequency_cov, "frequency", 1)] if self.frequency_cov else []
        return [unit_factor("Delta", self.miner_cov, "damage", -1), *error]


def beyond_tables(tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal, step: float) -> Array:
    """By design, the probability of a soil or a frequency at which a curve is held, not interpolated."""
    scores, weights = normal_grid(step)
    return np.asarray(given_soil(tables, errors, np.log(modulus(scores)))[1] @ weights)


def given_soil(tables: PhysicsTables, errors: ModelErrors, logarithms: Array, step: float = 0.1) -> tuple[Array, Array]:
    """At evenly spaced ln E_soil: the probability of failure, and that of leaving the tables. By design first."""
    failure, outside = np.swapaxes([_on_soil(own, errors, logarithms, step) for own in tables.given_scour()], 0, 1)
    if tables.ground:
        failure += (1 - failure) * tables.ground["overturning"](np.exp(logarithms))
    return np.tensordot(tables.scour_weights, failure, 1), np.tensordot(tables.scour_weights, outside, 1)


def tilt_given_soil(tables: PhysicsTables, moduli: Array) -> Array:
    """The probability of a lasting tilt, by design first."""
    return np.tensordot(tables.scour_weights, tables.ground["lasting_tilt"](moduli), 1)


def _on_soil(tables: PhysicsTables, errors: ModelErrors, logarithms: Array, step: float) -> tuple[Array, Array]:
    count, spacing, (scores, weights) = len(tables.frequency), logarithms[1] - logarithms[0], normal_grid(step)
    effects = [*tables.effects, *errors.effects]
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
        fails = tables.or_collapse(name, tuned, chance_of_fatigue(on_damage[design], np.log(damage)))
        failure.append(np.correlate(fails @ shares, blur))
        outside.append(np.correlate((no_soil[:, None] | no_frequency) @ shares, blur))
    return np.array(failure), np.array(outside)


def given_input(
    tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal, name: str, at: Array, step: float
) -> Array:
    """The probability of failure, by normal score of one uncertainty and by design.

    That a design both tires and overturns on one soil is taken as unlikely, as it is for any that is chosen.
    """
    if tables.scour and tables.scour.name != name:
        each = [_given_input(own, errors, modulus, name, at, step) for own in tables.given_scour()]
        found = np.tensordot(tables.scour_weights, each, 1)
    else:
        found = _given_input(tables, errors, modulus, name, at, step)
    return np.asarray(found + (1 - found) * in_the_ground(tables, "overturning", modulus, name, at))


def in_the_ground(tables: PhysicsTables, state: str, modulus: Lognormal, name: str, at: Array) -> Array:
    """The same for one limit state of the ground."""
    if not tables.ground:
        return np.zeros((len(at), len(tables.frequency)))
    scores, weights = normal_grid(0.1)
    by_scour = tables.ground[state](modulus(scores)) @ weights
    if not tables.scour or tables.scour.name != name or not (effect := tables.scour_effect):
        return np.tile(tables.scour_weights @ by_scour, (len(at), 1))
    depths, places = np.unique(tables.scour.depths, return_index=True)
    spline = make_interp_spline(depths, ndtri(by_scour[places]), min(len(depths) - 1, 2))
    return np.asarray(ndtr(spline(effect.variable(at).clip(effect.values[0], effect.values[-1]))))


def _given_input(
    tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal, name: str, at: Array, step: float
) -> Array:
    effects = [*tables.effects, *errors.effects, unit_factor("E_soil", modulus.cov, "soil", 1)]
    known = next(effect for effect in effects if effect.name == name)
    rest = {part: products([e for e in effects if e is not known], part, len(tables.frequency)) for part in PARTS}
    # With no scatter left in the damage, failure is a step, which needs a finer grid.
    scores, weights = normal_grid(step if rest["damage"] else step / 4, 6.4)
    found = []
    for design, (key, frequency) in enumerate(tables.frequency.items()):
        soil, tuning, wear = (
            np.zeros((1, 1, 1)) if getattr(known, part) is None else known.at_scores(part, design, at)[:, None, None]
            for part in rest
        )
        on_soil, on_frequency = (others[design](scores) if others else np.ones(1) for others in list(rest.values())[:2])
        nominal = _held(frequency, modulus.mean * np.exp(soil) * on_soil[:, None])[0] * np.exp(tuning)
        failing = (
            partial(chance_of_fatigue, rest["damage"][design]) if rest["damage"] else lambda damage: 1.0 * (damage >= 0)
        )
        shares = [weights if len(own) > 1 else np.ones(1) for own in (on_soil, on_frequency)]

        def fails_at(tuned: Array, wear: Array | float = 0.0, key: str = key, failing: Failing = failing) -> Array:
            return tables.or_collapse(key, tuned, failing(np.log(_held(tables.damage[key], tuned)[0]) + wear))

        if rest["damage"] and known.damage is None:
            # Failure is a smooth function of the nominal frequency alone.
            few = np.geomspace(0.999 * nominal.min(), 1.001 * nominal.max(), 120)
            fails = Curve(few, fails_at(np.outer(few, on_frequency)) @ shares[1])(nominal[..., 0]) @ shares[0]
        elif rest["damage"] and len(nominal) == 1:
            # The input moves only the damage, so the frequency is needed only as one histogram.
            tuned, masses = _binned(np.log(nominal * on_frequency), np.outer(*shares), 400)
            fails = fails_at(np.exp(tuned), wear[:, 0]) @ masses
        else:
            fails = fails_at(nominal * on_frequency, wear) @ shares[1] @ shares[0]
        found.append(np.broadcast_to(fails, len(at)))
    return np.column_stack(found)


def _binned(values: Array, masses: Array, count: int) -> tuple[Array, Array]:
    """Evenly spaced points, between which each value's mass is shared so that the mean stays."""
    points = np.linspace(values.min(), values.max() + 1e-9, count)
    index, share = np.divmod((values.ravel() - points[0]) / (points[1] - points[0]), 1)
    parts = np.concatenate([masses.ravel() * (1 - share), masses.ravel() * share])
    return points, np.bincount(np.concatenate([index, index + 1]).astype(int), parts, count)


def chance_of_fatigue(multiplier: Product, log_damage: Array) -> Array:
    return np.asarray(ndtr(-np.interp(-log_damage, multiplier.logarithms, multiplier.scores)))


def _held(curve: Curve, x: Array) -> tuple[Array, Array]:
    inside = np.clip(x, curve.x[0], curve.x[-1])
    return curve(inside), inside != x


def frequencies_reached(
    tables: PhysicsTables, errors: ModelErrors, modulus: Lognormal, design: int
) -> tuple[Array, Array]:
    """One design's first frequencies, finely spaced, and their probabilities."""
    effects = [*tables.effects, *errors.effects, unit_factor("E_soil", modulus.cov, "soil", 1)]
    (scores, weights), curve = normal_grid(0.04, 6.0), list(tables.frequency.values())[design]
    on_soil, on_frequency = products(effects, "soil", 1), products(effects, "frequency", len(tables.frequency))
    assert on_soil is not None
    factors, shares = (on_frequency[design](scores), weights) if on_frequency else (np.ones(1), np.ones(1))
    reached = np.outer(_held(curve, modulus.mean * on_soil[0](scores))[0], factors)
    logarithms, masses = _binned(np.log(reached), np.outer(weights, shares), 800)
    return np.exp(logarithms), masses
