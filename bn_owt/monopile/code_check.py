"""A standard's deterministic check of frequency, fatigue, lateral capacity and tilt."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.limits.frequency import Bands
from bn_owt.monopile.anchors import AnchorPiles
from bn_owt.monopile.designs import Designs
from bn_owt.monopile.ground import GroundCheck, capacities, extreme_load, lasting_tilts, load_curves
from bn_owt.runtime.execution import Execution


@dataclass(frozen=True)
class CodeCheck:
    """For the capacity, the load is multiplied by `load_factor`, and the soil's strength divided by `soil_factor`."""

    frequency_margin: float
    fatigue_factor: float
    load_factor: float
    soil_factor: float

    def misses(self, bands: Bands, figures: Sequence[float], tilt_limit: float) -> list[str]:
        """In words. The `figures` are those of `code_figures`, and then any of `ground_figures`."""
        frequency, loaded_frequency, damage, used, tilt = (*figures, 0.0, 0.0)[:5]
        clear = all(bands.avoided_by(own, self.frequency_margin) for own in (frequency, loaded_frequency))
        found = {
            f"its frequency of {frequency:.3f} Hz is too near to 1P or 3P": not clear,
            f"its factored damage is {damage * self.fatigue_factor:.2f}": damage * self.fatigue_factor > 1,
            f"it uses {100 * used:.0f} % of its factored capacity": used > 1,
            f"it keeps a tilt of {np.degrees(tilt):.2g}°": tilt > tilt_limit,
        }
        return [words for words, holds in found.items() if holds]


def code_figures(designs: Designs, anchors: AnchorPiles, modulus: float, execution: Execution) -> Array:
    """By design: the first frequency unloaded and under the largest mean thrust, and the damage."""
    with execution.step(""):
        both = [designs.frequencies([modulus], execution, loaded) for loaded in (False, True)]
    return np.column_stack(
        [*both, designs.damages(designs.on_soil(modulus), anchors, "Code check", execution).worst[0]]
    )


def ground_figures(
    designs: Designs, modulus: float, ground: GroundCheck, code: CodeCheck, execution: Execution
) -> Array:
    """By design: the factored load over the factored capacity; and the tilt (rad) that the load itself leaves."""
    found = []
    for monopile in designs.monopiles.values():
        load = extreme_load(monopile.support, designs.loads, ground)
        with execution.step(""):
            curves = load_curves([(monopile, modulus, load.moment / load.shear)], execution)
        shears, tilts = (
            np.log(own).ravel() for own in lasting_tilts(curves, np.ones((1, 1)), load.reversal, ground.cycles)
        )
        used = code.load_factor * load.shear / capacities(curves, np.array([[1 / code.soil_factor]])).item()
        found.append([used, np.exp(np.interp(np.log(load.shear), shears, tilts))])
    return np.array(found)
