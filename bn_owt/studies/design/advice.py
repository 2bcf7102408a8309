"""The part of a result that says what to build, and whether to buy the soil test first."""

from abc import abstractmethod
from dataclasses import asdict, dataclass
from typing import Any

from bn_owt.studies.design.findings import Prior, Reading, Value, Verdict, WithTest
from bn_owt.studies.result import Result
from bn_owt.studies.wording import chance, euros, megapascals, roughly


def verdict(value: Value, price: float) -> Verdict:
    clear = abs(value.value - price) >= value.error + 2 * (value.seed_scatter or 0)
    return Verdict(price, value.value - price, value.value > price, clear)


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Result):
    prior: Prior
    with_test: WithTest
    value_of_information: Value
    value_of_perfect_information: Value
    test: Verdict

    @property
    @abstractmethod
    def _chosen(self) -> tuple[str, float]:
        """What to build without a test, in words, and its failure probability."""

    def _advice(self) -> dict[str, Any]:
        found = {
            key: asdict(getattr(self, key))
            for key in ("prior", "with_test", "value_of_information", "value_of_perfect_information", "test")
        }
        found["with_test"]["outcomes"] = list(found["with_test"]["outcomes"])
        return found

    def _row(self) -> dict[str, Any]:
        return {
            "design": self.prior.design,
            "expected_cost": self.prior.expected_cost,
            "expected_cost_error": self.prior.error,
            "failure_probability": self._chosen[1],
            **self.value_of_information._columns("value_of_information"),
            "net_value": self.test.net_value,
        }

    def _headline(self) -> str:
        build, value = self._chosen[0], self.value_of_information
        scatter = f" (seed scatter {roughly(value.seed_scatter)})" if value.seed_scatter else ""
        worth = f"it is worth {euros(value.value, value.error)}{scatter} and costs {euros(self.test.cost)}"
        if not self.test.clear:
            return f"Build {build}, or buy the soil test first; that is too close to call: {worth}."
        if self.test.worthwhile:
            return f"Buy the soil test, then choose the design by its reading: {worth}."
        return f"Build {build} and skip the soil test: {worth}."

    def _key_figures(self) -> list[tuple[str, str, str]]:
        """What, its value with its numerical error, and its seed scatter."""
        rows: list[tuple[str, float, Prior | WithTest | Value]] = [
            (f"Expected cost without the test ({self.prior.design})", self.prior.expected_cost, self.prior),
            ("Expected cost with it, before its price", self.with_test.expected_cost, self.with_test),
            ("Value of the test", self.value_of_information.value, self.value_of_information),
            (
                "Value of knowing the soil exactly",
                self.value_of_perfect_information.value,
                self.value_of_perfect_information,
            ),
        ]
        return [
            (
                label,
                euros(value, of.error),
                "unknown" if of.seed_scatter is None else roughly(of.seed_scatter),
            )
            for label, value, of in rows
        ]

    def _policy_runs(self) -> list[tuple[str, float, str]]:
        """Neighbouring outcomes with one design, as the readings, their probability and that design."""
        runs: list[list[Reading]] = []
        for outcome in self.with_test.outcomes:
            if not runs or runs[-1][0].design != outcome.design:
                runs.append([])
            runs[-1].append(outcome)
        return [
            (megapascals(run[0].lower, run[-1].upper), sum(o.probability for o in run), run[0].design) for run in runs
        ]

    def _policy_lines(self) -> list[str]:
        runs = self._policy_runs()
        return [
            "If tested, build:",
            *(f"  {design} for {readings} ({chance(share)} of tests)" for readings, share, design in runs),
        ]
