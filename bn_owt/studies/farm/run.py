"""A farm study from its inputs to its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError, blamed, listing
from bn_owt.readers.layout import read_layout
from bn_owt.site.cpt import Sounding
from bn_owt.studies.design import given, soundings, trials
from bn_owt.studies.design.soundings import Measurement
from bn_owt.studies.document import Document, changed, value_at
from bn_owt.studies.execution import Execution
from bn_owt.studies.farm.caveats import caveats
from bn_owt.studies.farm.depths import Depths, depth_nodes, physics_by_depth
from bn_owt.studies.farm.diagrams import position_diagram
from bn_owt.studies.farm.field import Field, Readings, conditioned, snapped
from bn_owt.studies.farm.findings import PlannedTest, PositionOutcome
from bn_owt.studies.farm.inputs import MAX_POSITIONS, Layout, Schema
from bn_owt.studies.farm.planning import cost_of, gains_of, groups_of, planned
from bn_owt.studies.farm.result import FarmResult
from bn_owt.studies.farm.valuation import Valuer, worth
from bn_owt.studies.findings import Cost, verdict
from bn_owt.studies.monopile.supply import supplied
from bn_owt.studies.result import Origin
from bn_owt.studies.schema import validated
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.sources import Source


def checked(data: Document, shelf: Shelf) -> Schema:
    if value_at(data, "layout.file") is not None:
        rows = shelf.read(
            "layout.file", validated(Source, value_at(data, "layout.file"), "layout.file"), read_layout
        ).positions
        if len(rows) > MAX_POSITIONS:
            raise InputError(f"layout.file: it has {len(rows)} positions, and the limit is {MAX_POSITIONS}.")
        if value_at(data, "layout.positions") not in (None, rows.to_dict("records")):
            shelf.note("Its positions take the place of the study's own layout.positions.")
        data = changed(data, {"layout.positions": rows.to_dict("records")})
    if data.get("layout") is None:
        raise InputError("layout: this key is required, with a file or a list of positions.")
    depths = validated(Layout, data["layout"], "layout").depths
    if value_at(data, "site.depth") not in (None, middle := float(np.median(depths))):
        raise InputError("site.depth: in a farm the depths are those of the layout. Leave this key out.")
    inputs = supplied(Schema, changed(data, {"site.depth": middle}), shelf)
    given.read_tables(inputs, shelf)
    for depth in depth_nodes(inputs, shelf.curves)[[0, -1]]:
        with blamed(f"in {depth:g} m of water"):
            inputs.at_depth(depth)
    shelf.soundings = tuple(_placed(inputs.layout, shelf.soundings))
    return inputs


def _placed(layout: Layout, found: Sequence[Sounding]) -> Iterator[Sounding]:
    """A sounding without coordinates is at the position of its name."""
    positions = {position.name.casefold(): position for position in layout.positions}
    if lost := [s.name for s in found if s.x is None and s.name.casefold() not in positions]:
        raise InputError(
            f"soil.soundings.locations: there are no coordinates for {listing(lost)}. Give each a name, x and y "
            "here, or leave them out of soil.soundings.names."
        )
    for sounding in found:
        at_place = sounding if sounding.x is not None else positions[sounding.name.casefold()]
        yield replace(sounding, x=at_place.x, y=at_place.y)


def run(origin: Origin, execution: Execution) -> FarmResult:
    inputs = origin.inputs
    assert isinstance(inputs, Schema)
    sounded = soundings.measurements(trials.at_medians(inputs.at_depth(inputs.site.depth)), origin.shelf.soundings)
    field = conditioned(inputs, sounded)
    depths = physics_by_depth(inputs, origin.shelf.curves, execution)
    with execution.step("Planning"):
        return decided(origin, field, depths, sounded)


def decided(origin: Origin, field: Field, depths: Depths, sounded: tuple[Measurement, ...] = ()) -> FarmResult:
    """All that follows the physics."""
    inputs, layout = field.inputs, field.inputs.layout
    valuer = Valuer(field, depths, groups_of(layout.cluster_names, len(layout.positions)))
    names, worst = [design.name for design in inputs.candidates], int(valuer.payoff.outside.max(axis=1).argmax())
    tables = depths.tables[int(np.abs(depths.nodes - layout.depths[worst]).argmin())]
    advice = (
        "Extend them."
        if origin.shelf.curves
        else "The readings lie far from the prior: move soil.modulus towards them."
    )
    given.check_reach(
        names, tables, valuer.payoff.outside[worst], f"That is at position {layout.names[worst]}. {advice}"
    )
    campaign, prior = planned(valuer), valuer.prior_cost()
    tests = campaign.tests[: campaign.count]
    gains, plan = gains_of(field, tests), tuple(_planned_tests(inputs, tests))
    shown = layout.diagram or next((test.position for test in plan if test.position), layout.names[0])
    value, cost = valuer.value(gains), cost_of(inputs, tests)
    result = FarmResult(
        _origin=origin,
        warnings=(),
        _make_diagram=partial(position_diagram, field, depths, tests, layout.names.index(shown)),
        turbines=len(layout.positions),
        plan=plan,
        next_test=plan[0] if plan and value.value > cost else None,
        value_of_information=value,
        value_of_perfect_information=valuer.value(_clairvoyance(field)),
        campaign_cost=cost,
        verdict=verdict(value, cost),
        curve=campaign.curve,
        prior=Cost(*prior._figure),
        positions=tuple(_positions(valuer, gains, names)),
        soundings=sounded,
        diagram_position=shown,
        _inputs=inputs,
        _tests=tests,
        _runner_up=campaign.runner_up,
        _depths=depths,
        _valuer=valuer,
    )
    return replace(result, warnings=caveats(result, gains))


def _clairvoyance(field: Field) -> Array:
    places = field.inputs.layout.places
    sd = field.sd(places)
    sizes, axes = np.linalg.eigh(field.covariance(Readings.exact(places)) / np.outer(sd, sd))
    return np.asarray((axes * np.sqrt(sizes.clip(0))).T)


def _planned_tests(inputs: Schema, tests: Array) -> Iterator[PlannedTest]:
    names = dict(zip(map(tuple, inputs.layout.places.tolist()), inputs.layout.names, strict=True))
    for (x, y, kind), place in zip(tests.tolist(), snapped(inputs, tests[:, :2]).tolist(), strict=True):
        yield PlannedTest(names.get(tuple(place)), x, y, inputs.tests[int(kind)].name)


def _positions(valuer: Valuer, gains: Array, designs: Sequence[str]) -> Iterator[PositionOutcome]:
    field, payoff, layout = valuer.field, valuer.payoff, valuer.field.inputs.layout
    centre, variance, clusters = field.mean(layout.places), field.sd(layout.places) ** 2, layout.cluster_names
    after, change = variance * np.maximum(1 - (gains**2).sum(axis=0), 0), worth(payoff, gains, field.inputs.seed).change
    group_of = {int(member): index for index, group in enumerate(payoff.groups) for member in group}
    failure, expected, errors = payoff.failure, payoff.expected, valuer.cost_errors()
    for i, position in enumerate(layout.positions):
        design = payoff.untested[group_of[i]]
        yield PositionOutcome(
            **position.model_dump(exclude={"cluster"}),
            cluster=clusters[i] if clusters else None,
            modulus=float(np.exp(centre[i] + variance[i] / 2)),
            cov=float(np.sqrt(np.expm1(variance[i]))),
            design=designs[design],
            construction_cost=float(payoff.built[i, design]),
            failure_probability=float(failure[i, design]),
            expected_cost=float(expected[i, design]),
            expected_cost_error=float(errors[i, design]),
            cov_after=float(np.sqrt(np.expm1(after[i]))),
            change_probability=float(change[group_of[i]]),
        )
