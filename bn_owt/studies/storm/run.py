"""A storm study from its inputs to its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from bn_owt._arrays import Array
from bn_owt.limits.buckling import critical_moment
from bn_owt.readers.storms import Maxima, read_maxima
from bn_owt.reliability import risk
from bn_owt.site.storms import Storm
from bn_owt.studies.document import Document
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.supply import supplied
from bn_owt.studies.result import Origin
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.storm import analyses, demands, simulation
from bn_owt.studies.storm.analyses import LimitModel
from bn_owt.studies.storm.caveats import caveats
from bn_owt.studies.storm.findings import Exceedance, StormState
from bn_owt.studies.storm.hazard import Converted, storms_of, with_hazard_files
from bn_owt.studies.storm.inputs import Loss, Schema
from bn_owt.studies.storm.result import StormResult

_SHOWN = 3e7
"""The return period of the history in the paper's Figure 6."""


def checked(data: Document, shelf: Shelf) -> Schema:
    inputs = supplied(Schema, with_hazard_files(data, shelf), shelf)
    if inputs.maxima:
        if "monopile_shear" not in shelf.read("tables.maxima", inputs.maxima, read_maxima).rows:
            shelf.note(
                "It has no monopile_shear, which is taken as zero. That can halve the pile's probability by DNV."
            )
        joined = f", and {inputs.runs_per_storm} are joined into one" * (inputs.runs_per_storm > 1)
        shelf.note(
            f"Each run is taken to last {inputs.storm.duration:g} s{joined}, as the hazard's wind does. Your seas must "
            "have been converted to that time. Only the tower's base and the mudline are checked."
        )
    return inputs


def run(origin: Origin, execution: Execution) -> StormResult:
    inputs = origin.inputs
    assert isinstance(inputs, Schema)
    own = next((used.content for used in origin.shelf.used if isinstance(used.content, Maxima)), None)
    storms = () if own else tuple(storms_of(inputs, inputs.storm))
    simulated = [storm.simulated for storm in storms]
    found = demands.given(inputs, own.rows) if own else demands.simulated(inputs, simulated, execution)
    duration = inputs.storm.duration * (inputs.runs_per_storm if own else 1)
    tasks = [(inputs, key, found.periods, sample) for key, sample in found.samples.items()]
    *models, whole = execution.map("Fitting the demand", analyses.limit_model, tasks)
    sampled = [(inputs, model, number, duration) for number in (3, 4, 5) for model in models]
    curves = [c for model in models for c in analyses.without_variables(model, duration, inputs.reliability.lengths)]
    curves += execution.map("Monte Carlo and subset simulation", analyses.with_variables, sampled)
    with execution.step("Annual probability and loss"):
        (annual, error), (scatter, _) = whole.with_scatter(
            lambda d: np.array(risk.over_years(d, whole.distribution, 1))
        )
        loss = inputs.loss.per_collapse
        parts = [model for model in models if model.fit.limit_state == inputs.storm.limit_state]
        result = StormResult(
            _origin=origin,
            warnings=(),
            _make_diagram=None,
            annual_failure_probability=float(annual),
            annual_failure_probability_error=float(error),
            annual_failure_probability_seed_scatter=float(scatter),
            average_annual_loss=float(annual * loss),
            average_annual_loss_error=float(error * loss),
            average_annual_loss_seed_scatter=float(scatter * loss),
            loss_per_collapse=loss,
            storms=tuple(map(_state, storms)),
            curves=tuple(analyses.by_quadrature(model, duration) for model in models),
            analyses=tuple(sorted(curves, key=lambda curve: curve.analysis or 0)),
            demand=tuple(model.fit for model in models),
            loss_exceedance=tuple(_exceedance(inputs.loss, whole, float(error))),
            _inputs=inputs,
            _storms=storms,
            _demands=found,
            _annual_by_curve={
                (m.fit.component, m.fit.limit_state): risk.over_years(m.demand, m.distribution, 1)[0] for m in models
            },
            _unfitted=analyses.annual_as_run(whole),
            _governing=max(parts, key=analyses.annual_as_run).fit.component,
            _typical_storm=risk.typical_storm(whole.demand, whole.distribution),
            _make_history=cache(partial(_history, inputs, simulated)),
        )
    return replace(result, warnings=caveats(result))


def _state(storm: Converted) -> StormState:
    given, simulated = storm.hazard, storm.simulated
    return StormState(
        given.return_period,
        given.wind_speed,
        given.wave_height,
        given.peak_period,
        simulated.wind_speed,
        simulated.wave_height,
        storm.depth_limited,
    )


def _exceedance(loss: Loss, whole: LimitModel, error: float) -> Iterator[Exceedance]:
    counts = np.unique(np.geomspace(1, loss.turbines, 60).round().astype(int))
    parts = whole.threshold.distribution(yield_strength=False), whole.threshold.of_yield_strength()
    values, scatter = whole.with_scatter(lambda demand: risk.farm_collapses(demand, *parts, loss.turbines, counts))
    # The single turbine's relative error, and all that storms beyond the last could add.
    errors = values * min(error / max(risk.over_years(whole.demand, whole.distribution, 1)[0], 1e-300), 1)
    for count, *figures in zip(counts.tolist(), values, errors + 1 / whole.demand.periods[-1], scatter, strict=True):
        yield Exceedance(count, count * loss.per_collapse, *map(float, figures))


def _history(inputs: Schema, storms: Sequence[Storm]) -> dict[str, Array] | None:
    """One run at the mudline: its moment, and both capacities as moments."""
    if not storms:
        return None
    structure, parts = demands.structure_of(inputs)
    storm, pile = min(storms, key=lambda own: abs(np.log(own.return_period / _SHOWN))), parts["monopile"].only_foot()
    moments = simulation.history(simulation.Setting.of(inputs, inputs.storm, storms), structure, storm)
    moment, shear = (loads[pile.nodes[0]] for loads in (moments, simulation.shears(moments, structure.beam.lengths)))
    tube, strength, weight = pile.member.sections, pile.member.strength, pile.member.compression
    axial, per_moment, _ = tube.stresses(weight, 1.0)
    return {
        "return_period": np.array(storm.return_period),
        "time": inputs.storm.time_step * np.arange(len(moment)),
        "moment": moment,
        "mcr": critical_moment(tube.diameter, tube.wall, strength, tube.modulus) + 0 * moment,
        "dnv": (tube.shell(strength, weight, moment, shear)[1] - axial) / per_moment,
    }
