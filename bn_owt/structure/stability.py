"""The global buckling of an elastic frame, as a multiplier on one set of loads."""

import math
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.structure.beam import Loads
from bn_owt.structure.frame_model import FrameModel, Solver


@dataclass(frozen=True, eq=False)
class Path:
    """The stable states that load increments reached. `motions` are (nodes, 6, states)."""

    multipliers: Array
    motions: Array


def by_eigenvalue(model: FrameModel, matrices: Array, loads: Loads) -> tuple[float, Array]:
    """The multiplier at which the first-order axial forces take all stiffness, and the mode (nodes, 6)."""
    solver = Solver(model.assembled(matrices))
    forces = model.end_forces(matrices, solver(model.vector(loads)), loads)[..., 0]
    (inverse,), vectors = solver.largest(model.assembled(model.softening(forces)), 1, 1e-6)
    return float(1 / inverse) if inverse > 0 else math.inf, model.at_nodes(vectors)[..., 0]


def by_increments(model: FrameModel, matrices: Array, loads: Loads, step: float) -> Path:
    """By second-order theory: small rotations, with the axial forces of the deflected frame.

    The step is halved whenever equilibrium is lost, until it is a 50th of the first.
    """
    vector, forces, least = model.vector(loads), np.zeros((len(matrices), 12)), step / 50
    multipliers, motions = [0.0], [0 * vector]
    while step > least and len(multipliers) < 60:
        level, last = multipliers[-1] + step, multipliers[-1]
        trial, found = forces * (level / last if last else 0), None
        for _ in range(12):
            tangent = matrices - model.softening(trial)
            if not (solver := Solver(model.assembled(tangent))).stable:
                break
            motion = solver(level * vector)
            before, trial = trial, (model.end_forces(tangent, motion) - level * loads.elements)[..., 0]
            if np.abs(trial - before)[:, 0].max() < 2e-3 * np.abs(trial[:, 0]).max():
                found = motion
                break
        if found is None:
            step /= 2
        else:
            multipliers, motions, forces = [*multipliers, level], [*motions, found], trial
    return Path(np.array(multipliers), model.at_nodes(np.hstack(motions)))
