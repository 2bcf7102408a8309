"""One pile, analysed as far as the search needs it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.special import ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.monopile import soil_cases
from bn_owt.monopile.anchors import Anchors
from bn_owt.monopile.assembly import Sections
from bn_owt.monopile.batches import Batch, stacked
from bn_owt.monopile.fatigue import FatigueCheck, angles_of, terms_of_batches
from bn_owt.monopile.ground import between_moduli, extreme_load, load_curves
from bn_owt.monopile.load_spectra import LoadSpectra, load_spectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.search.outline import Outline
from bn_owt.monopile.search.stations import Stations
from bn_owt.monopile.search.terms import SCORES, Knowledge, Scatter
from bn_owt.monopile.spectral import MomentSpectra
from bn_owt.monopile.tables import simulated
from bn_owt.monopile.tables.equivalent import LOW, uncertain_damping
from bn_owt.monopile.tables.failure import chance_of_fatigue
from bn_owt.monopile.tables.ground import probabilities
from bn_owt.monopile.weld_system import in_zones
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution

_TRIED = np.array([-4.0, -2.9, -2.0, -1.1, 0.2, 2.6])
"""The scores of the first frequency at which the damage is found."""
_BINS, _STEP = 40, 0.01
_PER_WALL = 0.87
"""The power by which the stress falls with the wall, less the S-N curve's thickness effect."""


@dataclass(frozen=True, eq=False)
class Trial:
    """`reached` is the probability of each bin of frequency, by score of the soil. `damage` is its logarithm by bin and
    weld, and `by_frequency` that one's slope against ln f. `power` is that of each weld's wall.
    `plain` is the logarithm by score of the soil and weld, with nothing else uncertain."""

    outline: Outline
    walls: Array
    stations: Stations
    reached: Array
    damage: Array
    by_frequency: Array
    power: Array
    plain: Array

    @classmethod
    def of(cls, outline: Outline, walls: Array, scatter: Scatter, anchors: Anchors, execution: Execution) -> "Trial":
        walls = walls.clip(*outline.bounds)
        of = outline.of.with_piles({"trial": outline.pile(walls)})
        (monopile,), loads, check = of.designs.monopiles.values(), of.designs.loads, of.designs.check
        (curve,) = simulated.frequency_curves(of, of.modulus.span(5), True, execution).values()
        logarithms, reached = _frequencies(curve, of.modulus(SCORES), scatter)
        shares = np.cumsum(masses := Knowledge().weights @ reached) - masses / 2
        tried = np.interp(_TRIED, ndtri(shares.clip(1e-12, 1 - 1e-12)), logarithms) + 2e-3 * _TRIED
        cases = simulated.tuned_cases(of, "trial", curve, np.exp(tried), execution, quiet=True)
        (batch,) = stacked(soil_cases.assembled(cases, execution), *terms_of_batches(loads, check))
        # On softer soil the mode changes too, but thinner walls change little beside the frequency.
        softer = replace(batch, systems=[[own.retuned(math.exp(-_STEP)) for own in level] for level in batch.systems])
        damping = uncertain_damping(of)
        tasks = [(batch, loads), (softer, loads), *([(batch, damping.variants[LOW].loads)] if damping else [])]
        terms = [(*own, check, load_spectra(own[1], execution), anchors) for own in tasks[::-1]]
        *others, (damage, powers) = execution.map("", _at_welds, terms)
        slopes = (damage - others[-1][0]) / _STEP
        plain = make_interp_spline(tried, damage, 2)(np.log(curve(of.modulus(SCORES))).clip(tried[0], tried[-1]))
        if damping:
            damage = damage + scatter.rest.for_damping(others[0][0] - damage)
        sections = Sections(*(own[0] for own in vars(batch.sections).values()))
        damage = damage - np.array(scatter.credit) @ in_zones(sections.depth, monopile.support.depth)[1:3]
        spline, inside = CubicSpline(tried, damage, bc_type="natural"), logarithms.clip(tried[0], tried[-1])
        return cls(
            outline,
            walls,
            Stations(outline, walls, monopile.on_soil(of.modulus.median), sections),
            reached,
            spline(inside) + spline(inside, 1) * (logarithms - inside)[:, None],
            make_interp_spline(tried, slopes, 1)(inside),
            _PER_WALL * powers[2],
            plain,
        )

    def in_the_ground(self, execution: Execution) -> Array:
        """The probabilities of overturning and of a lasting tilt, by score of the soil."""
        of = self.outline.of
        if of.ground is None:
            return np.zeros((2, len(SCORES)))
        monopile, few = self.stations.monopile, of.modulus(np.array([-4.0, -0.5, 3.5]))
        load = extreme_load(monopile.support, of.designs.loads, of.ground)
        curves = load_curves([(monopile, own, load.moment / load.shear) for own in few], execution)
        moduli = of.modulus(SCORES[::4])
        found = probabilities(between_moduli(few, curves, moduli), moduli, load, of.ground).clip(1e-15, 1 - 1e-15)
        return np.asarray(ndtr(CubicSpline(SCORES[::4], ndtri(found), axis=1)(SCORES)))

    def fatigue(self, known: Knowledge, scatter: Scatter) -> float:
        damage = of_the_structure(self.damage, self.stations, scatter) + known.wear + scatter.wear
        return float(chance_of_fatigue(scatter.damage, damage) @ (known.weights @ self.reached))


def of_the_structure(damage: Array, stations: Stations, scatter: Scatter) -> Array:
    """From ln of each weld's damage, to that of the one weld that stands for all."""
    worst = damage.max(axis=-1)
    if not stations.outline.of.has_weld_system:
        return np.asarray(worst)
    order = scatter.rest.order
    alike = np.exp(order * (damage - worst[..., None])) @ stations.weld_counts
    return np.asarray(worst + np.log(np.maximum(alike, 1)) / order)


def _at_welds(batch: Batch, loads: LifetimeLoads, check: FatigueCheck, spectra: LoadSpectra, anchors: Anchors) -> Array:
    """The logarithm of the damage, and the power of the stress with which it grows; by soil and weld."""
    moments = MomentSpectra.of(batch, loads, spectra)
    found = moments.damage(moments.worst_angles(angles_of(loads)), check)
    return np.array([np.log(anchors.damage(found)[0]), np.average(found.traits[..., -1], 0, found.damage)])


def _frequencies(curve: Curve, moduli: Array, scatter: Scatter) -> tuple[Array, Array]:
    """Evenly spaced logarithms of the first frequency, and their probabilities on each soil."""
    scores, weights = normal_grid(0.5, 4.5)
    (soil, by_soil), (tuning, by_tuning) = (
        (own(scores), weights) if own else (np.ones(1),) * 2 for own in (scatter.soil, scatter.frequency)
    )
    reached = np.log(curve(moduli[:, None] * soil))[..., None] + np.log(tuning)
    centre = reached[len(moduli) // 2, len(soil) // 2, len(tuning) // 2]
    # No soil and no tuning is as far out as both together.
    low, high = centre + (0.72 if tuning.size > 1 else 1) * (np.array([reached.min(), reached.max()]) - centre)
    bins = np.linspace(low - 1e-3, high + 1e-3, _BINS)
    index, share = np.divmod(((reached - bins[0]) / (bins[1] - bins[0])).clip(0, _BINS - 1.001), 1)
    cells, masses = index.astype(int) + _BINS * np.arange(len(moduli))[:, None, None], np.outer(by_soil, by_tuning)
    found = np.bincount(
        np.append(cells, cells + 1), np.append(masses * (1 - share), masses * share), _BINS * len(moduli)
    )
    return bins, found.reshape(len(moduli), _BINS)
