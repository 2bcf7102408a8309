"""A pile study from its inputs to its result."""

from collections.abc import Iterator

from bn_owt.errors import blamed
from bn_owt.inputs.pile import PileInputs
from bn_owt.monopile.detail import PileDetail, in_detail
from bn_owt.monopile.driving import driving_caveats
from bn_owt.monopile.embedded import StaticLoad, mudline_stiffness, under_static_load
from bn_owt.monopile.equivalent_loads import at_usual_places
from bn_owt.reliability.estimates import jackknife, seed_means
from bn_owt.runtime.execution import Execution
from bn_owt.site.constants import YEAR
from bn_owt.studies.pile.result import CaseLoads, LifetimeLoad, Mode, PileResult
from bn_owt.studies.wording import uncovered_time

_MODES = 3


def run(inputs: PileInputs, execution: Execution) -> PileResult:
    pile, loads, check = inputs.monopile, inputs.loads, inputs.check

    # The modes, on the soil's initial stiffness and with rigid blades.
    with execution.step("Modes"):
        pile.at_rest(loads.largest_thrust)
        fore_aft, side_side = (beam.modes(pile.initial_springs, _MODES) for beam in (pile.beam, pile.beam.turned))
        loads.check_record(fore_aft.frequencies[:1])

        # The static loads, each on the bare pile.
        statics = []
        for index, (shear, moment) in enumerate(inputs.static_loads):
            with blamed(f"static_loads.{index}"):
                statics.append(under_static_load(pile, shear, moment))

    # The DELs by load case, and for the life: from all seeds, then without each group of them.
    found = at_usual_places(pile, loads, check, execution)
    lifetime = seed_means(found.lifetime_del**check.del_slope) ** (1 / check.del_slope)
    scatter = float(jackknife(lifetime[1:, 0])) if len(lifetime) > 1 else None
    by_case = zip(loads.climate.load_cases, found.case_del.tolist(), strict=True)

    # The damage along and around pile and tower.
    detail = in_detail(pile, loads, check, None, execution)
    return PileResult(
        frequency=float(fore_aft.frequencies[0]),
        modes=tuple(map(Mode, fore_aft.frequencies.tolist(), side_side.frequencies.tolist())),
        load_cases=tuple(CaseLoads(*dels, **vars(case)) for case, dels in by_case),
        lifetime=LifetimeLoad(*lifetime[0].tolist(), mudline_fore_aft_seed_scatter=scatter),  # type: ignore[misc]
        hot_spot=detail.hot_spot,
        static_loads=tuple(load for load, _ in statics),
        mudline_stiffness=None if pile.is_clamped else mudline_stiffness(pile),
        warnings=(*_caveats(inputs, float(fore_aft.frequencies[0]), detail), *_overloads([own for own, _ in statics])),
        _profiles=tuple(table for _, table in statics),
        _inputs=inputs,
        _detail=detail,
        _shapes=fore_aft.shapes[::2],
    )


def _caveats(inputs: PileInputs, frequency: float, detail: PileDetail) -> Iterator[str]:
    life = inputs.check.welds.life / YEAR
    for spot in (own for own in (detail.hot_spot, detail.tower) if own and own.damage > 1):
        yield f"The weld {spot} lasts only {life / spot.damage:.2g} of its {life:g} years on the design curve."
    for name, (low, high) in zip(("1P", "3P"), inputs.loads.bands.both, strict=True):
        if low <= frequency <= high:
            yield f"The first frequency lies in the rotor's {name} band, {low:.3f} to {high:.3f} Hz."
    yield from driving_caveats("The pile", inputs.monopile)
    yield from uncovered_time(inputs.loads.climate.coverage)


def _overloads(loads: list[StaticLoad]) -> Iterator[str]:
    for index, load in ((index, load) for index, load in enumerate(loads) if load.utilisation > 1):
        yield (
            f"static_loads.{index} is beyond the pile's capacity: it is {load.utilisation:.3g} times the load that "
            "moves the pile by a tenth of its diameter."
        )
