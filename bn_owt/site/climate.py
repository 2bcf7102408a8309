"""A site's wind and waves as they were recorded, and as load cases."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.errors import InputError, warn
from bn_owt.site.constants import YEAR
from bn_owt.site.extremes import months_of
from bn_owt.site.lumping import Seas, lumped, unit_damage
from bn_owt.site.waves import period_ratio

HUB = "hub"
BREAKING_SEA = 0.6
"""The highest Hs over the water's depth."""
_DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
Height = float | str | None
"""Of a wind: in m, at the hub, or unknown."""


@dataclass(frozen=True, eq=False)
class Climate:
    """Columns in SI, with NaN for no value. `period` is the "peak", "zero_crossing", "mean" or "energy" one, by `kind`.

    `weight` is each row's duration in a series with `times`, and otherwise its share of the time. `wind_speed` is one
    of the `winds`, which go by height.
    """

    wave_height: Array
    period: Array | None
    kind: str
    wind_speed: Array | None
    wind_height: float | str | None
    weight: Array
    times: Array | None = None
    winds: Mapping[Height, Array] = field(default_factory=dict)

    def with_wind_near(self, height: float) -> "Climate":
        """Of the winds that have at least 80 % as many values as the fullest."""
        counts = {level: np.isfinite(speed).sum() for level, speed in self.winds.items()}
        full = [level for level, count in counts.items() if count >= 0.8 * max(counts.values())]
        if not full:
            return self
        nearest = min(full, key=lambda level: abs(math.log(level / height)) if isinstance(level, float) else 0)
        return replace(self, wind_speed=self.winds[nearest], wind_height=nearest)

    def shortcomings(self) -> list[str]:
        """Why a series may not stand for the years to come."""
        if self.times is None:
            return []
        known = np.isfinite(self.wave_height)
        if (covered := self.weight[known].sum()) < 0.9 * YEAR:
            return [
                f"The record covers only {covered / 86400:.0f} days, so it misses seasons. Fatigue needs whole years."
            ]
        shares = np.bincount(months_of(self.times), self.weight * known, 12) * 12 / covered
        if shares.min() < 0.6 or shares.max() > 1.4:
            return ["The record covers some months much better than others, so it may be biased. Use whole years."]
        return []


def load_cases(
    climate: Climate,
    *,
    hub_height: float,
    depth: float,
    frequencies: Sequence[float],
    operating: Sequence[float],
    wind_height: float | str | None,
    weibull: Sequence[float] | None,
    shear: float,
    turbulence: float,
    peakedness: float,
    cases: int,
) -> tuple[pd.DataFrame, list[str]]:
    """The cases, and what was converted on the way.

    The turbulence intensity is I_15 (15 + 5 V) / (6 V), the form that gives K13's tabulated values.
    """
    if climate.period is None:
        raise InputError("it has no wave period, which load cases need.")
    notes, period = [], climate.period
    if climate.kind != "peak":
        period = period * (ratio := period_ratio(climate.kind, peakedness))
        notes.append(
            f"Peak periods are {ratio:.3f} times the {climate.kind.replace('_', '-')} periods, as in a JONSWAP sea of "
            f"peakedness {peakedness:g}."
        )
    if len(climate.winds) > 1 and not weibull:
        climate = climate.with_wind_near(hub_height)
        if wind_height and wind_height in climate.winds:
            climate = replace(climate, wind_speed=climate.winds[wind_height], wind_height=wind_height)
        at = "the hub" if climate.wind_height == HUB else f"{climate.wind_height:g} m"
        notes.append(
            f"Of the winds at {len(climate.winds)} heights, that at {at} is taken for the hub at {hub_height:g} m."
        )
    wind = _hub_wind(climate, hub_height, wind_height, weibull, shear, notes)
    whole = np.isfinite(wind + period + climate.wave_height) & (climate.weight > 0)
    waves = np.isfinite(climate.wave_height) & (climate.weight > 0)
    if not whole.any():
        raise InputError("no row has a wind speed, a wave height and a period together.")
    if lacking := int((waves & ~whole).sum()):
        # Sensors fail in storms, so a few rows can hold much of the damage.
        cubes = np.where(waves, climate.weight * climate.wave_height**3, 0)
        share = cubes[~whole].sum() / max(cubes.sum(), 1e-300)
        (warn if share > 0.02 or lacking > 0.05 * waves.sum() else notes.append)(
            f"{lacking} sea states lack a wind speed or a period, and are left out. They hold "
            f"{100 * share:.2g} % of the cubed wave heights."
        )
    total = climate.weight.sum() if climate.times is None else 1.0
    weight = climate.weight[whole]
    if climate.times is not None:
        weight = _with_seasons_evened(climate.times[whole], climate.wave_height[whole], weight)
    shares = total * weight / weight.sum()
    heights, highest = climate.wave_height[whole], 0.999 * BREAKING_SEA * depth
    if (breaking := shares[heights > highest].sum()) > 0:
        (warn if breaking > 0.02 else notes.append)(
            f"For {100 * breaking:.2g} % of the time the record's seas would break in {depth:g} m of water, and are "
            f"held at {highest:.3g} m. If it is from deeper water, give one from the site."
        )
    seas = Seas(wind[whole], np.minimum(heights, highest), period[whole], shares)
    edges = np.linspace(operating[0], operating[1], max(round((operating[1] - operating[0]) / 2), 1) + 1)
    damage = unit_damage(np.geomspace(frequencies[0], frequencies[1], 9).tolist(), depth, peakedness)
    found, (low, high) = lumped(seas, edges, damage, cases)
    found = replace(found, wave_height=np.minimum(found.wave_height, highest))
    speed = np.clip(found.wind_speed, 0.5, None)
    intensity = np.minimum(turbulence * (15 + 5 * speed) / (6 * speed), 0.6)
    (notes.append if low > 0.85 and high < 1.5 else warn)(
        f"{whole.sum()} sea states are lumped into {len(speed)} load cases. For a first frequency of "
        f"{frequencies[0]:.3g} to {frequencies[1]:.3g} Hz, their waves do {low:.2f} to {high:.2f} times the "
        f"damage of all.{' Raise site.metocean.cases.' * (not (low > 0.85 and high < 1.5))}"
    )
    notes.append(f"The file has no turbulence. Its intensity is taken as {100 * turbulence:g} % at 15 m/s.")
    for shortcoming in climate.shortcomings():
        warn(shortcoming)
    table = {"wind_speed": speed, "turbulence": intensity} | {k: v for k, v in vars(found).items() if k != "wind_speed"}
    return pd.DataFrame(table).map(lambda value: float(f"{value:.6g}")), notes


def _with_seasons_evened(times: Array, height: Array, weight: Array) -> Array:
    """Where gaps fall in the stormy season, each month is given its due share, if it has three days of values."""
    month = months_of(times)
    covered = np.bincount(month, weight, 12)
    if covered.min() < 3 * 86400:
        return weight
    evened = weight * (_DAYS_IN_MONTH / covered)[month]
    as_recorded, as_due = (np.average(height**3, weights=own) for own in (weight, evened))
    if as_due <= 1.03 * as_recorded:
        return weight
    warn(
        f"The record has gaps in the stormy season. Each month is given its share of the year, which raises the mean "
        f"of the cubed wave heights by {100 * (as_due / as_recorded - 1):.0f} %."
    )
    return np.asarray(evened)


def _hub_wind(
    climate: Climate,
    hub: float,
    height: float | str | None,
    weibull: Sequence[float] | None,
    shear: float,
    notes: list[str],
) -> Array:
    if weibull:
        weight = np.where(np.isfinite(climate.wave_height), climate.weight, 0)
        _, level = np.unique(np.nan_to_num(climate.wave_height), return_inverse=True)
        shares = np.bincount(level, weight) / weight.sum()
        below = np.minimum((np.cumsum(shares) - shares / 2)[level], 1 - 1e-12)
        notes.append(
            f"The wind is Weibull's with scale {weibull[0]:g} m/s and shape {weibull[1]:g}, and rises with the waves."
        )
        return np.asarray(weibull[0] * (-np.log1p(-below)) ** (1 / weibull[1]))
    if climate.wind_speed is None:
        raise InputError(
            "it has no wind. Give the distribution at the hub with the key weibull = [scale in m/s, shape]."
        )
    if height and climate.wind_height and height != climate.wind_height:
        warn(f"wind_height = {height} overrides the heading of the wind, which says {climate.wind_height}.")
    if np.nanmean(climate.wind_speed) < 2:
        raise InputError(
            "its wind speed is under 2 m/s on average. Is it a current? Name the wind with the key columns.wind_speed."
        )
    height = height or climate.wind_height
    if height is None:
        raise InputError(
            f'it does not say how high the wind was measured. Give the key wind_height, like "10 m" or "{HUB}".'
        )
    if isinstance(height, str) or math.isclose(height, hub):
        return climate.wind_speed
    factor = (hub / height) ** shear
    notes.append(
        f"Wind at {height:g} m is taken to the hub at {hub:g} m by a factor of {factor:.3f}, with a shear "
        f"exponent of {shear:g}."
    )
    return np.asarray(factor * climate.wind_speed)
