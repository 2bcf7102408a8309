"""Solid sub-models: the tower's wall under the frame's section forces, and piles in a block of soil."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.limits.buckling import Cylinder
from bn_owt.structure.frame_model import Solver
from bn_owt.structure.soil_block import SoilBlock
from bn_owt.structure.substructures import Substructure
from bn_owt.structure.support import tube_area, tube_inertia
from bn_owt.structure.wall import Wall, WallResponse
from bn_owt.studies.concepts import actions, strength
from bn_owt.studies.concepts.building import Built, built
from bn_owt.studies.concepts.findings import MesoLevel, SpringCheck, WallDetail
from bn_owt.studies.concepts.frame_keys import Concept
from bn_owt.studies.concepts.inputs import Schema
from bn_owt.studies.concepts.macro import hub_displacement, main_action, with_weight
from bn_owt.studies.design import inputs as design
from bn_owt.studies.design.probes import on_soil
from bn_owt.studies.execution import Execution
from bn_owt.studies.study import load_study


@dataclass(frozen=True, eq=False)
class Meso:
    level: MesoLevel
    walls: tuple[WallResponse, ...]


def meso_level(inputs: Schema, concept: Concept, own: Substructure | None, execution: Execution) -> Meso:
    with execution.step(""):
        frame = built(inputs, concept, own)
        by_name, elastic = actions.combinations(frame), frame.elastic(inputs.soil.modulus.mean)
        every = with_weight(frame, actions.joined([action.loads for action in by_name.values()]))
        (plain,) = strength.forces_under(frame, elastic, with_weight(frame, main_action(by_name).loads)) or []
        (ultimate,) = strength.forces_under(frame, frame.softened(elastic, inputs.loads.gravity_factor), every) or []
    tasks = [
        (inputs, name, z, wall, *(_section_forces(frame, own, z) for own in (plain, ultimate)))
        for name, z, wall in _places(frame)
    ]
    details, walls = zip(*execution.map("The tower's wall", _detail, tasks), strict=True)
    soil_test = load_study("soil-test")._origin.inputs
    assert isinstance(soil_test, design.Schema)
    checks = list(
        execution.map(
            "Piles in a block of soil", _springs, [(soil_test, d, inputs.soil.poisson) for d in soil_test.candidates]
        )
    )
    with execution.step(""):
        moved, error = _on_block(inputs, concept, own)
    return Meso(
        MesoLevel(concept.name, details, moved, max(error, *(e for _, e in checks)), tuple(c for c, _ in checks)), walls
    )


def _places(frame: Built) -> list[tuple[str, float, Wall]]:
    """The tower's base, and a step: the one asked for, or else the largest between the tower's cans."""
    model, structure, step = frame.model, frame.inputs.structure, frame.inputs.meso.step
    tower, base = np.flatnonzero(model.role == "tower"), float(model.nodes[frame.base, 2])
    levels = model.nodes[model.ends[tower, 0], 2]

    def wall_at(z: float) -> Wall:
        element = tower[np.searchsorted(levels, z + 1e-6) - 1]
        sizes = (
            float(np.interp(z, model.nodes[model.ends[element], 2], ends[element]))
            for ends in (model.end_diameter, model.end_wall)
        )
        return Wall(*sizes, structure.steel_modulus)  # type: ignore[call-arg]

    found = [("connection", base, wall_at(base))]
    joints = [
        (a.thickness[1] / b.thickness[0], a.top, a.thickness[1])
        for a, b in pairwise(structure.tower)
        if a.top > base + 1
    ]
    if step:
        if (
            not base < step.elevation < structure.tower[-1].top
            or step.thickness > (lower := wall_at(step.elevation - 1e-3)).wall
        ):
            raise InputError(f"meso.step: it must lie on the tower above {base:g} m, and lead to a thinner wall.")
        found.append(("step", step.elevation, replace(lower, wall=step.thickness, lower=lower.wall)))
    elif joints and max(joints)[0] > 1:
        found.append(("step", max(joints)[1], replace(wall_at(max(joints)[1]), lower=max(joints)[2])))
    return found


def _section_forces(frame: Built, forces: Array, elevation: float) -> tuple[float, ...]:
    tower = frame.model.role == "tower"
    levels = frame.model.nodes[frame.model.ends[tower], 2].ravel()
    return tuple(
        float(np.interp(elevation, levels, own.max(axis=-1).ravel())) for own in strength.section_forces(forces[tower])
    )


def _detail(
    inputs: Schema,
    name: str,
    elevation: float,
    wall: Wall,
    forces: tuple[float, float, float],
    ultimate: tuple[float, float, float],
) -> tuple[WallDetail, WallResponse]:
    found, sizes, steel = wall.response(*forces), (np.array(wall.diameter), np.array(wall.wall)), inputs.structure
    nominal = forces[0] / tube_area(*sizes) + forces[1] * wall.diameter / 2 / tube_inertia(*sizes)
    (stress, buckling), (demand, capacity) = (
        Cylinder(wall.diameter, wall.wall - lost, steel.flange_spacing, wall.modulus).shell(steel.yield_strength, *own)
        for lost, own in ((0, forces), (steel.corrosion_allowance, ultimate))
    )
    used = float(demand / capacity * strength.material_factor(steel.yield_strength, capacity))
    return WallDetail(
        name, elevation, wall.wall, float(nominal), found.stress, found.multiplier, float(buckling / stress), used
    ), found


def _converged(block: SoilBlock) -> tuple[Array, float, float]:
    """The head's stiffnesses, and their error."""
    lateral, axial = block.head_stiffness()
    others = [own.head_stiffness() for own in (replace(block, fineness=1.5), replace(block, size=2 * block.size))]
    return lateral, axial, sum(max(float(np.abs(k / lateral - 1).max()), abs(a / axial - 1)) for k, a in others)


def _on_block(inputs: Schema, concept: Concept, own: Substructure | None) -> tuple[float | None, float]:
    """The hub's displacement with each pile in a block of its own."""
    pile, soil, structure = concept.pile, inputs.soil, inputs.structure
    if pile is None:
        return None, 0.0
    moduli = tuple(soil.modulus.mean * layer.factor for layer in soil.layers) or (soil.modulus.mean,)
    modulus = structure.steel_modulus if pile.material == "steel" else structure.concrete_modulus
    bottoms = tuple(layer.bottom for layer in soil.layers) or (np.inf,)
    lateral, axial, error = _converged(SoilBlock(*pile.size, pile.penetration, modulus, moduli, bottoms, soil.poisson))
    # The block gives no stiffness in twist, which no load here calls on.
    head = np.diag([0, 0, axial, 0, 0, lateral[1, 1]])
    head[np.ix_([0, 4], [0, 4])], head[np.ix_([1, 3], [1, 3])] = lateral, lateral * [[1, -1], [-1, 1]]
    frame = built(inputs, concept, own, piles=False)
    solver = Solver(frame.model.assembled(frame.model.stiffness, dict.fromkeys(frame.feet, head)))
    loads = with_weight(frame, main_action(actions.combinations(frame)).loads)
    return hub_displacement(frame, solver(frame.model.vector(loads))), error


def _springs(study: design.Schema, pile: design.Design, poisson: float) -> tuple[SpringCheck, float]:
    """The springs on which a force at the hub moves it as far as on the block."""
    mean, depth = study.soil.modulus.mean, study.site.depth
    standing = on_soil(study, pile, mean)
    beam, size = standing.beam, (pile.diameter or 0, pile.thickness or 0)
    lateral, _, error = _converged(
        SoilBlock(*size, study.penetration_of(pile), study.structure.steel_modulus, (mean,), poisson=poisson)
    )
    lever, mudline = np.array([1, study.hub_height + depth]), 2 * beam.node_at(-depth)
    springs, force = standing.curve(0 * beam.points)[1], beam.forces_at(np.array([study.hub_height]))
    wanted = lever @ np.linalg.solve(lateral, lever)
    factor = brentq(
        lambda own: lever @ beam.solve(own * springs, force)[mudline : mudline + 2, 0] / wanted - 1, 0.05, 50, rtol=1e-6
    )
    frequencies = (float(standing.with_stiffness(own).frequencies()[0]) for own in (1, factor))
    return SpringCheck(pile.name, factor * (study.soil.spring_factor or 0), *frequencies), error
