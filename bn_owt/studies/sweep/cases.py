"""The cases of a sweep."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

from bn_owt.errors import InputError

MAX_CASES = 10_000


def listed(vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    if not isinstance(vary, Mapping) or not vary or not all(isinstance(key, str) for key in vary):
        raise InputError('A sweep needs keys with their values, like {"test.correlation": [0.6, 0.8]}.')
    values = {}
    for key, given in vary.items():
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise InputError(f"{key}: a sweep needs a list of values, not {given!r:.60}.")
        values[key] = list(itertools.islice(given, MAX_CASES + 1))
        if not values[key]:
            raise InputError(f"{key}: there are no values to sweep over.")
    return values


def cases_of(values: Mapping[str, list[Any]], one_at_a_time: bool) -> list[dict[str, Any]]:
    """The changes of each. One at a time, the first case changes nothing."""
    sizes = [len(own) for own in values.values()]
    if (count := 1 + sum(sizes) if one_at_a_time else math.prod(sizes)) > MAX_CASES:
        raise InputError(f"The sweep has {count} cases or more, and the limit is {MAX_CASES}.")
    if one_at_a_time:
        return [{}, *({key: value} for key, own in values.items() for value in own)]
    return [dict(zip(values, combination, strict=True)) for combination in itertools.product(*values.values())]
