"""The designs of a farm that names none: sought at a few depths, and interpolated between them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from bn_owt._arrays import Array
from bn_owt.campaign.field import Field
from bn_owt.errors import blamed
from bn_owt.inputs.farm import FarmInputs
from bn_owt.monopile.search.candidates import searched
from bn_owt.monopile.search.terms import Knowledge
from bn_owt.monopile.tables.depths import TablesByDepth
from bn_owt.reliability.variables import Lognormal
from bn_owt.runtime.execution import Execution
from bn_owt.studies.searching import Searched


def typical_soil(field: Field) -> Lognormal:
    """Of a position picked at random, given all tests so far."""
    centres, sds = field.mean(field.layout.places), field.sd(field.layout.places)
    variance = max(float(np.mean(sds**2) + centres.var()), 1e-4)
    return Lognormal.of_logarithm(round(float(centres.mean()), 2), float(f"{variance:.2g}"))


def searched_by_depth(inputs: FarmInputs, soil: Lognormal, execution: Execution) -> dict[float, Searched]:
    """The middle depth sets the soils that all are sought for. A design is named by the median of its soil, in MPa."""
    depths, found, readings = list(inputs.searches), {}, tuple[Knowledge, ...]()
    for depth in sorted(depths, key=lambda own: own != depths[len(depths) // 2]):
        of, search = inputs.by_depth[depth], replace(inputs.searches[depth], ranking=False, readings=readings)
        with blamed(f"in {depth:.4g} m of water"):
            own = searched(replace(of, modulus=soil), search, execution.within(f"Depth {depth:.4g} m"))
        readings = tuple(candidate.known for candidate in own.candidates[1:])
        moduli = (soil(np.array([known.mean for known in readings])) / 1e6).tolist()
        digits = next(count for count in range(3, 17) if len({f"{own:.{count}g}" for own in moduli}) == len(moduli))
        found[depth] = Searched.of(of, own, ["base", *(f"E{modulus:.{digits}g}" for modulus in moduli)])
    return {depth: found[depth] for depth in depths}


def design_set_error(
    inputs: FarmInputs, field: Field, found: Mapping[float, Searched], depths: TablesByDepth
) -> Callable[[Array | None], float]:
    """As `Valuation` takes it. Each position has the leftover of the nearest depth."""
    soil, places = typical_soil(field), field.layout.places
    left = [own.leftover(inputs, tables, soil) for own, tables in zip(found.values(), depths.tables, strict=True)]
    nearest = [left[index] for index in np.abs(depths.nodes - inputs.design_depths[:, None]).argmin(axis=1)]
    built = inputs.prices.construction(depths.steel_at(inputs.design_depths))[:, 0]
    means, sds = (field.mean(places) - np.log(soil.median)) / soil.log_sd, field.sd(places) / soil.log_sd

    def error(r: Array | None) -> float:
        if r is None:
            return float(built @ [own.in_cost() for own in nearest])
        return float(built @ [own.in_value(*terms) for own, *terms in zip(nearest, r, means, sds, strict=True)])

    return error
