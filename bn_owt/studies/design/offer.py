"""The designs among which a design study chooses, with their tables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from bn_owt.inputs.design import DesignInputs
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables.collapse import Collapse, with_collapse
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.inspected import Strategy, inspected
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design.search import searches_for
from bn_owt.studies.searching import Searched


@dataclass(frozen=True, eq=False)
class Offer:
    """`searches` found the designs: one for piles that are left alone, and perhaps one for inspected ones.

    `as_sought` is whether each of the test's outcomes has a pile of its own.
    """

    design_set: DesignSet
    tables: PhysicsTables
    collapses: Mapping[str, Collapse]
    searches: tuple[Searched, ...]
    as_sought: bool

    @classmethod
    def of(cls, inputs: DesignInputs, design_set: DesignSet, execution: Execution) -> "Offer":
        # Unless the study names its designs: those that are best for some soil.
        searches, as_sought = searches_for(design_set, inputs, execution)
        design_set = searches[0].design_set if searches else design_set

        # The physics, as tables: frequency against soil, damage and collapse against frequency, and the ground.
        tables, collapses = execution.remembered(tabulated, design_set), dict[str, Collapse]()
        if inputs.storms and inputs.collapse:
            storms = inputs.storms.loads, inputs.collapse
            tables, collapses = execution.remembered(with_collapse, design_set, tables, *storms)
        return cls(design_set, tables, collapses, searches, as_sought)

    def with_inspections(self, inputs: DesignInputs, strategy: Strategy, execution: Execution) -> "Offer":
        """A design that is inspected is a further design."""
        prices, designs = inputs.prices, self.design_set.designs
        terms = strategy, tuple(prices.construction(designs.steel).tolist()), prices.failure_factor, inputs.target
        tables = execution.remembered(inspected, self.design_set, self.tables, inputs.errors, *terms)
        places = [designs.names.index(own.of_design) for own in tables.upkeep.values()]
        piles = {name: designs.piles[place] for name, place in zip(tables.upkeep, places, strict=True)}
        design_set = replace(self.design_set.with_piles(piles), given_anchors=self.design_set.anchors)
        collapses = {name: self.collapses[own.of_design] for name, own in tables.upkeep.items() if self.collapses}
        searches = [replace(own, design_set=design_set) for own in self.searches]
        if searches:
            last = {place: index for index, place in enumerate(places)}
            searches[1] = replace(searches[1], places=tuple(last[own] for own in searches[1].places))
        return Offer(design_set, tables, collapses, tuple(searches), self.as_sought)

    def search_behind(self, design: str) -> Searched | None:
        upkeep = self.tables.upkeep.get(design)
        return self.searches[bool(upkeep and upkeep.interval)] if self.searches else None
