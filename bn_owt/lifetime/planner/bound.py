"""A lower bound on the cost of any policy: the least cost for a planner who is told a little more than it could know.

That planner remembers the looks of the last few years exactly. All older ones are summed up in one of a few beliefs.
When a look leaves the window, the belief that it gives is split into a mixture of those few and a rest. The planner is
told which part it is in, and for the rest, the very state; and it is told of a failure. More knowledge never costs
more, so this is a bound (Lovejoy 1991). Old looks saw small cracks and differ little, so not much is given away.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from bn_owt._arrays import Array
from bn_owt.lifetime.planner.mixture import best_mixtures
from bn_owt.lifetime.planner.states import States, YearlyPrices
from bn_owt.lifetime.plans import INSPECT, REPAIR, WAIT

_IN_PLACE, _NEW = (80, 7000), (40, 800)
"""How many beliefs sum up the old looks, and the most patterns of recent ones."""
_TEMPER = 0.35


def lower_bound(in_place: States, new: States, age: int, prices: YearlyPrices, rate: float) -> float:
    """`rate` is about how often a good policy inspects in a year. It only steers the effort."""
    years = len(prices.repair)
    renewal = np.zeros((years + 1, len(new.starts)))
    if years > 1:
        later = _Relaxed(new, new.starts, 0, years - 1, rate, *_NEW)
        # Only the first pass finds mixtures, and it needs a renewal to value them.
        later.least(prices, 1, renewal + prices.repair.max())
        for year in range(years - 1, 0, -1):
            renewal[year] = later.least(prices, year, renewal)
    return float(_Relaxed(in_place, in_place.start[None], age, years, rate, *_IN_PLACE).least(prices, 0, renewal)[0])


@dataclass(eq=False)
class _Relaxed:
    """From the `roots` at this `age`, for at most so many `years`. Beliefs need not sum to one, and costs scale."""

    states: States
    roots: Array
    age: int
    years: int
    rate: float
    most_beliefs: int
    most_patterns: int
    _mixtures: dict[int, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._lasts = np.where(self.states.fails_at < 0, math.inf, self.states.fails_at - self.age)
        outcomes = self.states.outcomes[self.age :, : None if self.states.can_be_inspected else 0]
        self._looks = np.concatenate([np.ones((len(outcomes), 1, len(self._lasts))), outcomes], axis=1)
        self._usual = np.array([1 - self.rate, *[self.rate] * outcomes.shape[1]])
        self._window = int(math.log(self.most_patterns, len(self._usual))) if outcomes.size else self.years
        self._old, weights = [self.roots], np.ones(len(self.roots))
        for year in range(self.years - self._window - 1):
            beliefs, weights = self._chosen(year, weights)
            self._old.append(beliefs)

    def least(self, prices: YearlyPrices, first: int, renewal: Array) -> Array:
        """Of each root, from that year on. A weld that is new in a year costs at least its `renewal`, by class.

        It is the cost if the state were known, and an excess by old belief and pattern of recent looks.
        """
        if_known, excess = np.zeros(len(self._lasts)), None
        for year in reversed(range(len(prices.repair) - first)):
            failing, alive, oldest = self._lasts == year, self._lasts >= year, max(year - self._window, 0)
            waiting = np.where(failing, prices.failure[first + year], if_known)
            looking = prices.of_a_look(self.states, first + year, self.age + year)
            repairing = prices.repair[first + year] + self.states.classes @ renewal[first + year + 1]
            allowed = [True, self.states.can_be_inspected, self.age + year > 0]
            if_known = np.minimum(waiting, repairing if allowed[REPAIR] else waiting) * alive
            patterns = np.ones((1, alive.sum()))
            for looks in self._looks[oldest:year]:
                patterns = (patterns[:, None] * looks[:, alive]).reshape(-1, alive.sum())
            more = np.array([waiting, waiting + looking * ~failing, repairing]) - if_known
            by_action = (self._old[oldest] * more[:, None])[..., alive] @ patterns.T
            if excess is not None:
                later = (self._mixed(oldest, excess) if year >= self._window else excess).reshape(
                    *by_action.shape[1:], -1
                )
                by_action[WAIT] += later[..., 0]
                by_action[INSPECT] += later[..., 1:] @ np.ones(len(self._usual) - 1)
            excess = by_action[allowed].min(axis=0)
        assert excess is not None
        return np.asarray(self.roots @ if_known + excess[:, 0])

    def _after(self, year: int) -> Array:
        """The old beliefs with that year's look, of the states that still stand when it leaves the window."""
        looks = self._looks[year] * (self._lasts > year + self._window)
        return np.asarray((self._old[year][:, None] * looks).reshape(-1, len(self._lasts)))

    def _mixed(self, year: int, excess: Array) -> Array:
        if year not in self._mixtures:
            chances = np.ones(1)
            for _ in range(self._window):
                chances = np.outer(chances, self._usual).ravel()
            self._mixtures[year] = best_mixtures(self._after(year), self._old[year + 1], excess @ chances)
        return np.asarray(self._mixtures[year] @ excess)

    def _chosen(self, year: int, weights: Array) -> tuple[Array, Array]:
        """Each next belief is far from those chosen, and likely under random looks. With those likelihoods."""
        beliefs, endangered = self._after(year), np.isfinite(self._lasts) & (self._lasts > year + self._window)
        stakes = np.where(endangered, 1 / max(self.roots.mean(axis=0) @ endangered, 1e-200), 1)
        masses = (beliefs @ stakes + 1e-300).reshape(len(weights), -1)
        weights = (weights[:, None] * self._usual * masses / masses[:, :1]).ravel()
        if len(beliefs) > self.most_beliefs:
            roots = np.sqrt(beliefs * stakes / masses.reshape(-1, 1))
            distances, chosen = (1 - roots @ roots.T).clip(0), [int(weights.argmax())]
            nearest = distances[chosen[0]]
            while len(chosen) < self.most_beliefs:
                chosen.append(int((weights**_TEMPER * nearest).argmax()))
                nearest = np.minimum(nearest, distances[chosen[-1]])
            beliefs, weights = beliefs[chosen], np.bincount(distances[:, chosen].argmin(axis=1), weights, len(chosen))
        return beliefs / np.maximum(beliefs.sum(axis=1, keepdims=True), 1e-300), weights
