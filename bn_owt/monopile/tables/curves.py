"""The curves of all designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.monopile.tables.effects import Effect, Scour
from bn_owt.reliability.estimates import load_errors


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
class PhysicsTables:
    """By design. `leave_one_out` has the damage curves again, scattered as without each group of load seeds in turn.

    `collapse` is -ln(1 - P) against the frequency, for the probability P of collapse in a storm over the life.
    `ground` has "overturning" and "lasting_tilt", if those are checked. `weld_counts` are by point of the damage curve
    and by class of damage.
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
    weld_counts: Mapping[str, Array] = field(default_factory=dict)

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

    def or_collapse(self, design: str, frequencies: Array, fatigue: Array) -> Array:
        """From the probability of fatigue to that of either failure. Given the frequency, they are independent."""
        return fatigue - (1 - fatigue) * np.expm1(-self.collapse[design](frequencies)) if self.collapse else fatigue

    def thinned(self) -> "PhysicsTables":
        frequency, damage, collapse = (
            {name: c.thinned() for name, c in curves.items()} for curves in (self.frequency, self.damage, self.collapse)
        )
        effects, ground = tuple(own.thinned() for own in self.effects), {k: c.thinned() for k, c in self.ground.items()}
        return PhysicsTables(frequency, damage, (), effects, collapse, (), self.scour, ground)
