"""The one path for the heavy loops of all studies."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from bn_owt._arrays import Array
from bn_owt.errors import InputError, warn
from bn_owt.runtime import cluster, local
from bn_owt.runtime.cache import Cache
from bn_owt.runtime.hashing import digest
from bn_owt.runtime.memory import Memory
from bn_owt.runtime.tasks import one_thread

Progress = Callable[[str, int, int], None]
"""Told the name of a step, how many of its parts are done, and how many it has."""

T = TypeVar("T")
_REMEMBERED: dict[Callable[..., Any], Memory] = {}


@dataclass(frozen=True)
class Execution:
    """On `workers` local cores, or through a Dask `client`. Tasks seed themselves, so neither changes a number."""

    progress: Progress | None = None
    workers: int | None = None
    client: Any = None
    cache: Cache = field(default_factory=Cache)
    recent: Memory = field(default_factory=lambda: Memory(32))
    """For what one run needs again and again, even with the cache off."""

    def report(self, step: str, done: int, total: int) -> None:
        """A step without a name is part of the one in progress."""
        if self.progress and step:
            self.progress(step, done, total)

    def within(self, part: str) -> "Execution":
        """The same, with the name of a larger part in front of each step's."""
        return replace(self, progress=lambda step, done, total: self.report(f"{part}: {step}", done, total))

    def cached(self, function: Callable[..., Array], *arguments: Any) -> Array:
        """function(*arguments, self), from the disk if this code has met these arguments before."""
        if not self.cache.folder:
            return function(*arguments, self)
        return self.cache.array(digest(function, arguments), lambda: function(*arguments, self))

    def cached_rows(self, function: Callable[..., Array], cases: Sequence[tuple[Any, ...]], *arguments: Any) -> Array:
        """Likewise function(cases, *arguments, self), which gives a row for each case whatever the others are.

        It is called for the new cases only. A case is an object and some numbers; those of one object share a file.
        """
        if not self.cache.folder:
            return function(tuple(cases), *arguments, self)
        shared = digest(function, arguments)
        keys = {subject: digest(shared, subject) for subject in {case[0] for case in cases}}
        points = [(keys[subject], tuple(map(float, numbers))) for subject, *numbers in cases]
        return self.cache.rows(points, lambda new: function(tuple(cases[i] for i in new), *arguments, self))

    def remembered(self, function: Callable[..., T], *arguments: Hashable) -> T:
        """Likewise for any result, in memory: a function's last two stay, unless the cache is off."""
        key = self.cache.folder and (self.cache.folder, *arguments)
        return _REMEMBERED.setdefault(function, Memory(2)).get(key, lambda: function(*arguments, self))

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """A step without parts."""
        self.report(name, 0, 1)
        with one_thread():
            yield
        self.report(name, 1, 1)

    def map(self, step: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """The results in the order of the tasks."""
        early: dict[int, T] = {}
        results = self.as_finished(step, function, tasks)
        for wanted in range(len(tasks)):
            while wanted not in early:
                index, early[index] = next(results)
            yield early.pop(wanted)
        next(results, None)

    def as_finished(
        self, step: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], if_deadly: T | None = None
    ) -> Iterator[tuple[int, T]]:
        """Each task's position and its result; or `if_deadly`, for one that keeps ending its worker."""
        self.report(step, 0, len(tasks))
        if self.client is None:
            outcomes = local.outcomes(self.workers, function, tasks)
        else:
            outcomes = cluster.outcomes(self.client, function, tasks, if_deadly)
        for done, (index, (result, warnings)) in enumerate(outcomes, start=1):
            for warning in warnings:
                warn(warning)
            self.report(step, done, len(tasks))
            yield index, result


def execution_of(progress: Progress | None, workers: int | None, client: Any, cache: bool) -> Execution:
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers must be a whole number from 1 up, not {workers!r}.")
    if client is not None and not hasattr(client, "nthreads"):
        raise InputError(f"client must be a dask.distributed.Client, not {client!r:.60}.")
    return Execution(progress, workers, client, Cache.from_environment() if cache else Cache())
