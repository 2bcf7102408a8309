"""What a storm study finds, as data and as sentences."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from bn_owt._arrays import Array
from bn_owt.studies.result import Result
from bn_owt.studies.storm.demands import Demands
from bn_owt.studies.storm.findings import DemandFit, Exceedance, Fragility
from bn_owt.studies.storm.hazard import Converted
from bn_owt.studies.storm.inputs import Schema
from bn_owt.studies.wording import euros, figure_lines, roughly, years

LIMITS = {"dnv": "DNV", "mcr": "M_cr"}


@dataclass(frozen=True, eq=False, repr=False)
class StormResult(Result):
    """Probability and loss are those of one turbine, which collapses with its tower or its pile."""

    annual_failure_probability: float
    annual_failure_probability_error: float
    annual_failure_probability_seed_scatter: float
    curves: tuple[Fragility, ...]
    analyses: tuple[Fragility, ...]
    demand: tuple[DemandFit, ...]
    loss_exceedance: tuple[Exceedance, ...]
    _inputs: Schema
    _storms: tuple[Converted, ...]
    _demands: Demands
    _annual_by_curve: Mapping[tuple[str, str], float]
    _unfitted: float
    _governing: str
    _typical_storm: float
    _make_history: Callable[[], Mapping[str, Array] | None]

    @property
    def average_annual_loss(self) -> float:
        return self.annual_failure_probability * self._inputs.loss.per_collapse

    @property
    def _annual(self) -> tuple[float, float, float]:
        return (
            self.annual_failure_probability,
            self.annual_failure_probability_error,
            self.annual_failure_probability_seed_scatter,
        )

    def _row(self) -> dict[str, Any]:
        scales = {"annual_failure_probability": 1, "average_annual_loss": self._inputs.loss.per_collapse}
        return {
            name + suffix: scale * value
            for name, scale in scales.items()
            for suffix, value in zip(("", "_error", "_seed_scatter"), self._annual, strict=True)
        }

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        def long(curves: tuple[Fragility, ...], *columns: str) -> pd.DataFrame:
            return pd.DataFrame(
                {name: getattr(c, name) for name in columns} | asdict(p) for c in curves for p in c.points
            )

        return {
            "curves": long(self.curves, "component", "limit_state"),
            "analyses": long(self.analyses, "analysis", "component", "limit_state", "duration"),
            "loss_exceedance": pd.DataFrame(map(asdict, self.loss_exceedance)),
            "maxima": self._demands.maxima.copy(),
        } | ({"storms": pd.DataFrame(self._storm_rows())} if self._storms else {})

    def _storm_rows(self) -> list[dict[str, Any]]:
        return [
            asdict(storm.hazard)
            | {f"simulated_{name}": getattr(storm.simulated, name) for name in ("wind_speed", "wave_height")}
            | {"depth_limited": storm.depth_limited}
            for storm in self._storms
        ]

    def _findings(self) -> dict[str, Any]:
        def listed(curve: Fragility) -> dict[str, Any]:
            found = asdict(curve) | {"points": [asdict(point) for point in curve.points]}
            return {key: value for key, value in found.items() if key != "analysis" or value}

        loss = self._inputs.loss
        return self._row() | {
            "loss_per_collapse": loss.per_collapse,
            "farm_average_annual_loss": loss.turbines * self.average_annual_loss,
            "loss_exceedance": [asdict(point) for point in self.loss_exceedance],
            "curves": [listed(curve) for curve in self.curves],
            "analyses": [listed(curve) for curve in self.analyses],
            "demand": [asdict(own) | {"fits": [asdict(fit) for fit in own.fits]} for own in self.demand],
            "storms": self._storm_rows(),
        }

    def _headline(self) -> str:
        (value, error, _), loss = self._annual, self._inputs.loss.per_collapse
        if error > value:
            return (
                "Storms bring this turbine down with an annual probability of at most "
                f"{min(value + error, 1):.1e}, which "
                f"costs at most {roughly((value + error) * loss)} a year."
            )
        return (
            f"Storms bring this turbine down with an annual probability of {value:.1e}, which costs "
            f"{roughly(value * loss)} a year. The {self._governing} governs."
        )

    def _key_figures(self) -> list[tuple[str, str, str]]:
        (value, error, scatter), loss = self._annual, self._inputs.loss
        stakes = {"Average annual loss": loss.per_collapse}
        stakes |= (
            {f"The same for {loss.turbines} turbines": loss.turbines * loss.per_collapse} if loss.turbines > 1 else {}
        )
        label = f"Annual probability of collapse ({LIMITS[self._inputs.storm.limit_state]})"
        return [
            (label, f"{value:.2e} ± {error:.1e}", f"{scatter:.1e}"),
            *((name, euros(stake * value, stake * error), roughly(stake * scatter)) for name, stake in stakes.items()),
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

    def _summary(self) -> list[str]:
        return [
            self._headline(),
            "",
            *figure_lines(self._key_figures()),
            "",
            f"{'':18}{'median storm, years':>22}{'annual probability':>21}",
            *(
                f"  {f'{c.component}, {LIMITS[c.limit_state]}':16}{self._median(c):>22}"
                f"{self._annual_by_curve[c.component, c.limit_state]:21.1e}"
                for c in self.curves
            ),
            "",
            *self._remarks(),
            *self._file_notes(),
            *self._basis_notes(),
        ]

    def _remarks(self) -> list[str]:
        remarks = [f"Half of the risk comes from storms of up to {years(self._typical_storm)} years."]
        first, last = self.loss_exceedance[0], self.loss_exceedance[-1]
        if last.turbines > 1:
            remarks.append(
                f"In a year the farm loses a turbine with a probability of {first.probability:.1e}, and all "
                f"{last.turbines} with {last.probability:.1e}."
            )
        return remarks
