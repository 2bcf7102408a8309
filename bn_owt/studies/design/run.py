"""A design study from its inputs to its result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bn_owt.decision import Comparison, Diagram
from bn_owt.errors import warn
from bn_owt.inputs.design import DesignInputs
from bn_owt.monopile.code_check import code_figures, ground_figures
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.detail import PileDetail, in_detail
from bn_owt.monopile.parts import cans_of
from bn_owt.monopile.soundings import updated_prior
from bn_owt.monopile.tables.collapse import Collapse, with_collapse
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design import analysis, outcomes, ranking
from bn_owt.studies.design.caveats import caveats
from bn_owt.studies.design.governing import governing
from bn_owt.studies.design.model import add_total_cost, failure_model
from bn_owt.studies.design.result import CodeDesign, DesignOutcome, DesignResult, Governing, Ranked, SoilModulus
from bn_owt.studies.design.search import searched_for
from bn_owt.studies.soil_test import prices_only

_STRETCH = 4
"""Prices or a test get finer bins only if those of the reference miss their tolerance by this factor."""


def run(inputs: DesignInputs, execution: Execution) -> DesignResult:
    """A step that is `remembered` is skipped by a what-if that leaves its arguments as they were."""
    remembered, prices, errors, target = execution.remembered, inputs.prices, inputs.errors, inputs.target

    # The soil, given the cone tests at this position.
    modulus, soundings = remembered(updated_prior, inputs.cone_tests, inputs.stated, inputs.design_set.modulus)
    design_set, search = replace(inputs.design_set, modulus=modulus), None

    # Unless the study names its designs: those that are best for some soil.
    if inputs.search:
        search, as_sought = searched_for(design_set, inputs.search, inputs.test, execution)
        design_set = search.design_set
        piles = dict(zip(design_set.designs.names, design_set.designs.piles, strict=True))
        inputs = replace(inputs, design_set=design_set, stated=inputs.stated.with_piles(piles))
    designs = design_set.designs

    # The physics, as tables: frequency against soil, damage and collapse against frequency, and the ground.
    tables, collapses = remembered(tabulated, design_set), dict[str, Collapse]()
    if inputs.storms and inputs.collapse:
        tables, collapses = remembered(with_collapse, design_set, tables, inputs.storms.loads, inputs.collapse)

    # The diagram: binned for a reference, and then given this study's test and prices.
    numerics = inputs.seed, inputs.tolerance
    reference = remembered(analysis.for_reference, inputs.name, design_set, tables, errors, target, *numerics)
    with_test = remembered(analysis.for_test, reference, modulus, inputs.test, target)
    built = prices.construction(designs.steel)
    price_list = prices_only(designs.names, built, prices.failure_factor, prices.tilt_factor if tables.ground else None)
    with execution.step(""):
        priced = with_test.with_nodes(price_list, "cost", _STRETCH * inputs.tolerance)

        # The best design, the value of the test, and the figures of every design.
        found = outcomes.Outcomes(priced, designs, built, prices, collapses)
        advice, by_design = found.advice(prices.test), found.by_design()
        if search:
            left = search.leftover(inputs, tables, modulus)
            in_value = left.in_value_as_sought() if as_sought else left.in_value(inputs.test.correlation)
            advice = outcomes.with_leftover(advice, left, in_value)
    best = designs.names.index(advice["prior"].design)

    # Beside the optimum: where it tires, what a code would build, and what to measure first.
    detail = remembered(_in_detail, design_set, designs.names[best])
    (code_design, misses), ranked = _by_the_code(inputs, modulus, by_design, execution), list[Ranked]()
    if inputs.uncertain:
        soil = advice["value_of_perfect_information"]
        # What every second design adds shows what the gaps between a search's designs take.
        sparse = tuple(range(1 + best % 2, len(built) - 1, 2)) if search else ()
        knowing = remembered(ranking.knowing_each, tables, errors, modulus, target, sparse)
        ranked += ranking.ranked_inputs(knowing, price_list)
        ranked += [Ranked("E_soil", soil.value, soil.error, soil.total_error)]
        ranked += ranking.ranked_prices(prices, designs.steel, found.failure, found.tilt, target)

    result = DesignResult(
        **advice,
        designs=by_design,
        ranking=tuple(sorted(ranked, key=lambda entry: -entry.value)),
        code_design=code_design,
        hot_spot=detail.hot_spot if detail else None,
        soundings=soundings,
        soil_modulus=SoilModulus(modulus.mean, modulus.cov),
        failure_modes=found.failure_modes(by_design[best]),
        governing=Governing(*search.found.governing) if search else governing(by_design[best], by_design, inputs),
        cans=tuple(cans_of(designs)) if search else (),
        _misses=misses.get(designs.names[best], []),
        _inputs=inputs,
        _modulus=modulus,
        _physics=tables,
        _collapses=collapses,
        _comparison=priced.whole.comparison,
        _detail=detail,
        _make_diagram=partial(_diagram, priced.whole.comparison, inputs, modulus, tables),
    )
    return replace(result, warnings=caveats(result))


def _in_detail(of: DesignSet, name: str, execution: Execution) -> PileDetail | None:
    """On the median soil. The user's tables have no hot spot, and the paper's model only the mudline."""
    designs = of.designs
    if of.has_own_tables or (designs.check.extent == "mudline" and designs.installation.has_linear_soil):
        return None
    pile = designs.monopiles[name].on_soil(of.modulus.median)
    return in_detail(pile, designs.loads, designs.check, of.anchors, execution)


def _by_the_code(
    inputs: DesignInputs, modulus: Lognormal, designs: Sequence[DesignOutcome], execution: Execution
) -> tuple[CodeDesign | None, dict[str, list[str]]]:
    """The cheapest design that passes, and what each misses. The soil has its mean, and every other input the value
    that the study file states."""
    code, of = inputs.code_check, inputs.design_set
    if code is None:
        return None, {}
    if of.has_own_tables:
        warn("The code check is left out, because it would rest on this program's physics and not on your tables.")
        return None, {}
    figures = execution.remembered(code_figures, inputs.stated, of.anchors, modulus.mean)
    if of.ground:
        figures = np.hstack(
            [figures, execution.remembered(ground_figures, inputs.stated, modulus.mean, of.ground, code)]
        )
    rows = dict(zip(designs, figures.tolist(), strict=True))
    limit = of.ground.tilt_limit if of.ground else math.inf
    misses = {own.name: code.misses(inputs.stated.loads.bands, row, limit) for own, row in rows.items()}
    if (
        d := min((own for own in designs if not misses[own.name]), key=lambda own: own.construction_cost, default=None)
    ) is None:
        return None, misses
    costs = (
        d.construction_cost,
        d.failure_probability,
        d.expected_cost,
        d.expected_cost_error,
        d.expected_cost_total_error,
    )
    return CodeDesign(d.name, *rows[d][:3], *costs, *rows[d][3:]), misses  # type: ignore[call-arg]


def _diagram(comparison: Comparison, inputs: DesignInputs, modulus: Lognormal, tables: PhysicsTables) -> Diagram:
    """With the test's price, and with the uncertain prices as noise."""
    designs = inputs.design_set.designs
    model, _ = failure_model(inputs.name, modulus, inputs.test, tables, inputs.errors)
    add_total_cost(model, dict(zip(designs.names, designs.steel, strict=True)), inputs.prices, bool(tables.ground))
    return comparison.with_nodes(model, "cost", tolerance=math.inf).diagram
