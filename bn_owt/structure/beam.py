"""The finite-element model of a support, bending in one vertical plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.linalg
from scipy.linalg.lapack import dpotrf, dpotrs

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.site.constants import GRAVITY
from bn_owt.structure import element
from bn_owt.structure.support import Support, tube_area, tube_inertia

_SAME_PLACE = 0.02
"""Joints closer than this (m) share a node: a sliver of an element would spoil the conditioning."""


@dataclass(frozen=True)
class Theory:
    """What the model includes. `added_mass` is the coefficient times the water's density (kg/m^3).

    Without a `shear_factor`, that is Cowper's (1966) for a thin tube; recalled, not checked against its source.
    """

    element_length: float = 6.0
    shear: bool = False
    gravity: bool = False
    added_mass: float = 0.0
    side_side: bool = False
    buried_element_length: float = math.inf
    shear_factor: float | None = None


@dataclass(frozen=True, eq=False)
class Springs:
    """The soil's moduli at a beam's points: `lateral` in N/m per m, and `turning` in N m/rad per m.

    The `toe` has one against its deflection (N/m), and one against its rotation (N m/rad).
    """

    lateral: Array
    turning: Array | None = None
    toe: Array | None = None


@dataclass(frozen=True, eq=False)
class Modes:
    """Frequencies (Hz) and shapes (freedoms, modes), scaled to unit modal mass and a positive hub motion."""

    frequencies: Array
    shapes: Array


@dataclass(frozen=True, eq=False)
class Loads:
    """Sets of loads, on the last axis: work-equivalent on elements (elements, 4, sets), and on nodes."""

    elements: Array
    nodes: Array

    def combined(self, factors: Array) -> "Loads":
        """One set: the sum of all, each times its factor."""
        return Loads(self.elements @ factors[:, None], self.nodes @ factors[:, None])

    def scaled(self, factor: float) -> "Loads":
        return Loads(factor * self.elements, factor * self.nodes)

    def plus(self, factor: float, other: "Loads") -> "Loads":
        return Loads(self.elements + factor * other.elements, self.nodes + factor * other.nodes)


class Beam:
    """Each node has a deflection (m) and a rotation (rad), from the pile's tip upward.

    Without `springs`, the lowest node is clamped.
    """

    def __init__(self, support: Support, theory: Theory, joints: Sequence[float] = ()) -> None:
        self.support, self.theory, self._joints = support, theory, joints
        self.nodes = _mesh(support, theory, joints)
        self.lengths = np.diff(self.nodes)
        self.points = self.nodes[:-1, None] + self.lengths[:, None] * element.GAUSS_POINTS
        self.freedoms = 2 * np.arange(len(self.lengths))[:, None] + np.arange(4)
        self.size = 2 * len(self.nodes)
        steel = support.steel
        self.diameter, wall = support.section(self.points)
        area, inertia = tube_area(self.diameter, wall), tube_inertia(self.diameter, wall)
        factor = theory.shear_factor or 2 * (1 + steel.poisson) / (4 + 3 * steel.poisson)
        shear = factor * steel.modulus / (2 * (1 + steel.poisson)) * area
        self._phi = theory.shear * 12 * steel.modulus * inertia.mean(1) / (shear.mean(1) * self.lengths**2)
        self.shapes = shapes = element.shapes(self.lengths, self._phi, element.GAUSS_POINTS)
        water = theory.added_mass * np.pi / 4 * self.diameter**2 * ((-support.depth < self.points) & (self.points < 0))
        self._stiffness = element.integral(self.lengths, steel.modulus * inertia, shapes.curvature)
        self._steel_mass = element.integral(self.lengths, steel.density * area, shapes.deflection)
        self._mass = self._steel_mass + element.integral(self.lengths, water, shapes.deflection)
        self._last: tuple[Springs | None, Array] = None, self._stiffness
        if theory.shear:
            self._stiffness += element.integral(self.lengths, shear, shapes.slope - shapes.rotation)
            self._mass += element.integral(self.lengths, steel.density * inertia, shapes.rotation)
        if theory.gravity:
            self._stiffness -= element.integral(self.lengths, self.compression(element.GAUSS_POINTS), shapes.slope)

    @cached_property
    def mass(self) -> Array:
        return self._assembled(self._mass) + self._lumped_mass

    @cached_property
    def turned(self) -> "Beam":
        """The same support and mesh, bending side to side."""
        return Beam(self.support, replace(self.theory, side_side=True), self._joints)

    def stiffness(self, springs: Springs | None) -> Array:
        return self._assembled(self.with_ends(springs))

    def with_ends(self, springs: Springs | None) -> Array:
        """The stiffness of each element; the first has the toe's too, and the last the top's weight on its lever."""
        matrices = self._element_stiffness(springs).copy()
        if springs and springs.toe is not None:
            matrices[0, [0, 1], [0, 1]] += springs.toe
        if self.theory.gravity:
            matrices[-1, -1, -1] -= GRAVITY * self.support.top.mass * self.support.top.height
        return matrices

    def modes(self, springs: Springs | None, count: int = 1) -> Modes:
        free = slice(2 if springs is None else 0, None)
        mass, stiffness = self.mass[free, free], self.stiffness(springs)[free, free]
        try:
            # Posed for 1 / omega^2, the lowest modes are the largest eigenvalues and keep full precision.
            first = _by_iteration(mass, stiffness) if count == 1 else None
            last = len(mass) - count, len(mass) - 1
            inverse, vectors = first or scipy.linalg.eigh(mass, stiffness, subset_by_index=last, check_finite=False)
        except np.linalg.LinAlgError:
            raise InputError("The support cannot stand: it buckles or topples under its own weight") from None
        shapes = np.zeros((self.size, count))
        shapes[free] = (vectors / np.sqrt(inverse))[:, ::-1]
        shapes *= np.where(shapes[-2] + self.support.top.hub * shapes[-1] < 0, -1, 1)
        return Modes(1 / (2 * np.pi * np.sqrt(inverse[::-1])), shapes)

    def forces_at(self, elevations: Array) -> Loads:
        """One set for each elevation, with a unit horizontal force there. Above the top, on a rigid arm."""
        sets = np.arange(len(elevations))
        index = np.clip(np.searchsorted(self.nodes, elevations) - 1, 0, len(self.lengths) - 1)
        share = (elevations - self.nodes[index]) / self.lengths[index]
        within = element.shapes(self.lengths[index], self._phi[index], share[:, None]).deflection[:, 0]
        above = elevations >= self.nodes[-1]
        elements, nodes = np.zeros((len(self.lengths), 4, len(sets))), np.zeros((self.size, len(sets)))
        elements[index, :, sets] = within * ~above[:, None]
        nodes[-2], nodes[-1] = above, above * (elevations - self.nodes[-1])
        return Loads(elements, nodes)

    def weight(self, tilt: float) -> Loads:
        """What gravity does sideways: on a support that leans downwind by `tilt` (rad), and on the overhang."""
        sway = np.tile([GRAVITY * tilt, 0.0], len(self.nodes))[:, None]
        nodes = self._lumped_mass @ sway
        nodes[-1] -= GRAVITY * self.support.top.mass * self.support.top.offset
        return Loads(self._steel_mass @ sway[self.freedoms], nodes)

    def inertia_of(self, shapes: Array) -> Loads:
        """The loads M phi of each shape."""
        return Loads(self._mass @ shapes[self.freedoms], self._lumped_mass @ shapes)

    def vector(self, loads: Loads) -> Array:
        """The loads on each freedom, of shape (freedoms, sets)."""
        total = loads.nodes.copy()
        total[:-2] += loads.elements[:, :2].reshape(self.size - 2, -1)
        total[2:] += loads.elements[:, 2:].reshape(self.size - 2, -1)
        return total

    def solve(self, springs: Springs | None, loads: Loads) -> Array:
        free = slice(2 if springs is None else 0, None)
        motion = np.zeros(loads.nodes.shape)
        motion[free] = np.linalg.solve(self.stiffness(springs)[free, free], self.vector(loads)[free])
        return motion

    def moments(self, springs: Springs | None, loads: Loads, motion: Array) -> Array:
        """The bending moment (N m) just above each node but the top one, from its element's equilibrium."""
        ends = self._element_stiffness(springs)[:, 1:2] @ motion[self.freedoms]
        return loads.elements[:, 1] - ends[:, 0]

    def compression(self, shares: Array) -> Array:
        """The weight (N) above these shares of each element. In the soil, shaft friction takes it off linearly."""
        support, points = self.support, self.nodes[:-1, None] + self.lengths[:, None] * shares
        areas = tube_area(*support.section(self.points)) @ element.GAUSS_WEIGHTS
        masses = support.steel.density * areas * self.lengths
        above = np.cumsum(masses[::-1])[::-1, None] - masses[:, None] * shares + support.top.mass
        above = above + sum(mass * (points < elevation) for elevation, mass in support.masses)
        embedded = -support.depth - self.nodes[0]
        carried = np.minimum((points - self.nodes[0]) / embedded, 1) if embedded > 0 else 1.0
        return GRAVITY * above * carried

    def node_at(self, elevation: float) -> int:
        return int(np.abs(self.nodes - elevation).argmin())

    def _element_stiffness(self, springs: Springs | None) -> Array:
        if springs is None:
            return self._stiffness
        # Modes, statics and moments ask in turn for the same springs.
        last, matrices = self._last
        if last is not springs:
            matrices = self._stiffness + element.integral(self.lengths, springs.lateral, self.shapes.deflection)
            if springs.turning is not None:
                matrices += element.integral(self.lengths, springs.turning, self.shapes.rotation)
            self._last = springs, matrices
        return matrices

    def _assembled(self, matrices: Array) -> Array:
        cells = self.freedoms[:, :, None] * self.size + self.freedoms[:, None, :]
        return np.bincount(cells.ravel(), matrices.ravel(), self.size**2).reshape(self.size, self.size)

    @cached_property
    def _lumped_mass(self) -> Array:
        top, matrix = self.support.top, np.zeros((self.size, self.size))
        inertia = top.side_side_inertia if self.theory.side_side else top.fore_aft_inertia + top.mass * top.offset**2
        matrix[-2:, -2:] = top.mass * np.outer([1, top.height], [1, top.height]) + np.diag([0, inertia])
        for elevation, mass in self.support.masses:
            matrix[2 * self.node_at(elevation), 2 * self.node_at(elevation)] += mass
        return matrix


def _by_iteration(mass: Array, stiffness: Array) -> tuple[Array, Array] | None:
    """The first mode as `eigh` gives it, several times as quickly; or None if the second is near."""
    factor, failed = dpotrf(stiffness)
    vector, inertia = np.zeros(len(mass)), mass[:, -2]
    for _ in range(0 if failed else 14):
        before, vector = vector, dpotrs(factor, inertia)[0]
        vector /= math.sqrt(vector @ inertia)
        inertia = mass @ vector
        if np.abs(vector - before).max() < 1e-10 * abs(vector[-2]):
            return np.array([vector @ inertia]), vector[:, None]
    return None


def _mesh(support: Support, theory: Theory, joints: Sequence[float]) -> Array:
    bottom, top = support.cans[0].bottom, support.cans[-1].top
    fixed = [bottom, top]
    wanted = [-support.depth, *joints, 0.0, *(can.top for can in support.cans), *(z for z, _ in support.masses)]
    for elevation in wanted:
        if bottom < elevation < top and min(abs(elevation - other) for other in fixed) > _SAME_PLACE:
            fixed.append(elevation)
    spans = []
    for low, high in pairwise(sorted(fixed)):
        buried = (low + high) / 2 < -support.depth
        length = min(theory.element_length, theory.buried_element_length if buried else math.inf)
        spans.append(np.linspace(low, high, math.ceil((high - low) / length - 1e-9) + 1)[1:])
    return np.concatenate([[bottom], *spans])
