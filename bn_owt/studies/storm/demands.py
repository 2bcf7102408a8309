"""The utilisation of tower and pile in every run of every storm: from our simulations, or from the user's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.errors import InputError, warn
from bn_owt.limits.collapse import Capacity, LimitState
from bn_owt.readers.storms import FEWEST_MAXIMA
from bn_owt.site.soil import Profile
from bn_owt.site.storms import Storm
from bn_owt.studies.execution import Execution
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.monopile.assembly import beam_of, layered_profile
from bn_owt.studies.storm import simulation
from bn_owt.studies.storm.inputs import Schema
from bn_owt.studies.storm.strength import Component, Stressed, components, weakest

WHOLE = "structure"
_NOT_IN_LOADS: Any = dict.fromkeys(("title", "loss", "reliability"), True) | {
    "storm": {"limit_state", "variables"},
    "structure": {"yield_strength", "flange_spacing"},
}


@dataclass(frozen=True, eq=False)
class Sample:
    """Utilisations by storm, and the section that governs."""

    by_storm: Sequence[Array]
    capacity: Capacity
    elevation: float


@dataclass(frozen=True, eq=False)
class Demands:
    """`samples` are by component and limit state. `maxima` has each run's loads at the foot of each component."""

    periods: Array
    samples: Mapping[tuple[str, str], Sample]
    maxima: pd.DataFrame


def structure_of(inputs: Schema) -> tuple[simulation.Parked, dict[str, Component]]:
    profile = layered_profile(inputs.soil) if inputs.soil.layers else None
    beam = beam_of(inputs, inputs.pile, profile or Profile(()))
    return simulation.Parked(beam, profile), components(beam, inputs.structure)


def simulated(inputs: Schema, storms: Sequence[Storm], execution: Execution) -> Demands:
    (structure, parts), seeds = structure_of(inputs), inputs.storm.seeds

    def compute(_: list[int]) -> Array:
        setting = simulation.Setting.of(inputs, inputs.storm, storms)
        ((largest, holds),) = simulation.peaks(setting, [structure], storms, seeds, execution)
        return np.append(holds, largest)[None]

    (row,) = execution.cache.rows(
        [(digest("storms", inputs.model_dump(mode="json", exclude=_NOT_IN_LOADS)), ())], compute
    )
    if not row[: len(storms)].all():
        warn(
            f"The soil cannot carry the typical peak load of the {storms[row.argmin()].return_period:g}-year storm. "
            "That way to fail is in no probability here, and may govern. Make the pile longer or wider."
        )
    moments, shears = row[len(storms) :].reshape(2, len(storms) * seeds, -1)
    loads = {name: (moments[:, part.nodes], shears[:, part.nodes]) for name, part in parts.items()}
    periods = np.repeat([storm.return_period for storm in storms], seeds)
    return _demands(inputs, parts, periods, loads, 1)


def given(inputs: Schema, rows: pd.DataFrame) -> Demands:
    """The user's moments are those at the tower's base and at the mudline."""
    # Runs are joined with their neighbours, which in a sorted file are like them.
    parts, loads, rows = {}, {}, rows.iloc[np.random.default_rng(inputs.seed).permutation(len(rows))]
    rows = rows.sort_values("return_period", kind="stable")
    for name, part in structure_of(inputs)[1].items():
        if f"{name}_moment" not in rows:
            warn(f"Your maxima have no {name}_moment, so the {name} is not checked, and the risk may be far too low.")
            continue
        moments = rows[[f"{name}_moment"]].to_numpy()
        shears = rows[[f"{name}_shear"]].abs().to_numpy() if f"{name}_shear" in rows else 0 * moments
        parts[name], loads[name] = part.only_foot(), (moments, shears)
        if not 0.02 < (share := np.median(parts[name].member.utilisation("mcr", moments, shears))) < 20:
            raise InputError(
                f"tables.maxima: the {name}'s moments are about {share:.1g} times its capacity. Give their unit with "
                "the key "
                f'tables.maxima.units.{name}_moment, like "kN m".'
            )
    if rows.groupby("return_period").size().min() < FEWEST_MAXIMA * inputs.runs_per_storm:
        raise InputError(
            f"tables.maxima: {inputs.runs_per_storm} of your runs make up the hazard's averaging period, so every "
            f"storm needs at least {FEWEST_MAXIMA * inputs.runs_per_storm}."
        )
    return _demands(inputs, parts, rows["return_period"].to_numpy(), loads, inputs.runs_per_storm)


def in_blocks(maxima: Array, runs: int) -> Array:
    """The maxima of analyses so many times as long."""
    return np.asarray(maxima[: len(maxima) // runs * runs].reshape(-1, runs).max(axis=1))


def _demands(
    inputs: Schema, parts: Mapping[str, Component], periods: Array, loads: Mapping[str, tuple[Array, Array]], runs: int
) -> Demands:
    stressed: dict[tuple[str, str], Stressed] = {
        (name, limit): part.stressed(limit, *loads[name])
        for name, part in parts.items()
        for limit in get_args(LimitState)
    }
    stressed[WHOLE, inputs.storm.limit_state] = weakest([stressed[name, inputs.storm.limit_state] for name in parts])
    distinct = np.unique(periods)
    samples = {
        key: Sample([in_blocks(own.utilisation[periods == t], runs) for t in distinct], own.capacity, own.elevation)
        for key, own in stressed.items()
    }
    columns = {
        f"{name}_{load}": values[:, part.foot]
        for name, part in parts.items()
        for load, values in zip(("moment", "shear"), loads[name], strict=True)
    }
    return Demands(distinct, samples, pd.DataFrame({"return_period": periods, **columns}))
