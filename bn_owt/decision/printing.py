"""Models, diagrams and policies as text."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from bn_owt.decision.continuous import specs
from bn_owt.decision.graph import Graph
from bn_owt.decision.nodes import Chance, Decision
from bn_owt.decision.optimum import Outcome

_MOST_LINES = 24


def model_text(name: str, nodes: Mapping[str, specs.Spec]) -> str:
    rows = []
    for spec in nodes.values():
        noise = list(spec.noise) if isinstance(spec, specs.Computed) and not spec.reading else []
        inputs = [*spec.parents, *(f"{name} (noise)" for name in noise)]
        size = f" ({len(spec.options)})" if spec.options and not isinstance(spec, specs.Event) else ""
        rows.append((spec.name, _kind(spec) + size, inputs))
    return _listed(f"Model {name!r}", rows)


def diagram_text(graph: Graph) -> str:
    rows = []
    for name, node in graph.nodes.items():
        kind = "chance" if isinstance(node, Chance) else "decision" if isinstance(node, Decision) else "utility"
        rows.append((name, f"{kind} ({graph.sizes[name]})" if name in graph.sizes else kind, node.parents))
    return _listed(f"Diagram {graph.heading.name!r}", rows)


def policy_text(graph: Graph, outcome: Outcome, decision: str) -> list[str]:
    """The choice in each state that the strategy reaches. Neighbouring bins with one choice share a line."""
    policy = outcome.strategy[decision]
    options = graph.states[decision]
    reached = outcome.joint.total(keep=policy.observes) > 0
    chosen = np.unique(policy.choice[reached])
    if len(chosen) == 1:
        return [f"{decision}: {options[chosen[0]]}"]
    cells = np.argwhere(reached)
    shown = [axis for axis in range(cells.shape[1]) if np.ptp(cells[:, axis])]
    last = graph.nodes[policy.observes[shown[-1]]]
    scale = last.scale if isinstance(last, Chance) else None
    binned = len(scale.means) if scale else 0

    def run(cell: Sequence[int]) -> tuple[object, ...]:
        own = cell[shown[-1]]
        return (*(cell[axis] for axis in shown[:-1]), int(policy.choice[tuple(cell)]), own < binned or own)

    lines = [f"{decision}:"]
    for _, group in itertools.groupby(cells[:5000].tolist(), key=run):
        first, *rest = group
        states = [graph.states[policy.observes[axis]][first[axis]] for axis in shown]
        if rest and scale:
            low, high = first[shown[-1]] - 1, rest[-1][shown[-1]]
            ends = [f"over {scale.edges[low]:.4g}"] if low >= 0 else []
            ends += [f"up to {scale.edges[high]:.4g}"] if high < len(scale.edges) else []
            states[-1] = " and ".join(ends) or "any value"
        where = ", ".join(f"{policy.observes[axis]} is {state}" for axis, state in zip(shown, states, strict=True))
        lines.append(f"  {options[policy.choice[tuple(first)]]} if {where}")
    if len(lines) > _MOST_LINES or len(cells) > 5000:
        lines[_MOST_LINES:] = [f"  ... {len(cells)} states in all"]
    return lines


def _kind(spec: specs.Spec) -> str:
    if spec.reading:
        return "measurement"
    if isinstance(spec, specs.Given):
        return type(spec.node).__name__.lower()
    if isinstance(spec, specs.Payoff):
        return "utility" if spec.sign > 0 else "cost"
    names: dict[type, str] = {specs.Conditional: "variable", specs.Probabilities: "chance"}
    return names.get(type(spec), type(spec).__name__.lower())


def _listed(title: str, rows: Sequence[tuple[str, str, Sequence[str]]]) -> str:
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    lines = [
        f"  {name:{widths[0]}}  {kind:{widths[1]}}  {'<- ' + ', '.join(parents) if parents else ''}".rstrip()
        for name, kind, parents in rows
    ]
    return "\n".join([f"{title} with {len(rows)} nodes", *lines])
