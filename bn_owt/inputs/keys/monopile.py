"""The keys that describe a pile, its tower and its soil."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from bn_owt.inputs.keys import sections
from bn_owt.inputs.keys.schema import BOTH_ENDS, KeyProblem, Keys, Section, require
from bn_owt.inputs.keys.sections import Diameter, Wall, check_wall
from bn_owt.inputs.keys.soil import Soil
from bn_owt.inputs.keys.turbine import Nacelle, Turbine
from bn_owt.inputs.units import quantity
from bn_owt.limits.sn import Detail

Elevation = Annotated[float, quantity("m", -250, 300, '"10 m"')]
Penetration = Annotated[float, quantity("m", 5, 120, '"30 m"')]
Tilt = Annotated[float, quantity("rad", 0, 0.0524, '"0.25 deg"')]
_Platform = Annotated[float, quantity("m", 0, 40, '"15 m"')]
FOR_STORMS = "structure.yield_strength", "structure.flange_spacing"
_CUTOFF, _MODES = 2.0, 3
_OF_BLADES = (
    "site.shear",
    *(f"turbine.{key}" for key in Turbine.model_fields if key not in (*Nacelle.model_fields, "idling", "operation")),
)


class Can(Section):
    """Elevations are above sea level. A size is one value, or those at the bottom and the top."""

    bottom: Elevation
    top: Elevation
    diameter: Annotated[tuple[Diameter, Diameter], BOTH_ENDS]
    thickness: Annotated[tuple[Wall, Wall], BOTH_ENDS]
    stress_concentration: Annotated[float, quantity("", 1, 10, "1.2")] = 1.0
    curve: Detail | None = None

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        if self.top <= self.bottom:
            raise KeyProblem("top", f"{self.top:g} m is not above the bottom at {self.bottom:g} m")
        for wall, diameter in zip(self.thickness, self.diameter, strict=True):
            check_wall("thickness", wall, diameter)
        return self


Cans = Annotated[tuple[Can, ...], Field(min_length=1, max_length=100)]


def check_stacked(key: str, cans: tuple[Can, ...]) -> None:
    for index, (lower, upper) in enumerate(pairwise(cans), start=1):
        if not math.isclose(lower.top, upper.bottom, abs_tol=1e-6):
            raise KeyProblem(f"{key}.{index}.bottom", f"it must be {lower.top:g} m, the top of the can below")


class Pile(Section):
    """One section all along, or `cans` from the tip to the tower."""

    diameter: Diameter | None = None
    thickness: Wall | None = None
    penetration: Penetration | None = None
    cans: Cans | None = None
    from_windio: StrictBool | None = None

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        if self.from_windio and not self.cans:
            raise KeyProblem("from_windio", "it needs the key turbine.windio")
        if self.cans:
            require(self, "where cans are given", "diameter", "thickness", "penetration", given=False)
            check_stacked("cans", self.cans)
        else:
            require(self, "unless cans are given", "diameter", "thickness")
            check_wall("thickness", self.thickness or 0, self.diameter or 0)
        return self


class Runs(Section):
    """OpenFAST's output, for a "calibration" of `loads.bias` or for its "hub_loads". It was made on this `pile`."""

    folder: Annotated[str, Field(min_length=1, max_length=4000)]
    use: Literal["calibration", "hub_loads"] = "calibration"
    transient: Annotated[float, quantity("s", 0, 1e5, '"60 s"')] = 60.0
    pile: Pile | None = None
    clamped: StrictBool = False


class Loads(sections.Loads):
    bias: Annotated[float, quantity("", 0.05, 20, "1.05")] | None = None
    bias_cov: Annotated[float, quantity("", 0, 0.3, "0.1")] | None = None
    runs: Runs | None = None


class Platform(Section):
    platform: _Platform | None = None


class Mass(Section):
    elevation: Elevation
    mass: Annotated[float, quantity("kg", 100, 5e6, '"100 t"')]


class Structure(sections.Steel):
    """A `tower` of cans, or one cone from the pile's section at sea level to `tower_top`."""

    penetration: Penetration | None = None
    tower: Cans | None = None
    platform: _Platform | None = None
    transition: Annotated[float, quantity("m", 1, 60, '"10 m"')] = 10.0
    transition_curve: Detail | None = None
    tower_curve: Detail | None = None
    tower_top: Annotated[float, quantity("m", 20, 300, '"87.6 m"')] | None = None
    top_diameter: Diameter | None = None
    top_thickness: Wall | None = None
    masses: Annotated[tuple[Mass, ...], Field(max_length=100)] = ()
    shear: StrictBool = True
    gravity: StrictBool = True
    tilt: Tilt = 0.0
    element_length: Annotated[float, quantity("m", 0.5, 20, '"6 m"')] = 6.0
    buried_element_length: Annotated[float, quantity("m", 0.25, 20, '"2 m"')] = 2.0

    @model_validator(mode="after")
    def _has_one_tower(self) -> Self:
        cone = "tower_top", "top_diameter", "top_thickness"
        if self.tower:
            require(self, "where the tower is given as cans", *cone, given=False)
            check_stacked("tower", self.tower)
        else:
            require(self, "unless the tower is given as cans", *cone)
            check_wall("top_thickness", self.top_thickness or 0, self.top_diameter or 0)
        return self

    @property
    def span(self) -> tuple[float, float]:
        """The elevations of the tower's base and top."""
        return (self.tower[0].bottom, self.tower[-1].top) if self.tower else (0.0, self.tower_top or 0.0)


class InstallationKeys(Keys):
    """What stands in the sea, but for the pile."""

    soil: Soil
    structure: Structure
    turbine: Nacelle
    site: sections.Sea
    loads: sections.ParkedLoads = sections.ParkedLoads()
    damping: sections.StructuralDamping

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        turbine, (base, top) = self.turbine, self.structure.span
        key = "structure.tower" if self.structure.tower else "structure.tower_top"
        if top + turbine.hub_offset <= turbine.rotor_diameter / 2 or base <= -self.site.depth:
            raise KeyProblem(
                key, "the blades would reach the sea, or the tower the soil; elevations are from sea level"
            )
        for index, mass in enumerate(self.structure.masses):
            if not -self.site.depth <= mass.elevation <= top:
                key = f"structure.masses.{index}.elevation"
                raise KeyProblem(key, "it must lie between the mudline and the tower top")
        return self

    def without_effect(self) -> dict[str, str]:
        keys = {} if self.structure.tower else {"structure.transition": "without structure.tower"}
        keys |= {} if self.turbine.windio else {"structure.platform": "without turbine.windio"}
        keys |= {"soil.loading": "where all layers are PISA's"} if self.soil.is_all_pisa else {}
        return keys | ({"soil.soundings.modulus_ratio": "where the soil has layers"} if self.soil.layers else {})

    @property
    def piles(self) -> Sequence[Pile]:
        """Those that the study looks at."""
        raise NotImplementedError

    @property
    def hub_height(self) -> float:
        return self.structure.span[1] + self.turbine.hub_offset

    @property
    def deepest_tip(self) -> float:
        return max(map(self.penetration_of, self.piles))

    def penetration_of(self, pile: Pile) -> float:
        stated = pile.penetration or self.structure.penetration or 0
        return -self.site.depth - pile.cans[0].bottom if pile.cans else stated

    def check_soundings_give_layers(self) -> None:
        if self.soil.soundings and not self.soil.soundings.profile:
            raise KeyProblem("soil.soundings.profile", "this key is required here, where soundings only give layers")

    def check_pile(self, key: str, pile: Pile) -> None:
        penetration, soil = self.penetration_of(pile), self.soil
        if not penetration and not pile.cans:
            raise KeyProblem(f"{key}.penetration", "this key is required, here or as structure.penetration")
        if penetration < soil.scour + 2:
            raise KeyProblem(
                key, f"the pile reaches {penetration:g} m below the mudline, and soil.scour is {soil.scour:g} m"
            )
        if soil.layers and soil.layers[-1].bottom < penetration - 1e-9:
            raise KeyProblem(
                "soil.layers", f"they end at {soil.layers[-1].bottom:g} m, above a pile's tip at {penetration:g} m"
            )
        self.check_fit(key, pile)

    def check_fit(self, key: str, pile: Pile) -> None:
        base = self.structure.span[0]
        if pile.cans and not math.isclose(pile.cans[-1].top, base, abs_tol=1e-6):
            raise KeyProblem(f"{key}.cans", f"the last can must end at the tower's base, {base:g} m")
        if self.structure.transition >= base + self.site.depth + self.penetration_of(pile):
            raise KeyProblem("structure.transition", "it is longer than the pile")


class MonopileKeys(InstallationKeys):
    """The same, with all that its fatigue depends on."""

    turbine: Turbine
    site: sections.Site
    loads: Loads = Loads()
    damping: sections.Damping
    fatigue: sections.Fatigue
    simulation: sections.Simulation = sections.Simulation()

    def without_effect(self) -> dict[str, str]:
        turbine, found = self.turbine, super().without_effect()
        if self.loads.rotor == "point":
            return found | dict.fromkeys(_OF_BLADES, 'with loads.rotor = "point"')
        found["loads.sampling_radius"] = 'with loads.rotor = "blades"'
        if turbine.pitch_gains and not turbine.control_frequency:
            found["turbine.control_damping"] = "where turbine.pitch_gains are used, without turbine.control_frequency"
        for key, value in vars(self.resolution).items():
            if value != getattr(self.simulation, key):
                found[f"simulation.{key}"] = f'with loads.rotor = "blades", which needs and gets {value:g}'
        if not turbine.rated_power:
            found["turbine.efficiency"] = "without turbine.rated_power"
        if not turbine.windio:
            found |= dict.fromkeys(("turbine.tip_speed_ratio", "turbine.peak_shaving"), "without turbine.windio")
        return found

    @property
    def resolution(self) -> sections.Simulation:
        """Blades shake the second mode, and coarser settings would lose up to a third of the damage."""
        own = self.simulation
        least = {"cutoff": max(own.cutoff, _CUTOFF), "modes": max(own.modes, _MODES)}
        finer = own.model_copy(update=least | {"time_step": min(own.time_step, 1 / (4 * least["cutoff"]))})
        return finer if self.loads.rotor == "blades" else own

    def why_unused(self, key: str) -> str:
        only_in_storms = key in FOR_STORMS or (key == "loads.tower_drag" and self.loads.rotor == "point")
        without_storms = only_in_storms and not getattr(self, "storm", None)
        return f"{key} changes nothing in a study without storms." if without_storms else super().why_unused(key)

    @model_validator(mode="after")
    def _has_a_rotor(self) -> Self:
        if self.loads.rotor == "point" and self.loads.runs and self.loads.runs.use == "hub_loads":
            raise KeyProblem("loads.runs.use", 'the runs\' loads need loads.rotor = "blades"')
        if self.loads.rotor == "point" and self.damping.aerodynamic is None:
            raise KeyProblem("damping.aerodynamic", 'this key is required with loads.rotor = "point"')
        return self
