"""The search of a design study that names no designs."""

from dataclasses import replace

from bn_owt.inputs.choice import SoilTest
from bn_owt.inputs.design import DesignInputs
from bn_owt.monopile.designs import DesignSet
from bn_owt.monopile.search.candidates import MOST_OUTCOMES, Search, searched
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design.analysis import REFERENCE_TEST
from bn_owt.studies.searching import Searched


def searches_for(of: DesignSet, inputs: DesignInputs, execution: Execution) -> tuple[tuple[Searched, ...], bool]:
    """None, or one; or with inspections, a second for piles that will have them. The two share their designs."""
    if not inputs.search:
        return (), False
    plain, as_sought = _searched_for(of, inputs.search, inputs.test, execution)
    if not inputs.inspection:
        return (plain,), as_sought
    # The price only steers it, so a nearby one finds these piles in the cache.
    search = replace(inputs.search, inspection=inputs.inspection, steel=float(f"{inputs.prices.cylinder:.1g}"))
    return plain.joined(_searched_for(of, search, inputs.test, execution.within("Inspected"))[0], of), as_sought


def _searched_for(of: DesignSet, search: Search, test: SoilTest, execution: Execution) -> tuple[Searched, bool]:
    """With whether each of the test's outcomes has a pile of its own.

    Those of the reference test serve any other nearly as well, unless a target rules out piles that are nearly right.
    """
    for own in dict.fromkeys((REFERENCE_TEST, test)):
        r = own.between_scores(of.modulus)
        found = execution.remembered(searched, of, search.for_test(r, own.outcomes))
        if not found.candidates[0].is_capped:
            break
    return Searched.of(of, found), own == test and own.outcomes <= MOST_OUTCOMES and 0.3 <= r <= 0.95
