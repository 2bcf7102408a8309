"""The report of a farm study."""

from bn_owt.report import assumptions
from bn_owt.report import farm_plots as plots
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.studies.farm.result import FarmResult
from bn_owt.studies.wording import chance, euros

_MOST_ROWS = 150


def report(result: FarmResult) -> str:
    errors = f"{assumptions.NUMERICAL_ERROR} {assumptions.seed_scatter(result._inputs)}"
    notes = [*_assumptions(result), *assumptions.of_a_choice(result._inputs)]
    return page(result, errors, [_plan(result), _soil(result), _designs(result)], notes)


def _plan(result: FarmResult) -> Chapter:
    rows = []
    for kind in result._inputs.tests:
        count = sum(test.test == kind.name for test in result.plan)
        total = count * kind.cost + kind.mobilisation * bool(count)
        rows.append(
            [kind.name, f"{kind.correlation:g}", euros(kind.cost), euros(kind.mobilisation), str(count), euros(total)]
        )
    if common := result._inputs.campaign.mobilisation:
        rows.append(["Any campaign", "", "", euros(common), "", euros(common * bool(result.plan))])
    blocks: list[str | Picture | Table] = [
        Picture(plots.plan(result), "The positions by water depth, and the tests to make."),
        Table(["Test", "Correlation", "Unit price", "Mobilisation", "Number", "Cost"], rows),
        *filter(None, [result._next_sentence()]),
    ]
    if len(result.curve) > 1:
        order = "your order" if result._inputs.campaign.plan else "the order of their use"
        caption = f"Value, cost and net value as the tests are added in {order}. Bands are numerical errors."
        blocks.append(Picture(plots.curve(result), caption))
    return Chapter("Which tests, and where", blocks)


def _soil(result: FarmResult) -> Chapter:
    return Chapter(
        "What stays uncertain",
        [
            "A test tells most about its own position, something about its neighbours, and a little about "
            "the whole farm.",
            Picture(plots.uncertainty(result), "The uncertainty of the soil's modulus at each position."),
            *map(str, result.soundings),
        ],
    )


def _designs(result: FarmResult) -> Chapter:
    clustered, shown = result.positions[0].cluster is not None, result.positions[:_MOST_ROWS]
    tested = {test.position for test in result.plan}
    head = ["Position", *["Cluster"] * clustered, "Depth, m", "Modulus, MPa", "Design", "Steel", "Failure"]
    rows = [
        [
            *(p.name, *[p.cluster or ""] * clustered, f"{p.depth:g}", f"{p.modulus / 1e6:.1f}", p.design),
            *(euros(p.construction_cost), chance(p.failure_probability)),
            *[f"{100 * p.change_probability:.0f} %"] * bool(result.plan),
        ]
        for p in shown
    ]
    rest = f" The first {len(shown)} positions are listed; positions.csv has all." * (len(shown) < result.turbines)
    return Chapter(
        "Which designs",
        [
            f"Each {'cluster' if clustered else 'position'} gets one design. These are the best on what is known now"
            f"{'; positions to be tested stand out' * bool(result.plan)}. The file diagram.xdsl holds the decision at "
            f"{result.diagram_position}{', as if it had a design of its own' * clustered}.{rest}",
            Picture(plots.designs(result), "The best design at each position, with the number of each."),
            Table(
                [*head, *["Plan changes it"] * bool(result.plan)],
                rows,
                [i for i, p in enumerate(shown) if p.name in tested],
            ),
        ],
    )


def _assumptions(result: FarmResult) -> list[str]:
    field, nodes = result._inputs.soil.field, result._depths.nodes
    return [
        f"The logarithm of the modulus is a Gaussian field. Of its variance, {100 * field.farm_wide:g} % is common to "
        f"the farm and {100 * field.nugget:g} % each position's own. The rest is correlated over "
        f"{field.correlation_length:g} m. All positions have the same layers.",
        "All tests of the plan are made before any design is chosen. Deciding after each reading can only gain more.",
        "The plan is the best that a search found, not a proven optimum. Each turbine fails, and is paid for, alone.",
        f"The physics is tabulated at depths of {', '.join(f'{depth:.4g}' for depth in nodes)} m. All positions meet "
        "the same wind and sea, without wakes.",
    ]
