"""What a design study finds, as data and as sentences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from bn_owt._interpolation import Curve
from bn_owt.decision import Comparison
from bn_owt.inputs.design import DesignInputs
from bn_owt.limits.frequency import USUAL_MARGIN
from bn_owt.monopile.detail import PileDetail
from bn_owt.monopile.driving import driving_caveats
from bn_owt.monopile.ground import ExtremeLoad, GroundCheck, extreme_load
from bn_owt.monopile.hot_spots import HotSpot
from bn_owt.monopile.parts import ListedCan
from bn_owt.monopile.soundings import Measurement
from bn_owt.monopile.tables.collapse import Collapse
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.reliability.estimates import Value
from bn_owt.reliability.variables import Lognormal
from bn_owt.studies.advice import Advice, Prior
from bn_owt.studies.design.inspections import Inspections
from bn_owt.studies.refusal import refusal
from bn_owt.studies.result import frames_of
from bn_owt.studies.wording import LIKELY_TO_FAIL, NEGATIVE_VALUE, aligned, chance, euros, every, roughly

_MEANING = {
    "E_soil": "the soil's modulus",
    "X": "the soil model's error on the frequency",
    "Delta": "Miner's sum at failure",
}


@dataclass(frozen=True)
class DesignOutcome:
    """One design, built without a test."""

    name: str
    diameter: float
    thickness: float
    penetration: float
    construction_cost: float
    mean_frequency: float
    mean_frequency_error: float
    frequency_class: str
    mean_damage: float
    mean_damage_error: float
    failure_probability: float
    failure_probability_error: float
    fatigue_probability: float
    collapse_probability: float | None
    collapse_probability_error: float | None
    expected_cost: float
    expected_cost_error: float
    overturning_probability: float | None
    overturning_probability_error: float | None
    tilt_probability: float | None
    tilt_probability_error: float | None
    failure_probability_total_error: float
    expected_cost_total_error: float
    pile_mass: float
    tower_mass: float


@dataclass(frozen=True)
class Governing:
    """The check that keeps each size of the optimum from being smaller; None where no smaller design was offered."""

    diameter: str | None
    thickness: str | None
    penetration: str | None


@dataclass(frozen=True)
class FailureModes:
    """Which mode and which component govern the optimum; and the answer as if there were no storms."""

    governing: str
    component: str
    collapse_probability_seed_scatter: float
    prior_without_collapse: Prior
    value_without_collapse: Value


@dataclass(frozen=True)
class SoilModulus:
    mean: float
    cov: float


@dataclass(frozen=True)
class Ranked:
    """What knowing one uncertainty exactly, before the design is chosen, would be worth."""

    name: str
    value: float
    error: float
    total_error: float


@dataclass(frozen=True)
class CodeDesign:
    """The cheapest design that passes the deterministic check, with that check's figures."""

    design: str
    frequency: float
    loaded_frequency: float
    damage: float
    construction_cost: float
    failure_probability: float
    expected_cost: float
    expected_cost_error: float
    expected_cost_total_error: float
    capacity_utilisation: float | None = None
    lasting_tilt: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class DesignResult(Advice):
    designs: tuple[DesignOutcome, ...]
    ranking: tuple[Ranked, ...]
    code_design: CodeDesign | None
    hot_spot: HotSpot | None
    soundings: tuple[Measurement, ...]
    soil_modulus: SoilModulus
    failure_modes: FailureModes | None
    governing: Governing
    cans: tuple[ListedCan, ...]
    inspections: Inspections | None
    _misses: Sequence[str]
    _inputs: DesignInputs
    _modulus: Lognormal
    _physics: PhysicsTables
    _collapses: Mapping[str, Collapse]
    _comparison: Comparison
    _detail: PileDetail | None

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        found = {"frequency": long_table(self._physics.frequency, "E_soil", "f_n1")}
        found |= {"damage": long_table(self._physics.median_damage, "f_n1", "FLD")}
        found |= frames_of(designs=self.designs, policy=self.with_test.outcomes, ranking=self.ranking, cans=self.cans)
        found |= frames_of(inspections=self.inspections.designs if self.inspections else ())
        return found | (self._detail.tables if self._detail else {})

    def _design(self, name: str) -> DesignOutcome:
        return next(design for design in self.designs if design.name == name)

    @property
    def _best(self) -> DesignOutcome:
        return self._design(self.prior.design)

    @property
    def _chosen(self) -> tuple[str, float]:
        best = self._best
        plan = self.inspections and self.inspections.plan(best.name)
        upkeep = f", inspected {every(plan.interval)}" if plan else ""
        if self._inputs.search:
            return f"{best.name} (a pile of {best.pile_mass / 1e3:.0f} t{upkeep})", best.failure_probability
        deep = f", {best.penetration:g} m deep" if len({design.penetration for design in self.designs}) > 1 else ""
        return (
            f"{best.name} ({best.diameter:g} m x {best.thickness * 1000:g} mm{deep}{upkeep})",
            best.failure_probability,
        )

    @property
    def _tires_in_the_tower(self) -> bool:
        site, spot = self._inputs.stated.installation, self.hot_spot
        counts = self._inputs.stated.check.extent == "structure"
        return bool(spot and counts and -spot.depth - site.depth > site.tower_base - 1e-6)

    @property
    def _refusal(self) -> str:
        best, most = self._best, min(self._inputs.target or 1, LIKELY_TO_FAIL)
        ways = {
            "fatigue of the tower" if self._tires_in_the_tower else "fatigue": best.fatigue_probability,
            "collapse in a storm": best.collapse_probability or 0,
            "overturning": best.overturning_probability or 0,
        }
        has_safer = any(
            d.failure_probability <= most and (d.tilt_probability or 0) < LIKELY_TO_FAIL for d in self.designs
        )
        return refusal(best.name, best.failure_probability, ways, best.tilt_probability or 0, has_safer, self._inputs)

    def _pile_sentences(self) -> list[str]:
        """For a design that the search found."""
        best, site = self._best, self._inputs.stated.installation
        if not self._inputs.search:
            return []
        own = [can for can in self.cans if can.design == best.name and can.part == "pile"]
        walls = [1000 * wall for can in own for wall in (can.bottom_thickness, can.top_thickness)]
        thrust = max(self._inputs.stated.loads.rotor.thrust) / 1e6
        given = site.steel.density * sum(can.volume for can in site.tower) or best.tower_mass
        more = f", {100 * (best.tower_mass / given - 1):.0f} % more than as given" * (best.tower_mass > 1.005 * given)
        return [
            f"{best.name} is {best.diameter:.4g} m wide and {own[-1].top - own[0].bottom:.1f} m long, of which "
            f"{best.penetration:g} m are in the soil. Its walls are {min(walls):.0f} to {max(walls):.0f} mm.",
            f"The pile weighs {best.pile_mass / 1e3:.0f} t and the tower {best.tower_mass / 1e3:.0f} t{more}. "
            f"That is at {site.steel.density:.0f} kg/m³, outfitting included. The table cans has all walls.",
            f"They carry {site.top.mass / 1e3:.0f} t on top, and a steady thrust of up to {thrust:.2f} MN.",
            *driving_caveats(best.name, self._inputs.stated.monopiles[best.name]),
        ]

    def _bands_note(self) -> str:
        bands = self._inputs.stated.loads.bands
        return (
            f"The rotor's 1P and 3P bands overlap. One of them is within {100 * USUAL_MARGIN:g} % of that frequency "
            f"for {100 * bands.time_near(self._best.mean_frequency):.0f} % of the life, which is in the damage."
        ) * bands.overlap()

    def _details(self) -> list[str]:
        best = self._best
        alike = " Its walls are sized so that many welds tire almost as soon." * bool(self._inputs.search)
        fatigue = chance(best.fatigue_probability, best.failure_probability_total_error)
        lines = [
            *self._pile_sentences(),
            f"Untested, {best.name} has a first frequency of {best.mean_frequency:.3f} Hz ({best.frequency_class}) "
            f"and a fatigue failure probability of {fatigue}.",
            *filter(None, [self._bands_note()]),
            *(self.inspections.sentences(best.name, self.value_of_information) if self.inspections else ()),
            *self._storm_sentences(),
            *self._ground_sentences(),
            *filter(None, [self._pile_alone_note()]),
            *self._policy_lines(),
        ]
        lines += [f"The hot spot of {best.name} is {self.hot_spot}.{alike}"] if self.hot_spot else []
        lines += filter(None, [self._slenderness_note()])
        lines += ["", self._code_sentence()] if self.code_design and not (self._inputs.search and self._misses) else []
        if self.ranking:
            lines += ["", "Knowing one uncertainty exactly would be worth:"]
            lines += aligned([[e.name, euros(e.value, e.total_error), _MEANING.get(e.name, "")] for e in self.ranking])
        lines += filter(None, [self._negative_value_note()])
        lines += ["", *map(str, self.soundings), self._soil_sentence()] if self.soundings else []
        return lines

    def _storm_sentences(self) -> list[str]:
        modes, best = self.failure_modes, self._best
        if modes is None:
            return []
        collapse = chance(best.collapse_probability or 0, best.collapse_probability_error or 0)
        before, value = modes.prior_without_collapse.design, modes.value_without_collapse
        return [
            f"It collapses in a storm with a probability of {collapse}, by its {modes.component}. "
            f"So {modes.governing} governs.",
            f"Without storms the optimum would be {'the same' if before == best.name else before}, and the test worth "
            f"{euros(value.value, value.total_error)}.",
        ]

    def _extreme_load(self, check: GroundCheck) -> ExtremeLoad:
        designs = self._inputs.design_set.designs
        return extreme_load(designs.monopiles[self.prior.design].support, designs.loads, check)

    def _ground_sentences(self) -> list[str]:
        best, words = (
            self._best,
            {"overturning": "lateral capacity", "tilt": "lasting tilt", "collapse": "collapse in a storm"},
        )
        if best.overturning_probability is None:
            return []
        overturning = chance(best.overturning_probability, best.overturning_probability_error or 0)
        sized = [f"{words.get(way, way)} governs its {size}" for size, way in vars(self.governing).items() if way]
        return [
            f"Its probability of overturning is {overturning}, and that of a tilt beyond its "
            f"limit {chance(best.tilt_probability or 0, best.tilt_probability_error or 0)}.",
            *[f"Among these designs, {'; '.join(sized)}."] * bool(sized),
        ]

    def _soil_sentence(self) -> str:
        mean, cov = self.soil_modulus.mean / 1e6, self.soil_modulus.cov
        return f"With that, the soil's modulus has a mean of {mean:.3g} MPa and a CoV of {cov:.2f}."

    def _slenderness_note(self) -> str:
        inputs, best = self._inputs, self._best
        count = len(set(inputs.stated.piles))
        if inputs.search or not inputs.slenderness_limit or inputs.grid_size == count:
            return ""
        thinner = [wall for wall in inputs.grid_walls if wall < best.thickness - 1e-9]
        binds = bool(thinner) and best.diameter > max(thinner) * inputs.slenderness_limit * (1 + 1e-9)
        return (
            f"grid.slenderness_limit rules out {inputs.grid_size - count} of {inputs.grid_size} designs"
            f"{f', and a thinner wall for {best.name}' * binds}."
        )

    def _pile_alone_note(self) -> str:
        inputs = self._inputs
        modes = ["fatigue"] * (inputs.stated.check.extent != "structure" and not inputs.design_set.own_damage)
        modes += ["collapse"] * bool(inputs.collapse and not inputs.collapse.counts_tower)
        return f"For {' and '.join(modes)}, the pile counts and the tower does not." if modes else ""

    def _negative_value_note(self) -> str:
        values: list[Value | Ranked] = [self.value_of_information, self.value_of_perfect_information, *self.ranking]
        return NEGATIVE_VALUE if self._inputs.target and any(entry.value < 0 for entry in values) else ""

    def _code_sentence(self) -> str:
        code, best = self.code_design, self._best
        if self._inputs.search and not self._misses:
            return f"{best.name} passes the code's deterministic check too."
        if self._inputs.search:
            advice = (
                f"{code.design} passes: build that, or lower target.failure_probability."
                if code
                else "Nor does any other: agree that with the turbine's maker and the certifier."
            )
            return f"{best.name} does not pass the code's deterministic check: {' and '.join(self._misses)}. {advice}"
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
