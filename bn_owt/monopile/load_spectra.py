"""The spectra of a turbine's loads, on lines that resolve a resonance. The rotor's are those of its simulations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from bn_owt._arrays import Array
from bn_owt.monopile.loads import LifetimeLoads
from bn_owt.response.coupled import WaveShapes
from bn_owt.response.loads import Flow, Morison
from bn_owt.rotor.hub_loads import RotorState
from bn_owt.runtime.execution import Execution
from bn_owt.site.synthesis import Record
from bn_owt.site.waves import jonswap

_FIRST_MODES = 0.07, 0.6
"""In Hz."""
_SMOOTHING = 0.015
"""The sd of the share of its frequency over which a line is spread. A rotor's speed wanders by twice as much."""
_FINE, _MOST_HALVINGS = 0.009, 4
_MOST_SEEDS = 12
_NO_WAVES = Morison(0, 0, 0)


@dataclass(frozen=True, eq=False)
class LoadSpectra:
    """The rotor's `states` and the load `cases` of each. A state's `hub` is Cholesky's factor of the variances in each
    band of frequency. `sea` has those of the surface (m^2), by load case."""

    frequencies: Array
    states: Sequence[RotorState]
    cases: Array
    sea: Array

    def waves(self, depth: float, morison: Morison, diameters: tuple[float, ...]) -> WaveShapes:
        return _waves(self, depth, morison, diameters)


@lru_cache(32)
def _waves(of: LoadSpectra, depth: float, morison: Morison, diameters: tuple[float, ...]) -> WaveShapes:
    return WaveShapes.of(Flow.linearised(of.frequencies, of.sea, depth).forces(morison, np.array(diameters)))


def load_spectra(loads: LifetimeLoads, execution: Execution) -> LoadSpectra:
    """They do not depend on the structure, and on its damping only for how close the lines are."""
    step = 0.018 * 0.5 ** min(math.ceil(math.log2(max(0.02 / loads.least_damping, 1)) - 0.2), _MOST_HALVINGS)
    plain = replace(loads.in_long_records, morison=_NO_WAVES, damping=0.0, model_factor=1.0)
    return execution.recent.get((plain, step), lambda: _spectra(plain, step, execution))


def _spectra(loads: LifetimeLoads, step: float, execution: Execution) -> LoadSpectra:
    record, states = loads.simulation.record, []
    fine, edges = _edges(record, _FINE), _edges(record, step)
    frequencies = np.sqrt(edges[1:] * edges[:-1])
    rows = execution.recent.get(loads, lambda: execution.cached(_rotor_rows, loads))
    for row in rows:
        share, thrust, damping, dashpot = row[1:5].real.tolist()
        variances, stiffness = np.split(row[5:].reshape(20, -1), [16])
        # Summed from the top, where the variances are least.
        above = np.pad(variances.astype(complex)[:, ::-1].cumsum(axis=1)[:, ::-1], [(0, 0), (0, 1)])
        banded = -np.diff([np.interp(edges, fine, own) for own in above]).T.reshape(-1, 4, 4)
        # Some loads are zero, or follow from the others.
        factor = np.linalg.cholesky(banded * (1 + 1e-5 * np.eye(4)) + 1e-12 * np.eye(4)).T.reshape(4, 2, 2, -1)
        stiffness = np.reshape(
            [np.interp(frequencies, np.sqrt(fine[1:] * fine[:-1]), own) for own in stiffness], (2, 2, -1)
        )
        states.append(
            RotorState(share, thrust, factor.astype(np.complex64), stiffness.astype(np.complex64), damping, dashpot)
        )
    climate = loads.climate
    sea = [jonswap(frequencies, case.wave_height, case.peak_period, climate.peakedness) for case in climate.load_cases]
    return LoadSpectra(frequencies, states, rows[:, 0].real.astype(int), np.array(sea) * np.diff(edges))


def _edges(record: Record, step: float) -> Array:
    low, high, (soft, stiff) = 0.5 / record.duration, record.frequencies[-1] + 0.5 / record.duration, _FIRST_MODES
    spans = (low, soft, 0.15), (soft, min(stiff, high), step), (min(stiff, high), high, 0.014)
    return np.unique(np.concatenate([np.geomspace(a, b, 1 + math.ceil(math.log(b / a) / own)) for a, b, own in spans]))


def _rotor_rows(loads: LifetimeLoads, execution: Execution) -> Array:
    edges = _edges(loads.simulation.record, _FINE)
    shares = _shares(loads.simulation.record, edges)
    tasks = [(loads, case, edges, shares) for case in range(len(loads.climate.load_cases))]
    return np.vstack(list(execution.map("Rotor loads", _of_case, tasks)))


def _shares(record: Record, edges: Array) -> csr_array:
    """Of each of the record's lines, in each band. A line is spread as a triangle."""
    lines = record.frequencies
    reach = np.maximum(math.sqrt(6) * _SMOOTHING * lines, 1 / record.duration)
    first, last = (np.searchsorted(edges, lines + side * reach) for side in (-1, 1))
    places = (first[:, None] + np.arange(-1, (last - first).max() + 1)).clip(0, len(edges) - 1)
    at = ((edges[places] - lines[:, None]) / reach[:, None]).clip(-1, 1)
    shares = np.diff(at - at * np.abs(at) / 2)
    shares /= shares.sum(axis=1, keepdims=True)
    cells = places[:, :-1].clip(max=len(edges) - 2).ravel(), np.arange(len(lines)).repeat(shares.shape[1])
    return csr_array((shares.ravel(), cells), (len(edges) - 1, len(lines)))


def _of_case(loads: LifetimeLoads, case: int, edges: Array, shares: csr_array) -> Array:
    """A row for each state of the rotor."""
    lines, frequencies, rows = loads.simulation.record.frequencies, np.sqrt(edges[1:] * edges[:-1]), []
    by_seed = [loads.rotor_states(case, seed) for seed in range(min(loads.simulation.seeds, _MOST_SEEDS))]
    for records in zip(*by_seed, strict=True):
        hub, state = np.zeros((len(lines), 2, 2, len(records)), np.complex64), records[0]
        hub[:, :, : state.hub.shape[1]] = np.array([own.hub for own in records]).transpose(3, 1, 2, 0)
        loaded = hub.reshape(len(lines), 4, -1)
        products = (loaded @ loaded.conj().mT).astype(complex) / (2 * len(records))
        variances = shares @ products.reshape(len(lines), -1)
        given = np.zeros((4, len(lines))) if state.stiffness is None else state.stiffness.reshape(4, -1)
        stiffness = [np.interp(frequencies, lines, own) for own in given]
        numbers = case, state.share, state.mean_thrust, state.damping, state.dashpot
        rows.append(np.concatenate([numbers, variances.T.ravel(), *stiffness]))
    return np.array(rows, np.complex64)
