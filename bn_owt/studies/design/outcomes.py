"""The figures of a design study, with the errors that its diagram cannot see."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bn_owt._arrays import Array
from bn_owt.inputs.choice import Prices
from bn_owt.monopile.designs import Designs
from bn_owt.monopile.parts import sizes_of
from bn_owt.monopile.search.leftover import Leftover
from bn_owt.monopile.tables.collapse import Collapse
from bn_owt.studies.advice import verdict
from bn_owt.studies.design.analysis import Analyses
from bn_owt.studies.design.result import DesignOutcome, FailureModes


class Outcomes:
    """Beyond its tables a design may always fail, or never. The integral over the storms has an error of its own."""

    def __init__(
        self,
        analyses: Analyses,
        designs: Designs,
        built: Array,
        prices: Prices,
        collapses: Mapping[str, Collapse],
        upkeep: Array | None,
    ) -> None:
        self._sure = built if upkeep is None else built + upkeep
        self._whole, self._alone, self._outside = analyses.whole, analyses.without_storms, analyses.outside
        self._designs, self._built, self._stakes, self._collapses = (
            designs,
            built,
            built * prices.failure_factor,
            collapses,
        )
        self._tilt_stakes, self._nodes = built * prices.tilt_factor, self._whole.comparison.diagram.nodes
        self.tilt = self._whole.by_design("lasting_tilt") if "lasting_tilt" in self._nodes else None
        self._of_storms = np.zeros(len(built))
        if collapses:
            chances = self._whole.comparison.by_option("collapse")
            self._of_storms = np.minimum([chances[name].value * own.error for name, own in collapses.items()], 1)
        self.failure = self._whole.by_design("failure", self._outside + self._of_storms)

    def advice(self, price: float) -> dict[str, Any]:
        """Storms bear on the values only through the designs that some knowledge picks."""
        names, storms = self._designs.names, self._of_storms * self._stakes
        policies = map(self._whole.plain.policy, (None, "Z", "E_soil") if self._collapses else ())
        picked = [own["probability"] @ storms[list(map(names.index, own["option"]))] for own in policies]
        at_stake = dict(zip(names, self._outside * self._stakes + storms, strict=True))
        return self._whole.advice(at_stake, (self._outside * self._stakes).max() + max(picked, default=0), price)

    def by_design(self) -> tuple[DesignOutcome, ...]:
        whole, found = self._whole, []
        frequency, nominal = whole.by_design("f_n1"), whole.by_design("FLD")
        factors = whole.by_design("multiplier") if "multiplier" in whole.comparison.diagram.nodes else None
        fatigue = whole.by_design("fatigue") if "fatigue" in self._nodes else self.failure
        overturning = whole.by_design("overturning") if self.tilt else None
        collapse = whole.by_design("collapse", self._of_storms) if self._collapses else None
        for i, sizes in enumerate(sizes_of(self._designs)):
            damage, (factor, factor_error) = nominal[i], (factors[i].value, factors[i].error) if factors else (1, 0)
            failure = self.failure[i]
            tilt, tilt_error = (self.tilt[i].value, self.tilt[i].error) if self.tilt else (0.0, 0.0)
            cost_error = float(self._stakes[i] * failure.error + self._tilt_stakes[i] * tilt_error)
            of_loads = self._stakes[i] * math.sqrt(max(failure.total_error**2 - failure.error**2, 0))
            outcome = DesignOutcome(
                *(sizes.name, sizes.diameter, sizes.thickness, sizes.penetration),
                construction_cost=float(self._built[i]),
                mean_frequency=frequency[i].value,
                mean_frequency_error=frequency[i].error,
                frequency_class=self._designs.loads.bands.region(frequency[i].value),
                mean_damage=damage.value * factor,
                mean_damage_error=damage.error * factor + damage.value * factor_error,
                failure_probability=min(failure.value, 1.0),
                failure_probability_error=failure.error,
                fatigue_probability=min(fatigue[i].value, 1.0),
                collapse_probability=min(collapse[i].value, 1.0) if collapse else None,
                collapse_probability_error=collapse[i].error if collapse else None,
                expected_cost=float(self._sure[i] + self._stakes[i] * failure.value + self._tilt_stakes[i] * tilt),
                expected_cost_error=cost_error,
                overturning_probability=min(overturning[i].value, 1.0) if overturning else None,
                overturning_probability_error=overturning[i].error if overturning else None,
                tilt_probability=min(tilt, 1.0) if self.tilt else None,
                tilt_probability_error=tilt_error if self.tilt else None,
                failure_probability_total_error=failure.total_error,
                expected_cost_total_error=math.hypot(cost_error, of_loads),
                pile_mass=sizes.pile_mass,
                tower_mass=sizes.tower_mass,
            )
            found.append(outcome)
        return tuple(found)

    def failure_modes(self, best: DesignOutcome) -> FailureModes | None:
        if self._alone is None:
            return None
        prior, _, value, _ = self._alone.headline_figures((self._outside * self._stakes).max())
        own, chance = self._collapses[best.name], best.collapse_probability or 0
        ways = {
            "fatigue": best.fatigue_probability,
            "collapse": chance,
            "overturning": best.overturning_probability or 0,
        }
        governing = max(ways, key=ways.__getitem__)
        return FailureModes(governing, own.component, own.seed_scatter * chance, prior, value)


def with_leftover(advice: dict[str, Any], left: Leftover, in_value: float) -> dict[str, Any]:
    """The same, with what a search may have missed in the total errors. `in_value` is that of the test."""
    cost = advice["prior"].expected_cost

    def widened(own: Any, more: float) -> Any:
        total = math.hypot(own.expected_cost_total_error, (left.in_cost() + more) * cost)
        return replace(own, expected_cost_total_error=total)

    value, tested = advice["value_of_information"].widened(in_value * cost), advice["with_test"]
    tested = replace(tested, outcomes=tuple(widened(own, in_value) for own in tested.outcomes))
    return {
        "prior": widened(advice["prior"], 0),
        "with_test": widened(tested, in_value),
        "value_of_information": value,
        "value_of_perfect_information": advice["value_of_perfect_information"].widened(left.in_value(1) * cost),
        "verdict": verdict(value, advice["verdict"].cost),
    }
