"""What a farm study finds, as data and as sentences."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.campaign.planning import CurvePoint
from bn_owt.campaign.valuation import Valuation
from bn_owt.decision import Diagram
from bn_owt.errors import InputError, suggestion
from bn_owt.inputs.farm import FarmInputs
from bn_owt.monopile.parts import ListedCan, Sizes
from bn_owt.monopile.soundings import Measurement
from bn_owt.monopile.tables.depths import TablesByDepth
from bn_owt.reliability.estimates import Value
from bn_owt.reliability.factors import normal_grid
from bn_owt.reliability.variables import Lognormal
from bn_owt.studies.advice import Cost, Verdict, verdict
from bn_owt.studies.design.result import long_table
from bn_owt.studies.farm.diagrams import position_diagram
from bn_owt.studies.refusal import refusal
from bn_owt.studies.result import Result, columns, frames_of, plain
from bn_owt.studies.wording import LIKELY_TO_FAIL, NEGATIVE_VALUE, KeyFigure, euros


@dataclass(frozen=True)
class PlannedTest:
    """`position` is None for a test between the positions."""

    position: str | None
    x: float
    y: float
    test: str


@dataclass(frozen=True)
class PositionOutcome:
    """On what is known now, except for `cov_after` and `change_probability`, which look past the plan."""

    name: str
    x: float
    y: float
    depth: float
    cluster: str | None
    modulus: float
    cov: float
    design: str
    construction_cost: float
    failure_probability: float
    expected_cost: float
    expected_cost_error: float
    cov_after: float
    change_probability: float
    tilt_probability: float | None
    expected_cost_total_error: float
    diameter: float
    thickness: float
    penetration: float
    pile_mass: float
    tower_mass: float


@dataclass(frozen=True, eq=False, repr=False)
class FarmResult(Result):
    """`next_test` is None where the advice is to stop."""

    turbines: int
    plan: tuple[PlannedTest, ...]
    next_test: PlannedTest | None
    value_of_information: Value
    value_of_perfect_information: Value
    campaign_cost: float
    verdict: Verdict
    curve: tuple[CurvePoint, ...]
    prior: Cost
    positions: tuple[PositionOutcome, ...]
    designs: tuple[Sizes, ...]
    cans: tuple[ListedCan, ...]
    soundings: tuple[Measurement, ...]
    diagram_position: str
    _inputs: FarmInputs
    _tests: Array
    _runner_up: tuple[Value, float] | None
    _depths: TablesByDepth
    _valuation: Valuation

    def value_of(self, plan: Iterable[Mapping[str, Any]]) -> Value:
        """The value, before its price, of any plan. Each entry has a `test`, and a `position` or `x` and `y`."""
        return self._valuation.value(self._valuation.field.gains(self._inputs.read_plan(plan)))

    def diagram_of(self, position: str) -> Diagram:
        """One position's influence diagram, in which one free test stands for the whole plan."""
        names = self._inputs.layout.names
        if position not in names:
            raise InputError(f"There is no position {position!r}. {suggestion(position, names)}")
        return position_diagram(self._inputs, self._valuation.field, self._depths, self._tests, position)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_depth = list(zip(self._depths.nodes, self._depths.tables, strict=True))
        found = {"plan": pd.DataFrame(plain(self.plan), columns=[own.name for own in fields(PlannedTest)])}
        found |= frames_of(curve=self.curve, positions=self.positions, designs=self.designs, cans=self.cans)
        for name, axes in (("frequency", ("E_soil", "f_n1")), ("damage", ("f_n1", "FLD"))):
            field = "median_damage" if name == "damage" else name
            parts = [long_table(getattr(tables, field), *axes).assign(depth=depth) for depth, tables in by_depth]
            found[name] = pd.concat(parts, ignore_index=True)
        return found

    def _row(self) -> dict[str, Any]:
        return {
            "planned_tests": len(self.plan),
            "campaign_cost": self.campaign_cost,
            **columns("expected_cost", *self.prior._figure),
            **columns("value_of_information", *self.value_of_information._figure),
            "net_value": self.verdict.net_value,
        }

    def _refusal(self) -> str:
        """For the position that is furthest from fit."""
        inputs, payoff = self._inputs, self._valuation.payoff
        most = min(inputs.target or 1, LIKELY_TO_FAIL)
        scores = [max(own.failure_probability / most, 2 * (own.tilt_probability or 0)) for own in self.positions]
        worst = self.positions[index := int(np.argmax(scores))]
        tables = self._depths.tables[int(np.abs(self._depths.nodes - worst.depth).argmin())]
        ways = {"fatigue": worst.failure_probability, "overturning": 0.0}
        if tables.ground:
            moduli = Lognormal(worst.modulus, max(worst.cov, 1e-3))(normal_grid(0.25, 5)[0])
            by_design = (
                np.tensordot(tables.scour_weights, tables.ground["overturning"](moduli), 1) @ normal_grid(0.25, 5)[1]
            )
            ways["overturning"] = 2 * by_design[inputs.stated.names.index(worst.design)]
        upright = payoff.tilt.failure[index] < LIKELY_TO_FAIL if payoff.tilt else True
        has_safer = bool(((payoff.failure[index] <= most) & upright).any()) and not worst.cluster
        where = f"{worst.design} at {worst.name}"
        return refusal(where, worst.failure_probability, ways, worst.tilt_probability or 0, has_safer, inputs)

    @property
    def headline(self) -> str:
        return self._refusal() or self._advice()

    def _advice(self) -> str:
        value, more = self.value_of_information, " next" * bool(self._inputs.results)
        counts = " and ".join(f"{count} x {test}" for test, count in Counter(t.test for t in self.plan).items())
        worth = f"it is worth {euros(value.value, value.total_error)} and costs {euros(self.campaign_cost)}"
        close = not self.verdict.clear
        if self.plan and self._inputs.plan is not None:
            pays = "is too close to call" if close else "pays" if self.verdict.worthwhile else "does not pay"
            return f"Your plan of {counts} {pays}: {worth}.{self._mobilisation_note()}"
        if self.plan:
            doubt = ", or nothing; that is too close to call" * close
            return f"Buy {counts}{more}{doubt}: {worth}.{self._mobilisation_note()}"
        if self._runner_up is None:
            return "With no test left to make, build the designs below."
        best, cost = self._runner_up
        doubt = ", which is too close to call" * (not verdict(best, cost).clear)
        return (
            f"{'Stop testing' if more else 'Test nothing'}, and build the designs below: the best campaign found is "
            f"worth {euros(best.value, best.total_error)} and costs {euros(cost)}{doubt}.{self._mobilisation_note()}"
        )

    def _key_figures(self) -> list[KeyFigure]:
        value, perfect, prior = self.value_of_information, self.value_of_perfect_information, self.prior
        figures = [
            KeyFigure.in_total(
                f"Expected cost of {self.turbines} foundations on what is known",
                prior.expected_cost,
                prior.expected_cost_total_error,
            ),
            KeyFigure.in_total("Value of the plan", value.value, value.total_error),
            KeyFigure.in_total("The same, less its cost", self.verdict.net_value, value.total_error),
            KeyFigure.in_total("Value of knowing all soil exactly", perfect.value, perfect.total_error),
        ]
        return figures if self.plan else figures[::3]

    def _design_counts(self) -> list[tuple[str, list[PositionOutcome]]]:
        used = [(name, [p for p in self.positions if p.design == name]) for name in self._inputs.stated.names]
        return [(name, own) for name, own in used if own]

    def _sizes(self, positions: Sequence[PositionOutcome]) -> str:
        """Of designs that a search found, whose names do not tell them."""

        def span(key: str, form: str, scale: float = 1) -> str:
            own = [getattr(position, key) / scale for position in positions]
            return " to ".join(dict.fromkeys(format(end, form) for end in (min(own), max(own))))

        wide, deep, heavy = span("diameter", ".1f"), span("penetration", ".0f"), span("pile_mass", ".0f", 1e3)
        return f": {wide} m wide, {deep} m deep, {heavy} t" * bool(self._inputs.searches)

    def _search_note(self) -> str:
        note = (
            "The design base is the best for the farm's usual soil, and E50 would be that for 50 MPa. The table cans "
            "has their walls at the depths searched; between those, sizes are interpolated."
        )
        note += " A cluster is designed, and costed, for its deepest position." * bool(self._inputs.layout.clusters)
        return note * bool(self._inputs.searches)

    def _mobilisation_note(self) -> str:
        paid = self._inputs.mobilisation + sum(kind.mobilisation for kind in self._inputs.kinds)
        note = " That counts mobilisation anew; if the vessel is on site, set it to 0 and run again."
        return note * bool(self._inputs.results and paid)

    def _next_sentence(self) -> str:
        test = self.next_test
        return f"Next: {test.test} at {_place(test)}. Enter each reading under results, and run again." if test else ""

    def _details(self) -> list[str]:
        lines = []
        for kind in dict.fromkeys(test.test for test in self.plan):
            places = [_place(test) for test in self.plan if test.test == kind]
            lines.append(f"{kind} at {', '.join(places[:30])}{f' and {len(places) - 30} more' * (len(places) > 30)}.")
        lines += [self._next_sentence(), ""] if self.next_test else [""] * bool(self.plan)
        lines.append("On what is known now, build:")
        for design, own in self._design_counts():
            low, high = min(p.depth for p in own), max(p.depth for p in own)
            where = ", ".join(p.name for p in own) if len(own) <= 4 else f"{len(own)} positions"
            lines.append(f"  {design} at {where}, in {low:g}{f' to {high:g}' * (high > low)} m{self._sizes(own)}")
        lines += filter(None, [self._search_note()])
        lines += ["", *map(str, self.soundings[:10])] if self.soundings else []
        if self.value_of_perfect_information.value < 0 or self.value_of_information.value < 0:
            lines.append(NEGATIVE_VALUE)
        return lines


def _place(test: PlannedTest) -> str:
    return test.position or f"({test.x:.0f}, {test.y:.0f})"
