"""The full probability tables of nodes that XDSL stores in short form."""

import math
from collections.abc import Sequence

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.nodes import ROUNDING
from bn_owt.decision.xdsl.document import Entry, words


def deterministic(entry: Entry, sizes: Sequence[int]) -> Array:
    results = words(entry.element, "resultingstates")
    if len(results) != math.prod(sizes):
        raise entry.error(f"has {len(results)} resulting states, but its parents call for {math.prod(sizes)}.")
    index = {state: i for i, state in enumerate(entry.states)}
    if unknown := [state for state in results if state not in index]:
        raise entry.error(f"has the resulting state {unknown[0]!r}, which is not one of its states.")
    chosen = np.reshape([index[state] for state in results], (*sizes, 1))
    return (chosen == np.arange(len(index))).astype(float)


def noisy_max(entry: Entry, sizes: Sequence[int]) -> Array:
    """The child takes the strongest state that any parent, or the leak, brings about (Diez 1993)."""
    blocks, leak = _rows(entry, sizes)
    given = entry.element.find("strengths") is not None
    orders = _split(entry.numbers("strengths", sum(sizes)), sizes) if given else [np.arange(n) for n in sizes]
    no_stronger = _from_the_end(leak)
    for block, order in zip(blocks, orders, strict=True):
        if sorted(order) != list(range(len(order))):
            raise entry.error("has <strengths> that do not list each state of a parent once.")
        no_stronger = no_stronger[..., None, :] * _from_the_end(block[np.argsort(order)])
    return np.maximum(-np.diff(no_stronger, axis=-1, append=0), 0)


def noisy_adder(entry: Entry, sizes: Sequence[int]) -> Array:
    """A weighted mean of the leak's row and the rows of the parents that are out of their distinguished state."""
    if entry.element.get("function", "average").lower() != "average":
        raise entry.error(f"is a noisy-adder of the kind {entry.element.get('function')!r}; only the average is read.")
    blocks, leak = _rows(entry, sizes)
    distinguished = entry.numbers("dstates", len(sizes) + 1)[1:]
    *weights, leak_weight = entry.numbers("weights", len(sizes) + 1)
    total = leak_weight * leak
    for block, rest, weight in zip(blocks, distinguished, weights, strict=True):
        if rest not in range(len(block)):
            raise entry.error(f"names {rest:g} in <dstates>, which is not a state of that parent.")
        total = total[..., None, :] + weight * (np.arange(len(block)) != rest)[:, None] * block
    if min([*weights, leak_weight]) < 0 or not (total.sum(axis=-1) > 0).all():
        raise entry.error("needs <weights> that are not negative, and a positive one for the leak.")
    return total / total.sum(axis=-1, keepdims=True)


def _rows(entry: Entry, sizes: Sequence[int]) -> tuple[list[Array], Array]:
    rows = entry.numbers("parameters", (sum(sizes) + 1) * len(entry.states)).reshape(-1, len(entry.states))
    bad = ~((rows >= 0).all(axis=1) & (np.abs(rows.sum(axis=1) - 1) <= ROUNDING))
    if bad.any():
        raise entry.error(f"has a row of <parameters> that is not a distribution: {rows[bad][0].tolist()}.")
    rows = rows / rows.sum(axis=1, keepdims=True)
    return _split(rows, sizes), rows[-1]


def _split(rows: Array, sizes: Sequence[int]) -> list[Array]:
    return np.split(rows, np.cumsum(sizes, dtype=int))[: len(sizes)]


def _from_the_end(rows: Array) -> Array:
    return np.cumsum(rows[..., ::-1], axis=-1)[..., ::-1]
