"""What a design study finds, as data and as sentences."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from bn_owt.studies.advice import Advice
from bn_owt.studies.design.collapse import Collapse
from bn_owt.studies.design.findings import CodeDesign, DesignOutcome, FailureModes, Illustrations, Ranked, SoilModulus
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.soundings import Measurement
from bn_owt.studies.design.tables import Curve, PhysicsTables
from bn_owt.studies.findings import Value
from bn_owt.studies.monopile.survey import HotSpot, Survey
from bn_owt.studies.result import plain
from bn_owt.studies.wording import NEGATIVE_VALUE, aligned, chance, euros, roughly

_MEANING = {
    "E_soil": "the soil's modulus",
    "X": "the soil model's error on the frequency",
    "Delta": "Miner's sum at failure",
}


@dataclass(frozen=True, eq=False, repr=False)
class DesignResult(Advice):
    designs: tuple[DesignOutcome, ...]
    ranking: tuple[Ranked, ...]
    code_design: CodeDesign | None
    hot_spot: HotSpot | None
    soundings: tuple[Measurement, ...]
    soil_modulus: SoilModulus
    failure_modes: FailureModes | None
    _tower_collapse: float
    _collapses: Mapping[str, Collapse]
    _inputs: Schema
    _tower: HotSpot | None
    _make_survey: Callable[[], Survey | None]
    _physics: PhysicsTables
    _make_illustrations: Callable[[], Illustrations]

    @property
    def _survey(self) -> Survey | None:
        """Only tables and reports need it, and for a new optimum it takes a simulation."""
        return self._make_survey()

    @property
    def _illustrations(self) -> Illustrations:
        return self._make_illustrations()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return (
            {
                "frequency": long_table(self._physics.frequency, "E_soil", "f_n1"),
                "damage": long_table(self._physics.damage, "f_n1", "FLD"),
                "designs": pd.DataFrame(plain(self.designs)),
                "policy": pd.DataFrame(plain(self.with_test.outcomes)),
            }
            | ({"ranking": pd.DataFrame(plain(self.ranking))} if self.ranking else {})
            | (self._survey.tables if self._survey else {})
        )

    def _design(self, name: str) -> DesignOutcome:
        return next(design for design in self.designs if design.name == name)

    @property
    def _chosen(self) -> tuple[str, float]:
        best = self._design(self.prior.design)
        deep = f", {best.penetration:g} m deep" if len({design.penetration for design in self.designs}) > 1 else ""
        return f"{best.name} ({best.diameter:g} m x {best.thickness * 1000:g} mm{deep})", best.failure_probability

    def _details(self) -> list[str]:
        best = self._design(self.prior.design)
        lines = [
            f"Untested, {best.name} has a first frequency of {best.mean_frequency:.3f} Hz ({best.frequency_class}) "
            f"and a fatigue failure probability of {chance(best.fatigue_probability)}.",
            *self._storm_sentences(),
            *filter(None, [self._pile_alone_note()]),
            *self._policy_lines(),
        ]
        lines += [f"The hot spot of {best.name} is {self.hot_spot}."] if self.hot_spot else []
        lines += filter(None, [self._slenderness_note()])
        lines += ["", self._code_sentence()] if self.code_design else []
        if self.ranking:
            lines += ["", "Knowing one uncertainty exactly would be worth:"]
            lines += aligned([[e.name, euros(e.value, e.error), _MEANING.get(e.name, "")] for e in self.ranking])
        lines += filter(None, [self._negative_value_note()])
        lines += ["", *map(str, self.soundings), self._soil_sentence()] if self.soundings else []
        return lines

    def _storm_sentences(self) -> list[str]:
        modes, best = self.failure_modes, self._design(self.prior.design)
        if modes is None:
            return []
        before, value = modes.prior_without_collapse.design, modes.value_without_collapse
        return [
            f"It collapses in a storm with a probability of {chance(best.collapse_probability or 0)}, by its "
            f"{modes.component}. So {modes.governing} governs.",
            f"Without storms the optimum would be {'the same' if before == best.name else before}, and the test worth "
            f"{euros(value.value, value.error)}.",
        ]

    def _soil_sentence(self) -> str:
        modulus = self.soil_modulus
        return (
            f"With that, the soil's modulus has a mean of {modulus.mean / 1e6:.3g} MPa and a CoV of {modulus.cov:.2f}."
        )

    def _slenderness_note(self) -> str:
        grid, best = self._inputs.grid, self._design(self.prior.design)
        if grid is None or grid.size == len(self.designs):
            return ""
        thinner = [wall for wall in grid.thickness if wall < best.thickness - 1e-9]
        binds = bool(thinner) and not grid.admits(best.diameter, max(thinner))
        return (
            f"grid.slenderness_limit rules out {grid.size - len(self.designs)} of {grid.size} designs"
            f"{f', and a thinner wall for {best.name}' * binds}."
        )

    def _pile_alone_note(self) -> str:
        storm = self._inputs.storm
        modes = ["fatigue"] * (self._inputs.fatigue.hot_spot != "structure" and not self._inputs.has_own_damage)
        modes += ["collapse"] * bool(storm and storm.extent == "pile")
        return f"For {' and '.join(modes)}, the pile counts and the tower does not." if modes else ""

    def _negative_value_note(self) -> str:
        values: list[Value | Ranked] = [self.value_of_information, self.value_of_perfect_information, *self.ranking]
        return NEGATIVE_VALUE if self._inputs.target and any(entry.value < 0 for entry in values) else ""

    def _code_sentence(self) -> str:
        code, best = self.code_design, self._design(self.prior.design)
        if code is None:
            return "No design passes the code's deterministic check."
        if code.design == best.name:
            return f"The code's deterministic check picks {best.name} too."
        extra = code.construction_cost - best.construction_cost
        return (
            f"The code's deterministic check would pick {code.design}: {roughly(abs(extra))} "
            f"{'more' if extra > 0 else 'less'} in steel, with a real failure probability of "
            f"{chance(code.failure_probability)}."
        )


def long_table(curves: Mapping[str, Curve], x: str, y: str) -> pd.DataFrame:
    return pd.concat([pd.DataFrame({"design": name, x: c.x, y: c.y}) for name, c in curves.items()], ignore_index=True)
