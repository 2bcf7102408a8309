"""The weld of a lifetime study: as given, or fitted to a design study's; and after what has been measured."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.errors import InputError, blamed, collected_warnings, suggestion, warn
from bn_owt.inputs.lifetime import HotSpot, LifetimeInputs
from bn_owt.lifetime.calibration import COUNTED, calibrated, failed_by
from bn_owt.lifetime.extension import OtherWelds
from bn_owt.lifetime.monitoring import Monitor
from bn_owt.lifetime.spread import Spread
from bn_owt.lifetime.weld import Crack, Weld
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.soundings import updated_prior
from bn_owt.monopile.tables.one_weld import OneWeld, one_weld
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import YEAR
from bn_owt.studies.design.run import run as run_design
from bn_owt.studies.design.search import searches_for
from bn_owt.studies.lifetime.findings import Calibration

_SURPRISING, _IMPOSSIBLE = 3.0, 4.8
"""Normal scores of a measurement."""


@dataclass(frozen=True, eq=False)
class Subject:
    """`monitors` are for what has not been measured yet.

    `others` is the factor of the frequency on turbines that have not been measured. The logarithm of the damage has
    this `error` from the random loads. `failure` is what the design study pays for one, and `other_welds`
    stands for the rest of its structure."""

    weld: Weld
    zone: str
    monitors: tuple[Monitor, ...]
    others: Spread | None = None
    error: float = 0.0
    failure: float = math.nan
    calibration: Calibration | None = None
    other_welds: OtherWelds | None = None


def subject_of(inputs: LifetimeInputs, execution: Execution) -> Subject:
    terms, given = inputs.monitoring, inputs.weld
    strain = Monitor("strain", Lognormal(1, terms.strain_error).log_sd, terms.strain_cost)
    unread = {"strain": not inputs.measured.strain, "frequency": not inputs.measured.frequency}
    if isinstance(given, Weld):
        return Subject(_after_strain(given, strain, given.crack.exponent, inputs), "air", (strain,) * unread["strain"])
    with blamed("hot_spot"):
        of, failure = _design(given, execution)
    spot = execution.remembered(one_weld, of, given.study.errors, given.zone)
    weld, calibration = _fitted(spot, given, of.designs.names[0], inputs.life)
    if spot.load.is_known and inputs.measured.strain:
        raise InputError(
            "history: the design study's loads are certain, so no strain can change them. Give it loads.bias_cov."
        )
    both = strain, Monitor("frequency", terms.frequency_error * spot.slope, terms.frequency_cost)
    monitors = tuple(own for own in both if unread[own.subject])
    measured, likelihood = _after_strain(weld, strain, spot.power, inputs), np.ones(len(spot.masses))
    if frequency := inputs.measured.frequency:
        score = float(ndtri(np.clip(spot.masses @ (spot.frequencies < frequency), 1e-12, 1 - 1e-12)))
        what = f"a frequency of {frequency:g} Hz, where {spot.masses @ spot.frequencies:.3f} Hz is predicted,"
        _check_expected(what, score, "soil.frequency_cov and the soil")
        likelihood = np.exp(-((np.log(spot.frequencies / frequency) / terms.frequency_error) ** 2) / 2)
        measured = replace(measured, frequency=spot.by_frequency(likelihood))
    rest = spot.other_welds(of.designs.check.welds.life / YEAR, likelihood)
    return Subject(measured, spot.zone, monitors, weld.frequency, spot.error, failure, calibration, rest)


def _design(given: HotSpot, execution: Execution) -> tuple[DesignSet, float]:
    """A set of the one design, and its cost of failure."""
    study, execution = given.study, execution.within("Design study")
    modulus = execution.remembered(updated_prior, study.cone_tests, study.stated, study.design_set.modulus)[0]
    of = replace(study.design_set, modulus=modulus)
    with collected_warnings():
        name = given.design or run_design(study, execution).prior.design
        of = searches_for(of, study, execution)[0][0].design_set if study.search else of
    # An inspected design has the interval after its pile's name.
    name = name if name in of.designs.names else re.sub(r"-i\d+\+*$", "", name)
    if name not in of.designs.names:
        raise InputError(f"the study has no design {name!r}. {suggestion(name, of.designs.names)}")
    index = of.designs.names.index(name)
    curves = {key: getattr(of, key)[index : index + 1] for key in ("own_frequency", "own_damage")}
    alone = replace(of.with_piles({name: of.designs.piles[index]}), given_anchors=of.anchors, **curves)
    return alone, float(study.prices.failure_factor * study.prices.construction(of.designs.steel[index]))


def _fitted(spot: OneWeld, given: HotSpot, design: str, life: int) -> tuple[Weld, Calibration]:
    crack, years = Crack(given.exponent, given.initial_depth, given.critical_depth or spot.wall), np.arange(1, life + 1)
    weld = Weld(crack, spot.own, spot.load, spot.other, spot.by_frequency(), given.failure_is_seen)
    target: Array = (weld.lasting + spot.own).above(-np.log(years))
    if target[-1] < 1e-9:
        raise InputError(
            f"hot_spot: the worst {spot.zone} weld of {design} fails with a probability below 1e-9. It needs no plan."
        )
    mean, sd = calibrated(crack, weld.lasting, target)
    weld = replace(weld, own=Spread.normal(mean, sd))
    reached, counted = failed_by(crack, weld.lasting + weld.own, years), target >= COUNTED * target[-1]
    ratios = reached[counted] / target[counted]
    if ratios.min() < 0.7:
        warn(
            f"In the early years the fitted crack fails only {ratios.min():.2f} times as often as the S-N curve says. "
            "Try a crack.initial_depth with another scatter."
        )
    figures = float(target[-1]), float(reached[-1]), float(ratios[np.abs(np.log(ratios)).argmax()]), sd, spot.structure
    return weld, Calibration(design, spot.zone, spot.depth, crack.critical_depth, *figures)


def _after_strain(weld: Weld, monitor: Monitor, power: float, inputs: LifetimeInputs) -> Weld:
    """Several readings share their error, so their mean counts as one. Where they disagree, the highest does."""
    if not inputs.measured.strain:
        return weld
    readings = power * np.log(inputs.measured.strain)
    reading = float(readings.mean())
    if np.ptp(readings) > 5 * monitor.error:
        warn(
            "The measured strains differ by far more than monitoring.strain_error allows, so only the highest is used."
        )
        reading = float(readings.max())
    below = (weld.load + Spread.normal(0, monitor.error)).above(np.array(reading))
    score = -float(ndtri(np.clip(below, 1e-12, 1 - 1e-12)))
    _check_expected(f"a strain of {math.exp(reading / power):.3g} times the predicted one", score, "the loads")
    return replace(weld, load=weld.load.given(monitor.likelihood(weld.load, reading)))


def _check_expected(what: str, score: float, model: str) -> None:
    advice = f"Check the measurement; if it is right, change {model} to agree with it."
    if abs(score) > _IMPOSSIBLE:
        raise InputError(f"history: {what} is all but impossible in this model. {advice}")
    if abs(score) > _SURPRISING:
        warn(f"In this model, {what} lies {abs(score):.1f} standard deviations from what was expected. {advice}")
