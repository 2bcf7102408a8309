"""Rainflow's damage over the spectral estimate: counted at a few spots in long records, and kriged between them.

The ratio runs from 0.9 to 1.8, since the controller makes the thrust far from Gaussian. In each load case it is a
smooth function of a few traits of the stress, whichever pile, soil or height that comes from.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import helmert

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.fatigue import FatigueCheck, Spots, angles_of, batches_of, check_work, rates_in
from bn_owt.monopile.load_spectra import load_spectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.spectral import MomentSpectra, SpectralDamage
from bn_owt.runtime.execution import Execution

RESAMPLES = 5
_PER_TRAIT = np.array([1.4, 0.6, 2.4, 0.65])
"""One over the change of each trait over which the ratio is correlated."""
_COMMON, _NUGGET = 10.0, 5e-4
_AT_MUDLINE, _ANYWHERE = 8, 24
_LINEAR_SOILS = (0.5, 0.9), (1, 1), (1.5, 1), (2.2, 1), (3.3, 1), (7, 1.04)
_LAYERED_SOILS = (0.3, 0.92), (0.5, 0.97), (1, 1), (3, 1.03)
"""Factors on the soil's stiffness and on the first frequency."""
_MORE_SEAS, _WINDS = 12, 2
"""A rotor at a point is cheap. It gets so many times the records that are asked for, and so many winds with each."""


@dataclass(frozen=True)
class AnchorPiles:
    """The anchors are chosen among the spots of these, on soils that do not depend on what is known of the site."""

    monopiles: tuple[Monopile, ...]
    loads: LifetimeLoads
    check: FatigueCheck


@dataclass(frozen=True, eq=False)
class Anchors:
    """By load case and anchor: its `traits`, and its `weights` in ln of each version of the ratio.

    The versions are the best; that from two thirds of the anchors; and `RESAMPLES` more that scatter as a jackknife's
    over the random loads would.
    """

    traits: Array
    weights: Array

    @classmethod
    def of(cls, piles: AnchorPiles, execution: Execution) -> "Anchors":
        rows = execution.recent.get(piles, lambda: execution.cached(_counted, piles))
        return cls(*np.split(rows, [len(_PER_TRAIT)], axis=-1))

    @classmethod
    def none(cls, loads: LifetimeLoads, execution: Execution) -> "Anchors":
        """The spectral estimate as it is."""
        cases = load_spectra(loads, execution).cases[-1] + 1
        return cls(np.zeros((cases, 1, len(_PER_TRAIT))), np.zeros((cases, 1, 1)))

    def damage(self, estimate: SpectralDamage) -> Array:
        """Over the life, by version and spot."""
        cases, *spots = estimate.damage.shape
        ratios = np.exp(_kernel(estimate.traits.reshape(cases, -1, len(_PER_TRAIT)), self.traits) @ self.weights)
        return np.einsum("cs,csv->vs", estimate.damage.reshape(cases, -1), ratios).reshape(-1, *spots)


def _kernel(first: Array, second: Array) -> Array:
    a, b = first * _PER_TRAIT, second * _PER_TRAIT
    return np.asarray(_COMMON + np.exp(a @ b.mT - (np.vecdot(a, a)[..., None] + np.vecdot(b, b)[:, None]) / 2))


def _counted(piles: AnchorPiles, execution: Execution) -> Array:
    loads, check = piles.loads.in_long_records, piles.check
    spectra, spots, estimates = load_spectra(loads, execution), list[Spots](), []
    with execution.step(""):
        for batch in batches_of(list(_on_soils(piles)), loads, check, execution):
            moments = MomentSpectra.of(batch, loads, spectra)
            found = moments.damage(angles := moments.worst_angles(angles_of(loads)), check)
            # A spot matters if it is among its structure's worst, and that is neither safe nor sure to fail.
            whole = found.damage.sum(axis=0)
            worst = whole.max(axis=1, keepdims=True)
            matters = np.sqrt(whole / worst) / (1 + np.log(worst / 0.4) ** 2)
            v, s = np.nonzero(whole > 0.05 * worst)
            spots.append(Spots(batch, v, s, angles[v, s]))
            estimates.append((found.damage[:, v, s], found.traits[:, v, s], matters[None, v, s]))
        damage, traits, (matters,) = (np.concatenate(own, axis=1) for own in zip(*estimates, strict=True))
        shares = damage / damage.sum(axis=0) * matters
        chosen = _most_telling(traits, shares, _AT_MUDLINE if check.extent == "mudline" else _ANYWHERE)
    by_seed = _simulated(_picked(spots, np.sort(chosen)), loads, check, _records(piles.loads, shares), execution)
    ratios = [own[:, chosen.argsort().argsort()] / damage[case, chosen] for case, own in enumerate(by_seed)]
    with execution.step(""):
        return np.concatenate([traits[:, chosen], _fitted(traits, shares, chosen, ratios)], axis=-1)


def _on_soils(piles: AnchorPiles) -> Iterator[Monopile]:
    """Those on which a pile cannot stand are left out, as long as it stands on one."""
    for own in piles.monopiles:
        for soil, tuning in (soils := _LINEAR_SOILS if own.is_linear else _LAYERED_SOILS):
            with nullcontext() if soil == soils[-1][0] else suppress(InputError):
                found = replace(own.on_soil(soil * own.modulus), tuning=tuning)
                found.frequencies(1, piles.loads.largest_thrust)
                yield found


def _most_telling(traits: Array, shares: Array, count: int) -> Array:
    """Each in turn is the spot that takes most from the variance of all."""
    some = np.arange(0, shares.shape[1], math.ceil(shares.shape[1] / 200))
    covariance, weights, chosen = _kernel(traits[:, some], traits[:, some]), shares[:, some] ** 2, list[int]()
    for _ in range(min(count, len(some))):
        variance = np.diagonal(covariance, 0, 1, 2) + _NUGGET
        gains = ((covariance**2 @ weights[..., None])[..., 0] / variance).sum(axis=0)
        gains[chosen] = -1
        chosen.append(best := int(gains.argmax()))
        covariance -= covariance[:, best, :, None] * (covariance[:, best] / variance[:, best, None])[:, None]
    return some[chosen]


def _picked(spots: Sequence[Spots], places: Array) -> list[Spots]:
    found, start = [], 0
    for own in spots:
        if len(kept := places[(start <= places) & (places < start + len(own.angle))] - start):
            found.append(Spots(own.batch, own.structure[kept], own.section[kept], own.angle[kept]))
        start += len(own.angle)
    return found


def _records(asked: LifetimeLoads, shares: Array) -> list[int]:
    """For each load case. The further ones go where the damage is, and with it the scatter."""
    given, long = asked.simulation, asked.in_long_records.simulation
    if asked.rotor.model == "blades":
        return [long.seeds] * len(shares)
    total = _MORE_SEAS * len(shares) * given.seeds * given.record.duration / long.record.duration
    scatter = shares.sum(axis=1) ** 1.5
    return [max(round(own), long.seeds) for own in total * scatter / scatter.sum()]


def _simulated(
    spots: Sequence[Spots], loads: LifetimeLoads, check: FatigueCheck, records: Sequence[int], execution: Execution
) -> list[Array]:
    """For each load case, its damage over the life by seed and spot."""
    check_work(loads, sum(len(own.angle) for own in spots))
    if loads.rotor.model == "point":
        loads = replace(loads, simulation=replace(loads.simulation, winds=_WINDS))
    tasks = [(loads, check, spots, case, seed) for case, count in enumerate(records) for seed in range(count)]
    rates = np.array([own[0] for own in execution.map("Fatigue simulations", rates_in, tasks)])
    by_case = zip(np.split(rates, np.cumsum(records)[:-1]), loads.climate.load_cases, strict=True)
    return [own * case.probability * check.welds.life / check.welds.life_factor for own, case in by_case]


def _fitted(traits: Array, shares: Array, chosen: Array, ratios: Sequence[Array]) -> Array:
    """`ratios` are by seed and anchor, for each load case. One that does no damage keeps a ratio of 1."""
    ratios = [np.where(own.mean(axis=0) > 1e-3, own, 1) for own in ratios]
    logarithms, some = np.log([own.mean(axis=0) for own in ratios])[..., None], max(2 * len(chosen) // 3, 1)
    between, weight = _kernel(traits, traits[:, chosen]), shares[:, chosen]
    among = between[:, chosen] + np.eye(len(chosen)) * _NUGGET / (weight.T / weight.max(axis=1)).T.clip(0.05)[:, None]
    best, fewer = np.linalg.solve(among, logarithms), np.zeros(logarithms.shape)
    fewer[:, :some] = np.linalg.solve(among[:, :some, :some], logarithms[:, :some])

    # Each seed's departure from its case's mean, and the few sums of those that hold nearly all of the variance.
    departures = [(own / own.mean(axis=0) - 1).T / math.sqrt(len(own) * (len(own) - 1)) for own in ratios]
    shifts = list(map(np.linalg.solve, among, departures))
    effects = np.hstack(
        [own[:, None] * (kernel @ shift) for own, kernel, shift in zip(shares, between, shifts, strict=True)]
    )
    axes = np.linalg.svd(effects, full_matrices=False)[2][: RESAMPLES - 1]
    axes *= np.where(axes @ effects.sum(axis=0) < 0, -1, 1)[:, None]
    mixed = axes.T @ helmert(RESAMPLES)[: len(axes)] * math.sqrt(RESAMPLES / (RESAMPLES - 1))
    parts = np.split(mixed, np.cumsum([len(own) for own in ratios])[:-1])
    return np.concatenate(
        [best, fewer, best + [shift @ own for shift, own in zip(shifts, parts, strict=True)]], axis=-1
    )
