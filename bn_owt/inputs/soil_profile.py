"""A study's soil from its cone tests: the layers, and how uncertain they are."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bn_owt.errors import InputError, blamed, listing, suggestion, warn
from bn_owt.inputs.document import Document, value_at
from bn_owt.inputs.keys.design import CandidateKeys
from bn_owt.inputs.keys.monopile import InstallationKeys
from bn_owt.inputs.keys.schema import made, validated
from bn_owt.inputs.keys.soil import Layer, Soil
from bn_owt.inputs.keys.sources import Soundings
from bn_owt.inputs.monopile import installation_of, pile_of
from bn_owt.inputs.user_files import UserFiles
from bn_owt.monopile.profiles import both_ways, uncertainty
from bn_owt.readers.cpt import read_cpt
from bn_owt.readers.layer_text import layer_keys
from bn_owt.site.cpt import MODULUS_SCATTER, Sounding, intervals
from bn_owt.site.cpt_layers import interpreted
from bn_owt.site.cpt_soil import Correlations
from bn_owt.site.pisa import outside_the_fits

_BEDROCK = [{"kind": "pisa_sand", "bottom": 300, "unit_weight": 1e4, "relative_density": 0.7, "shear_modulus": 1e8}]
_STEEPEST = math.radians(45)
_FOR_PISA = 'With soil.soundings.curves = "pisa", all layers come from the sounding.'


def soil_stand_ins(data: Document, chooses: bool) -> Document:
    """For the keys that a profile will give, so that the others can be checked first."""
    if value_at(data, "soil.soundings.profile") is None:
        return {}
    lacks = chooses and value_at(data, "soil.modulus") is None and value_at(data, "soil.reference_modulus") is None
    return {"soil.layers": _BEDROCK} | (_modulus_keys(1e8, 0.3) if lacks else {})


def _modulus_keys(median: float, cov: float) -> Document:
    mean = float(f"{median * math.hypot(1, cov):.4g}")
    return {"soil.modulus": {"mean": mean, "cov": round(cov, 3)}, "soil.reference_modulus": float(f"{median:.4g}")}


def soil_keys(data: Document, checked: InstallationKeys, files: UserFiles) -> Document:
    """Reads the soundings. A study that states `soil.loading` keeps API's curves, if it has layers for the rest."""
    keys = checked.soil.soundings
    assert keys is not None
    by_name = _soundings(keys, files)
    files.soundings = tuple(_named(by_name, name, "names") for name in keys.names or by_name)
    if not keys.profile:
        return {}
    own = value_at(data, "soil.layers")
    own = validated(Soil, {"layers": own, "loading": "static"}, "soil").layers if own is not None else None
    files.used[-1].own_values["soil.layers"] = own and [one.model_dump(mode="json", exclude_none=True) for one in own]
    sounding, lacks_prior = _named(by_name, keys.profile, "profile"), value_at(data, "soil.modulus") is None
    lacks_prior &= isinstance(checked, CandidateKeys)
    with blamed("soil.soundings.profile"):
        by_api = keys.curves == "api" or (keys.curves is None and checked.soil.loading and not lacks_prior)
        if by_api and (layers := _api_layers(sounding, keys, own or (), checked, files)):
            return {"soil.layers": layers}
        found = _pisa_keys(sounding, keys, checked, files)
    if own:
        files.note("Its layers take the place of the study's own soil.layers.")
    derived = ["soil.modulus", "soil.reference_modulus"] * lacks_prior
    if isinstance(checked, CandidateKeys) and value_at(data, "soil.strength_cov") is None:
        derived.append("soil.strength_cov")
    files.used[-1].own_values.update(dict.fromkeys(derived))
    return {key: found[key] for key in ("soil.layers", *derived)}


def _pisa_keys(sounding: Sounding, keys: Soundings, checked: InstallationKeys, files: UserFiles) -> Document:
    """The uncertainty and the two readings of any silt are those that the middle pile feels."""
    files.profile = found = interpreted(sounding, made(Correlations, keys), math.ceil(checked.deepest_tip))
    layers, installation = found.layers(keys.silt), installation_of(checked)
    installation = replace(installation, soil=replace(installation.soil, layers=tuple(layers)))
    piles = sorted(map(pile_of, checked.piles), key=lambda pile: installation.steel_masses(pile).sum())
    monopile = installation.on(piles[len(piles) // 2])
    felt = uncertainty(monopile, found, keys.scatter or MODULUS_SCATTER, keys.shared_error)
    remarks = [*found.remarks(), *([both_ways(monopile, found, keys.silt)] if found.silt else []), str(felt)]
    next(
        own for own in files.used if sounding.name in [s.name for s in getattr(own.content, "soundings", ())]
    ).notes.extend(remarks)
    files.profile_remarks = tuple(remarks)
    if felt.unread_share > 0.3:
        warn(
            f"{sounding.name} has no readings for {100 * felt.unread_share:.0f} % of the soil that holds the pile. Its "
            "layers are a guess there. Print them with `bn-owt inspect --layers`, and edit them if you know better."
        )
    values = {"soil.layers": list(map(layer_keys, layers)), "soil.strength_cov": round(felt.strength.cov, 3)}
    return values | _modulus_keys(felt.shear_modulus, felt.stiffness.cov)


def check_validity(keys: InstallationKeys) -> None:
    for layer in keys.soil.layers or ():
        if layer.friction_angle and not 19.99 < math.degrees(layer.friction_angle) < 45.01:
            warn(f"The sand down to {layer.bottom:g} m has a friction angle outside the 20 to 45° of API's curves.")
        if layer.kind == "clay" and np.max(layer.strength or 0) > 100e3:
            warn(
                f"The clay down to {layer.bottom:g} m is over 100 kPa, but its curves are for soft clay. Give a table, "
                "or a layer of kind pisa_clay."
            )
    if any(layer.shear_modulus is not None for layer in keys.soil.layers or ()):
        diameters = np.array([pile.diameter or pile.cans[0].diameter[0] for pile in keys.piles])  # type: ignore[index]
        lengths = np.array(list(map(keys.penetration_of, keys.piles)))
        if not getattr(keys, "searches", False) and (
            caution := outside_the_fits(installation_of(keys).soil, diameters, lengths)
        ):
            warn(caution)


def _soundings(keys: Soundings, files: UserFiles) -> dict[str, Sounding]:
    by_name: dict[str, Sounding] = {}
    wanted = None if keys.names is None else {name.casefold() for name in (*keys.names, keys.profile or "")}
    for index, source in enumerate(keys.files):
        for sounding in files.read(f"soil.soundings.files.{index}", source, read_cpt).soundings:
            name = sounding.name.casefold()
            if name in map(str.casefold, by_name) and (wanted is None or name in wanted):
                raise InputError(
                    f"soil.soundings.files.{index}: {sounding.name!r} is in an earlier file too, and would count "
                    "twice. Leave one file out, or choose others with soil.soundings.names."
                )
            by_name[sounding.name] = sounding
    for place in keys.locations:
        sounding = _named(by_name, place.name, "locations")
        by_name[sounding.name] = Sounding(sounding.name, place.x, place.y, sounding._readings)
    return by_name


def _named(by_name: dict[str, Sounding], name: str, key: str) -> Sounding:
    for known in [name] if name in by_name else (known for known in by_name if known.casefold() == name.casefold()):
        return by_name[known]
    raise InputError(f"soil.soundings.{key}: the files have no sounding {name!r}. {suggestion(name, by_name)}")


def _api_layers(
    sounding: Sounding, keys: Soundings, own: Sequence[Layer], checked: InstallationKeys, files: UserFiles
) -> list[Document] | None:
    """The sounding's sand, and the study's `own` layers at all other depths, down to the deepest pile's tip.

    None if it needs such layers, and the study has neither those nor asked for API's curves.
    """
    table, tip = sounding.layers(keys.unit_weight), checked.deepest_tip
    bottoms = np.unique([*table["bottom"], *(layer.bottom for layer in own), tip])
    bottoms, layers = bottoms[bottoms <= tip], list[Document]()
    others: dict[str, list[tuple[float, float]]] = {}
    uncovered, last = False, None
    for top, bottom in zip([0.0, *bottoms.tolist()], bottoms.tolist(), strict=False):
        row = next((row for row in table.itertuples() if row.bottom >= bottom), None)
        if row and row.kind == "sand":
            angle = float(np.clip(row.friction_angle, math.radians(20), _STEEPEST).round(4))
            layer = {"kind": "sand", "unit_weight": keys.unit_weight, "friction_angle": angle}
        else:
            reason = {"clay": "clay", "unknown": "no sleeve friction"}.get(row.kind if row else "", "no readings")
            others.setdefault(reason, []).append((top, bottom))
            given = next((layer for layer in own if layer.bottom >= bottom), None)
            layer = given.model_dump(exclude_none=True, exclude={"bottom"}) if given else {}
            uncovered = uncovered or not given
        layers[len(layers) - (layer == last) :], last = [layer | {"bottom": bottom}], layer
    lacks = f"{sounding.name} has " + "; ".join(f"{reason} at {intervals(spans)}" for reason, spans in others.items())
    if uncovered and keys.curves is None and not own:
        return None
    if uncovered:
        raise InputError(
            f"{lacks}. Only sand is derived for API's curves: give soil.layers that cover those depths. {_FOR_PISA}"
        )
    if others:
        warn(
            f"{lacks}. At those depths the study's own soil.layers are used; check that they are of that kind. "
            f"{_FOR_PISA}"
        )
    files.note(
        f"The sand of the profile is that of {listing([sounding.name])}, with friction angles of at most 45°.",
        _FOR_PISA,
    )
    return layers
