"""The keys that say which piles a study chooses among: a list, a grid, or a search."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from bn_owt.inputs.keys.monopile import Penetration, Pile
from bn_owt.inputs.keys.schema import BOTH_ENDS, KeyProblem, Name, Section
from bn_owt.inputs.keys.sections import Diameter, Wall, check_wall
from bn_owt.inputs.units import quantity

MAX_DESIGNS = 500
SOME_DESIGNS = Field(min_length=1, max_length=MAX_DESIGNS)


class Design(Pile):
    name: Name


class Grid(Section):
    """Every combination is a design, unless its diameter over its wall exceeds `slenderness_limit`."""

    diameter: Annotated[tuple[Diameter, ...], SOME_DESIGNS]
    thickness: Annotated[tuple[Wall, ...], SOME_DESIGNS]
    penetration: Annotated[tuple[Penetration, ...], SOME_DESIGNS]
    slenderness_limit: Annotated[float, quantity("", 20, 500, "120")] | None = None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        check_wall("thickness", max(self.thickness), min(self.diameter))
        if self.size > MAX_DESIGNS:
            raise ValueError(f"it has {self.size} designs, and the limit is {MAX_DESIGNS}")
        if not self.admits(min(self.diameter), max(self.thickness)):
            raise KeyProblem("slenderness_limit", "it rules out every design")
        return self

    @property
    def size(self) -> int:
        return len(self.diameter) * len(self.thickness) * len(self.penetration)

    def admits(self, diameter: float, wall: float) -> bool:
        return diameter <= wall * (self.slenderness_limit or math.inf) * (1 + 1e-9)


class Search(Section):
    """For a study with neither `designs` nor a `grid`. A range is its two ends, or one value."""

    diameter: Annotated[tuple[Diameter, Diameter], BOTH_ENDS] | None = None
    penetration: Annotated[tuple[Penetration, Penetration], BOTH_ENDS] | None = None
    slenderness_limit: Annotated[float, quantity("", 20, 500, "120")] = 120.0

    @model_validator(mode="after")
    def _rises(self) -> Self:
        for key in ("diameter", "penetration"):
            if (ends := getattr(self, key)) and ends[0] > ends[1]:
                raise KeyProblem(key, "give the least value first, and then the most")
        return self
