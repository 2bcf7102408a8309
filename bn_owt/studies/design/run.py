"""A design study from its inputs to its result."""

from dataclasses import replace

import numpy as np

from bn_owt.decision import Diagram
from bn_owt.decision.continuous.discretisation import Discretisation
from bn_owt.decision.continuous.figures import freed, solved
from bn_owt.limits.frequency import Bands
from bn_owt.site.synthesis import Record
from bn_owt.studies.design import physics
from bn_owt.studies.design.analysis import PRIOR, TESTED, Measured, analyse
from bn_owt.studies.design.caveats import caveats
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.model import build_model
from bn_owt.studies.design.result import (
    DesignOutcome,
    DesignResult,
    Illustrations,
    Prior,
    Reading,
    Value,
    Verdict,
    WithTest,
)
from bn_owt.studies.execution import Execution
from bn_owt.studies.result import Origin


def run(origin: Origin, execution: Execution) -> DesignResult:
    inputs = origin.inputs
    assert isinstance(inputs, Schema)
    tables = physics.physics_tables(inputs, execution)
    construction = {design.name: physics.construction_cost(inputs, design) for design in inputs.designs}
    with execution.step("Influence diagram"):
        source, measured = analyse(
            inputs, tables, lambda curves: build_model(origin.name, inputs, curves, construction)
        )
    speeds = inputs.turbine.operation.rotor_speed
    bands = Bands.of(min(speeds), max(speeds))
    prior, tested, value = _value(measured["prior"]), _value(measured["tested"]), _value(measured["test"])
    best = inputs.designs[int(solved(source, PRIOR).strategy["design"].choice.flat[-1])].name
    net = value.value - inputs.test.cost
    result = DesignResult(
        _origin=origin,
        warnings=(),
        diagram=Diagram(source.graph, source),
        designs=_designs(inputs, construction, measured, bands),
        prior=Prior(best, -prior.value, prior.error, prior.seed_scatter),
        with_test=WithTest(
            -tested.value - inputs.test.cost, tested.error, tested.seed_scatter, _readings(inputs, source)
        ),
        value_of_information=value,
        value_of_perfect_information=_value(measured["perfect"]),
        test=Verdict(inputs.test.cost, net, net > 0, abs(net) >= value.error + 2 * (value.seed_scatter or 0)),
        _inputs=inputs,
        _physics=tables,
        _illustrations=_illustrations(inputs, source, bands),
    )
    return replace(result, warnings=caveats(result))


def _value(measured: Measured) -> Value:
    """Amounts below a thousandth of a cent are rounding."""
    parts = measured.value, measured.error, measured.discretisation, measured.sampling, measured.interpolation
    value, error, discretisation, sampling, interpolation = (float(part) if abs(part) > 1e-5 else 0.0 for part in parts)
    scatter = None if measured.seed_scatter is None else round(float(measured.seed_scatter), 5)
    return Value(value, error, discretisation, sampling, interpolation, scatter)


def _designs(
    inputs: Schema, construction: dict[str, float], measured: dict[str, Measured], bands: Bands
) -> tuple[DesignOutcome, ...]:
    frequency, damage, failure, utility = (measured[name] for name in ("frequency", "damage", "failure", "designs"))
    return tuple(
        DesignOutcome(
            name=design.name,
            diameter=design.diameter,
            thickness=design.thickness,
            construction_cost=construction[design.name],
            mean_frequency=float(frequency.value[i]),
            mean_frequency_error=float(frequency.error[i]),
            frequency_region=bands.region(frequency.value[i]),
            mean_damage=float(damage.value[i]),
            mean_damage_error=float(damage.error[i]),
            failure_probability=min(float(failure.value[i]), 1.0),
            failure_probability_error=float(failure.error[i]),
            expected_cost=-float(utility.value[i]),
            expected_cost_error=float(utility.error[i]),
        )
        for i, design in enumerate(inputs.designs)
    )


def _readings(inputs: Schema, source: Discretisation) -> tuple[Reading, ...]:
    outcome, bins = solved(source, TESTED), source.tables["Z"].bins
    assert bins is not None
    edges = [None, *bins.edges.tolist(), None]
    joint = outcome.joint.total(keep=("Z", "design", "failure"))
    costs = -outcome.problem.worth(outcome.joint, ("Z",)) - inputs.test.cost
    return tuple(
        Reading(
            lower=edges[z],
            upper=edges[z + 1],
            probability=float(joint[z].sum() / joint.sum()),
            design=inputs.designs[int(joint[z].sum(axis=1).argmax())].name,
            expected_cost=float(costs[z]),
            failure_probability=float(joint[z, :, 1].sum() / joint[z].sum()),
        )
        for z in range(len(bins))
    )


def _illustrations(inputs: Schema, source: Discretisation, bands: Bands) -> Illustrations:
    cases, coarse = (
        physics.load_cases(inputs),
        Record(600, inputs.simulation.time_step, inputs.simulation.cutoff),
    )
    shown = sorted(cases, key=lambda case: case.wind_speed)[:: 1 + (len(cases) - 1) // 12]
    frequency = freed(solved(source, PRIOR), "design").total(keep=("design", "f_n1"))
    low, high = physics.lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, 3.2)
    return Illustrations(
        one_p=bands.one_p,
        three_p=bands.three_p,
        likely_soil=(low, high),
        spectra=tuple((case.wind_speed, coarse.frequencies, *physics.spectra(inputs, case, coarse)) for case in shown),
        frequency_probabilities=frequency / np.sum(frequency, axis=1, keepdims=True),
        reading_probabilities=source.graph.chance["Z"].table[:, 1, :-1],
    )
