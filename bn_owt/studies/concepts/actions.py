"""Petrini et al.'s parked combinations (Table 4), resultants given directly (Table 5), and a ship's impact."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.response import frame_loads
from bn_owt.response.loads import Morison
from bn_owt.site.constants import AIR_DENSITY
from bn_owt.site.current import current_profile
from bn_owt.site.turbulence import power_law
from bn_owt.structure.beam import Loads
from bn_owt.studies.concepts.building import Built
from bn_owt.studies.concepts.inputs import Schema

GIVEN = "resultants"
HEADINGS = np.radians(np.add.outer([0, 90, 180, 270], [0, 30, 45, 60]).ravel())
"""Along and between the faces of frames with three or four legs."""
_PHASES = np.radians(np.arange(-100, 21, 10))
"""From before the largest acceleration to past the crest."""


@dataclass(frozen=True, eq=False)
class Action:
    """Factored loads without weight, with sets for all headings. Of the first: the `resultants` on rotor, tower and in
    the water (N), and the `profile` along the wind (N/m at the model's points)."""

    loads: Loads
    resultants: tuple[float, float, float]
    profile: Array


def morison_of(inputs: Schema) -> Morison:
    loads = inputs.loads
    return Morison(inputs.site.water_density, loads.inertia_coefficient, loads.drag_coefficient, loads.diffraction)


def current_at(inputs: Schema, elevations: Array) -> Array:
    """The wind-driven part is 1 % of the 100-year wind at 10 m (Eq. 10), taken over ten minutes instead of an hour."""
    site = inputs.site
    at_ten = power_law(np.array(10.0), site.extremes.wind_speed, inputs.hub_height, site.shear).item()
    return current_profile(elevations, site.depth, site.extremes.current, 0.01 * at_ten)


def combinations(built: Built) -> dict[str, Action]:
    extremes = built.inputs.site.extremes
    winds = extremes.wind_speed * extremes.gust_factor, extremes.wind_speed * extremes.reduced_gust_factor
    reduced, largest = (
        _water(built, extremes.wave_height * f, True) for f in (extremes.reduced_wave_factor, extremes.wave_factor)
    )
    found = {
        "6.1b": _action(built, winds[0], reduced),
        "6.1c": _action(built, winds[1], largest),
        "6.3b": _action(built, extremes.annual_wind_speed * extremes.gust_factor, reduced),
    }
    if given := built.concept.resultants:
        spread = [own[..., :1] for own in _water(built, extremes.wave_height * extremes.reduced_wave_factor, False)]
        found[GIVEN] = _action(built, winds[0], spread, (given.rotor, given.tower, given.water))
    return found


def impact(built: Built) -> Loads:
    """From every heading, on the main tube at sea level that a ship meets first."""
    model = built.model
    nodes = np.unique(model.ends[np.isin(model.role, ("tower", "column", "leg"))])
    level = np.abs(model.nodes[nodes, 2])
    nodes = nodes[level <= level.min() + 0.5]
    directions = [frame_loads.direction(heading) for heading in HEADINGS]
    return joined(
        [
            model.point_loads(nodes[(model.nodes[nodes] @ d).argmin()], built.inputs.loads.ship_impact * d)
            for d in directions
        ]
    )


def joined(parts: list[Loads]) -> Loads:
    return Loads(np.concatenate([part.elements for part in parts], axis=-1), np.hstack([part.nodes for part in parts]))


def _water(built: Built, height: float, stretched: bool) -> list[Array]:
    """By heading, at the phases of the largest shear and of the largest moment."""
    inputs, model, found = built.inputs, built.model, []
    site, z = inputs.site, model.points[..., 2]
    for heading in HEADINGS:
        wave, current = (height, site.extremes.wave_period), current_at(inputs, z)
        force = frame_loads.regular_wave(
            model, morison_of(inputs), site.depth, wave, current, heading, _PHASES, stretched
        )
        along = (force * frame_loads.direction(heading)).sum(axis=2)
        found.append(
            force[..., [np.tensordot(model.weights * lever, along, 2).argmax() for lever in (1, z + site.depth)]]
        )
    return found


def _action(built: Built, speed: float, water: list[Array], given: tuple[float, float, float] | None = None) -> Action:
    """With `given` resultants, each of the three parts keeps its spread and takes no factor."""
    inputs, model, parts, firsts = built.inputs, built.model, [], []
    speeds = power_law(model.points[..., 2], speed, inputs.hub_height, inputs.site.shear)
    for heading, wet in zip(HEADINGS, water, strict=True):
        along, dry = (
            frame_loads.direction(heading),
            frame_loads.wind_drag(model, speeds, heading, inputs.loads.tower_drag),
        )
        sums = [np.tensordot(model.weights, (force * along).sum(axis=2), 2).max() for force in (dry, wet)]
        own = np.array([AIR_DENSITY / 2 * inputs.turbine.parked_drag_area * speed**2, *sums])
        factors = np.divide(given, own) if given else np.full(3, inputs.loads.environmental_factor)
        lines = factors[1] * dry + factors[2] * wet
        parts.append(model.line_loads(lines).plus(factors[0] * own[0], model.point_loads(built.hub, along)))
        firsts.append((tuple((factors * own).tolist()), lines[:, :, 0, 0]))
    return Action(joined(parts), *firsts[0])
