"""The keys of an inspection, as objects."""

from bn_owt.inputs.keys import inspection as keys
from bn_owt.lifetime.detection import Access, Exponential, Inspection, LogLogistic, Points
from bn_owt.lifetime.weld import InitialDepth
from bn_owt.monopile.tables.inspected import Strategy

USUAL_EXPONENT, USUAL_INITIAL_DEPTH = 3.0, InitialDepth("lognormal", 0.15e-3, 0.66)
"""The depth is that of the JCSS Probabilistic Model Code."""
ACCESS: dict[str, Access] = {"air": "normal", "submerged": "poor", "buried": "none"}


def inspection_of(given: keys.Inspection, usual: Access) -> Inspection | None:
    """None where the weld is out of reach."""
    access, own = given.access or usual, given.curve
    if access == "none":
        return None
    curve: LogLogistic | Exponential | Points = LogLogistic.of(given.method, access)
    if own and own.mean_depth:
        curve = Exponential(own.mean_depth)
    elif own and own.median_depth and own.slope:
        curve = LogLogistic(own.median_depth, own.slope)
    elif own and own.depth and own.probability:
        curve = Points(own.depth, own.probability)
    sizes = given.sizes if given.after_a_find == "sizing" else ()
    return Inspection(curve, given.false_find, given.after_a_find == "second_look", sizes, given.sizing_cov)


def strategy_of(given: keys.Strategy) -> Strategy:
    in_air, submerged = (inspection_of(given, ACCESS[zone]) for zone in ("air", "submerged"))
    assert in_air and submerged
    intervals = tuple(sorted(set(given.intervals)))
    return Strategy(in_air, submerged, intervals, given.cost, given.repair_cost, USUAL_EXPONENT, USUAL_INITIAL_DEPTH)


def recalled_keys(given: keys.Inspection | None) -> list[str]:
    """Of the built-in curves, only the electromagnetic ones have been checked, and not which access each is for."""
    if given is None or given.curve or given.access == "none":
        return []
    return ["inspection.access", *["inspection.method"] * (given.method in ("ultrasound", "visual"))]
