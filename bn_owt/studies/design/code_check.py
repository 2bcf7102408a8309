"""The design that a standard's deterministic check would pick."""

import numpy as np

from bn_owt._arrays import Array
from bn_owt.limits.frequency import Bands
from bn_owt.studies.design.inputs import CodeCheck, Schema
from bn_owt.studies.design.probes import Probe, damages, frequencies
from bn_owt.studies.execution import Execution


def code_figures(inputs: Schema, execution: Execution) -> tuple[Array, Array]:
    """Each design's first frequency, unloaded and under the largest mean thrust, and its damage.

    The soil has its mean, and every other input the value that the study file states.
    """
    probes = [Probe(design, inputs.soil.modulus.mean) for design in inputs.candidates]
    with execution.step(""):
        both = np.column_stack([frequencies(inputs, probes, execution, loaded) for loaded in (False, True)])
    return both, damages(inputs, probes, execution, "Code check")[0]


def passes(check: CodeCheck, bands: Bands, both: Array, damage: float) -> bool:
    return all(bands.avoided_by(f, check.frequency_margin) for f in both) and damage * check.fatigue_factor <= 1
