"""What all diagrams share in which a soil test may be bought before a design is chosen, and the answer from one."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from bn_owt._arrays import Array
from bn_owt.decision import Comparison, Estimate, Model, lognormal, normal
from bn_owt.errors import collected_warnings
from bn_owt.inputs.choice import SoilTest
from bn_owt.reliability.estimates import Value, load_errors
from bn_owt.reliability.variables import Lognormal
from bn_owt.studies.advice import Prior, Reading, WithTest, verdict


def soil_test_model(name: str, modulus: Lognormal, test: SoilTest, designs: Sequence[str]) -> Model:
    """The soil, its test, and the choice that sees the reading."""
    model = Model(name)
    model.variable("E_soil", lognormal(mean=modulus.mean, cov=modulus.cov))
    model.decision("test", ["no", "yes"])
    model.measurement("Z", of="E_soil", correlation=test.correlation, bins=test.outcomes, when={"test": "yes"})
    model.decision("design", designs, observes=["Z"])
    model.describe("E_soil", "The soil's modulus, in Pa")
    model.describe("Z", "The test's reading, in Pa")
    return model


def add_event(model: Model, name: str, chance: Callable[..., Array], parents: Sequence[str], luck: str) -> None:
    """An event whose `chance` is a function of its parents. `luck` names the normal score of all else."""

    def margin(**given: Any) -> Array:
        score = given.pop(luck)
        return np.asarray(-ndtri(np.clip(chance(**given), 1e-300, 1 - 1e-16)) - score)

    model.event(name, margin, parents=parents, noise={luck: normal(mean=0, sd=1)})


def add_failure(model: Model, ways: Sequence[str]) -> None:
    """`failure` is any of these events."""
    fails = np.indices([2] * len(ways)).any(axis=0)
    model.chance("failure", [False, True], parents=ways, table=np.eye(2)[fails.astype(int)])


def add_design_cost(model: Model, built: Array, failure_factor: float, tilt_factor: float | None = None) -> Model:
    """Construction and failure, without the test's price. With a `tilt_factor`, a lasting tilt has its cost too."""
    costs, parents = np.outer(built, [1, 1 + failure_factor]), ["design", "failure"]
    if tilt_factor is not None:
        costs, parents = costs[..., None] + np.outer(built, [0, tilt_factor])[:, None], [*parents, "lasting_tilt"]
    model.cost("cost", costs, parents=parents)
    return model


def prices_only(designs: Sequence[str], built: Array, failure_factor: float, tilt_factor: float | None = None) -> Model:
    """The least model that a new `cost` can be taken from."""
    model = Model()
    model.decision("design", designs)
    for event in ("failure", "lasting_tilt")[: 1 + (tilt_factor is not None)]:
        model.chance(event, [False, True], table=[1, 0])
    return add_design_cost(model, built, failure_factor, tilt_factor)


def compared(model: Model, watching: Sequence[str], target: float | None, seed: int, tolerance: float) -> Comparison:
    terms: dict[str, Any] = {"evidence": {"test": "yes"}, "caps": {"failure": target} if target else None}
    return model.compare("design", knowing=["Z", "E_soil"], watching=watching, seed=seed, tolerance=tolerance, **terms)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A `comparison`, and frozen copies for the errors that its diagram cannot see.

    They have the physics as it is (`plain`), and `thinned` to every second point. The `thinning_share` of the change on
    thinning is taken for the error of interpolation. `resampled` are coarse ones: as it is, on fewer anchors, and
    without each group of load seeds.
    """

    comparison: Comparison
    plain: Comparison
    thinned: Comparison
    thinning_share: float
    resampled: tuple[Comparison, ...] = ()

    def with_nodes(self, model: Model, node: str, tolerance: float = math.inf) -> "Analysis":
        plain, thinned, *others = (own.with_nodes(model, node) for own in (self.plain, self.thinned, *self.resampled))
        comparison = self.comparison.with_nodes(model, node, tolerance=tolerance)
        return Analysis(comparison, plain, thinned, self.thinning_share, tuple(others))

    def values(
        self, figures: Callable[[Comparison], Iterable[Estimate]], more: Array | float = 0.0, scatter: bool = False
    ) -> list[Value]:
        """`more` is added to their errors of interpolation."""
        # The studies have words of their own for a target that no design meets.
        with collected_warnings():
            own = list(figures(self.comparison))
        copies = self.plain, self.thinned, *self.resampled * scatter
        plain, thinned, *others = (np.array([estimate.value for estimate in figures(copy)]) for copy in copies)
        interpolation = (np.abs(thinned - plain) * self.thinning_share + more).tolist()
        of_loads = np.transpose(load_errors(others[0], others[1:])).tolist() if others else [(None, 0.0)] * len(own)
        return [
            Value(
                e.value,
                e.error + added,
                e.discretisation_error,
                e.sampling_error,
                added,
                seeds,
                math.hypot(e.error + added, loads),
            )
            for e, added, (seeds, loads) in zip(own, interpolation, of_loads, strict=True)
        ]

    def by_design(self, node: str | None, more: Array | float = 0.0) -> list[Value]:
        """Of an event its probability, of a number its mean; and of None the expected utility."""
        return self.values(lambda own: own.by_option(node).values(), more, scatter=node in (None, "failure"))

    def headline_figures(self, more: float) -> tuple[Prior, Value, Value, Value]:
        """The best design without a test; the cost with one, its value, and that of knowing the soil."""

        def figures(own: Comparison) -> list[Estimate]:
            costs = [replace(e, value=-e.value) for e in map(own.expected_utility, (None, "Z"))]
            return [*costs, *map(own.value_of_information, ("Z", "E_soil"))]

        prior, tested, value, perfect = map(_rounded, self.values(figures, more, scatter=True))
        return Prior(*prior._figure, self.comparison.policy()["option"][0]), tested, value, perfect

    def advice(self, at_stake: dict[str, float], more: float, price: float) -> dict[str, Any]:
        """The fields of an `Advice`. Each design's cost may be off by what is `at_stake` beyond the diagram, and all
        of that may lie with one reading. `more` is the same for the headline figures."""
        prior, tested, value, perfect = self.headline_figures(more)
        policy, plain, thinned = (own.policy("Z") for own in (self.comparison, self.plain, self.thinned))
        thinning = np.abs(thinned["expected_utility"].array - plain["expected_utility"].array) * self.thinning_share
        errors = thinning + policy["error"].array + [*map(at_stake.get, policy["option"])] / policy["probability"].array
        edges = [None, *self.comparison.diagram.edges("Z").tolist(), None]
        columns = (policy["probability"], policy["option"], policy["P(failure)"], -policy["expected_utility"], errors)
        others = [own.policy("Z")["expected_utility"].to_numpy() for own in self.resampled]
        totals = np.hypot(errors, load_errors(others[0], others[1:])[1] if others else 0)
        readings = tuple(map(Reading, edges, edges[1:], *(column.tolist() for column in (*columns, totals))))
        return {
            "prior": prior,
            "with_test": WithTest(*tested._figure, readings),
            "value_of_information": value,
            "value_of_perfect_information": perfect,
            "verdict": verdict(value, price),
        }


def _rounded(value: Value) -> Value:
    """Amounts below a thousandth of a cent are rounding."""
    return Value(*(part if part is None or abs(part) > 1e-5 else 0.0 for part in vars(value).values()))
