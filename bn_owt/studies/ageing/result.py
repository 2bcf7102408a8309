"""What an ageing study finds."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bn_owt._arrays import Array
from bn_owt.studies.ageing.inputs import Schema
from bn_owt.studies.monopile.survey import HotSpot, Survey
from bn_owt.studies.result import Result
from bn_owt.studies.sections import YEAR


@dataclass(frozen=True)
class Reference:
    """The unchanged soil. `equivalent_load` is the lifetime DEL at the mudline, in N m."""

    frequency: float
    second_frequency: float
    equivalent_load: float
    largest_del_depth: float
    hot_spot: HotSpot


@dataclass(frozen=True)
class Varied:
    """`scale` is a factor, or a tilt in rad. Ratios of DEL are to the reference's at the mudline.

    `largest_del_excess` is the most by which, in any load case, the largest DEL exceeds the mudline's.
    """

    class_: str
    parameter: str
    scale: float
    frequency: float
    second_frequency: float
    del_ratio: float
    largest_del_depth: float
    largest_del_excess: float


@dataclass(frozen=True)
class Lifetime:
    """In seconds, for a pile that would just last its design life in unchanged soil.

    `hot_spot_life` sums the damage on the S-N curve at the worst spot. `miner_life` takes the damage as the
    mudline's DEL to the power of its slope. `paper_life` is inversely proportional to that DEL.
    """

    name: str
    hot_spot_life: float
    miner_life: float
    paper_life: float


@dataclass(frozen=True, eq=False, repr=False)
class AgeingResult(Result):
    reference: Reference
    variations: tuple[Varied, ...]
    scenarios: tuple[Lifetime, ...]
    _inputs: Schema
    _survey: Survey
    _excess_by_case: Array
    _histories: tuple[tuple[Array, Array], ...]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        found = self._findings()
        return {name: pd.DataFrame(found[name]) for name in ("variations", "scenarios")} | self._survey.tables

    def _row(self) -> dict[str, Any]:
        reference = self.reference
        row = {"frequency": reference.frequency, "equivalent_load": reference.equivalent_load}
        return row | {"damage": reference.hot_spot.damage} | {f"life_{s.name}": s.hot_spot_life for s in self.scenarios}

    def _findings(self) -> dict[str, Any]:
        return {
            "reference": asdict(self.reference),
            "variations": [{key.rstrip("_"): value for key, value in asdict(v).items()} for v in self.variations],
            "scenarios": [asdict(scenario) for scenario in self.scenarios],
        }

    def _headline(self) -> str:
        ratios = [100 * (variation.del_ratio - 1) for variation in self.variations]
        loads = (
            f"The changes of soil move the fatigue load at the mudline by {min(ratios):+.1f} to {max(ratios):+.1f} %"
        )
        if not self.scenarios:
            return f"{loads}."
        lives = [scenario.hot_spot_life / YEAR for scenario in self.scenarios]
        return (
            f"{loads}, and a life of {self._inputs.fatigue.life / YEAR:g} years to between {min(lives):.1f} "
            f"and {max(lives):.1f}."
        )

    def _summary(self) -> list[str]:
        reference, frequencies = self.reference, [variation.frequency for variation in self.variations]
        return [
            self._headline(),
            "",
            f"First frequency: {reference.frequency:.4f} Hz, moving between {min(frequencies):.4f} and "
            f"{max(frequencies):.4f} Hz.",
            f"Hot spot in unchanged soil: {reference.hot_spot}.",
            *(
                ["", f"{'Life in years':18}{'at the hot spot':>17}{'Miner, mudline':>17}{'as 1 / DEL':>13}"]
                if self.scenarios
                else []
            ),
            *(
                f"  {s.name:16}{s.hot_spot_life / YEAR:17.1f}{s.miner_life / YEAR:17.1f}{s.paper_life / YEAR:13.2f}"
                for s in self.scenarios
            ),
            *self._file_notes(),
            *self._basis_notes(),
        ]
