"""The parts of an ageing study's result. Their fields are the keys of result.json."""

from dataclasses import dataclass

from bn_owt.studies.monopile.survey import HotSpot


@dataclass(frozen=True)
class Reference:
    """The unchanged soil. `equivalent_load` is the lifetime DEL at the mudline, in N m.

    `life` is the time in which the hot spot reaches a damage of 1.
    """

    frequency: float
    second_frequency: float
    equivalent_load: float
    equivalent_load_seed_scatter: float | None
    life: float
    life_seed_scatter: float | None
    largest_del_depth: float
    hot_spot: HotSpot


@dataclass(frozen=True)
class Varied:
    """`scale` is a factor, or a tilt in rad. Ratios of DEL are to the reference's at the mudline.

    `largest_del_excess` is the most by which, in any load case, the largest DEL exceeds the mudline's.
    """

    class_: str
    parameter: str
    scale: float
    frequency: float
    second_frequency: float
    del_ratio: float
    del_ratio_seed_scatter: float | None
    largest_del_depth: float
    largest_del_excess: float


@dataclass(frozen=True)
class Lifetime:
    """In seconds, for a pile that would just last its design life in unchanged soil.

    `hot_spot_life` sums the damage on the S-N curve at the worst spot. `miner_life` takes the damage as the
    mudline's DEL to the power of its slope. `paper_life` is inversely proportional to that DEL.
    """

    name: str
    hot_spot_life: float
    hot_spot_life_seed_scatter: float | None
    miner_life: float
    paper_life: float
