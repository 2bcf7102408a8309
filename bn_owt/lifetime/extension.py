"""Running on beyond the design life, as a choice of when to stop."""

from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.lifetime.history import IMPOSSIBLE, Situation
from bn_owt.lifetime.plans import Prices
from bn_owt.lifetime.spread import STEP, Spread


@dataclass(frozen=True, eq=False)
class OtherWelds:
    """The rest of a structure, as one weld. For first frequencies with these `masses`: the logarithm of its yearly
    `damage`, and that of the `planned` weld's. The farm's factor and its `own` multiply it, and it fails at one."""

    masses: Array
    damage: Array
    planned: Array
    own: Spread

    def failed_by(self, years: Array, at: Situation) -> Array:
        """By level and year."""
        totals = np.zeros((len(at.by_level), 1 + len(years)))
        for mass, damage, planned in zip(self.masses, self.damage, self.planned, strict=True):
            levels = at.cells.levels.between(replace(at.farm, first=at.farm.first + round(planned / STEP)))
            failed = self.own.above(-damage - at.farm.logarithms[:, None] - np.log(years))
            totals += mass * (levels.T * at.farm.masses) @ np.column_stack([np.ones(len(failed)), failed])
        return np.asarray((totals[:, 1:] / np.maximum(totals[:, :1], 1e-300)).clip(0, 1))


@dataclass(frozen=True)
class Extension:
    """For at most so many `years`. Euros: a year's `revenue` and `running_cost`; once, the `refit` that any extension
    needs; and `decommissioning`, which it puts off."""

    years: int
    revenue: float
    running_cost: float
    refit: float
    decommissioning: float
    other_welds: OtherWelds | None = None


class Choice:
    """At the start of a `year`, for the weld now in place if it stands then. Amounts are of that year.

    Going on for τ years is worth the sum over them of g^t (S(t) (revenue - running cost) - f(t) failure cost), less
    the refit, plus (1 - g^τ) decommissioning. S is the chance of standing, f that of failing in the year, and g the
    discount. Under a cap, f / S must keep it in each year.
    """

    def __init__(self, at: Situation, year: int, terms: Extension, prices: Prices) -> None:
        self._at, self._terms, self._prices, self._age = at, terms, prices, year - at.born
        lives, ahead = at.cells.lives[:, None], np.arange(terms.years + 1)
        # A repair takes the first year.
        self._lasts, new = lives > self._age + ahead, at.cells.weights @ (lives > ahead - 1)
        self._others = np.ones(new.shape)
        if terms.other_welds:
            self._others -= terms.other_welds.failed_by(year + ahead, at)
        self._new = new * self._others
        self.standing = float(self._standing(at.by_level, 1.0)[0, 0])
        if not self.standing > IMPOSSIBLE:
            raise InputError(f"extension: the weld will not last until year {year}. Plan its repair first.")

    def values(self, levels: Array, likelihood: Array | float = 1.0) -> Array:
        """After evidence by level and by cell, and times its probability: without and with a repair, and by τ.

        What misses the cap is minus infinity.
        """
        terms, prices, standing = self._terms, self._prices, self._standing(levels, likelihood) / self.standing
        total, discount = standing[0, 0], prices.discount(terms.years + 1)
        standing, failing = standing[:, :-1], -np.diff(standing)
        yearly = discount[:-1] * (standing * (terms.revenue - terms.running_cost) - failing * prices.failure)
        once = terms.decommissioning * (1 - discount[1:]) - terms.refit - np.array([[0], [prices.repair]])
        found = np.cumsum(yearly, axis=1) + total * once
        found[np.logical_or.accumulate(failing > (prices.cap or 2) * standing, axis=1)] = -np.inf
        return np.pad(found, ((0, 0), (1, 0)))

    def with_an_inspection(self) -> tuple[float, float]:
        """The expected best value, and the probability of a find."""
        at, outcomes = self._at, self._at.outcomes[max(self._age - 1, 0)]
        find = self._standing(at.by_level, 1 - outcomes[0])[0, 0] / self.standing
        return sum(float(self.values(at.by_level, own).max()) for own in outcomes), float(find)

    def with_readings(self, joint: Array) -> float:
        return sum(float(self.values(own).max()) for own in joint)

    def _standing(self, levels: Array, likelihood: Array | float) -> Array:
        """With that evidence, at the start of each further year: without a repair, and with one."""
        weld = (self._at.in_place * likelihood) @ self._lasts
        return np.array([levels @ (weld * self._others), (levels * weld[:, 0]) @ self._new])
