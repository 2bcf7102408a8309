"""The parts that the results of several studies have. Their fields are the keys of result.json."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Value:
    """`error` is the sum of its three parts. `seed_scatter` is a standard error, and not in that sum."""

    value: float
    error: float
    discretisation_error: float
    sampling_error: float
    interpolation_error: float
    seed_scatter: float | None

    @property
    def _figure(self) -> tuple[float, float, float | None]:
        return self.value, self.error, self.seed_scatter


@dataclass(frozen=True)
class Cost:
    expected_cost: float
    expected_cost_error: float
    expected_cost_seed_scatter: float | None

    @property
    def _figure(self) -> tuple[float, float, float | None]:
        return self.expected_cost, self.expected_cost_error, self.expected_cost_seed_scatter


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


@dataclass(frozen=True)
class WithTest(Cost):
    """Costs are before the test's price."""

    outcomes: tuple[Reading, ...]


@dataclass(frozen=True)
class Verdict:
    """`clear` is False if the net value lies within the numerical error and two seed scatters of zero."""

    cost: float
    net_value: float
    worthwhile: bool
    clear: bool


def verdict(value: Value, price: float) -> Verdict:
    clear = abs(value.value - price) >= value.error + 2 * (value.seed_scatter or 0)
    return Verdict(price, value.value - price, value.value > price, clear)
