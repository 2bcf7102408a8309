"""The keys that the files cannot give, scaled to the turbine and the site. Each comes with a remark for the study."""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from bn_owt.errors import listing, warn
from bn_owt.inputs.document import Document, value_at
from bn_owt.inputs.farm import FARTHEST_SOUNDING
from bn_owt.inputs.keys.monopile import Platform
from bn_owt.inputs.keys.schema import validated
from bn_owt.inputs.keys.turbine import RotorSize
from bn_owt.inputs.new.facts import Facts
from bn_owt.site.climate import BREAKING_SEA
from bn_owt.site.constants import YEAR
from bn_owt.site.cpt import SLICE, Sounding
from bn_owt.site.extremes import from_the_tail

Entry = tuple[str, Any, str]
_SAME_POSITION = 200.0
_NORTH_SEA = 10.0
"""Hs of fifty years, in m."""
_LEAST_PLATFORM = 5.0


def _assumed(value: Any, basis: str = "assumed") -> Document:
    return {"value": value, "basis": basis}


def entries(facts: Facts, given: Document) -> Iterator[Entry]:
    """`given` has the files, and the keys that the user has set."""
    turbine, depth = facts.turbine, float(np.median(facts.depths))
    rotor = turbine.rotor_diameter or getattr(turbine._rotor, "diameter", 0.0)
    if stated := value_at(given, "turbine.rotor_diameter"):
        rotor = validated(RotorSize, {"rotor_diameter": stated}, "turbine").rotor_diameter
    width = 0.04 * rotor + 0.07 * depth
    yield "turbine.idling", _assumed("10 %"), "of the time between cut-in and cut-out"
    if isinstance(turbine._rotor, str):
        yield "turbine.parked_drag_area", _assumed(round(61 * (rotor / 126) ** 2)), "m2; the NREL 5 MW's, scaled"
    sea = yield from _site(facts, given)
    yield from _soil(facts, given)
    yield "soil.frequency_cov", _assumed(0.02), "the soil model's error on the first frequency"
    yield from _structure(facts, given, rotor, sea)
    yield "fatigue.curve", _assumed("D"), "DNV-RP-C203: the pile's butt welds, as welded"
    yield "fatigue.environment", _assumed("cathodic"), ""
    yield "fatigue.stress_concentration", _assumed(1.1), "from the cans' misalignment"
    yield "fatigue.life", _assumed("25 years"), ""
    yield "fatigue.hot_spot", "structure", "the tower counts too, and is thickened where it must be"
    damping = value_at(given, "damping.structural") or "1 %"
    yield "damping.structural", _assumed(damping), "of steel, soil and water; change its mean under uncertain too"
    yield (
        "loads.imbalance",
        _assumed(f"{float(f'{1400 * (rotor / 126) ** 2.6:.2g}'):.0f} kg m"),
        "scaled with the rotor",
    )
    scatter = math.hypot(0.1, 0.05 / math.sqrt(min(max(_years(facts), 0.25), 25)))
    yield (
        "loads.bias_cov",
        _assumed(round(scatter, 3)),
        "of the load model and the turbulence, and for the record's length",
    )
    yield "costs.cylinder", _assumed("2 EUR/kg"), ""
    yield "costs.cone", _assumed("3 EUR/kg"), ""
    yield "costs.failure_factor", _assumed(10), "a failure costs this many times pile and tower"
    yield "costs.tilt_factor", _assumed(2), "and a lasting tilt beyond 0.25 degrees this many times"
    yield "target.failure_probability", _assumed(0.01), "over the life"
    yield from _tests(facts, 4 * width + depth / 2)
    yield "numerics.tolerance", 0.05, "aimed for in the value of a test"
    yield "numerics.frequency_step", 0.025, ""
    yield "uncertain", _uncertain(damping, 0 if value_at(given, "soil.scour") is not None else width / 4), ""


def _years(facts: Facts) -> float:
    """A table of sea states is taken to stand for ten."""
    climate = facts.record._climate
    return 10.0 if climate.times is None else float(climate.weight[np.isfinite(climate.wave_height)].sum()) / YEAR


def _site(facts: Facts, given: Document) -> Generator[Entry, None, float]:
    """Gives the Hs of fifty years."""
    climate, fit = facts.record._climate, facts.record._fits().get("wave_height")
    sea, how = from_the_tail(climate.wave_height, climate.weight, 50), "from the tail of the record's seas"
    doubt = 0.12 / math.sqrt(min(max(_years(facts), 0.25), 4))
    if fit:
        (sea, error), how = fit.value(50), f"from {fit.years} annual maxima"
        doubt = error / sea
    if _years(facts) < 0.9 and value_at(given, "ground.wave_height") is None:
        sea, how = max(sea, _NORTH_SEA), "at least the North Sea's, as the record is under a year"
        warn(
            "The record is too short to tell of storms or of seasons, and the design is a sketch. Give whole years of "
            f"wind and waves. Meanwhile ground.wave_height is at least {_NORTH_SEA:g} m, where the depth allows that."
        )
    sea = min(max(sea, 0.5), BREAKING_SEA * float(facts.depths.max()), 25)
    askew = {"angle": ["0 deg", "30 deg", "90 deg"], "probability": [0.55, 0.35, 0.1]}
    yield "site.metocean.turbulence", _assumed("14 %"), "at 15 m/s"
    yield "site.metocean.shear", _assumed(0.14), ""
    if not isinstance(rotor := facts.turbine._rotor, str):
        rated = rotor.speeds[1] / (2 * math.pi)
        frequencies = [round(min(max(own * rated, 0.05), 0.9), 3) for own in (1.1, 2.2)]
        yield "site.metocean.frequencies", frequencies, "Hz; the first frequencies for which the seas are lumped"
    yield "site.misalignment", _assumed(askew), ""
    yield "ground.wave_height", _assumed(f"{sea:.1f} m"), f"Hs of fifty years, {how}"
    yield "ground.wind_speed", _assumed("50 m/s"), "of fifty years, as in IEC's class I. Typhoons need more"
    yield "ground.load_cov", _assumed(round(math.hypot(0.2, doubt), 2)), "with the error of that sea"
    return sea


def _soil(facts: Facts, given: Document) -> Iterator[Entry]:
    """The sounding that reads most of the ground gives the layers. The others tell how stiff those are."""
    wanted = str(value_at(given, "soil.soundings.profile")).casefold()
    first = max(facts.soundings, key=lambda own: (own.name.casefold() == wanted, _coverage(own)))
    yield "soil.soundings.profile", first.name, "the cone test that gives the layers"

    def counts(own: Sounding) -> bool:
        if facts.places is not None:
            return own.x is not None and KDTree(facts.places).query([own.x, own.y])[0] < FARTHEST_SOUNDING
        if own.x is None or first.x is None:
            return own.x is first.x
        return math.dist((own.x, own.y or 0), (first.x, first.y or 0)) < _SAME_POSITION

    used = [own.name for own in facts.soundings if own is first or counts(own)]
    others = [own.name for own in facts.soundings if own.name not in used]
    why = (
        f"not known to be within {_SAME_POSITION:g} m of {first.name}"
        if facts.places is None
        else "not placed in the layout"
    )
    yield "soil.soundings.names", used, f"left out, as {why}: {listing(others, 4)}" * bool(others)
    if others and value_at(given, "soil.soundings.names") is None:
        key = "profile to the one at the turbine" if facts.places is None else "locations and names"
        warn(f"The soundings {listing(others, 4)} are {why}, and are left out. Set soil.soundings.{key}.")
    if facts.places is not None:
        yield "soil.soundings.test", "CPT", "new cone tests would share the bias of these"
        yield "soil.field", _assumed({"farm_wide": 0.3, "nugget": 0.15, "correlation_length": "2 km"}), ""


def _coverage(sounding: Sounding) -> float:
    """The soil near the mudline holds a pile most."""
    is_read = sounding._pooled["cone_resistance"].notna().to_numpy()
    return float(is_read @ np.exp(-SLICE * np.arange(len(is_read)) / 15))


def _structure(facts: Facts, given: Document, rotor: float, sea: float) -> Iterator[Entry]:
    tower = facts.turbine._tower
    base, tip = tower.cans[0].bottom, (facts.turbine.hub_height or tower.cans[-1].top) - rotor / 2
    # The highest crest is about 1.1 Hs, and the tide and an air gap come on top.
    clear = round(min(max(min(1.1 * sea + 3, tip - 5), _LEAST_PLATFORM), 40))
    if stated := value_at(given, "structure.platform"):
        base = max(base, validated(Platform, {"platform": stated}, "structure").platform or 0)
    elif base < clear - 2:
        base = clear
        yield "structure.platform", _assumed(f"{base} m"), "the file's tower is cut off up to here, to clear the waves"
    if not facts.turbine.transition_piece_mass:
        mass = max(round(tower.above(base).cans[0].diameter[0] ** 2), 1)
        yield "structure.masses", _assumed([{"elevation": base, "mass": f"{mass} t"}]), "platform and boat landing"
    cone = min(round(base + float(facts.depths.min()) / 3), 60)
    yield "structure.transition", _assumed(f"{cone} m"), "the pile's cone up to the tower"
    yield "structure.transition_curve", _assumed("C1"), "welds that are ground flush"
    yield "structure.tower_curve", _assumed("C1"), ""
    yield "structure.element_length", "10 m", ""
    yield "structure.buried_element_length", "3 m", ""


def _tests(facts: Facts, reach: float) -> Iterator[Entry]:
    """Prices go with the metres from the vessel to the pile's toe, of which those in water count half."""

    def price(fixed: float, per_metre: float) -> str:
        return f"{5 * round((fixed + per_metre * reach) / 5)} kEUR"

    if facts.places is None:
        yield (
            "test.correlation",
            _assumed(0.8),
            "of a borehole with seismic and laboratory tests, with the true stiffness",
        )
        yield "test.cost", _assumed(price(40, 1.7)), ""
        yield "code_check.frequency_margin", _assumed("5 %", "recalled"), "from 1P and 3P"
        yield "code_check.fatigue_factor", _assumed(3, "recalled"), ""
        return
    cone = {"name": "CPT", "correlation": 0.6, "shared_error": 0.5, "cost": price(5, 0.35), "mobilisation": "100 kEUR"}
    bore = {
        "name": "borehole",
        "correlation": 0.9,
        "shared_error": 0.1,
        "cost": price(30, 1.5),
        "mobilisation": "200 kEUR",
    }
    yield "tests", _assumed([cone, bore]), ""


def _uncertain(damping: Any, scour: float) -> list[Document]:
    recalled = "recalled, not checked against its source"
    rows = [
        ("damping", "damping.structural", damping, 0.35, "assumed"),
        ("soil change", "soil.stiffness_factor", 1.0, 0.3, "assumed"),
        ("S-N scatter", "fatigue.life_factor", 2.793, 0.486, f"DNV-RP-C203; {recalled}"),
    ]
    found = [
        {"name": name, "key": key, "distribution": "lognormal", "mean": mean, "cov": cov, "source": source}
        for name, key, mean, cov, source in rows
    ]
    hole = {"name": "scour", "key": "soil.scour", "distribution": "uniform", "low": 0, "high": round(scour, 1)}
    return [*found, *[hole | {"source": "assumed, with scour protection"}] * bool(scour)]
