"""A farm study from its inputs to its result."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bn_owt._arrays import Array
from bn_owt.campaign.field import Field, KnownModulus
from bn_owt.campaign.payoffs import FailureByDepth, Payoffs, payoffs
from bn_owt.campaign.planning import cost_of, planned
from bn_owt.campaign.valuation import Valuation, worth
from bn_owt.inputs.farm import FarmInputs
from bn_owt.monopile.parts import Sizes, cans_of, sizes_of
from bn_owt.monopile.soundings import Measurement, measurements
from bn_owt.monopile.tables.depths import TablesByDepth, tabulated_by_depth
from bn_owt.monopile.tables.failure import given_soil, tilt_given_soil
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution
from bn_owt.studies.advice import Cost, verdict
from bn_owt.studies.design.analysis import check_reach
from bn_owt.studies.farm.caveats import caveats
from bn_owt.studies.farm.designs import design_set_error, searched_by_depth, typical_soil
from bn_owt.studies.farm.diagrams import position_diagram
from bn_owt.studies.farm.result import FarmResult, PlannedTest, PositionOutcome

_SIZES = "diameter", "thickness", "penetration", "pile_mass", "tower_mass"


def run(inputs: FarmInputs, execution: Execution) -> FarmResult:
    # The soil as a random field, given the soundings and the results so far.
    soundings = measurements(inputs.cone_tests, inputs.middle, inputs.field.modulus) if inputs.cone_tests else ()
    field = Field(inputs.field, inputs.layout, inputs.kinds, (*inputs.results, *_as_results(inputs, soundings)))
    field.check_results()

    # Unless the study names its designs: those that are best for some soil, at a few water depths.
    found = searched_by_depth(inputs, typical_soil(field), execution) if inputs.searches else {}
    if found:
        by_depth = {depth: own.design_set for depth, own in found.items()}
        middle = list(by_depth.values())[len(found) // 2].designs
        piles = dict(zip(middle.names, middle.piles, strict=True))
        inputs = replace(inputs, by_depth=by_depth, stated=inputs.stated.with_piles(piles))

    # The physics at those depths.
    depths = tabulated_by_depth(inputs.by_depth, execution)

    with execution.step("Planning"):
        # What each design costs at each position, once some news has come; and from that, the best plan.
        valuation = _valuation(inputs, field, depths)
        if found:
            valuation = replace(valuation, design_set_error=design_set_error(inputs, field, found, depths))
        sizes = [list(sizes_of(own.designs)) for own in inputs.by_depth.values()]
        campaign = planned(valuation, inputs.mobilisation, inputs.max_tests, inputs.plan)
        tests = campaign.tests[: campaign.count]

        # Its value against its cost, and what to build on what is known now.
        gains, plan = field.gains(tests), tuple(_planned_tests(field, tests))
        value, cost = valuation.value(gains), cost_of(inputs.kinds, inputs.mobilisation, tests)
        shown = inputs.shown_position or next((test.position for test in plan if test.position), inputs.layout.names[0])
        diagram_of = partial(position_diagram, inputs, field, depths, tests)
        result = FarmResult(
            turbines=len(inputs.layout.names),
            plan=plan,
            next_test=plan[0] if plan and value.value > cost else None,
            value_of_information=value,
            value_of_perfect_information=valuation.value(field.perfect_gains()),
            campaign_cost=cost,
            verdict=verdict(value, cost),
            curve=campaign.curve,
            prior=Cost(*valuation.prior_cost()._figure),
            positions=tuple(_positions(valuation, gains, sizes, depths.weights(inputs.design_depths))),
            designs=tuple(itertools.chain(*sizes) if found else sizes_of(inputs.middle)),
            cans=tuple(can for own in found.values() for can in cans_of(own.design_set.designs)),
            soundings=soundings,
            diagram_position=shown,
            _inputs=inputs,
            _tests=tests,
            _runner_up=campaign.runner_up,
            _depths=depths,
            _valuation=valuation,
            _make_diagram=partial(diagram_of, shown),
        )
        return replace(result, warnings=caveats(result, gains))


def _as_results(inputs: FarmInputs, soundings: Sequence[Measurement]) -> Iterator[KnownModulus]:
    for own in soundings:
        if inputs.cone_tests and own.modulus and own.scatter:
            shared = math.sqrt(inputs.cone_tests.shared_error) * inputs.cone_tests.scatter
            errors = shared, math.sqrt(own.scatter**2 - shared**2)
            yield KnownModulus(own.name, own.x or 0, own.y or 0, inputs.cone_kind, own.modulus, errors)


def _valuation(inputs: FarmInputs, field: Field, depths: TablesByDepth) -> Valuation:
    layout, modulus, prices = field.layout, field.prior.modulus, inputs.prices
    wanted = inputs.design_depths
    nodes = depths.close_nodes(wanted, inputs.errors, modulus)

    def payoffs_of(given: TablesByDepth, step: float = 0.05) -> Payoffs:
        own = given if np.array_equal(nodes, depths.nodes) else given.at(nodes, modulus.median)
        logarithms = np.log(modulus(normal_grid(step)[0]))
        by_depth = [given_soil(tables, inputs.errors, logarithms, 2 * step) for tables in own.tables]
        failure, outside = np.swapaxes(by_depth, 0, 1)
        known = FailureByDepth(logarithms, failure, outside, own.weights(wanted))
        built = prices.construction(own.steel_at(wanted))
        found = payoffs(field, known, built, prices.failure_factor, inputs.target or 1.0, step)
        if not inputs.design_set.ground:
            return found
        tilts = [tilt_given_soil(tables, np.exp(logarithms)) for tables in own.tables]
        return replace(
            found, tilt=payoffs(field, replace(known, failure=np.array(tilts)), built, prices.tilt_factor, 1.0, step)
        )

    payoff = payoffs_of(depths)
    worst = int(payoff.outside.max(axis=1).argmax())
    own_tables = inputs.design_set.has_own_tables
    advice = "Extend them." if own_tables else "The readings lie far from the prior: move soil.modulus towards them."
    nearest = depths.tables[int(np.abs(depths.nodes - wanted[worst]).argmin())]
    check_reach(nearest, payoff.outside[worst], f"That is at position {layout.names[worst]}. {advice}")
    thinned = [(replace(depths, tables=tuple(t.thinned() for t in depths.tables)), inputs.design_set.thinning_share)]
    thinned += [] if np.isin(wanted, depths.nodes).all() else [(depths.thinned(), 1 / 3)]
    by_group = zip(*(tables.resampled() for tables in depths.tables), strict=True)
    resampled = [payoffs_of(replace(depths, tables=own)) for own in by_group]
    coarser = [(payoffs_of(own), share) for own, share in thinned]
    return Valuation(field, inputs.seed, payoff, payoffs_of(depths, 0.1), coarser, resampled)


def _planned_tests(field: Field, tests: Array) -> Iterator[PlannedTest]:
    names = dict(zip(map(tuple, field.layout.places.tolist()), field.layout.names, strict=True))
    for (x, y, kind), place in zip(tests.tolist(), field.layout.snapped(tests[:, :2]).tolist(), strict=True):
        yield PlannedTest(names.get(tuple(place)), x, y, field.kinds[int(kind)].name)


def _positions(
    valuation: Valuation, gains: Array, sizes: Sequence[Sequence[Sizes]], weights: Array
) -> Iterator[PositionOutcome]:
    """`sizes` are by tabulated depth and design, and `weights` those of the depths for each position."""
    field, payoff, layout = valuation.field, valuation.payoff, valuation.field.layout
    centre, variance = field.mean(layout.places), field.sd(layout.places) ** 2
    after, change = variance * np.maximum(1 - (gains**2).sum(axis=0), 0), worth(payoff, gains, valuation.seed).change
    group_of = {int(member): index for index, group in enumerate(payoff.groups) for member in group}
    failure, expected, errors = payoff.failure, payoff.expected, valuation.cost_errors()
    whole = valuation.prior_cost()
    beyond = math.sqrt(max(whole.total_error**2 - whole.error**2, 0)) / whole.value
    for i, (name, (x, y)) in enumerate(zip(layout.names, layout.places.tolist(), strict=True)):
        design = payoff.untested[group_of[i]]
        between: Any = {key: float(weights[i] @ [getattr(own[design], key) for own in sizes]) for key in _SIZES}
        yield PositionOutcome(
            *(name, x, y, float(layout.depths[i])),
            cluster=layout.clusters[i] if layout.clusters else None,
            modulus=float(np.exp(centre[i] + variance[i] / 2)),
            cov=float(np.sqrt(np.expm1(variance[i]))),
            design=sizes[0][design].name,
            construction_cost=float(payoff.built[i, design]),
            failure_probability=float(failure[i, design]),
            expected_cost=float(expected[i, design]),
            expected_cost_error=float(errors[i, design]),
            cov_after=float(np.sqrt(np.expm1(after[i]))),
            change_probability=float(change[group_of[i]]),
            tilt_probability=float(payoff.tilt.failure[i, design]) if payoff.tilt else None,
            expected_cost_total_error=math.hypot(errors[i, design], beyond * expected[i, design]),
            **between,
        )
