"""The physics at a few water depths, and between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt._interpolation import NO_DAMAGE, Curve
from bn_owt.errors import InputError, blamed
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables.curves import GroundCurves, PhysicsTables
from bn_owt.monopile.tables.effects import PARTS, Effect
from bn_owt.monopile.tables.failure import ModelErrors, given_soil
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution

_STEEPEST = 1.5
"""The most that the normal score of a failure probability may change from one depth to the next."""


@dataclass(frozen=True, eq=False)
class TablesByDepth:
    """For each of the `nodes` (m): the `tables`, and each design's kilograms of cylinder and cone."""

    nodes: Array
    tables: tuple[PhysicsTables, ...]
    steel: Array

    def weights(self, depths: Array) -> Array:
        """Of the nodes (last axis) in a cubic spline."""
        if len(self.nodes) == 1:
            return np.ones((len(depths), 1))
        return np.asarray(CubicSpline(self.nodes, np.eye(len(self.nodes)))(depths))

    def steel_at(self, depths: Array) -> Array:
        return np.tensordot(self.weights(depths), self.steel, 1)

    def thinned(self) -> "TablesByDepth":
        kept = np.unique(np.append(np.arange(0, len(self.nodes), 2), len(self.nodes) - 1))
        return TablesByDepth(self.nodes[kept], tuple(self.tables[index] for index in kept), self.steel[kept])

    def at(self, nodes: Array, modulus: float) -> "TablesByDepth":
        """With other nodes, whose tables are interpolated."""
        if np.array_equal(nodes, self.nodes):
            return self
        known = dict(zip(self.nodes.tolist(), self.tables, strict=True))
        tables = tuple(known.get(depth) or self.tables_at(depth, modulus) for depth in nodes.tolist())
        return TablesByDepth(nodes, tables, self.steel_at(nodes))

    def close_nodes(self, depths: Array, errors: ModelErrors, modulus: Lognormal) -> Array:
        """Between which normal scores can be interpolated. Far apart, those that saturate would bend the rest."""
        wanted, logarithms, close = np.unique(depths), np.log(modulus(normal_grid(0.25, 3)[0])), self
        while not np.isin(wanted, close.nodes).all():
            failure = [given_soil(tables, errors, logarithms, 0.25)[0] for tables in close.tables]
            scores = ndtri(np.clip(failure, 1e-15, 1 - 1e-15))
            matters = np.minimum(scores[1:], scores[:-1]) < 2
            parts = int(np.ceil(np.abs(np.diff(scores, axis=0)).max(where=matters, initial=0) / _STEEPEST))
            if parts <= 1 or len(close.nodes) > 60:
                break
            if parts * (len(close.nodes) - 1) >= len(wanted):
                return wanted
            close = self.at(np.unique(np.linspace(close.nodes[:-1], close.nodes[1:], parts + 1)), modulus.median)
        return close.nodes

    def tables_at(self, depth: float, modulus: float) -> PhysicsTables:
        """Damage is interpolated at equal ratios to the frequency on this `modulus`, and so on about equal soils."""
        weights, soil = self.weights(np.array([depth]))[0], np.array([modulus])
        nearest, frequency, damage, unscaled = self.tables[int(weights.argmax())], {}, {}, {}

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
            stretches = np.concatenate([curve(soil) for curve in curves]) / frequency[name](soil)
            x = nearest.damage[name].x / stretches[weights.argmax()]
            damage[name] = blended([tables.damage[name] for tables in self.tables], x, stretches)
            unscaled[name] = blended([tables.median_damage[name] for tables in self.tables], x, stretches)
        effects = zip(*(tables.effects for tables in self.tables), strict=True)
        ground, ones = {}, np.ones(len(self.tables))
        for state in nearest.ground:
            by_design = {
                name: zip(*(own.ground[state].curves[name] for own in self.tables), strict=True) for name in frequency
            }
            ground[state] = GroundCurves(
                {name: [blended(c, c[0].x, ones) for c in own] for name, own in by_design.items()}
            )
        blends = tuple(_blended_effect(same, weights) for same in effects)
        return PhysicsTables(frequency, damage, (), blends, scour=nearest.scour, ground=ground, unscaled=unscaled)


def _blended_effect(effects: Sequence[Effect], weights: Array) -> Effect:
    parts = {}
    for part in PARTS:
        terms = [w * getattr(e, part) for e, w in zip(effects, weights, strict=True) if getattr(e, part) is not None]
        parts[part] = sum(terms) if terms else None
    return replace(effects[0], **parts)  # type: ignore[arg-type]


def tabulated_by_depth(by_depth: Mapping[float, DesignSet], execution: Execution) -> TablesByDepth:
    tables = []
    for depth, own in by_depth.items():
        with blamed(f"in {depth:.4g} m of water"):
            tables.append(tabulated(own, execution.within(f"Depth {depth:.4g} m")))
    steel = np.array([own.designs.steel for own in by_depth.values()])
    return TablesByDepth(np.array(list(by_depth)), tuple(tables), steel)
