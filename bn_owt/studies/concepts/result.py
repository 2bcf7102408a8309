"""What a concept study finds, as data and as sentences."""

from dataclasses import dataclass

import pandas as pd

from bn_owt.frames.findings import Assessment, WallDetail
from bn_owt.frames.macro import Drawing
from bn_owt.inputs.concepts import ConceptsInputs
from bn_owt.monopile.spring_check import SpringCheck
from bn_owt.structure.wall import WallResponse
from bn_owt.studies.advice import Advice
from bn_owt.studies.result import frames_of, plain
from bn_owt.studies.wording import LIKELY_TO_FAIL, aligned, chance, euros

_LISTS = "combinations", "wind_response", "vortex_shedding", "checks", "lost_braces", "by_soil"


@dataclass(frozen=True)
class ConceptResult(Assessment):
    """The same, built without a test. Probabilities are over the life."""

    construction_cost: float
    fatigue_probability: float
    collapse_probability: float
    failure_probability: float
    failure_probability_error: float
    expected_cost: float
    expected_cost_error: float


@dataclass(frozen=True)
class MesoLevel:
    """`block_error` is the relative change of its stiffness with a finer mesh and with twice the size."""

    concept: str
    details: tuple[WallDetail, ...]
    hub_displacement: float | None
    block_error: float
    springs: tuple[SpringCheck, ...]


@dataclass(frozen=True, eq=False, repr=False)
class ConceptsResult(Advice):
    concepts: tuple[ConceptResult, ...]
    meso: MesoLevel | None
    _inputs: ConceptsInputs
    _drawings: tuple[Drawing, ...]
    _walls: tuple[WallResponse, ...]

    @property
    def _best(self) -> ConceptResult:
        return next(concept for concept in self.concepts if concept.name == self.prior.design)

    @property
    def _chosen(self) -> tuple[str, float]:
        return f"the {self.prior.design}", self._best.failure_probability

    @property
    def _refusal(self) -> str:
        best = self._best
        if best.failure_probability <= LIKELY_TO_FAIL:
            return ""
        way = "fatigue" if best.fatigue_probability > best.collapse_probability else "collapse"
        return (
            f"No concept is fit to build: the best, the {self.prior.design}, fails by {way} with a probability of "
            f"{chance(best.failure_probability)}, which thicker walls or a higher costs.failure_factor would mend."
        )

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        rows = [plain(concept) for concept in self.concepts]
        found = {"concepts": [{k: v for k, v in row.items() if not isinstance(v, list)} for row in rows]}
        found |= {"policy": plain(self.with_test.outcomes)}
        found |= {key: [{"concept": row["name"]} | entry for row in rows for entry in row[key]] for key in _LISTS}
        found |= {f"meso_{key}": plain(getattr(self.meso, key)) for key in ("details", "springs") if self.meso}
        return frames_of(**found)

    def _details(self) -> list[str]:
        head = "", "Frequency", "Stress", "Hub moves", "Failure", "Expected cost"
        rows = []
        for c in self.concepts:
            physics = f"{c.frequency:.3f} Hz {c.frequency_class}", f"{c.tower_stress / 1e6:.0f} MPa"
            risk = chance(c.failure_probability), euros(c.expected_cost, c.expected_cost_error)
            rows.append((c.name, *physics, f"{c.hub_displacement:.2f} m", *risk))
        meso = ["", *self._meso_sentences()] if self.meso else []
        return [*aligned([head, *rows]), "", *self._policy_lines(), *meso]

    def _meso_sentences(self) -> list[str]:
        assert self.meso is not None
        factors = [own.spring_factor for own in self.meso.springs]
        errors = [100 * (1 - own.frequency / own.block_frequency) for own in self.meso.springs]
        return [
            *(
                f"At the {d.name} of the {self.meso.concept}'s tower the stress is {d.local_stress / 1e6:.0f} MPa. The "
                f"perfect wall buckles at {d.eigenvalue:.1f} times the loads, and by DNV-RP-C202 at "
                f"{d.c202_multiplier:.2f}."
                for d in self.meso.details
            ),
            f"For the designs of soil-test, a solid block is as stiff as springs of {min(factors):.1f} to "
            f"{max(factors):.1f} E_soil. With 2 E_soil, their first frequency is {min(errors):.0f} to "
            f"{max(errors):.0f} % lower.",
        ]
