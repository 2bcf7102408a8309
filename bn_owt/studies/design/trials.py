"""Trying each uncertain input alone, with the others at their medians.

Its effect on the damage is tried on the soil where each design is likeliest to fail. Damping, for one,
matters twice as much there as on the median soil, since the pile is nearer to resonance with the waves.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.errors import InputError, blamed, warn
from bn_owt.studies.design import physics
from bn_owt.studies.design.effects import MEDIAN, Effect, untried
from bn_owt.studies.design.inputs import EXACT, Schema, Uncertain, is_price
from bn_owt.studies.design.probes import Probe, damages, families_of, frequencies
from bn_owt.studies.design.tables import NO_DAMAGE, Curve, PhysicsTables
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.excitation import shortest_record

# These leave the structures as they are.
_ON_LOADS_ONLY = ("damping.", "loads.model_factor", "fatigue.life")
_NEGLIGIBLE = 1e-5


def at_medians(inputs: Schema) -> Schema:
    return inputs.with_values(
        {e.key: untried(inputs, e).values[MEDIAN] for e in inputs.uncertain if not is_price(e.key)}
    )


def exact_effects(inputs: Schema) -> tuple[Effect, ...] | None:
    """The effects of all uncertain inputs, or None if some need a simulation."""
    entries = [entry for entry in inputs.uncertain if not is_price(entry.key)]
    if any(entry.key not in EXACT for entry in entries):
        return None
    return tuple(
        _on_frequency(at_medians(inputs), e.key, _within_range(inputs, e), None, {}, Execution()) for e in entries
    )


def tables_with_effects(inputs: Schema, execution: Execution) -> PhysicsTables:
    entries = {entry.key: _within_range(inputs, entry) for entry in inputs.uncertain if not is_price(entry.key)}
    if not entries:
        return physics.physics_tables(inputs, execution)
    base, median = at_medians(inputs), np.array([physics.median_modulus(inputs)])
    with execution.step("Uncertain inputs"):
        variants = {key: _variants(base, key, effect, execution) for key, effect in entries.items() if key not in EXACT}
        curves = physics.frequency_curves(base, median, True, execution)
        effects = {
            key: _on_frequency(base, key, effect, variants.get(key), curves, execution)
            for key, effect in entries.items()
        }
        curves = physics.frequency_curves(
            base, physics.soil_span(base, list(effects.values()), REACH - 1.5), True, execution
        )
    tables = physics.physics_tables(base, execution, list(effects.values()), curves)
    if not variants:
        return tables
    with execution.step(""):
        critical = physics.critical_moduli(base, tables, execution)
    unchanged = lru_cache(1)(partial(families_of, base))
    central = damages(base, _probes(base, critical), execution, built=unchanged)[0]
    for key, tried in variants.items():
        rows, lowest = [], min(curve(median)[0] for curve in curves.values())
        for index, variant in enumerate(_resolving(tried, lowest)):
            execution.report(f"Effect of {effects[key].name}", index, len(tried))
            if index == MEDIAN and variant.simulation == base.simulation:
                rows.append(central)
            elif key.startswith(_ON_LOADS_ONLY):
                rows.append(damages(variant, _probes(variant, critical), execution, built=unchanged)[0])
            else:
                with blamed(f"uncertain input {effects[key].name!r} at {effects[key].values[index]:.4g}"):
                    rows.append(damages(variant, _probes(variant, critical), execution)[0])
        execution.report(f"Effect of {effects[key].name}", len(tried), len(tried))
        effects[key] = _on_damage(effects[key], np.array(rows).T, tables, critical)
        if all(getattr(effects[key], part) is None for part in ("soil", "frequency", "damage")):
            warn(f"The uncertain input {effects[key].name!r} changes nothing: this study does not use {key}.")
    return replace(tables, effects=tuple(effects.values()))


def _probes(inputs: Schema, moduli: Array | float) -> list[Probe]:
    return list(map(Probe, inputs.candidates, np.broadcast_to(moduli, len(inputs.candidates))))


def _within_range(inputs: Schema, entry: Uncertain) -> Effect:
    """Tried as far out as the key's plausible range allows, but at least to three standard deviations."""
    for reach in (4.5, 4.0, 3.5):
        effect = untried(inputs, entry, reach)
        with suppress(InputError):
            for value in effect.values[[0, -1]]:
                inputs.with_values({entry.key: value})
            return effect
    return untried(inputs, entry, 3.0)


def _resolving(variants: list[Schema], frequency: float) -> list[Schema]:
    """The variants on one record that suits the least damped, with fewer seeds if it is longer."""
    simulation, needed = variants[0].simulation, max(shortest_record(variant, frequency) for variant in variants)
    if needed <= simulation.duration:
        return variants
    duration = math.ceil(needed / 300) * 300
    longer = {
        "simulation.duration": duration,
        "simulation.seeds": math.ceil(simulation.seeds * simulation.duration / duration),
    }
    return [variant.with_values(longer) for variant in variants]


def _variants(base: Schema, key: str, effect: Effect, execution: Execution) -> list[Schema]:
    variants = []
    for value in effect.values:
        with blamed(f"uncertain input {effect.name!r} reaches {value:.4g}, and may need a narrower distribution"):
            variants.append(base.with_values({key: value}))
            if not key.startswith(_ON_LOADS_ONLY):
                frequencies(variants[-1], _probes(variants[-1], physics.median_modulus(base)), execution, loaded=True)
    return variants


def _on_frequency(
    base: Schema,
    key: str,
    effect: Effect,
    variants: list[Schema] | None,
    curves: Mapping[str, Curve],
    execution: Execution,
) -> Effect:
    """An input of the soil acts as the change of modulus that moves the frequency as much."""
    if variants is None:
        part, power = EXACT[key]
        with blamed(f"uncertain input {effect.name!r}"):
            base.with_values({key: effect.values[0]})
        return replace(effect, logarithmic=True, **{part: power * np.log(effect.values / effect.values[MEDIAN])[None]})
    if key.startswith(_ON_LOADS_ONLY):
        return effect
    median = physics.median_modulus(base)
    found = np.array([frequencies(variant, _probes(variant, median), execution) for variant in variants]).T
    shifts = np.log(found / found[:, [MEDIAN]])
    if np.abs(shifts).max() < _NEGLIGIBLE:
        return effect
    if not key.startswith("soil."):
        return replace(effect, frequency=shifts)
    moduli = np.array(
        [physics.modulus_for(base, curve, row) for curve, row in zip(curves.values(), found, strict=True)]
    )
    return replace(effect, soil=np.log(moduli / moduli[:, [MEDIAN]]).mean(axis=0, keepdims=True))


def _on_damage(effect: Effect, damage: Array, tables: PhysicsTables, critical: Array) -> Effect:
    moduli = critical[:, None] * np.exp(np.zeros(len(effect.values)) if effect.soil is None else effect.soil[0])
    shifts = np.zeros(damage.shape) if effect.frequency is None else effect.frequency
    by_frequency = np.log(
        [
            tables.damage[name](curve(soil) * np.exp(row))
            for (name, curve), soil, row in zip(tables.frequency.items(), moduli, shifts, strict=True)
        ]
    )
    rest = np.log(np.maximum(damage, NO_DAMAGE)) - by_frequency
    rest -= rest[:, [MEDIAN]]
    # The chain takes an input's two routes as independent, which leaves out twice their covariance.
    scatter = [
        np.ptp(effect.at_scores("damage", 0, np.array([-1.0, 1]))) / 2
        for effect in (
            replace(effect, damage=np.median(table, axis=0, keepdims=True)) for table in (rest, by_frequency)
        )
    ]
    if 2 * scatter[0] * scatter[1] > 0.02:
        warn(
            f"{effect.name!r} moves the damage much both through the frequency and directly. The diagram takes these "
            "two effects as independent, so failure probabilities may be off by over 20 %."
        )
    return replace(effect, damage=rest) if np.abs(rest).max() > _NEGLIGIBLE else effect
