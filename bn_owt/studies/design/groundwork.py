"""All of a design study that does not depend on its prices or its test. The last few are kept for what-ifs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import warn
from bn_owt.reliability.factors import normal_grid
from bn_owt.studies.design import given, physics, probes, ranking, soundings, trials
from bn_owt.studies.design.analysis import Analysis, analysed
from bn_owt.studies.design.code_check import code_figures
from bn_owt.studies.design.collapse import Collapse, with_collapse
from bn_owt.studies.design.conditional import given_soil
from bn_owt.studies.design.inputs import Schema, Test
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.pricing import Terms
from bn_owt.studies.design.soundings import Measurement
from bn_owt.studies.execution import Execution
from bn_owt.studies.memory import Memory
from bn_owt.studies.monopile.assembly import support_of
from bn_owt.studies.monopile.survey import HotSpot
from bn_owt.studies.result import Origin

_GROUNDWORK = Memory(2)


@dataclass(frozen=True, eq=False)
class Groundwork:
    """Arrays and lists are by design. `central` are the inputs with all uncertain ones at their medians."""

    analysis: Analysis
    central: Schema
    soundings: tuple[Measurement, ...]
    sections: Sequence[tuple[float, float, float]]
    outside: Array
    hot_spots: Sequence[tuple[HotSpot, HotSpot | None]] | None
    code_figures: tuple[Array, Array] | None
    resolved: Sequence[ranking.Resolved]
    collapses: Sequence[Collapse]
    _by_test: Memory

    def analysis_for(self, test: Test) -> Analysis:
        return self._by_test.get((test.correlation, test.outcomes), lambda: self.analysis.with_test(test))


def groundwork(origin: Origin, execution: Execution) -> Groundwork:
    assert isinstance(origin.inputs, Schema)
    ranks, origin = bool(origin.inputs.uncertain), replace(origin, inputs=origin.inputs.as_reference())
    return _GROUNDWORK.get(
        execution.remembering(f"{origin.name} {ranks} {origin.key}"), lambda: _laid(origin, ranks, execution)
    )


def _references(chain: Chain) -> list[Terms]:
    """Under a target, which then decides most choices, one price of failure does."""
    return [replace(chain.terms(), failure_factor=factor) for factor in ((10,) if chain.inputs.target else (2, 10))]


def _laid(origin: Origin, ranks: bool, execution: Execution) -> Groundwork:
    assert isinstance(origin.inputs, Schema)
    with execution.step(""):
        inputs, sounded = soundings.updated(origin.inputs, origin.shelf.soundings)
    central, curves = trials.at_medians(inputs), origin.shelf.curves
    steel = {design.name: physics.steel_masses(central, design) for design in central.candidates}
    tables = given.tables_for(inputs, curves, execution)
    tables, collapses = with_collapse(central, tables, execution) if inputs.storm else (tables, [])
    chain = Chain(origin.name, inputs, tables, steel)
    with execution.step("Influence diagram"):
        outside = _outside_given_tables(chain) if curves else None
        analysis = analysed(chain, _references(chain))
    spots = checked = None
    if (inputs.soil.layers or inputs.fatigue.hot_spot != "mudline") and not curves:
        at_median = [probes.Probe(design, physics.median_modulus(inputs)) for design in central.candidates]
        spots = probes.hot_spots(central, at_median, execution)
    if inputs.code_check and curves:
        warn("The code check is left out, because it would rest on this program's physics and not on your tables.")
    elif inputs.code_check:
        checked = code_figures(inputs, execution)
    tasks = [(chain, name) for name in chain.uncertainties] if ranks else []
    resolved = list(execution.map("Ranking the uncertainties" * ranks, ranking.resolved, tasks))
    mudline = np.array(-central.site.depth)
    sections = [(*support_of(central, d).section(mudline), central.penetration_of(d)) for d in central.candidates]
    return Groundwork(
        analysis,
        central,
        sounded,
        [(float(diameter), float(wall), length) for diameter, wall, length in sections],
        _beyond_own_tables(analysis) if outside is None else outside,
        spots,
        checked,
        resolved,
        collapses,
        Memory(4),
    )


def _beyond_own_tables(analysis: Analysis) -> Array:
    """The probability of a frequency at which a design's damage is held, not interpolated."""
    scale = analysis.source.graph.chance["f_n1"].scale
    assert scale is not None
    outside = [
        (scale.means < curve.x[0]) | (scale.means > curve.x[-1]) for curve in analysis.chain.tables.damage.values()
    ]
    return np.asarray((analysis.frequency_probabilities * outside).sum(axis=1))


def _outside_given_tables(chain: Chain) -> Array:
    scores, weights = normal_grid(0.02)
    spread = np.sqrt(np.log1p(chain.inputs.soil.modulus.cov**2))
    logarithms = np.log(physics.median_modulus(chain.inputs)) + spread * scores
    outside = given_soil(chain.inputs, chain.tables, logarithms)[1] @ weights
    given.check_reach(list(chain.steel), chain.tables, outside, "Extend them, or narrow the soil's prior.")
    return np.asarray(outside)
