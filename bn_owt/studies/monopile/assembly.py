"""From inputs to a support standing in its soil, and its small motions about a mean thrust."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.response.loads import water_column
from bn_owt.response.modal import ModalSystem, modal_system
from bn_owt.site import soil
from bn_owt.structure.beam import Beam, Loads, Theory
from bn_owt.structure.kinks import stress_concentration
from bn_owt.structure.statics import Equilibrium, equilibrium
from bn_owt.structure.support import Can, Steel, Support, TopMass, tube_inertia
from bn_owt.studies.monopile import inputs as keys
from bn_owt.studies.monopile.inputs import Installation, Pile, Plant


def support_of(plant: Installation, pile: Pile) -> Support:
    """A pile of one section tapers to the tower's diameter over its last `structure.transition` metres."""
    structure, turbine, depth = plant.structure, plant.turbine, plant.site.depth
    base, top = structure.span
    cans = list(map(can_of, pile.cans or ()))
    if not cans:
        diameter, wall = pile.diameter or 0, (pile.thickness or 0,) * 2
        upper = structure.tower[0].diameter[0] if structure.tower else diameter
        knee = base if math.isclose(upper, diameter) else base - structure.transition
        cans = [Can(-depth - plant.penetration_of(pile), knee, (diameter, diameter), wall)]
        cans += [Can(knee, base, (diameter, upper), wall)] if knee < base else []
    ends = (cans[-1].diameter[1], structure.top_diameter or 0), (cans[-1].wall[1], structure.top_thickness or 0)
    cans += map(can_of, structure.tower) if structure.tower else [Can(base, top, *ends)]
    inertias = turbine.fore_aft_inertia, turbine.side_side_inertia
    rotor = TopMass(turbine.mass, turbine.centre_height, turbine.centre_offset, *inertias, turbine.hub_offset)
    masses = tuple((mass.elevation, mass.mass) for mass in structure.masses)
    return Support(tuple(cans), Steel(structure.steel_modulus, structure.steel_density), rotor, depth, masses)


def can_of(can: keys.Can) -> Can:
    return Can(can.bottom, can.top, can.diameter, can.thickness, can.stress_concentration)


def layered_profile(section: keys.Soil) -> soil.Profile:
    layers = tuple(map(_layer, section.layers or ()))
    return soil.Profile(layers, section.loading == "cyclic", section.scour, section.stiffness_factor)


def _layer(layer: keys.Layer) -> soil.Layer:
    place = layer.bottom, layer.unit_weight
    if layer.friction_angle is not None:
        return soil.Sand(*place, layer.friction_angle, layer.subgrade or soil.chart_subgrade(layer.friction_angle))
    if layer.strength is not None and layer.strain is not None:
        return soil.Clay(*place, layer.strength, layer.strain, layer.j or 0.5)
    return soil.Tabulated(*place, *layer.points)


def beam_of(plant: Installation, pile: Pile, profile: soil.Profile) -> Beam:
    structure, depth = plant.structure, plant.site.depth
    added_mass = structure.added_mass * plant.site.water_density
    theory = Theory(
        structure.element_length, structure.shear, structure.gravity, added_mass, False, structure.buried_element_length
    )
    return Beam(support_of(plant, pile), theory, [-depth - boundary for boundary in profile.boundaries])


@dataclass(frozen=True, eq=False)
class Sections:
    """Places on the pile: the beam's `node`, its `depth` below the mudline, the `wall`, and stress per moment."""

    node: Array
    depth: Array
    wall: Array
    stress: Array
    on_tower: Array


@dataclass(frozen=True, eq=False)
class Standing:
    """A support in its soil. `tuning` scales the first frequency without changing the mode."""

    plant: Plant
    beam: Beam
    profile: soil.Profile
    tuning: float = 1.0

    @cached_property
    def curve(self) -> soil.Curve:
        return self.profile.curve(-self.plant.site.depth - self.beam.points, self.beam.diameter)

    @property
    def is_linear(self) -> bool:
        return all(isinstance(layer, soil.Linear) for layer in self.profile.layers)

    def frequencies(self, count: int = 1, thrust: float | None = None) -> Array:
        """Fore-aft, in Hz, on the soil's initial stiffness or about a mean `thrust`."""
        springs = self.curve(np.zeros(self.beam.points.shape))[1] if thrust is None else self.at_rest(thrust).tangent
        return self.beam.modes(springs, count).frequencies

    def mean_loads(self, thrust: float) -> Loads:
        weight = self.beam.weight(self.plant.structure.tilt)
        return weight.plus(thrust, self.beam.forces_at(np.array([self._hub])))

    def at_rest(self, thrust: float, start: Array | None = None) -> Equilibrium:
        return equilibrium(self.beam, self.curve, self.mean_loads(thrust), start)

    def sections(self, extent: str) -> Sections:
        """The "mudline", or every node of the "pile" or of the whole "structure".

        At a joint the worse side counts, but the tower's base has a section on the pile and one on the tower.
        """
        beam, mudline, fatigue = self.beam, -self.plant.site.depth, self.plant.fatigue
        base, inner = beam.node_at(self.plant.structure.span[0]), np.arange(1, len(beam.lengths))
        pile = np.array([beam.node_at(mudline)]) if extent == "mudline" else inner[inner <= base]
        node = np.concatenate([pile, inner[(inner >= base) & (extent == "structure")]])
        on_tower = np.arange(len(node)) >= len(pile)
        sides = beam.nodes[node] + 1e-9 * np.where(node == base, 2 * on_tower - 1, [[-1], [1]])
        diameter, wall = beam.support.section(sides)
        local = stress_concentration(beam.support.cans, sides, fatigue.kinks)
        stress = fatigue.stress_concentration * local * diameter / 2 / tube_inertia(diameter, wall)
        worse = stress.argmax(axis=0), np.arange(len(node))
        return Sections(node, mudline - beam.nodes[node], wall[worse], stress[worse], on_tower)

    def linearised(self, thrusts: Array, nodes: Array, side_side: bool) -> list[list[ModalSystem]]:
        """For each mean thrust, the fore-aft system and, if asked for, the side-side one. Undamped."""
        beam, undamped = self.beam, np.zeros(self.plant.simulation.modes)
        if len(undamped) > beam.size // 2:
            raise InputError(
                f"simulation.modes: the mesh has only {beam.size // 2} nodes. Lower structure.element_length."
            )
        forces = beam.forces_at(np.array([self._hub, *water_column(self.plant.site.depth)[0]]))
        beams = [beam, beam.turned] if side_side else [beam]
        found: list[list[ModalSystem]] = []
        motion = None
        for thrust in thrusts:
            if self.is_linear:
                springs = [self.curve(np.zeros(beam.points.shape))[1]] * 2
            else:
                rest = self.at_rest(thrust, motion)
                springs, motion = [rest.tangent, rest.secant], rest.motion
            systems = [
                modal_system(b, k, forces, nodes, undamped).retuned(self.tuning)
                for b, k in zip(beams, springs, strict=False)
            ]
            found.append([new.aligned(old) for new, old in zip(systems, found[-1], strict=True)] if found else systems)
        return found

    def with_stiffness(self, factor: float, tuning: float = 1.0) -> "Standing":
        return replace(self, profile=replace(self.profile, stiffness=self.profile.stiffness * factor), tuning=tuning)

    @property
    def _hub(self) -> float:
        return float(self.beam.nodes[-1]) + self.plant.turbine.hub_offset


def standing(plant: Plant, pile: Pile, profile: soil.Profile) -> Standing:
    return Standing(plant, beam_of(plant, pile, profile), profile)
