"""Return values from the annual maxima of a record."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.constants import YEAR

FEWEST_YEARS = 10
_COVERED, _STORMS_COVERED = 0.8, 0.75


@dataclass(frozen=True, eq=False)
class AnnualMaxima:
    """`stormless` more years are complete enough by their time, but not by their stormy season."""

    values: Array
    stormless: int

    @property
    def suffice(self) -> bool:
        return len(self.values) >= FEWEST_YEARS and bool(np.ptp(self.values) > 0)


def months_of(times: Array) -> Array:
    """From 0 for January. Times are in s since 1970."""
    days = np.floor(times / 86400).astype(int)
    months = np.arange(days.min(), days.max() + 1).astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12
    return np.asarray(months[days - days.min()])


def annual_maxima(times: Array, values: Array, durations: Array) -> AnnualMaxima:
    """For each year from the start that has values for 80 % of its time, and for 75 % of its storms.

    A month's storms are its share of the record's highest 2 %. Times rise, and they and the durations are in s.
    """
    start, known = times[0], np.isfinite(values)
    if not known.any():
        return AnnualMaxima(np.zeros(0), 0)
    times, values, durations = (own if known.all() else own[known] for own in (times, values, durations))
    firsts = np.unique(np.searchsorted(times, np.arange(start, times[-1] + 1, YEAR)))
    covered = np.add.reduceat(durations, firsts) / YEAR
    whole, has_storms = covered >= _COVERED, covered > 0.99
    if (whole & ~has_storms).any():
        month, stormy = months_of(times), values >= np.quantile(values, 0.98)
        rates = np.bincount(month, durations * stormy, 12) / np.maximum(np.bincount(month, durations, 12), 1)
        has_storms = np.add.reduceat(durations * rates[month], firsts) >= _STORMS_COVERED * rates.mean() * YEAR
    return AnnualMaxima(np.maximum.reduceat(values, firsts)[whole & has_storms], int((whole & ~has_storms).sum()))


@dataclass(frozen=True)
class Gumbel:
    """The annual maximum, with F(x) = exp(-exp(-(x - location) / scale)), fitted to so many `years`."""

    location: float
    scale: float
    years: int

    @classmethod
    def fitted(cls, maxima: Array) -> "Gumbel":
        """By maximum likelihood."""
        import openturns as ot

        centre, spread = maxima.mean(), maxima.std()
        factory = ot.MaximumLikelihoodFactory(ot.Gumbel(math.sqrt(6) / math.pi, -0.45))
        factory.setOptimizationBounds(ot.Interval([0.01, -5], [10, 5]))
        scale, location = factory.build(ot.Sample(((maxima - centre) / spread)[:, None])).getParameter()
        return cls(float(centre + spread * location), float(spread * scale), len(maxima))

    def value(self, return_period: float) -> tuple[float, float]:
        """Exceeded in one of so many years, and its standard error from the inverse of Fisher's information."""
        y, shift = -math.log(-math.log1p(-1 / return_period)), 1 - np.euler_gamma
        error = self.scale * math.sqrt((1 + 6 * (shift + y) ** 2 / math.pi**2) / self.years)
        return self.location + self.scale * y, error


def from_the_tail(values: Array, weights: Array, return_period: float) -> float:
    """The value in three hours of so many years, from all states of a short record or a table.

    It is on Weibull's line through their highest tenth. Hours in one storm count as independent, which is cautious.
    """
    known = np.isfinite(values) & (weights > 0) & (values > 0)
    levels, place = np.unique(values[known], return_inverse=True)
    shares = np.bincount(place, weights[known]) / weights[known].sum()
    above, wanted = np.cumsum(shares[::-1])[::-1] - shares / 2, np.geomspace(0.1, 2e-3, 20)
    line = np.polyfit(np.log(-np.log(wanted)), np.interp(-np.log(wanted), -np.log(above), np.log(levels)), 1)
    return max(float(np.exp(np.polyval(line, math.log(math.log(return_period * YEAR / 10800))))), float(levels[-1]))
