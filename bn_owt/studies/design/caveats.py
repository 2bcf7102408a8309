"""What should make a reader of a design study doubt its recommendation."""

from collections.abc import Iterator

import numpy as np

from bn_owt.errors import listing
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.driving import driving_caveats
from bn_owt.monopile.parts import sizes_of
from bn_owt.site.constants import YEAR
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.searching import search_caveats
from bn_owt.studies.wording import LIKELY_TO_FAIL, chance, roughly, uncovered_time, years


def caveats(result: DesignResult) -> tuple[str, ...]:
    of_the_set = [_search] if result._inputs.search else [_driving, _edges, _near_target, _rivals]
    checks = [_failure, _target, _tower, _storms, _ground, *of_the_set, _numerics]
    if result._inputs.search and result._refusal:
        # The headline has said what matters.
        checks = [_storms, _search]
    return (*(caveat for check in checks for caveat in check(result)), *of_loads(result._inputs.design_set))


def _failure(result: DesignResult) -> Iterator[str]:
    best = result._best
    advice = (
        "It wins because failure is priced low or no design is safe: raise costs.failure_factor or add stronger ones."
    )
    if best.failure_probability > LIKELY_TO_FAIL:
        yield (
            f"The optimum {best.name} is likely to fail: its failure probability is "
            f"{chance(best.failure_probability)}. {advice}"
        )
        return
    worst = max(result.with_test.outcomes, key=lambda outcome: outcome.failure_probability)
    if worst.failure_probability > LIKELY_TO_FAIL:
        yield (
            f"After some readings of the test, the optimum {worst.design} is likely to fail: its failure probability "
            f"is up to {chance(worst.failure_probability)}. {advice}"
        )


def _target(result: DesignResult) -> Iterator[str]:
    if result._misses and (result._inputs.search or result.code_design is None):
        yield result._code_sentence()
    if result._inputs.target is None:
        return
    target, best = result._inputs.target, result._best
    if best.failure_probability > target:
        yield (
            f"No design meets the target of {chance(target)}. The safest, {best.name}, is taken; add stronger designs."
        )
    elif missed := [o for o in result.with_test.outcomes if o.failure_probability > target]:
        share = chance(sum(outcome.probability for outcome in missed))
        yield (
            f"After {share} of the test's readings no design meets the target, and the safest is taken. That "
            f"flatters the test's value: {'widen the search' if result._inputs.search else 'add stronger designs'}."
        )


def _near_target(result: DesignResult) -> Iterator[str]:
    target, best = result._inputs.target or 0, result._best
    for design in result.designs if target else ():
        near = abs(design.failure_probability - target) < design.failure_probability_error
        if near and design.expected_cost <= best.expected_cost:
            yield f"Whether {design.name} meets the target is within the numerical error. Lower numerics.tolerance."


def _tower(result: DesignResult) -> Iterator[str]:
    inputs, spot, tower, best = result._inputs, result.hot_spot, result._detail and result._detail.tower, result._best
    if result._tires_in_the_tower and best.fatigue_probability > (inputs.target or LIKELY_TO_FAIL):
        yield f"The hot spot of {best.name} is on the tower. Strengthen that before the pile."
    if spot and tower and tower.damage > spot.damage:
        yield (
            f"On {result.prior.design}, the tower tires before the pile: its damage is {tower.damage:.2g}, against "
            f"{spot.damage:.2g}. Fatigue is counted on the pile alone. Strengthen the tower, or count it "
            'with fatigue.hot_spot = "structure".'
        )


def _storms(result: DesignResult) -> Iterator[str]:
    storms, check = result._inputs.storms, result._inputs.collapse
    if storms is None or check is None:
        return
    best, life = result._best, result._inputs.stated.check.welds.life / YEAR
    for name in dict.fromkeys([best.name, *(outcome.design for outcome in result.with_test.outcomes)]):
        if (
            not result._physics.ground
            and life / (limit := result._collapses[name].soil_limit) > 0.1 * result._design(name).failure_probability
        ):
            yield (
                f"The soil around {name} cannot carry the typical peak load of the {years(limit)}-year storm. That way "
                "to fail is not in its failure probability, and may govern."
            )
    if not check.counts_tower and (tower := _tower_collapse(result)) > 0.1 * best.failure_probability:
        yield (
            f"On {best.name}, the tower collapses in a storm with a probability of about "
            f"{chance(float(f'{tower:.1g}'))}. "
            'That is not counted. Strengthen the tower, or count it with storm.extent = "structure".'
        )
    if (best.collapse_probability or 0) > 0.1 * best.failure_probability:
        yield (
            f"Collapse matters here. Its probability is from {storms.loads.seeds} runs of each storm, with a seed "
            f"scatter of {100 * result._collapses[best.name].seed_scatter:.0f} %, and leaves out breaking waves and "
            "lost yaw control. The scatter of the damping and loads.model_factor do not enter it. "
            'Check the optimum with a study of kind "storm".'
        )


def _ground(result: DesignResult) -> Iterator[str]:
    best = result._best
    if (best.tilt_probability or 0) > LIKELY_TO_FAIL:
        yield (
            f"The optimum {best.name} keeps a tilt beyond ground.tilt_limit with a probability of "
            f"{chance(best.tilt_probability or 0)}. Add longer piles, or raise costs.tilt_factor."
        )


def _driving(result: DesignResult) -> Iterator[str]:
    return driving_caveats(result.prior.design, result._inputs.stated.monopiles[result.prior.design])


def _search(result: DesignResult) -> Iterator[str]:
    inputs = result._inputs
    assert inputs.search is not None
    best = next(own for own in sizes_of(inputs.stated) if own.name == result.prior.design)
    return search_caveats([best], result.cans, [inputs.search], inputs.stated.installation)


def _tower_collapse(result: DesignResult) -> float:
    edges, name = result._comparison.diagram.edges("f_n1"), result.prior.design
    frequencies = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
    return float(result._comparison.marginal("f_n1").loc[name] @ -np.expm1(-result._collapses[name].tower(frequencies)))


def of_loads(of: DesignSet) -> Iterator[str]:
    if not of.own_damage:
        yield from uncovered_time(of.designs.loads.climate.coverage)


def finer_tables(of: DesignSet, keys: str) -> str:
    own = "Give finer tables: a peak between their points would not show in any error."
    return own if of.has_own_tables else f"Lower {keys}."


def _edges(result: DesignResult) -> Iterator[str]:
    after_test = [outcome.design for outcome in result.with_test.outcomes]
    for name in dict.fromkeys([result.prior.design, *after_test]):
        ends = []
        for size in ("diameter", "thickness", "penetration"):
            values, own = ([getattr(design, size) for design in result.designs], getattr(result._design(name), size))
            if min(values) < max(values) and own in (min(values), max(values)):
                ends.append(f"the {'smallest' if own == min(values) else 'largest'} {size}")
        if name == result.prior.design and (ends or len(result.designs) == 1):
            what = " and ".join(ends) or "no rival"
            yield f"The optimum {name} lies at the edge of the design set, with {what}. A better one may lie beyond."
        elif ends and result.verdict.worthwhile:
            what = " and ".join(ends)
            yield f"{name}, the optimum after some readings, lies at the edge of the design set, with {what}."


def _numerics(result: DesignResult) -> Iterator[str]:
    value, best = result.value_of_information, result._best
    allowed = max(result._inputs.tolerance * value.value, 1e-5 * best.expected_cost)
    if not result._inputs.target and value.interpolation_error > allowed:
        yield (
            f"Interpolating the tables of frequency and damage adds {roughly(value.interpolation_error)} to the error "
            f"of the test's value. {finer_tables(result._inputs.design_set, 'numerics.frequency_step')}"
        )


def _rivals(result: DesignResult) -> Iterator[str]:
    best = result._best
    if rivals := [
        other.name
        for other in result.designs
        if other is not best
        and 0 <= other.expected_cost - best.expected_cost < other.expected_cost_error + best.expected_cost_error
    ]:
        yield f"{listing(rivals, 5)} cost{'s' * (len(rivals) == 1)} the same as {best.name} within the numerical error."
