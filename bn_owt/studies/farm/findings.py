"""The parts of a farm study's result. Their fields are the keys of result.json."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PlannedTest:
    """`position` is None for a test between the positions."""

    position: str | None
    x: float
    y: float
    test: str


@dataclass(frozen=True)
class CurvePoint:
    tests: int
    value: float
    error: float
    cost: float
    net_value: float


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
