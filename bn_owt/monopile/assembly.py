"""A support standing in its soil, and its small motions about a mean thrust."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.response.loads import water_column
from bn_owt.response.modal import ModalSystem, modal_system
from bn_owt.site.soil import Linear, Profile, Reactions
from bn_owt.structure.beam import Beam, Loads, Springs, Theory
from bn_owt.structure.kinks import stress_concentration
from bn_owt.structure.statics import Equilibrium, blended, equilibrium, initial_springs
from bn_owt.structure.support import Support, tube_inertia

# A pile on other soils has the same mesh.
_beam = lru_cache(64)(Beam)


@lru_cache(64)
def _reactions(beam: Beam, soil: Profile, penetration: float) -> Reactions:
    return soil.on_pile(-beam.support.depth - beam.points, beam.diameter, penetration)


@lru_cache(64)
def _initial_springs(beam: Beam, soil: Profile, penetration: float) -> Springs:
    return initial_springs(beam, _reactions(beam, soil, penetration))


@dataclass(frozen=True, eq=False)
class Sections:
    """Places on the pile: the beam's `node`, its `depth` below the mudline, the `wall`, and stress per moment.

    `curve` is the weld's own S-N class, or empty.
    """

    node: Array
    depth: Array
    wall: Array
    stress: Array
    on_tower: Array
    curve: Array


@dataclass(frozen=True)
class Monopile:
    """A `soil` without layers clamps it at the mudline. That soil has the E_soil `modulus` (Pa).

    `tuning` scales the first frequency without changing the mode.
    """

    support: Support
    theory: Theory
    tower_base: float
    tilt: float
    soil: Profile
    modulus: float
    tuning: float = 1.0

    @property
    def beam(self) -> Beam:
        return _beam(self.support, self.theory, tuple(-self.support.depth - depth for depth in self.soil.boundaries))

    @property
    def penetration(self) -> float:
        return -self.support.depth - self.support.cans[0].bottom

    @property
    def reactions(self) -> Reactions:
        return _reactions(self.beam, replace(self.soil, stiffness=1.0), self.penetration).stiffened(self.soil.stiffness)

    @property
    def initial_springs(self) -> Springs | None:
        if self.is_clamped:
            return None
        unit = _initial_springs(self.beam, replace(self.soil, stiffness=1.0), self.penetration)
        return Springs(*(None if own is None else self.soil.stiffness * own for own in vars(unit).values()))  # type: ignore[arg-type]

    @property
    def is_clamped(self) -> bool:
        return not self.soil.layers

    @property
    def is_linear(self) -> bool:
        return all(isinstance(layer, Linear) for layer in self.soil.layers)

    @property
    def vibrates_alike_under_any_load(self) -> bool:
        return all(isinstance(layer, Linear) or layer.unloads_stiffly for layer in self.soil.layers)

    @property
    def hub_height(self) -> float:
        return self.support.cans[-1].top + self.support.top.hub

    def on_soil(self, modulus: float, frequency: float = 0.0) -> "Monopile":
        """With the soil's stiffness scaled to another E_soil; and perhaps with the first mode tuned to a frequency."""
        soil = replace(self.soil, stiffness=self.soil.stiffness * (modulus / self.modulus))
        scaled = replace(self, soil=soil, modulus=modulus)
        return replace(scaled, tuning=frequency / scaled.frequencies()[0]) if frequency else scaled

    def frequencies(self, count: int = 1, thrust: float | None = None) -> Array:
        """Fore-aft, in Hz: on the soil's initial stiffness, or the soft case under a mean `thrust`.

        That is the tangent of API's curves, and the secant of PISA's.
        """
        if thrust is None or self.is_clamped:
            return self.beam.modes(self.initial_springs, count).frequencies
        rest = self.at_rest(thrust)
        assert rest.secant and rest.tangent
        return self.beam.modes(blended(self.reactions, rest.secant, rest.tangent), count).frequencies

    def mean_loads(self, thrust: float) -> Loads:
        weight = self.beam.weight(self.tilt)
        return weight.plus(thrust, self.beam.forces_at(np.array([self.hub_height])))

    def at_rest(self, thrust: float, start: Array | None = None) -> Equilibrium:
        if self.is_clamped:
            return Equilibrium(self.beam.solve(None, self.mean_loads(thrust))[:, 0], None, None)
        return equilibrium(self.beam, self.reactions, self.mean_loads(thrust), start)

    def sections(self, extent: str, concentration: float = 1.0, kinks: bool = True) -> Sections:
        """The "mudline", or every node of the "pile" or of the whole "structure".

        At a joint the worse side counts, but the tower's base has a section on the pile and one on the tower.
        """
        beam, mudline = self.beam, -self.support.depth
        base, inner = beam.node_at(self.tower_base), np.arange(0 if self.is_clamped else 1, len(beam.lengths))
        pile = np.array([beam.node_at(mudline)]) if extent == "mudline" else inner[inner <= base]
        node = np.concatenate([pile, inner[(inner >= base) & (extent == "structure")]])
        on_tower = np.arange(len(node)) >= len(pile)
        sides = beam.nodes[node] + 1e-9 * np.where(node == base, 2 * on_tower - 1, [[-1], [1]])
        diameter, wall = beam.support.section(sides)
        local = stress_concentration(beam.support.cans, sides, kinks)
        stress = concentration * local * diameter / 2 / tube_inertia(diameter, wall)
        worse = stress.argmax(axis=0), np.arange(len(node))
        # A joint has one weld, whose class is the upper can's, or else the lower one's.
        own = np.array([can.curve for can in beam.support.cans], "U2")
        lower, upper = (own[beam.support.can_at(beam.nodes[node] + side)] for side in (-1e-9, 1e-9))
        curve = np.where(upper == "", lower, upper)
        return Sections(node, mudline - beam.nodes[node], wall[worse], stress[worse], on_tower, curve)

    def linearised(
        self, thrusts: Array, nodes: Array, modes: int, side_side: bool, hub_moment: bool
    ) -> list[list[ModalSystem]]:
        """For each mean thrust, the fore-aft system and, if asked for, the side-side one. Undamped.

        They are loaded by a force on the hub, perhaps by a moment there, and along the `water_column`.
        """
        beam, undamped = self.beam, np.zeros(modes)
        if len(undamped) > beam.size // 2:
            raise InputError(
                f"simulation.modes: the mesh has only {beam.size // 2} nodes. Lower structure.element_length."
            )
        forces = beam.forces_at(np.array([*[self.hub_height] * (1 + hub_moment), *water_column(self.support.depth)[0]]))
        if hub_moment:
            forces.nodes[-2:, 1] = 0, 1
        beams = [beam, beam.turned] if side_side else [beam]
        found: list[list[ModalSystem]] = []
        motion, initial = None, self.initial_springs
        for thrust in thrusts:
            if initial is None or self.vibrates_alike_under_any_load:
                springs = [initial] * 2
            else:
                rest = self.at_rest(thrust, motion)
                springs = [own and blended(self.reactions, initial, own) for own in (rest.tangent, rest.secant)]
                motion = rest.motion
            systems = [
                modal_system(b, k, forces, nodes, undamped).retuned(self.tuning)
                for b, k in zip(beams, springs, strict=False)
            ]
            found.append([new.aligned(old) for new, old in zip(systems, found[-1], strict=True)] if found else systems)
        return found
