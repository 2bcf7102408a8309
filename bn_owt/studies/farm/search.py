"""The search for the plan of the largest net gain.

The value of tests is not submodular: a few may change no design where many would. So tests are added greedily well
past the first loss, for each set of kinds, and the best plans are then improved by exchanges and random restarts.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from bn_owt._arrays import Array
from bn_owt.studies.farm.draft import Draft, Menu

_WORK = 6e8
"""For restarts, in pairs of a group and a test. It is a count, so the plan does not depend on the machine's speed."""

_PATIENCE = 15
_CENT = 0.01


def good_plans(menu: Menu, seed: int) -> list[list[int]]:
    """None is empty, and the first is the best."""
    kinds = range(len(menu.prices))
    sets = [subset for size in kinds for subset in itertools.combinations(kinds, size + 1)]
    found = {}
    for plan in filter(None, (_greedy(menu, np.isin(menu.kind, subset)) for subset in sets)):
        found[frozenset(plan)] = drafted(menu, plan).net()
    if not found:
        return []
    search, random = _Exchanges(menu), np.random.default_rng(seed)
    best = Draft(menu)
    for rank, start in enumerate(sorted(found, key=found.__getitem__, reverse=True)):
        if rank == 0 or search.work < _WORK:
            draft = search.improved(drafted(menu, sorted(start)))
            found[frozenset(draft.plan)] = draft.net()
            best = draft if rank == 0 or draft.net() > best.net() else best
    for _ in range(150):
        if search.work > _WORK:
            break
        draft = search.improved(_shaken(best, random))
        found[frozenset(draft.plan)] = draft.net()
        best = draft if draft.net() > best.net() + _CENT else best
    return [sorted(plan) for plan in sorted(found, key=found.__getitem__, reverse=True)]


def drafted(menu: Menu, plan: Sequence[int]) -> Draft:
    draft = Draft(menu)
    for test in plan:
        draft.add(test)
    return draft


def _greedy(menu: Menu, among: Array) -> list[int]:
    draft, nets, ceiling = Draft(menu), list[float](), menu.values.max(axis=1).sum()
    while np.isfinite((options := np.where(among, draft.nets(), -np.inf)).max()):
        draft.add(int(options.argmax()))
        nets.append(options.max())
        since = len(nets) - 1 - int(np.argmax(nets))
        if since > max(_PATIENCE, len(nets) / 3) or ceiling - menu.cost(draft.plan) < max(nets):
            break
    return draft.plan[: int(np.argmax(nets)) + 1] if nets else []


def _shaken(draft: Draft, random: np.random.Generator) -> Draft:
    draft = draft.copy()
    for test in random.permutation(draft.plan)[: random.integers(4)]:
        draft.drop(int(test))
    free = np.setdiff1d(np.flatnonzero(draft.menu.allowed), draft.plan)
    for test in random.permutation(free)[: min(random.integers(not draft.plan, 4), draft.menu.most - len(draft.plan))]:
        draft.add(int(test))
    return draft


class _Exchanges:
    def __init__(self, menu: Menu) -> None:
        self.work, self._each = 0.0, menu.towards.size + 6e4

    def improved(self, draft: Draft) -> Draft:
        """Until no test is better dropped, added or exchanged for another."""
        for sweep in itertools.count():
            start = net = draft.net()
            for test in [*draft.plan, None]:
                while True:
                    options, self.work = draft.nets(test), self.work + self._each
                    dropped = draft.net(test) if test is not None and len(draft.plan) > 1 else -np.inf
                    if max(options.max(), dropped) <= net + _CENT:
                        break
                    if test is not None:
                        draft.drop(test)
                    if options.max() > dropped:
                        draft.add(int(options.argmax()))
                    net = draft.net()
                    if test is not None:
                        break
            if net <= start + _CENT or (sweep >= 2 and self.work > _WORK):
                break
        return draft


def polished(menu: Menu, starts: Sequence[list[int]], net: Callable[[list[int]], float], budget: int) -> list[int]:
    """For clusters, where a draft only approximates: its best moves are tried on the true `net` gain."""
    known: dict[frozenset[int], float] = {}

    def tried(plan: frozenset[int]) -> float:
        if plan not in known:
            known[plan] = net(sorted(plan))
        return known[plan]

    ranked = sorted(map(frozenset, starts[: max(budget // 10, 1)]), key=tried, reverse=True)
    for plan in ranked[:12]:
        while len(known) < budget:
            moves = itertools.takewhile(lambda _: len(known) < budget, _moves(drafted(menu, sorted(plan))))
            better = next((move for move in moves if tried(move) > tried(plan) + _CENT), None)
            if better is None:
                break
            plan = better
    return sorted(max(known, key=known.__getitem__))


def _moves(draft: Draft) -> Iterator[frozenset[int]]:
    """Neighbouring plans: the likeliest move of each sort first, then the second likeliest, and so on."""
    plan, nets = frozenset(draft.plan), draft.nets()
    adds = [plan | {int(new)} for new in np.argsort(-nets) if np.isfinite(nets[new])]
    drops = [plan - {test} for test in sorted(plan, key=draft.net, reverse=True) if len(plan) > 1]
    table = np.array([draft.nets(test) for test in draft.plan])
    order = zip(*np.unravel_index(np.argsort(-table, axis=None)[: np.isfinite(table).sum()], table.shape), strict=True)
    swaps = (plan - {draft.plan[old]} | {int(new)} for old, new in order)
    for moves in itertools.zip_longest(adds, drops, swaps):
        yield from filter(None, moves)


def in_order(menu: Menu, plan: list[int], length: int) -> list[int]:
    """The plan with its most useful test first, and then the best further ones up to this length."""
    draft, order = drafted(menu, plan), list[int]()
    longer = draft.copy()
    while draft.plan:
        order.insert(0, max(draft.plan, key=draft.net))
        draft.drop(order[0])
    while len(order) < length and np.isfinite((options := longer.nets()).max()):
        order.append(int(options.argmax()))
        longer.add(order[-1])
    return order
