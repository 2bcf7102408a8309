"""What periodic inspections do for a weld of any S-N damage, for use in its design.

Here the crack is given the very life that the S-N curve gives, whatever its initial depth. So without inspections the
two models agree exactly. It is a little cautious, since in truth the early failures start from the deeper cracks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from bn_owt._arrays import Array
from bn_owt.lifetime.cells import Cells
from bn_owt.lifetime.detection import Inspection
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.plans import do_nothing, tally
from bn_owt.lifetime.policies import every
from bn_owt.lifetime.spread import ONE, Levels
from bn_owt.lifetime.weld import Crack, Weld

LEVELS = np.linspace(-7, 3, 201)
"""Of ln of the median damage in a life, over Miner's sum at failure."""


@dataclass(frozen=True, eq=False)
class Credit:
    """By rule and level: the probability of `failure` in the life, and the number of `repairs`.

    The first of the `rules` never inspects. Each other has its interval, and the least outcome that brings a repair.
    """

    rules: list[tuple[int | None, int]]
    failure: Array
    repairs: Array

    @classmethod
    def of(cls, crack: Crack, inspection: Inspection, intervals: tuple[int, ...], life: int, own: float) -> "Credit":
        """`own` is the sd of the part of the logarithm that a repair draws anew."""

        def failed_by(times: Array, initial: Array) -> Array:
            chances = ndtr((LEVELS[:, None, None] + np.log(times / life)) / own)
            return np.broadcast_to(chances, (len(LEVELS), len(initial), len(times)))

        cells = Cells.failing_by(failed_by, crack, Levels(LEVELS), life, 1)
        at = Situation.new(cells, Weld(crack, ONE), inspection, life)
        rules = [(interval, find) for interval in intervals for find in at.finds]
        found = [tally(plan, at) for plan in (do_nothing(at), *(every(at, own, own, find) for own, find in rules))]
        failure, repairs = np.array([(own.failures, own.repairs) for own in found]).sum(axis=-1).swapaxes(0, 1)
        return cls([(None, 1), *rules], failure, repairs)
