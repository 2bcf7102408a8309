"""What a concept study finds, as data and as sentences."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bn_owt.structure.wall import WallResponse
from bn_owt.studies.concepts.findings import Assessment, ConceptOutcome, MesoLevel
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.macro import Drawing
from bn_owt.studies.design.advice import Advice
from bn_owt.studies.wording import chance, euros, figure_lines

_LISTS = "combinations", "wind_response", "vortex_shedding", "checks", "lost_braces", "by_soil"


@dataclass(frozen=True)
class ConceptResult(ConceptOutcome, Assessment):
    """All that is found of one concept."""


@dataclass(frozen=True, eq=False, repr=False)
class ConceptsResult(Advice):
    concepts: tuple[ConceptResult, ...]
    meso: MesoLevel | None
    _inputs: Schema
    _drawings: tuple[Drawing, ...]
    _walls: tuple[WallResponse, ...]

    @property
    def _best(self) -> ConceptResult:
        return next(concept for concept in self.concepts if concept.name == self.prior.design)

    @property
    def _chosen(self) -> tuple[str, float]:
        return f"the {self.prior.design}", self._best.failure_probability

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        rows = [asdict(concept) for concept in self.concepts]
        found = {
            "concepts": [{k: v for k, v in row.items() if not isinstance(v, tuple)} for row in rows],
            "policy": list(map(asdict, self.with_test.outcomes)),
        }
        found |= {key: [{"concept": row["name"]} | entry for row in rows for entry in row[key]] for key in _LISTS}
        found |= {key: list(map(asdict, getattr(self.meso, key))) for key in ("details", "springs") if self.meso}
        return {name: pd.DataFrame(entries) for name, entries in found.items() if entries}

    def _findings(self) -> dict[str, Any]:
        found = {"concepts": list(map(asdict, self.concepts)), "meso": self.meso and asdict(self.meso)}
        return self._advice() | dict(json.loads(json.dumps(found)))

    def _summary(self) -> list[str]:
        width = max(len(concept.name) for concept in self.concepts)
        return [
            self._headline(),
            "",
            *figure_lines([(label, value, "") for label, value, _ in self._key_figures()], scatter=False),
            "",
            f"  {'':{width}}  {'frequency':21}{'stress':>8}{'hub':>8}{'failure':>11}  expected cost",
            *(
                f"  {c.name:{width}}  "
                f"{f'{c.frequency:.3f} Hz {c.frequency_class}':21}{c.tower_stress / 1e6:4.0f} "
                f"MPa{c.hub_displacement:6.2f} m"
                f"{chance(c.failure_probability):>11}  {euros(c.expected_cost, c.expected_cost_error)}"
                for c in self.concepts
            ),
            "",
            *self._policy_lines(),
            *(["", *self._meso_sentences()] if self.meso else []),
            *self._file_notes(),
            *self._basis_notes(),
        ]

    def _meso_sentences(self) -> list[str]:
        assert self.meso is not None
        factors = [own.spring_factor for own in self.meso.springs]
        errors = [100 * (1 - own.frequency / own.block_frequency) for own in self.meso.springs]
        return [
            *(
                f"At the {d.name} of the {self.meso.concept}'s tower the stress is {d.local_stress / 1e6:.0f} "
                "MPa. The perfect wall buckles at "
                f"{d.eigenvalue:.1f} times the loads, and by DNV-RP-C202 at {d.c202_multiplier:.2f}."
                for d in self.meso.details
            ),
            f"For the designs of soil-test, a solid block is as stiff as springs of {min(factors):.1f} to "
            f"{max(factors):.1f} E_soil. With "
            f"2 E_soil, their first frequency is {min(errors):.0f} to {max(errors):.0f} % lower.",
        ]
