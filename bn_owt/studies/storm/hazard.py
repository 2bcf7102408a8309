"""From the keys and files of `storm.hazard` to the storms that are simulated."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt.errors import InputError, warn
from bn_owt.readers.metocean import read_metocean
from bn_owt.readers.storms import read_storms
from bn_owt.site.climate import HUB
from bn_owt.site.constants import GRAVITY
from bn_owt.site.storms import Storm, return_values, wave_factor, wind_factor
from bn_owt.site.turbulence import normal_turbulence
from bn_owt.site.waves import period_ratio, wave_number
from bn_owt.studies.document import Document, changed, value_at
from bn_owt.studies.monopile.inputs import Installation
from bn_owt.studies.schema import validated
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.sources import Source
from bn_owt.studies.storm import keys

_KEY = "storm.hazard"


@dataclass(frozen=True)
class Converted:
    """A storm as the `hazard` has it, at the hub; and as it is `simulated`.

    `ursell` is H L^2 / d^3 of its likeliest largest wave, which is `depth_limited` if it would pass the wave limit.
    """

    hazard: Storm
    simulated: Storm
    depth_limited: bool
    ursell: float


def with_hazard_files(data: Document, shelf: Shelf) -> Document:
    """The study's keys, with the columns of the hazard from its `file` or its `record`."""
    given = {name: value for name in ("file", "record") if (value := value_at(data, f"{_KEY}.{name}")) is not None}
    if not given:
        return data
    if len(given) > 1:
        raise InputError(f"{_KEY}: give a file or a record, not both.")
    ((name, source),) = ((name, validated(Source, value, f"{_KEY}.{name}")) for name, value in given.items())
    if name == "file":
        table = shelf.read(f"{_KEY}.file", source, read_storms)
        columns, height = table.rows.to_dict("list"), table.wind_height
    else:
        columns, height = _fitted(source, shelf)
    stated = value_at(data, f"{_KEY}.wind_height")
    if stated is None and height is None:
        raise InputError(f'{_KEY}.wind_height: the {name} does not say how high the wind is. Give "10 m" or "{HUB}".')
    if stated is not None and height is not None and stated not in (height, f"{height} m".replace(".0 ", " ")):
        warn(f"{_KEY}.wind_height = {stated} overrides the heading of the wind, which says {height}.")
    shelf.note(
        f"Its storms take the place of any in the study. Check that the averaging periods in {_KEY} are this file's."
    )
    found = {"peak_period": None, **columns, "wind_height": stated or height}
    return changed(data, {f"{_KEY}.{key}": value for key, value in found.items()})


def _fitted(source: Source, shelf: Shelf) -> tuple[Document, float | str | None]:
    record = shelf.read(f"{_KEY}.record", source, read_metocean)
    fits = record._fits()
    if "wave_height" not in fits:
        raise InputError(f"{_KEY}.record: {record._too_short()}")
    if "wind_speed" not in fits:
        raise InputError(f"{_KEY}.record: it has too few whole years of wind. Give the storms as a table instead.")
    for name, fit in fits.items():
        value, error = fit.value(1e4)
        shelf.note(
            f"Gumbel's line through {fit.years} annual maxima gives a 10 000-year {name.replace('_', ' ')} of "
            f"{value:.3g}, with a standard error of {100 * error / value:.0f} %. storm.variables.climate must "
            "cover that."
        )
    periods = [1, min(fit.years for fit in fits.values())]
    columns = {name: [fit.location + fit.scale * math.log(t) for t in periods] for name, fit in fits.items()}
    return {"return_period": periods, **columns}, record._climate.wind_height


def storms_of(plant: Installation, storm: keys.Storm) -> list[Converted]:
    """Wind and waves of one return period come together, from one side. That is cautious."""
    hazard, depth, periods = storm.hazard, plant.site.depth, np.array(storm.return_periods, float)
    to_hub = 1.0 if isinstance(hazard.wind_height, str) else (plant.hub_height / hazard.wind_height) ** hazard.shear
    winds = to_hub * return_values(hazard.return_period, hazard.wind_speed, periods)
    heights = return_values(hazard.return_period, hazard.wave_height, periods)
    if winds[0] < 5 or heights[0] < 0.2:
        raise InputError(f"storm.return_periods: at {periods[0]:g} years the hazard's lines give a calm. Start higher.")
    factors = (
        np.divide(hazard.peak_period, np.sqrt(np.divide(hazard.wave_height, GRAVITY))) if hazard.peak_period else None
    )
    steepness = (
        hazard.period_factor if factors is None else np.interp(np.log(periods), np.log(hazard.return_period), factors)
    )
    peaks = steepness * np.sqrt(np.minimum(heights, hazard.sea_limit * depth) / GRAVITY)
    ratio, found = period_ratio("zero_crossing", hazard.peakedness), []
    for period, wind, height, peak in np.column_stack([periods, winds, heights, peaks]).tolist():
        gusty = wind * wind_factor(
            hazard.wind_averaging, storm.duration, normal_turbulence(wind, hazard.turbulence) / wind
        )
        rough = height * wave_factor(hazard.wave_averaging, storm.duration, peak / ratio)
        largest, limit = rough * math.sqrt(math.log(storm.duration * ratio / peak) / 2), hazard.wave_limit * depth
        length = 2 * math.pi / wave_number(np.array([1 / peak]), depth).item()
        simulated = Storm(period, gusty, min(rough, hazard.sea_limit * depth), peak)
        limited = largest > limit or simulated.wave_height < rough
        found.append(
            Converted(Storm(period, wind, height, peak), simulated, limited, min(largest, limit) * length**2 / depth**3)
        )
    return found
