"""Layered soil, and its lateral reaction p (N/m) on a pile that deflects by y (m).

A soil model is one method, `curve`, and perhaps two for its other reactions. The API curves come from tests on
slender piles about 0.6 m wide; on monopiles they are customary, not verified.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.conic import Conic

Curve = Callable[[Array], tuple[Array, Array]]
"""From y >= 0 at some points to p and dp/dy there."""


@dataclass(frozen=True, eq=False)
class Points:
    """Places on a pile: `depth` below the soil's surface (m), vertical effective `stress` (Pa), `diameter` (m).

    `share` is of the way down their layer. The pile has a `length` (m) in the soil, and scour took `stress_lost` (Pa).
    """

    depth: Array
    stress: Array
    diameter: Array
    cyclic: bool
    share: Array
    length: float
    stress_lost: float


@dataclass(frozen=True)
class Layer(ABC):
    """Reaches down to `bottom` (m below the mudline). `unit_weight` is the submerged one, in N/m^3."""

    bottom: float
    unit_weight: float
    unloads_stiffly: ClassVar[bool] = False
    """Whether a vibration meets its initial stiffness under any mean load."""
    moment_follows_load: ClassVar[bool] = False
    """Whether `moment_curve` gives a lever (m) for the load p, and not the moment itself."""

    @abstractmethod
    def curve(self, at: Points) -> Curve: ...

    def moment_curve(self, at: Points) -> Curve | None:
        """From the section's rotation (rad) to a moment along the shaft (N m/m)."""
        return None

    def toe_curves(self, at: Points) -> tuple[Curve, Curve] | None:
        """From the toe's deflection to its shear (N), and from its rotation to its moment (N m)."""
        return None


@dataclass(frozen=True)
class Sand(Layer):
    """`friction_angle` in rad, from 20 to 45 degrees. `subgrade` is k, in N/m^3."""

    friction_angle: float
    subgrade: float

    def curve(self, at: Points) -> Curve:
        """p = A p_u tanh(k z y / (A p_u)), with p_u = min(C1 z + C2 D, C3 D) times the stress (API RP 2A)."""
        c1, c2, c3 = sand_coefficients(self.friction_angle)
        factor = 0.9 if at.cyclic else np.maximum(0.9, 3 - 0.8 * at.depth / at.diameter)
        limit = factor * np.minimum(c1 * at.depth + c2 * at.diameter, c3 * at.diameter) * at.stress
        initial = self.subgrade * at.depth

        def reaction(y: Array) -> tuple[Array, Array]:
            share = np.tanh(initial * y / limit)
            return limit * share, initial * (1 - share**2)

        return reaction


def sand_coefficients(friction_angle: float) -> tuple[float, float, float]:
    """C1, C2 and C3 of Reese's wedge and flow failures, with K0 = 0.4, as API RP 2A charts them."""
    phi, alpha, beta, rest = friction_angle, friction_angle / 2, math.pi / 4 + friction_angle / 2, 0.4
    tan, active = math.tan, math.tan(math.pi / 4 - phi / 2) ** 2
    side = tan(phi) * math.sin(beta)
    c1 = tan(beta) ** 2 * tan(alpha) / tan(beta - phi)
    c1 += rest * (side / (math.cos(alpha) * tan(beta - phi)) + tan(beta) * (side - tan(alpha)))
    return c1, tan(beta) / tan(beta - phi) - active, active * (tan(beta) ** 8 - 1) + rest * tan(phi) * tan(beta) ** 4


def chart_subgrade(friction_angle: float) -> float:
    """k in N/m^3 below the water table: openpile's fit to the API chart, which ends at 40 degrees."""
    degrees = min(max(math.degrees(friction_angle), 26), 40)
    return 1e6 * max(5.4, 0.1978 * degrees**2 - 10.232 * degrees + 136.82)


@dataclass(frozen=True)
class Clay(Layer):
    """Soft clay: an undrained `strength` (Pa) under about 100 kPa, and the `strain` at half of it."""

    strength: float
    strain: float
    j: float = 0.5

    def curve(self, at: Points) -> Curve:
        """Matlock's curve through API's points, with p_u = min((3 s_u + stress) D + J s_u z, 9 s_u D) (API RP 2A)."""
        su, diameter = self.strength, at.diameter
        limit = np.minimum((3 * su + at.stress) * diameter + self.j * su * at.depth, 9 * su * diameter)
        y50 = 2.5 * self.strain * diameter
        reduced = np.maximum(6 * diameter / (at.stress / at.depth * diameter / su + self.j), 2.5 * diameter)
        loss = 0.72 * (1 - np.minimum(at.depth / reduced, 1)) if at.cyclic else 0.0
        points = 5 if at.cyclic else 6
        deflections, resistances = np.array([[0, 0.1, 0.3, 1, 3, 8], [0, 0.23, 0.33, 0.5, 0.72, 1]])[:, :points]
        backbone = _polyline(deflections, resistances)
        softening = _polyline(np.array([0, 3, 15]), np.array([0, 0, 1]))

        def reaction(y: Array) -> tuple[Array, Array]:
            (p, slope), (lost, rate) = backbone(y / y50), softening(y / y50)
            return limit * (p - loss * lost), limit / y50 * (slope - loss * rate)

        return reaction


@dataclass(frozen=True)
class Tabulated(Layer):
    """The user's own points, after (0, 0). The reaction stays at the last one."""

    deflection: tuple[float, ...]
    resistance: tuple[float, ...]

    def curve(self, at: Points) -> Curve:
        return _polyline(np.array([0, *self.deflection]), np.array([0, *self.resistance]))


@dataclass(frozen=True)
class Linear(Layer):
    """Springs of one `modulus`, in N/m per m."""

    modulus: float

    def curve(self, at: Points) -> Curve:
        return lambda y: (self.modulus * y, np.full(y.shape, self.modulus))


def _polyline(x: Array, y: Array) -> Curve:
    slopes = np.append(np.diff(y) / np.diff(x), 0)
    return lambda at: (np.interp(at, x, y), slopes[np.searchsorted(x, at, side="right") - 1])


@dataclass(frozen=True)
class Profile:
    """Layers from the mudline down. `scour` (m) takes the top away, with its weight.

    `stiffness` multiplies the slope of every curve and leaves its strength.
    """

    layers: tuple[Layer, ...]
    cyclic: bool = True
    scour: float = 0.0
    stiffness: float = 1.0

    @property
    def boundaries(self) -> list[float]:
        return [self.scour, *(layer.bottom for layer in self.layers if layer.bottom > self.scour)]

    def tops(self) -> list[tuple[float, Layer]]:
        return list(zip([0.0, *(layer.bottom for layer in self.layers)], self.layers, strict=False))

    def on_pile(self, depth: Array, diameter: Array, penetration: float) -> "Reactions":
        """At these depths below the original mudline, of which the first is nearest to the toe."""
        lateral, turning, toe, flags = [], [], None, np.zeros((2, *depth.shape), bool)
        for layer, inside, at in self._points(depth, diameter, penetration):
            lateral.append((inside, layer.curve(at)))
            turning += [(inside, own)] if (own := layer.moment_curve(at)) else []
            flags[0, inside], flags[1, inside] = layer.unloads_stiffly, layer.moment_follows_load
        for layer, _, at in self._points(np.array([penetration - 1e-9]), diameter.ravel()[:1], penetration):
            toe = layer.toe_curves(at)
        return Reactions(
            self._joined(lateral),
            self._joined(turning) if turning else None,
            toe and self._joined(list(zip(np.eye(2, dtype=bool), toe, strict=True))),
            *flags,
        ).stiffened(self.stiffness)

    def _points(self, depth: Array, diameter: Array, penetration: float) -> Iterator[tuple[Layer, Array, Points]]:
        lost = sum(layer.unit_weight * max(min(layer.bottom, self.scour) - top, 0) for top, layer in self.tops())
        stress = -lost
        for top, layer in self.tops():
            if (inside := (max(top, self.scour) < depth) & (depth <= layer.bottom)).any():
                z, place = depth[inside], (diameter[inside], self.cyclic, (depth[inside] - top) / (layer.bottom - top))
                own = stress + layer.unit_weight * (z - top)
                yield layer, inside, Points(z - self.scour, own, *place, penetration - self.scour, lost)
            stress += layer.unit_weight * (layer.bottom - top)

    def _joined(self, parts: Sequence[tuple[Array, Curve]]) -> Curve:
        # The conics of all layers are evaluated in one go, which is several times quicker.
        if conics := [(inside, curve) for inside, curve in parts if isinstance(curve, Conic)]:
            every, table = np.any([inside for inside, _ in conics], axis=0), np.zeros((4, *conics[0][0].shape))
            for inside, curve in conics:
                for row, values in zip(table, curve.parameters, strict=True):
                    row[inside] = values
            parts = [(every, Conic(*table[:, every])), *(part for part in parts if not isinstance(part[1], Conic))]

        def reaction(y: Array) -> tuple[Array, Array]:
            p, slope = np.zeros(y.shape), np.zeros(y.shape)
            for inside, curve in parts:
                p[inside], slope[inside] = curve(y[inside])
            return p, slope

        return reaction


@dataclass(frozen=True, eq=False)
class Reactions:
    """Of a profile at some points of one pile, and zero above the soil. `toe` takes its deflection and its rotation.

    The last two are by point, as in `Layer`.
    """

    lateral: Curve
    turning: Curve | None
    toe: Curve | None
    unloads_stiffly: Array
    moment_follows_load: Array

    def stiffened(self, factor: float) -> "Reactions":
        """With the slope of every curve multiplied, and its strength left."""

        def of(curve: Curve) -> Curve:
            def reaction(y: Array) -> tuple[Array, Array]:
                p, slope = curve(factor * y)
                return p, factor * slope

            return reaction

        curves = {"lateral": self.lateral, "turning": self.turning, "toe": self.toe}
        return self if factor == 1 else replace(self, **{name: of(own) for name, own in curves.items() if own})  # type: ignore[arg-type]
