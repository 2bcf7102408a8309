"""A study file of kind "farm"."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bn_owt._arrays import Array
from bn_owt.campaign.field import FieldPrior, KnownModulus
from bn_owt.campaign.layout import KindOfTest, Layout
from bn_owt.errors import InputError, blamed, listing, warn
from bn_owt.inputs.choice import ChoiceInputs, choice_fields, search_of
from bn_owt.inputs.designs import design_set_of, read_own_tables, tried
from bn_owt.inputs.document import Document, changed, value_at
from bn_owt.inputs.from_files import checked_with_files
from bn_owt.inputs.keys.farm import MAX_POSITIONS, Campaign, Schema, WaterDepth, placed
from bn_owt.inputs.keys.farm import Layout as LayoutKeys
from bn_owt.inputs.keys.schema import KeyProblem, made, validated
from bn_owt.inputs.keys.sources import Source
from bn_owt.inputs.user_files import UserFiles
from bn_owt.monopile.designs import Designs, DesignSet
from bn_owt.monopile.search.candidates import Search
from bn_owt.readers.curves import Curves
from bn_owt.readers.layout import read_layout
from bn_owt.reliability.variables import Lognormal
from bn_owt.site.cpt import Sounding

_MOST_DEPTHS = 41
FARTHEST_SOUNDING = 50e3
_SEARCHED_STEPS = 3
"""Designs that are sought for each depth are about equally safe in all, so their tables change little with it."""


@dataclass(frozen=True, eq=False)
class FarmInputs(ChoiceInputs):
    """The designs are tabulated `by_depth`, and `design_set` is the first of those. `middle` are the designs in the
    median depth. The cone tests share their errors with the `cone_kind`, if that is not -1. `plan` is the user's own.

    A farm that names no designs has `searches` by depth. Its `design_depths` are those of each cluster's deepest
    position, and otherwise the positions' own.
    """

    by_depth: Mapping[float, DesignSet]
    searches: Mapping[float, Search]
    design_depths: Array
    middle: Designs
    layout: Layout
    clusters_wanted: int
    shown_position: str | None
    field: FieldPrior
    kinds: tuple[KindOfTest, ...]
    cone_kind: int
    results: tuple[KnownModulus, ...]
    mobilisation: float
    max_tests: int | None
    plan: Array | None

    def read_plan(self, plan: Iterable[Mapping[str, Any]]) -> Array:
        """From entries like those of campaign.plan to rows of x, y and kind."""
        entries = validated(Campaign, changed({}, {"plan": list(plan)})).plan or ()
        try:
            return placed("plan", entries, self.layout.names, self.layout.places, [kind.name for kind in self.kinds])
        except KeyProblem as problem:
            raise InputError(f"{problem.key}: {problem}") from None


def checked(data: Document, files: UserFiles) -> Schema:
    if value_at(data, "layout.file") is not None:
        source = validated(Source, value_at(data, "layout.file"), "layout.file")
        rows = files.read("layout.file", source, read_layout).positions
        if len(rows) > MAX_POSITIONS:
            raise InputError(f"layout.file: it has {len(rows)} positions, and the limit is {MAX_POSITIONS}.")
        if rows["depth"].isna().all():
            rows["depth"] = _one_depth(data)
            files.note("All positions have the depth of site.depth.")
            data = changed(data, {"site.depth": None})
        if value_at(data, "layout.positions") not in (None, rows.to_dict("records")):
            files.note("Its positions take the place of the study's own layout.positions.")
        data = changed(data, {"layout.positions": rows.to_dict("records")})
    if data.get("layout") is None:
        raise InputError("layout: this key is required, with a file or a list of positions.")
    depths = validated(LayoutKeys, data["layout"], "layout").depths
    if value_at(data, "site.depth") not in (None, middle := float(np.median(depths))):
        raise InputError("site.depth: in a farm the depths are those of the layout. Leave this key out.")
    keys = checked_with_files(Schema, changed(data, {"site.depth": middle}), files)
    read_own_tables(keys, files)
    for depth in _depth_nodes(keys, files.curves)[[0, -1]]:
        with blamed(f"in {depth:g} m of water"):
            keys.at_depth(depth)
    profile = (keys.soil.soundings and keys.soil.soundings.profile) or ""
    files.soundings = tuple(
        _placed(keys.layout, [s for s in files.soundings if s.name.casefold() != profile.casefold()])
    )
    return keys


def _one_depth(data: Document) -> float:
    if (depth := value_at(data, "site.depth")) is None:
        raise InputError("layout.file: it has no water depths. Add them to it, or give one for all with site.depth.")
    return validated(WaterDepth, {"depth": depth}, "site").depth


def _placed(layout: LayoutKeys, found: Sequence[Sounding]) -> Iterator[Sounding]:
    """A sounding without coordinates is at the position of its name."""
    positions = {position.name.casefold(): position for position in layout.positions}
    if lost := [s.name for s in found if s.x is None and s.name.casefold() not in positions]:
        raise InputError(
            f"soil.soundings.locations: there are no coordinates for {listing(lost)}. Give each a name, x and y "
            "here, or leave them out of soil.soundings.names."
        )
    for sounding in found:
        at_place = sounding if sounding.x is not None else positions[sounding.name.casefold()]
        if (distance := np.hypot(*(layout.places - [at_place.x, at_place.y]).T).min()) > FARTHEST_SOUNDING:
            warn(
                f"The sounding {sounding.name} is {distance / 1e3:.0f} km from the nearest turbine, and tells nothing "
                "of its soil. Are both in the same projection? A layout in degrees takes the key projection."
            )
        yield replace(sounding, x=at_place.x, y=at_place.y)


def converted(name: str, keys: Schema, files: UserFiles) -> FarmInputs:
    layout, by_depth = Layout(keys.layout.names, keys.layout.places, keys.layout.depths, keys.layout.cluster_names), {}
    for depth in _depth_nodes(keys, files.curves).tolist():
        with blamed(f"in {depth:.4g} m of water"):
            by_depth[depth] = design_set_of(keys.at_depth(depth), files)
    kinds, plan, cone = [test.name for test in keys.tests], keys.campaign.plan, keys.soil.soundings
    rows = placed("results", keys.results, layout.names, layout.places, kinds).tolist()
    common = choice_fields(name, keys, files)
    return FarmInputs(
        **common,
        searches={own: search_of(keys.at_depth(own), common["prices"]) for own in by_depth if keys.searches},
        design_depths=_design_depths(keys),
        design_set=next(iter(by_depth.values())),
        by_depth=by_depth,
        middle=tried(keys.at_depth(keys.site.depth), files.recorded)[0],
        layout=layout,
        clusters_wanted=keys.layout.clusters if isinstance(keys.layout.clusters, int) else 0,
        shown_position=keys.layout.diagram,
        field=made(FieldPrior, keys.soil.field, modulus=made(Lognormal, keys.soil.modulus)),
        kinds=tuple(made(KindOfTest, test) for test in keys.tests),
        cone_kind=kinds.index(cone.test) if cone and cone.test else -1,
        results=tuple(
            KnownModulus(own.position or f"x = {x:g}", x, y, int(kind), own.modulus)
            for own, (x, y, kind) in zip(keys.results, rows, strict=True)
        ),
        mobilisation=keys.campaign.mobilisation,
        max_tests=keys.campaign.max_tests,
        plan=None if plan is None else placed("campaign.plan", plan, layout.names, layout.places, kinds),
    )


def _design_depths(keys: Schema) -> Array:
    depths, clusters = keys.layout.depths, np.array(keys.layout.cluster_names or [])
    return np.array([depths[clusters == own].max() for own in clusters]) if keys.searches and len(clusters) else depths


def _depth_nodes(keys: Schema, curves: Mapping[str, Curves]) -> Array:
    depths, step = np.unique(_design_depths(keys)), keys.numerics.depth_step * (_SEARCHED_STEPS if keys.searches else 1)
    if not curves:
        count = 1 + 2 * math.ceil(np.ptp(depths) / step / 2 - 1e-9)
        if min(count, len(depths)) > _MOST_DEPTHS:
            raise InputError(f"numerics.depth_step: it asks for {count} depths, and the limit is {_MOST_DEPTHS}.")
        return depths if len(depths) <= count else np.linspace(depths[0], depths[-1], count)
    nodes = np.unique(np.concatenate([table.points["depth"].dropna() for table in curves.values()]))
    for subject, table in curves.items():
        if len(depths) > 1 and table.points["depth"].isna().any():
            raise InputError(f"tables.{subject}: the farm's water depth varies, so the table needs a column depth.")
    if len(nodes) and (depths[0] < nodes[0] - 1e-3 or depths[-1] > nodes[-1] + 1e-3):
        raise InputError(
            f"tables: they cover depths of {nodes[0]:g} to {nodes[-1]:g} m, but the farm has {depths[0]:g} to "
            f"{depths[-1]:g} m."
        )
    return nodes if len(nodes) else depths
