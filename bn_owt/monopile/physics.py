"""The physics of a design study, as cheap functions for a diagram of one's own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bn_owt._interpolation import Curve, lattice
from bn_owt.errors import InputError, listing, suggestion
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.tables import simulated
from bn_owt.reliability.variables import REACH, Lognormal
from bn_owt.runtime.execution import Execution


class Physics:
    """Comes from `Study.physics`. Arguments are numbers or arrays, and `design` is a name or an array of names.

    The functions are splines through tables, and refuse to go beyond them.
    """

    def __init__(self, frequency: Mapping[str, Curve], damage: Mapping[str, Curve], costs: Mapping[str, float]) -> None:
        self._frequency, self._damage, self._costs = frequency, damage, costs

    @property
    def designs(self) -> list[str]:
        return list(self._costs)

    def frequency(self, design: ArrayLike, E_soil: ArrayLike) -> Any:
        """The first natural frequency in Hz, on a soil of this modulus in Pa, without the soil model's error."""
        return self._looked_up(self._frequency, design, E_soil, ("frequency", "E_soil", "Pa", "soil.modulus.cov"))

    def damage(self, design: ArrayLike, f_n1: ArrayLike) -> Any:
        """Miner's sum over the life at the hot spot, with this first frequency in Hz."""
        return self._looked_up(self._damage, design, f_n1, ("damage", "f_n1", "Hz", "soil.frequency_cov"))

    def construction_cost(self, design: ArrayLike) -> Any:
        """Of pile and tower, in euros."""
        return np.vectorize(lambda name: self._costs[self._known(name)], otypes=[float])(design)[()]

    def __repr__(self) -> str:
        return f"Frequency, damage and construction cost of {listing(self._costs)}"

    def _known(self, design: object) -> str:
        if not isinstance(design, str) or design not in self._costs:
            raise InputError(f"There is no design {str(design)!r}. {suggestion(design, self._costs)}")
        return design

    def _looked_up(
        self, curves: Mapping[str, Curve], design: ArrayLike, given: ArrayLike, words: tuple[str, ...]
    ) -> Any:
        subject, argument, unit, key = words
        try:
            names, values = np.broadcast_arrays(np.asarray(design, object), np.asarray(given, float))
        except (TypeError, ValueError):
            raise InputError(
                f"{subject}: {argument} must be numbers in {unit}, one for each design named; not {given!r:.60}."
            ) from None
        found = np.empty(values.shape)
        for name in map(self._known, [design] if isinstance(design, str) else dict.fromkeys(names.flat)):
            own = np.full(values.shape, True) if isinstance(design, str) else names == name
            curve, wanted = curves[name], values[own]
            if (beyond := wanted[~curve.covers(wanted)]).size:
                raise InputError(
                    f"The {subject} of {name} is tabulated for {argument} from {curve.x[0]:.4g} to {curve.x[-1]:.4g} "
                    f"{unit}, not for {beyond[0]:.4g}. A study with a larger {key} has wider tables, "
                    "unless they are your own."
                )
            found[own] = curve(wanted)
        return found[()]


def tabulated_in_full(of: DesignSet, execution: Execution) -> tuple[dict[str, Curve], dict[str, Curve]]:
    """The damage reaches all frequencies of the first table, with the soil model's error.

    A study tabulates its far tails more coarsely. Here any part may be where an analyst's own diagram puts its weight.
    """
    frequency, damage = (dict(zip(of.designs.names, own, strict=False)) for own in (of.own_frequency, of.own_damage))
    if not (frequency and damage):
        with execution.step("Natural frequencies"):
            ours = simulated.frequency_curves(of, of.modulus.span(REACH), False, execution)
        frequency = frequency or ours
    if not damage:
        reached = np.concatenate([curve.y for curve in frequency.values()])
        low, high = [reached.min(), reached.max()] * Lognormal(1, of.frequency_cov).span(REACH)
        # Two steps more at each end cover the study's own table, whose last steps are three times as long.
        spare = (1 + of.frequency_step) ** 2
        points = lattice(low / spare, high * spare, of.frequency_step)
        damage = dict(simulated.damage_curves(of, ours, [points] * len(ours), False, execution).damage)
    frequency, damage = ({name: replace(c, held=False) for name, c in own.items()} for own in (frequency, damage))
    return frequency, damage
