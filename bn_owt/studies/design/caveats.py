"""What should make a reader of a design study doubt its recommendation."""

from collections.abc import Iterator

from bn_owt.errors import listing
from bn_owt.site.constants import YEAR
from bn_owt.studies.design.inputs import Choice
from bn_owt.studies.design.result import DesignResult
from bn_owt.studies.wording import chance, roughly, years

LIKELY_TO_FAIL = 0.1


def caveats(result: DesignResult) -> tuple[str, ...]:
    return (
        *_failure(result),
        *_target(result),
        *_weak_tower(result),
        *_left_out(result),
        *_storms(result),
        *_edges(result),
        *_numerics(result),
    )


def _failure(result: DesignResult) -> Iterator[str]:
    best = result._design(result.prior.design)
    advice = (
        "It wins because failure is priced low or no design is safe: raise costs.failure_factor or add "
        "stronger designs."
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
    if result._inputs.code_check and result.code_design is None and not result._inputs.has_own_tables:
        yield result._code_sentence()
    if result._inputs.target is None:
        return
    target, best = result._inputs.target.failure_probability, result._design(result.prior.design)
    if best.failure_probability > target:
        yield (
            f"No design meets the target of {chance(target)}. The safest, {best.name}, is taken; add stronger designs."
        )
    elif missed := [o for o in result.with_test.outcomes if o.failure_probability > target]:
        share = chance(sum(outcome.probability for outcome in missed))
        yield (
            f"After {share} of the test's readings no design meets the target, and the safest is taken. That "
            "flatters the test's value."
        )
    for design in result.designs:
        if (
            design.expected_cost <= best.expected_cost
            and abs(design.failure_probability - target) < design.failure_probability_error
        ):
            yield f"Whether {design.name} meets the target is within the numerical error of its failure probability."


def _weak_tower(result: DesignResult) -> Iterator[str]:
    inputs, spot, best = result._inputs, result.hot_spot, result._design(result.prior.design)
    if spot is None or inputs.fatigue.hot_spot != "structure":
        return
    on_tower = -spot.depth - inputs.site.depth > inputs.structure.span[0] - 1e-6
    if on_tower and best.fatigue_probability > (inputs.target.failure_probability if inputs.target else LIKELY_TO_FAIL):
        yield f"The hot spot of {best.name} is on the tower. Strengthen that before the pile."


def _left_out(result: DesignResult) -> Iterator[str]:
    spot, tower = result.hot_spot, result._tower
    if spot and tower and tower.damage > spot.damage:
        yield (
            f"On {result.prior.design}, the tower tires before the pile: its damage is {tower.damage:.2g}, against "
            f"{spot.damage:.2g}. Fatigue is counted on the pile alone. Strengthen the tower, or count it "
            'with fatigue.hot_spot = "structure".'
        )
    yield from uncovered_time(result._inputs)


def _storms(result: DesignResult) -> Iterator[str]:
    if result.failure_modes is None or (storm := result._inputs.storm) is None:
        return
    best, life = result._design(result.prior.design), result._inputs.fatigue.life / YEAR
    for name in dict.fromkeys([best.name, *(outcome.design for outcome in result.with_test.outcomes)]):
        if life / (limit := result._collapses[name].soil_limit) > 0.1 * result._design(name).failure_probability:
            yield (
                f"The soil around {name} cannot carry the typical peak load of the {years(limit)}-year storm. That way "
                "to fail is not in its failure probability, and may govern."
            )
    if storm.extent == "pile" and (tower := result._tower_collapse) > 0.1 * best.failure_probability:
        yield (
            f"On {best.name}, the tower collapses in a storm with a probability of about "
            f"{chance(float(f'{tower:.1g}'))}. "
            'That is not counted. Strengthen the tower, or count it with storm.extent = "structure".'
        )
    if (best.collapse_probability or 0) > 0.1 * best.failure_probability:
        yield (
            f"Collapse matters here. Its probability is from {storm.seeds} runs of each storm, with a seed scatter of "
            f"{100 * result._collapses[best.name].seed_scatter:.0f} %, and leaves out breaking waves and yaw errors. "
            "The scatter of the damping and loads.model_factor do not enter it. "
            'Check the optimum with a study of kind "storm".'
        )


def uncovered_time(inputs: Choice) -> Iterator[str]:
    cases = inputs.site.load_cases
    if not cases.scale_to_one and sum(cases.probability) < 0.98 and not inputs.has_own_damage:
        yield (
            f"The load cases cover {chance(sum(cases.probability))} of the time, and the rest is taken to do no damage."
        )


def finer_tables(inputs: Choice, keys: str) -> str:
    return (
        "Give finer tables: a peak between their points would not show in any error."
        if inputs.has_own_tables
        else f"Lower {keys}."
    )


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
            yield (
                f"The optimum {name} lies at the edge of the design set, with {what}. A better design may lie "
                "beyond it."
            )
        elif ends and result.verdict.worthwhile:
            yield (
                f"{name}, the optimum after some readings, lies at the edge of the design set, with "
                f"{' and '.join(ends)}."
            )


def _numerics(result: DesignResult) -> Iterator[str]:
    value, best = result.value_of_information, result._design(result.prior.design)
    if not result._inputs.target and value.interpolation_error > max(
        result._inputs.numerics.tolerance * value.value, 1e-5 * best.expected_cost
    ):
        yield (
            f"Interpolating the tables of frequency and damage adds {roughly(value.interpolation_error)} to the error "
            f"of the test's value. {finer_tables(result._inputs, 'numerics.frequency_step')}"
        )
    if rivals := [
        other.name
        for other in result.designs
        if other is not best
        and 0 <= other.expected_cost - best.expected_cost < other.expected_cost_error + best.expected_cost_error
    ]:
        yield f"{listing(rivals, 5)} cost{'s' * (len(rivals) == 1)} the same as {best.name} within the numerical error."
    if result._inputs.simulation.seeds == 1 and not result._inputs.has_own_damage:
        yield "With simulation.seeds = 1, the scatter that the random loads cause is unknown."
