"""Bending moments of a linear structure under periodic forces, from a few modes and one FFT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt._compiled import compiled
from bn_owt.structure.beam import Beam, Loads, Springs


@dataclass(frozen=True, eq=False)
class ModalSystem:
    """Modes of unit mass, between forces at some points and moments at some sections.

    Every array has a first axis for variants of the structure that take the same forces. After it,
    `frequencies` (Hz) and `damping` (ratios) are per mode, and `shapes` (modes, points). `static`
    (sections, points) is the moment under a unit force, and `inertial` (sections, modes) under a mode's own
    inertia M phi. `viscous` (sections, modes) is the moment of a dashpot's force, per unit modal velocity.
    `residual` is the flexibility, among the first two points, of all modes that are left out.
    """

    frequencies: Array
    damping: Array
    shapes: Array
    static: Array
    inertial: Array
    viscous: Array
    residual: Array

    def retuned(self, ratio: float) -> "ModalSystem":
        """The same shapes and masses, with the first modal stiffness scaled by the square of `ratio`."""
        frequencies = self.frequencies.copy()
        frequencies[:, 0] *= ratio
        return replace(self, frequencies=frequencies)

    def damped(self, ratio: Array | float, dashpot: Array | float = 0.0) -> "ModalSystem":
        """With this ratio in every mode, and a dashpot (N s/m) at the first point that couples no modes."""
        return self.damped_by(ratio, dashpot * (np.arange(self.shapes.shape[-1]) == 0))

    def damped_by(self, ratio: Array | float, dashpots: Array) -> "ModalSystem":
        """The same, with a dashpot at every point."""
        dashpots = dashpots[..., None, :]
        damping = ratio + (self.shapes**2 * dashpots).sum(axis=-1) / (4 * np.pi * self.frequencies)
        return replace(self, damping=damping, viscous=self.static * dashpots @ self.shapes.transpose(0, 2, 1))

    def at(self, variants: Array, sections: Array) -> "ModalSystem":
        """New variants, each with one section of an old one."""
        moments = (own[variants, sections, None] for own in (self.static, self.inertial, self.viscous))
        modes = self.frequencies[variants], self.damping[variants], self.shapes[variants]
        return ModalSystem(*modes, *moments, self.residual[variants])  # type: ignore[call-arg]

    def aligned(self, other: "ModalSystem") -> "ModalSystem":
        """With the signs of the modes turned to match those of a similar system."""
        signs = np.where((self.shapes * other.shapes).sum(axis=-1) < 0, -1.0, 1.0)
        return replace(self, shapes=self.shapes * signs[..., None], inertial=self.inertial * signs[:, None])

    @classmethod
    def blended(cls, systems: Sequence["ModalSystem"], weights: Array) -> "ModalSystem":
        """With all variants for each row of `weights` in turn."""
        fields = map(np.array, zip(*(vars(system).values() for system in systems), strict=True))
        return cls(*((weights @ own.reshape(len(own), -1)).reshape(-1, *own.shape[2:]) for own in fields))

    @classmethod
    def stacked(cls, systems: Sequence["ModalSystem"]) -> "ModalSystem":
        return cls(*map(np.concatenate, zip(*(vars(system).values() for system in systems), strict=True)))

    def __len__(self) -> int:
        return len(self.frequencies)

    def __getitem__(self, variants: slice) -> "ModalSystem":
        return ModalSystem(*(array[variants] for array in vars(self).values()))

    def moments(self, frequencies: Array, forces: Array) -> Array:
        """Amplitudes of the moments (N m), (variants, sections, frequencies), for forces (points, frequencies).

        Each mode obeys q'' + 2 zeta w q' + w^2 q = phi . F. The moment is that of the forces less those of the
        inertia and the dashpot, static . F - inertial . q'' - viscous . q' (Mendoza and Köhler, Eq. 9 to 14;
        the mode-acceleration method). It holds well below the first mode left out.
        """
        weights = np.concatenate([self.shapes, self.static], axis=1)
        mixed = (weights.reshape(-1, len(forces)) @ forces.view(float)).reshape(*weights.shape[:2], -1)
        _add_inertia(mixed, frequencies, self.frequencies, self.damping, self.inertial, self.viscous)
        return np.asarray(mixed.view(complex)[:, self.shapes.shape[1] :])


def modal_system(beam: Beam, springs: Springs | None, forces: Loads, sections: Array, damping: Array) -> ModalSystem:
    """`sections` are node numbers; `damping` has a ratio for each mode wanted."""
    modes = beam.modes(springs, len(damping))
    inertia, vectors, motion = beam.inertia_of(modes.shapes), beam.vector(forces), beam.solve(springs, forces)
    shapes = modes.shapes.T @ vectors
    kept = shapes[:, :2] / (2 * np.pi * modes.frequencies[:, None])
    return ModalSystem(
        frequencies=modes.frequencies[None],
        damping=damping[None],
        shapes=shapes[None],
        static=beam.moments(springs, forces, motion)[None, sections],
        inertial=beam.moments(springs, inertia, modes.shapes / (2 * np.pi * modes.frequencies) ** 2)[None, sections],
        viscous=np.zeros((1, len(sections), len(damping))),
        residual=(vectors[:, :2].T @ motion[:, :2] - kept.T @ kept)[None],
    )


@compiled(error_model="numpy")
def _add_inertia(
    mixed: Array, frequencies: Array, natural: Array, damping: Array, inertial: Array, viscous: Array
) -> None:
    """`mixed` holds each variant's modal forces and then its static moments, which are completed in place."""
    modes, count = natural.shape[1], len(frequencies)
    # Minus the acceleration and minus the velocity, as real and imaginary parts in turn: plain loops vectorise.
    slowing, backward = np.empty(2 * count), np.empty(2 * count)
    for variant, rows in enumerate(mixed):
        for mode in range(modes):
            own, ratio, force = natural[variant, mode], damping[variant, mode], rows[mode]
            for k in range(count):
                f = frequencies[k]
                real, imaginary = own * own - f * f, 2 * ratio * own * f
                gain = f / (real * real + imaginary * imaginary)
                a = gain * (force[2 * k] * real + force[2 * k + 1] * imaginary)
                b = gain * (force[2 * k + 1] * real - force[2 * k] * imaginary)
                slowing[2 * k], slowing[2 * k + 1] = f * a, f * b
                backward[2 * k], backward[2 * k + 1] = b / (2 * np.pi), -a / (2 * np.pi)
            for section in range(inertial.shape[1]):
                moment = rows[modes + section]
                lever, drag = inertial[variant, section, mode], viscous[variant, section, mode]
                for k in range(2 * count):
                    moment[k] += lever * slowing[k] + drag * backward[k]
