"""The report of a concept study."""

from bn_owt.report import assumptions
from bn_owt.report import concepts_plots as plots
from bn_owt.report.diagram_plot import plot_diagram
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.studies.concepts.building import COMPONENTS
from bn_owt.studies.concepts.checks import PERFORMANCES
from bn_owt.studies.concepts.findings import MesoLevel
from bn_owt.studies.concepts.result import ConceptsResult
from bn_owt.studies.wording import chance, euros

_STATIC = {
    "rotor_load": ("Wind on the rotor, kN", 1e3, 0),
    "tower_load": ("Wind on the tower, kN", 1e3, 0),
    "water_load": ("Wave and current, kN", 1e3, 0),
    "mudline_moment": ("Overturning moment, MN m", 1e6, 1),
    "mudline_shear": ("Shear at the mudline, kN", 1e3, 0),
    "vertical_reaction": ("Vertical reaction, kN", 1e3, 0),
    "pile_compression": ("Most compression in a pile, kN", 1e3, 0),
    "pile_tension": ("Most tension in a pile, kN", 1e3, 0),
    "tower_stress": ("Largest stress in tower and column, MPa", 1e6, 0),
    "hub_displacement": ("Hub displacement, m", 1, 2),
}
_ASSUMPTIONS = [
    "Frames are elastic, with rigid joints. Models of single joints, the paper's micro level, are out of scope.",
    "The soil is linear springs. Those along the shaft and under the tip are Randolph and Wroth's (recalled, not "
    "checked against its source). Tubes weigh as in air, and shelter no others.",
    "Steady wind, current and a regular Airy wave come together from the worst of 16 headings. Table 4's factor on "
    "inertial loads has nothing to act on in a steady analysis.",
    "Reactions, stresses and displacements are of first order, as built. Utilisations are of second order, on corroded "
    "walls; ultimate ones have the load factors and DNV-RP-C202's material factor.",
    "In the choice, collapse is the first yield or buckling of any tube, or the slip of a pile, under the life's "
    "largest load. That load grows with the return period as the wind's pressure does. Fatigue and collapse are "
    "independent on a known soil.",
    "Failure by fatigue is counted on the S-N curve times fatigue.life_factor. With 1, that is the design curve, which "
    "is cautious. The shaft friction has no factor of safety.",
    "The turbulence has the paper's friction velocity, that of open land. At sea it is about half of that.",
    "Costs are not discounted, and the decision maker is neutral to risk.",
]


def report(result: ConceptsResult) -> str:
    chapters = [_overview(result), _system(result), _modes(result), _statics(result), _buckling(result), _wind(result)]
    chapters += [_meso(result, result.meso)] if result.meso else []
    assert result.diagram is not None
    caption = "The influence diagram. E_soil is the soil's modulus, and Z the test's reading."
    chapters.append(Chapter("The decision model", [Picture(plot_diagram(result.diagram), caption)]))
    return page(result, assumptions.NUMERICAL_ERROR, chapters, _ASSUMPTIONS)


def _overview(result: ConceptsResult) -> Chapter:
    rows = [
        [
            c.name,
            euros(c.construction_cost),
            f"{c.frequency:.3f}",
            c.frequency_class,
            chance(c.fatigue_probability),
            chance(c.collapse_probability),
            euros(c.expected_cost, c.expected_cost_error),
        ]
        for c in result.concepts
    ]
    policy = "; ".join(f"the {name} for {readings}" for readings, _, name in result._policy_runs())
    return Chapter(
        "Which concept",
        [
            Table(
                ["Concept", "Construction", "Frequency, Hz", "Class", "Fatigue", "Collapse", "Expected cost"],
                rows,
                [result.concepts.index(result._best)],
            ),
            f"Probabilities are over the life, without a test. If tested, build {policy}.",
        ],
    )


def _system(result: ConceptsResult) -> Chapter:
    def cell(level: str, utilisation: float | None) -> str:
        return "not checked" if utilisation is None else f"{utilisation:.2f} ({level})" + " fails" * (utilisation > 1)

    rows = [
        [f"{concept.name}: {name}", *(cell(c.level, c.utilisation) for c in concept.checks if c.component == name)]
        for concept in result.concepts
        for name in COMPONENTS
    ]
    scope = [[f"{c.component}, {c.performance}", c.checked or "Nothing", c.not_checked] for c in result._best.checks]
    lost = [
        f"Without its {c.lost_braces[0].member}, the worst of {len(c.lost_braces)} braces to lose, the {c.name}'s "
        f"substructure keeps {100 * c.lost_braces[0].share:.0f} % of its capacity: {c.lost_braces[0].reserve:.2f} "
        "times the unfactored storm."
        for c in result.concepts
        if c.lost_braces
    ]
    inputs = result._inputs
    return Chapter(
        "The system view",
        [
            "Utilisations on the mean soil, with the level of the model that gave them. For fatigue it is the damage "
            f"over the life. Durability is an allowance of {1000 * inputs.structure.corrosion_allowance:g} mm on the "
            f"walls. A ship's impact is a static force of {inputs.loads.ship_impact / 1e6:g} MN at sea level.",
            Table(["", *map(str.capitalize, PERFORMANCES)], rows),
            *lost,
            Table([f"For the {result._best.name}", "Checked", "Not checked"], scope, prose=True),
        ],
    )


def _modes(result: ConceptsResult) -> Chapter:
    return Chapter(
        "Modes",
        [
            Picture(
                plots.frames(result, 0), "The frames and their first mode. The lines are sea level and the mudline."
            ),
            Picture(plots.frames(result, 2), "The third mode. A mode of bending has a twin across it."),
            Picture(
                plots.frequencies(result),
                "Natural frequencies. A first one below 1P is soft-soft, and one between 1P and 3P soft-stiff.",
            ),
        ],
    )


def _statics(result: ConceptsResult) -> Chapter:
    mains = [
        next((own for own in c.combinations if own.name == "resultants"), c.combinations[0]) for c in result.concepts
    ]
    rows = [["Loads", *(own.name for own in mains)]]
    rows += [
        [label, *("" if (value := getattr(own, key)) is None else f"{value / scale:.{digits}f}" for own in mains)]
        for key, (label, scale, digits) in _STATIC.items()
    ]
    rows.append(
        [
            "The same on 98 % of soils, m",
            *("{:.2f} to {:.2f}".format(*c.hub_displacement_range) for c in result.concepts),
        ]
    )
    return Chapter(
        "The extreme storm",
        [
            Table(["", *(concept.name for concept in result.concepts)], rows),
            Picture(
                plots.actions(result),
                "Those loads, but for the rotor's; and what the soil does to the displacement under them.",
            ),
            Picture(
                plots.reactions(result),
                "The parked combinations, with their factors. 6.1b has the extreme gust and a reduced wave, 6.1c a "
                "reduced gust and the largest wave, and 6.3b the annual gust and a reduced wave.",
            ),
        ],
    )


def _buckling(result: ConceptsResult) -> Chapter:
    rows = [
        [
            c.name,
            f"{c.buckling_eigenvalue:.1f}",
            f"{c.buckling_by_increments:.1f}",
            f"{c.reserve:.2f}",
            c.weakest_member,
        ]
        for c in result.concepts
    ]
    return Chapter(
        "Global buckling",
        [
            "These multipliers are on the weight and the loads of the table above, from the worst heading, for a frame "
            "that never yields. Long before, a tube yields or buckles locally, or a pile slips: that reserve is a "
            "multiplier on the unfactored storm alone.",
            Table(["", "By eigenvalue", "By increments", "Reserve", "First to fail"], rows),
            Picture(plots.frames(result, None), "The first mode of buckling."),
            Picture(
                plots.increments(result),
                "Load increments, up to the last stable state. Dashed lines are the eigenvalues. The theory "
                "is for small rotations, so the largest displacements only mark the limit.",
            ),
        ],
    )


def _wind(result: ConceptsResult) -> Chapter:
    drawing, keys = result._drawings[result.concepts.index(result._best)], result._inputs.simulation
    all_rows = [row for concept in result.concepts for row in concept.wind_response]
    sd, peak = (
        100 * max(abs(getattr(r, f"sampled_{key}") / getattr(r, key) - 1) for r in all_rows)
        for key in ("standard_deviation", "peak")
    )
    rows = [
        [
            f"{c.name}: {own.member}",
            own.flow,
            f"{own.speed:.1f}",
            f"{own.critical_speed:.1f}",
            "yes" if own.speed >= own.critical_speed else "no",
        ]
        for c in result.concepts
        for own in c.vortex_shedding
    ]
    return Chapter(
        "Turbulence and vortices",
        [
            f"Time and frequency domain differ by up to {sd:.1f} % in the standard deviation, and {peak:.1f} % in the "
            "peak. The time domain has the full quadratic drag, and so somewhat higher peaks along the wind.",
            Picture(
                plots.history(drawing),
                f"The hub of the {result._best.name} in a mean wind of {drawing.sample[0]:g} m/s.",
            ),
            Picture(
                plots.domains(result),
                f"Hub displacement in the frequency domain (lines), and as the mean of {keys.seeds} samples (circles).",
            ),
            "Vortices lock in where the flow reaches the critical speed. The amplitude that follows is not found.",
            Table(["The tube nearest to it", "Flow", "Extreme speed, m/s", "Critical speed, m/s", "Reached"], rows),
        ],
    )


def _meso(result: ConceptsResult, meso: MesoLevel) -> Chapter:
    details = [
        [
            d.name,
            f"{d.elevation:g}",
            f"{1000 * d.thickness:.3g}",
            f"{d.nominal_stress / 1e6:.0f}",
            f"{d.local_stress / 1e6:.0f}",
            f"{d.eigenvalue:.1f}",
            f"{d.c202_multiplier:.2f}",
            f"{d.utilisation:.2f}",
        ]
        for d in meso.details
    ]
    springs = [
        [s.design, f"{s.spring_factor:.2f}", f"{s.frequency:.3f}", f"{s.block_frequency:.3f}"] for s in meso.springs
    ]
    moved = (
        f"With each pile in such a block, the hub moves {meso.hub_displacement:.2f} m. "
        if meso.hub_displacement
        else ""
    )
    return Chapter(
        f"The meso level of the {meso.concept}",
        [
            "Lengths of the tower's wall, in solid elements under the frame's section forces. Rigid links hold the "
            "ring of the connection. The eigenvalue is that of a perfect, elastic wall; DNV-RP-C202 allows for dents "
            "and yield. Both are as built. The utilisation is that of an ultimate check.",
            Table(
                [
                    "",
                    "Elevation, m",
                    "Wall, mm",
                    "Beam stress, MPa",
                    "Hot spot, MPa",
                    "Eigenvalue",
                    "C202 multiplier",
                    "Utilisation",
                ],
                details,
            ),
            *(
                Picture(plots.wall(result, i), f"The {d.name}: stress with its hot spot, and the first local buckle.")
                for i, d in enumerate(meso.details)
            ),
            "A pile in a solid block of elastic soil gives the foundation's stiffness, within "
            f"{100 * meso.block_error:.1f} % for mesh and size. {moved}{result._meso_sentences()[-1]} The block's soil "
            "sticks to the pile and never yields, so it is the stiff bound.",
            Table(
                [
                    "Design of soil-test",
                    "Springs as stiff as the block, over E_soil",
                    "Frequency on 2 E_soil, Hz",
                    "On the block, Hz",
                ],
                springs,
            ),
        ],
    )
