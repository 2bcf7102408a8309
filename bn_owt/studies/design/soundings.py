"""A cone test as a measurement of the soil's modulus, as the pile feels it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError, listing, warn
from bn_owt.site import cpt
from bn_owt.site.cpt import Sounding
from bn_owt.studies.design import physics
from bn_owt.studies.design.inputs import Choice, Modulus, Schema
from bn_owt.studies.design.probes import on_soil

_LEAST_COVERED = 0.1
_BETWEEN_DEPTHS = 0.4 * math.sqrt(2)
"""The sd of the difference in ln modulus between two ranges of depth, if each scatters by an assumed 40 %."""


@dataclass(frozen=True)
class Measurement:
    """`modulus` (Pa) is the true one times a lognormal error of median 1, whose logarithm has the sd `scatter`.

    `covered`, `clay` and `unread` are shares of the soil's strain energy in the first mode. Without enough sand,
    there is no modulus.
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
        parts = f"{100 * self.clay:.0f} % is clay and {100 * self.unread:.0f} % has no usable reading"
        if self.modulus is None or self.scatter is None:
            return f"{self.name} is not used: of the soil that holds the pile, {parts}."
        return (
            f"{self.name} reads {self.modulus / 1e6:.3g} MPa, with a standard error of a factor "
            f"{math.exp(self.scatter):.2f}. Of the soil that holds the pile, {parts}."
        )


def correlation_scatter(inputs: Choice) -> float:
    return (inputs.soil.soundings and inputs.soil.soundings.scatter) or cpt.MODULUS_SCATTER


def measurements(inputs: Schema, soundings: Sequence[Sounding]) -> tuple[Measurement, ...]:
    """Each depth counts by its strain energy, for the middle design on the median soil (Rayleigh's principle)."""
    keys = inputs.soil.soundings
    # The prior is relative to the profile, so the sounding that made the profile has been counted.
    soundings = [s for s in soundings if keys and s.name.casefold() != (keys.profile or "").casefold()]
    if keys is None or not soundings:
        return ()
    design = sorted(inputs.candidates, key=lambda d: physics.steel_masses(inputs, d).sum())[len(inputs.candidates) // 2]
    structure, mudline = on_soil(inputs, design, physics.median_modulus(inputs)), -inputs.site.depth
    beam, depths = structure.beam, np.arange(cpt.SLICE / 2, inputs.penetration_of(design), cpt.SLICE)
    shape = beam.modes(structure.curve(np.zeros(beam.points.shape))[1]).shapes[::2, 0]
    springs = structure.profile.curve(depths, beam.support.section(mudline - depths)[0])(np.zeros(len(depths)))[1]
    energy = springs * np.interp(mudline - depths, beam.nodes, shape) ** 2
    energy, per_shear_modulus = energy / energy.sum(), _modulus_per_shear_modulus(inputs, depths, keys.unit_weight)
    found = []
    for sounding in soundings:
        slices = sounding._slices(keys.unit_weight).reindex(range(len(depths)))
        local = slices["shear_modulus"].to_numpy() * (
            keys.modulus_ratio if per_shear_modulus is None else per_shear_modulus
        )
        known = np.isfinite(local)
        covered, clay = float(energy @ known), float(energy @ (slices["kind"] == "clay").to_numpy())
        modulus = scatter = None
        if covered >= _LEAST_COVERED:
            modulus = float(energy[known] @ local[known] / covered)
            scatter = math.hypot(correlation_scatter(inputs), (1 - covered) * _BETWEEN_DEPTHS)
        found.append(
            Measurement(
                sounding.name, sounding.x, sounding.y, modulus, scatter, covered, clay, max(1 - covered - clay, 0)
            )
        )
    if unused := [entry.name for entry in found if entry.modulus is None]:
        warn(
            f"The soundings {listing(unused)} show sand for under 10 % of the soil that holds the pile, and "
            "are not used."
        )
    if partial := [entry.name for entry in found if entry.modulus and entry.covered < 0.7]:
        warn(
            f"The soundings {listing(partial)} show clay, or nothing, for over 30 % of the soil that holds the pile. "
            "Their sand is taken to speak for the rest, with a wider error."
        )
    return tuple(found)


def _modulus_per_shear_modulus(inputs: Schema, depths: Array, unit_weight: float) -> Array | None:
    """Layers are as stiff as given where G_max is that of a sand with their friction angle. Other layers give NaN."""
    layers, stress = inputs.soil.layers, unit_weight * depths
    if not layers:
        return None
    angles = np.array([layer.friction_angle or np.nan for layer in layers])
    angles = angles[np.searchsorted([layer.bottom for layer in layers], depths)]
    return (inputs.soil.reference_modulus or 0) / cpt.shear_modulus(cpt.cone_resistance(angles, stress), stress)


def updated(inputs: Schema, soundings: Sequence[Sounding]) -> tuple[Schema, tuple[Measurement, ...]]:
    """For one turbine: the inputs with the soil's prior conditioned on the soundings at its place."""
    keys = inputs.soil.soundings
    if keys is None:
        return inputs, ()
    if len(soundings) > 1 and keys.names is None:
        raise InputError(
            f"soil.soundings.names: the files hold {listing(s.name for s in soundings)}. Name those at this turbine's "
            'position; a study of kind "farm" can use distant ones too.'
        )
    found = measurements(inputs, soundings)
    readings = np.array([(math.log(m.modulus), m.scatter) for m in found if m.modulus]).reshape(-1, 2)
    if not len(readings):
        return inputs, found
    centre, variance = math.log(physics.median_modulus(inputs)), math.log1p(inputs.soil.modulus.cov**2)
    shared = keys.shared_error * correlation_scatter(inputs) ** 2
    gains = variance * np.linalg.solve(
        variance + shared + np.diag(readings[:, 1] ** 2 - shared), np.ones(len(readings))
    )
    check_surprise(
        [m.name for m in found if m.modulus], (readings[:, 0] - centre) / np.sqrt(variance + readings[:, 1] ** 2)
    )
    centre, variance = centre + gains @ (readings[:, 0] - centre), variance * (1 - gains.sum())
    modulus = Modulus.model_construct(mean=math.exp(centre + variance / 2), cov=math.sqrt(math.expm1(variance)))
    return inputs.model_copy(update={"soil": inputs.soil.model_copy(update={"modulus": modulus})}), found


def check_surprise(names: Sequence[str], scores: Array) -> None:
    if far := [name for name, score in zip(names, scores, strict=True) if abs(score) > 3]:
        warn(
            f"The readings at {listing(far)} lie over three standard deviations from the prior. Check their units, "
            "and soil.modulus."
        )
