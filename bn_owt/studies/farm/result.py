"""What a farm study finds, as data and as sentences."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.decision import Diagram
from bn_owt.errors import InputError, suggestion
from bn_owt.studies.design.findings import Value
from bn_owt.studies.design.result import long_table
from bn_owt.studies.design.soundings import Measurement
from bn_owt.studies.document import changed
from bn_owt.studies.farm.depths import Depths
from bn_owt.studies.farm.diagrams import position_diagram
from bn_owt.studies.farm.findings import CurvePoint, FarmCost, PlannedTest, PositionOutcome
from bn_owt.studies.farm.inputs import Campaign, Schema
from bn_owt.studies.farm.planning import gains_of
from bn_owt.studies.farm.valuation import Valuer
from bn_owt.studies.result import Result
from bn_owt.studies.schema import KeyProblem, validated
from bn_owt.studies.wording import euros, figure_lines, roughly


@dataclass(frozen=True, eq=False, repr=False)
class FarmResult(Result):
    plan: tuple[PlannedTest, ...]
    value_of_information: Value
    value_of_perfect_information: Value
    campaign_cost: float
    curve: tuple[CurvePoint, ...]
    prior: FarmCost
    positions: tuple[PositionOutcome, ...]
    soundings: tuple[Measurement, ...]
    diagram_position: str
    _inputs: Schema
    _tests: Array
    _runner_up: tuple[Value, float] | None
    _depths: Depths
    _valuer: Valuer

    @property
    def turbines(self) -> int:
        return len(self.positions)

    @property
    def net_gain(self) -> float:
        return self.value_of_information.value - self.campaign_cost

    @property
    def next_test(self) -> PlannedTest | None:
        """None advises to stop."""
        return self.plan[0] if self.plan and self.net_gain > 0 else None

    def value_of(self, plan: Iterable[Mapping[str, Any]]) -> Value:
        """The value, before its price, of any plan. Each entry has a `test`, and a `position` or `x` and `y`."""
        entries = validated(Campaign, changed({}, {"plan": list(plan)})).plan or ()
        try:
            tests = [self._inputs.place_of(f"plan.{index}", entry) for index, entry in enumerate(entries)]
        except KeyProblem as problem:
            raise InputError(f"{problem.key}: {problem}") from None
        return self._valuer.value(gains_of(self._valuer.field, np.reshape(tests, (-1, 3))))

    def diagram_of(self, position: str) -> Diagram:
        """One position's influence diagram, in which one free test stands for the whole plan."""
        names = self._inputs.layout.names
        if position not in names:
            raise InputError(f"There is no position {position!r}. {suggestion(position, names)}")
        return position_diagram(self._valuer.field, self._depths, self._tests, names.index(position))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_depth = list(zip(self._depths.nodes, self._depths.tables, strict=True))
        physics = {
            name: pd.concat(
                [long_table(getattr(t, name), *axes).assign(depth=d) for d, t in by_depth], ignore_index=True
            )
            for name, axes in (("frequency", ("E_soil", "f_n1")), ("damage", ("f_n1", "FLD")))
        }
        plan = pd.DataFrame(map(asdict, self.plan), columns=[field.name for field in fields(PlannedTest)])
        return (
            {"plan": plan}
            | {key: pd.DataFrame(map(asdict, getattr(self, key))) for key in ("curve", "positions")}
            | physics
        )

    def _row(self) -> dict[str, Any]:
        return {
            "planned_tests": len(self.plan),
            "campaign_cost": self.campaign_cost,
            "expected_cost": self.prior.expected_cost,
            "expected_cost_error": self.prior.error,
            **self.value_of_information._columns("value_of_information"),
            "net_gain": self.net_gain,
        }

    def _findings(self) -> dict[str, Any]:
        parts = "value_of_information", "value_of_perfect_information", "prior"
        return (
            {key: getattr(self, key) for key in ("turbines", "campaign_cost", "net_gain", "diagram_position")}
            | {"next_test": self.next_test and asdict(self.next_test)}
            | {key: asdict(getattr(self, key)) for key in parts}
            | {key: list(map(asdict, getattr(self, key))) for key in ("plan", "curve", "positions", "soundings")}
        )

    def _headline(self) -> str:
        value, more = self.value_of_information, " next" * bool(self._inputs.results)
        counts = " and ".join(f"{count} x {test}" for test, count in Counter(t.test for t in self.plan).items())
        worth = f"it is worth {euros(value.value, value.error)} and costs {euros(self.campaign_cost)}"
        close = abs(self.net_gain) < value.error + 2 * (value.seed_scatter or 0)
        if self.plan and self._inputs.campaign.plan is not None:
            verdict = "is too close to call" if close else "pays" if self.net_gain > 0 else "does not pay"
            return f"Your plan of {counts} {verdict}: {worth}.{self._mobilisation_note()}"
        if self.plan:
            return (
                f"Buy {counts}{more}{', or nothing; that is too close to call' * close}: "
                f"{worth}.{self._mobilisation_note()}"
            )
        if self._runner_up is None:
            return "With no test left to make, build the designs below."
        best, cost = self._runner_up
        doubt = ", which is too close to call" * (cost - best.value < best.error + 2 * (best.seed_scatter or 0))
        return (
            f"{'Stop testing' if more else 'Test nothing'}, and build the designs below: the best campaign found is "
            f"worth {euros(best.value, best.error)} and costs {euros(cost)}{doubt}.{self._mobilisation_note()}"
        )

    def _key_figures(self) -> list[tuple[str, str, str]]:
        value, perfect = self.value_of_information, self.value_of_perfect_information
        rows: list[tuple[str, float, FarmCost | Value]] = [
            (f"Expected cost of {self.turbines} foundations on what is known", self.prior.expected_cost, self.prior),
            ("Value of the plan", value.value, value),
            ("Its net gain", self.net_gain, value),
            ("Value of knowing all soil exactly", perfect.value, perfect),
        ]
        return [
            (label, euros(amount, of.error), "unknown" if of.seed_scatter is None else roughly(of.seed_scatter))
            for label, amount, of in (rows if self.plan else rows[::3])
        ]

    def _design_counts(self) -> list[tuple[str, list[PositionOutcome]]]:
        used = [(d.name, [p for p in self.positions if p.design == d.name]) for d in self._inputs.candidates]
        return [(name, own) for name, own in used if own]

    def _mobilisation_note(self) -> str:
        paid = self._inputs.campaign.mobilisation + sum(kind.mobilisation for kind in self._inputs.tests)
        note = " That counts mobilisation anew; if the vessel is on site, set it to 0 and run again."
        return note * bool(self._inputs.results and paid)

    def _next_sentence(self) -> str:
        test = self.next_test
        return f"Next: {test.test} at {_place(test)}. Enter each reading under results, and run again." if test else ""

    def _summary(self) -> list[str]:
        lines = [self._headline(), "", *figure_lines(self._key_figures()), ""]
        for kind in dict.fromkeys(test.test for test in self.plan):
            places = [_place(test) for test in self.plan if test.test == kind]
            lines.append(f"{kind} at {', '.join(places[:30])}{f' and {len(places) - 30} more' * (len(places) > 30)}.")
        lines += [self._next_sentence(), ""] if self.next_test else [""] * bool(self.plan)
        lines.append("On what is known now, build:")
        for design, own in self._design_counts():
            low, high = min(p.depth for p in own), max(p.depth for p in own)
            where = ", ".join(p.name for p in own) if len(own) <= 4 else f"{len(own)} positions"
            lines.append(f"  {design} at {where}, in {low:g}{f' to {high:g}' * (high > low)} m")
        lines += ["", *map(str, self.soundings[:10])] if self.soundings else []
        if self.value_of_perfect_information.value < 0 or self.value_of_information.value < 0:
            lines.append("A value can be negative, because bad news obliges a dearer design to keep the target.")
        return lines + self._file_notes() + self._basis_notes()


def _place(test: PlannedTest) -> str:
    return test.position or f"({test.x:.0f}, {test.y:.0f})"
