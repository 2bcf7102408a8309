"""The physics of a design study, handed to an analyst."""

from dataclasses import replace

from bn_owt.errors import listing, warn
from bn_owt.inputs.design import DesignInputs
from bn_owt.monopile.physics import Physics, tabulated_in_full
from bn_owt.monopile.soundings import updated_prior
from bn_owt.runtime.execution import Execution
from bn_owt.studies.design.search import searches_for
from bn_owt.studies.wording import uncovered_time


def physics_of(inputs: DesignInputs, execution: Execution) -> Physics:
    given = inputs.design_set
    modulus = updated_prior(inputs.cone_tests, inputs.stated, given.modulus, execution)[0]
    given = replace(given, modulus=modulus)
    if inputs.search:
        given = searches_for(given, inputs, execution)[0][0].design_set
    frequency, damage = execution.remembered(tabulated_in_full, replace(given, uncertain=()))
    if given.uncertain:
        warn(
            f"This physics has {listing(entry.name for entry in given.uncertain)} at their medians. Without nodes for "
            "their scatter, a diagram of your own understates the risk."
        )
    if inputs.storms:
        warn("This physics has no storms. The study counts collapse in them as a second way to fail.")
    if inputs.inspection:
        warn("This physics has no inspections. The study counts them where they pay.")
    if given.ground:
        warn("This physics has no capacity and no tilt. The study counts both; ground.enabled = false leaves them out.")
    for warning in () if given.own_damage else uncovered_time(given.designs.loads.climate.coverage):
        warn(warning)
    costs = inputs.prices.construction(given.designs.steel).tolist()
    return Physics(frequency, damage, dict(zip(given.designs.names, costs, strict=True)))
