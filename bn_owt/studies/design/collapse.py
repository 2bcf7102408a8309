"""Each design's probability of collapse in a storm over its life, against its first frequency."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import blamed
from bn_owt.reliability import risk
from bn_owt.reliability.factors import Product
from bn_owt.reliability.maxima import gumbel_by_moments
from bn_owt.site.constants import YEAR
from bn_owt.studies.design import physics, probes
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.probes import Probe
from bn_owt.studies.design.tables import Curve, PhysicsTables, lattice
from bn_owt.studies.execution import Execution
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.monopile.inputs import FOR_STORMS
from bn_owt.studies.seeds import jackknife
from bn_owt.studies.storm import simulation
from bn_owt.studies.storm.hazard import storms_of
from bn_owt.studies.storm.strength import COMPONENTS, Threshold, components, weakest

_REACH = 4.0
_GROUPS = 8
_LEAST, _MOST = 1e-13, 1 - 1e-9


@dataclass(frozen=True)
class Collapse:
    """Of one design, at the tabulated frequency nearest to its median.

    `error` and `seed_scatter` are shares of the probability. `soil_limit` is the return period of the first storm whose
    typical peak load the soil cannot carry, or infinite. `tower` is the curve for the tower alone.
    """

    component: str
    error: float
    seed_scatter: float
    soil_limit: float
    tower: Curve


def with_collapse(inputs: Schema, tables: PhysicsTables, execution: Execution) -> tuple[PhysicsTables, list[Collapse]]:
    """`inputs` are at their medians. Other uncertain inputs act through the frequency alone."""
    median, wanted, central = np.array([physics.median_modulus(inputs)]), list[Probe](), []
    with execution.step(""):
        own = physics.frequency_curves(inputs, median, True, execution) if inputs.has_own_tables else tables.frequency
        for index, design in enumerate(inputs.candidates):
            curve = tables.frequency[design.name]
            low, high = physics.frequency_span(inputs, curve, tables.effects, index, _REACH)
            frequencies = lattice(low, high, inputs.numerics.frequency_step, every=2, least=3)
            central.append(len(wanted) + int(np.abs(frequencies - curve(median)).argmin()))
            wanted += physics.tuned_probes(inputs, design, own[design.name], frequencies, execution, quiet=True)
    groups = len(tables.leave_one_out)
    assert inputs.storm is not None
    subject = digest(
        "collapse", inputs.storm.model_dump(mode="json"), [attrgetter(key)(inputs) for key in FOR_STORMS], groups
    )
    rows = execution.cache.rows(
        probes.points(inputs, wanted, subject),
        lambda missing: _rows(inputs, [wanted[i] for i in missing], groups, execution),
    )

    def curves(column: int) -> dict[str, Curve]:
        x, owners = np.array([probe.frequency for probe in wanted]), np.array([probe.design.name for probe in wanted])
        y = -np.log1p(-rows[:, column].clip(_LEAST, _MOST))
        return {
            name: Curve(x[owners == name], y[owners == name], held=True, monotone=True) for name in tables.frequency
        }

    found = [
        Collapse(COMPONENTS[int(row[0])], row[1], row[2], row[3], tower)
        for row, tower in zip(rows[central].tolist(), curves(4).values(), strict=True)
    ]
    return replace(tables, collapse=curves(5), collapse_left_out=tuple(curves(6 + k) for k in range(groups))), found


def _rows(inputs: Schema, wanted: Sequence[Probe], groups: int, execution: Execution) -> Array:
    assert inputs.storm is not None
    storms = [storm.simulated for storm in storms_of(inputs, inputs.storm)]
    with execution.step(""):
        parked = [simulation.Parked(s.beam, s.profile, s.tuning) for s in probes.structures(inputs, wanted)]
    with blamed("in a storm"):
        found = simulation.peaks(
            simulation.Setting.of(inputs, inputs.storm, storms), parked, storms, inputs.storm.seeds, execution
        )
    tasks = [(inputs, structure, *own, groups) for structure, own in zip(parked, found, strict=True)]
    return np.array(list(execution.map("", _row, tasks)))


def _row(inputs: Schema, structure: simulation.Parked, loads: Array, holds: Array, groups: int) -> list[float]:
    """The fields of a `Collapse`, the probability, and that without each of so many groups of seeds."""
    storm = inputs.storm
    assert storm is not None
    parts, periods = components(structure.beam, inputs.structure), np.array(storm.return_periods)
    tower, pile = (parts[name].stressed(storm.limit_state, *loads[..., parts[name].nodes]) for name in COMPONENTS)
    whole = weakest([tower, pile]) if storm.extent == "structure" else pile
    threshold, of_tower = (Threshold(storm.variables, part.capacity).distribution() for part in (whole, tower))

    def over_life(utilisation: Array, threshold: Product = threshold) -> tuple[float, float]:
        demand = risk.Demand.of(periods, [gumbel_by_moments(maxima) for maxima in utilisation])
        return risk.over_years(demand, threshold, inputs.fatigue.life / YEAR)

    def left_out(count: int) -> list[float]:
        return [over_life(np.delete(whole.utilisation, np.s_[group::count], axis=1))[0] for group in range(count)]

    value, error = over_life(whole.utilisation)
    scatter, size = float(jackknife(left_out(_GROUPS))), max(value, _LEAST)
    fields = whole.capacity is pile.capacity, error / size, scatter / size, periods[~holds].min(initial=np.inf)
    return [*map(float, fields), over_life(tower.utilisation, of_tower)[0], value, *left_out(groups)]
