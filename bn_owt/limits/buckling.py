"""The capacity of an unstiffened steel tube. SI units; compression is positive; no partial factors, no pressure."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array

_POISSON = 0.3

Number = Array | float


def critical_moment(diameter: Number, wall: Number, strength: Number, modulus: Number) -> Number:
    """M_cr = (1 - 0.84 (D / t) f_y / E) (D^3 - (D - 2 t)^3) f_y / 6: the plastic moment, less a part for buckling.

    Sørensen and Toft (2010), as Eq. 1 of Wilkie and Galasso. For towers and piles, where that part is small.
    """
    return (1 - 0.84 * diameter / wall * strength / modulus) * (diameter**3 - (diameter - 2 * wall) ** 3) * strength / 6


@dataclass(frozen=True)
class Cylinder:
    """By DNV-RP-C202, with membrane stresses. `length` lies between rings or flanges; `diameter` is the outer one."""

    diameter: Number
    wall: Number
    length: Number
    modulus: Number

    @property
    def radius(self) -> Number:
        return (self.diameter - self.wall) / 2

    def stresses(self, compression: Number, moment: Number, shear: Number = 0.0) -> tuple[Number, Number, Number]:
        """From the axial force, from bending and from shear, each at its peak."""
        half_area = math.pi * self.radius * self.wall
        return compression / (2 * half_area), np.abs(moment) / (half_area * self.radius), np.abs(shear) / half_area

    def elastic_strengths(self) -> tuple[Array, Array, Array]:
        """Under those three: f_E = C pi^2 E (t / l)^2 / (12 (1 - nu^2)), with C = hypot(psi, rho xi) (section 3.4)."""
        r, t, length = self.radius, self.wall, self.length
        curvature = length**2 / (r * t) * math.sqrt(1 - _POISSON**2)
        plate = math.pi**2 * self.modulus / (12 * (1 - _POISSON**2)) * (t / length) ** 2
        axial, bending = (plate * np.hypot(1, 0.351 * curvature / np.sqrt(1 + r / (n * t))) for n in (150, 300))
        short, long = plate * np.hypot(5.34, 0.6 * 0.856 * curvature**0.75), 0.25 * self.modulus * (t / r) ** 1.5
        return axial, bending, np.where(length / r > 3.85 * np.sqrt(r / t), long, short)

    def shell(self, strength: Number, compression: Number, moment: Number, shear: Number = 0.0) -> tuple[Array, Array]:
        """Von Mises' stress, and the buckling strength f_y / sqrt(1 + lambda^4) in that state (sections 3.1, 3.2)."""
        axial, bending, shearing = self.stresses(compression, moment, shear)
        stress = np.maximum(np.sqrt((axial + bending) ** 2 + 3 * shearing**2), 1e-9)
        parts = zip((np.maximum(axial, 0), bending, shearing), self.elastic_strengths(), strict=True)
        slenderness_squared = strength / stress * sum(own / elastic for own, elastic in parts)
        return stress, np.asarray(strength / np.sqrt(1 + slenderness_squared**2))

    def euler_stress(self, effective_length: Number) -> Number:
        gyration_squared = (self.diameter**2 + (self.diameter - 2 * self.wall) ** 2) / 16
        return math.pi**2 * self.modulus * gyration_squared / effective_length**2

    def is_column(self, strength: float, effective_length: float) -> Array:
        """Whether (k L / i)^2 reaches 2.5 E / f_y, so that the column must be checked."""
        return np.asarray(math.pi**2 / self.euler_stress(effective_length) >= 2.5 / strength)

    def column(
        self, strength: Number, compression: Number, moment: Number, effective_length: Number, amplified: bool = True
    ) -> Array:
        """The utilisation s_a / f_kc + s_m / ((1 - s_a / f_E) f_ak) (section 3.8). For a cantilever, k is 2.

        A moment from an analysis of second order is not `amplified` again.
        """
        (axial, bending, _), euler = self.stresses(compression, moment), self.euler_stress(effective_length)
        local = strength / np.hypot(1, strength / self.elastic_strengths()[0])
        slenderness = np.sqrt(local / euler)
        whole = local * np.where(slenderness <= 1.34, 1 - 0.28 * slenderness**2, 0.9 / slenderness**2)
        axial = np.maximum(axial, 0)
        return np.asarray(axial / whole + bending / (np.maximum(1 - amplified * axial / euler, 1e-12) * local))
