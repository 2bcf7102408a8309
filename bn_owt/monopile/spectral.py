"""Fatigue damage from the spectra of the stress: quick and smooth, but only an estimate of what rainflow counts.

On a slope m, damage goes with the spectral moment of order 2 / m, to the power m / 2 (Larsen and Lutes 1991). The
narrow band that has the moments for both m = 3 and m = 5 stands for the stress on a curve of two slopes.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.batches import Batch
from bn_owt.monopile.fatigue import FatigueCheck
from bn_owt.monopile.load_spectra import LoadSpectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.response.coupled import WaveShapes, coupled_covariances
from bn_owt.response.modal import ModalSystem

_ORDERS = np.array([2 / 5, 2 / 3, 0])
_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class SpectralDamage:
    """By load case and spot, the `damage` over the life. `traits` has a last axis for what rainflow's ratio to it
    depends on: the rotor's share of the variance, ln of the rate of cycles, the width of the band, and the S-N slope.
    By spot, `equivalent_load` is the DEL over the life (N m), for one cycle a second."""

    damage: Array
    traits: Array
    equivalent_load: Array


@dataclass(frozen=True, eq=False)
class MomentSpectra:
    """Of a batch, for each condition of the life: its share of the `time`, and its place among the load `cases`.

    `moments` are (conditions, 4, 3, structures, sections): the spectral moments of each order and the rotor's own
    variance; of the bending moment fore-aft, of its product with that side-side, and of the latter.
    """

    batch: Batch
    time: Array
    cases: Array
    moments: Array

    @classmethod
    def of(cls, batch: Batch, loads: LifetimeLoads, spectra: LoadSpectra) -> "MomentSpectra":
        states, frequencies, cases = spectra.states, spectra.frequencies, spectra.cases
        along, sizes = spectra.waves(batch.depth, loads.morison, tuple(batch.diameters.tolist()))
        systems = [_with_hub_moment(own, len(along)) for own in batch.under_each(states, loads.damping)]
        hub, stiffness = np.array([own.hub for own in states]), np.array([own.stiffness for own in states])
        found = coupled_covariances(
            systems, frequencies, hub, stiffness, WaveShapes(along, sizes[cases]), frequencies ** _ORDERS[:, None]
        )
        rotor, sea = np.moveaxis(found.reshape(2, 3, 3, len(states), *batch.sections.node.shape), 3, 1)[:, :, None]
        angles, shares = np.array(loads.climate.misalignments).T
        turned = (_directions(angles).T * [1, 0.5, 1])[:, None, :, None, None]
        moments = np.concatenate([rotor + sea * turned, rotor[:, :, -1:].repeat(len(angles), axis=1)], axis=2)
        time = [loads.climate.load_cases[case].probability * own.share for case, own in zip(cases, states, strict=True)]
        return cls(
            batch,
            np.outer(time, shares).ravel(),
            1.0 * (cases.repeat(len(angles)) == np.arange(cases[-1] + 1)[:, None]),
            loads.model_factor**2 * moments.reshape(-1, *moments.shape[2:]),
        )

    def worst_angles(self, angles: Array) -> Array:
        """By structure and section, on the steeper slope."""
        steep = np.moveaxis(self.moments[:, 0], 1, -1)
        around = np.abs((steep / max(steep.max(), _TINY)).astype(np.float32) @ _directions(angles).astype(np.float32))
        return np.asarray(angles[np.tensordot(self.time, around * around * np.sqrt(around), 1).argmax(axis=-1)])

    def damage(self, angles: Array, check: FatigueCheck) -> SpectralDamage:
        """At an angle for each structure and section, after any other axes."""
        moments = np.einsum("coivs,i...vs->oc...vs", self.moments, _directions(angles))
        steep, flat, plain, rotor = np.maximum(moments, _TINY)
        log_rate = np.log(flat / steep) / (_ORDERS[1] - _ORDERS[0])
        variance, sections, welds = steep / np.exp(_ORDERS[0] * log_rate), self.batch.sections, check.welds
        sd, (per_cycle, slope) = np.sqrt(variance), np.zeros((2, *steep.shape))
        for holds, curve in welds.curves(sections.curve, sections.on_tower):
            stress = sd[..., holds] * sections.stress[holds]
            per_cycle[..., holds], slope[..., holds] = curve.per_random_cycle(stress, sections.wall[holds])
        cycles = (np.exp(log_rate).T * self.time).T
        damage = np.maximum(cycles * per_cycle * welds.life / welds.life_factor, _TINY)
        by_case = np.tensordot(self.cases, damage, 1)
        traits = rotor / plain, log_rate, np.log(plain / variance), slope
        power = math.gamma(1 + check.del_slope / 2) * (cycles * (math.sqrt(8) * sd) ** check.del_slope).sum(axis=0)
        return SpectralDamage(
            by_case,
            np.stack([np.tensordot(self.cases, damage * own, 1) / by_case for own in traits], axis=-1),
            power ** (1 / check.del_slope),
        )


def _directions(angles: Array) -> Array:
    return np.array([np.cos(angles) ** 2, np.sin(2 * angles), np.sin(angles) ** 2])


def _with_hub_moment(system: ModalSystem, wave_points: int) -> ModalSystem:
    """A rotor at a point has none, so its place is left empty."""
    if system.shapes.shape[-1] == wave_points + 2:
        return system
    return replace(system, shapes=np.insert(system.shapes, 1, 0, -1), static=np.insert(system.static, 1, 0, -1))
