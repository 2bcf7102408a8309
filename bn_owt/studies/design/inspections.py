"""What inspections change in a design study."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bn_owt.monopile.tables.curves import Upkeep
from bn_owt.monopile.tables.inspected import Strategy
from bn_owt.reliability.estimates import Value
from bn_owt.studies.advice import Prior
from bn_owt.studies.wording import euros, every, roughly


@dataclass(frozen=True)
class DesignUpkeep:
    """This `design` is the `pile` of another, inspected every `interval` years. The rest is expected over the life."""

    design: str
    pile: str
    interval: int
    repair_when: str
    repairs: float
    cost: float


@dataclass(frozen=True)
class Inspections:
    """What they save without a soil test; the answer as if nothing were inspected; and the designs that have them."""

    saving: float
    saving_total_error: float
    prior_without: Prior
    value_without: Value
    designs: tuple[DesignUpkeep, ...]

    @classmethod
    def of(
        cls, upkeep: Mapping[str, Upkeep], strategy: Strategy, prior: Prior, without: dict[str, Any]
    ) -> "Inspections":
        names, before = strategy.in_air.outcome_names, without["prior"]
        designs = tuple(
            DesignUpkeep(name, own.of_design, own.interval, names[own.repair_from], own.repairs, own.mean)
            for name, own in upkeep.items()
            if own.interval
        )
        saving = before.expected_cost - prior.expected_cost if upkeep[prior.design].interval else 0.0
        # Both costs rest on the same loads, so their errors partly cancel.
        error = max(prior.expected_cost_total_error, before.expected_cost_total_error)
        return cls(saving, error, before, without["value_of_information"], designs)

    def plan(self, design: str) -> DesignUpkeep | None:
        return next((own for own in self.designs if own.design == design), None)

    def sentences(self, design: str, value: Value) -> list[str]:
        values = (euros(own.value, own.total_error) for own in (value, self.value_without))
        worth = "The soil test is worth {} with inspections on offer, and {} without.".format(*values)
        if not (plan := self.plan(design)):
            return [f"Without a soil test, inspections do not pay. {worth}"]
        return [
            f"Inspect all its welds above the mudline {every(plan.interval)}, and repair each from this outcome up: "
            f"{plan.repair_when}. That brings {float(f'{plan.repairs:.2g}'):g} repairs, and costs "
            f"{roughly(round(plan.cost))} in all.",
            f"The plan saves {euros(self.saving, self.saving_total_error)}. Without it the best design would be "
            f"{self.prior_without.design}. {worth}",
        ]
