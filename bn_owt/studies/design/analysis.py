"""The diagram of a design study, on bins that do not depend on its prices or its test.

The bins are refined for reference prices and a reference test. A change of either is then quick, and gives the same
numbers whatever was run before it.
"""

import math
from dataclasses import dataclass, replace

from bn_owt._arrays import Array
from bn_owt.decision import Model
from bn_owt.errors import InputError, collected_warnings, warn
from bn_owt.inputs.choice import Prices, SoilTest
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.failure import ModelErrors, beyond_tables
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design.model import failure_model, ways_to_fail
from bn_owt.studies.design.resampling import Resampled
from bn_owt.studies.soil_test import Analysis, add_design_cost, add_failure, compared, prices_only, soil_test_model
from bn_owt.studies.wording import chance

REFERENCE_TEST = SoilTest(correlation=0.8, outcomes=9)
_PRICES = Prices(cylinder=2.0, cone=3.0, failure_factor=10.0)
_MOST_OUTSIDE = 0.01


@dataclass(frozen=True, eq=False)
class Analyses:
    """In a study with storms, `without_storms` is as if there were none. `outside` is by design: the probability of
    lying beyond the tables. `resampled` is for each of the two."""

    whole: Analysis
    without_storms: Analysis | None
    outside: Array
    resampled: tuple[Resampled, ...]

    def with_nodes(self, model: Model, node: str, tolerance: float) -> "Analyses":
        alone = self.without_storms and self.without_storms.with_nodes(model, node)
        return replace(self, whole=self.whole.with_nodes(model, node, tolerance), without_storms=alone)


def for_reference(
    name: str,
    of: DesignSet,
    tables: PhysicsTables,
    errors: ModelErrors,
    target: float | None,
    seed: int,
    tolerance: float,
    execution: Execution,
) -> Analyses:
    with execution.step("Influence diagram"):
        outside = beyond_tables(tables, errors, of.modulus, 0.02 if of.has_own_tables else 0.25)
        check_reach(tables, outside, "Extend them, or narrow the soil's prior.")
        first, nodes = failure_model(name, of.modulus, REFERENCE_TEST, tables, errors)
        built, tilting = _PRICES.construction(of.designs.steel), _PRICES.tilt_factor if tables.ground else None
        watched = [node for node in ("f_n1", "FLD", "multiplier") if node in nodes]
        add_design_cost(first, built, _PRICES.failure_factor, tilting)
        comparison = compared(first, watched, target, seed, tolerance)
        if not target:
            # Without a target, the price of failure decides most choices, so the bins must suit a low one too.
            comparison = comparison.with_nodes(prices_only(of.designs.names, built, 2.0, tilting), "cost")
        plain = comparison.frozen()
        thinned = failure_model(name, of.modulus, REFERENCE_TEST, tables.thinned(), errors)[0]
        whole = Analysis(comparison, plain, plain.with_nodes(thinned, nodes), of.thinning_share)
        alone = whole.with_nodes(_without_collapse(tables), "failure") if tables.collapse else None
        both = tables, *[replace(tables, collapse={}, collapse_left_out=())] * bool(tables.collapse)
        return Analyses(whole, alone, outside, tuple(Resampled.of(own, errors, of.modulus) for own in both))


def for_test(
    reference: Analyses, modulus: Lognormal, test: SoilTest, target: float | None, execution: Execution
) -> Analyses:
    """Of the diagram, only the table of the reading is filled again."""
    with execution.step(""):
        model = soil_test_model("", modulus, test, reference.resampled[0].designs)
        found = reference if test == REFERENCE_TEST else reference.with_nodes(model, "Z", math.inf)
        with collected_warnings():
            copies = [own.compared(modulus, test, target) for own in found.resampled]
        alone = found.without_storms and replace(found.without_storms, resampled=copies[1])
        return replace(found, whole=replace(found.whole, resampled=copies[0]), without_storms=alone)


def _without_collapse(tables: PhysicsTables) -> Model:
    model, ways = Model(), [way for way in ways_to_fail(tables) if way != "collapse"]
    for way in ways:
        model.chance(way, [False, True], table=[1, 0])
    add_failure(model, ways)
    return model


def check_reach(tables: PhysicsTables, outside: Array, advice: str) -> None:
    """`outside` has, by design, the probability of a soil or a frequency beyond its tables."""
    name, worst = list(tables.frequency)[int(outside.argmax())], float(outside.max())
    moduli, frequencies = tables.frequency[name].x, tables.damage[name].x
    problem = (
        f"For {name} the tables cover {moduli[0] / 1e6:.3g} to {moduli[-1] / 1e6:.3g} MPa and {frequencies[0]:.3g} to "
        f"{frequencies[-1]:.3g} Hz, and the probability beyond that is {chance(worst)}."
    )
    if worst > _MOST_OUTSIDE:
        raise InputError(f"tables: {problem} {advice}")
    if worst > 1e-4:
        warn(f"{problem} There the last values are held, and what that could cost is added to the errors.")
