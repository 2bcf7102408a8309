"""Tables from our own physics, as far as the soil and the other uncertainties reach."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt._interpolation import Curve, lattice
from bn_owt.errors import InputError, blamed, warn
from bn_owt.monopile.designs import Designs, DesignSet
from bn_owt.monopile.soil_cases import SoilCase, frequencies
from bn_owt.monopile.tables.curves import PhysicsTables
from bn_owt.monopile.tables.effects import Effect
from bn_owt.monopile.weld_system import WeldDamage
from bn_owt.reliability.variables import REACH, Lognormal
from bn_owt.runtime.execution import Execution

_SOIL_STEP = 0.4
_LIKELY = 2.5
_COVERED = 5.5
"""With several uncertain inputs, the tables reach this far out in their joint effect, not in each at once."""


def frequency_curves(of: DesignSet, moduli: Array, held: bool, execution: Execution) -> dict[str, Curve]:
    """The first frequency of each design over these moduli, and over all real soils."""
    real = _real_soils(of.designs)
    moduli = lattice(min([*moduli, real[0]]), max([*moduli, real[1]]), _SOIL_STEP)
    of.designs.frequencies([real[1]], execution, loaded=True)
    rows = of.designs.frequencies(moduli, execution)
    curves = {name: Curve(moduli, row, held) for name, row in zip(of.designs.names, rows, strict=True)}
    of.designs.loads.in_long_records.check_record(
        np.concatenate([curve(np.array([of.modulus.mean])) for curve in curves.values()])
    )
    return curves


def simulated_tables(
    of: DesignSet, effects: Sequence[Effect], execution: Execution, frequency: Mapping[str, Curve] | None = None
) -> PhysicsTables:
    """With `effects`, `frequency` has the curves that they were tried on."""
    with execution.step("Natural frequencies"):
        frequency = frequency or frequency_curves(of, soil_span(of.modulus, effects, REACH), False, execution)
    points = _damage_frequencies(of, list(frequency.values()), effects)
    return replace(damage_curves(of, frequency, points, bool(effects), execution), effects=tuple(effects))


def damage_curves(
    of: DesignSet,
    frequency: Mapping[str, Curve],
    points: Sequence[Array],
    held: bool,
    execution: Execution,
    step: str = "Damage of each design",
) -> PhysicsTables:
    """The worst weld's, at each design's frequencies."""
    with execution.step(""):
        pairs = zip(frequency.items(), points, strict=True)
        cases = [case for (name, curve), wanted in pairs for case in tuned_cases(of, name, curve, wanted, execution)]
    ends = np.cumsum([len(x) for x in points])[:-1]
    found = of.designs.damages(cases, of.anchors, step, execution)
    best, fewer, *resampled = (
        {name: Curve(x, y, held) for name, x, y in zip(frequency, points, np.split(damage, ends), strict=True)}
        for damage in found.worst
    )
    by_design = (
        np.split(np.array([own, own]), ends, axis=2) for own in (found.by_zone, of.welds.counts(found.lengths))
    )
    welds = dict(zip(frequency, map(WeldDamage, *by_design), strict=True))
    return PhysicsTables(frequency, best, tuple(resampled), on_fewer_anchors=fewer, welds=welds)


def tuned_cases(
    of: DesignSet, name: str, curve: Curve, wanted: Array, execution: Execution, quiet: bool = False
) -> list[SoilCase]:
    """At these frequencies, each on the soil that gives it as far as the pile stands on that."""
    moduli = modulus_for(of.designs, curve, wanted)
    moduli = np.maximum(moduli, _softest_standing(of, name, moduli, execution, quiet))
    return [SoilCase(of.designs.monopiles[name], *own) for own in zip(moduli, wanted, strict=True)]


def modulus_for(designs: Designs, curve: Curve, wanted: Array) -> Array:
    """The soil that gives each frequency, or the nearest real soil."""
    real = _real_soils(designs)
    used = np.isin(curve.x, lattice(*real, _SOIL_STEP))
    # Without the points that a wide prior adds, so that the soils, which key the cache, do not move with the prior.
    ends = Curve(curve.x[used], curve.y[used])(np.array(real))
    inverse = CubicSpline(np.log(curve.y[used]), np.log(curve.x[used]))
    return np.asarray(np.exp(inverse(np.log(np.clip(wanted, *ends)))))


def soil_span(modulus: Lognormal, effects: Sequence[Effect], score: float) -> Array:
    """The effective modulus at about minus and plus a normal score."""
    own = np.log(modulus.span(score) / modulus.median)
    return np.asarray(modulus.median * np.exp(_in_quadrature([own, *_spans(effects, "soil", 0, score)])))


def frequency_span(of: DesignSet, curve: Curve, effects: Sequence[Effect], design: int, score: float) -> Array:
    centre, error = curve(np.array([of.modulus.median])), Lognormal(1, of.frequency_cov).span(score)
    terms = [np.log(curve(soil_span(of.modulus, effects, score)) / centre), np.log(error)]
    return np.asarray(centre * np.exp(_in_quadrature([*terms, *_spans(effects, "frequency", design, score)])))


def critical_moduli(of: DesignSet, tables: PhysicsTables, execution: Execution) -> Array:
    """For each design, the soil on which it is likeliest to fail, if failure goes with the square of the damage."""
    scores, median, found = np.linspace(0, 3, 13), of.modulus.median, []
    for index, (name, curve) in enumerate(tables.frequency.items()):
        reached = np.array([frequency_span(of, curve, tables.effects, index, score) for score in scores])
        likelihood = 2 * np.log(tables.damage[name](reached)) - scores[:, None] ** 2 / 2
        modulus = modulus_for(of.designs, curve, reached.ravel()[[likelihood.argmax()]])[0]
        softest = _softest_standing(of, name, np.geomspace(modulus, median, 4) / 2, execution, quiet=True)
        found.append(max(modulus, min(2 * softest, median)))
    # On a lattice, so that a small change of the prior finds its trials in the cache.
    return np.asarray(1.1 ** np.round(np.log(found) / np.log(1.1)))


def _softest_standing(of: DesignSet, name: str, moduli: Array, execution: Execution, quiet: bool) -> float:
    """The lowest of these moduli, or else the median, on which the pile carries the largest mean thrust."""
    median = of.modulus.median
    for tried, modulus in enumerate(np.unique(np.minimum([*moduli, median], median))):
        try:
            with blamed(f"design {name}"):
                frequencies(of.designs.monopiles[name], [modulus], of.designs.loads.largest_thrust, execution)
        except InputError:
            if modulus == median:
                raise
            continue
        if (
            tried
            and not (quiet or of.ground)
            and (softer := ndtr(math.log(modulus / median) / of.modulus.log_sd)) > 1e-5
        ):
            warn(
                f"{name} may not carry the mean thrust on a modulus below {modulus / 1e6:.3g} MPa, which has a "
                f"probability of {softer:.1g}. That way to fail is not in its failure probability."
            )
        break
    return float(modulus)


def _real_soils(designs: Designs) -> tuple[float, float]:
    """Moduli (Pa). Beyond the frequencies that they give, the mode keeps its shape and only its stiffness scales."""
    own = designs.installation
    return (1e6, 1e9) if own.has_linear_soil else (own.modulus / 10, own.modulus * 20)


def _damage_frequencies(of: DesignSet, curves: Sequence[Curve], effects: Sequence[Effect]) -> list[Array]:
    """For each design. Far out, only every third point of the lattice is taken."""
    step = of.frequency_step

    def pooled(score: float) -> tuple[float, float]:
        reached = np.array([curve(of.modulus.span(score)) for curve in curves])
        reached *= Lognormal(1, of.frequency_cov).span(score)
        return reached.min(), reached.max()

    def own(design: int) -> Array:
        (low, high), (least, most) = (frequency_span(of, curves[design], effects, design, s) for s in (3.5, _COVERED))
        return np.union1d(lattice(low, high, step), lattice(least, most, step, every=3, least=2))

    if effects:
        return [own(design) for design in range(len(curves))]
    return [np.union1d(lattice(*pooled(_LIKELY), step), lattice(*pooled(REACH), step, every=3))] * len(curves)


def _spans(effects: Sequence[Effect], part: str, design: int, score: float) -> list[Array]:
    at = np.linspace(-score, score, 9)
    spans = [effect.at_scores(part, design, at) for effect in effects if getattr(effect, part) is not None]
    return [np.array([span.min(), span.max()]) for span in spans]


def _in_quadrature(spans: Sequence[Array]) -> Array:
    """Downward and upward departures, each added as independent ones add."""
    if len(spans) == 1:
        return spans[0]
    return np.array([-np.hypot.reduce(np.minimum(spans, 0)[:, 0]), np.hypot.reduce(np.maximum(spans, 0)[:, 1])])
