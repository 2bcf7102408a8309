"""The keys of a study of kind "farm"."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, StrictInt, model_validator
from scipy.spatial import KDTree

from bn_owt._arrays import Array
from bn_owt.campaign.layout import FARTHEST, SAME_PLACE
from bn_owt.errors import suggestion
from bn_owt.inputs.keys import design, sources
from bn_owt.inputs.keys.design import ChoiceKeys, SoilModulus
from bn_owt.inputs.keys.schema import KeyProblem, Name, Section, check_names, require, validated
from bn_owt.inputs.keys.sources import Coordinate, Source
from bn_owt.inputs.units import quantity

MAX_POSITIONS = 2000
MAX_CANDIDATES = 4000
"""Positions times kinds of test."""

MAX_CHOICES = 100_000
"""Positions times designs."""

Share = Annotated[float, quantity("", 0, 1, '0.3 or "30 %"')]
Price = Annotated[float, quantity("EUR", 0, 1e12, '50000 or "50 kEUR"')]
Label = Annotated[Name, BeforeValidator(lambda given: str(given) if type(given) is int else given)]


def index_of(key: str, what: str, name: str, names: list[str]) -> int:
    if name not in names:
        raise KeyProblem(key, f"there is no {what} {name!r}. {suggestion(name, names)}")
    return names.index(name)


_Depth = Annotated[float, quantity("m", 2, 100, '"20 m"')]


class WaterDepth(Section):
    depth: _Depth


class Position(Section):
    name: Label
    x: Coordinate
    y: Coordinate
    depth: _Depth
    cluster: Label | None = None


def _clusters(given: Any) -> Any:
    if given not in ("none", "named") and not (type(given) is int and given >= 1):
        raise ValueError(f'expected "none", "named" or a number of clusters from 1 up; not {given!r:.40}')
    return given


class Layout(Section):
    file: Source | None = None
    positions: Annotated[tuple[Position, ...], Field(min_length=1, max_length=MAX_POSITIONS)]
    clusters: Annotated[Literal["none", "named"] | int, BeforeValidator(_clusters)] | None = None
    diagram: Label | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_names("positions", self.names)
        if self.diagram is not None:
            index_of("diagram", "position", self.diagram, self.names)
        for index, position in enumerate(self.positions if self._is_named else ()):
            if position.cluster is None:
                raise KeyProblem(f"positions.{index}.cluster", 'this key is required, unless clusters = "none"')
        distances, nearest = KDTree(self.places).query(self.places, k=2)
        if distances[first := int(distances[:, 1].argmin()), 1] < SAME_PLACE:
            pair = " and ".join(self.names[index] for index in sorted(nearest[first]))
            gap = distances[first, 1]
            raise KeyProblem("positions", f"{pair} are only {gap:.3g} m apart. Coordinates are in metres")
        return self

    @property
    def names(self) -> list[str]:
        return [position.name for position in self.positions]

    @property
    def places(self) -> Array:
        return np.array([(position.x, position.y) for position in self.positions])

    @property
    def depths(self) -> Array:
        return np.array([position.depth for position in self.positions])

    @property
    def _is_named(self) -> bool:
        return self.clusters == "named" or (self.clusters is None and any(p.cluster for p in self.positions))

    @property
    def cluster_names(self) -> list[str] | None:
        """For each position. A number of clusters parts the farm by depth, into about equally many positions."""
        if not isinstance(self.clusters, int):
            return [position.cluster or "" for position in self.positions] if self._is_named else None
        depths = self.depths
        band = np.searchsorted(np.sort(depths), depths) * min(self.clusters, len(depths)) // len(depths)
        return [f"{depths[band == own].min():g} to {depths[band == own].max():g} m" for own in band]


class SoilField(Section):
    """Shares of the variance of ln E_soil. The rest is correlated as exp(-distance / correlation_length)."""

    farm_wide: Share
    nugget: Share
    correlation_length: Annotated[float, quantity("m", 1e-3, 1e12, '"2 km"')]

    @model_validator(mode="after")
    def _within_the_whole(self) -> Self:
        if self.farm_wide + self.nugget > 1 + 1e-9:
            raise KeyProblem("nugget", "it and farm_wide are shares of the variance, and sum to at most 1")
        return self


class Soundings(sources.Soundings):
    test: Name | None = None


class Soil(design.Soil):
    field: SoilField
    soundings: Soundings | None = None


class Test(Section):
    name: Name
    correlation: Annotated[float, quantity("", 0, 1, "0.8")]
    cost: Price
    mobilisation: Price = 0.0
    shared_error: Annotated[float, quantity("", 0, 1, "0.5")] = 0.0


class Planned(Section):
    """A test at a `position`, or at `x` and `y`."""

    test: Name
    position: Label | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        require(self, "with a position" if self.position else "without a position", "x", "y", given=not self.position)
        return self


def placed(key: str, entries: Sequence[Planned], names: list[str], places: Array, kinds: list[str]) -> Array:
    """Rows of x, y and the kind of test."""
    rows = []
    for own, entry in ((f"{key}.{index}", entry) for index, entry in enumerate(entries)):
        at: Any = entry.x, entry.y
        if entry.position:
            at = places[index_of(f"{own}.position", "position", entry.position, names)]
        if np.hypot(*(places - at).T).min() > FARTHEST:
            raise KeyProblem(f"{own}.x", "it is over 100 km from every position. Use the layout's coordinates")
        rows.append((*at, index_of(f"{own}.test", "test", entry.test, kinds)))
    return np.reshape(rows, (-1, 3))


class Reading(Planned):
    modulus: SoilModulus


class Campaign(Section):
    mobilisation: Price = 0.0
    max_tests: Annotated[StrictInt, Field(ge=0)] | None = None
    plan: Annotated[tuple[Planned, ...], Field(max_length=MAX_CANDIDATES)] | None = None


class Numerics(design.Numerics):
    depth_step: Annotated[float, quantity("m", 0.25, 50, '"3 m"')] = 3.0


class Schema(ChoiceKeys):
    kind: Literal["farm"]
    layout: Layout
    soil: Soil
    tests: Annotated[tuple[Test, ...], Field(min_length=1, max_length=4)]
    campaign: Campaign = Campaign()
    results: Annotated[tuple[Reading, ...], Field(max_length=MAX_CANDIDATES)] = ()
    numerics: Numerics = Numerics()

    @model_validator(mode="after")
    def _is_a_farm(self) -> Self:
        names, places, kinds = self.layout.names, self.layout.places, [test.name for test in self.tests]
        count = len(names)
        check_names("tests", kinds)
        for key, others, limit in (("tests", self.tests, MAX_CANDIDATES), ("designs", self.piles, MAX_CHOICES)):
            if count * len(others) > limit:
                raise KeyProblem(key, f"{count} positions times {len(others)} {key} are more than the limit of {limit}")
        for key, entries in (("results", self.results), ("campaign.plan", self.campaign.plan or ())):
            placed(key, entries, names, places, kinds)
        if self.soil.soundings and self.soil.soundings.test:
            index_of("soil.soundings.test", "test", self.soil.soundings.test, kinds)
        for index in (index for index, entry in enumerate(self.uncertain) if entry.key == "site.depth"):
            raise KeyProblem(f"uncertain.{index}.key", "in a farm the depths are those of the layout")
        return self

    @property
    def deepest_tip(self) -> float:
        """A pile of cans reaches deepest where the water is shallowest."""
        if self.searches:
            return self.at_depth(float(self.layout.depths.max())).deepest_tip
        extra = self.site.depth - float(self.layout.depths.min())
        return max(self.penetration_of(pile) + extra * bool(pile.cans) for pile in self.piles)

    def at_depth(self, depth: float) -> design.Schema:
        """The study of one turbine in this depth, whose own test is of no use."""
        left_out: Any = dict.fromkeys(("layout", "tests", "campaign", "results"), True)
        left_out |= {"soil": {"field": True, "soundings": {"test"}}, "numerics": {"depth_step"}}
        data = self.model_dump(mode="json", exclude_none=True, exclude=left_out)
        data["site"]["depth"] = float(depth)
        return validated(design.Schema, data | {"kind": "design", "test": {"correlation": 0, "cost": 0}})
