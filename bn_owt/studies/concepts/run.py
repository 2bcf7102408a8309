"""A concept study from its inputs to its result."""

from collections.abc import Iterator
from dataclasses import replace

from bn_owt.errors import blamed
from bn_owt.readers.subdyn import SubDyn, read_subdyn
from bn_owt.structure.solid import scikit_fem
from bn_owt.studies.concepts import macro
from bn_owt.studies.concepts.building import built
from bn_owt.studies.concepts.choice import chosen
from bn_owt.studies.concepts.findings import Assessment, MesoLevel
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.meso import meso_level
from bn_owt.studies.concepts.result import ConceptResult, ConceptsResult
from bn_owt.studies.design.caveats import LIKELY_TO_FAIL
from bn_owt.studies.document import Document
from bn_owt.studies.execution import Execution
from bn_owt.studies.findings import verdict
from bn_owt.studies.fingerprints import digest
from bn_owt.studies.memory import Memory
from bn_owt.studies.result import Origin
from bn_owt.studies.schema import validated
from bn_owt.studies.shelf import Shelf
from bn_owt.studies.wording import chance

_FRAMES = Memory(2)
"""A change of prices or of the test finds the frames analysed."""


def checked(data: Document, shelf: Shelf) -> Schema:
    inputs = validated(Schema, data)
    for index, concept in enumerate(inputs.concepts):
        own = shelf.read(f"concepts.{index}.file", concept.file, read_subdyn).substructure if concept.file else None
        with blamed(f"concepts.{index}"):
            built(inputs, concept, own)
    if inputs.meso.enabled:
        scikit_fem()
    return inputs


def run(origin: Origin, execution: Execution) -> ConceptsResult:
    inputs = origin.inputs
    assert isinstance(inputs, Schema)
    files = {used.key: used.content.substructure for used in origin.shelf.used if isinstance(used.content, SubDyn)}
    tasks = {c.name: (inputs, c, files.get(f"concepts.{index}.file")) for index, c in enumerate(inputs.concepts)}
    physical = inputs.model_dump(mode="json", exclude={"title", "test", "costs", "numerics", "meso"})
    key = execution.remembering(digest(physical, [used.sha256 for used in origin.shelf.used]))
    frames = _FRAMES.get(
        key, lambda: dict(zip(tasks, execution.map("Frames", macro.analysed, list(tasks.values())), strict=True))
    )
    with execution.step("Influence diagram"):
        choice = chosen(origin.name, inputs, frames)
    meso = meso_level(*tasks[inputs.meso.concept or choice.prior.design], execution) if inputs.meso.enabled else None
    result = ConceptsResult(
        _origin=origin,
        warnings=(),
        _make_diagram=lambda: choice.diagram,
        prior=choice.prior,
        with_test=choice.with_test,
        value_of_information=choice.value,
        value_of_perfect_information=choice.perfect,
        verdict=verdict(choice.value, inputs.test.cost),
        concepts=tuple(
            ConceptResult(**vars(_with_meso(frame.assessment, meso.level if meso else None)), **vars(outcome))
            for frame, outcome in zip(frames.values(), choice.outcomes, strict=True)
        ),
        meso=meso.level if meso else None,
        _inputs=inputs,
        _drawings=tuple(frame.drawing for frame in frames.values()),
        _walls=meso.walls if meso else (),
    )
    return replace(result, warnings=tuple(_caveats(result)))


def _with_meso(found: Assessment, meso: MesoLevel | None) -> Assessment:
    """The wall's details join the tower's ultimate check."""
    if meso is None or meso.concept != found.name:
        return found
    local = max(detail.utilisation for detail in meso.details)
    checks = [
        replace(c, level="meso", utilisation=max(c.utilisation or 0, local), checked=f"{c.checked}; the wall's details")
        if (c.component, c.performance) == ("tower", "ultimate")
        else c
        for c in found.checks
    ]
    return replace(found, checks=tuple(checks))


def _caveats(result: ConceptsResult) -> Iterator[str]:
    best, inputs = result._best, result._inputs
    if best.failure_probability > LIKELY_TO_FAIL:
        yield (
            f"The best concept, the {best.name}, is likely to fail: its failure probability is "
            f"{chance(best.failure_probability)}. Raise costs.failure_factor, or add stronger concepts."
        )
    for concept in (
        c
        for c in result.concepts
        if c is best or (result.verdict.worthwhile and c.name in {o.design for o in result.with_test.outcomes})
    ):
        if failed := [
            f"{c.component} in {c.performance} ({c.utilisation:.2f})"
            for c in concept.checks
            if (c.utilisation or 0) > 1
        ]:
            yield (
                f"The {concept.name} has utilisations above 1: {', '.join(failed)}. The choice prices only "
                "fatigue and collapse."
            )
    if result.meso and inputs.meso.step:
        yield (
            "meso.step is in the sub-model and its check alone. To have it in the frame and the choice, put "
            "it in structure.tower."
        )
    gust, wave, *_ = best.combinations
    if wave.mudline_shear > gust.mudline_shear:
        yield (
            f"The largest wave governs the {best.name}'s shear. It is Airy's, and a steep real wave loads a frame "
            "more: by 20 to 40 % in the example's storm, and a jacket most."
        )
    yield "Fatigue is from waves alone. The running rotor adds to it, most in the tower, and may change the choice."
    if (covered := sum(inputs.site.load_cases.probability)) < 0.98:
        yield f"The load cases cover {chance(covered)} of the time, and the rest is taken to do no damage."
    for name in (concept.name for concept in inputs.concepts if concept.pile is None):
        yield f"The {name} has no piles: it is clamped, whatever the soil, and its foundation costs nothing."
    if apart := [
        c.name
        for c in result.concepts
        if any(abs(r.sampled_standard_deviation / r.standard_deviation - 1) > 0.1 for r in c.wind_response)
    ]:
        yield (
            f"For the {' and the '.join(apart)}, time and frequency domain differ by over 10 %. Raise "
            "simulation.duration and simulation.seeds."
        )
