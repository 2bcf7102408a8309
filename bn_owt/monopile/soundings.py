"""A cone test as a measurement of the soil's modulus, as the pile feels it."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import listing, warn
from bn_owt.monopile.designs import Designs
from bn_owt.monopile.installation import Installation
from bn_owt.monopile.profiles import shear_moduli, slice_depths, strain_energy
from bn_owt.reliability.variables import Lognormal, check_against_prior
from bn_owt.runtime.execution import Execution
from bn_owt.site import cpt
from bn_owt.site.cpt import Sounding
from bn_owt.site.cpt_soil import Correlations, by_depth
from bn_owt.site.soil import Sand
from bn_owt.site.soil_errors import averaged

_LEAST_COVERED = 0.1
_BETWEEN_DEPTHS = 0.4 * math.sqrt(2)
"""The sd of the difference in ln modulus between two ranges of depth, if each scatters by an assumed 40 %."""


@dataclass(frozen=True)
class ConeTests:
    """`unit_weight` is the submerged one (N/m^3). On linear springs, E_soil is `modulus_ratio` times G_max.

    The logarithm of G_max has the sd `scatter` about its correlation, and part of that error is shared.
    If another cone test `made_the_prior`, that has the shared part too.
    """

    soundings: tuple[Sounding, ...]
    unit_weight: float
    modulus_ratio: float
    scatter: float
    shared_error: float
    correlations: Correlations
    made_the_prior: bool


@dataclass(frozen=True)
class Measurement:
    """`modulus` (Pa) is the true one times a lognormal error of median 1, whose logarithm has the sd `scatter`.

    `covered`, `clay` and `unread` are shares of the soil's strain energy in the first mode. PISA's layers are covered
    whatever their soil, and others only in sand. Without enough of that, there is no modulus.
    """

    name: str
    x: float | None
    y: float | None
    modulus: float | None
    scatter: float | None
    covered: float
    clay: float
    unread: float

    def __str__(self) -> str:
        parts = (
            f"{100 * self.clay:.0f} % is clay and " * (self.clay > 0)
            + f"{100 * self.unread:.0f} % has no usable reading"
        )
        if self.modulus is None or self.scatter is None:
            return f"{self.name} is not used: of the soil that holds the pile, {parts}."
        return (
            f"{self.name} reads {self.modulus / 1e6:.3g} MPa, with a standard error of a factor "
            f"{math.exp(self.scatter):.2f}. Of the soil that holds the pile, {parts}."
        )


def measurements(tests: ConeTests, designs: Designs, prior: Lognormal) -> tuple[Measurement, ...]:
    """Each depth counts by its strain energy, for the middle design on the median soil (Rayleigh's principle)."""
    by_mass = np.argsort(designs.steel.sum(axis=1), kind="stable")
    installation, middle = designs.installation, designs.piles[by_mass[len(by_mass) // 2]]
    monopile, found = installation.on(middle).on_soil(prior.median), []
    depths = slice_depths(monopile)
    energy = strain_energy(monopile, monopile.beam.modes(monopile.initial_springs).shapes[:, 0])
    per_shear_modulus = _modulus_per_shear_modulus(tests, installation, depths)
    of_layers = shear_moduli(installation.soil, depths)
    in_pisa = np.isfinite(of_layers)
    for sounding in tests.soundings:
        slices = sounding._slices(tests.unit_weight).reindex(range(len(depths)))
        local = slices["shear_modulus"].to_numpy() * per_shear_modulus
        if in_pisa.any():
            read = by_depth(sounding, tests.correlations)["shear_modulus"].reindex(range(len(depths))).to_numpy()
            local = np.where(in_pisa, installation.modulus * read / of_layers, local)
        known = np.isfinite(local)
        covered, clay = float(energy @ known), float(energy @ ((slices["kind"] == "clay").to_numpy() & ~known))
        modulus = scatter = None
        if covered >= _LEAST_COVERED:
            modulus = float(energy[known] @ local[known] / covered)
            scatter = math.hypot(tests.scatter, (1 - covered) * _BETWEEN_DEPTHS)
            if in_pisa.all():
                scatter = averaged(depths, energy, 0 * depths + tests.scatter, tests.shared_error, known).total
        unread = max(1 - covered - clay, 0)
        found.append(Measurement(sounding.name, sounding.x, sounding.y, modulus, scatter, covered, clay, unread))
    unused, doubts = [entry.name for entry in found if entry.modulus is None], list[str]()
    if unused:
        doubts.append(
            f"The soundings {listing(unused)} are not used: under 10 % of the soil that holds the pile is read."
        )
    if partial := [entry.name for entry in found if entry.modulus and entry.covered < 0.7]:
        doubts.append(
            f"The soundings {listing(partial)} show clay, or nothing, for over 30 % of the soil that holds the pile. "
            "What they cover is taken to speak for the rest, with a wider error."
        )
    if doubts:
        warn(f"{' '.join(doubts)} Add any that start at the seabed.")
    return tuple(found)


def _modulus_per_shear_modulus(tests: ConeTests, installation: Installation, depths: Array) -> Array | float:
    """Layers are as stiff as given where G_max is that of a sand with their friction angle. Other layers give NaN."""
    layers, stress = installation.soil.layers, tests.unit_weight * depths
    if installation.has_linear_soil:
        return tests.modulus_ratio
    angles = np.array([layer.friction_angle if isinstance(layer, Sand) else np.nan for layer in layers])
    angles = angles[np.searchsorted([layer.bottom for layer in layers], depths)]
    return installation.modulus / cpt.shear_modulus(cpt.cone_resistance(angles, stress), stress)


def updated_prior(
    tests: ConeTests | None, designs: Designs, prior: Lognormal, execution: Execution
) -> tuple[Lognormal, tuple[Measurement, ...]]:
    """For one turbine: E_soil, given the soundings at its place."""
    if tests is None:
        return prior, ()
    with execution.step(""):
        found = measurements(tests, designs, prior)
    if not (used := [own for own in found if own.modulus]):
        return prior, found
    centre, variance, shared = math.log(prior.median), prior.log_sd**2, tests.shared_error * tests.scatter**2
    surprise, errors = np.array([(math.log(own.modulus or 1) - centre, own.scatter) for own in used]).T
    # Cone tests cannot tell of the bias that they have in common with the prior.
    learnt, common = (max(variance - shared, 0), 0.0) if tests.made_the_prior else (variance, shared)
    gains = learnt * np.linalg.solve(learnt + common + np.diag(errors**2 - shared), np.ones(len(used)))
    check_against_prior([own.name for own in used], surprise / np.sqrt(variance + errors**2))
    return Lognormal.of_logarithm(centre + gains @ surprise, variance - learnt * gains.sum()), found
