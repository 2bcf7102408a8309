"""From a design study's inputs to its tables of frequency and lifetime damage."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from bn_owt._arrays import Array
from bn_owt.decision.continuous.scores import REACH
from bn_owt.errors import InputError
from bn_owt.limits.rainflow import count_cycles
from bn_owt.limits.sn import c203
from bn_owt.response.loads import Flow, Morison, quasi_steady_thrust, water_column
from bn_owt.response.modal import ModalSystem, modal_system
from bn_owt.site.load_case import LoadCase
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import jonswap
from bn_owt.site.wind import rotational_spectrum
from bn_owt.structure.beam import Beam, Theory
from bn_owt.structure.support import Can, Steel, Support, TopMass, tube_inertia
from bn_owt.studies.design.inputs import Design, Schema
from bn_owt.studies.design.tables import Curve, PhysicsTables, lattice
from bn_owt.studies.execution import Execution

REAL_SOILS = (1e6, 1e9)
"""Moduli (Pa). Beyond the frequencies that they give, the mode keeps its shape and only its stiffness scales."""

MAX_STEPS = 2e12
"""The most time steps, over all series, that one study may simulate: some hours on two cores."""

_SOIL_STEP = 0.4
_LIKELY = 2.5
_BATCH_STEPS = 2**17


@dataclass(frozen=True, eq=False)
class Pile:
    """One design at each frequency of the damage table, with its section at the mudline."""

    systems: ModalSystem
    diameter: float
    wall: float


def support_of(inputs: Schema, design: Design) -> Support:
    """A cylinder from the tip to sea level, and one cone from there to the tower top."""
    structure, depth = inputs.structure, inputs.site.depth
    diameter, wall = design.diameter, design.thickness
    pile = Can(-depth - structure.penetration, 0.0, (diameter, diameter), (wall, wall))
    tower = Can(0.0, structure.tower_top, (diameter, structure.top_diameter), (wall, structure.top_thickness))
    steel = Steel(structure.steel_modulus, structure.steel_density)
    return Support((pile, tower), steel, TopMass(inputs.turbine.mass), depth)


def construction_cost(inputs: Schema, design: Design) -> float:
    support, costs = support_of(inputs, design), inputs.costs
    return sum(
        can.volume * support.steel.density * (costs.cone if can.is_conical else costs.cylinder) for can in support.cans
    )


def load_cases(inputs: Schema) -> list[LoadCase]:
    table = inputs.site.load_cases
    shares = [p / sum(table.probability) for p in table.probability] if table.scale_to_one else table.probability
    return [
        LoadCase(*row)
        for row in zip(table.wind_speed, table.turbulence, table.wave_height, table.peak_period, shares, strict=True)
    ]


def record_of(inputs: Schema) -> Record:
    return Record(inputs.simulation.duration, inputs.simulation.time_step, inputs.simulation.cutoff)


def spectra(inputs: Schema, case: LoadCase, record: Record | None = None) -> tuple[Array, Array]:
    """Of the wind on the rotor and of the sea surface, one-sided and per Hz."""
    record, site, turbine = record or record_of(inputs), inputs.site, inputs.turbine
    rotation = float(np.interp(case.wind_speed, turbine.operation.wind_speed, turbine.operation.rotor_speed))
    radius = inputs.loads.sampling_radius * turbine.rotor_diameter / 2
    wind = rotational_spectrum(
        record, case.wind_speed, case.turbulence * case.wind_speed, site.turbulence_length, radius, rotation
    )
    return wind, jonswap(record.frequencies, case.wave_height, case.peak_period, site.peakedness)


def physics_tables(inputs: Schema, execution: Execution) -> PhysicsTables:
    beams = {d.name: Beam(support_of(inputs, d), Theory(inputs.structure.element_length)) for d in inputs.designs}
    low, high = lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, REACH)
    moduli = lattice(min(low, REAL_SOILS[0]), max(high, REAL_SOILS[1]), _SOIL_STEP)
    with execution.step("Natural frequencies"):
        frequency = {name: _frequency_curve(inputs, beam, moduli) for name, beam in beams.items()}
        frequencies = _damage_frequencies(inputs, frequency.values())
        _check_cutoff(inputs, frequency)
        _check_work(inputs, len(frequencies))
        piles = [_pile(inputs, beam, frequency[name], frequencies) for name, beam in beams.items()]
    cases = [(index, case, *spectra(inputs, case)) for index, case in enumerate(load_cases(inputs))]
    seeds = inputs.simulation.seeds
    tasks = [(inputs, piles, seed, *case) for seed in range(seeds) for case in cases]
    by_seed = np.zeros((seeds, len(piles), len(frequencies)))
    for index, part in enumerate(execution.map("Fatigue simulations", _lifetime_damage, tasks)):
        by_seed[index // len(cases)] += part

    def curves(damage: Array) -> dict[str, Curve]:
        return {name: Curve(frequencies, row) for name, row in zip(beams, damage, strict=True)}

    rest = (by_seed.sum(axis=0) - by_seed) / (seeds - 1) if seeds > 1 else ()
    return PhysicsTables(frequency, curves(by_seed.mean(axis=0)), tuple(map(curves, rest)))


def lognormal_span(mean: float, cov: float, score: float) -> Array:
    """A lognormal variable at minus and plus a normal score."""
    sd = math.sqrt(math.log1p(cov**2))
    return np.asarray(mean * np.exp(-(sd**2) / 2 + score * sd * np.array([-1, 1])))


def _damage_frequencies(inputs: Schema, curves: Collection[Curve]) -> Array:
    """All that sampling can reach, with only every third where soil and model error are both far out."""

    def span(score: float) -> tuple[float, float]:
        soil = lognormal_span(inputs.soil.modulus.mean, inputs.soil.modulus.cov, score)
        reached = np.array([curve(soil) for curve in curves]) * lognormal_span(1, inputs.soil.frequency_cov, score)
        return reached.min(), reached.max()

    step = inputs.numerics.frequency_step
    return np.union1d(lattice(*span(_LIKELY), step), lattice(*span(REACH), step, every=3))


def _check_cutoff(inputs: Schema, curves: Mapping[str, Curve]) -> None:
    highest = max(curve(np.array([inputs.soil.modulus.mean]))[0] for curve in curves.values())
    needed = max(1.5 * highest, 2.5 / min(inputs.site.load_cases.peak_period))
    if inputs.simulation.cutoff < needed:
        raise InputError(
            f"simulation.cutoff: {inputs.simulation.cutoff:g} Hz would leave out loads that matter to these "
            "designs and "
            f"seas. Raise it to {math.ceil(needed * 10) / 10:g} Hz, with a time_step of a quarter of its period."
        )


def _check_work(inputs: Schema, frequencies: int) -> None:
    series = len(inputs.designs) * frequencies * len(inputs.site.load_cases.wind_speed) * inputs.simulation.seeds
    if series * record_of(inputs).samples > MAX_STEPS:
        raise InputError(
            f"simulation: {series} series of {record_of(inputs).samples} steps are more than the limit of "
            f"{MAX_STEPS:g} steps. Use fewer designs, load cases or simulation.seeds, or a shorter duration."
        )


def _springs(inputs: Schema, beam: Beam, modulus: float) -> Array:
    return inputs.soil.spring_factor * modulus * (beam.points < -inputs.site.depth)


def _frequency_curve(inputs: Schema, beam: Beam, moduli: Array) -> Curve:
    return Curve(moduli, np.array([beam.modes(_springs(inputs, beam, modulus)).frequencies[0] for modulus in moduli]))


def _pile(inputs: Schema, beam: Beam, curve: Curve, frequencies: Array) -> Pile:
    real = np.isin(curve.x, lattice(*REAL_SOILS, _SOIL_STEP))
    inverse = CubicSpline(np.log(curve.y[real]), np.log(curve.x[real]))
    moduli = np.exp(inverse(np.log(np.clip(frequencies, *curve(np.array(REAL_SOILS))))))
    depth = inputs.site.depth
    forces = beam.forces_at(np.array([beam.nodes[-1], *water_column(depth)[0]]))
    mudline = np.array([beam.node_at(-depth)])
    damping = np.array([inputs.damping.structural + inputs.damping.aerodynamic])
    systems = {m: modal_system(beam, _springs(inputs, beam, m), forces, mudline, damping) for m in set(moduli)}
    diameter, wall = beam.support.section(np.array(-depth))
    return Pile(
        ModalSystem.stacked([systems[m].retuned(f) for m, f in zip(moduli, frequencies, strict=True)]),
        float(diameter),
        float(wall),
    )


def _lifetime_damage(
    inputs: Schema, piles: Sequence[Pile], seed: int, index: int, case: LoadCase, wind: Array, sea: Array
) -> Array:
    """One load case's part in the damage over the life (Eq. 18), of shape (designs, frequencies)."""
    record, operation, loads = record_of(inputs), inputs.turbine.operation, inputs.loads
    gusts, waves = np.random.default_rng([inputs.seed, seed, index]).spawn(2)
    steady = loads.thrust_factor * float(np.interp(case.wind_speed, operation.wind_speed, operation.thrust))
    thrust = quasi_steady_thrust(record, record.synthesise(wind, gusts), case.wind_speed, steady)
    flow = Flow.under(record, record.synthesise(sea, waves), inputs.site.depth)
    morison = Morison(inputs.site.water_density, loads.inertia_coefficient, loads.drag_coefficient)
    curve = c203(inputs.fatigue.curve, inputs.fatigue.environment)
    damage = np.empty((len(piles), len(piles[0].systems)))
    batch = max(_BATCH_STEPS // record.samples, 1)
    for row, pile in zip(damage, piles, strict=True):
        forces = np.vstack([thrust, flow.forces(morison, np.full(len(flow.acceleration), pile.diameter))])
        forces *= pile.diameter / 2 / tube_inertia(np.array(pile.diameter), np.array(pile.wall))
        for start in range(0, len(row), batch):
            stress = pile.systems[start : start + batch].moments(record.frequencies, forces)[:, 0]
            row[start : start + batch] = curve.damage(
                count_cycles(record.series(stress, single=True), smooth=True), pile.wall
            )
    return damage * case.probability * inputs.fatigue.life / record.duration
