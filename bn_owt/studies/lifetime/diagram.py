"""A short horizon as an influence diagram, on the planner's states."""

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Diagram, Model
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.planner.states import States, YearlyPrices, states_of
from bn_owt.lifetime.plans import ACTIONS, INSPECT, REPAIR, WAIT, Prices

_MOST_HISTORIES = 7000


def is_short(at: Situation) -> bool:
    """Five years, or four if an inspection has several kinds of find."""
    return len(at.years) <= 5 and (3 * (1 + at.outcomes.shape[1])) ** (len(at.years) - 1) <= _MOST_HISTORIES


def diagram_of(name: str, at: Situation, prices: Prices) -> Diagram:
    """Each year has the weld in place, its crack, the action, its cost, and what it shows. It has no cap."""
    (in_place, new), yearly, model = states_of(at), YearlyPrices.of(prices, len(at.years)), Model(name)
    count, names = max(len(in_place.start), len(new.start)), at.inspection.outcome_names if at.inspection else ()
    actions = [WAIT, INSPECT, REPAIR] if at.inspection else [WAIT, REPAIR]
    cracks, seen = [*(f"state {index}" for index in range(1, count)), "failed"], list[str]()
    model.chance(f"weld_{at.now}", ["first"], table=[1])
    model.chance(f"crack_{at.now}", cracks, table=_padded(in_place.start, count))
    for index, year in enumerate(at.years):
        welds = [(in_place, year - at.born), *((new, year - born) for born in range(at.now + 1, year + 1))]
        weld, crack, action, later = f"weld_{year}", f"crack_{year}", f"action_{year}", f"crack_{year + 1}"
        model.decision(action, [ACTIONS[own] for own in actions], observes=seen)
        costs = np.array([_costs(states, age, yearly, index, count) for states, age in welds])
        model.cost(f"cost_{year}", costs[:, actions], parents=[weld, action, crack])
        model.describe(weld, "Which weld is in place, by the year in which it was new")
        model.describe(crack, "A class of the crack's depth and time to failure")
        if year + 1 == at.life:
            break
        which = np.eye(index + 2)[
            [[index + 1 if own == REPAIR else old for own in actions] for old in range(index + 1)]
        ]
        labels = ["first", *(f"new in {born}" for born in range(at.now + 1, year + 2))]
        model.chance(f"weld_{year + 1}", labels, parents=[weld, action], table=which)
        growth = np.array([_growth(states, age, new, count) for states, age in welds])
        model.chance(later, cracks, parents=[weld, action, crack], table=growth[:, actions])
        if names:
            shown = np.zeros((len(welds), 3, count, 1 + len(names)))
            shown[:, [WAIT, REPAIR], :, 0] = 1
            shown[:, INSPECT, :, 1:] = [_padded(states.outcomes[age], count, "edge").T for states, age in welds]
            model.chance(f"seen_{year}", ["not inspected", *names], parents=[weld, action, later], table=shown)
            seen = [f"seen_{year}"]
    return model.discretise()


def _padded(by_state: Array, count: int, mode: str = "constant") -> Array:
    """With states that never occur, in front of the failed one."""
    spare = [(0, 0)] * (by_state.ndim - 1) + [(0, count - by_state.shape[-1])]
    return np.concatenate([np.pad(by_state[..., :-1], spare, mode), by_state[..., -1:]], axis=-1)  # type: ignore[call-overload]


def _costs(states: States, age: int, prices: YearlyPrices, year: int, count: int) -> Array:
    risk = prices.failure[year] * (states.fails_at == age)
    found = np.array(
        [risk, risk + states.before(prices.of_a_look(states, year, age), age), 0 * risk + prices.repair[year]]
    )
    # A new weld is never repaired.
    found[REPAIR] += 0 if age else prices.failure[year]
    found[:, -1] *= not states.failure_is_seen
    return _padded(found, count)


def _growth(states: States, age: int, new: States, count: int) -> Array:
    """By action, state and next state."""
    stay = np.eye(count)[np.where(_padded(states.fails_at == age, count), count - 1, np.arange(count))]
    renewed = _padded(_padded(states.classes @ new.starts, count).T, count, "edge").T
    renewed[-1] = stay[-1] if states.failure_is_seen else renewed[-1]
    return np.array([stay, stay, renewed / renewed.sum(axis=1, keepdims=True)])
