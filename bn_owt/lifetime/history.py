"""What has been seen of a weld so far, and what follows for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.lifetime.cells import Cells
from bn_owt.lifetime.detection import Inspection
from bn_owt.lifetime.spread import Levels, Spread
from bn_owt.lifetime.weld import Weld

Event = Literal["nothing found", "found", "repaired", "renewed"]
REPAIRS = "repaired", "renewed"
IMPOSSIBLE = 1e-9
_LEVELS_PER_SD = 2.5


@dataclass(frozen=True)
class Record:
    """A look is at the end of its `year`, and may have measured a `depth` (m). `where` is for messages."""

    year: int
    event: Event
    depth: float | None = None
    where: str = ""


@dataclass(frozen=True)
class History:
    """So many whole years of `age` have passed, and every turbine stands. `records` are this weld's, in order.

    `others` are those of the same weld on other turbines of the farm, of which a further `unseen` have none.
    """

    age: int = 0
    records: tuple[Record, ...] = ()
    others: tuple[tuple[Record, ...], ...] = ()
    unseen: int = 0


@dataclass(frozen=True)
class Service:
    """Of one weld, from the year in which it was `born` to the start of the year `until`."""

    born: int
    until: int
    looks: tuple[Record, ...]

    def steps(self, inspection: Inspection | None, lives: Array, depth: Callable[[int], Array]) -> Iterator[Array]:
        """The likelihood of each look, and then of lasting. `depth` is at the end of a year of age."""
        for look in self.looks:
            assert inspection is not None
            yield inspection.likelihood(depth(look.year - self.born), look.event == "found", look.depth)
        yield 1.0 * (lives > self.until - self.born)


def services(records: tuple[Record, ...], age: int) -> list[Service]:
    """A repair takes its year, and the next starts with a new weld."""
    found, born, looks = [], 0, list[Record]()
    for record in records:
        if record.event in REPAIRS:
            found.append(Service(born, record.year, tuple(looks)))
            born, looks = record.year + 1, []
        else:
            looks.append(record)
    return [*found, Service(born, age, tuple(looks))]


def has_open_find(records: tuple[Record, ...]) -> bool:
    return any(look.event == "found" for look in services(records, 0)[-1].looks)


@dataclass(frozen=True, eq=False)
class Situation:
    """A weld at the start of the year `now`, with decisions to make until the end of its `life`.

    The weld in place was `born` in that year, and has this `likelihood` by cell. The factors that outlast a repair
    are those of the `farm` and of the `turbine`, as they would be without this turbine's `evidence` by level.
    """

    cells: Cells
    inspection: Inspection | None
    failure_is_seen: bool
    life: int
    now: int
    born: int
    likelihood: Array
    farm: Spread
    turbine: Spread
    evidence: Array

    @classmethod
    def new(cls, cells: Cells, weld: Weld, inspection: Inspection | None, life: int) -> "Situation":
        nothing = np.ones(len(cells.lives)), weld.load + weld.other, weld.frequency, np.ones(len(cells.weights))
        return cls(cells, inspection, weld.failure_is_seen, life, 0, 0, *nothing)

    @property
    def years(self) -> range:
        return range(self.now, self.life)

    @property
    def finds(self) -> range:
        """The outcomes of an inspection that are one."""
        return range(1, self.outcomes.shape[1])

    @cached_property
    def outcomes(self) -> Array:
        """Of an inspection: by age, outcome and cell."""
        depths = self.cells.depths
        return self.inspection.outcomes(depths).swapaxes(0, 1).copy() if self.inspection else 1 + 0 * depths[:, None]

    @cached_property
    def lasting(self) -> Array:
        """By age and cell: one if it reaches that age, and else zero."""
        return np.asarray(1.0 * (self.cells.lives > np.arange(len(self.cells.depths) + 5)[:, None]))

    @cached_property
    def by_level(self) -> Array:
        """The probability of each, given all that has been seen."""
        found = self.cells.levels.weights(self.farm + self.turbine) * self.evidence
        return np.asarray(found / found.sum())

    @cached_property
    def in_place(self) -> Array:
        """For each level, the probability of each cell of the weld in place."""
        found = self.cells.weights * self.likelihood
        return np.asarray(found / np.maximum(found.sum(axis=1, keepdims=True), 1e-300))

    def after(self, records: tuple[Record, ...], age: int) -> "Situation":
        """From a new weld's."""
        # A measured depth tells the life more finely than the cells do, so the likelihood is averaged within each.
        evidence, cells, (lives, depth) = self.evidence, self.cells, self.cells.within()
        for service in services(records, age):
            likelihood, within, before = np.ones(len(cells.lives)), np.ones(lives.shape), evidence
            steps = service.steps(self.inspection, lives, depth)
            for step, look in zip(steps, (*service.looks, None), strict=True):
                within = within * step
                known = replace(self, evidence=evidence, likelihood=likelihood)
                chance = float(known.by_level @ known.in_place @ (within.mean(axis=0) / np.maximum(likelihood, 1e-300)))
                if not chance > IMPOSSIBLE:
                    raise InputError(_impossible(look, service.until, chance))
                likelihood = (within := within / within.max()).mean(axis=0)
                evidence = before * (cells.weights @ likelihood)
            evidence = evidence / evidence.max()
        return replace(self, now=age, born=service.born, likelihood=likelihood, evidence=evidence)


@dataclass(frozen=True, eq=False)
class Outlook:
    """All that is known. The turbine's own frequency may have been measured, and that of the `others` has not."""

    weld: Weld
    inspection: Inspection | None
    life: int
    history: History = field(default_factory=History)
    others: Spread | None = None
    further_years: int = 0

    def new(self, fineness: int) -> Situation:
        """Of any turbine on its first day, with what the other turbines have shown since."""
        weld, history = replace(self.weld, frequency=self.others or self.weld.frequency), self.history
        levels = Levels.covering([self.weld.lasting, weld.lasting], _LEVELS_PER_SD * fineness)
        cells = Cells.of(weld, levels, max(self.life, history.age) + self.further_years, fineness)
        new = Situation.new(cells, weld, self.inspection, self.life)
        for records, count in (*((own, 1) for own in history.others), ((), history.unseen)):
            likelihood = levels.mean_over(new.after(records, history.age).evidence, new.farm, new.turbine).clip(1e-300)
            new = replace(new, farm=new.farm.given((likelihood / likelihood.max()) ** count))
        return new

    def situation(self, fineness: int) -> Situation:
        return replace(self.new(fineness), turbine=self.weld.frequency).after(self.history.records, self.history.age)


def _impossible(look: Record | None, until: int, chance: float) -> str:
    how = f"a probability of {chance:.0e}" if chance > 1e-300 else "a probability of zero"
    if look is None:
        return f"history: that the weld has lasted until year {until} has {how}. Check the age and the crack's model."
    what = "finding nothing" if look.event != "found" else "a find of this depth" if look.depth else "a find"
    return (
        f"{look.where}: {what} in year {look.year} has {how}, given the crack's model, the inspection and what was "
        "seen before. Check those. If finds can be false, give inspection.false_find."
    )
