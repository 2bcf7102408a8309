"""The figures of a design study, each with its errors, from one set of tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision.continuous import figures
from bn_owt.decision.continuous.accuracy import Figure, value_of
from bn_owt.decision.continuous.discretisation import Discretisation
from bn_owt.decision.continuous.refinement import refine
from bn_owt.decision.estimate import Estimate
from bn_owt.decision.problem import Caps, Question
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.model import Chain
from bn_owt.studies.design.tables import PhysicsTables

_RANKING_TOLERANCE = 0.15


@dataclass(frozen=True, eq=False)
class Measured:
    """Values with the three parts of their numerical error.

    `seed_scatter` stands apart: it is the standard error due to the random loads, None with one seed.
    """

    value: Array
    discretisation: Array
    sampling: Array
    interpolation: Array
    seed_scatter: Array | None

    @property
    def error(self) -> Array:
        return self.discretisation + self.sampling + self.interpolation


def question(inputs: Schema, test: str, slack: float = 1.0) -> Question:
    """With the test bought or not, and under the target reliability, times `slack`."""
    caps: Caps = {"failure": min(inputs.target.failure_probability * slack, 1)} if inputs.target else {}
    return Question({"test": test}, caps=caps)


def analyse(chain: Chain) -> tuple[Discretisation, dict[str, Measured]]:
    inputs, tables = chain.inputs, chain.tables
    first = chain.model()._first_tables(inputs.seed, inputs.numerics.tolerance)
    source, accuracies = refine(first, lambda trial: list(_watched(trial, inputs).values()))
    found = dict(zip(_watched(source, inputs), accuracies, strict=True))

    def values(base: Discretisation, slack: float = 1.0) -> dict[str, Array]:
        return {name: value_of(figure) for name, figure in _watched(base, inputs, slack).items()}

    def refilled(base: Discretisation, other: PhysicsTables, *nodes: str) -> Discretisation:
        specs = replace(chain, tables=other).model()._specs
        return base.with_specs(base.specs | {name: specs[name] for name in nodes if name in specs})

    # Coarse bins do for a difference this small, but not where a target makes the choice jump.
    base = source if inputs.target else first
    plain = values(base)
    thinned = values(refilled(base, tables.thinned(), "E_effective", "f_soil", "f_n1", "FLD", "multiplier"))
    left_out = [values(refilled(source, replace(tables, damage=damage), "FLD")) for damage in tables.leave_one_out]
    # Under a target, an error in a failure probability can admit or rule out a design.
    best = found["failure"].value <= (inputs.target.failure_probability if inputs.target else 1)
    doubt = np.max(
        (found["failure"].discretisation + found["failure"].sampling) / found["failure"].value.clip(1e-300),
        where=best & (found["failure"].value > 1e-8),
        initial=0,
    )
    shifted = [values(source, np.exp(sign * doubt)) for sign in (-1, 1)] if inputs.target else []
    measured = {}
    for name, accuracy in found.items():
        flips = np.max([np.abs(other[name] - accuracy.value) for other in shifted], axis=0) if shifted else 0
        # A spline's error falls sixteenfold when its step is halved, but only fourfold at a kink.
        interpolation = np.abs(thinned[name] - plain[name]) / 3
        jackknife = (
            np.std([other[name] for other in left_out], axis=0) * np.sqrt(len(left_out) - 1) if left_out else None
        )
        measured[name] = Measured(
            accuracy.value, accuracy.discretisation + flips, accuracy.sampling, interpolation, jackknife
        )
    return source, measured


def value_of_resolving(chain: Chain, designs: Sequence[str], node: str) -> Estimate:
    """The value of knowing one uncertainty exactly, with no soil test, from a diagram in which it is a node."""
    ignorant = question(chain.inputs, "no")
    informed = replace(ignorant, revealed=(node,), before="design")

    def gain(source: Discretisation) -> list[Figure]:
        outcomes = figures.solved(source, informed), figures.solved(source, ignorant)
        figure = figures.gain(f"the value of knowing {node!r}", *outcomes, _RANKING_TOLERANCE)
        floor = 0.002 * abs(outcomes[1].value)
        # The value hangs on how close the designs lie, also where no choice changes yet to show that.
        gaps = figures.option_worths(outcomes[1], "design", _RANKING_TOLERANCE)
        return [
            replace(figure, allowed=lambda value: np.maximum(_RANKING_TOLERANCE * np.abs(value), floor)),
            replace(gaps, allowed=lambda value: np.maximum(0.2 * np.abs(value - outcomes[1].value), 3 * floor)),
        ]

    first = chain.model(designs, node)._first_tables(chain.inputs.seed, _RANKING_TOLERANCE)
    return refine(first, gain)[1][0].estimate()


def contenders(costs: Mapping[str, float], failure: Array) -> list[str]:
    """All designs but those for which a cheaper one is clearly safer, which no information would bring back."""
    price = np.array(list(costs.values()))
    beaten = ((price[:, None] >= price) & (failure[:, None] > 2 * failure)).any(axis=1)
    return [name for name, lost in zip(costs, np.ravel(beaten), strict=True) if not lost]


def _watched(source: Discretisation, inputs: Schema, slack: float = 1.0) -> dict[str, Figure]:
    tolerance, by = source.settings.tolerance, ("design",)
    untested, bought = question(inputs, "no", slack), question(inputs, "yes", slack)
    questions = (
        untested,
        bought,
        replace(bought, hidden=("Z",)),
        replace(untested, revealed=("E_soil",), before="design"),
    )
    prior, tested, blind, clairvoyant = (figures.solved(source, asked) for asked in questions)
    any_design = figures.freed(prior, "design")

    def mean(node: str) -> Figure:
        scale = source.graph.chance[node].scale
        assert scale is not None
        figure = figures.mean(any_design, node, scale.means, tolerance, by)
        return replace(figure, allowed=lambda value: tolerance * np.maximum(value, 1e-6))

    def utility(figure: Figure) -> Figure:
        """Held to a share of the whole cost; the differences between costs have figures of their own."""
        return replace(figure, allowed=lambda value: 0.05 * tolerance * np.abs(value))

    def gain(figure: Figure) -> Figure:
        """Under a target the scatter of the costs is no scale for a value that is small or zero."""
        floor = 0.01 * tolerance * abs(prior.value) if inputs.target else 0
        return replace(figure, allowed=lambda value: np.maximum(figure.allowed(value), floor))

    return {
        "prior": utility(figures.worth(prior, tolerance)),
        "tested": utility(figures.worth(tested, tolerance)),
        "test": gain(figures.gain("the value of the test", tested, blind, tolerance)),
        "perfect": gain(figures.gain("the value of perfect information", clairvoyant, prior, tolerance)),
        "designs": figures.option_worths(prior, "design", tolerance),
        "failure": figures.probability(any_design, "failure", 1, tolerance, by),
    } | {node: mean(node) for node in ("f_n1", "FLD", "multiplier") if node in source.specs}
