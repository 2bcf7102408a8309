"""One pile, analysed; and from that, the best walls for its diameter and penetration.

Near a trial, a weld's damage is a power of its own wall and of the first frequency, and that frequency follows from
Rayleigh's quotient. Each wall is then the least that its bounds, its welds, and the worth of stiffness allow.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.special import logsumexp, ndtr, ndtri

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.monopile import soil_cases
from bn_owt.monopile.anchors import Anchors
from bn_owt.monopile.assembly import Monopile, Sections
from bn_owt.monopile.batches import Batch, stacked
from bn_owt.monopile.fatigue import FatigueCheck, angles_of, terms_of_batches
from bn_owt.monopile.ground import between_moduli, extreme_load, load_curves
from bn_owt.monopile.load_spectra import LoadSpectra, load_spectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.search.outline import Outline
from bn_owt.monopile.search.terms import SCORES, Knowledge, Scatter, Stakes
from bn_owt.monopile.spectral import MomentSpectra
from bn_owt.monopile.tables import simulated
from bn_owt.monopile.tables.damping import LOW, as_more_damage, uncertain_damping
from bn_owt.monopile.tables.failure import chance_of_fatigue
from bn_owt.monopile.tables.ground import probabilities
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution
from bn_owt.structure.element import GAUSS_WEIGHTS
from bn_owt.structure.support import tube_area, tube_inertia

_TRIED = np.array([-4.0, -2.9, -2.0, -1.1, 0.2, 2.6])
"""The scores of the first frequency at which the damage is found."""
_BINS, _STEP = 40, 0.01
_PER_WALL = 0.87
"""The power by which the stress falls with the wall, less the S-N curve's thickness effect."""
_WORTH_OF_STIFFNESS = np.append(0, np.geomspace(0.25, 12, 9))
"""The shares of the steel that one might pay for a share of the first frequency."""
_FURTHEST = 1.6


@dataclass(frozen=True, eq=False)
class Walls:
    """By station (m); the `steel` in kilograms of cylinder that cost as much; and the probability of `fatigue`."""

    walls: Array
    steel: float
    fatigue: float


@dataclass(frozen=True, eq=False)
class Trial:
    """`reached` is the probability of each bin of frequency, by score of the soil. `damage` is its logarithm by bin and
    weld, and `by_frequency` that one's slope against ln f. `power` is that of each weld's wall.
    `plain` is the logarithm by score of the soil and weld, with nothing else uncertain."""

    outline: Outline
    walls: Array
    monopile: Monopile
    sections: Sections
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
            damage = damage + as_more_damage(others[0][0] - damage, damping, scatter.effects, 0)
        spline, inside = CubicSpline(tried, damage, bc_type="natural"), logarithms.clip(tried[0], tried[-1])
        return cls(
            *(outline, walls, monopile.on_soil(of.modulus.median)),
            Sections(*(own[0] for own in vars(batch.sections).values())),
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
        load, few = (
            extreme_load(self.monopile.support, of.designs.loads, of.ground),
            of.modulus(np.array([-4.0, -0.5, 3.5])),
        )
        curves = load_curves([(self.monopile, own, load.moment / load.shear) for own in few], execution)
        moduli = of.modulus(SCORES[::4])
        found = probabilities(between_moduli(few, curves, moduli), moduli, load, of.ground).clip(1e-15, 1 - 1e-15)
        return np.asarray(ndtr(CubicSpline(SCORES[::4], ndtri(found), axis=1)(SCORES)))

    def fatigue(self, known: Knowledge, scatter: Scatter) -> float:
        return float(
            chance_of_fatigue(scatter.damage, self.damage.max(axis=1) + known.wear + scatter.wear)
            @ (known.weights @ self.reached)
        )

    def best_walls(self, known: Knowledge, scatter: Scatter, stakes: Stakes, ground: Array) -> Walls:
        """`ground` has the probabilities of overturning and of a tilt, given what is `known`."""
        chances, damage = known.weights @ self.reached, self.damage + known.wear + scatter.wear
        # Welds are compared by a mean of their damage that stresses the frequencies at which they would fail.
        order = min(5.6 / float(np.ptp(np.log(scatter.damage(np.array([-1.0, 1]))))), 6)
        weighted = order * damage + np.log(np.maximum(chances, 1e-300))[:, None]
        level = logsumexp(weighted, axis=0) / order
        slope = (np.exp(weighted - order * level) * self.by_frequency).sum(axis=0)
        (cylinder, cone), (strain, kinetic), (weld, station, thicker) = self._steel, self._energy, self._needs
        steel, (low, high) = cylinder + stakes.cone * cone, np.log(self.outline.bounds / self.walls)
        low, high = low.clip(-math.log(_FURTHEST)), high.clip(None, math.log(_FURTHEST))
        starts, total = np.unique(station, return_index=True), float(self.masses @ [1, stakes.cone])

        by_code = known.weights @ self.plain + known.wear - math.log(stakes.most_damage)

        def shift_of(growth: Array) -> Array:
            return np.asarray(-np.expm1(-growth) @ strain - np.expm1(growth) @ kinetic) / 2

        def tried(allowed: Array, worth: Array) -> tuple[Array, ...]:
            stiff = (
                np.log(np.maximum(worth[:, None] * strain / (2 * steel / total + worth[:, None] * kinetic), 1e-9)) / 2
            )
            shift = np.zeros(len(allowed))
            for _ in range(7):
                needed = (np.maximum(level - allowed[:, None], by_code) + slope * shift[:, None]) / self.power
                growth = stiff.copy()
                by_weld = np.maximum.reduceat(needed[:, weld] - thicker, starts[1], axis=1)
                growth[:, starts[0]] = np.maximum(growth[:, starts[0]], by_weld)
                shift += 0.6 * (shift_of(growth := growth.clip(low, high)) - shift)
            grown = np.minimum(
                growth @ self._between[0] + self._thicker[0], growth @ self._between[1] + self._thicker[1]
            )
            worn = damage + self.by_frequency * shift_of(growth)[:, None, None] - (self.power * grown)[:, None]
            fatigue, built = (
                chance_of_fatigue(scatter.damage, worn.max(axis=-1)) @ chances,
                total + np.expm1(growth) @ steel,
            )
            return built * stakes.factor(fatigue + ground[0], ground[1]), growth, built, fatigue

        # A grid of the allowed damage and the worth of stiffness, and finer ones about its best.
        levels, worths = level.max() + np.linspace(-2.4, 2.4, 9), _WORTH_OF_STIFFNESS
        for _ in range(4):
            allowed, worth = (own.ravel() for own in np.meshgrid(levels, worths))
            cost, growth, built, fatigue = tried(allowed, worth)
            best = int(cost.argmin())
            levels = allowed[best] + (levels[1] - levels[0]) * np.linspace(-1, 1, 7)
            worths = (
                worth[best]
                + (0.5 * worth[best] + 0.2 if len(worths) > 3 else np.ptp(worths) / 4) * np.array([-1, 0, 1])
            ).clip(0)
        return Walls(self.walls * np.exp(growth[best]), float(built[best]), float(fatigue[best]))

    @cached_property
    def masses(self) -> Array:
        return self.outline.of.designs.installation.steel_masses(self.outline.pile(self.walls))

    @cached_property
    def _steel(self) -> Array:
        """By station, the kilograms of cylinder and of cone that go with its wall."""
        outline, density = self.outline, self.monopile.support.steel.density
        walls, halves = self.walls[outline.stations], np.array([[(can.top - can.bottom) / 2] for can in outline.cans])
        masses = density * np.pi * walls * (np.array([can.diameter for can in outline.cans]) - 2 * walls) * halves
        conical = np.array([[can.is_conical] for can in outline.cans])
        return outline.by_station(np.array([masses * ~conical, masses * conical]), np.add)

    @cached_property
    def _energy(self) -> Array:
        """By station, its steel's shares of the first mode's energy of strain and of motion."""
        beam, steel = self.monopile.beam, self.monopile.support.steel
        mode, section = beam.modes(self.monopile.initial_springs), beam.support.section(beam.points)
        curvature, deflection = (
            (own @ mode.shapes[beam.freedoms])[..., 0] for own in (beam.shapes.curvature, beam.shapes.deflection)
        )
        strain = steel.modulus * tube_inertia(*section) * (curvature / (2 * np.pi * mode.frequencies)) ** 2
        both = (
            np.array([strain, steel.density * tube_area(*section) * deflection**2])
            * GAUSS_WEIGHTS
            * beam.lengths[:, None]
        )
        return np.asarray(both.reshape(2, -1) @ self._shares(beam.points.ravel()).T)

    def _shares(self, elevations: Array) -> Array:
        """Of each station (rows) in the wall at these elevations."""
        cans, found = self.outline.cans, np.zeros((len(self.walls), len(elevations)))
        index = np.searchsorted([can.top for can in cans[:-1]], elevations)
        bottom, top = np.array([(can.bottom, can.top) for can in cans])[index].T
        upper = ((elevations - bottom) / (top - bottom)).clip(0, 1)
        for end, share in enumerate((1 - upper, upper)):
            np.add.at(found, (self.outline.stations[index, end], np.arange(len(elevations))), share)
        return found

    @cached_property
    def _sides(self) -> Array:
        """Of each station in the wall just below and just above each weld. The tower's base has two welds."""
        elevations, base = self.monopile.beam.nodes[self.sections.node], self.monopile.tower_base
        own_side = np.where(self.sections.on_tower, 1e-6, -1e-6)
        return np.array(
            [
                self._shares(elevations + np.where(np.isclose(elevations, base), own_side, side))
                for side in (-1e-6, 1e-6)
            ]
        )

    @cached_property
    def _between(self) -> Array:
        """Of each station's growth in that of the wall on either side of each weld."""
        return np.asarray(self._sides * self.walls[:, None] / (self.walls @ self._sides)[:, None])

    @cached_property
    def _thicker(self) -> Array:
        """The logarithm of either side's wall over the thinner one."""
        walls = np.log(self.walls @ self._sides)
        return np.asarray(walls - walls.min(axis=0))

    @cached_property
    def _needs(self) -> tuple[Array, Array, Array]:
        """Welds, in the order of the stations that must grow for them, and how much thicker those are already."""
        station, side, weld = np.nonzero((self._sides > 0.3).swapaxes(0, 1))
        return weld, station, self._thicker[side, weld]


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
