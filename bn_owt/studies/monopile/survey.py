"""One pile in detail: how it stands under the largest mean thrust, and where it tires."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.assembly import Standing
from bn_owt.studies.monopile.excitation import largest_thrust
from bn_owt.studies.monopile.family import families
from bn_owt.studies.monopile.fatigue import all_spots, lifetime_equivalent, simulate_once

_DEFLECTIONS = np.array([1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1])
"""Shares of the diameter at which the soil's curves are tabulated."""


@dataclass(frozen=True)
class HotSpot:
    """`depth` is below the mudline and `angle` (rad) from downwind. `equivalent_load` is the DEL there, in N m."""

    depth: float
    angle: float
    damage: float
    equivalent_load: float

    def __str__(self) -> str:
        place = f"{abs(self.depth):.1f} m {'below' if self.depth > 0 else 'above'} the mudline"
        return f"{place if abs(self.depth) > 0.05 else 'at the mudline'}, {np.degrees(self.angle):.0f}° from downwind"


@dataclass(frozen=True, eq=False)
class Survey:
    """Tables in SI, by `depth` below the mudline: the `pile` at rest, its `springs`, and `fatigue` at each spot.

    `tower` is the tower's hot spot, where the tower is not among those spots.
    """

    thrust: float
    pile: pd.DataFrame
    springs: pd.DataFrame
    fatigue: pd.DataFrame
    tower: HotSpot | None

    @property
    def hot_spot(self) -> HotSpot:
        return _worst(self.fatigue)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"pile": self.pile.copy(), "springs": self.springs.copy(), "fatigue": self.fatigue.copy()}


def _worst(spots: pd.DataFrame) -> HotSpot:
    return HotSpot(*map(float, spots.loc[spots["damage"].idxmax()]))


def survey(structure: Standing, execution: Execution) -> Survey:
    plant, beam = structure.plant, structure.beam
    thrust, mudline, extent = largest_thrust(plant), -plant.site.depth, plant.fatigue.hot_spot
    with execution.step(""):
        rest = structure.at_rest(thrust)
        moment = beam.moments(rest.secant, structure.mean_loads(thrust), rest.motion[:, None])[:, 0]
        (family,) = families(plant, [structure], "mudline" if extent == "mudline" else "structure")
    columns = {"depth": mudline - beam.nodes, "deflection": rest.motion[::2], "rotation": rest.motion[1::2]}
    pile = pd.DataFrame({name: column[:-1] for name, column in columns.items()} | {"moment": moment})
    buried = beam.points < mudline - plant.soil.scour
    curves = [
        {"depth": mudline - beam.points[buried], "deflection": y[buried], "resistance": structure.curve(y)[0][buried]}
        for y in np.multiply.outer(_DEFLECTIONS, beam.diameter)
    ]
    spots = all_spots(plant, family)
    wear = simulate_once(plant, [spots], execution, "Along and around the pile")
    fatigue = {"depth": spots.of(family.sections.depth), "angle": spots.angle, "damage": wear.damage.mean(axis=0)}
    table = pd.DataFrame(fatigue | {"equivalent_load": lifetime_equivalent(plant, wear.equivalent)})
    apart = spots.of(family.sections.on_tower) & (extent == "pile")
    return Survey(
        thrust,
        pile[beam.nodes[:-1] <= plant.structure.span[0]].sort_values("depth", ignore_index=True),
        pd.concat(map(pd.DataFrame, curves)).sort_values(["depth", "deflection"], ignore_index=True),
        table[~apart].groupby(["depth", "angle"], as_index=False).max(),
        _worst(table[apart]) if apart.any() else None,
    )
