"""The joint probabilities of a few nodes, with how they respond to every bin edge and every sampled table.

Any expectation over those nodes then has its errors from a few products of small arrays, with no sum over the
network. The estimates are those of `accuracy`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous import accuracy
from bn_owt.decision.continuous.accuracy import Accuracy, Assessor, Figure
from bn_owt.decision.continuous.bins import Intervals
from bn_owt.decision.factors import Scope
from bn_owt.decision.joint import Joint


@dataclass(frozen=True, eq=False)
class _Edges:
    """After the axes of the nodes: the `changes` on removing each edge, and the `ends`' parts in the probabilities."""

    bins: Intervals
    changes: Array
    ends: Array


@dataclass(frozen=True, eq=False)
class Responses:
    probabilities: Array
    _edges: Mapping[str, _Edges]
    _replicates: Mapping[str, Array]

    def assess(self, figure: Figure, value: float, departures: Array) -> Accuracy:
        """For an expectation of this `value`, given the payoffs' departures from it in each joint state."""
        weights, bins = departures.ravel(), {}
        for name, edges in self._edges.items():
            bins[name] = accuracy.bin_errors(weights @ edges.changes, edges.bins)
            bins[name][[0, -1]] += np.abs(weights @ edges.ends) * accuracy.cut_off(edges.bins)
        samples = {name: accuracy.sampling_error(weights @ table) for name, table in self._replicates.items()}
        return Accuracy(figure, np.asarray(value), bins, samples)


def responses(assessor: Assessor, joint: Joint, nodes: Scope) -> Responses:
    source, above, mass = assessor.source, joint.above(nodes), float(joint.total())
    probabilities = joint.total(keep=nodes) / mass

    def by_bin(of: Joint, name: str, count: int) -> Array:
        if name not in nodes:
            return np.asarray(of.total(keep=(*nodes, name))[..., :count].reshape(probabilities.size, -1) / mass)
        own = np.indices(probabilities.shape)[nodes.index(name)].reshape(-1, 1) == np.arange(count)
        return np.asarray(of.total(keep=nodes).reshape(-1, 1) / mass * own)

    edges, replicates = {}, {}
    for name, bins in ((name, bins) for name, bins in source.refinable().items() if name in above):
        base, changes = by_bin(joint, name, len(bins)), np.zeros((probabilities.size, len(bins) - 1))
        for parity in (0, 1):
            change = by_bin(assessor.merged(joint, above, name, bins, parity), name, len(bins)) - base
            changes[:, parity::2] = (change[:, :-1] + change[:, 1:])[:, parity::2]
        edges[name] = _Edges(bins, changes, base[:, [0, -1]])
    for name, table in source.tables.items():
        if name in above and table.replicates is not None:
            varied = accuracy.replicated(joint, name, table.replicates).total(keep=(*nodes, accuracy.REPLICATE))
            replicates[name] = varied.reshape(probabilities.size, -1) / mass
    return Responses(probabilities, edges, replicates)
