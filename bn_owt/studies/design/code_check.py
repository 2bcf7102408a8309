"""The design that a standard's deterministic check would pick."""

from bn_owt._arrays import Array
from bn_owt.limits.frequency import Bands
from bn_owt.studies.design import physics
from bn_owt.studies.design.inputs import CodeCheck, Schema
from bn_owt.studies.execution import Execution


def code_figures(inputs: Schema, execution: Execution) -> tuple[list[float], Array]:
    """Each design's first frequency and damage on the mean soil, with every input as the study file states it."""
    with execution.step(""):
        structures = physics.checked_structures(inputs, inputs.soil.modulus.mean)
        frequencies = [float(structure.frequencies()[0]) for structure in structures]
    return frequencies, physics.damage_of(inputs, structures, execution, "Code check").mean(axis=0)


def passes(check: CodeCheck, bands: Bands, frequency: float, damage: float) -> bool:
    return bands.avoided_by(frequency, check.frequency_margin) and damage * check.fatigue_factor <= 1
