"""The user's own tables of frequency and damage, in the place of our physics."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.errors import InputError, listing, suggestion, warn
from bn_owt.readers.curves import Curves, read_curves
from bn_owt.readers.sheets import as_text
from bn_owt.studies.design import physics, trials
from bn_owt.studies.design.inputs import Choice, Schema
from bn_owt.studies.design.tables import Curve, PhysicsTables
from bn_owt.studies.execution import Execution
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.wording import chance

MOST_OUTSIDE = 0.01


def read_tables(inputs: Choice, shelf: Shelf) -> None:
    for subject in ("frequency", "damage"):
        if source := inputs.tables and getattr(inputs.tables, subject):
            shelf.curves[subject] = shelf.read(f"tables.{subject}", source, read_curves, subject=subject)
            if inputs.uncertain:
                shelf.note(
                    "It is taken to hold with all uncertain inputs at their medians, such as the S-N curve's life."
                )


def tables_for(inputs: Schema, given: Mapping[str, Curves], execution: Execution) -> PhysicsTables:
    if not given:
        return trials.tables_with_effects(inputs, execution)
    curves = {subject: _curves(inputs, table) for subject, table in given.items()}
    exact = trials.exact_effects(inputs)
    if exact is None or "damage" not in given:
        own = trials.tables_with_effects(inputs, execution)
        if exact is None:
            warn("What the uncertain inputs do to your tables is found with this program's own physics.")
    else:
        central = trials.at_medians(inputs)
        with execution.step("Natural frequencies"):
            span = physics.soil_span(central, exact, REACH - 1.5)
            own = PhysicsTables(
                curves.get("frequency") or physics.frequency_curves(central, span, True, execution), {}, (), exact
            )
    if "damage" in given:
        return replace(own, frequency=curves.get("frequency", own.frequency), damage=curves["damage"], leave_one_out=())
    damage, *left_out = ({n: replace(c, held=True) for n, c in by.items()} for by in (own.damage, *own.leave_one_out))
    return replace(own, frequency=curves["frequency"], damage=damage, leave_one_out=tuple(left_out))


def _curves(inputs: Schema, table: Curves) -> dict[str, Curve]:
    key, rows, curves = f"tables.{table.subject}", table.points, {}
    if rows["depth"].notna().any():
        rows = rows[np.isclose(rows["depth"], inputs.site.depth, rtol=0, atol=1e-3)]
        if rows.empty:
            depths = listing(np.unique(table.points["depth"]).tolist())
            raise InputError(f"{key}: it has no rows for a depth of {inputs.site.depth:g} m, only for {depths}.")
    groups = dict(iter(rows.groupby("design", sort=False)))
    for design in inputs.candidates:
        name = as_text(design.name)
        matches = [known for known in (f"'{name}" * (name[0] == "'"), name) if known in groups]
        matches = matches or [known for known in groups if known.casefold() == name.casefold()]
        if not matches:
            raise InputError(f"{key}: it has no rows for the design {design.name!r}. {suggestion(name, groups)}")
        curve = Curve(groups[matches[0]]["x"].to_numpy(), groups[matches[0]]["y"].to_numpy(), held=True)
        curves[design.name] = replace(curve, monotone=curve.overshoots())
    if few := [name for name, curve in curves.items() if len(curve.x) < 3]:
        warn(f"{key} has only two points for {listing(few)}, so the error of interpolating between them is unknown.")
    return curves


def thinning_share(inputs: Choice) -> float:
    """The share of the change on dropping every second point that is taken for the error of interpolation.

    A spline's error falls sixteenfold when its step is halved, but only fourfold at a kink. A user's table may not
    even resolve its peaks.
    """
    return 1 if inputs.has_own_tables else 1 / 3


def check_reach(names: Sequence[str], tables: PhysicsTables, outside: Array, advice: str) -> None:
    """`outside` has, by design, the probability of a soil or a frequency beyond its tables."""
    name, worst = names[int(outside.argmax())], float(outside.max())
    moduli, frequencies = tables.frequency[name].x, tables.damage[name].x
    problem = (
        f"For {name} the tables cover {moduli[0] / 1e6:.3g} to {moduli[-1] / 1e6:.3g} MPa and {frequencies[0]:.3g} to "
        f"{frequencies[-1]:.3g} Hz, and the probability beyond that is {chance(worst)}."
    )
    if worst > MOST_OUTSIDE:
        raise InputError(f"tables: {problem} {advice}")
    if worst > 1e-4:
        warn(f"{problem} There the last values are held, and what that could cost is added to the errors.")
