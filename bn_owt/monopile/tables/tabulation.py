"""The tables of a set of designs: ours, the user's own, or one of each."""

from dataclasses import replace

from bn_owt.errors import warn
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables import simulated
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.ground import with_ground
from bn_owt.monopile.tables.sensitivity import exact_effect, tables_with_effects
from bn_owt.reliability.variables import REACH
from bn_owt.runtime.execution import Execution


def tabulated(of: DesignSet, execution: Execution) -> PhysicsTables:
    return with_ground(of, _of_fatigue(of, execution), execution)


def _of_fatigue(of: DesignSet, execution: Execution) -> PhysicsTables:
    if not of.has_own_tables:
        return tables_with_effects(of, execution)
    frequency, damage = (dict(zip(of.designs.names, own, strict=False)) for own in (of.own_frequency, of.own_damage))
    if any(entry.variants for entry in of.uncertain):
        warn("What the uncertain inputs do to your tables is found with this program's own physics.")
    elif damage:
        effects = tuple(map(exact_effect, of.uncertain))
        with execution.step("Natural frequencies"):
            span = simulated.soil_span(of.modulus, effects, REACH - 1.5)
            frequency = frequency or simulated.frequency_curves(of, span, True, execution)
            return PhysicsTables(frequency, damage, (), effects)
    ours = tables_with_effects(of, execution)
    if damage:
        return replace(
            ours, frequency=frequency or ours.frequency, damage=damage, leave_one_out=(), unscaled={}, welds={}
        )
    versions = ours.damage, ours.on_fewer_anchors, *ours.leave_one_out
    best, fewer, *left_out = ({name: replace(c, held=True) for name, c in own.items()} for own in versions)
    return replace(ours, frequency=frequency, damage=best, leave_one_out=tuple(left_out), on_fewer_anchors=fewer)
