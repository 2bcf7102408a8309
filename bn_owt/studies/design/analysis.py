"""The figures of a design study, each with its errors, from one set of tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.decision import Model
from bn_owt.decision.continuous import figures
from bn_owt.decision.continuous.accuracy import Figure, value_of
from bn_owt.decision.continuous.discretisation import Discretisation
from bn_owt.decision.continuous.refinement import refine
from bn_owt.decision.problem import Question
from bn_owt.studies.design.inputs import Schema
from bn_owt.studies.design.tables import PhysicsTables

PRIOR = Question({"test": "no"})
TESTED = Question({"test": "yes"})
CLAIRVOYANT = replace(PRIOR, revealed=("E_soil",), before="design")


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


def analyse(
    inputs: Schema, tables: PhysicsTables, model: Callable[[PhysicsTables], Model]
) -> tuple[Discretisation, dict[str, Measured]]:
    first = model(tables)._first_tables(inputs.seed, inputs.numerics.tolerance)
    source, found = refine(first, lambda trial: list(_watched(trial).values()))

    def values_with(base: Discretisation, other: PhysicsTables, *nodes: str) -> list[Array]:
        specs = model(other)._specs
        changed = base.with_specs(base.specs | {name: specs[name] for name in nodes})
        return [value_of(figure) for figure in _watched(changed).values()]

    # The first, coarse bins do for a difference this small, and spare refilling the largest table.
    plain, thinned = values_with(first, tables), values_with(first, tables.thinned(), "f_n1", "FLD")
    left_out = [values_with(source, replace(tables, damage=damage), "FLD") for damage in tables.leave_one_out]
    measured = {}
    for index, (name, accuracy) in enumerate(zip(_watched(source), found, strict=True)):
        # A spline's error falls sixteenfold when its step is halved, but only fourfold at a kink.
        interpolation = np.abs(thinned[index] - plain[index]) / 3
        jackknife = (
            np.std([values[index] for values in left_out], axis=0) * np.sqrt(len(left_out) - 1) if left_out else None
        )
        measured[name] = Measured(accuracy.value, accuracy.discretisation, accuracy.sampling, interpolation, jackknife)
    return source, measured


def _watched(source: Discretisation) -> Mapping[str, Figure]:
    tolerance, by = source.settings.tolerance, ("design",)
    prior, tested, clairvoyant = (figures.solved(source, question) for question in (PRIOR, TESTED, CLAIRVOYANT))
    blind = figures.solved(source, replace(TESTED, hidden=("Z",)))
    any_design = figures.freed(prior, "design")

    def mean(node: str) -> Figure:
        scale = source.graph.chance[node].scale
        assert scale is not None
        figure = figures.mean(any_design, node, scale.means, tolerance, by)
        return replace(figure, allowed=lambda value: tolerance * np.maximum(value, 1e-6))

    def utility(figure: Figure) -> Figure:
        """Held to a share of the whole cost; the differences between costs have figures of their own."""
        return replace(figure, allowed=lambda value: 0.05 * tolerance * np.abs(value))

    return {
        "prior": utility(figures.worth(prior, tolerance)),
        "tested": utility(figures.worth(tested, tolerance)),
        "test": figures.gain("the value of the test", tested, blind, tolerance),
        "perfect": figures.gain("the value of perfect information", clairvoyant, prior, tolerance),
        "designs": figures.option_worths(prior, "design", tolerance),
        "failure": figures.probability(any_design, "failure", 1, tolerance, by),
        "frequency": mean("f_n1"),
        "damage": mean("FLD"),
    }
