"""What should make a reader of a farm study doubt its recommendation."""

from collections.abc import Iterator

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import listing
from bn_owt.limits.frequency import USUAL_MARGIN
from bn_owt.reliability.factors import normal_grid
from bn_owt.studies.design.caveats import finer_tables, of_loads
from bn_owt.studies.farm.result import FarmResult
from bn_owt.studies.searching import search_caveats
from bn_owt.studies.wording import LIKELY_TO_FAIL, chance, euros, roughly


def caveats(result: FarmResult, gains: Array) -> tuple[str, ...]:
    return (*_designs(result), *_target_after(result, gains), *_numerics(result), *of_loads(result._inputs.design_set))


def _designs(result: FarmResult) -> Iterator[str]:
    inputs, positions, built = result._inputs, result.positions, result._valuation.payoff.built
    if risky := [p.name for p in positions if p.failure_probability > LIKELY_TO_FAIL]:
        yield (
            f"At {listing(risky, 6)} the best design fails with a probability over {chance(LIKELY_TO_FAIL)}. Raise "
            "costs.failure_factor or add stronger designs."
        )
    if leaning := [p.name for p in positions if (p.tilt_probability or 0) > LIKELY_TO_FAIL]:
        yield (
            f"At {listing(leaning, 6)} the best design tilts beyond ground.tilt_limit with a probability over "
            f"{chance(LIKELY_TO_FAIL)}. Add longer piles, or raise costs.tilt_factor."
        )
    if not inputs.design_set.own_damage and inputs.middle.check.extent == "pile":
        yield 'The fatigue of the tower is not counted, and it may tire first. Set fatigue.hot_spot = "structure".'
    target = inputs.target or 1
    if missed := [p.name for p in positions if p.failure_probability > target]:
        yield f"At {listing(missed, 6)} no design meets the target of {chance(target)}, and the safest is taken."
    if (count := len(inputs.layout.groups)) < inputs.clusters_wanted:
        wanted = inputs.clusters_wanted
        yield f"The depths allow only {count} of the {wanted} clusters. Name the clusters in the layout."
    if inputs.searches:
        chosen = [own for own in result.designs if own.name in {p.design for p in positions}]
        yield from search_caveats(
            chosen, result.cans, [inputs.searches[own.depth] for own in chosen], inputs.stated.installation
        )
        yield from _resonance(result)
        return
    for word, ends in (("lightest", built.min(axis=1)), ("heaviest", built.max(axis=1))):
        if edge := [p.name for p, end in zip(positions, ends, strict=True) if p.construction_cost == end]:
            yield f"At {listing(edge, 6)} the best design is the {word} of the set. A better one may lie beyond it."


def _resonance(result: FarmResult) -> Iterator[str]:
    """A farm has no code check."""
    bands, depths, near = result._inputs.stated.loads.bands, result._depths, dict[str, float]()
    for own, weights in zip(result.positions, depths.weights(result._inputs.design_depths), strict=True):
        frequency = weights @ [tables.frequency[own.design](np.array(own.modulus)) for tables in depths.tables]
        near |= {} if bands.avoided_by(frequency, USUAL_MARGIN) else {own.name: frequency}
    if near:
        yield (
            f"At {listing(near, 4)} the first frequency, about {np.median(list(near.values())):.2f} Hz, is in or near "
            "the rotor's 1P or 3P band. That is in the damage, but agree it with the turbine's maker."
        )


def _target_after(result: FarmResult, gains: Array) -> Iterator[str]:
    payoff, r = result._valuation.payoff, np.minimum(np.linalg.norm(gains, axis=0), 1)
    if payoff.target >= 1 or not result.plan:
        return
    shares = [
        (payoff.curves(np.array([i]), r, 0.1)[0].min(axis=1) > payoff.target) @ normal_grid(0.1, 6)[1]
        for i in range(len(r))
    ]
    if max(shares) > 1e-3:
        yield (
            f"After {chance(max(shares))} of the plan's outcomes no design meets the target at "
            f"{result.positions[int(np.argmax(shares))].name}, and the safest is taken. "
            "That flatters the plan's value: add stronger designs."
        )


def _numerics(result: FarmResult) -> Iterator[str]:
    inputs, nodes = result._inputs, result._depths.nodes
    value = result._runner_up[0] if result._runner_up else result.value_of_information
    # Designs that are sought anew in each depth differ a little by chance, which finer steps would not mend.
    allowed = max((0.3 if inputs.searches else inputs.tolerance) * abs(value.value), 1e-5 * result.prior.expected_cost)
    if value.interpolation_error > allowed:
        advice = finer_tables(inputs.design_set, "numerics.depth_step or numerics.frequency_step")
        added = roughly(value.interpolation_error)
        yield f"Interpolating the tables adds {added} to the error of the plan's value. {advice}"
    if value.discretisation_error > max(allowed, 0.05 * abs(value.value)):
        yield (
            f"The quadratures add {euros(value.discretisation_error)} to the error of the plan's value, because "
            "failure sets in sharply with the soil, or the target makes the cost jump."
        )
    if len(nodes) == 2 and not np.isin(inputs.design_depths, nodes).all():
        yield "The tables have only two depths, so the error of interpolating between them is unknown."
