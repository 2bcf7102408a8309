"""The parts of a design study's result. Their fields are the keys of result.json."""

from dataclasses import dataclass

from bn_owt._arrays import Array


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
    frequency_region: str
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

    def _columns(self, name: str) -> dict[str, float | None]:
        return {name: self.value, f"{name}_error": self.error, f"{name}_seed_scatter": self.seed_scatter}


@dataclass(frozen=True)
class Verdict:
    """`clear` is False if the net value lies within the numerical error and two seed scatters of zero."""

    cost: float
    net_value: float
    worthwhile: bool
    clear: bool


@dataclass(frozen=True)
class FailureModes:
    """Which mode and which component govern the optimum; and the answer as if fatigue were the only way to fail."""

    governing: str
    component: str
    collapse_seed_scatter: float
    prior_without_collapse: Prior
    value_without_collapse: Value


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
    expected_cost: float
    failure_probability: float


@dataclass(frozen=True, eq=False)
class Illustrations:
    """What only the report draws. Spectra are by mean wind speed: (frequencies, wind, sea)."""

    one_p: tuple[float, float]
    three_p: tuple[float, float]
    likely_soil: tuple[float, float]
    spectra: tuple[tuple[float, Array, Array, Array], ...]
    frequency_probabilities: Array
    reading_probabilities: Array
