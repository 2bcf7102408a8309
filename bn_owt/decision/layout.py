"""Where to draw each node: left to right along the arcs, with room for long arcs to pass."""

from itertools import pairwise
from statistics import fmean

from bn_owt.decision.graph import Parents, children_of

Place = tuple[float, float]


def layered(parents: Parents) -> dict[str, Place]:
    """A column and a row for each node, given parents first (after Sugiyama, Tagawa and Toda 1981)."""
    column: dict[str, int] = {}
    for name, above in parents.items():
        column[name] = 1 + max((column[parent] for parent in above), default=-1)
    for name, below in children_of(parents).items():
        if not parents[name]:
            column[name] = min(column[child] for child in below) - 1
    layers: list[list[str]] = [[] for _ in range(max(column.values(), default=0) + 1)]
    for name in parents:
        layers[column[name]].append(name)
    row = {name: index - (len(layer) - 1) / 2 for layer in layers for index, name in enumerate(layer)}
    for index, layer in enumerate(layers[1:], start=1):
        layer.sort(key=lambda name: fmean([row[parent] for parent in parents[name]] or [row[name]]))
        row |= {name: place - (len(layers[index]) - 1) / 2 for place, name in enumerate(layer)}
    if len(parents) <= 60:
        _clear_the_arcs(parents, layers, column, row)
    top = min(row.values(), default=0.0)
    return {name: (column[name], row[name] - top) for name in parents}


def _clear_the_arcs(parents: Parents, layers: list[list[str]], column: dict[str, int], row: dict[str, float]) -> None:
    """Slide each node up or down, since arcs are drawn straight and would run through nodes."""
    arcs = [(parent, child) for child, above in parents.items() for parent in above]

    def clutter() -> float:
        total = 0.0
        for start, end in arcs:
            span = column[end] - column[start]
            total += 0.05 * (row[end] - row[start]) ** 2 / span
            for step in range(1, span):
                height = row[start] + (row[end] - row[start]) * step / span
                total += sum(max(0.62 - abs(row[name] - height), 0) * 20 for name in layers[column[start] + step])
        return total

    for _ in range(4):
        for name in parents:
            start, best = row[name], (clutter(), row[name])
            for shift in (-1.5, -1, -0.5, 0.5, 1, 1.5):
                row[name] = start + shift
                if all(b - a >= 1 for a, b in pairwise(sorted(row[other] for other in layers[column[name]]))):
                    best = min(best, (clutter() + 1e-9, row[name]))
            row[name] = best[1]
