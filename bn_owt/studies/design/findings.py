"""The parts of a design study's result. Their fields are the keys of result.json."""

from dataclasses import dataclass

from bn_owt._arrays import Array
from bn_owt.studies.findings import Prior, Value


@dataclass(frozen=True)
class DesignOutcome:
    """One design, built without a test."""

    name: str
    diameter: float
    thickness: float
    penetration: float
    construction_cost: float
    mean_frequency: float
    mean_frequency_error: float
    frequency_class: str
    mean_damage: float
    mean_damage_error: float
    failure_probability: float
    failure_probability_error: float
    fatigue_probability: float
    collapse_probability: float | None
    collapse_probability_error: float | None
    expected_cost: float
    expected_cost_error: float


@dataclass(frozen=True)
class FailureModes:
    """Which mode and which component govern the optimum; and the answer as if fatigue were the only way to fail."""

    governing: str
    component: str
    collapse_probability_seed_scatter: float
    prior_without_collapse: Prior
    value_without_collapse: Value


@dataclass(frozen=True)
class SoilModulus:
    mean: float
    cov: float


@dataclass(frozen=True)
class Ranked:
    """What knowing one uncertainty exactly, before the design is chosen, would be worth."""

    name: str
    value: float
    error: float


@dataclass(frozen=True)
class CodeDesign:
    """The cheapest design that passes the deterministic check, with that check's `frequency` and `damage`."""

    design: str
    frequency: float
    loaded_frequency: float
    damage: float
    construction_cost: float
    failure_probability: float
    expected_cost: float
    expected_cost_error: float


@dataclass(frozen=True, eq=False)
class Illustrations:
    """What only the report draws. Spectra are by mean wind speed: (frequencies, wind, sea)."""

    one_p: tuple[float, float]
    three_p: tuple[float, float]
    likely_soil: tuple[float, float]
    spectra: tuple[tuple[float, Array, Array, Array], ...]
    frequency_probabilities: Array
    reading_probabilities: Array
