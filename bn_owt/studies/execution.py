"""The one path for the heavy loops of all studies."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import joblib

from bn_owt.errors import InputError, warn
from bn_owt.studies import cluster
from bn_owt.studies.cache import Cache
from bn_owt.studies.tasks import one_thread, performed

Progress = Callable[[str, int, int], None]
"""Told the name of a step, how many of its parts are done, and how many it has."""

T = TypeVar("T")


@dataclass(frozen=True)
class Execution:
    """On `workers` local cores, or through a Dask `client`. Tasks seed themselves, so neither changes a number."""

    progress: Progress | None = None
    workers: int | None = None
    client: Any = None
    cache: Cache = field(default_factory=Cache)

    def report(self, step: str, done: int, total: int) -> None:
        """A step without a name is part of the one in progress."""
        if self.progress and step:
            self.progress(step, done, total)

    def within(self, part: str) -> "Execution":
        """The same, with the name of a larger part in front of each step's."""
        return replace(self, progress=lambda step, done, total: self.report(f"{part}: {step}", done, total))

    def remembering(self, key: str) -> str | None:
        """A key for a `Memory`, which the switch of the cache switches off too."""
        return f"{self.cache.folder} {key}" if self.cache.folder else None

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
        """Each task's position and its result; or `if_deadly`, for one that keeps ending its worker.

        Locally threads do, because the time goes to FFTs and compiled loops that release the interpreter's lock.
        """
        self.report(step, 0, len(tasks))
        if self.client is None:
            parallel = joblib.Parallel(n_jobs=self.workers or -1, backend="threading", return_as="generator")
            outcomes: Iterator[Any] = enumerate(parallel(joblib.delayed(performed)(function, *task) for task in tasks))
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
