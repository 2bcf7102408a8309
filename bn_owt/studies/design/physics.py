"""From a design study's inputs to its tables of frequency and lifetime damage."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.errors import InputError, warn
from bn_owt.studies.design.effects import Effect
from bn_owt.studies.design.inputs import Design, Schema
from bn_owt.studies.design.probes import Probe, damages, frequencies
from bn_owt.studies.design.tables import Curve, PhysicsTables, lattice
from bn_owt.studies.execution import Execution
from bn_owt.studies.monopile.assembly import support_of
from bn_owt.studies.monopile.excitation import check_record
from bn_owt.studies.monopile.fatigue import check_work

_SOIL_STEP = 0.4
_LIKELY = 2.5
_COVERED = 5.5
"""With several uncertain inputs, the tables reach this far out in their joint effect, not in each at once."""


def steel_masses(inputs: Schema, design: Design) -> Array:
    """Of the cylinders and of the cones, in kg."""
    support = support_of(inputs, design)
    return support.steel.density * np.array(
        [sum(c.volume for c in support.cans if c.is_conical == cone) for cone in (False, True)]
    )


def lognormal_span(mean: float, cov: float, score: float) -> Array:
    """A lognormal variable at minus and plus a normal score."""
    sd = math.sqrt(math.log1p(cov**2))
    return np.asarray(mean * np.exp(-(sd**2) / 2 + score * sd * np.array([-1, 1])))


def median_modulus(inputs: Schema) -> float:
    return float(lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, 0)[0])


def check_least_work(inputs: Schema) -> None:
    """Refuses at once what would be refused later, since a design's table has at least five points."""
    if not inputs.has_own_damage:
        check_work(inputs, 5 * len(inputs.candidates))


def frequency_curves(inputs: Schema, moduli: Array, held: bool, execution: Execution) -> dict[str, Curve]:
    """The first frequency of each design over these moduli, and over all real soils."""
    real, designs = _real_soils(inputs), inputs.candidates
    moduli = lattice(min(*moduli, real[0]), max(*moduli, real[1]), _SOIL_STEP)
    frequencies(inputs, [Probe(design, real[1]) for design in designs], execution, loaded=True)
    values = frequencies(inputs, [Probe(design, modulus) for design in designs for modulus in moduli], execution)
    curves = {
        d.name: Curve(moduli, row, held) for d, row in zip(designs, values.reshape(len(designs), -1), strict=True)
    }
    check_record(inputs, np.concatenate([curve(np.array([inputs.soil.modulus.mean])) for curve in curves.values()]))
    return curves


def modulus_for(inputs: Schema, curve: Curve, wanted: Array) -> Array:
    """The soil that gives each frequency, or the nearest real soil."""
    real = _real_soils(inputs)
    used = np.isin(curve.x, lattice(*real, _SOIL_STEP))
    # Without the points that a wide prior adds, so that the soils, which key the cache, do not move with the prior.
    ends = Curve(curve.x[used], curve.y[used])(np.array(real))
    inverse = CubicSpline(np.log(curve.y[used]), np.log(curve.x[used]))
    return np.asarray(np.exp(inverse(np.log(np.clip(wanted, *ends)))))


def soil_span(inputs: Schema, effects: Sequence[Effect], score: float) -> Array:
    """The effective modulus at about minus and plus a normal score."""
    median = median_modulus(inputs)
    own = np.log(lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, score) / median)
    return np.asarray(median * np.exp(_in_quadrature([own, *_spans(effects, "soil", 0, score)])))


def physics_tables(
    inputs: Schema, execution: Execution, effects: Sequence[Effect] = (), frequency: Mapping[str, Curve] | None = None
) -> PhysicsTables:
    """With `effects`, the inputs are at their medians, and `frequency` has the curves that they were tried on."""
    with execution.step("Natural frequencies"):
        frequency = frequency or frequency_curves(inputs, soil_span(inputs, effects, REACH), False, execution)
        points, probes = _damage_frequencies(inputs, list(frequency.values()), effects), []
        check_work(inputs, sum(map(len, points)))
        for design, wanted, curve in zip(inputs.candidates, points, frequency.values(), strict=True):
            probes += tuned_probes(inputs, design, curve, wanted, execution)

    def curves(damage: Array) -> dict[str, Curve]:
        rows = np.split(damage, np.cumsum([len(x) for x in points])[:-1])
        return {name: Curve(x, y, bool(effects)) for name, x, y in zip(frequency, points, rows, strict=True)}

    mean, *left_out = map(curves, damages(inputs, probes, execution, "Fatigue simulations"))
    return PhysicsTables(frequency, mean, tuple(left_out), tuple(effects))


def tuned_probes(
    inputs: Schema, design: Design, curve: Curve, wanted: Array, execution: Execution, quiet: bool = False
) -> list[Probe]:
    """At these frequencies, each on the soil that gives it as far as the pile stands on that."""
    moduli = modulus_for(inputs, curve, wanted)
    moduli = np.maximum(moduli, _softest_standing(inputs, design, moduli, execution, quiet))
    return [Probe(design, modulus, frequency) for modulus, frequency in zip(moduli, wanted, strict=True)]


def _softest_standing(
    inputs: Schema, design: Design, moduli: Array, execution: Execution, quiet: bool = False
) -> float:
    """The lowest of these moduli, or else the median, on which the pile carries the largest mean thrust."""
    median, sd = median_modulus(inputs), math.sqrt(math.log1p(inputs.soil.modulus.cov**2))
    for tried, modulus in enumerate(np.unique(np.minimum([*moduli, median], median))):
        try:
            frequencies(inputs, [Probe(design, modulus)], execution, loaded=True)
        except InputError:
            if modulus == median:
                raise
            continue
        if tried and not quiet and (softer := ndtr(math.log(modulus / median) / sd)) > 1e-5:
            warn(
                f"{design.name} may not carry the mean thrust on a modulus below {modulus / 1e6:.3g} MPa, which has a "
                f"probability of {softer:.1g}. That way to fail is not in its failure probability."
            )
        break
    return float(modulus)


def _real_soils(inputs: Schema) -> tuple[float, float]:
    """Moduli (Pa). Beyond the frequencies that they give, the mode keeps its shape and only its stiffness scales."""
    reference = inputs.soil.reference_modulus
    return (reference / 10, reference * 20) if reference else (1e6, 1e9)


def _damage_frequencies(inputs: Schema, curves: Sequence[Curve], effects: Sequence[Effect]) -> list[Array]:
    """For each design. Far out, only every third point of the lattice is taken."""
    step, cov = inputs.numerics.frequency_step, inputs.soil.frequency_cov

    def pooled(score: float) -> tuple[float, float]:
        reached = np.array([curve(soil_span(inputs, (), score)) for curve in curves]) * lognormal_span(1, cov, score)
        return reached.min(), reached.max()

    def own(design: int, score: float) -> tuple[float, float]:
        low, high = frequency_span(inputs, curves[design], effects, design, score)
        return low, high

    if not effects:
        return [np.union1d(lattice(*pooled(_LIKELY), step), lattice(*pooled(REACH), step, every=3))] * len(curves)
    return [
        np.union1d(lattice(*own(i, 3.5), step), lattice(*own(i, _COVERED), step, every=3, least=2))
        for i in range(len(curves))
    ]


def frequency_span(inputs: Schema, curve: Curve, effects: Sequence[Effect], design: int, score: float) -> Array:
    centre, error = curve(np.array([median_modulus(inputs)])), lognormal_span(1, inputs.soil.frequency_cov, score)
    terms = [np.log(curve(soil_span(inputs, effects, score)) / centre), np.log(error)]
    return np.asarray(centre * np.exp(_in_quadrature([*terms, *_spans(effects, "frequency", design, score)])))


def critical_moduli(inputs: Schema, tables: PhysicsTables, execution: Execution) -> Array:
    """For each design, the soil on which it is likeliest to fail, if failure goes with the square of the damage."""
    scores, found = np.linspace(0, 3, 13), []
    for index, (design, curve) in enumerate(zip(inputs.candidates, tables.frequency.values(), strict=True)):
        reached = np.array([frequency_span(inputs, curve, tables.effects, index, score) for score in scores])
        likelihood = 2 * np.log(tables.damage[design.name](reached)) - scores[:, None] ** 2 / 2
        modulus = modulus_for(inputs, curve, reached.ravel()[[likelihood.argmax()]])
        candidates = np.geomspace(modulus[0], median_modulus(inputs), 4)
        softest = _softest_standing(inputs, design, candidates / 2, execution, quiet=True)
        found.append(max(modulus[0], min(2 * softest, median_modulus(inputs))))
    # On a lattice, so that a small change of the prior finds its trials in the cache.
    return np.asarray(1.1 ** np.round(np.log(found) / np.log(1.1)))


def _spans(effects: Sequence[Effect], part: str, design: int, score: float) -> list[Array]:
    at = np.linspace(-score, score, 9)
    spans = [effect.at_scores(part, design, at) for effect in effects if getattr(effect, part) is not None]
    return [np.array([span.min(), span.max()]) for span in spans]


def _in_quadrature(spans: Sequence[Array]) -> Array:
    """Downward and upward departures, each added as independent ones add."""
    return (
        np.array([-np.hypot.reduce(np.minimum(spans, 0)[:, 0]), np.hypot.reduce(np.maximum(spans, 0)[:, 1])])
        if len(spans) > 1
        else spans[0]
    )
