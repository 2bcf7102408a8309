"""What should make a reader of a farm study doubt its recommendation."""

from collections.abc import Iterator

import numpy as np

from bn_owt.errors import listing
from bn_owt.studies.design.caveats import LIKELY_TO_FAIL, uncovered_time
from bn_owt.studies.farm.result import FarmResult
from bn_owt.studies.wording import chance, euros


def caveats(result: FarmResult) -> tuple[str, ...]:
    return (*_designs(result), *uncovered_time(result._inputs), *_numerics(result))


def _designs(result: FarmResult) -> Iterator[str]:
    inputs, positions, built = result._inputs, result.positions, result._valuer.payoff.built
    if risky := [p.name for p in positions if p.failure_probability > LIKELY_TO_FAIL]:
        yield (
            f"At {listing(risky, 6)} the best design fails with a probability over {chance(LIKELY_TO_FAIL)}. Raise "
            "costs.failure_factor or add stronger designs."
        )
    target = inputs.target.failure_probability if inputs.target else 1
    if missed := [p.name for p in positions if p.failure_probability > target]:
        yield f"At {listing(missed, 6)} no design meets the target of {chance(target)}, and the safest is taken."
    for word, ends in (("lightest", built.min(axis=1)), ("heaviest", built.max(axis=1))):
        if edge := [p.name for p, end in zip(positions, ends, strict=True) if p.construction_cost == end]:
            yield f"At {listing(edge, 6)} the best design is the {word} of the set. A better one may lie beyond it."


def _numerics(result: FarmResult) -> Iterator[str]:
    inputs, value, nodes = result._inputs, result.value_of_information, result._depths.nodes
    if value.interpolation_error > max(inputs.numerics.tolerance * abs(value.value), 1e-5 * result.prior.expected_cost):
        advice = (
            "Give finer tables." if inputs.has_own_damage else "Lower numerics.depth_step or numerics.frequency_step."
        )
        yield (
            f"Interpolating the tables adds {euros(value.interpolation_error)} to the error of the plan's "
            f"value. {advice}"
        )
    if len(nodes) == 2 and not np.isin(inputs.layout.depths, nodes).all():
        yield "The tables have only two depths, so the error of interpolating between them is unknown."
    if inputs.simulation.seeds == 1 and not inputs.has_own_damage:
        yield "With simulation.seeds = 1, the scatter that the random loads cause is unknown."
