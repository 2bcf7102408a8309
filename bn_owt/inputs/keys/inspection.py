"""The keys that describe an inspection, for a lifetime study and for a design study."""

import itertools
from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, model_validator

from bn_owt.inputs.keys.schema import KeyProblem, Section, require
from bn_owt.inputs.units import quantity
from bn_owt.lifetime.detection import Access, Method

CrackDepth = Annotated[float, quantity("m", 1e-6, 0.3, '"2 mm"')]
Price = Annotated[float, quantity("EUR", 0, 1e11, '5000 or "5 kEUR"')]


class DetectionCurve(Section):
    """Exponential with a `mean_depth`; log-logistic with a `median_depth` and a `slope`; or points."""

    mean_depth: CrackDepth | None = None
    median_depth: CrackDepth | None = None
    slope: Annotated[float, quantity("", 0.1, 50, "0.9")] | None = None
    depth: Annotated[tuple[CrackDepth, ...], Field(min_length=1, max_length=200)] | None = None
    probability: tuple[Annotated[float, quantity("", 0, 1, '0.9 or "90 %"')], ...] | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(own is not None for own in (self.mean_depth, self.median_depth, self.depth)) != 1:
            raise ValueError("give mean_depth; or median_depth and slope; or the lists depth and probability")
        require(
            self,
            "with median_depth" if self.median_depth else "without median_depth",
            "slope",
            given=bool(self.median_depth),
        )
        require(self, "with depth" if self.depth else "without depth", "probability", given=bool(self.depth))
        if len(self.depth or ()) != len(self.probability or ()):
            raise KeyProblem("probability", "it needs one value for each depth")
        _check_rising("depth", self.depth or ())
        return self


class Inspection(Section):
    method: Method = "eddy_current"
    access: Access | None = None
    curve: DetectionCurve | None = None
    false_find: Annotated[float, quantity("", 0, 0.9, '"2 %"')] = 0.0
    after_a_find: Literal["sizing", "second_look", "nothing"] = "sizing"
    sizes: Annotated[tuple[CrackDepth, ...], Field(min_length=1, max_length=5)] = (0.002, 0.006)
    sizing_cov: Annotated[float, quantity("", 0.05, 1, "0.2")] = 0.2

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_rising("sizes", self.sizes)
        return self

    def without_effect(self) -> dict[str, str]:
        found = {"inspection.method": "beside inspection.curve"} if self.curve else {}
        return found | (
            {} if self.after_a_find == "sizing" else {"inspection.sizes": 'unless after_a_find is "sizing"'}
        )


class Strategy(Inspection):
    """A visit has this `cost` for all welds above the mudline. `repair_cost` is for one weld."""

    access: Literal["good", "normal", "poor"] | None = None
    intervals: Annotated[tuple[Annotated[StrictInt, Field(ge=1, le=50)], ...], Field(min_length=1, max_length=15)] = (
        *(2, 3, 4, 5, 7, 10),
    )
    cost: Price = 150e3
    repair_cost: Price = 300e3


def _check_rising(key: str, values: tuple[float, ...]) -> None:
    if any(later <= earlier for earlier, later in itertools.pairwise(values)):
        raise KeyProblem(key, "each must be larger than the one before")
