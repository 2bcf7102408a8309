"""An uncertain damping, whose effect on the damage depends much on the frequency and on the weld.

The diagram has one effect for each design. So where damping matters more than there, or less, the damage is scaled
by what that does to a reliability index.
"""

import math
from collections.abc import Sequence

import numpy as np

from bn_owt._arrays import Array
from bn_owt.monopile.designs import DesignSet, UncertainInput
from bn_owt.monopile.tables.effects import Effect

LOW = 1
"""The position of the low damping among the values that are tried."""
_USUAL_INDEX, _OF_MINERS_SUM = 2.8, 0.3


def uncertain_damping(of: DesignSet) -> UncertainInput | None:
    return next((own for own in of.uncertain if own.key == "damping.structural"), None)


def as_more_damage(rise: Array, damping: UncertainInput, effects: Sequence[Effect], design: int) -> Array:
    """From the `rise` of ln damage at the low damping, to the sure rise that is as dangerous as the uncertain one.

    With the sd s from the damping and s0 from all else, that is beta (hypot(s0, s) - s0) at the index beta.
    """
    scores = np.linspace(-5, 0, 101)
    score = float(np.interp(damping.values[LOW], damping.variable(scores), scores))
    others = (own for own in effects if own.damage is not None and own.name != damping.name)
    rest = math.hypot(
        _OF_MINERS_SUM, *(np.ptp(own.at_scores("damage", design, np.array([-1.0, 1]))) / 2 for own in others)
    )
    return np.asarray(_USUAL_INDEX * (np.hypot(rest, rise / score) - rest))
