"""All analyses of one concept's frame."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError, blamed
from bn_owt.structure import stability
from bn_owt.structure.beam import Loads
from bn_owt.structure.frame_model import Solver
from bn_owt.structure.substructures import Substructure
from bn_owt.studies.concepts import actions, strength
from bn_owt.studies.concepts.actions import Action
from bn_owt.studies.concepts.building import Built, built
from bn_owt.studies.concepts.checks import bands_of, system_view
from bn_owt.studies.concepts.findings import Assessment, Combination, LostBrace, OnSoil
from bn_owt.studies.concepts.inputs import Concept, Schema
from bn_owt.studies.concepts.strength import Strength
from bn_owt.studies.concepts.wave_fatigue import WaveFatigue
from bn_owt.studies.concepts.wind_response import shedding, wind_responses
from bn_owt.studies.design.physics import lognormal_span
from bn_owt.studies.design.tables import Curve

_MODES = 6
SOIL_REACH = 5.0
"""The soils that are analysed reach this normal score."""


@dataclass(frozen=True, eq=False)
class Drawing:
    """What the report draws. `lines` (elements, 2, 3) are the ends, and `modes` and `buckle` their motions."""

    lines: Array
    diameters: Array
    modes: Array
    buckle: Array
    profile: tuple[Array, Array]
    increments: tuple[Array, Array]
    sample: tuple[float, Array, Array]


@dataclass(frozen=True, eq=False)
class Macro:
    """`masses` (kg) are by the name of their price."""

    assessment: Assessment
    masses: dict[str, float]
    piles: int
    drawing: Drawing


def main_action(by_name: dict[str, Action]) -> Action:
    return by_name.get(actions.GIVEN, by_name["6.1b"])


def with_weight(frame: Built, loads: Loads) -> Loads:
    return loads.plus(frame.inputs.loads.gravity_factor, frame.weight)


def analysed(inputs: Schema, concept: Concept, own: Substructure | None) -> Macro:
    with blamed(f"concept {concept.name}"):
        return _analysed(built(inputs, concept, own))


def _analysed(frame: Built) -> Macro:
    inputs, model, mean = frame.inputs, frame.model, frame.inputs.soil.modulus.mean
    by_name, waves, elastic = actions.combinations(frame), WaveFatigue(frame), frame.elastic(mean)
    main, factored = main_action(by_name), actions.joined([action.loads for action in by_name.values()])
    # 6.3b has the waves of 6.1b and less wind.
    unfactored = actions.joined([a.loads for name, a in by_name.items() if name != "6.3b"]).scaled(
        1 / inputs.loads.environmental_factor
    )
    softened = frame.softened(elastic)
    ultimate = strength.forces_under(
        frame, frame.softened(elastic, inputs.loads.gravity_factor), with_weight(frame, factored)
    )
    if ultimate is None:
        raise InputError("it buckles or topples under its own weight")
    solver, plain, real = (
        Solver(model.assembled(softened)),
        Solver(model.assembled(elastic)),
        Strength(frame, mean, False),
    )
    modes, combinations = (
        solver.modes(frame.mass, _MODES),
        [_combination(frame, elastic, plain, *item) for item in by_name.items()],
    )
    first, frequency = combinations[-1 if frame.concept.resultants else 0], float(modes.frequencies[0])
    weight, storm, ship = strength.forces_under(frame, softened, frame.weight, unfactored, actions.impact(frame)) or []
    reserve, weakest = real.reserve(weight, storm)
    below = Strength(frame, mean, False, "substructure")
    left, intact = strength.reserves_without_braces(below, softened, unfactored), below.reserve(weight, storm)[0]
    lost = sorted(
        (LostBrace(name, own, own / max(intact, 1e-9)) for name, own in left.items()), key=lambda brace: brace.reserve
    )
    by_element = {
        "fatigue": waves.damage(softened, solver, modes),
        "ultimate": Strength(frame, mean, True).utilisation(ultimate[0]),
        "accidental": real.utilisation(weight + ship),
    }
    turns = model.at_nodes(solver(model.vector(unfactored.plus(1, frame.weight))))[list(frame.feet), 3:5]
    vortices, (responses, sample) = tuple(shedding(frame, frequency)), wind_responses(frame, solver, modes)
    eigenvalue, buckle, path = _buckling(frame, elastic, with_weight(frame, main.loads))
    softest, stiffest = lognormal_span(mean, inputs.soil.modulus.cov, SOIL_REACH)
    soils = [_on_soil(frame, own, waves, main.loads, unfactored) for own in np.geomspace(softest, stiffest, 21)]
    moved = Curve(np.array([s.modulus for s in soils]), np.array([s.hub_displacement for s in soils]), monotone=True)
    soft, stiff = moved(lognormal_span(mean, inputs.soil.modulus.cov, 2.326)).tolist()
    assessment = Assessment(
        frame.concept.name,
        frequency,
        bands_of(frame).region(frequency),
        tuple(modes.frequencies.tolist()),
        first.mudline_shear,
        first.mudline_moment,
        first.tower_stress,
        first.hub_displacement,
        (stiff, soft),
        eigenvalue,
        float(path.multipliers[-1]),
        reserve,
        model.frame.tubes[model.tube[weakest]].name,
        tuple(combinations),
        tuple(responses),
        vortices,
        tuple(system_view(frame, by_element, frequency, float(np.linalg.norm(turns, axis=1).max()), vortices, lost)),
        tuple(lost),
        tuple(soils),
    )
    drawing = Drawing(
        model.nodes[model.ends],
        model.diameter.mean(axis=1),
        model.at_nodes(modes.shapes)[model.ends, :3],
        buckle[model.ends, :3],
        _profile(frame, main),
        (path.multipliers, np.linalg.norm(path.motions[frame.hub, :2], axis=0)),
        sample,
    )
    return Macro(assessment, _masses(frame), len(frame.feet) * bool(frame.concept.pile), drawing)


def hub_displacement(frame: Built, motion: Array) -> float:
    return float(np.linalg.norm(frame.model.at_nodes(motion)[frame.hub, :2], axis=0).max())


def _combination(frame: Built, elastic: Array, solver: Solver, name: str, action: Action) -> Combination:
    model, loads = frame.model, with_weight(frame, action.loads)
    motion, total = solver(model.vector(loads)), model.resultant(loads, -frame.inputs.site.depth)
    forces = model.end_forces(elastic, motion, loads)
    compression, moment, _ = (own[frame.pile_heads, 0] for own in strength.section_forces(forces))
    piles = [float(own.max(initial=0)) if own.size else None for own in (compression, -compression, moment)]
    reactions = np.hypot(*total[:2]).max(), np.hypot(*total[3:5]).max(), -total[2].mean()
    in_tower = strength.stresses(frame, forces)[np.isin(model.role, ("tower", "column"))].max()
    return Combination(
        name, *action.resultants, *map(float, reactions), *piles, float(in_tower), hub_displacement(frame, motion)
    )  # type: ignore[call-arg]


def _buckling(frame: Built, elastic: Array, loads: Loads) -> tuple[float, Array, stability.Path]:
    """From the heading of the lowest eigenvalue. Weight is multiplied too."""
    sets = np.eye(loads.nodes.shape[1])
    by_heading = [loads.combined(own) for own in sets[:: -(len(sets) // len(actions.HEADINGS))]]
    found = [stability.by_eigenvalue(frame.model, elastic, one) for one in by_heading]
    (eigenvalue, mode), worst = min(zip(found, by_heading, strict=True), key=lambda pair: pair[0][0])
    return eigenvalue, mode, stability.by_increments(frame.model, elastic, worst, eigenvalue / 7.3)


def _on_soil(frame: Built, modulus: float, waves: WaveFatigue, main: Loads, storm: Loads) -> OnSoil:
    model, elastic = frame.model, frame.elastic(modulus)
    moved = hub_displacement(frame, Solver(model.assembled(elastic))(model.vector(with_weight(frame, main))))
    softened = frame.softened(elastic)
    if (forces := strength.forces_under(frame, softened, frame.weight, storm)) is None:
        return OnSoil(float(modulus), 0.0, moved, 0.0, 0.0)
    solver = Solver(model.assembled(softened))
    modes = solver.modes(frame.mass, _MODES)
    reserve = Strength(frame, modulus, False).reserve(*forces)[0]
    return OnSoil(
        float(modulus), float(modes.frequencies[0]), moved, reserve, float(waves.damage(softened, solver, modes).max())
    )


def _profile(frame: Built, action: Action) -> tuple[Array, Array]:
    """The load per metre of height, summed over the tubes."""
    model, edges = frame.model, np.linspace(-frame.inputs.site.depth, frame.inputs.hub_height, 400)
    low, high = np.sort(model.nodes[model.ends, 2], axis=1).T
    shares = ((edges[:, None] - low) / np.maximum(high - low, 2)).clip(0, 1)
    return (edges[1:] + edges[:-1]) / 2, np.diff(shares @ (action.profile * model.weights).sum(axis=1)) / np.diff(edges)


def _masses(frame: Built) -> dict[str, float]:
    model = frame.model
    masses, lattice = (
        (model.mass_per_length * model.weights).sum(axis=1),
        np.isin(model.role, ("leg", "brace")),
    )
    parts = {"cylinder": model.is_steel & ~lattice, "lattice": lattice, "concrete": ~model.is_steel}
    return {name: float(masses[own].sum()) for name, own in parts.items()}
