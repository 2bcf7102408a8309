"""From a concept's keys to its frame, standing on springs."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from bn_owt._arrays import Array
from bn_owt.errors import InputError
from bn_owt.structure import substructures
from bn_owt.structure.beam import Loads
from bn_owt.structure.frame import Material
from bn_owt.structure.frame_model import FrameModel, Solver
from bn_owt.structure.substructures import Substructure
from bn_owt.structure.support import TopMass
from bn_owt.studies.concepts.frame_keys import Concept
from bn_owt.studies.concepts.inputs import Schema, Soil
from bn_owt.studies.monopile.assembly import can_of

COMPONENTS = {"tower": ("tower",), "substructure": ("column", "leg", "brace"), "foundation": ("pile",)}
_CONCRETE_DENSITY = 2500.0


@dataclass(frozen=True, eq=False)
class Built:
    """`base` and `hub` are the joints of the tower's base and of the rotor."""

    inputs: Schema
    concept: Concept
    model: FrameModel
    feet: tuple[int, ...]
    base: int
    hub: int

    @cached_property
    def mass(self) -> csc_array:
        model, site = self.model, self.inputs.site
        wet = (-site.depth < model.points[..., 2]) & (model.points[..., 2] < 0)
        return model.mass(self.inputs.structure.added_mass * site.water_density * np.pi / 4 * model.diameter**2 * wet)

    @cached_property
    def weight(self) -> Loads:
        return self.model.weight()

    @property
    def pile_heads(self) -> Array:
        """The elements that start at a foot."""
        return np.flatnonzero((self.model.role == "pile") & np.isin(self.model.ends[:, 0], self.feet))

    def in_component(self, name: str) -> Array:
        return np.isin(self.model.role, COMPONENTS[name])

    def elastic(self, modulus: float) -> Array:
        """Element matrices, with the springs of a soil of this modulus (Pa).

        Sideways they are `spring_factor` times the modulus. Along the shaft they are 2 pi G / ln(2.5 (1 - nu) L / r),
        and under the tip 4 G r / (1 - nu) (Randolph and Wroth; recalled, not checked against its source).
        """
        model, soil, pile = self.model, self.inputs.soil, self.concept.pile
        if pile is None:
            return model.stiffness
        depths, buried, radius = -self.inputs.site.depth - model.points[..., 2], model.role == "pile", pile.diameter / 2
        moduli = modulus * layer_factors(soil, depths) * buried[:, None]
        shear, reach = moduli / (2 + 2 * soil.poisson), max(2.5 * (1 - soil.poisson) * pile.penetration / radius, 3)
        matrices = model.stiffness + model.along(
            soil.spring_factor * moduli, 2 * np.pi * shear / np.log(reach), 4 * np.pi * shear * radius**2
        )
        tips = buried & ~np.isin(model.ends[:, 1], model.ends[:, 0])
        matrices[tips, 6, 6] += 4 * shear[tips, -1] * radius / (1 - soil.poisson)
        return np.asarray(matrices)

    def softened(self, elastic: Array, factor: float = 1.0) -> Array:
        """By this many times the weight, which makes the analysis one of second order."""
        model = self.model
        motion = Solver(model.assembled(elastic))(model.vector(self.weight))
        return np.asarray(elastic - factor * model.softening(model.end_forces(elastic, motion, self.weight)[..., 0]))


def layer_factors(soil: Soil, depths: Array) -> Array:
    factors = np.array([layer.factor for layer in soil.layers] or [1.0])
    return np.asarray(factors[np.searchsorted([layer.bottom for layer in soil.layers[:-1]], depths)])


def built(inputs: Schema, concept: Concept, own: Substructure | None = None, piles: bool = True) -> Built:
    """`own` is the frame from the concept's file. Without `piles`, its feet are left free."""
    structure, turbine = inputs.structure, inputs.turbine
    steel = Material(structure.steel_modulus, structure.steel_modulus / 2.6, structure.steel_density)
    below = copy.deepcopy(own) if own else _parametric(inputs, concept, steel)
    frame, pile = below.frame, concept.pile
    if own:
        _check_fit(inputs, below)
    cans = list(map(can_of, structure.tower))
    top = TopMass(
        turbine.mass,
        turbine.centre_height,
        turbine.centre_offset,
        turbine.fore_aft_inertia,
        turbine.side_side_inertia,
        turbine.hub_offset,
    )
    base, hub = substructures.add_tower(below, cans, steel, top)
    frame.add_mass(base, concept.transition_mass)
    if pile is None:
        frame.fixed = frame.fixed or dict.fromkeys(below.feet, (True,) * 6)
    elif piles:
        concrete = Material(structure.concrete_modulus, structure.concrete_modulus / 2.4, _CONCRETE_DENSITY, False)
        depths = [
            *(layer.bottom for layer in inputs.soil.layers if layer.bottom < pile.penetration - 0.1),
            pile.penetration,
        ]
        substructures.add_piles(below, pile.size, steel if pile.material == "steel" else concrete, depths)
    else:
        frame.fixed = {}
    model = FrameModel(frame, structure.element_length)
    if structure.corrosion_allowance > model.end_wall.min() / 2:
        raise InputError(
            f"structure.corrosion_allowance takes over half of a wall of {1000 * model.end_wall.min():.3g} mm"
        )
    return Built(inputs, concept, model, tuple(below.feet), base, hub)


def _parametric(inputs: Schema, concept: Concept, steel: Material) -> Substructure:
    depth, lowest = inputs.site.depth, inputs.structure.tower[0]
    column = concept.column.size if concept.column else (lowest.diameter[0], lowest.thickness[0])
    if concept.kind == "monopile":
        return substructures.monopile(depth, lowest.bottom, column, steel)
    assert concept.leg and concept.base_width and concept.top is not None
    if concept.kind == "tripod":
        return substructures.tripod(
            depth, lowest.bottom, concept.top, concept.base_width, column, concept.leg.size, steel
        )
    assert concept.horizontal and concept.diagonal and concept.top_width and concept.bays
    sizes = concept.leg.size, concept.horizontal.size, concept.diagonal.size
    return substructures.jacket(depth, concept.top, (concept.base_width, concept.top_width), concept.bays, sizes, steel)


def _check_fit(inputs: Schema, own: Substructure) -> None:
    joints = np.array(own.frame.joints)
    if np.abs(joints[list(own.feet), 2] + inputs.site.depth).max() > 0.5:
        raise InputError(
            f"the file's base is at {joints[own.feet[0], 2]:g} m, but site.depth is {inputs.site.depth:g} m"
        )
    if not own.heads or set(own.heads) & set(own.feet) or np.abs(joints[list(own.heads), :2].mean(axis=0)).max() > 1:
        raise InputError("the file needs interface joints, centred on x = y = 0, to carry the tower")
    if joints[list(own.heads), 2].max() > inputs.structure.tower[-1].top - 10:
        raise InputError("the file's frame reaches the top of structure.tower")
