"""A study that is ready to run here or on a worker: it holds all that its files said."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bn_owt.errors import collected_warnings
from bn_owt.studies.execution import Execution
from bn_owt.studies.result import Origin, Result


@dataclass(frozen=True, eq=False)
class Job:
    """`warnings` are those of loading it."""

    runner: Callable[[Origin, Execution], Result]
    origin: Origin
    warnings: tuple[str, ...]

    def run(self, execution: Execution) -> Result:
        with collected_warnings() as notes:
            result = self.runner(self.origin, execution)
        return replace(result, warnings=tuple(dict.fromkeys([*result.warnings, *self.warnings, *notes])))
