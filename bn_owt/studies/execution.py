"""The one path for the heavy loops of all studies."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

Progress = Callable[[str, int, int], None]
"""Told the name of a step, how many of its parts are done, and how many it has."""

T = TypeVar("T")


@dataclass(frozen=True)
class Execution:
    progress: Progress | None = None
    workers: int | None = None

    def report(self, step: str, done: int, total: int) -> None:
        """A step without a name is part of the one in progress."""
        if self.progress and step:
            self.progress(step, done, total)

    def within(self, part: str) -> "Execution":
        """The same, with the name of a larger part in front of each step's."""
        return replace(self, progress=lambda step, done, total: self.report(f"{part}: {step}", done, total))

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """A step without parts. Its matrices are small, and threads would only slow them and move last digits."""
        self.report(name, 0, 1)
        with _libraries().limit(limits=1):
            yield
        self.report(name, 1, 1)

    def map(self, step: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """The results in the order of the tasks. Each task brings its own seed, so workers change nothing.

        Threads do, because the time goes to FFTs and compiled loops that release the interpreter's lock.
        """
        self.report(step, 0, len(tasks))
        parallel = joblib.Parallel(n_jobs=self.workers or -1, prefer="threads", return_as="generator")
        with _libraries().limit(limits=1):
            for done, result in enumerate(parallel(joblib.delayed(function)(*task) for task in tasks), start=1):
                self.report(step, done, len(tasks))
                yield result


@cache
def _libraries() -> ThreadpoolController:
    """Finding the loaded libraries is slow. By the first step, those of the physics are all there."""
    return ThreadpoolController()
