"""The parts of a result that say what to build, and whether to buy the soil test first."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

from bn_owt.reliability.estimates import Value
from bn_owt.studies.result import Result, columns
from bn_owt.studies.wording import KeyFigure, chance, euros, megapascals


@dataclass(frozen=True)
class Cost:
    expected_cost: float
    expected_cost_error: float
    expected_cost_seed_scatter: float | None
    expected_cost_total_error: float

    @property
    def _figure(self) -> tuple[float, float, float | None, float]:
        return (
            self.expected_cost,
            self.expected_cost_error,
            self.expected_cost_seed_scatter,
            self.expected_cost_total_error,
        )


@dataclass(frozen=True)
class Prior(Cost):
    design: str


@dataclass(frozen=True)
class Reading:
    """An outcome of the test, in Pa, and the design to build after it."""

    lower: float | None
    upper: float | None
    probability: float
    design: str
    failure_probability: float
    expected_cost: float
    expected_cost_error: float
    expected_cost_total_error: float


@dataclass(frozen=True)
class WithTest(Cost):
    """Costs are before the test's price."""

    outcomes: tuple[Reading, ...]


@dataclass(frozen=True)
class Verdict:
    """`clear` is False if the net value lies within the total error of zero."""

    cost: float
    net_value: float
    worthwhile: bool
    clear: bool


def verdict(value: Value, price: float) -> Verdict:
    clear = abs(value.value - price) >= value.total_error
    return Verdict(price, value.value - price, value.value > price, clear)


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Result):
    prior: Prior
    with_test: WithTest
    value_of_information: Value
    value_of_perfect_information: Value
    verdict: Verdict

    @property
    @abstractmethod
    def _chosen(self) -> tuple[str, float]:
        """What to build without a test, in words, and its failure probability."""

    @property
    @abstractmethod
    def _refusal(self) -> str:
        """Why that is not to be built, and what would mend it; or nothing."""

    @property
    def headline(self) -> str:
        if refusal := self._refusal:
            return refusal
        build, value = self._chosen[0], self.value_of_information
        worth = f"it is worth {euros(value.value, value.total_error)} and costs {euros(self.verdict.cost)}"
        if not self.verdict.clear:
            return f"Build {build}, or buy the soil test first; that is too close to call: {worth}."
        if self.verdict.worthwhile:
            return f"Buy the soil test, then choose the design by its reading: {worth}."
        return f"Build {build} and skip the soil test: {worth}."

    def _key_figures(self) -> list[KeyFigure]:
        figures = {
            f"Expected cost without the test ({self.prior.design})": self.prior._figure,
            "Expected cost with it, before its price": self.with_test._figure,
            "Value of the test": self.value_of_information._figure,
            "Value of knowing the soil exactly": self.value_of_perfect_information._figure,
        }
        return [KeyFigure.in_total(label, figure[0], figure[-1]) for label, figure in figures.items()]

    def _row(self) -> dict[str, Any]:
        return {
            "design": self.prior.design,
            **columns("expected_cost", *self.prior._figure),
            "failure_probability": self._chosen[1],
            **columns("value_of_information", *self.value_of_information._figure),
            "net_value": self.verdict.net_value,
        }

    def _policy_runs(self) -> list[tuple[str, float, str]]:
        """Neighbouring outcomes with one design, as the readings, their probability and that design."""
        runs: list[list[Reading]] = []
        for outcome in self.with_test.outcomes:
            if not runs or runs[-1][0].design != outcome.design:
                runs.append([])
            runs[-1].append(outcome)
        return [(megapascals(r[0].lower, r[-1].upper), sum(own.probability for own in r), r[0].design) for r in runs]

    def _policy_lines(self) -> list[str]:
        lines = [f"  {design} for {span} ({chance(share)} of tests)" for span, share, design in self._policy_runs()]
        return ["If tested, build:", *lines]
