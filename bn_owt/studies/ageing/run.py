"""An ageing study from its inputs to its result."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.inputs.ageing import AgeingInputs
from bn_owt.limits.sn import miner_life
from bn_owt.monopile.detail import in_detail
from bn_owt.monopile.fatigue import FatigueCheck, angles_of, check_work, fatigue_everywhere
from bn_owt.reliability.estimates import jackknife, seed_means
from bn_owt.runtime.execution import Execution
from bn_owt.site.ageing import SoilChange
from bn_owt.site.constants import YEAR
from bn_owt.studies.ageing.result import AgeingResult, Lifetime, Reference, Varied

_PROGRESS = np.linspace(0, 1, 8)
"""The shares of the design life at which a gradual change is simulated."""


def run(inputs: AgeingInputs, execution: Execution) -> AgeingResult:
    pile, loads, check = inputs.monopile, inputs.loads, inputs.check

    # The pile on every soil that a variation or a scenario leads to. The first is the unchanged one.
    paths = [_path(change, gradual) for _, gradual, change in inputs.scenarios]
    varied = [change for *_, change in inputs.variations]
    changes = list(dict.fromkeys([SoilChange(), *varied, *(change for path in paths for change in path)]))
    piles = [replace(pile, soil=change.applied_to(pile.soil), tilt=pile.tilt + change.tilt) for change in changes]
    along = replace(check, extent="pile") if check.extent == "mudline" else check
    sections = pile.sections(along.extent)
    check_work(loads, len(piles) * len(sections.node) * len(angles_of(loads)))
    with execution.step("Structures"):
        frequencies = np.array([own.frequencies(2) for own in piles])
        # A pile that cannot stand has a low frequency too, but a longer record is not its cure.
        for own in piles:
            own.at_rest(loads.largest_thrust)
        loads.check_record(frequencies[:, 0])

    # All meet the same wind and waves. DELs are those of the worst angle, along the pile.
    fatigue = fatigue_everywhere(piles, loads, along, "Fatigue simulations", execution)
    depths, by_case = sections.depth[~sections.on_tower], fatigue.case_del.max(axis=-1)[..., ~sections.on_tower]
    mudline = np.abs(depths).argmin()
    if not by_case[:, :, mudline].all():
        raise InputError("site.load_cases: a load case has neither turbulence nor waves, so its loads have no ratios.")
    excess = by_case.max(axis=-1) / by_case[:, :, mudline] - 1

    # Loads and damage against those on the unchanged soil: for all seeds (first axis), then without each group of them.
    dels = seed_means(fatigue.lifetime_del**check.del_slope) ** (1 / check.del_slope)
    dels = dels.max(axis=-1)[..., ~sections.on_tower]
    damage = seed_means(fatigue.damage)[:, :, mudline if check.extent == "mudline" else slice(None)]
    damage = damage.reshape(len(dels), len(changes), -1)
    ratios, rates = dels[..., mudline] / dels[:, :1, mudline], damage / damage[:, :1].max(axis=-1, keepdims=True)
    deepest, life = depths[dels[0].argmax(axis=1)].tolist(), _with_scatter(check.welds.life / damage[:, 0].max(axis=-1))

    rows, steps = list(map(changes.index, varied)), [list(map(changes.index, path)) for path in paths]
    detail, frequencies = in_detail(pile, loads, check, None, execution), frequencies.tolist()
    figures: list[Any] = [
        (*frequencies[i], *_with_scatter(ratios[:, i]), deepest[i], excess[:, i].max().item()) for i in rows
    ]
    return AgeingResult(
        Reference(*frequencies[0], *_with_scatter(dels[:, 0, mudline]), *life, deepest[0], detail.hot_spot),  # type: ignore[call-arg]
        tuple(
            Varied(name, parameter, getattr(change, parameter), *own)
            for (name, parameter, change), own in zip(inputs.variations, figures, strict=True)
        ),
        tuple(
            _lifetime(check, name, ratios[0, own], rates[:, own])
            for (name, *_), own in zip(inputs.scenarios, steps, strict=True)
        ),
        warnings=tuple(_caveats(check.welds.life, life[0])),
        _inputs=inputs,
        _detail=detail,
        _excess_by_case=excess[:, rows],
        _histories=tuple(_history(check, ratios[0, own]) for own in steps),
    )


def _caveats(design_life: float, life: float) -> Iterator[str]:
    if life < design_life:
        yield (
            f"Even in unchanged soil this pile lasts only {life / YEAR:.2g} of its {design_life / YEAR:g} "
            "years on the design curve. The scenarios' lives are for a pile that would last them all."
        )


def _with_scatter(values: Array) -> tuple[float, float | None]:
    return float(values[0]), float(jackknife(values[1:])) if len(values) > 1 else None


def _lifetime(check: FatigueCheck, name: str, ratios: Array, rates: Array) -> Lifetime:
    """`rates` (sets of seeds, steps, spots) are of damage, over that of the worst spot in unchanged soil."""
    (times, ratios), worn = _history(check, ratios), rates[0].max(axis=0) > 0.3 * rates[0].max()
    on_curve = [min(miner_life(times, spot) for spot in _history(check, own[:, worn])[1].T) for own in rates]
    on_slope = miner_life(times, ratios**check.del_slope)
    as_paper = float(times[-1] ** 2 / np.trapezoid(ratios, times))
    return Lifetime(name, *_with_scatter(np.array(on_curve)), on_slope, as_paper)


def _path(last: SoilChange, gradual: bool) -> list[SoilChange]:
    factors = 1 + np.outer(_PROGRESS if gradual else np.ones(len(_PROGRESS)), [last.stiffness - 1, last.friction - 1])
    return [replace(last, stiffness=stiffness, friction=friction) for stiffness, friction in factors.round(12).tolist()]


def _history(check: FatigueCheck, ratios: Array) -> tuple[Array, Array]:
    shares = np.linspace(0, 1, 401)
    return check.welds.life * shares, PchipInterpolator(_PROGRESS, ratios)(shares)
