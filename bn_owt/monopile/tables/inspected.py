"""Designs whose welds are inspected, as further designs in the tables.

Every weld above the mudline is looked at, and is repaired on its own. The damage is then scaled until the diagram's
weld is as much less likely to fail as the structure is.
"""

from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import NO_DAMAGE, Curve
from bn_owt.lifetime.credit import LEVELS, Credit
from bn_owt.lifetime.detection import Inspection
from bn_owt.lifetime.weld import Crack, InitialDepth
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables.curves import PhysicsTables, Upkeep
from bn_owt.monopile.tables.effects import products
from bn_owt.monopile.tables.equivalent import DAMPING_WEIGHTS, DamageScatter
from bn_owt.monopile.tables.failure import ModelErrors, chance_of_fatigue, frequencies_reached
from bn_owt.monopile.weld_system import BELOW_WORST, WeldDamage
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import YEAR

_NO_COST = 1e-6
"""Stands for zero in a curve."""
_LEAST_OWN = 0.1
_UNDER_THE_TARGET = 0.85
"""The rest is for the other ways to fail, and for the error."""
_IN_THE_RUNNING = 1.3
_USUAL_RISK, _SIZED_BY_FATIGUE = 2e-4, 0.4
"""Of one weld; and the share of the steel. They only steer a search."""


@dataclass(frozen=True)
class Strategy:
    """Inspections `in_air` and `submerged`, at one of the `intervals` (years). Euros for a `visit` and a `repair`."""

    in_air: Inspection
    submerged: Inspection
    intervals: tuple[int, ...]
    visit: float
    repair: float
    exponent: float
    initial_depth: InitialDepth


@dataclass(frozen=True, eq=False)
class _Rules:
    """By rule: the `visits` in a life, and the `credits` of welds in air and submerged. The first never inspects."""

    visits: Array
    credits: list[Credit]

    @classmethod
    def of(cls, of: DesignSet, strategy: Strategy, scatter: DamageScatter) -> "_Rules":
        life = max(round(of.designs.check.welds.life / YEAR), 1)
        wall = min(min(can.wall) for pile in of.designs.monopiles.values() for can in pile.support.cans)
        crack, own_sd = Crack(strategy.exponent, strategy.initial_depth, wall), max(scatter.own, _LEAST_OWN)
        both = [
            Credit.of(crack, own, strategy.intervals, life, own_sd) for own in (strategy.in_air, strategy.submerged)
        ]
        return cls(np.array([(life - 1) // interval if interval else 0 for interval, _ in both[0].rules]), both)


def inspected(
    of: DesignSet,
    tables: PhysicsTables,
    errors: ModelErrors,
    strategy: Strategy,
    built: tuple[float, ...],
    failure_factor: float,
    target: float | None,
    execution: Execution,
) -> PhysicsTables:
    """Each design, and after them those that inspections may serve: with the cheapest rule, and with the cheapest that
    meets the target. `built` are their prices. Nothing is discounted, as nothing else in a design study is."""
    on_damage, names = products([*tables.effects, *errors.effects], "damage", len(built)), list(tables.damage)
    assert on_damage is not None
    plain, further, most = [], [], _UNDER_THE_TARGET * (target or 2)
    with execution.step("Inspections"):
        rules = _Rules.of(of, strategy, DamageScatter.of(of, tables.effects, 0))
        for index, (name, curve) in enumerate(tables.damage.items()):
            scaling, repairs = _by_rule(tables.welds[name], DamageScatter.of(of, tables.effects, index), rules.credits)
            frequencies, masses = frequencies_reached(tables, errors, of.modulus, index)
            between = np.array([np.interp(frequencies, curve.x, row) for row in np.eye(len(curve.x))])
            damage = np.log(replace(curve, held=True)(frequencies)) + np.log(scaling) @ between
            failure = chance_of_fatigue(on_damage[index], damage) @ masses
            costs = strategy.visit * rules.visits[:, None] + strategy.repair * repairs
            curves = [Curve(curve.x, own + _NO_COST, held=True, monotone=True) for own in costs]
            means = np.array([own(frequencies) @ masses for own in curves]) * (rules.visits > 0)
            totals = built[index] * (1 + failure_factor * failure) + means
            wanted = [0, *(1 + int(np.lexsort([totals[1:], own])[0]) for own in (0 * failure[1:], failure[1:] > most))]
            for rule in dict.fromkeys(wanted):
                counted = float(repairs[rule] @ between @ masses)
                upkeep = Upkeep(name, *rules.credits[0].rules[rule], curves[rule], float(means[rule]), counted)
                if not rule:
                    plain.append((name, scaling[0], upkeep, totals[0] if failure[0] <= most else np.inf))
                elif totals[rule] - totals[0] < 0.7 * means[rule] or failure[rule] <= most < failure[0]:
                    further.append((f"{name}-i{upkeep.interval}", scaling[rule], upkeep, totals[rule]))
    least, chosen = min(own[-1] for own in plain), {name: (scaling, upkeep) for name, scaling, upkeep, _ in plain}
    for name, scaling, upkeep, _ in (own for own in further if own[-1] < _IN_THE_RUNNING * least):
        chosen[next(new for more in range(99) if (new := name + "+" * more) not in chosen)] = scaling, upkeep
    found = tables.of_designs({name: names.index(upkeep.of_design) for name, (_, upkeep) in chosen.items()})
    found = found.scaled({name: scaling for name, (scaling, _) in chosen.items()})
    return replace(found, upkeep={name: upkeep for name, (_, upkeep) in chosen.items()})


def sizing_credit(
    of: DesignSet, scatter: DamageScatter, strategy: Strategy, built: float, failure_factor: float
) -> tuple[float, float]:
    """How much more ln damage a weld may have for the same risk, in air and submerged, under a rule that should pay."""
    rules, (scores, weights), found = _Rules.of(of, strategy, scatter), normal_grid(0.2, 6.0), []
    for credit in rules.credits:
        risks = credit.failure + credit.repairs * strategy.repair / max(built * failure_factor, strategy.repair, 1)
        blurred = [np.interp(LEVELS[:, None] + scatter.common * scores, LEVELS, own) @ weights for own in risks]
        levels = np.array([np.interp(_USUAL_RISK, np.maximum.accumulate(own), LEVELS) for own in blurred])
        found.append((levels - levels[0]).clip(0))
    gains = _SIZED_BY_FATIGUE * built * -np.expm1(-np.mean(found, axis=0) / 4) - strategy.visit * rules.visits
    best = 1 + int(np.where(found[0] > 0, gains, -np.inf)[1:].argmax())
    return float(found[0][best]), float(found[1][best])


def _by_rule(welds: WeldDamage, scatter: DamageScatter, credits: list[Credit]) -> tuple[Array, Array]:
    """By rule and frequency: the factor on the damage, and the number of repairs."""
    (scores, weights), whole = normal_grid(0.4, 6.0), welds.worst[:, 0]
    raised = (scatter.held(whole) - np.log(whole[0]) - scatter.median).clip(0)
    survival = repairs = np.zeros((len(credits[0].rules), 1, 1, 1))
    buried = Credit([], credits[0].failure[:1], np.zeros((1, len(LEVELS))))
    for zone, credit in enumerate((*credits, buried), start=1):
        damage, counts = welds.worst[:, zone], welds.counts[:, zone].mean(axis=0)
        if damage.max() > NO_DAMAGE:
            levels = (np.log(damage[0]) + scatter.median + raised)[:, None] + scatter.by_damping(damage)
            levels = levels[..., None] + scatter.common * scores
            survival = survival + _summed(np.log1p(-credit.failure.clip(0, 1 - 1e-12)), counts, levels)
            repairs = repairs + _summed(credit.repairs, counts, levels)
    equivalent = scatter.as_likely(-np.expm1(survival) @ weights @ DAMPING_WEIGHTS)
    return np.exp(equivalent - equivalent[0]), repairs @ weights @ DAMPING_WEIGHTS


def _summed(by_level: Array, counts: Array, levels: Array) -> Array:
    """Over a zone's welds, by rule. `counts` are by frequency and class, and the worst weld's `levels` by frequency."""
    by_class = np.array([[np.interp(LEVELS - below, LEVELS, own) for below in BELOW_WORST] for own in by_level])
    place, share = np.divmod(((levels - LEVELS[0]) / (LEVELS[1] - LEVELS[0])).clip(0, len(LEVELS) - 1.001), 1)
    table, point = counts @ by_class, np.arange(len(counts))[:, None, None]
    return np.asarray(table[:, point, place.astype(int)] * (1 - share) + table[:, point, place.astype(int) + 1] * share)
