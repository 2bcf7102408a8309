"""The parts of a lifetime study's result. Amounts are euros, discounted to the start of the first open year."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Amount:
    """`error` is that of the cells. `total_error` covers a design study's random loads too."""

    value: float
    error: float
    total_error: float


@dataclass(frozen=True)
class PlanCost:
    """`failures`, `inspections` and `repairs` are expected numbers over the years to come."""

    expected_cost: float
    expected_cost_error: float
    expected_cost_total_error: float
    failures: float
    inspections: float
    repairs: float
    highest_yearly_failure_probability: float
    meets_target: bool


@dataclass(frozen=True)
class Periodic(PlanCost):
    interval: int
    repair_when: str


@dataclass(frozen=True)
class Threshold(PlanCost):
    threshold: float
    repair_when: str


@dataclass(frozen=True)
class Action:
    year: int
    action: str


@dataclass(frozen=True)
class Policy(PlanCost):
    """The `schedule` is what to do as long as nothing is found, up to any repair."""

    lower_bound: float
    simulated_cost: float
    simulated_cost_error: float
    schedule: tuple[Action, ...]


@dataclass(frozen=True)
class YearlyRisk:
    """Probabilities of failing in that year. The last is given what the plan has seen by then."""

    year: int
    without_plan: float
    with_plan: float
    if_nothing_is_found: float


@dataclass(frozen=True)
class Calibration:
    """The weld lies at a `depth` below the mudline. `worst_ratio` is of the two probabilities, in any year that counts.

    `log_coefficient_sd` is the fitted scatter of ln C.
    """

    design: str
    zone: str
    depth: float
    critical_depth: float
    sn_failure_probability: float
    crack_failure_probability: float
    worst_ratio: float
    log_coefficient_sd: float
    structure_failure_probability: float


@dataclass(frozen=True)
class MonitoringValue:
    subject: str
    cost: float
    value: Amount
    value_without_inspections: Amount


@dataclass(frozen=True)
class Look:
    """An inspection, or a reading of "strain" or "frequency"."""

    subject: str
    cost: float
    value: Amount


@dataclass(frozen=True)
class ExtensionChoice:
    """At the start of `year`, and in its money: go on for so many `years`, perhaps with a repair first.

    `by_years` is the value of going on for 0, 1, 2, ... years without a repair, or None where that misses the target.
    """

    year: int
    years: int
    repair_first: bool
    value: Amount
    by_years: tuple[float | None, ...]
    looks: tuple[Look, ...]


@dataclass(frozen=True)
class FarmOption:
    """So many turbines are `inspected` from the `first_year` on. When `alarm` of them have needed a repair, all are."""

    inspected: int
    first_year: int | None
    interval: int | None
    alarm: int | None
    alarm_probability: float
    expected_cost: float
    expected_cost_error: float
    expected_cost_total_error: float
    meets_target: bool


@dataclass(frozen=True)
class FarmPlan:
    """`options` has the best rule for each number of turbines, from none to all."""

    turbines: int
    repair_when: str | None
    best: FarmOption
    options: tuple[FarmOption, ...]
