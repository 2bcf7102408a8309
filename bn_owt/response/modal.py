"""Bending moments of a linear structure under periodic forces, from a few modes and one FFT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numba
import numpy as np

from bn_owt._arrays import Array
from bn_owt.structure.beam import Beam, Loads


@dataclass(frozen=True, eq=False)
class ModalSystem:
    """Modes of unit mass, between forces at some points and moments at some sections.

    Every array has a first axis for variants of the structure that take the same forces. After it,
    `frequencies` (Hz) and `damping` (ratios) are per mode, and `shapes` (modes, points). `static`
    (sections, points) is the moment under a unit force, and `inertial` (sections, modes) under a mode's own
    inertia M phi.
    """

    frequencies: Array
    damping: Array
    shapes: Array
    static: Array
    inertial: Array

    def retuned(self, first_frequency: float) -> "ModalSystem":
        """The same shapes and masses, with the first modal stiffness scaled to give this frequency (Hz)."""
        frequencies = self.frequencies.copy()
        frequencies[:, 0] = first_frequency
        return replace(self, frequencies=frequencies)

    @classmethod
    def stacked(cls, systems: Sequence["ModalSystem"]) -> "ModalSystem":
        return cls(*map(np.concatenate, zip(*(vars(system).values() for system in systems), strict=True)))

    def __len__(self) -> int:
        return len(self.frequencies)

    def __getitem__(self, variants: slice) -> "ModalSystem":
        return ModalSystem(*(array[variants] for array in vars(self).values()))

    def moments(self, frequencies: Array, forces: Array) -> Array:
        """Amplitudes of the moments (N m), (variants, sections, frequencies), for forces (points, frequencies).

        Each mode obeys q'' + 2 zeta w q' + w^2 q = phi . F, and the moment is that of the forces less that
        of the inertia, static . F - inertial . q'' (Mendoza and Köhler, Eq. 9 to 14). It holds well below
        the first mode left out.
        """
        weights = np.concatenate([self.shapes, self.static], axis=1)
        mixed = (weights.reshape(-1, len(forces)) @ forces.view(float)).view(complex).reshape(*weights.shape[:2], -1)
        _add_inertia(mixed, frequencies, self.frequencies, self.damping, self.inertial)
        return np.asarray(mixed[:, self.shapes.shape[1] :])


def modal_system(beam: Beam, springs: Array | None, forces: Loads, sections: Array, damping: Array) -> ModalSystem:
    """`sections` are node numbers; `damping` has a ratio for each mode wanted."""
    modes = beam.modes(springs, len(damping))
    inertia = beam.inertia_of(modes.shapes)
    return ModalSystem(
        frequencies=modes.frequencies[None],
        damping=damping[None],
        shapes=(modes.shapes.T @ beam.vector(forces))[None],
        static=beam.moments(springs, forces, beam.solve(springs, forces))[None, sections],
        inertial=beam.moments(springs, inertia, modes.shapes / (2 * np.pi * modes.frequencies) ** 2)[None, sections],
    )


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _add_inertia(mixed: Array, frequencies: Array, natural: Array, damping: Array, inertial: Array) -> None:
    """`mixed` holds each variant's modal forces and then its static moments, which are completed in place."""
    modes = natural.shape[1]
    for variant, rows in enumerate(mixed):
        for mode in range(modes):
            own, ratio, motion = natural[variant, mode], damping[variant, mode], rows[mode]
            for k, f in enumerate(frequencies):
                real, imaginary = own * own - f * f, 2 * ratio * own * f
                gain = f * f / (real * real + imaginary * imaginary)
                motion[k] *= complex(gain * real, -gain * imaginary)
            for section in range(inertial.shape[1]):
                moment, lever = rows[modes + section], inertial[variant, section, mode]
                for k in range(len(frequencies)):
                    moment[k] += complex(lever * motion[k].real, lever * motion[k].imag)
