"""A design study from its inputs to its result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bn_owt.decision import Comparison, Diagram, Model
from bn_owt.errors import warn
from bn_owt.inputs.choice import Prices
from bn_owt.inputs.design import DesignInputs
from bn_owt.monopile.code_check import code_figures, ground_figures
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.detail import PileDetail, in_detail
from bn_owt.monopile.parts import cans_of
from bn_owt.monopile.soundings import updated_prior
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design import analysis, outcomes, ranking
from bn_owt.studies.design.caveats import caveats
from bn_owt.studies.design.governing import governing
from bn_owt.studies.design.inspections import Inspections
from bn_owt.studies.design.model import add_total_cost, failure_model
from bn_owt.studies.design.offer import Offer
from bn_owt.studies.design.result import CodeDesign, DesignOutcome, DesignResult, Governing, Ranked, SoilModulus
from bn_owt.studies.soil_test import prices_only

_STRETCH = 4
"""Prices or a test get finer bins only if those of the reference miss their tolerance by this factor."""


def run(inputs: DesignInputs, execution: Execution) -> DesignResult:
    """A step that is `remembered` is skipped by a what-if that leaves its arguments as they were."""
    remembered, prices, errors, target = execution.remembered, inputs.prices, inputs.errors, inputs.target

    # The soil, given the cone tests at this position.
    modulus, soundings = remembered(updated_prior, inputs.cone_tests, inputs.stated, inputs.design_set.modulus)

    # The designs with their physics, and the choice among them. With inspections, once more.
    offer, inspections = Offer.of(inputs, replace(inputs.design_set, modulus=modulus), execution), None
    found, advice, comparison = _chosen(offer, inputs, execution)
    if inputs.inspection:
        offer, without = offer.with_inspections(inputs, inputs.inspection, execution), advice
        found, advice, comparison = _chosen(offer, inputs, execution)
        inspections = Inspections.of(offer.tables.upkeep, inputs.inspection, advice["prior"], without)
    design_set, tables, designs = offer.design_set, offer.tables, offer.design_set.designs
    best, search = designs.names.index(advice["prior"].design), offer.search_behind(advice["prior"].design)
    if search or inspections:
        piles = dict(zip(designs.names, designs.piles, strict=True))
        inputs = replace(inputs, design_set=design_set, stated=inputs.stated.with_piles(piles))
    with execution.step(""):
        by_design = found.by_design()

    # Beside the optimum: where it tires, what a code would build, and what to measure first.
    detail = remembered(_in_detail, design_set, designs.names[best])
    (code_design, misses), ranked = _by_the_code(inputs, modulus, by_design, execution), list[Ranked]()
    if inputs.uncertain:
        soil = advice["value_of_perfect_information"]
        # What every second design adds shows what the gaps between a search's designs take.
        sparse = tuple(range(1 + best % 2, len(by_design) - 1, 2)) if search else ()
        knowing = remembered(ranking.knowing_each, tables, errors, modulus, target, sparse)
        ranked += ranking.ranked_inputs(knowing, _price_list(offer, prices))
        ranked += [Ranked("E_soil", soil.value, soil.error, soil.total_error)]
        ranked += ranking.ranked_prices(prices, designs.steel, found.failure, found.tilt, target, tables.mean_upkeep)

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
        inspections=inspections,
        _misses=misses.get(designs.names[best], []),
        _inputs=inputs,
        _modulus=modulus,
        _physics=tables,
        _collapses=offer.collapses,
        _comparison=comparison,
        _detail=detail,
        _make_diagram=partial(_diagram, comparison, inputs, modulus, tables),
    )
    return replace(result, warnings=caveats(result))


def _price_list(offer: Offer, prices: Prices) -> Model:
    designs, tilt = offer.design_set.designs, prices.tilt_factor if offer.tables.ground else None
    return prices_only(designs.names, prices.construction(designs.steel), prices.failure_factor, tilt)


def _chosen(
    offer: Offer, inputs: DesignInputs, execution: Execution
) -> tuple[outcomes.Outcomes, dict[str, Any], Comparison]:
    of, tables, prices, target = offer.design_set, offer.tables, inputs.prices, inputs.target

    # The diagram: binned for a reference, and then given this study's test and prices.
    numerics = inputs.seed, inputs.tolerance
    reference = execution.remembered(analysis.for_reference, inputs.name, of, tables, inputs.errors, target, *numerics)
    with_test = execution.remembered(analysis.for_test, reference, of.modulus, inputs.test, target)
    with execution.step(""):
        priced = with_test.with_nodes(_price_list(offer, prices), "cost", _STRETCH * inputs.tolerance)

        # The best design, and the value of the test.
        built = prices.construction(of.designs.steel)
        found = outcomes.Outcomes(priced, of.designs, built, prices, offer.collapses, tables.mean_upkeep)
        advice = found.advice(prices.test)
        if search := offer.search_behind(advice["prior"].design):
            left = search.leftover(inputs, tables, of.modulus)
            in_value = left.in_value_as_sought() if offer.as_sought else left.in_value(inputs.test.correlation)
            advice = outcomes.with_leftover(advice, left, in_value)
    return found, advice, priced.whole.comparison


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
