"""The curves of all designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.monopile.tables.effects import Effect, Scour
from bn_owt.monopile.weld_system import WeldDamage
from bn_owt.reliability.estimates import load_errors

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class GroundCurves:
    """Of one limit state, by design and by depth of scour: -ln(1 - P) against E_soil."""

    curves: Mapping[str, Sequence[Curve]]

    def __call__(self, moduli: Array) -> Array:
        """The probabilities: (depths of scour, designs, moduli)."""
        return -np.expm1(-np.array([[curve(moduli) for curve in own] for own in self.curves.values()])).swapaxes(0, 1)

    def thinned(self) -> "GroundCurves":
        return GroundCurves({name: [curve.thinned() for curve in own] for name, own in self.curves.items()})


@dataclass(frozen=True, eq=False)
class Upkeep:
    """Inspections `of_design`, at an `interval` of years or never; and the least outcome that brings a repair.

    `cost` is theirs and that of the repairs, in euros against the frequency. `mean` and `repairs` are over all soils.
    """

    of_design: str
    interval: int | None
    repair_from: int
    cost: Curve
    mean: float
    repairs: float


@dataclass(frozen=True, eq=False)
class PhysicsTables:
    """By design. `leave_one_out` has the damage curves again, scattered as without each group of load seeds in turn.

    `collapse` is -ln(1 - P) against the frequency, for the probability P of collapse in a storm over the life.
    `ground` has "overturning" and "lasting_tilt", if those are checked. `welds` are at the points of the damage curve.
    Designs that are inspected have the `upkeep` of that.
    """

    frequency: Mapping[str, Curve]
    damage: Mapping[str, Curve]
    leave_one_out: tuple[Mapping[str, Curve], ...] = ()
    effects: tuple[Effect, ...] = ()
    collapse: Mapping[str, Curve] = field(default_factory=dict)
    collapse_left_out: tuple[Mapping[str, Curve], ...] = ()
    scour: Scour | None = None
    ground: Mapping[str, GroundCurves] = field(default_factory=dict)
    on_fewer_anchors: Mapping[str, Curve] = field(default_factory=dict)
    unscaled: Mapping[str, Curve] = field(default_factory=dict)
    welds: Mapping[str, WeldDamage] = field(default_factory=dict)
    upkeep: Mapping[str, Upkeep] = field(default_factory=dict)

    @property
    def mean_upkeep(self) -> Array | None:
        return np.array([own.mean for own in self.upkeep.values()]) if self.upkeep else None

    @property
    def median_damage(self) -> Mapping[str, Curve]:
        """The worst weld's, with all uncertain inputs at their medians. `damage` may be scaled to stand for all."""
        return self.unscaled or self.damage

    @property
    def scour_weights(self) -> Array:
        return self.scour.weights if self.scour else np.ones(1)

    @property
    def scour_effect(self) -> Effect | None:
        return next((own for own in self.effects if self.scour and own.name == self.scour.name), None)

    def scour_factors(self, part: str, design: int = 0) -> Array | None:
        """At each depth of scour, on the "soil" or the "damage"."""
        effect = self.scour_effect
        if not (self.scour and effect) or getattr(effect, part) is None:
            return None
        return np.exp(effect.at_scores(part, design, self.scour.scores))

    def given_scour(self) -> list["PhysicsTables"]:
        """For each of its depths, with that in the curves of frequency and damage, and without the ground."""
        effects, found = tuple(own for own in self.effects if own is not self.scour_effect), []
        soil, ones = self.scour_factors("soil"), np.ones(len(self.scour_weights))
        wear = [self.scour_factors("damage", design) for design in range(len(self.damage))]
        for state, factor in enumerate(ones if soil is None else soil):
            frequency = {name: replace(c, x=c.x / factor) for name, c in self.frequency.items()}
            by_design = zip(self.damage.items(), wear, strict=True)
            damage = {name: c if own is None else replace(c, y=c.y * own[state]) for (name, c), own in by_design}
            found.append(PhysicsTables(frequency, damage, (), effects, self.collapse))
        return found

    def resampled(self) -> list["PhysicsTables"]:
        """On fewer anchors, and then without each group of seeds. The user's own damage has neither."""
        collapse = self.collapse_left_out or [self.collapse] * len(self.leave_one_out)
        left_out = [replace(self, damage=d, collapse=c) for d, c in zip(self.leave_one_out, collapse, strict=True)]
        return [replace(self, damage=self.on_fewer_anchors), *left_out] if left_out else []

    def with_more_damage(self) -> "PhysicsTables":
        """By its error from the random loads."""
        versions, damage = self.resampled(), dict(self.damage)
        for name, curve in self.damage.items() if versions else ():
            damage[name] = replace(curve, y=curve.y + load_errors(curve.y, [own.damage[name].y for own in versions])[1])
        return replace(self, damage=damage)

    def of_designs(self, places: Mapping[str, int]) -> "PhysicsTables":
        """For designs that each have the physics of the one at some place in these."""
        names, rows = list(self.frequency), list(places.values())

        def picked(by_design: Mapping[str, T]) -> dict[str, T]:
            return {name: by_design[names[place]] for name, place in places.items() if by_design}

        def effect(own: Effect) -> Effect:
            parts = {part: getattr(own, part) for part in ("frequency", "damage")}
            return replace(own, **{part: t[rows] for part, t in parts.items() if t is not None and len(t) > 1})

        simple = "frequency", "damage", "collapse", "on_fewer_anchors", "unscaled", "welds"
        changes: dict[str, Any] = {key: picked(getattr(self, key)) for key in simple}
        changes |= {key: tuple(map(picked, getattr(self, key))) for key in ("leave_one_out", "collapse_left_out")}
        ground = {state: GroundCurves(picked(own.curves)) for state, own in self.ground.items()}
        return replace(self, **changes, ground=ground, effects=tuple(map(effect, self.effects)))

    def scaled(self, factors: Mapping[str, Array]) -> "PhysicsTables":
        """With a factor at each point of each design's damage."""
        versions = self.damage, self.on_fewer_anchors, *self.leave_one_out
        best, fewer, *left_out = ({name: replace(c, y=c.y * factors[name]) for name, c in v.items()} for v in versions)
        return replace(
            self, damage=best, on_fewer_anchors=fewer, leave_one_out=tuple(left_out), unscaled=self.median_damage
        )

    def or_collapse(self, design: str, frequencies: Array, fatigue: Array) -> Array:
        """From the probability of fatigue to that of either failure. Given the frequency, they are independent."""
        return fatigue - (1 - fatigue) * np.expm1(-self.collapse[design](frequencies)) if self.collapse else fatigue

    def thinned(self) -> "PhysicsTables":
        frequency, damage, collapse = (
            {name: c.thinned() for name, c in curves.items()} for curves in (self.frequency, self.damage, self.collapse)
        )
        effects, ground = tuple(own.thinned() for own in self.effects), {k: c.thinned() for k, c in self.ground.items()}
        return PhysicsTables(frequency, damage, (), effects, collapse, (), self.scour, ground, upkeep=self.upkeep)
