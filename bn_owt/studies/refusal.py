"""The first sentence of an answer whose best design is not fit to build."""

from collections.abc import Mapping

from bn_owt.inputs.choice import ChoiceInputs
from bn_owt.studies.wording import LIKELY_TO_FAIL, chance

_LIKELY_TO_TILT = 0.5
_REMEDIES = {
    "fatigue": "a wider or thicker pile, or better welds,",
    "fatigue of the tower": "thicker walls or better welds in structure.tower",
    "collapse in a storm": "thicker walls",
    "overturning": "a longer or wider pile",
    "a lasting tilt": "a longer or wider pile",
}


def refusal(
    design: str, failure: float, ways: Mapping[str, float], tilt: float, has_safer: bool, inputs: ChoiceInputs
) -> str:
    """Or nothing. `ways` are the probabilities of each way to fail. `has_safer` is whether another design would do."""
    target, way = inputs.target or 1, max(ways, key=ways.__getitem__)
    if failure <= min(target, LIKELY_TO_FAIL):
        if tilt <= _LIKELY_TO_TILT:
            return ""
        way, failure = "a lasting tilt", tilt
    start = (
        f"No design meets the target of {chance(target)}: the safest,"
        if failure > target and way in ways
        else "Do not build yet: the best design,"
    )
    remedy = f"{_REMEDIES[way]} would mend it"
    if has_safer:
        remedy = f"it wins only because costs.{'failure' if way in ways else 'tilt'}_factor is low, so raise that"
    elif inputs.search:
        remedy = "a tower with a wider base or better welds would mend it" if "tower" in way else remedy
        remedy += ", if search.diameter and search.penetration allow it" * ("tower" not in way)
    return f"{start} {design}, fails by {way} with a probability of {chance(failure)}; {remedy}."
