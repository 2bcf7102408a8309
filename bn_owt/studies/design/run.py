"""A design study from its inputs to its result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Diagram
from bn_owt.decision.continuous.discretisation import Discretisation
from bn_owt.decision.continuous.figures import freed, solved
from bn_owt.errors import warn
from bn_owt.limits.frequency import Bands
from bn_owt.site.synthesis import Record
from bn_owt.studies.design import given, physics, soundings, trials
from bn_owt.studies.design.analysis import Measured, analyse, contenders, question, value_of_resolving
from bn_owt.studies.design.caveats import caveats
from bn_owt.studies.design.code_check import code_figures, passes
from bn_owt.studies.design.conditional import given_soil, normal_grid
from bn_owt.studies.design.findings import (
    CodeDesign,
    DesignOutcome,
    Illustrations,
    Prior,
    Ranked,
    Reading,
    Value,
    Verdict,
    WithTest,
)
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.document import Document
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile import excitation
from bn_owt.studies.monopile.assembly import support_of
from bn_owt.studies.monopile.supply import supplied
from bn_owt.studies.monopile.survey import survey
from bn_owt.studies.result import Origin
from bn_owt.studies.shelf import Shelf


def checked(data: Document, shelf: Shelf) -> Schema:
    inputs = supplied(Schema, data, shelf)
    given.read_tables(inputs, shelf)
    return inputs


def run(origin: Origin, execution: Execution) -> DesignResult:
    assert isinstance(origin.inputs, Schema)
    (inputs, sounded), curves = soundings.updated(origin.inputs, origin.shelf.soundings), origin.shelf.curves
    central, speeds = trials.at_medians(inputs), inputs.turbine.operation.rotor_speed
    steel = {design.name: physics.steel_masses(central, design) for design in central.candidates}
    chain, bands = (
        Chain(origin.name, inputs, given.tables_for(inputs, curves, execution), steel),
        Bands.of(min(speeds), max(speeds)),
    )
    with execution.step("Influence diagram"):
        outside = _outside_given_tables(chain) if curves else None
        source, measured = analyse(chain)
    if outside is not None:
        measured = _with_doubt(chain, measured, outside)
    untested = solved(source, question(inputs, "no"))
    frequencies = freed(untested, "design").total(keep=("design", "f_n1"))
    frequencies = frequencies / frequencies.sum(axis=1, keepdims=True)
    designs = _designs(
        chain, central, measured, bands, _beyond_tables(chain, source, frequencies) if outside is None else outside
    )
    best = int(untested.joint.total(keep=("design",)).argmax())
    prior, tested, value = (_value(measured[name]) for name in ("prior", "tested", "test"))
    price, detail = chain.mean_prices()["test.cost"], None
    if (inputs.soil.layers or inputs.fatigue.hot_spot != "mudline") and not curves:
        detail = survey(physics.on_soil(central, central.candidates[best], physics.median_modulus(inputs)), execution)
    result = DesignResult(
        _origin=origin,
        warnings=(),
        diagram=Diagram(source.graph, source),
        designs=designs,
        prior=Prior(designs[best].name, -prior.value, prior.error, prior.seed_scatter),
        with_test=WithTest(-tested.value - price, tested.error, tested.seed_scatter, _readings(inputs, source, price)),
        value_of_information=value,
        value_of_perfect_information=_value(measured["perfect"]),
        test=Verdict(
            price,
            value.value - price,
            value.value > price,
            abs(value.value - price) >= value.error + 2 * (value.seed_scatter or 0),
        ),
        ranking=_ranking(chain, designs, _value(measured["perfect"]), execution),
        code_design=_code_design(inputs, designs, bands, execution),
        soundings=sounded,
        _inputs=inputs,
        _physics=chain.tables,
        _survey=detail,
        _illustrations=_illustrations(central, source, bands, frequencies),
    )
    return replace(result, warnings=caveats(result))


def _value(measured: Measured) -> Value:
    """Amounts below a thousandth of a cent are rounding."""
    parts = measured.value, measured.error, measured.discretisation, measured.sampling, measured.interpolation
    value, error, discretisation, sampling, interpolation = (float(part) if abs(part) > 1e-5 else 0.0 for part in parts)
    scatter = None if measured.seed_scatter is None else round(float(measured.seed_scatter), 5)
    return Value(value, error, discretisation, sampling, interpolation, scatter)


def _beyond_tables(chain: Chain, source: Discretisation, frequencies: Array) -> Array:
    """For each design, the probability of a frequency at which its damage is held, not interpolated."""
    scale = source.graph.chance["f_n1"].scale
    assert scale is not None
    outside = [(scale.means < curve.x[0]) | (scale.means > curve.x[-1]) for curve in chain.tables.damage.values()]
    return np.asarray((frequencies * outside).sum(axis=1))


def _outside_given_tables(chain: Chain) -> Array:
    scores, weights = normal_grid(0.02)
    spread = np.sqrt(np.log1p(chain.inputs.soil.modulus.cov**2))
    logarithms = np.log(physics.median_modulus(chain.inputs)) + spread * scores
    outside = given_soil(chain.inputs, chain.tables, logarithms)[1] @ weights
    given.check_reach(list(chain.steel), chain.tables, outside, "Extend them, or narrow the soil's prior.")
    return np.asarray(outside)


def _with_doubt(chain: Chain, measured: dict[str, Measured], outside: Array) -> dict[str, Measured]:
    """Beyond its tables a design may always fail, or never."""
    at_stake = (
        outside * [chain.construction_cost(name) for name in chain.steel] * chain.mean_prices()["costs.failure_factor"]
    )
    doubts = dict.fromkeys(("prior", "tested", "test", "perfect"), at_stake.max()) | {"designs": at_stake}
    return measured | {
        name: replace(measured[name], interpolation=measured[name].interpolation + doubt)
        for name, doubt in doubts.items()
    }


def _designs(
    chain: Chain, central: Schema, measured: dict[str, Measured], bands: Bands, beyond: Array
) -> tuple[DesignOutcome, ...]:
    frequency, nominal, failure, utility = (measured[name] for name in ("f_n1", "FLD", "failure", "designs"))
    damage, damage_error = nominal.value, nominal.error
    if factor := measured.get("multiplier"):
        damage, damage_error = damage * factor.value, damage_error * factor.value + damage * factor.error
    outcomes = []
    for i, design in enumerate(central.candidates):
        diameter, wall = support_of(central, design).section(np.array(-central.site.depth))
        outcomes.append(
            DesignOutcome(
                name=design.name,
                diameter=float(diameter),
                thickness=float(wall),
                penetration=central.penetration_of(design),
                construction_cost=chain.construction_cost(design.name),
                mean_frequency=float(frequency.value[i]),
                mean_frequency_error=float(frequency.error[i]),
                frequency_region=bands.region(frequency.value[i]),
                mean_damage=float(damage[i]),
                mean_damage_error=float(damage_error[i]),
                failure_probability=min(float(failure.value[i]), 1.0),
                failure_probability_error=float(failure.error[i] + beyond[i]),
                expected_cost=-float(utility.value[i]),
                expected_cost_error=float(utility.error[i]),
            )
        )
    return tuple(outcomes)


def _readings(inputs: Schema, source: Discretisation, price: float) -> tuple[Reading, ...]:
    outcome, bins = solved(source, question(inputs, "yes")), source.tables["Z"].bins
    assert bins is not None
    edges = [None, *bins.edges.tolist(), None]
    joint = outcome.joint.total(keep=("Z", "design", "failure"))
    costs = -outcome.problem.worth(outcome.joint, ("Z",)) - price
    return tuple(
        Reading(
            lower=edges[z],
            upper=edges[z + 1],
            probability=float(joint[z].sum() / joint.sum()),
            design=source.graph.states["design"][int(joint[z].sum(axis=1).argmax())],
            expected_cost=float(costs[z]),
            failure_probability=float(joint[z, :, 1].sum() / joint[z].sum()),
        )
        for z in range(len(bins))
    )


def _ranking(chain: Chain, designs: Sequence[DesignOutcome], soil: Value, execution: Execution) -> tuple[Ranked, ...]:
    if not chain.inputs.uncertain:
        return ()
    costs = {design.name: design.construction_cost for design in designs}
    rivals = contenders(costs, np.array([design.failure_probability for design in designs]))
    names = chain.uncertainties[1:]
    values = execution.map("Ranking the uncertainties", value_of_resolving, [(chain, rivals, name) for name in names])
    ranked = [
        Ranked(name, found.value if abs(found.value) > 1e-5 else 0.0, found.error)
        for name, found in zip(names, values, strict=True)
    ]
    return tuple(sorted([Ranked("E_soil", soil.value, soil.error), *ranked], key=lambda entry: -entry.value))


def _code_design(
    inputs: Schema, designs: Sequence[DesignOutcome], bands: Bands, execution: Execution
) -> CodeDesign | None:
    if inputs.code_check is None:
        return None
    if inputs.has_own_tables:
        warn("The code check is left out, because it would rest on this program's physics and not on your tables.")
        return None
    figures = zip(designs, *code_figures(inputs, execution), strict=True)
    passing = [
        CodeDesign(
            d.name,
            float(frequency[0]),
            float(frequency[1]),
            float(damage),
            d.construction_cost,
            d.expected_cost,
            d.failure_probability,
        )
        for d, frequency, damage in figures
        if passes(inputs.code_check, bands, frequency, damage)
    ]
    return min(passing, key=lambda design: design.construction_cost, default=None)


def _illustrations(inputs: Schema, source: Discretisation, bands: Bands, frequencies: Array) -> Illustrations:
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
        frequency_probabilities=frequencies,
        reading_probabilities=source.graph.chance["Z"].table[:, 1, :-1],
    )
