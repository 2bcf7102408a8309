"""What a lifetime study finds, as data and as sentences."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from bn_owt.inputs.basis import BASES
from bn_owt.inputs.lifetime import LifetimeInputs
from bn_owt.lifetime.history import Situation, has_open_find
from bn_owt.lifetime.plans import Prices
from bn_owt.lifetime.policies import Tried
from bn_owt.studies.lifetime import sentences, steps
from bn_owt.studies.lifetime.findings import (
    Calibration,
    ExtensionChoice,
    FarmPlan,
    MonitoringValue,
    Periodic,
    PlanCost,
    Policy,
    Threshold,
    YearlyRisk,
)
from bn_owt.studies.result import Result, frames_of
from bn_owt.studies.wording import KeyFigure, aligned, chance, euros, every, key_list


@dataclass(frozen=True, eq=False, repr=False)
class LifetimeResult(Result):
    policy: Policy
    do_nothing: PlanCost
    periodic: tuple[Periodic, ...]
    threshold: Threshold | None
    years: tuple[YearlyRisk, ...]
    calibration: Calibration | None
    monitoring: tuple[MonitoringValue, ...]
    extension: ExtensionChoice | None
    farm: FarmPlan | None
    _inputs: LifetimeInputs
    _prices: Prices
    _at: Situation
    _best: Tried

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        policy = steps.table(self._best, self._at, self._inputs.installed)
        found = frames_of(periodic=self.periodic, years=self.years, farm=self.farm.options if self.farm else ())
        return ({"policy": policy} if len(policy) else {}) | found

    @property
    def headline(self) -> str:
        choice = self.extension if self._inputs.history.age >= self._inputs.life else None
        looks = [own for own in (choice.looks if choice else ()) if own.value.value - own.value.total_error > own.cost]
        if choice and looks:
            first = sentences.look_first(max(looks, key=lambda own: own.value.value - own.cost))
            return f"{first} Without that: {sentences.of_extension(choice)}"
        if choice and (choice.repair_first or not choice.years):
            return sentences.of_extension(choice)
        return " ".join(
            filter(None, [self._missed_target, sentences.of_extension(choice) if choice else "", self._next_action])
        )

    @property
    def _missed_target(self) -> str:
        keeps = f"keeps the yearly failure probability under {chance(self._prices.cap or 1)}"
        if not self.policy.meets_target:
            return f"No plan {keeps}, since even a new weld misses that. Strengthen the weld, or raise the target."
        if self.farm and not self.farm.best.meets_target:
            return (
                f"No rule for the farm {keeps}, since they repair only what they find. Give each turbine its own plan."
            )
        return ""

    @property
    def _next_action(self) -> str:
        """A turbine that has a crack, or is due for repair, does not wait for the farm."""
        own = sentences.of_policy(self.policy, self.do_nothing, bool(self._at.inspection))
        if not self.farm:
            return own
        is_due = any(step.action == "repair" for step in self.policy.schedule[:1]) or not self.farm.best.meets_target
        if is_due or has_open_find(self._inputs.history.records):
            return f"For this turbine: {own} For the others: {sentences.of_farm(self.farm)}"
        return sentences.of_farm(self.farm)

    @property
    def _best_periodic(self) -> Periodic | None:
        return min(
            (own for own in self.periodic if own.meets_target and own.inspections),
            key=lambda own: own.expected_cost,
            default=None,
        )

    def _plans(self) -> dict[str, PlanCost]:
        found: dict[str, PlanCost] = {"The policy": self.policy}
        if self.threshold and self.threshold.inspections:
            found[f"Inspecting before the yearly probability passes {chance(self.threshold.threshold)}"] = (
                self.threshold
            )
        if periodic := self._best_periodic:
            found[f"Inspecting {every(periodic.interval)}"] = periodic
        return found | {"Doing nothing": self.do_nothing}

    def _key_figures(self) -> list[KeyFigure]:
        farm: dict[str, Any] = (
            {"The farm, by its rule": self.farm.best, "The farm, doing nothing": self.farm.options[0]}
            if self.farm
            else {}
        )
        plans = {f"One turbine: {label.lower()}" if farm else label: own for label, own in self._plans().items()}
        return [
            KeyFigure.in_total(
                label + ", which misses the target" * (not own.meets_target),
                own.expected_cost,
                own.expected_cost_total_error,
            )
            for label, own in (*farm.items(), *plans.items())
        ]

    def _row(self) -> dict[str, Any]:
        policy, periodic, (first, *_) = self.policy, self._best_periodic, self.policy.schedule or (None,)
        found: dict[str, Any] = {"next_action": first and first.action, "next_year": first and first.year}
        found |= {
            key: getattr(policy, key) for key in ("expected_cost", "expected_cost_error", "expected_cost_total_error")
        }
        found |= {"lower_bound": policy.lower_bound, "best_interval": periodic and periodic.interval}
        found |= {"extension_years": self.extension.years} if self.extension else {}
        return found | ({"turbines_inspected": self.farm.best.inspected} if self.farm else {})

    def _policy_sentences(self) -> list[str]:
        alone = [f"For one turbine on its own: {sentences.of_policy(self.policy, self.do_nothing, True)}"]
        is_moot = self.extension and not self.extension.years and self._inputs.history.age >= self._inputs.life
        return [
            *["These plans are for one more year, in case you run on all the same."] * bool(is_moot),
            *alone * bool(self.farm and self._at.inspection),
            *sentences.after_the_first_look(steps.tree(self._best.plan, self._at, self._inputs.installed, 1)),
            *sentences.of_its_quality(self.policy, self.do_nothing),
            sentences.of_prices(self._prices, bool(self._at.inspection)),
        ]

    def _looks(self) -> list[list[str]]:
        """Monitoring beside its price and beside inspections, as a table with its headings."""
        saving = self.do_nothing.expected_cost - self.policy.expected_cost
        error = self.do_nothing.expected_cost_total_error + self.policy.expected_cost_total_error
        rows = [
            [
                f"Monitoring {own.subject}",
                *map(sentences.amount, (own.value, own.value_without_inspections)),
                euros(own.cost),
            ]
            for own in self.monitoring
        ]
        rows += [["Inspections and repairs, net", euros(saving, error), "", ""]] * bool(self._at.inspection)
        return [["", "Worth", "With no inspections", "Price"], *rows]

    def _negative_value_note(self) -> str:
        values = [own.value for own in self.monitoring] + [
            own.value for own in (self.extension.looks if self.extension else ())
        ]
        note = "A value can be negative, because bad news obliges you to act so as to keep the target."
        return note * bool(self._prices.cap and any(own.value < -own.total_error for own in values))

    def _details(self) -> list[str]:
        lines = self._policy_sentences()
        lines += ["", *sentences.of_calibration(self.calibration)] if self.calibration else []
        lines += ["", *aligned(self._looks())] if self.monitoring else []
        lines += (
            ["", sentences.of_extension(self.extension), *map(sentences.of_look, self.extension.looks)]
            if self.extension
            else []
        )
        lines += filter(None, [self._negative_value_note()])
        standing = " That all turbines still stand counts as evidence, for each of them." * bool(
            self._inputs.history.age
        )
        return lines + (["", sentences.FARM_RULES + standing] if self.farm else [])

    def _basis_notes(self) -> list[str]:
        design, found = self._study.files.design, super()._basis_notes()
        for basis, words in BASES.items() if design else ():
            if keys := [key for key, own in design.bases.items() if own == basis]:
                found.append(f"In the design study, {words}: {key_list(keys, design.values)}.")
        return found
