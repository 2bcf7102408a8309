"""The last few answers to an expensive question, kept while the program runs."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from bn_owt.errors import collected_warnings, warn

T = TypeVar("T")


class Memory:
    """An answer repeats the warnings that it first came with."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._answers: OrderedDict[Hashable, tuple[Any, list[str]]] = OrderedDict()

    def get(self, key: Hashable | None, compute: Callable[[], T]) -> T:
        """With None for a key, nothing is kept."""
        if key is None:
            return compute()
        if (known := self._answers.get(key)) is None:
            with collected_warnings() as warnings:
                known = compute(), warnings
        with self._lock:
            self._answers[key] = known
            self._answers.move_to_end(key)
            while len(self._answers) > self._size:
                self._answers.popitem(last=False)
        for warning in known[1]:
            warn(warning)
        return known[0]
