"""One weld of one design on its S-N curve, with its uncertain damage parted by what could tell of it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import NO_DAMAGE, Curve
from bn_owt.errors import InputError
from bn_owt.lifetime.extension import OtherWelds
from bn_owt.lifetime.spread import ONE, Spread
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.detail import in_detail
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.effects import Effect, products
from bn_owt.monopile.tables.equivalent import DamageScatter, uncertain_damping
from bn_owt.monopile.tables.failure import ModelErrors, chance_of_fatigue, frequencies_reached
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.monopile.weld_system import BELOW_WORST, ZONES, in_zones
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import YEAR

_OF_THE_LOADS = "loads.", "damping.", "site."


@dataclass(frozen=True, eq=False)
class OneWeld:
    """The worst of its `zone`, at a `depth` below the mudline and in a `wall` (m).

    Its `damage` in a year is against the first frequency, which has these `masses` at the `frequencies`. It is
    multiplied by the errors of the `load`, by `other` ones, and by its `own` scatter; and fails when the sum is one.
    It goes with the stress to a `power`, and has a relative `error` from the random loads.
    `structure` is the probability that any weld of the design fails in its life, and `of_all` the yearly damage of
    the one weld that stands for them.
    """

    zone: str
    depth: float
    wall: float
    damage: Curve
    frequencies: Array
    masses: Array
    load: Spread
    other: Spread
    own: Spread
    power: float
    error: float
    structure: float
    of_all: Curve

    def by_frequency(self, likelihood: Array | float = 1.0) -> Spread:
        masses = self.masses * likelihood
        return Spread.of(np.log(self.damage(self.frequencies)), masses / masses.sum())

    def other_welds(self, life: float, likelihood: Array | float = 1.0) -> OtherWelds | None:
        """The structure's weld, with so much less damage that it lacks this one's chance of failing in the `life`."""
        factors, whole = self.load + self.other + self.own, np.log(self.of_all(self.frequencies))
        alone = float((self.by_frequency() + factors).above(np.array(-math.log(life))))
        if self.structure - alone < 0.03 * self.structure:
            return None
        needed = (Spread.of(whole, self.masses) + factors).exceeded_with(np.array(self.structure - alone))
        masses = self.masses * likelihood / (self.masses * likelihood).sum()
        kept, planned = masses > 1e-10, np.log(self.damage(self.frequencies))
        return OtherWelds(masses[kept], whole[kept] - needed - math.log(life), planned[kept], self.own)

    @property
    def slope(self) -> float:
        """The usual size of that of ln damage against ln frequency."""
        slopes = np.gradient(np.log(self.damage(self.frequencies)), np.log(self.frequencies))
        return math.sqrt(self.masses @ slopes**2)


def one_weld(of: DesignSet, errors: ModelErrors, zone: str | None, execution: Execution) -> OneWeld:
    """Of the set's one design. Without a `zone`, it is the worst weld of all."""
    tables, (name,) = tabulated(replace(of, ground=None), execution), of.designs.names
    (frequencies, masses), curve = (
        frequencies_reached(tables, errors, of.modulus, 0),
        replace(tables.damage[name], held=True),
    )
    multiplier = (products([*tables.effects, *errors.effects], "damage", 1) or [])[0]
    structure = float(chance_of_fatigue(multiplier, np.log(curve(frequencies))) @ masses)
    more = replace(tables.with_more_damage().damage[name], held=True)
    zone, depth, wall = _place(of, tables, zone, execution)
    damage = _damage(of, tables, ZONES.index(zone)) if tables.welds else curve.y
    keys, parts = {own.name: own.key for own in of.uncertain}, dict.fromkeys(("load", "other", "own"), ONE)
    power = of.designs.check.del_slope
    for effect in (own for own in (*tables.effects, *errors.effects) if own.damage is not None):
        key = keys.get(effect.name, "")
        for part, share in _shares(key, of.welds.correlation).items():
            parts[part] += _share_of(effect, share)
        if key in ("loads.model_factor", "loads.bias") and effect.damage is not None:
            power = (effect.damage[0, 3] - effect.damage[0, 1]) / math.log(effect.values[3] / effect.values[1])
    yearly, of_all = (replace(curve, y=own * YEAR / of.designs.check.welds.life) for own in (damage, curve.y))
    error = float(np.log(more(frequencies) / curve(frequencies)) @ masses)
    return OneWeld(
        zone,
        depth,
        wall,
        yearly,
        frequencies,
        masses,
        power=power,
        error=error,
        structure=structure,
        of_all=of_all,
        **parts,
    )


def _shares(key: str, correlation: float) -> dict[str, float]:
    """Of an input's variance. Miner's sum has no key."""
    if key == "fatigue.life_factor":
        return {"other": correlation, "own": 1 - correlation}
    return {"load" if key.startswith(_OF_THE_LOADS) else "other" if key else "own": 1}


def _share_of(effect: Effect, share: float) -> Spread:
    median = effect.at_scores("damage", 0, np.zeros(1))
    return Spread.by_score(lambda z: share * median + math.sqrt(share) * (effect.at_scores("damage", 0, z) - median))


def _damage(of: DesignSet, tables: PhysicsTables, zone: int) -> Array:
    (welds,) = tables.welds.values()
    damage, alone = welds.worst[:, zone], np.broadcast_to(BELOW_WORST == 0, welds.counts[:, zone].shape) * 1.0
    scaling = DamageScatter.of(of, tables.effects, 0).scaling(damage, alone) if uncertain_damping(of) else 1
    return np.asarray(damage[0] * scaling)


def _place(of: DesignSet, tables: PhysicsTables, zone: str | None, execution: Execution) -> tuple[str, float, float]:
    designs, (monopile,) = of.designs, of.designs.monopiles.values()
    depths, damage = np.zeros(1), np.ones(1)
    if tables.welds and designs.check.extent != "mudline":
        spots = in_detail(
            monopile.on_soil(of.modulus.median), designs.loads, designs.check, of.anchors, execution
        ).fatigue
        depths, damage = spots["depth"].to_numpy(), spots["damage"].to_numpy()
    zones = in_zones(depths, monopile.support.depth)
    if zone and not (zones[ZONES.index(zone)] * damage > NO_DAMAGE).any():
        raise InputError(f"hot_spot.zone: the design study counts no weld that is {zone!r}. See its fatigue.hot_spot.")
    worst = int((damage * zones[ZONES.index(zone or "whole")]).argmax())
    sides = -monopile.support.depth - depths[worst] + np.array([-1e-6, 1e-6])
    wall = float(monopile.support.section(sides)[1].min())
    return ZONES[1 + int(zones[1:, worst].argmax())], float(depths[worst]), wall
