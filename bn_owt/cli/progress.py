"""Progress on standard error: a bar on a terminal, and a line for each step in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_FIRST_STEP = "Loading"


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    if not sys.stderr.isatty():
        yield _log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description:22}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        tasks = {_FIRST_STEP: bar.add_task(_FIRST_STEP, total=None)}

        def show(step: str, done: int, total: int) -> None:
            if step not in tasks:
                bar.update(tasks[_FIRST_STEP], total=1, completed=1)
                tasks[step] = bar.add_task(step, total=None)
            bar.update(tasks[step], completed=done, total=total if done or total > 1 else None)

        yield show


def _log(step: str, done: int, total: int) -> None:
    if done == 0:
        print(f"{step} ...", file=sys.stderr, flush=True)
    elif (total >= 100 or step == "Cases") and done * 10 // total > (done - 1) * 10 // total:
        print(f"{step}: {done} of {total}", file=sys.stderr, flush=True)
