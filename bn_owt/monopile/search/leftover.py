"""How far the candidates of a search may be from the best of all piles, as shares of the expected cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.search.candidates import Candidate
from bn_owt.monopile.search.ladder import spacing_losses
from bn_owt.monopile.search.terms import SCORES, USUAL_TEST, Stakes
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.failure import ModelErrors, given_soil, tilt_given_soil
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.variables import Lognormal

_IN_ALL, _IN_EACH = 3e-3, 1e-3
"""What the parabolas between trials may miss, for all candidates alike and for each. See docs/validation.md."""


@dataclass(frozen=True, eq=False)
class Leftover:
    """`untested` is the gap to the best pile without a test. The others are by `readings`, which are the soil's mean
    scores: the `gaps`, and the `regrets` of `Candidate`."""

    untested: float
    readings: Array
    gaps: Array
    regrets: Array
    is_capped: bool

    @classmethod
    def of(
        cls,
        candidates: Sequence[Candidate],
        places: Sequence[int],
        built: Array,
        tables: PhysicsTables,
        errors: ModelErrors,
        modulus: Lognormal,
        stakes: Stakes,
    ) -> "Leftover":
        """`places` are the candidates' among the designs. The study's own tables and prices differ a little from the
        search's, so each pile could be a little safer or lighter."""
        failure, shifts = given_soil(tables, errors, np.log(modulus(SCORES)), 0.25)[0], np.linspace(-1, 1, 201)
        tilt = tilt_given_soil(tables, modulus(SCORES)) if tables.ground else 0 * failure

        def gap(number: int) -> float:
            own, index = candidates[number], places[number]
            risks, tilts = failure @ own.known.weights, tilt @ own.known.weights
            costs = built * (1 + stakes.failure * risks + stakes.tilt * tilts)
            others = risks[index] * np.exp(shifts)
            best = (
                built[index]
                * np.exp(-own.per_safety * shifts)
                * (1 + stakes.failure * others + stakes.tilt * tilts[index])
            )
            found, sought = (c[r <= stakes.target].min(initial=np.inf) for c, r in ((costs, risks), (best, others)))
            # If another candidate does better than the one that was sought for this soil, so may one that is not here.
            beaten = (costs[index] / found - 1) / 2 * (risks[index] <= stakes.target)
            return max(float(found / sought) - 1, float(beaten), 0.0) if np.isfinite(found + sought) else 0.0

        ladder = [index for index, own in enumerate(candidates) if own.known.r]
        columns = np.array([(candidates[i].known.mean, gap(i), candidates[i].regret) for i in ladder]).T
        return cls(gap(0), *columns, is_capped=candidates[0].is_capped)  # type: ignore[misc]

    def in_cost(self) -> float:
        """Without a test."""
        return _IN_ALL + self.untested

    def in_value_as_sought(self) -> float:
        """For the test whose own outcomes are the readings, but for the two at the ends."""
        return abs(float(self.gaps[1:-1].mean()) - self.untested) + _IN_EACH

    def in_value(self, r: float, mean: float = 0.0, sd: float = 1.0) -> float:
        """For news that has the correlation `r` with the soil's score, where that had this `mean` and `sd` before."""
        gap, spacing = self._after(r * sd, mean, sd)
        # Where the soil is not the one of the search, the choice without a test is made on the ladder too.
        before = min(abs(mean) / 0.3, 1) * self._after(0.1, mean, sd)[1]
        return min(2 * r, 1) * (abs(gap - self.untested) + spacing + before + _IN_EACH)

    def _after(self, spread: float, mean: float, sd: float = 1.0) -> tuple[float, float]:
        """The mean gap; and the mean loss between the readings and beyond them. Less scatter is as a stiffer soil."""
        (scores, weights), readings = normal_grid(0.05, 5.0), self.readings
        means = mean + spread * scores + (1 - USUAL_TEST**2 - sd**2 + spread**2) / 2
        steps, inside = np.diff(readings), means.clip(readings[0], readings[-1])
        between = np.searchsorted(readings[1:-1], means)
        regrets = self.regrets[between]
        losses = np.where(
            means == inside,
            spacing_losses(regrets, self.is_capped),
            regrets * (np.abs(means - inside) / steps[between]) ** (2 - self.is_capped),
        )
        # Too light a pile for a softer soil costs more than too heavy a one.
        losses *= 1 + (means < readings[0])
        return float(np.interp(means, readings, self.gaps) @ weights), float(losses @ weights)
