"""One pile in detail: how it stands under the largest mean thrust, and where it tires."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bn_owt._arrays import Array
from bn_owt.monopile.anchors import AnchorPiles, Anchors
from bn_owt.monopile.assembly import Monopile
from bn_owt.monopile.embedded import spring_tables
from bn_owt.monopile.fatigue import FatigueCheck, angles_of, fatigue_everywhere
from bn_owt.monopile.hot_spots import HotSpot, damage_everywhere, with_tower
from bn_owt.monopile.load_spectra import load_spectra
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.runtime.execution import Execution


@dataclass(frozen=True, eq=False)
class PileDetail:
    """Tables in SI, by `depth` below the mudline: the `pile` at rest, its `springs`, and `fatigue` at each spot.

    `tower` is the tower's hot spot, where the tower is not among those spots.
    """

    thrust: float
    pile: pd.DataFrame
    springs: dict[str, pd.DataFrame]
    fatigue: pd.DataFrame
    tower: HotSpot | None

    @property
    def hot_spot(self) -> HotSpot:
        return _worst(self.fatigue)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"pile": self.pile, **self.springs, "fatigue": self.fatigue}
        return {name: table.copy() for name, table in tables.items() if len(table)}


def _worst(spots: pd.DataFrame) -> HotSpot:
    return HotSpot(*map(float, spots.loc[spots["damage"].idxmax()]))


def in_detail(
    monopile: Monopile, loads: LifetimeLoads, check: FatigueCheck, anchors: AnchorPiles | None, execution: Execution
) -> PileDetail:
    """Without `anchors`, cycles are counted at every spot."""
    beam, thrust, mudline, wider = monopile.beam, loads.largest_thrust, -monopile.support.depth, with_tower(check)
    with execution.step(""):
        rest = monopile.at_rest(thrust)
        moment = beam.moments(rest.secant, monopile.mean_loads(thrust), rest.motion[:, None])[:, 0]
    columns = {"depth": mudline - beam.nodes, "deflection": rest.motion[::2], "rotation": rest.motion[1::2]}
    pile = pd.DataFrame({name: column[:-1] for name, column in columns.items()} | {"moment": moment})
    if anchors:
        damage, load = execution.cached(_estimated, monopile, loads, wider, anchors)
    else:
        found = fatigue_everywhere([monopile], loads, wider, "Along and around the pile", execution)
        damage, load = (
            found.damage.mean(axis=0),
            (found.lifetime_del**check.del_slope).mean(axis=0) ** (1 / check.del_slope),
        )
    sections, angles = monopile.sections(wider.extent), angles_of(loads)
    spots = {"depth": sections.depth.repeat(len(angles)), "angle": np.tile(angles, len(sections.depth))}
    table = pd.DataFrame(spots | {"damage": damage.ravel(), "equivalent_load": load.ravel()})
    apart = sections.on_tower.repeat(len(angles)) & (check.extent == "pile")
    return PileDetail(
        thrust,
        pile[beam.nodes[:-1] <= monopile.tower_base].sort_values("depth", ignore_index=True),
        spring_tables(monopile),
        table[~apart].groupby(["depth", "angle"], as_index=False).max(),
        _worst(table[apart]) if apart.any() else None,
    )


def _estimated(
    monopile: Monopile, loads: LifetimeLoads, check: FatigueCheck, anchors: AnchorPiles, execution: Execution
) -> Array:
    terms = load_spectra(loads, execution), Anchors.of(anchors, execution)
    with execution.step(""):
        return damage_everywhere(monopile, loads, check, *terms)
