"""The design that a standard's deterministic check would pick."""

import numpy as np

from bn_owt._arrays import Array
from bn_owt.limits.frequency import Bands
from bn_owt.studies.design import physics
from bn_owt.studies.design.inputs import CodeCheck, Schema
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.excitation import largest_thrust


def code_figures(inputs: Schema, execution: Execution) -> tuple[Array, Array]:
    """Each design's first frequency, unloaded and under the largest mean thrust, and its damage.

    The soil has its mean, and every other input the value that the study file states.
    """
    with execution.step(""):
        structures = physics.checked_structures(inputs, inputs.soil.modulus.mean)
        frequencies = np.array(
            [[s.frequencies(1, thrust)[0] for thrust in (None, largest_thrust(inputs))] for s in structures]
        )
    return frequencies, physics.damage_of(inputs, structures, execution, "Code check").mean(axis=0)


def passes(check: CodeCheck, bands: Bands, frequencies: Array, damage: float) -> bool:
    return all(bands.avoided_by(f, check.frequency_margin) for f in frequencies) and damage * check.fatigue_factor <= 1
