"""Wave forces as complex amplitudes on a periodic record."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import j0, j1, y0, y1

from bn_owt._arrays import Array
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import velocity_transfer, wave_number

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
Lines = Record | tuple[float, ...]
"""The frequencies of a record, or any others."""


def maccamy_fuchs(ka: Array) -> Array:
    """The inertia force on a vertical cylinder of radius a in waves of number k, over Morison's with Cm = 2.

    2 / (pi (ka)^2 (Y1'(ka) + i J1'(ka))), for linear waves (MacCamy and Fuchs 1954).
    """
    return np.asarray(2 / (np.pi * ka**2 * (y0(ka) - y1(ka) / ka + 1j * (j0(ka) - j1(ka) / ka))))


def water_column(depth: float) -> tuple[Array, Array]:
    """Gauss points from the mudline to still water, and the length (m) that each stands for."""
    return depth * (_NODES - 1) / 2, depth * _WEIGHTS / 2


@lru_cache(16)
def _kinematics(lines: Lines, depth: float) -> tuple[Array, Array]:
    frequencies = lines.frequencies if isinstance(lines, Record) else np.array(lines)
    return wave_number(frequencies, depth), velocity_transfer(frequencies, water_column(depth)[0], depth)


@lru_cache(32)
def _diffraction(lines: Lines, depth: float, diameters: tuple[float, ...]) -> Array:
    distinct, places = np.unique(diameters, return_inverse=True)
    return np.asarray(maccamy_fuchs(_kinematics(lines, depth)[0] * distinct[:, None] / 2)[places])


@dataclass(frozen=True)
class Morison:
    """The water's density (kg/m^3), the coefficients Cm and Cd, and whether the pile diffracts the waves."""

    density: float
    inertia: float
    drag: float
    diffraction: bool = False


@dataclass(frozen=True, eq=False)
class Flow:
    """The water's acceleration and its u |u| in the `water_column`: all that piles of any size share."""

    depth: float
    lines: Lines
    acceleration: Array
    velocity_squared: Array

    @classmethod
    def under(cls, record: Record, surface: Array, depth: float) -> "Flow":
        velocity = surface * _kinematics(record, depth)[1]
        series = record.series(velocity, single=True)
        acceleration = 2j * np.pi * record.frequencies * velocity
        squared = record.amplitudes(series * np.abs(series)).astype(complex)
        return cls(depth, record, acceleration, squared)

    @classmethod
    def linearised(cls, frequencies: Array, variances: Array, depth: float) -> "Flow":
        """In seas with these rows of `variances` (m^2), with u |u| as sqrt(8 / pi) sd(u) u (Borgman 1967)."""
        velocity = np.sqrt(variances)[:, None] * _kinematics(tuple(frequencies), depth)[1]
        drag = np.sqrt(8 / np.pi) * np.linalg.norm(velocity, axis=-1, keepdims=True) * velocity
        return cls(depth, tuple(frequencies), 2j * np.pi * frequencies * velocity, drag.astype(complex))

    def forces(self, morison: Morison, diameters: Array) -> Array:
        """The force (N) at each point: rho Cm pi D^2/4 du/dt + rho Cd D u |u| / 2 (Morison et al. 1950).

        For a pile that is slender beside the wave length and moves little beside the water.
        """
        scale = (morison.density * water_column(self.depth)[1] * diameters)[:, None]
        inertia = scale * morison.inertia * np.pi / 4 * diameters[:, None]
        drag = scale * morison.drag / 2
        acceleration = self.acceleration
        if morison.diffraction:
            acceleration = acceleration * _diffraction(self.lines, self.depth, tuple(diameters.tolist()))
        return np.asarray(inertia * acceleration.view(float) + drag * self.velocity_squared.view(float)).view(complex)
