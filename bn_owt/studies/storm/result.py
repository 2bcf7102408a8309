"""What a storm study finds, as data and as sentences."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bn_owt._arrays import Array
from bn_owt.studies.result import Result, columns, plain
from bn_owt.studies.storm.demands import Demands
from bn_owt.studies.storm.findings import DemandFit, Exceedance, Fragility, StormState
from bn_owt.studies.storm.hazard import Converted
from bn_owt.studies.storm.inputs import Schema
from bn_owt.studies.wording import KeyFigure, aligned, roughly, years

LIMITS = {"dnv": "DNV", "mcr": "M_cr"}


@dataclass(frozen=True, eq=False, repr=False)
class StormResult(Result):
    """Probability and loss are those of one turbine, which collapses with its tower or its pile."""

    annual_failure_probability: float
    annual_failure_probability_error: float
    annual_failure_probability_seed_scatter: float
    average_annual_loss: float
    average_annual_loss_error: float
    average_annual_loss_seed_scatter: float
    loss_per_collapse: float
    curves: tuple[Fragility, ...]
    analyses: tuple[Fragility, ...]
    demand: tuple[DemandFit, ...]
    loss_exceedance: tuple[Exceedance, ...]
    storms: tuple[StormState, ...]
    _inputs: Schema
    _storms: tuple[Converted, ...]
    _demands: Demands
    _annual_by_curve: Mapping[tuple[str, str], float]
    _unfitted: float
    _governing: str
    _typical_storm: float
    _make_history: Callable[[], Mapping[str, Array] | None]

    @property
    def _annual(self) -> tuple[float, float, float]:
        return (
            self.annual_failure_probability,
            self.annual_failure_probability_error,
            self.annual_failure_probability_seed_scatter,
        )

    def _row(self) -> dict[str, Any]:
        loss = self.average_annual_loss, self.average_annual_loss_error, self.average_annual_loss_seed_scatter
        return columns("annual_failure_probability", *self._annual) | columns("average_annual_loss", *loss)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        def long(curves: tuple[Fragility, ...], *names: str) -> pd.DataFrame:
            return pd.DataFrame({name: getattr(c, name) for name in names} | plain(p) for c in curves for p in c.points)

        return {
            "curves": long(self.curves, "component", "limit_state"),
            "analyses": long(self.analyses, "analysis", "component", "limit_state", "duration"),
            "loss_exceedance": pd.DataFrame(plain(self.loss_exceedance)),
            "maxima": self._demands.maxima.copy(),
        } | ({"storms": pd.DataFrame(plain(self.storms))} if self.storms else {})

    @property
    def headline(self) -> str:
        (value, error, _), loss = self._annual, self._inputs.loss.per_collapse
        if error > value:
            return (
                f"Storms bring this turbine down with an annual probability of at most {min(value + error, 1):.1e}, "
                f"which costs at most {roughly((value + error) * loss)} a year."
            )
        return (
            f"Storms bring this turbine down with an annual probability of {value:.1e}, which costs "
            f"{roughly(value * loss)} a year. The {self._governing} governs."
        )

    def _key_figures(self) -> list[KeyFigure]:
        (value, error, scatter), loss = self._annual, self._inputs.loss
        stakes = {"Average annual loss": loss.per_collapse}
        stakes |= (
            {f"The same for {loss.turbines} turbines": loss.turbines * loss.per_collapse} if loss.turbines > 1 else {}
        )
        label = f"Annual probability of collapse ({LIMITS[self._inputs.storm.limit_state]})"
        return [
            KeyFigure(label, f"{value:.2e} ± {error:.1e}", f"{scatter:.1e}"),
            *(
                KeyFigure.in_euros(name, stake * value, stake * error, stake * scatter)
                for name, stake in stakes.items()
            ),
        ]

    def _analysis(self, number: int, component: str, limit: str) -> Fragility:
        return next(c for c in self.analyses if (c.analysis, c.component, c.limit_state) == (number, component, limit))

    def _median(self, curve: Fragility) -> str:
        if curve.median_return_period:
            return years(curve.median_return_period)
        first, last = curve.points[0], curve.points[-1]
        return (
            f"under {years(first.return_period)}" if first.probability >= 0.5 else f"over {years(last.return_period)}"
        )

    def _details(self) -> list[str]:
        rows = [
            (
                f"{c.component}, {LIMITS[c.limit_state]}",
                self._median(c),
                f"{self._annual_by_curve[c.component, c.limit_state]:.1e}",
            )
            for c in self.curves
        ]
        return [*aligned([("", "Median storm, years", "Annual probability"), *rows]), "", *self._remarks()]

    def _remarks(self) -> list[str]:
        remarks = [f"Half of the risk comes from storms of up to {years(self._typical_storm)} years."]
        first, last = self.loss_exceedance[0], self.loss_exceedance[-1]
        if last.turbines > 1:
            remarks.append(
                f"In a year the farm loses a turbine with a probability of {first.probability:.1e}, and all "
                f"{last.turbines} with {last.probability:.1e}."
            )
        return remarks
