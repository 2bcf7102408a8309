"""The report of an ageing study."""

import numpy as np

from bn_owt.report import ageing_plots as plots
from bn_owt.report import assumptions
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.report.pile import pile_chapter
from bn_owt.studies.ageing.result import AgeingResult


def report(result: AgeingResult) -> str:
    chapters = [_lives(result), _changes(result), pile_chapter("The pile", result._survey, "in unchanged soil")]
    notes = [
        "A change of friction angle scales a sand's stiffness as the API chart does, up to 40°.",
        "A tilt adds the moment of the leaning weight to the mean load.",
        "Lives are for a pile that would just last its design life in unchanged soil. After it, the soil stays as it "
        "is.",
    ]
    errors = f"{assumptions.seed_scatter(result._inputs)} All variations meet the same wind and waves."
    return page(result, errors, chapters, [*assumptions.of_fatigue(result._inputs), *notes])


def _lives(result: AgeingResult) -> Chapter:
    blocks: list[str | Picture | Table] = [
        "The DEL is the range of moment that does the same damage as the real loads. Damage goes with the DEL to the "
        f"power {result._inputs.fatigue.del_slope:g}, and Miner's life at the mudline follows from that. The life at "
        "the hot spot is on the S-N curve. Taking the life as inversely proportional to the DEL, as Schafhirt et al. "
        "do, understates the change."
    ]
    if result.scenarios:
        head, *rows = result._lives()
        caption = "The DEL at the mudline over the years, as a share of that in unchanged soil."
        blocks += [Table(head, rows), Picture(plots.histories(result), caption)]
    return Chapter("Load and life", blocks)


def _changes(result: AgeingResult) -> Chapter:
    reference, variations = result.reference, result.variations
    frequency = np.array([variation.frequency for variation in variations]) / reference.frequency
    depths = [variation.largest_del_depth for variation in variations]
    changes: list[str | Picture] = [
        f"In unchanged soil the first two frequencies are {reference.frequency:.4f} and "
        f"{reference.second_frequency:.3f} Hz. The largest DEL is {reference.largest_del_depth:g} m below the mudline, "
        f"and moves between {min(depths):g} and {max(depths):g} m.",
        Picture(
            plots.against_scale(result, frequency, "First frequency, ratio"),
            "The first frequency over that in unchanged soil.",
        ),
        Picture(
            plots.against_scale(result, np.array([v.del_ratio for v in variations]), "DEL, ratio"),
            "The lifetime DEL at the mudline over that in unchanged soil.",
        ),
        Picture(
            plots.excess(result),
            "By how much the largest DEL along the pile exceeds the mudline's. Each line is a load case, "
            "from the first (dark) to the last.",
        ),
    ]
    return Chapter("What each change does", changes)
