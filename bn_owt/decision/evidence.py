"""What users say they know about a node, as a likelihood over its states."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.nodes import Chance, Decision, Scale
from bn_owt.errors import InputError, suggestion

Evidence = Mapping[str, Any]

NOT_MEASURED = "not measured"


def state_index(node: Chance | Decision, state: object, role: str) -> int:
    for names in (node.states, node.notes.state_ids or ()):
        if str(state) in names:
            return names.index(str(state))
    raise InputError(f"{role}: {node.name!r} has no state {state!r}. {suggestion(state, node.states)}")


def as_interval(name: str, value: Any) -> tuple[float, float]:
    """Evidence on a continuous node as (low, high); a number has both ends equal."""
    is_pair = isinstance(value, tuple | list) and len(value) == 2
    low, high = value if is_pair else (value, value)
    if is_pair:
        low, high = -math.inf if low is None else low, math.inf if high is None else high
    numeric = all(isinstance(end, Real) and not isinstance(end, bool) for end in (low, high))
    if not numeric or not (low < high if is_pair else math.isfinite(low)):
        raise InputError(
            f"Evidence: {name!r} is continuous, so give a number, or an interval (low, high) with low below "
            f"high and None for an open end; not {value!r}."
        )
    return float(low), float(high)


def likelihood(node: Chance | Decision, value: Any) -> Array:
    weights = np.zeros(len(node.states))
    scale = node.scale if isinstance(node, Chance) else None
    if scale is None or (isinstance(value, str) and value == NOT_MEASURED):
        weights[state_index(node, value, "Evidence")] = 1
        return weights
    low, high = as_interval(node.name, value)
    if low == high:
        index = np.searchsorted(scale.edges, low)
        limits = scale.limits
        weights[index] = limits[0] <= low <= limits[1] if limits else math.isclose(low, scale.means[index])
    else:
        weights[: len(scale.means)] = _covered(scale, low, high)
    return weights


def _covered(scale: Scale, low: float, high: float) -> Array:
    """The share of each bin inside the interval, taking a bin as uniform about its mean."""
    if scale.limits is None or not len(scale.edges):
        return ((low <= scale.means) & (scale.means <= high)).astype(float)
    upper = np.append(scale.edges, min(2 * scale.means[-1] - scale.edges[-1], scale.limits[1]))
    lower = np.insert(scale.edges, 0, max(2 * scale.means[0] - scale.edges[0], scale.limits[0]))
    is_point = (scale.means == upper) | (upper - lower <= 0)
    width = np.where(is_point, 1.0, upper - lower)
    share = np.clip((np.minimum(upper, high) - np.maximum(lower, low)) / width, 0, 1).round(6)
    return np.where(is_point, (low <= scale.means) & (scale.means <= high), share)
