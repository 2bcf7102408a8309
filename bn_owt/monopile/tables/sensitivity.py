"""Trying each uncertain input alone, with the others at their medians.

Its effect on the damage is tried on the soil where each design is likeliest to fail. Damping, for one,
matters twice as much there as on the median soil, since the pile is nearer to resonance with the waves.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import NO_DAMAGE, Curve
from bn_owt.errors import blamed, warn
from bn_owt.monopile.designs import Designs, DesignSet, UncertainInput
from bn_owt.monopile.tables import simulated
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.effects import PARTS, Effect
from bn_owt.monopile.tables.equivalent import LOW, DamageScatter, uncertain_damping
from bn_owt.reliability.variables import REACH, Lognormal
from bn_owt.runtime.execution import Execution

MEDIAN = 2
"""The position of the median among the five values at which an input is tried."""

_NEGLIGIBLE = 1e-5


def _frequencies_with_effects(of: DesignSet, execution: Execution) -> tuple[dict[str, Curve], list[Effect]]:
    """The curves of the frequency, and what each uncertain input does to the soil and to that frequency."""
    with execution.step("Uncertain inputs"):
        curves = simulated.frequency_curves(of, np.array([of.modulus.median]), True, execution)
        effects = [_on_frequency(of, entry, curves, execution) for entry in of.uncertain]
        span = simulated.soil_span(of.modulus, effects, REACH - 1.5)
        return simulated.frequency_curves(of, span, True, execution), effects


def tables_with_effects(of: DesignSet, execution: Execution) -> PhysicsTables:
    if not of.uncertain:
        return simulated.simulated_tables(of, (), execution)
    curves, effects = _frequencies_with_effects(of, execution)
    tables = simulated.simulated_tables(of, effects, execution, curves)
    if not any(entry.variants for entry in of.uncertain):
        return _for_the_structure(of, tables, execution)
    with execution.step(""):
        critical = simulated.critical_moduli(of, tables, execution)
    known: dict[Designs, Array] = {}
    for index, entry in ((index, entry) for index, entry in enumerate(of.uncertain) if entry.variants):
        variants = entry.variants
        for done, (value, variant) in enumerate(zip(entry.values, variants, strict=True)):
            execution.report(f"Effect of {entry.name}", done, len(variants))
            if variant not in known:
                with blamed(f"uncertain input {entry.name!r} at {value:.4g}"):
                    known[variant] = variant.damages(variant.on_soil(critical), of.anchors, "", execution).worst[0]
        execution.report(f"Effect of {entry.name}", len(variants), len(variants))
        damage = np.array([known[own] for own in variants]).T
        effects[index] = _on_damage(effects[index], entry.key, damage, tables, critical)
        if all(getattr(effects[index], part) is None for part in PARTS):
            warn(f"The uncertain input {entry.name!r} changes nothing: this study does not use {entry.key}.")
    return _for_the_structure(of, replace(tables, effects=tuple(effects)), execution)


def _for_the_structure(of: DesignSet, tables: PhysicsTables, execution: Execution) -> PhysicsTables:
    """From the worst weld to the one that stands for all."""
    if damping := uncertain_damping(of):
        variant = replace(of, designs=damping.variants[LOW], given_anchors=of.anchors)
        points = [curve.x for curve in tables.damage.values()]
        low = simulated.damage_curves(variant, tables.frequency, points, True, execution, f"Effect of {damping.name}")
        for own, damped in zip(tables.welds.values(), low.welds.values(), strict=True):
            own.worst[1], own.counts[1] = damped.worst[1], damped.counts[1]
    elif not of.has_weld_system:
        return tables
    factors = {
        name: DamageScatter.of(of, tables.effects, index).scaling(own.worst[:, 0], own.counts[:, 0])
        for index, (name, own) in enumerate(tables.welds.items())
    }
    return tables.scaled(factors)


def exact_effect(entry: UncertainInput) -> Effect:
    """As far as it is known without a simulation."""
    values = np.array(entry.values)
    if entry.exact is None:
        return Effect(entry.name, entry.variable, values, isinstance(entry.variable, Lognormal))
    part, power = entry.exact
    return Effect(entry.name, entry.variable, values, True, **{part: power * np.log(values / values[MEDIAN])[None]})


def _on_frequency(of: DesignSet, entry: UncertainInput, curves: Mapping[str, Curve], execution: Execution) -> Effect:
    """An input of the soil acts as the change of modulus that moves the frequency as much."""
    effect, base, median = exact_effect(entry), of.designs, [of.modulus.median]
    for value, own in zip(entry.values, entry.variants, strict=False):
        if (own.installation, own.loads.largest_thrust) != (base.installation, base.loads.largest_thrust):
            with blamed(f"uncertain input {entry.name!r} reaches {value:.4g}, and may need a narrower distribution"):
                own.frequencies(median, execution, loaded=True)
    if all(own.installation == base.installation for own in entry.variants):
        return effect
    found = np.hstack([own.frequencies(median, execution) for own in entry.variants])
    shifts = np.log(found / found[:, [MEDIAN]])
    if np.abs(shifts).max() < _NEGLIGIBLE:
        return effect
    if len({(own.installation.soil, own.installation.modulus) for own in entry.variants}) == 1:
        return replace(effect, frequency=shifts)
    moduli = np.array([simulated.modulus_for(base, *own) for own in zip(curves.values(), found, strict=True)])
    return replace(effect, soil=np.log(moduli / moduli[:, [MEDIAN]]).mean(axis=0, keepdims=True))


def _on_damage(effect: Effect, key: str, damage: Array, tables: PhysicsTables, critical: Array) -> Effect:
    moduli = critical[:, None] * np.exp(np.zeros(len(effect.values)) if effect.soil is None else effect.soil[0])
    shifts = np.zeros(damage.shape) if effect.frequency is None else effect.frequency
    by_design = zip(tables.frequency.items(), moduli, shifts, strict=True)
    by_frequency = np.log([tables.damage[name](curve(soil) * np.exp(row)) for (name, curve), soil, row in by_design])
    rest = np.log(np.maximum(damage, NO_DAMAGE)) - by_frequency
    rest -= rest[:, [MEDIAN]]
    # But for scour, the diagram takes an input's two routes as independent, which leaves out twice their covariance.
    routes = [replace(effect, damage=np.median(table, axis=0, keepdims=True)) for table in (rest, by_frequency)]
    scatter = [np.ptp(route.at_scores("damage", 0, np.array([-1.0, 1]))) / 2 for route in routes]
    if 2 * scatter[0] * scatter[1] > 0.02 and key != "soil.scour":
        warn(
            f"{effect.name!r} moves the damage much both through the frequency and directly. The diagram takes these "
            "two effects as independent, so failure probabilities may be off by over 20 %."
        )
    return replace(effect, damage=rest) if np.abs(rest).max() > _NEGLIGIBLE else effect
