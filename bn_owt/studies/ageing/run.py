"""An ageing study from its inputs to its result."""

from collections.abc import Iterator

import numpy as np
from scipy.interpolate import PchipInterpolator

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.site.constants import YEAR
from bn_owt.studies.ageing.changes import Change, miner_life
from bn_owt.studies.ageing.findings import Lifetime, Reference, Varied
from bn_owt.studies.ageing.inputs import Scenario, Schema
from bn_owt.studies.ageing.result import AgeingResult
from bn_owt.studies.document import Document
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.assembly import Standing, beam_of, layered_profile
from bn_owt.studies.monopile.excitation import check_record
from bn_owt.studies.monopile.family import families
from bn_owt.studies.monopile.fatigue import all_spots, angles_of, check_work, simulate_once
from bn_owt.studies.monopile.supply import supplied
from bn_owt.studies.monopile.survey import survey
from bn_owt.studies.result import Origin
from bn_owt.studies.seeds import jackknife, seed_means
from bn_owt.studies.shelf import Shelf

_PROGRESS = np.linspace(0, 1, 8)
"""The shares of the design life at which a gradual change is simulated."""


def checked(data: Document, shelf: Shelf) -> Schema:
    return supplied(Schema, data, shelf)


def run(origin: Origin, execution: Execution) -> AgeingResult:
    inputs = origin.inputs
    assert isinstance(inputs, Schema)
    varied = [
        (v, scale, Change(v.layers, **{v.parameter: scale}))
        for v in inputs.variations
        for scale in getattr(v, v.parameter)
    ]
    paths = [_path(scenario) for scenario in inputs.scenarios]
    changes = list(dict.fromkeys([Change(), *(change for *_, change in varied), *(c for path in paths for c in path)]))
    extent = "structure" if inputs.fatigue.hot_spot == "structure" else "pile"
    with execution.step("Structures"):
        structures = _structures(inputs, changes)
        check_work(inputs, len(structures) * len(structures[0].sections(extent).node) * len(angles_of(inputs)))
        frequencies = np.array([structure.frequencies(2) for structure in structures])
        (family,) = families(inputs, structures, extent)
        check_record(inputs, frequencies[:, 0])
    wear = simulate_once(inputs, [all_spots(inputs, family)], execution, "Fatigue simulations")
    shape = -1, len(changes), len(family.sections.depth[0]), len(angles_of(inputs))
    on_pile = ~family.sections.on_tower[0]
    depths, by_case = family.sections.depth[0, on_pile], wear.equivalent.reshape(shape).max(axis=-1)[..., on_pile]
    mudline = np.abs(depths).argmin()
    if not by_case[:, :, mudline].all():
        raise InputError("site.load_cases: a load case has neither turbulence nor waves, so its loads have no ratios.")
    # The first axis has all seeds, and then all but each group of them.
    slope, excess = inputs.fatigue.del_slope, by_case.max(axis=-1) / by_case[:, :, mudline] - 1
    loads = (seed_means(wear.lifetime**slope) ** (1 / slope)).reshape(shape).max(axis=-1)[..., on_pile]
    damage = seed_means(wear.damage).reshape(shape)[
        :, :, mudline if inputs.fatigue.hot_spot == "mudline" else slice(None)
    ]
    damage = damage.reshape(len(loads), len(changes), -1)
    ratios, rates = loads[..., mudline] / loads[:, :1, mudline], damage / damage[:, :1].max(axis=-1, keepdims=True)
    deepest, rows = depths[loads[0].argmax(axis=1)].tolist(), [changes.index(change) for *_, change in varied]
    steps, detail = [[changes.index(change) for change in path] for path in paths], survey(structures[0], execution)
    life = _with_scatter(inputs.fatigue.life / damage[:, 0].max(axis=-1))
    return AgeingResult(
        _origin=origin,
        warnings=tuple(_caveats(inputs, life[0])),
        _make_diagram=None,
        reference=Reference(
            *frequencies[0].tolist(), *_with_scatter(loads[:, 0, mudline]), *life, deepest[0], detail.hot_spot
        ),  # type: ignore[call-arg]
        variations=tuple(
            Varied(
                v.name,
                v.parameter,
                scale,
                *frequencies[i].tolist(),
                *_with_scatter(ratios[:, i]),
                deepest[i],
                excess[:, i].max().item(),
            )  # type: ignore[call-arg]
            for (v, scale, _), i in zip(varied, rows, strict=True)
        ),
        scenarios=tuple(
            _lifetime(inputs, scenario.name, ratios[0, own], rates[:, own])
            for scenario, own in zip(inputs.scenarios, steps, strict=True)
        ),
        _inputs=inputs,
        _survey=detail,
        _excess_by_case=excess[:, rows],
        _histories=tuple(_history(inputs, ratios[0, own]) for own in steps),
    )


def _caveats(inputs: Schema, life: float) -> Iterator[str]:
    if life < inputs.fatigue.life:
        yield (
            f"Even in unchanged soil this pile lasts only {life / YEAR:.2g} of its {inputs.fatigue.life / YEAR:g} "
            "years on the design curve. The scenarios' lives are for a pile that would last them all."
        )


def _with_scatter(values: Array) -> tuple[float, float | None]:
    return float(values[0]), float(jackknife(values[1:])) if len(values) > 1 else None


def _lifetime(inputs: Schema, name: str, ratios: Array, rates: Array) -> Lifetime:
    """`rates` (sets of seeds, steps, spots) are of damage, over that of the worst spot in unchanged soil."""
    (times, ratios), worn = _history(inputs, ratios), rates[0].max(axis=0) > 0.3 * rates[0].max()
    on_curve = [min(miner_life(times, spot) for spot in _history(inputs, own[:, worn])[1].T) for own in rates]
    on_slope = miner_life(times, ratios**inputs.fatigue.del_slope)
    return Lifetime(
        name, *_with_scatter(np.array(on_curve)), on_slope, float(times[-1] ** 2 / np.trapezoid(ratios, times))
    )


def _path(scenario: Scenario) -> list[Change]:
    shares = _PROGRESS if scenario.onset == "linear" else np.ones(len(_PROGRESS))
    factors = 1 + np.outer(shares, [scenario.stiffness - 1, scenario.friction - 1])
    return [
        Change(scenario.layers, stiffness, friction, scenario.tilt)
        for stiffness, friction in factors.round(12).tolist()
    ]


def _structures(inputs: Schema, changes: list[Change]) -> list[Standing]:
    profile = layered_profile(inputs.soil)
    beam = beam_of(inputs, inputs.pile, profile)

    def tilted(change: Change) -> Schema:
        structure = inputs.structure.model_copy(update={"tilt": inputs.structure.tilt + change.tilt})
        return inputs.model_copy(update={"structure": structure})

    return [Standing(tilted(change), beam, change.applied_to(profile)) for change in changes]


def _history(inputs: Schema, ratios: Array) -> tuple[Array, Array]:
    shares = np.linspace(0, 1, 401)
    return inputs.fatigue.life * shares, PchipInterpolator(_PROGRESS, ratios)(shares)
