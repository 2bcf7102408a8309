"""The report of a farm study."""

from bn_owt.report import assumptions
from bn_owt.report import farm_plots as plots
from bn_owt.report.blocks import Blocks, Heading, Picture, Table
from bn_owt.report.page import page
from bn_owt.studies.farm.result import FarmResult, PositionOutcome
from bn_owt.studies.wording import chance, euros

_MOST_ROWS = 150


def report(result: FarmResult) -> str:
    errors = assumptions.errors_of_a_choice(result)
    notes = [*_assumptions(result), *assumptions.of_a_choice(result)]
    return page(result, errors, _chapters(result), notes)


def _chapters(result: FarmResult) -> Blocks:
    yield from _plan(result)
    yield Heading("What stays uncertain")
    yield "A test tells most about its own position, something about its neighbours, and a little about the whole farm."
    yield Picture(plots.uncertainty(result), "The uncertainty of the soil's modulus at each position.")
    yield from map(str, result.soundings)
    yield from _designs(result)


def _plan(result: FarmResult) -> Blocks:
    rows = []
    for kind in result._inputs.kinds:
        count = sum(test.test == kind.name for test in result.plan)
        total = euros(count * kind.cost + kind.mobilisation * bool(count))
        rows.append([kind.name, f"{kind.correlation:g}", euros(kind.cost), euros(kind.mobilisation), str(count), total])
    if common := result._inputs.mobilisation:
        rows.append(["Any campaign", "", "", euros(common), "", euros(common * bool(result.plan))])
    yield Heading("Which tests, and where")
    yield Picture(plots.plan(result), "The positions by water depth, and the tests to make.")
    yield Table(["Test", "Correlation", "Unit price", "Mobilisation", "Number", "Cost"], rows)
    yield from filter(None, [result._next_sentence()])
    if len(result.curve) > 1:
        order = "your order" if result._inputs.plan is not None else "the order of their use"
        caption = f"Value, cost and net value as the tests are added in {order}. Bands are total errors."
        yield Picture(plots.curve(result), caption)


def _designs(result: FarmResult) -> Blocks:
    def row(p: PositionOutcome) -> dict[str, str]:
        cells = {"Position": p.name} | ({"Cluster": p.cluster or ""} if clustered else {})
        cells |= {"Depth, m": f"{p.depth:g}", "Modulus, MPa": f"{p.modulus / 1e6:.1f}", "Design": p.design}
        if result._inputs.searches:
            cells |= {"Pile, m": f"{p.diameter:.1f} x {p.penetration:.0f}", "Pile, t": f"{p.pile_mass / 1e3:.0f}"}
        cells |= {"Steel": euros(p.construction_cost), "Failure": chance(p.failure_probability)}
        return cells | ({"Plan changes it": f"{100 * p.change_probability:.0f} %"} if result.plan else {})

    clustered, shown = result.positions[0].cluster is not None, result.positions[:_MOST_ROWS]
    tested = {test.position for test in result.plan}
    rest = f" The first {len(shown)} positions are listed; positions.csv has all." * (len(shown) < result.turbines)
    yield Heading("Which designs")
    yield (
        f"Each {'cluster' if clustered else 'position'} gets one design. These are the best on what is known now"
        f"{'; positions to be tested stand out' * bool(result.plan)}. The file diagram.xdsl holds the decision at "
        f"{result.diagram_position}{', as if it had a design of its own' * clustered}.{rest}"
    )
    yield from filter(None, [result._search_note()])
    yield Picture(plots.designs(result), "The best design at each position, with the number of each.")
    yield Table.of(map(row, shown), [index for index, p in enumerate(shown) if p.name in tested])


def _assumptions(result: FarmResult) -> list[str]:
    field, nodes = result._inputs.field, result._depths.nodes
    return [
        f"The logarithm of the modulus is a Gaussian field. Of its variance, {100 * field.farm_wide:g} % is common to "
        f"the farm and {100 * field.nugget:g} % each position's own. The rest is correlated over "
        f"{field.correlation_length:g} m. All positions have the same layers.",
        "All tests of the plan are made before any design is chosen. Deciding after each reading can only gain more.",
        "The plan is the best that a search found, not a proven optimum. Each turbine fails, and is paid for, alone.",
        f"The physics is tabulated at depths of {', '.join(f'{depth:.4g}' for depth in nodes)} m. All positions meet "
        "the same wind and sea, without wakes.",
    ]
