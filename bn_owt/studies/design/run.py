"""A design study from its inputs to its result."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Diagram
from bn_owt.limits.frequency import Bands
from bn_owt.site.synthesis import Record
from bn_owt.studies.design import doubts, given, physics, probes, ranking
from bn_owt.studies.design.analysis import Analysis, Measured, analysed
from bn_owt.studies.design.caveats import caveats
from bn_owt.studies.design.code_check import passes
from bn_owt.studies.design.collapse import Collapse
from bn_owt.studies.design.findings import CodeDesign, DesignOutcome, FailureModes, Illustrations, Ranked, SoilModulus
from bn_owt.studies.design.groundwork import Groundwork, groundwork
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.pricing import Plan, Terms
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.document import Document
from bn_owt.studies.execution import Execution
from bn_owt.studies.findings import Prior, Reading, Value, WithTest, verdict
from bn_owt.studies.monopile import excitation
from bn_owt.studies.monopile.supply import supplied
from bn_owt.studies.monopile.survey import Survey, survey
from bn_owt.studies.result import Origin
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.storm.hazard import with_hazard_files


def checked(data: Document, shelf: Shelf) -> Schema:
    inputs = supplied(Schema, with_hazard_files(data, shelf), shelf)
    physics.check_least_work(inputs)
    given.read_tables(inputs, shelf)
    return inputs


def run(origin: Origin, execution: Execution) -> DesignResult:
    assert isinstance(origin.inputs, Schema)
    work = groundwork(origin, execution)
    inputs = origin.inputs.model_copy(update={"soil": work.analysis.chain.inputs.soil})
    with execution.step(""):
        analysis = work.analysis_for(inputs.test)
    chain, speeds = replace(analysis.chain, inputs=inputs), inputs.turbine.operation.rotor_speed
    terms, price, bands = chain.terms(), chain.mean_prices()["test.cost"], Bands.of(min(speeds), max(speeds))
    if not analysis.suits(terms):
        with execution.step("Finer tables"):
            analysis = analysed(analysis.chain, [terms], analysis.source)
    with execution.step(""):
        measured = analysis.measured(terms)
        alone = analysis.fatigue_only.measured(terms) if analysis.fatigue_only else {}
    if inputs.has_own_tables:
        measured = doubts.beyond_tables(measured, work.outside, terms, analysis)
        alone = alone and doubts.beyond_tables(alone, work.outside, terms, analysis)
    if alone:
        measured, alone = doubts.with_storms_error(measured, alone, work, terms, analysis)
    designs = _designs(work, terms, measured, alone, bands)
    best = int(Plan.best(analysis.seen["Z"].probabilities, terms, informed=False).design[0])
    prior, tested, value, perfect = (_value(measured[name]) for name in ("prior", "tested", "test", "perfect"))
    hot_spot, tower = work.hot_spots[best] if work.hot_spots else (None, None)
    result = DesignResult(
        _origin=origin,
        warnings=(),
        _make_diagram=partial(_diagram, analysis, chain),
        designs=designs,
        prior=Prior(*prior._figure, designs[best].name),
        with_test=WithTest(*tested._figure, _readings(analysis, terms, measured["readings"].error)),
        value_of_information=value,
        value_of_perfect_information=perfect,
        verdict=verdict(value, price),
        ranking=_ranking(work, chain, measured["failure"], perfect),
        code_design=_code_design(inputs, work, designs, bands),
        hot_spot=hot_spot,
        failure_modes=_failure_modes(analysis.fatigue_only, alone, terms, designs[best], work.collapses[best])
        if analysis.fatigue_only
        else None,
        _tower_collapse=_tower_collapse(analysis, best, work.collapses[best]) if work.collapses else 0.0,
        _collapses=dict(zip(chain.steel, work.collapses, strict=False)),
        soil_modulus=SoilModulus(inputs.soil.modulus.mean, inputs.soil.modulus.cov),
        soundings=work.soundings,
        _inputs=inputs,
        _physics=chain.tables,
        _tower=tower,
        _make_survey=cache(partial(_survey, work, best, replace(execution, progress=None, client=None))),
        _make_illustrations=cache(partial(_illustrations, work.central, analysis, bands)),
    )
    return replace(result, warnings=caveats(result))


def _diagram(analysis: Analysis, chain: Chain) -> Diagram:
    source = analysis.source.with_new(chain.model()._specs["cost"])
    return Diagram(source.graph, source)


def _survey(work: Groundwork, best: int, execution: Execution) -> Survey | None:
    if not work.hot_spots:
        return None
    central = work.central
    return survey(probes.on_soil(central, central.candidates[best], physics.median_modulus(central)), execution)


def _value(measured: Measured) -> Value:
    """Amounts below a thousandth of a cent are rounding."""
    parts = measured.value, measured.error, measured.discretisation, measured.sampling, measured.interpolation
    value, error, discretisation, sampling, interpolation = (float(part) if abs(part) > 1e-5 else 0.0 for part in parts)
    scatter = None if measured.seed_scatter is None else round(float(measured.seed_scatter), 5)
    return Value(value, error, discretisation, sampling, interpolation, scatter)


def _tower_collapse(analysis: Analysis, design: int, collapse: Collapse) -> float:
    scale = analysis.source.graph.chance["f_n1"].scale
    assert scale is not None
    return float(analysis.frequency_probabilities[design] @ -np.expm1(-collapse.tower(scale.means)))


def _failure_modes(
    analysis: Analysis, measured: dict[str, Measured], terms: Terms, best: DesignOutcome, collapse: Collapse
) -> FailureModes:
    choice, prior = (
        Plan.best(analysis.seen["Z"].probabilities, terms, informed=False).design[0],
        _value(measured["prior"]),
    )
    return FailureModes(
        "collapse" if (best.collapse_probability or 0) > best.fatigue_probability else "fatigue",
        collapse.component,
        collapse.seed_scatter * (best.collapse_probability or 0),
        Prior(*prior._figure, list(analysis.chain.steel)[choice]),
        _value(measured["test"]),
    )


def _designs(
    work: Groundwork, terms: Terms, measured: dict[str, Measured], alone: dict[str, Measured], bands: Bands
) -> tuple[DesignOutcome, ...]:
    frequency, nominal, failure, cost = (measured[name] for name in ("f_n1", "FLD", "failure", "designs"))
    damage, damage_error = nominal.value, nominal.error
    if factor := measured.get("multiplier"):
        damage, damage_error = damage * factor.value, damage_error * factor.value + damage * factor.error
    frequency_error, failure_error, cost_error = frequency.error, failure.error + work.outside, cost.error
    return tuple(
        DesignOutcome(
            name,
            *work.sections[i],
            construction_cost=float(terms.built[i]),
            mean_frequency=float(frequency.value[i]),
            mean_frequency_error=float(frequency_error[i]),
            frequency_class=bands.region(frequency.value[i]),
            mean_damage=float(damage[i]),
            mean_damage_error=float(damage_error[i]),
            failure_probability=min(float(failure.value[i]), 1.0),
            failure_probability_error=float(failure_error[i]),
            fatigue_probability=min(float(alone.get("failure", failure).value[i]), 1.0),
            collapse_probability=min(float(alone["collapse"].value[i]), 1.0) if alone else None,
            collapse_probability_error=float(alone["collapse"].error[i]) if alone else None,
            expected_cost=float(cost.value[i]),
            expected_cost_error=float(cost_error[i]),
        )
        for i, name in enumerate(work.analysis.chain.steel)
    )


def _readings(analysis: Analysis, terms: Terms, errors: Array) -> tuple[Reading, ...]:
    plan, bins = Plan.best(analysis.seen["Z"].probabilities, terms), analysis.source.tables["Z"].bins
    assert bins is not None
    edges, names = [None, *bins.edges.tolist(), None], list(analysis.chain.steel)
    return tuple(
        Reading(
            lower=edges[z],
            upper=edges[z + 1],
            probability=float(outcomes.sum()),
            design=names[design],
            expected_cost=float(outcomes @ terms.costs[design] / outcomes.sum()),
            failure_probability=float(outcomes[1] / outcomes.sum()),
            expected_cost_error=float(errors[z]),
        )
        for z, design, outcomes in zip(range(len(bins)), plan.design, plan.outcomes, strict=False)
    )


def _ranking(work: Groundwork, chain: Chain, failure: Measured, soil: Value) -> tuple[Ranked, ...]:
    if not chain.inputs.uncertain:
        return ()
    terms = chain.terms()
    found = [own.ranked(terms) for own in work.resolved]
    found += [Ranked("E_soil", soil.value, soil.error), *ranking.ranked_prices(chain, failure)]
    return tuple(sorted(found, key=lambda entry: -entry.value))


def _code_design(inputs: Schema, work: Groundwork, designs: Sequence[DesignOutcome], bands: Bands) -> CodeDesign | None:
    if inputs.code_check is None or work.code_figures is None:
        return None
    passing = [
        CodeDesign(
            d.name,
            float(f[0]),
            float(f[1]),
            float(damage),
            d.construction_cost,
            d.failure_probability,
            d.expected_cost,
            d.expected_cost_error,
        )
        for d, f, damage in zip(designs, *work.code_figures, strict=True)
        if passes(inputs.code_check, bands, f, damage)
    ]
    return min(passing, key=lambda design: design.construction_cost, default=None)


def _illustrations(inputs: Schema, analysis: Analysis, bands: Bands) -> Illustrations:
    cases, coarse = excitation.load_cases(inputs), Record(600, inputs.simulation.time_step, inputs.simulation.cutoff)
    shown = sorted(cases, key=lambda case: case.wind_speed)[:: 1 + (len(cases) - 1) // 12]
    low, high = physics.lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, 3.2)
    return Illustrations(
        one_p=bands.one_p,
        three_p=bands.three_p,
        likely_soil=(low, high),
        spectra=tuple(
            (case.wind_speed, coarse.frequencies, *excitation.spectra(inputs, case, coarse)) for case in shown
        ),
        frequency_probabilities=analysis.frequency_probabilities,
        reading_probabilities=analysis.source.graph.chance["Z"].table[:, 1, :-1],
    )
