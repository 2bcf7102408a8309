"""What an ageing study finds."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from bn_owt._arrays import Array
from bn_owt.site.constants import YEAR
from bn_owt.studies.ageing.findings import Lifetime, Reference, Varied
from bn_owt.studies.ageing.inputs import Schema
from bn_owt.studies.monopile.survey import Survey
from bn_owt.studies.result import Result, plain
from bn_owt.studies.wording import KeyFigure, aligned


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
        lists = {"variations": self.variations, "scenarios": self.scenarios}
        return {name: pd.DataFrame(plain(own)) for name, own in lists.items() if own} | self._survey.tables

    def _row(self) -> dict[str, Any]:
        reference = self.reference
        row = {"frequency": reference.frequency, "equivalent_load": reference.equivalent_load}
        return row | {"damage": reference.hot_spot.damage} | {f"life_{s.name}": s.hot_spot_life for s in self.scenarios}

    @property
    def headline(self) -> str:
        ratios = [100 * (variation.del_ratio - 1) for variation in self.variations]
        loads = (
            f"The changes of soil move the fatigue load at the mudline by {min(ratios):+.1f} to {max(ratios):+.1f} %"
        )
        if not self.scenarios:
            return f"{loads}."
        lives = [scenario.hot_spot_life / YEAR for scenario in self.scenarios]
        return (
            f"{loads}. A pile built to last just {self._inputs.fatigue.life / YEAR:g} years would last "
            f"{min(lives):.1f} to {max(lives):.1f}."
        )

    def _key_figures(self) -> list[KeyFigure]:
        def figure(label: str, value: float, scatter: float | None, scale: float, unit: str) -> KeyFigure:
            return KeyFigure(
                label, f"{value / scale:.1f} {unit}", "" if scatter is None else f"{scatter / scale:.2g} {unit}"
            )

        reference, design = self.reference, self._inputs.fatigue.life / YEAR
        load = reference.equivalent_load, reference.equivalent_load_seed_scatter
        return [
            figure("Fatigue load (DEL) at the mudline in unchanged soil", *load, 1e6, "MN m"),
            figure("Life of this pile in unchanged soil", reference.life, reference.life_seed_scatter, YEAR, "years"),
            *(
                figure(
                    f"Life in {s.name}, of one built to last {design:g} years",
                    s.hot_spot_life,
                    s.hot_spot_life_seed_scatter,
                    YEAR,
                    "years",
                )
                for s in self.scenarios
            ),
        ]

    def _lives(self) -> list[tuple[str, ...]]:
        """A table with its headings."""
        rows = [
            (s.name, f"{s.hot_spot_life / YEAR:.1f}", f"{s.miner_life / YEAR:.1f}", f"{s.paper_life / YEAR:.2f}")
            for s in self.scenarios
        ]
        return [("Those lives in years", "At the hot spot", "Miner's, at the mudline", "As 1 / DEL"), *rows]

    def _details(self) -> list[str]:
        reference, frequencies = self.reference, [variation.frequency for variation in self.variations]
        return [
            f"First frequency: {reference.frequency:.4f} Hz, moving between {min(frequencies):.4f} and "
            f"{max(frequencies):.4f} Hz.",
            f"Hot spot in unchanged soil: {reference.hot_spot}.",
            *(["", *aligned(self._lives())] if self.scenarios else []),
        ]
