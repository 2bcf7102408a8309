"""The parts of a storm study's result. Their fields are the keys of result.json."""

from dataclasses import dataclass

from bn_owt.reliability.fragility import Lognormal
from bn_owt.reliability.maxima import Fit


@dataclass(frozen=True)
class Point:
    """An estimate of zero has an `upper_bound`, and no standard error."""

    return_period: float
    probability: float
    standard_error: float | None
    upper_bound: float | None


@dataclass(frozen=True)
class Fragility:
    """`duration` (s) is that of one analysis. `analysis` is a row of Table 2, or None for the quadrature."""

    analysis: int | None
    component: str
    limit_state: str
    duration: float
    median_return_period: float | None
    fit: Lognormal | None
    points: tuple[Point, ...]


@dataclass(frozen=True)
class DemandFit:
    """Of the largest utilisation, which is likeliest at the `elevation`. Log-likelihoods are summed over the storms."""

    component: str
    limit_state: str
    elevation: float
    family: str
    log_likelihood: dict[str, float]
    fits: tuple[Fit, ...]


@dataclass(frozen=True)
class StormState:
    """As the hazard has it at the hub, and as it is simulated."""

    return_period: float
    wind_speed: float
    wave_height: float
    peak_period: float
    simulated_wind_speed: float
    simulated_wave_height: float
    depth_limited: bool


@dataclass(frozen=True)
class Exceedance:
    """The annual probability that a farm loses at least so many turbines, and so much money."""

    turbines: int
    loss: float
    probability: float
    probability_error: float
    probability_seed_scatter: float
