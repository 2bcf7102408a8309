"""Uncertain inputs, and what each does alone to the soil's stiffness, the frequency and the damage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import openturns as ot
from scipy.interpolate import CubicSpline

from bn_owt._arrays import Array
from bn_owt.decision import lognormal, normal
from bn_owt.decision.continuous import scores
from bn_owt.decision.continuous.scores import REACH
from bn_owt.reliability.factors import Product, convolved
from bn_owt.studies.design.inputs import Choice, Uncertain

MEDIAN = 2
"""The position of the median among the five values at which an input is tried."""

_LEAST = 1e-12
_TRIED = np.array([-1, -0.5, 0, 0.5, 1])
_FINE = np.linspace(-REACH, REACH, 3001)


@dataclass(frozen=True, eq=False)
class Effect:
    """The logarithms of the factors that an input brings at each of its `values`, by design on the first axis.

    `soil` has one row for all designs. `damage` is what is left once the change of frequency is accounted for.
    A part is None if the input has none.
    """

    name: str
    distribution: Any
    values: Array
    logarithmic: bool
    soil: Array | None = None
    frequency: Array | None = None
    damage: Array | None = None

    def spline(self, part: str, design: int) -> Any:
        """The logarithm of one factor, as a function of the input. Beyond the values tried, its slope goes on."""
        table = getattr(self, part)

        def axis(values: Array) -> Array:
            # A normal variable reaches zero, where a factor ends.
            return (
                np.log(np.maximum(values, _LEAST * self.values[len(self.values) // 2])) if self.logarithmic else values
            )

        curve = CubicSpline(axis(self.values), table[min(design, len(table) - 1)])

        def continued(values: Array) -> Array:
            inside = np.clip(axis(values), curve.x[0], curve.x[-1])
            return np.asarray(curve(inside) + curve(inside, 1) * (axis(values) - inside))

        return continued

    def at_scores(self, part: str, design: int, at: Array) -> Array:
        return np.asarray(self.spline(part, design)(scores.quantile(self.distribution, at)))

    def thinned(self) -> "Effect":
        """Without the two outermost values."""
        parts = {
            part: table[:, 1:-1]
            for part in ("soil", "frequency", "damage")
            if (table := getattr(self, part)) is not None
        }
        return replace(self, values=self.values[1:-1], **parts)


def untried(inputs: Choice, entry: Uncertain, reach: float = 4.5) -> Effect:
    """With five values to try, the outermost at `reach` standard deviations or at the ends of the range."""
    first, second = inputs.parameters(entry)
    if entry.distribution == "uniform":
        return Effect(entry.name, ot.Distribution(ot.Uniform(first, second)), np.linspace(first, second, 5), False)
    if entry.distribution == "normal":
        return Effect(entry.name, normal(mean=first, sd=first * second), first * (1 + second * reach * _TRIED), False)
    distribution = lognormal(mean=first, cov=second)
    return Effect(entry.name, distribution, scores.quantile(distribution, reach * _TRIED), True)


def unit_factor(name: str, cov: float, part: str, power: float) -> Effect:
    """A lognormal variable of mean one that multiplies (power 1) or divides (-1) the frequency or the damage."""
    distribution = lognormal(mean=1, cov=cov)
    values = scores.quantile(distribution, _TRIED)
    return Effect(name, distribution, values, True, **{part: power * np.log(values)[None]})


def products(effects: Sequence[Effect], part: str, designs: int) -> list[Product] | None:
    """For each design, the joint factor of all effects that have this part.

    The distributions of the logarithms are convolved, so that any number of inputs cost one noise variable.
    """
    acting = [effect for effect in effects if getattr(effect, part) is not None]
    if not acting:
        return None
    inputs = [scores.quantile(effect.distribution, _FINE) for effect in acting]
    masses = scores.masses((_FINE[1:] + _FINE[:-1]) / 2)
    distinct = min(max(len(getattr(effect, part)) for effect in acting), designs)
    return [
        _convolved([e.spline(part, design)(x) for e, x in zip(acting, inputs, strict=True)], masses)
        for design in range(distinct)
    ] * (designs // distinct)


def _convolved(terms: Sequence[Array], masses: Array) -> Product:
    if len(terms) == 1 and ((rising := (np.diff(terms[0]) > 0).all()) or (np.diff(terms[0]) < 0).all()):
        return Product(_FINE, terms[0] if rising else terms[0][::-1])
    return convolved([(term, masses) for term in terms])
