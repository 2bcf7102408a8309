"""The piles to choose from, and all that their tables of frequency and damage depend on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve
from bn_owt.errors import blamed
from bn_owt.monopile import soil_cases
from bn_owt.monopile.anchors import AnchorPiles
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.fatigue import FatigueCheck
from bn_owt.monopile.ground import GroundCheck
from bn_owt.monopile.installation import Installation, Pile
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.monopile.soil_cases import Damages, SoilCase
from bn_owt.monopile.weld_system import WeldSystem
from bn_owt.reliability.variables import Lognormal, Variable
from bn_owt.runtime.execution import Execution


@dataclass(frozen=True)
class Designs:
    """Piles by name, for one turbine on its site."""

    names: tuple[str, ...]
    piles: tuple[Pile, ...]
    installation: Installation
    loads: LifetimeLoads
    check: FatigueCheck

    def with_piles(self, piles: Mapping[str, Pile]) -> "Designs":
        return replace(self, names=tuple(piles), piles=tuple(piles.values()))

    @cached_property
    def monopiles(self) -> dict[str, Monopile]:
        return dict(zip(self.names, map(self.installation.on, self.piles), strict=True))

    @cached_property
    def steel(self) -> Array:
        """By design, the kilograms of cylinder and of cone."""
        return np.array(list(map(self.installation.steel_masses, self.piles)))

    @cached_property
    def mudline_sections(self) -> list[list[float]]:
        """By design, the diameter and the wall."""
        mudline = np.array(-self.installation.depth)
        return [list(map(float, own.support.section(mudline))) for own in self.monopiles.values()]

    def on_soil(self, moduli: Array | float) -> list[SoilCase]:
        """All on one soil, or each on its own."""
        return list(map(SoilCase, self.monopiles.values(), np.broadcast_to(moduli, len(self.names)).tolist()))

    def frequencies(self, moduli: Sequence[float] | Array, execution: Execution, loaded: bool = False) -> Array:
        """By design and soil: on its initial stiffness, or `loaded` with the largest mean thrust."""
        found, thrust = [], self.loads.largest_thrust if loaded else None
        for name, monopile in self.monopiles.items():
            with blamed(f"design {name}"):
                found.append(soil_cases.frequencies(monopile, moduli, thrust, execution))
        return np.array(found)

    @cached_property
    def anchor_piles(self) -> AnchorPiles:
        """The lightest, the middle one and the heaviest."""
        by_mass = sorted(zip(self.steel.sum(axis=1).tolist(), map(repr, self.piles), self.names, strict=True))
        names = dict.fromkeys(by_mass[place][-1] for place in (0, len(by_mass) // 2, -1))
        return AnchorPiles(tuple(self.monopiles[name] for name in names), self.loads, self.check)

    def damages(self, cases: Sequence[SoilCase], anchors: AnchorPiles, step: str, execution: Execution) -> Damages:
        return soil_cases.damages(cases, self.loads, self.check, anchors, step, execution)


@dataclass(frozen=True)
class UncertainInput:
    """It is tried at five `values`, with the others at their medians, and `variants` are the designs with each.

    One that is exactly a factor on the "soil" or the "damage" has that part and its power as `exact`, and no variants.
    """

    name: str
    key: str
    variable: Variable
    values: tuple[float, ...]
    variants: tuple[Designs, ...]
    exact: tuple[str, int] | None


@dataclass(frozen=True)
class DesignSet:
    """The `designs` have all `uncertain` inputs at their medians. `modulus` is E_soil, and the soil model's error on
    the frequency has the `frequency_cov`. The user's own curves, by design, take the place of ours."""

    designs: Designs
    modulus: Lognormal
    frequency_cov: float
    frequency_step: float
    miner_cov: float
    welds: WeldSystem
    uncertain: tuple[UncertainInput, ...] = ()
    own_frequency: tuple[Curve, ...] = ()
    own_damage: tuple[Curve, ...] = ()
    ground: GroundCheck | None = None
    given_anchors: AnchorPiles | None = None

    def with_piles(self, piles: Mapping[str, Pile]) -> "DesignSet":
        uncertain = (replace(own, variants=tuple(v.with_piles(piles) for v in own.variants)) for own in self.uncertain)
        return replace(self, designs=self.designs.with_piles(piles), uncertain=tuple(uncertain))

    @property
    def anchors(self) -> AnchorPiles:
        return self.given_anchors or self.designs.anchor_piles

    @property
    def has_weld_system(self) -> bool:
        """Whether welds other than the worst can be the first to fail."""
        scatters = any(own.key == "fatigue.life_factor" for own in self.uncertain) and self.welds.correlation < 1
        return scatters and self.designs.check.extent != "mudline"

    @property
    def has_own_tables(self) -> bool:
        return bool(self.own_frequency or self.own_damage)

    @property
    def thinning_share(self) -> float:
        """The share of the change on dropping every second point that is taken for the error of interpolation.

        A spline's error falls sixteenfold when its step is halved, but only fourfold at a kink. A user's table may not
        even resolve its peaks.
        """
        return 1 if self.has_own_tables else 1 / 3
