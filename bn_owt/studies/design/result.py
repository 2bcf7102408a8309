"""What a design study finds, as data and as sentences."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bn_owt._arrays import Array
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.tables import Curve, PhysicsTables
from bn_owt.studies.result import Result
from bn_owt.studies.wording import chance, euros, megapascals, roughly


@dataclass(frozen=True)
class DesignOutcome:
    """One design, built without a test."""

    name: str
    diameter: float
    thickness: float
    construction_cost: float
    mean_frequency: float
    mean_frequency_error: float
    frequency_region: str
    mean_damage: float
    mean_damage_error: float
    failure_probability: float
    failure_probability_error: float
    expected_cost: float
    expected_cost_error: float


@dataclass(frozen=True)
class Prior:
    design: str
    expected_cost: float
    error: float
    seed_scatter: float | None


@dataclass(frozen=True)
class Reading:
    """An outcome of the test, in Pa, and the design to build after it."""

    lower: float | None
    upper: float | None
    probability: float
    design: str
    expected_cost: float
    failure_probability: float


@dataclass(frozen=True)
class WithTest:
    """Costs are before the test's price."""

    expected_cost: float
    error: float
    seed_scatter: float | None
    outcomes: tuple[Reading, ...]


@dataclass(frozen=True)
class Value:
    """`error` is the sum of its three parts. `seed_scatter` is a standard error, and not in that sum."""

    value: float
    error: float
    discretisation_error: float
    sampling_error: float
    interpolation_error: float
    seed_scatter: float | None


@dataclass(frozen=True)
class Verdict:
    """`clear` is False if the net value lies within the numerical error and two seed scatters of zero."""

    cost: float
    net_value: float
    worthwhile: bool
    clear: bool


@dataclass(frozen=True, eq=False)
class Illustrations:
    """What only the report draws. Spectra are by mean wind speed: (frequencies, wind, sea)."""

    one_p: tuple[float, float]
    three_p: tuple[float, float]
    likely_soil: tuple[float, float]
    spectra: tuple[tuple[float, Array, Array, Array], ...]
    frequency_probabilities: Array
    reading_probabilities: Array


@dataclass(frozen=True, eq=False, repr=False)
class DesignResult(Result):
    designs: tuple[DesignOutcome, ...]
    prior: Prior
    with_test: WithTest
    value_of_information: Value
    value_of_perfect_information: Value
    test: Verdict
    _inputs: Schema
    _physics: PhysicsTables
    _illustrations: Illustrations

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "frequency": _long(self._physics.frequency, "E_soil", "f_n1"),
            "damage": _long(self._physics.damage, "f_n1", "FLD"),
            "designs": pd.DataFrame(map(asdict, self.designs)),
            "policy": pd.DataFrame(map(asdict, self.with_test.outcomes)),
        }

    def _findings(self) -> dict[str, Any]:
        return {
            "designs": [asdict(design) for design in self.designs],
            "prior": asdict(self.prior),
            "with_test": asdict(self.with_test) | {"outcomes": [asdict(o) for o in self.with_test.outcomes]},
            "value_of_information": asdict(self.value_of_information),
            "value_of_perfect_information": asdict(self.value_of_perfect_information),
            "test": asdict(self.test),
        }

    def _design(self, name: str) -> DesignOutcome:
        return next(design for design in self.designs if design.name == name)

    def _headline(self) -> str:
        best, value = self._design(self.prior.design), self.value_of_information
        build = f"{best.name} ({best.diameter:g} m x {best.thickness * 1000:g} mm)"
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

    def _summary(self) -> list[str]:
        figures, best = self._key_figures(), self._design(self.prior.design)
        width = max(len(label) for label, _, _ in figures)
        lines = [self._headline(), "", f"  {'':{width}}  {'± numerical error':24}seed scatter"]
        lines += [f"  {label:{width}}  {value:24}{scatter}" for label, value, scatter in figures]
        lines += [
            "",
            f"Untested, {best.name} has a first frequency of {best.mean_frequency:.3f} Hz ({best.frequency_region}) "
            f"and a fatigue failure probability of {chance(best.failure_probability)}.",
            "If tested, build:",
            *(
                f"  {design} for {readings} ({chance(share)} of tests)"
                for readings, share, design in self._policy_runs()
            ),
        ]
        return lines + self._basis_notes()


def _long(curves: Mapping[str, Curve], x: str, y: str) -> pd.DataFrame:
    return pd.concat([pd.DataFrame({"design": name, x: c.x, y: c.y}) for name, c in curves.items()], ignore_index=True)
