"""A structure that is coupled to its rotor at the hub, solved one frequency at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bn_owt._arrays import Array
from bn_owt._compiled import compiled
from bn_owt.response.modal import ModalSystem

_F = np.float32
_WAVE_SHAPES = 3


class WaveShapes(NamedTuple):
    """The forces of several seas as a few shapes `along` the pile, and their `sizes` in each sea.

    The work goes with the square of their number.
    """

    along: Array
    sizes: Array

    @classmethod
    def of(cls, forces: Array) -> "WaveShapes":
        flat = _parts(forces).reshape(*forces.shape[:2], -1)
        along = np.linalg.eigh((flat @ flat.mT).sum(axis=0))[1][:, -_WAVE_SHAPES:]
        return cls(along, along.T @ flat)


def coupled_moments(system: ModalSystem, frequencies: Array, hub: Array, stiffness: Array, waves: Array) -> Array:
    """Amplitudes of the moments (N m) from the rotor, and from the waves: (2, variants, sections, frequencies).

    The system's first two points are the hub's displacement and its rotation. The rotor loads them with `hub` less
    `stiffness` times their motion, and `waves` load the other points. Results have six digits.
    """
    weights = np.concatenate([system.shapes, system.static], axis=1)[..., 2:].astype(_F)
    by_waves = (weights.reshape(-1, len(waves)) @ _parts(waves).reshape(len(waves), -1)).reshape(
        *weights.shape[:2], 2, -1
    )
    found = np.empty((2, *system.static.shape[:2], len(frequencies)), np.complex64)
    omega, levers = (2 * np.pi * frequencies).astype(_F), _levers(system).astype(_F)
    _solve(omega, _modes(system), levers, _parts(hub), _parts(stiffness), by_waves, found.view(_F))
    return found


def coupled_covariances(
    systems: Sequence[ModalSystem], frequencies: Array, hub: Array, stiffness: Array, waves: WaveShapes, weights: Array
) -> Array:
    """Sums over frequency, with each of three `weights`, of the moments' spectra (N^2 m^2).

    The `systems` are the fore-aft one and any side-side one, and `waves` act in the plane of each. `hub` is Cholesky's
    factor of the rotor's spectra: (states, 4 columns, 2 planes, 2 loads, frequencies). Each state has its own waves and
    an equal run of the systems' variants. Amplitudes are roots of variances.
    The result is (2 sources, 3 weights, 3, variants, sections), for fore-aft, the product of both, and side-side.
    """
    along, sizes = waves
    found = _covariances(
        (2 * np.pi * frequencies).astype(_F),
        tuple(map(np.array, zip(*map(_modes, systems), strict=True))),
        *(_parts(hub), _parts(stiffness), np.array([own.shapes[..., 2:] @ along for own in systems], _F)),
        *(sizes.reshape(*sizes.shape[:2], 2, -1), weights.astype(_F)),
    )
    levers = np.zeros((len(found), 2, systems[0].static.shape[1], found.shape[1]))
    size = 2 + systems[0].shapes.shape[1]
    for plane, own in enumerate(systems):
        levers[:, plane, :, plane * size : (plane + 1) * size] = _levers(own)
        levers[:, plane, :, -_WAVE_SHAPES:] = own.static[..., 2:] @ along
    return np.asarray(_between(levers, found))


def _modes(system: ModalSystem) -> tuple[Array, ...]:
    arrays = 2 * np.pi * system.frequencies, system.damping, system.shapes[..., :2], system.residual
    return tuple(np.ascontiguousarray(own, _F) for own in arrays)


def _levers(system: ModalSystem) -> Array:
    """From the rows of `_respond` to the moments."""
    return np.concatenate([system.static[..., :2], system.inertial], axis=-1)


def _parts(amplitudes: Array) -> Array:
    """Real and imaginary parts apart, so that plain loops over frequency vectorise."""
    return np.stack([amplitudes.real, amplitudes.imag], axis=-2, dtype=_F)


@compiled(error_model="numpy", fastmath=True)
def _times(out: Array, a: Array, b: Array, factor: float) -> None:
    """Add `factor` a b."""
    real, imaginary, ar, ai, br, bi, f = out[0], out[1], a[0], a[1], b[0], b[1], _F(factor)
    for k in range(len(real)):
        real[k] += f * (ar[k] * br[k] - ai[k] * bi[k])
        imaginary[k] += f * (ar[k] * bi[k] + ai[k] * br[k])


@compiled(error_model="numpy", fastmath=True)
def _plus(out: Array, a: Array, factor: float) -> None:
    total, term, f = out.ravel(), a.ravel(), _F(factor)
    for k in range(len(total)):
        total[k] += f * term[k]


@compiled(error_model="numpy", fastmath=True)
def _invert(a: Array) -> None:
    real, imaginary = a[0], a[1]
    for k in range(len(real)):
        size = _F(1) / (real[k] * real[k] + imaginary[k] * imaginary[k])
        real[k], imaginary[k] = real[k] * size, -imaginary[k] * size


@compiled(error_model="numpy", fastmath=True)
def _closed_loop(
    omega: Array, natural: Array, damping: Array, shape: Array, residual: Array, stiffness: Array, forces: Array
) -> tuple[Array, Array, Array]:
    """Each mode's flexibility; (1 + D H)^-1, for the hub's flexibility H and the rotor's stiffness D; and the loads
    with which the rotor meets the motion that the waves' modal `forces` would cause without it."""
    modes, count = len(natural), len(omega)
    modal, work = np.empty((modes, 2, count), _F), np.zeros((16, 2, count), _F)
    flexibility, matrix, free, blocked, inverse, determinant = (
        work[:3],
        work[3:7],
        work[7:9],
        work[9:11],
        work[11:15],
        work[15],
    )
    for pair, (i, j) in enumerate(((0, 0), (0, 1), (1, 1))):
        flexibility[pair, 0] = residual[i, j]
    for mode in range(modes):
        own, real, imaginary = natural[mode], modal[mode, 0], modal[mode, 1]
        twice = _F(2) * damping[mode] * own
        for k in range(count):
            real[k], imaginary[k] = own * own - omega[k] * omega[k], twice * omega[k]
        _invert(modal[mode])
        for pair, (i, j) in enumerate(((0, 0), (0, 1), (1, 1))):
            _plus(flexibility[pair], modal[mode], shape[mode, i] * shape[mode, j])
        for i in range(2):
            _times(free[i], modal[mode], forces[mode], shape[mode, i])
    for i in range(2):
        matrix[3 * i, 0] = 1
        _times(blocked[i], stiffness[i], free[i], -1)
        for j in range(2):
            _times(matrix[2 * i + j], stiffness[i], flexibility[i + j], 1)
    _times(determinant, matrix[0], matrix[3], 1)
    _times(determinant, matrix[1], matrix[2], -1)
    _invert(determinant)
    for i in range(2):
        _times(inverse[3 * i], matrix[3 - 3 * i], determinant, 1)
        _times(inverse[1 + i], matrix[1 + i], determinant, -1)
    return modal, inverse, blocked


@compiled(error_model="numpy", fastmath=True)
def _respond(omega: Array, modal: Array, inverse: Array, shape: Array, given: Array, forces: Array, out: Array) -> None:
    """Fill `out` with the hub's two loads, and with minus each mode's acceleration. `forces` may be empty."""
    out[:], part = 0, np.empty(out.shape[1:], _F)
    for i in range(2):
        for j in range(2):
            _times(out[i], inverse[2 * i + j], given[j], 1)
    for mode in range(len(modal)):
        part[:] = 0
        for i in range(2):
            _plus(part, out[i], shape[mode, i])
        if len(forces):
            _plus(part, forces[mode], 1)
        real, imaginary = part[0], part[1]
        for k in range(len(omega)):
            real[k] *= omega[k] * omega[k]
            imaginary[k] *= omega[k] * omega[k]
        _times(out[2 + mode], part, modal[mode], 1)


@compiled(error_model="numpy", fastmath=True)
def _solve(
    omega: Array, system: tuple[Array, ...], levers: Array, hub: Array, stiffness: Array, by_waves: Array, found: Array
) -> None:
    natural, damping, shapes, residual = system
    modes, count = natural.shape[1], len(omega)
    rows, total = np.empty((2 + modes, 2, count), _F), np.empty((2, count), _F)
    for v in range(len(natural)):
        forces = by_waves[v]
        modal, inverse, blocked = _closed_loop(omega, natural[v], damping[v], shapes[v], residual[v], stiffness, forces)
        for source in range(2):
            _respond(omega, modal, inverse, shapes[v], blocked if source else hub, forces[: source * modes], rows)
            for section in range(levers.shape[1]):
                total[:] = 0
                for row in range(len(rows)):
                    _plus(total, rows[row], levers[v, section, row])
                if source:
                    _plus(total, forces[modes + section], 1)
                out, real, imaginary = found[source, v, section], total[0], total[1]
                for k in range(count):
                    out[2 * k], out[2 * k + 1] = real[k], imaginary[k]


@compiled(error_model="numpy", fastmath=True)
def _add_products(a: Array, b: Array, weights: Array, out: Array) -> None:
    """To each of three sums, the real part of a times b's conjugate, with its own weights."""
    ar, ai, br, bi, first, second, third = a[0], a[1], b[0], b[1], weights[0], weights[1], weights[2]
    one = two = three = _F(0)
    for k in range(len(ar)):
        product = ar[k] * br[k] + ai[k] * bi[k]
        one, two, three = one + product * first[k], two + product * second[k], three + product * third[k]
    out[0], out[1], out[2] = out[0] + one, out[1] + two, out[2] + three


@compiled(error_model="numpy", fastmath=True)
def _covariances(
    omega: Array, system: tuple[Array, ...], hub: Array, stiffness: Array, levers: Array, waves: Array, weights: Array
) -> Array:
    """Among the rows of `_respond` in each plane, and then the `waves`: (variants, rows, rows, 2 sources, 3)."""
    natural, damping, shapes, residual = system
    planes, variants, modes = natural.shape
    size, last, count = 2 + modes, planes * (2 + modes), len(omega)
    rows, forces = np.zeros((5, last + _WAVE_SHAPES, 2, count), _F), np.empty((modes, 2, count), _F)
    found = np.zeros((variants, rows.shape[1], rows.shape[1], 2, 3))
    for v in range(variants):
        state = v * len(hub) // variants
        rows[-1, last:] = waves[state]
        for p in range(planes):
            forces[:], shape = 0, shapes[p, v]
            for mode in range(modes):
                for wave in range(_WAVE_SHAPES):
                    _plus(forces[mode], waves[state, wave], levers[p, v, mode, wave])
            modal, inverse, blocked = _closed_loop(
                omega, natural[p, v], damping[p, v], shape, residual[p, v], stiffness[state, p], forces
            )
            _respond(omega, modal, inverse, shape, blocked, forces, rows[-1, p * size : (p + 1) * size])
            for c in range(2 * p + 2):
                _respond(omega, modal, inverse, shape, hub[state, c, p], forces[:0], rows[c, p * size : (p + 1) * size])
        for a in range(rows.shape[1]):
            for b in range(a, rows.shape[1]):
                _add_products(rows[-1, a], rows[-1, b], weights, found[v, a, b, 1])
                for c in range(2 * (a // size) + 2 if b < last else 0):
                    _add_products(rows[c, a], rows[c, b], weights, found[v, a, b, 0])
                for source in range(2):
                    for weight in range(3):
                        found[v, b, a, source, weight] = found[v, a, b, source, weight]
    return found


def _between(levers: Array, covariances: Array) -> Array:
    """From those of the rows to those of the moments in the two planes."""
    variants, _, sections, rows = levers.shape
    half = levers.reshape(variants, -1, rows) @ covariances.reshape(variants, rows, -1)
    both = half.reshape(variants, 2, sections, rows, 6)
    pairs = [(levers[:, b, :, None] @ both[:, a])[:, :, 0] for a, b in ((0, 0), (0, 1), (1, 1))]
    return np.moveaxis(np.array(pairs), -1, 0).reshape(2, 3, 3, variants, sections)
