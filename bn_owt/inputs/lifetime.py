"""A study file of kind "lifetime"."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bn_owt._files import path_in
from bn_owt.errors import InputError, blamed
from bn_owt.inputs.design import DesignInputs
from bn_owt.inputs.document import Document, changed, value_at
from bn_owt.inputs.examples import examples
from bn_owt.inputs.inspection import ACCESS, USUAL_INITIAL_DEPTH, inspection_of, recalled_keys
from bn_owt.inputs.keys import lifetime as keys
from bn_owt.inputs.keys.schema import made, validated
from bn_owt.inputs.study_file import is_result, opened
from bn_owt.inputs.user_files import UserFiles
from bn_owt.inputs.weld_history import Measured, history_of, read_records
from bn_owt.lifetime.detection import Inspection
from bn_owt.lifetime.extension import Extension
from bn_owt.lifetime.farm import Farm
from bn_owt.lifetime.history import History
from bn_owt.lifetime.plans import Prices
from bn_owt.lifetime.spread import ONE, Spread
from bn_owt.lifetime.weld import Crack, InitialDepth, Weld, yearly_progress
from bn_owt.readers.results import read_result
from bn_owt.reliability.factors import Factor
from bn_owt.site.constants import YEAR

_ABOVE_WATER = {"inspection": 5e3, "repair": 50e3, "follow_up": 2e3, "campaign": 3e3}
_UNDER_WATER = {"inspection": 20e3, "repair": 300e3, "follow_up": 10e3, "campaign": 110e3}
_BURIED = {"inspection": 0.0, "repair": 1.5e6, "follow_up": 0.0, "campaign": 0.0}
"""Euros, all assumed. A campaign is about a day of a crew boat, or four of a diving vessel, in NREL's WOMBAT."""


@dataclass(frozen=True, eq=False)
class HotSpot:
    """Of a design `study`. Where no `design` or `zone` is named, it is that study's best, and its worst weld."""

    study: DesignInputs
    design: str | None
    zone: str | None
    exponent: float
    initial_depth: InitialDepth
    critical_depth: float | None
    failure_is_seen: bool


@dataclass(frozen=True)
class Monitoring:
    enabled: bool
    strain_error: float
    frequency_error: float
    strain_cost: float
    frequency_cost: float


@dataclass(frozen=True, eq=False)
class LifetimeInputs:
    """The `weld` is given, or is yet to be fitted. So `inspections` and `prices` are for each zone that it may lie in.

    A price of failure that is NaN is the design study's. Years are those of the calendar if `installed` is not 0.
    """

    name: str
    seed: int
    life: int
    weld: Weld | HotSpot
    inspections: dict[str, Inspection | None]
    prices: dict[str, Prices]
    history: History
    measured: Measured
    installed: int
    monitoring: Monitoring
    extension: Extension | None
    farm: Farm | None


def checked(data: Document, files: UserFiles) -> keys.Schema:
    found = validated(keys.Schema, data)
    if found.crack.initial_depth is None:
        found = validated(keys.Schema, changed(data, {"crack.initial_depth": vars(USUAL_INITIAL_DEPTH)}))
        files.assumed.append("crack.initial_depth")
    if found.hot_spot:
        path = files.folder / path_in(found.hot_spot.study)
        is_example = not path.is_file() and found.hot_spot.study in examples()
        with blamed("hot_spot.study"):
            files.design = opened(examples()[found.hot_spot.study] if is_example else path, "design")
        if is_result(path) and not is_example and found.hot_spot.design is None:
            chosen = found.hot_spot.model_copy(update={"design": value_at(read_result(path), "prior.design")})
            found = found.model_copy(update={"hot_spot": chosen})
    if found.history:
        read_records(found.history, files)
    lacking = [key for key in ("inspection", "repair", "follow_up", "campaign") if getattr(found.costs, key) is None]
    files.assumed += [f"costs.{key}" for key in lacking if found.costs.inspection is None or key == "repair"]
    files.recalled += recalled_keys(found.inspection)
    _check_consistent(found, files)
    return found


def converted(name: str, given: keys.Schema, files: UserFiles) -> LifetimeInputs:
    crack, inspections = given.crack, {zone: inspection_of(given.inspection, own) for zone, own in ACCESS.items()}
    assert crack.initial_depth is not None
    depth = InitialDepth(crack.initial_depth.distribution, crack.initial_depth.mean, crack.initial_depth.cov or 1.0)
    weld: Weld | HotSpot
    if given.hot_spot:
        weld = made(HotSpot, crack, given.hot_spot, study=files.design.converted(), initial_depth=depth)
    else:
        weld = _weld_of(crack, depth)
    history, measured = history_of(given.history, given.farm, files)
    return LifetimeInputs(
        name,
        given.seed,
        _life(given, files),
        weld,
        inspections,
        {zone: _prices(given, zone) for zone in ACCESS},
        history,
        measured,
        (given.history and given.history.installed) or 0,
        made(Monitoring, given.monitoring),
        made(Extension, given.extension) if given.extension else None,
        made(Farm, given.farm) if given.farm else None,
    )


def _life(given: keys.Schema, files: UserFiles) -> int:
    life = int(given.life or max(round(files.design.values["fatigue"]["life"] / YEAR), 1))
    if life > keys.MOST_YEARS:
        raise InputError(f"life: the design study's {life} years are beyond the limit of {keys.MOST_YEARS}.")
    return life


def _check_consistent(given: keys.Schema, files: UserFiles) -> None:
    (history, measured), life, crack = history_of(given.history, given.farm, files), _life(given, files), given.crack
    if history.age >= life and not given.extension:
        raise InputError(f"history.age: the life of {life} years is over. Raise life, or give an extension.")
    if crack.critical_depth and crack.initial_depth and crack.initial_depth.mean > crack.critical_depth / 4:
        raise InputError("crack.initial_depth: its mean must be under a quarter of crack.critical_depth.")
    if measured.frequency and not given.hot_spot:
        raise InputError(
            "history: a measured frequency needs a hot_spot, whose study says what it means for the damage."
        )
    stress = crack.stress_range
    if stress and (stress.renewed_by_repair or not stress.cov) and (measured.strain or given.monitoring.enabled):
        raise InputError(
            "crack.stress_range: to learn from strain, it needs a cov above zero, and renewed_by_repair = false."
        )


def _weld_of(given: keys.Crack, depth: InitialDepth) -> Weld:
    law, stress, geometry, exponent = given.log_coefficient, given.stress_range, given.geometry_factor, given.exponent
    assert law and stress and given.cycles_per_year and given.critical_depth

    def factor(own: Factor) -> Spread:
        return Spread.by_score(lambda scores: exponent * np.log(own(scores)))

    sure = yearly_progress(exponent, given.cycles_per_year) + exponent * math.log(stress.mean / 1e6 * geometry.mean)
    own = Spread.normal(law.mean + sure, law.sd) + factor(Factor("lognormal", geometry.cov))
    load = factor(Factor(stress.distribution, stress.cov))
    own, load = (own + load, ONE) if stress.renewed_by_repair else (own, load)
    return Weld(Crack(exponent, depth, given.critical_depth), own, load, failure_is_seen=given.failure_is_seen)


def _prices(given: keys.Schema, zone: str) -> Prices:
    """Where the user prices an inspection, that is taken for its whole price."""
    access = given.inspection.access or ACCESS[zone]
    usual = _BURIED if access == "none" else _UNDER_WATER if access == "poor" or zone != "air" else _ABOVE_WATER
    usual = usual | ({} if given.costs.inspection is None else {"follow_up": 0.0, "campaign": 0.0})
    found: dict[str, Any] = usual | {"failure": math.nan} | given.costs.model_dump(exclude_none=True)
    found |= {"follow_up": 0.0} if given.inspection.after_a_find == "nothing" else {}
    return Prices(**found, cap=given.target.yearly_failure_probability if given.target else None)
