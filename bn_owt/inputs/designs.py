"""From the keys of several designs to a `DesignSet`: with its uncertain inputs tried, and the user's own tables."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeVar

import numpy as np

from bn_owt._interpolation import Curve
from bn_owt.errors import InputError, blamed, listing, suggestion, warn
from bn_owt.inputs.keys.design import EXACT, CandidateKeys, ChoiceKeys, Uncertain, is_price
from bn_owt.inputs.keys.schema import made, validated
from bn_owt.inputs.monopile import fatigue_check_of, installation_of, lifetime_loads_of, pile_of
from bn_owt.inputs.user_files import UserFiles
from bn_owt.monopile.designs import Designs, DesignSet, UncertainInput
from bn_owt.monopile.ground import GroundCheck
from bn_owt.monopile.weld_system import WeldSystem
from bn_owt.readers.curves import Curves, read_curves
from bn_owt.readers.tables.sheets import as_text
from bn_owt.reliability.variables import Lognormal, Normal, Uniform, Variable
from bn_owt.rotor.recorded import RecordedLoads
from bn_owt.runtime.memory import Memory
from bn_owt.site.storms import return_values

K = TypeVar("K", bound=CandidateKeys)
Recorded = tuple[RecordedLoads, ...]

_CURVES = Memory(100)
_EXTREME_SEA, _EXTREME_WIND = 2.3, 50.0
"""Hs of fifty years over that of the highest load case, which is 2.1 and 2.4 at the examples' sites; and IEC's class
I, in m/s."""


def read_own_tables(keys: ChoiceKeys, files: UserFiles) -> None:
    for subject in ("frequency", "damage"):
        if source := keys.tables and getattr(keys.tables, subject):
            files.curves[subject] = files.read(f"tables.{subject}", source, read_curves, subject=subject)
            if keys.uncertain:
                files.note(
                    "It is taken to hold with all uncertain inputs at their medians, such as the S-N curve's life."
                )


def designs_of(keys: CandidateKeys, recorded: Recorded = ()) -> Designs:
    names, piles = zip(*((design.name, pile_of(design)) for design in keys.piles), strict=True)
    return Designs(names, piles, installation_of(keys), lifetime_loads_of(keys, recorded), fatigue_check_of(keys))


def variable_of(keys: CandidateKeys, entry: Uncertain) -> Variable:
    kinds: dict[str, type[Variable]] = {"lognormal": Lognormal, "normal": Normal, "uniform": Uniform}
    return kinds[entry.distribution](*keys.parameters(entry))


def at_medians(keys: K, uncertain: tuple[UncertainInput, ...]) -> K:
    return keys.with_values({entry.key: entry.values[2] for entry in uncertain}) if uncertain else keys


def design_set_of(keys: ChoiceKeys, files: UserFiles) -> DesignSet:
    designs, uncertain = tried(keys, files.recorded)
    place = keys.site.depth, designs.names
    own = {f"own_{s}": _CURVES.get((t, *place), partial(_curves, t, *place)) for s, t in files.curves.items()}
    modulus = made(Lognormal, keys.soil.modulus)
    found = DesignSet(
        designs,
        modulus,
        keys.soil.frequency_cov,
        keys.numerics.frequency_step,
        keys.fatigue.miner_cov,
        WeldSystem(keys.fatigue.weld_spacing, keys.fatigue.weld_correlation),
        uncertain,
        ground=None,
        given_anchors=None,
        **own,
    )
    return replace(found, ground=_ground_of(keys, modulus)) if keys.checks_the_ground else found


def _ground_of(keys: ChoiceKeys, prior: Lognormal) -> GroundCheck:
    """The extremes that are not given are those of the study's storms, or else assumed."""
    wave, wind = _EXTREME_SEA * max(keys.site.load_cases.wave_height), _EXTREME_WIND
    if storm := getattr(keys, "storm", None):
        hazard, years = storm.hazard, np.array([50.0])
        wave, wind = (
            return_values(hazard.return_period, own, years).item() for own in (hazard.wave_height, hazard.wind_speed)
        )
        wind *= 1 if hazard.wind_height == "hub" else (keys.hub_height / hazard.wind_height) ** hazard.shear
    wave = keys.ground.wave_height or max(min(wave, 0.6 * keys.site.depth), 0.5)
    return made(
        GroundCheck, keys.ground, keys.soil, wave_height=wave, wind_speed=keys.ground.wind_speed or wind, prior=prior
    )


def tried(keys: ChoiceKeys, recorded: Recorded) -> tuple[Designs, tuple[UncertainInput, ...]]:
    """The designs with all uncertain inputs at their medians, and those inputs."""
    entries = tuple(entry for entry in keys.uncertain_inputs if not is_price(entry.key))
    return _tried(keys.model_dump_json(include=set(CandidateKeys.model_fields), exclude_none=True), entries, recorded)


@lru_cache(64)
def _tried(
    document: str, entries: tuple[Uncertain, ...], recorded: Recorded
) -> tuple[Designs, tuple[UncertainInput, ...]]:
    """Each value is checked as if it stood in the file, which a change of prices need not wait for."""
    keys = validated(CandidateKeys, json.loads(document))
    uncertain = tuple(_within_range(keys, entry) for entry in entries)
    central, found = at_medians(keys, uncertain), []
    for entry in uncertain:
        variants = []
        for value in entry.values[:1] if entry.exact else entry.values:
            with blamed(f"uncertain input {entry.name!r} reaches {value:.4g}, and may need a narrower distribution"):
                variants.append(designs_of(central.with_values({entry.key: value}), recorded))
        found.append(entry if entry.exact else replace(entry, variants=tuple(variants)))
    return designs_of(central, recorded), tuple(found)


def _within_range(keys: CandidateKeys, entry: Uncertain) -> UncertainInput:
    """Five values, as far out as the key's plausible range allows, but at least to three standard deviations."""
    variable = variable_of(keys, entry)
    for reach in (4.5, 4.0, 3.5, 3.0):
        values = variable(np.linspace(-reach, reach, 5))
        if isinstance(variable, Uniform):
            values = np.linspace(variable.low, variable.high, 5)
        with suppress(InputError):
            for value in values[[0, -1]]:
                keys.with_values({entry.key: value})
            break
    return UncertainInput(entry.name, entry.key, variable, tuple(values.tolist()), (), EXACT.get(entry.key))


def _curves(table: Curves, depth: float, designs: tuple[str, ...]) -> tuple[Curve, ...]:
    key, rows, curves = f"tables.{table.subject}", table.points, {}
    if rows["depth"].notna().any():
        rows = rows[np.isclose(rows["depth"], depth, rtol=0, atol=1e-3)]
        if rows.empty:
            depths = listing(np.unique(table.points["depth"]).tolist())
            raise InputError(f"{key}: it has no rows for a depth of {depth:g} m, only for {depths}.")
    groups = dict(iter(rows.groupby("design", sort=False)))
    for design in designs:
        name = as_text(design)
        matches = [known for known in (f"'{name}" * (name[0] == "'"), name) if known in groups]
        matches = matches or [known for known in groups if known.casefold() == name.casefold()]
        if not matches:
            raise InputError(f"{key}: it has no rows for the design {design!r}. {suggestion(name, groups)}")
        curve = Curve(groups[matches[0]]["x"].to_numpy(), groups[matches[0]]["y"].to_numpy(), held=True)
        curves[design] = replace(curve, monotone=curve.overshoots())
    if few := [name for name, curve in curves.items() if len(curve.x) < 3]:
        warn(f"{key} has only two points for {listing(few)}, so the error of interpolating between them is unknown.")
    return tuple(curves.values())
