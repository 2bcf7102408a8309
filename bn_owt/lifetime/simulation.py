"""A plan's cost on cracks that are drawn at random and grow by the law itself, with no cell and no level."""

import numpy as np
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Outlook, Situation, services
from bn_owt.lifetime.plans import INSPECT, REPAIR, Plan, Prices

_DRAWN, _LIVED = 120_000, 25_000
_SHIFT, _WIDTH = 0.5, 1.4
"""Fast cracks are rare and dear, so they are drawn more often, and weigh less."""


def simulated_cost(plan: Plan, outlook: Outlook, at: Situation, prices: Prices, seed: tuple[int, int]) -> float:
    """The mean of one batch of lives."""
    random, weld, inspection = np.random.default_rng(seed), outlook.weld, outlook.inspection
    weights, lasting, initial, lives = _in_place(outlook, at, random)
    born, place, cost = np.full(len(lives), at.born), np.zeros(len(lives), int), np.zeros(len(lives))
    stands = np.ones(len(lives), bool)
    for year, steps, discount in zip(at.years, plan, prices.discount(len(plan)), strict=True):
        action, outcome = np.array([step.action for step in steps])[place], np.zeros(len(lives), int)
        new = np.flatnonzero((action == REPAIR) & stands)
        initial[new], born[new] = weld.crack.initial(random.normal(size=len(new))), year + 1
        lives[new] = _lives(outlook, initial[new], lasting[new], random.normal(size=len(new)))
        cost[new] += discount * prices.repair
        fails = stands & (np.floor(lives) == year - born)
        cost[fails] += discount * prices.failure
        stands &= ~(fails & weld.failure_is_seen)
        if len(seen := np.flatnonzero((action == INSPECT) & stands)) and inspection:
            chances = inspection.outcomes(weld.crack.depth(initial[seen], (year + 1 - born[seen]) / lives[seen]))
            outcome[seen] = (np.cumsum(chances[:-1], axis=0) < random.random(len(seen))).sum(axis=0)
            cost[seen] += discount * (prices.inspection + prices.campaign + prices.follow_up * (outcome[seen] > 0))
        most = max(len(step.then) for step in steps)
        place = np.array([(step.then * most)[:most] for step in steps])[place, outcome]
    return float(np.average(cost, weights=weights))


def _lives(outlook: Outlook, initial: Array, lasting: Array, scores: Array) -> Array:
    weld = outlook.weld
    return np.asarray(weld.crack.way_to_go(initial) * np.exp(-lasting - weld.own.exceeded_with(ndtr(-scores))))


def _in_place(outlook: Outlook, at: Situation, random: np.random.Generator) -> tuple[Array, ...]:
    """Weights, lasting factors, initial depths and lives. Of earlier welds, only the evidence by level is taken."""
    plain, crack, cells = random.normal(size=(3, _DRAWN)), outlook.weld.crack, at.cells
    scores = _SHIFT + _WIDTH * plain
    lasting, initial = (at.farm + at.turbine).exceeded_with(ndtr(-scores[0])), crack.initial(scores[1])
    lives, earlier = (
        _lives(outlook, initial, lasting, scores[2]),
        at.evidence / (cells.weights @ at.likelihood + 1e-300),
    )
    weights = np.exp((plain**2 - scores**2).sum(axis=0) / 2) * np.interp(lasting, cells.levels.logarithms, earlier)
    service = services(outlook.history.records, at.now)[-1]
    for step in service.steps(outlook.inspection, lives, lambda age: crack.depth(initial, (age + 1) / lives)):
        weights *= step
    endangered = lives < at.life - at.born
    wanted = weights * np.where(endangered, 1 + weights.sum() / (weights @ endangered + 1e-300), 1)
    chances = np.minimum(_LIVED * wanted / wanted.sum(), 1)
    kept = random.random(_DRAWN) < chances
    return weights[kept] / chances[kept], lasting[kept], initial[kept], lives[kept]
