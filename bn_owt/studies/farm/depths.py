"""The physics at a few water depths, and between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from bn_owt._arrays import Array
from bn_owt.errors import InputError, blamed
from bn_owt.readers.curves import Curves
from bn_owt.studies.design import given, physics, trials
from bn_owt.studies.design.effects import Effect
from bn_owt.studies.design.tables import NO_DAMAGE, Curve, PhysicsTables
from bn_owt.studies.execution import Execution
from bn_owt.studies.farm.inputs import Schema

_MOST_DEPTHS = 41


@dataclass(frozen=True, eq=False)
class Depths:
    """For each of the `nodes` (m): the `tables`, and each design's kilograms of cylinder and cone."""

    nodes: Array
    tables: tuple[PhysicsTables, ...]
    steel: Array

    def weights(self, depths: Array) -> Array:
        """Of the nodes (last axis) in a cubic spline."""
        if len(self.nodes) == 1:
            return np.ones((len(depths), 1))
        return np.asarray(CubicSpline(self.nodes, np.eye(len(self.nodes)))(depths))

    def thinned(self) -> "Depths":
        kept = np.unique(np.append(np.arange(0, len(self.nodes), 2), len(self.nodes) - 1))
        return Depths(self.nodes[kept], tuple(self.tables[index] for index in kept), self.steel[kept])

    def at(self, nodes: Array, modulus: float) -> "Depths":
        """With other nodes, whose tables are interpolated."""
        known = dict(zip(self.nodes.tolist(), self.tables, strict=True))
        tables = tuple(known.get(depth) or self.tables_at(depth, modulus) for depth in nodes.tolist())
        return Depths(nodes, tables, np.tensordot(self.weights(nodes), self.steel, 1))

    def tables_at(self, depth: float, modulus: float) -> PhysicsTables:
        """Damage is interpolated at equal ratios to the frequency on this `modulus`, and so on about equal soils."""
        weights = self.weights(np.array([depth]))[0]
        nearest, frequency, damage = self.tables[int(weights.argmax())], {}, {}

        def blended(curves: Sequence[Curve], x: Array, stretches: Array) -> Curve:
            # Only as far as all curves that count reach: a held value would bend the spline well inside.
            ends = np.array([curve.x[[0, -1]] for curve in curves]) / stretches[:, None]
            low, high = ends[np.abs(weights) > 0.01, 0].max(), ends[np.abs(weights) > 0.01, 1].min()
            if low >= high:
                raise InputError(
                    f"tables: those of the depths around {depth:g} m have no range in common. Extend them."
                )
            x = np.array([low, *x[(x > 1.002 * low) & (x < high / 1.002)], high])
            values = [replace(curve, held=True)(x * stretch) for curve, stretch in zip(curves, stretches, strict=True)]
            return Curve(x, np.exp(weights @ np.log(np.maximum(values, NO_DAMAGE))), True, curves[0].monotone)

        for name, near in nearest.frequency.items():
            curves = [replace(tables.frequency[name], held=True) for tables in self.tables]
            frequency[name] = blended(curves, near.x, np.ones(len(curves)))
            stretches = np.concatenate([curve(np.array([modulus])) for curve in curves]) / frequency[name](
                np.array([modulus])
            )
            x = nearest.damage[name].x / stretches[weights.argmax()]
            damage[name] = blended([tables.damage[name] for tables in self.tables], x, stretches)
        effects = zip(*(tables.effects for tables in self.tables), strict=True)
        return PhysicsTables(frequency, damage, (), tuple(_blended_effect(same, weights) for same in effects))


def _blended_effect(effects: Sequence[Effect], weights: Array) -> Effect:
    parts = {}
    for part in ("soil", "frequency", "damage"):
        terms = [w * getattr(e, part) for e, w in zip(effects, weights, strict=True) if getattr(e, part) is not None]
        parts[part] = sum(terms) if terms else None
    return replace(effects[0], **parts)  # type: ignore[arg-type]


def depth_nodes(inputs: Schema, curves: Mapping[str, Curves]) -> Array:
    depths = np.unique(inputs.layout.depths)
    if not curves:
        count = 1 + 2 * math.ceil(np.ptp(depths) / inputs.numerics.depth_step / 2 - 1e-9)
        if min(count, len(depths)) > _MOST_DEPTHS:
            raise InputError(f"numerics.depth_step: it asks for {count} depths, and the limit is {_MOST_DEPTHS}.")
        return depths if len(depths) <= count else np.linspace(depths[0], depths[-1], count)
    nodes = np.unique(np.concatenate([table.points["depth"].dropna() for table in curves.values()]))
    for subject, table in curves.items():
        if len(depths) > 1 and table.points["depth"].isna().any():
            raise InputError(f"tables.{subject}: the farm's water depth varies, so the table needs a column depth.")
    if len(nodes) and (depths[0] < nodes[0] - 1e-3 or depths[-1] > nodes[-1] + 1e-3):
        raise InputError(
            f"tables: they cover depths of {nodes[0]:g} to {nodes[-1]:g} m, but the farm has {depths[0]:g} to "
            f"{depths[-1]:g} m."
        )
    return nodes if len(nodes) else depths


def physics_by_depth(inputs: Schema, curves: Mapping[str, Curves], execution: Execution) -> Depths:
    nodes, tables, steel = depth_nodes(inputs, curves), [], []
    for depth in nodes:
        with blamed(f"in {depth:.4g} m of water"):
            turbine = inputs.at_depth(depth)
            tables.append(given.tables_for(turbine, curves, execution.within(f"Depth {depth:.4g} m")))
            central = trials.at_medians(turbine)
            steel.append([physics.steel_masses(central, design) for design in central.candidates])
    return Depths(nodes, tuple(tables), np.array(steel))
