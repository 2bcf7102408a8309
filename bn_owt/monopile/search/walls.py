"""The best walls for a trial's diameter and penetration.

Near a trial, a weld's damage is a power of its own wall and of the first frequency. Two numbers then fix all walls: the
damage that a weld is allowed, and the worth of stiffness. Each wall is the least that those and its bounds allow.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from bn_owt._arrays import Array
from bn_owt.monopile.search.terms import Knowledge, Scatter, Stakes
from bn_owt.monopile.search.trial import Trial, of_the_structure
from bn_owt.monopile.tables.failure import chance_of_fatigue

_WORTH_OF_STIFFNESS = np.append(0, np.geomspace(0.25, 12, 9))
"""The shares of the steel that one might pay for a share of the first frequency."""
_FURTHEST = math.log(1.6)


@dataclass(frozen=True, eq=False)
class Walls:
    """By station (m); the `steel` in kilograms of cylinder that cost as much; and the probability of `fatigue`."""

    walls: Array
    steel: float
    fatigue: float


def best_walls(trial: Trial, known: Knowledge, scatter: Scatter, stakes: Stakes, ground: Array) -> Walls:
    """`ground` has the probabilities of overturning and of a tilt, given what is `known`."""
    stations, chances = trial.stations, known.weights @ trial.reached
    damage = trial.damage + known.wear + scatter.wear
    level, slope = _weld_levels(trial, damage, chances, scatter)
    by_code = known.weights @ trial.plain + known.wear - math.log(stakes.most_damage)
    steel, total = np.array([1, stakes.cone]) @ stations.steel, float(stations.masses @ [1, stakes.cone])
    least, most = np.log(trial.outline.bounds / trial.walls)
    least, most = least.clip(-_FURTHEST), most.clip(None, _FURTHEST)

    def growth_of(allowed: Array, worth: Array) -> Array:
        (strain, kinetic), shift = stations.energy, np.zeros(len(allowed))
        stiff = np.log(np.maximum(worth * strain / (2 * steel / total + worth * kinetic), 1e-9)) / 2
        # Thicker walls shift the frequency, and that changes what each weld needs.
        for _ in range(7):
            needed = (np.maximum(level - allowed, by_code) + slope * shift[:, None]) / trial.power
            growth = np.maximum(stiff, stations.growth_for(needed)).clip(least, most)
            shift += 0.6 * (stations.frequency_shift(growth) - shift)
        return np.asarray(growth)

    def fatigue_of(growth: Array) -> Array:
        by_frequency = trial.by_frequency * stations.frequency_shift(growth)[:, None, None]
        worn = damage + by_frequency - (trial.power * stations.growth_at_welds(growth))[:, None]
        return np.asarray(chance_of_fatigue(scatter.damage, of_the_structure(worn, stations, scatter)) @ chances)

    # A grid of the two numbers, and finer ones about its best.
    levels, worths = level.max() + np.linspace(-2.4, 2.4, 9), _WORTH_OF_STIFFNESS
    for _ in range(4):
        allowed, worth = (own.reshape(-1, 1) for own in np.meshgrid(levels, worths))
        growth = growth_of(allowed, worth)
        built, fatigue = total + np.expm1(growth) @ steel, fatigue_of(growth)
        best = int((built * stakes.factor(fatigue + ground[0], ground[1])).argmin())
        reach = 0.5 * worth[best] + 0.2 if len(worths) > 3 else np.ptp(worths) / 4
        levels = allowed[best] + (levels[1] - levels[0]) * np.linspace(-1, 1, 7)
        worths = (worth[best] + reach * np.array([-1, 0, 1])).clip(0)
    return Walls(trial.walls * np.exp(growth[best]), float(built[best]), float(fatigue[best]))


def _weld_levels(trial: Trial, damage: Array, chances: Array, scatter: Scatter) -> tuple[Array, Array]:
    """By weld, a mean of ln damage that stresses the frequencies at which it would fail; and its slope against ln f."""
    order = min(5.6 / float(np.ptp(np.log(scatter.damage(np.array([-1.0, 1]))))), 6)
    weighted = order * damage + np.log(np.maximum(chances, 1e-300))[:, None]
    level = logsumexp(weighted, axis=0) / order
    slope = (np.exp(weighted - order * level) * trial.by_frequency).sum(axis=0)
    if trial.outline.of.has_weld_system:
        # The risks of the welds add, so each should have a share in proportion to its steel.
        walls = trial.stations.sections.wall
        level -= np.log(walls / walls.mean()) / scatter.rest.order
    return level, slope
