"""Recompute the tables of docs/validation.md, which sets each outside figure beside ours."""

import re
import sys
from pathlib import Path

import numpy as np

import bn_owt as bn

ROOT = Path(__file__).resolve().parents[1]
# The independent reference solutions are those that the tests use.
sys.path.insert(0, str(ROOT / "tests"))


def row(label, theirs, ours, digits=3):
    return label, f"{theirs:.{digits}f}", f"{ours:.{digits}f}", f"{100 * (ours / theirs - 1):+.1f} %"


def mendoza():
    result = bn.load_study("soil-test").run()
    designs, value = result.designs, result.value_of_information
    damage = result._physics.damage["d1"](np.array([0.2, 0.26]))
    yield "Figure", "Paper", "Ours", "Difference"
    yield row("Mean first frequency of design 1, Hz (fitted)", 0.197, designs[0].mean_frequency)
    yield "Optimum (fitted)", "d5", result.prior.design, ""
    yield row("Its expected cost, M€ (fitted)", 3.239, result.prior.expected_cost / 1e6)
    yield row("Expected cost with the test, M€", 3.198, result.with_test.expected_cost / 1e6)
    yield row(f"Value of information, k€ (our seed scatter: {value.seed_scatter / 1e3:.0f})", 41, value.value / 1e3, 0)
    yield row("Failure probability of design 1", 1, designs[0].failure_probability)
    yield row("Failure probability of design 7", 1, designs[6].failure_probability)
    yield row(
        "Expected cost of design 2 over that of design 1", 1, designs[1].expected_cost / designs[0].expected_cost, 2
    )
    yield row("Damage of design 1 at 0.20 Hz over that at 0.26 Hz", 2, damage[0] / damage[1], 2)


def quadrature():
    from quadrature import solve_directly

    result = bn.load_study("soil-test").run()
    steel = {design.name: design.construction_cost for design in result.designs}
    direct = solve_directly(result.tables["frequency"], result.tables["damage"], steel, result.to_dict()["inputs"])
    prior = direct["expected_cost"].min()
    yield "Figure, €", "Quadrature", "Ours", "Difference", "Stated error"
    for label, truth, ours, error in [
        ("Prior cost", prior, result.prior.expected_cost, result.prior.error),
        (
            "Value of the test",
            prior - direct["with_test"],
            result.value_of_information.value,
            result.value_of_information.error,
        ),
        (
            "Value of perfect information",
            prior - direct["clairvoyant"],
            result.value_of_perfect_information.value,
            result.value_of_perfect_information.error,
        ),
    ]:
        yield label, f"{truth:.0f}", f"{ours:.0f}", f"{ours - truth:+.0f}", f"{error:.0f}"


def engine():
    from classics import normal_gamble, repair_problem

    yield "Problem", "Closed form or quadrature", "Ours"
    yield "Normal payoff, noisy reading", "0.259072", normal_gamble().value_of_information("Z", before="act")
    yield "Normal payoff, perfect information", "0.395593", normal_gamble().value_of_information("X", before="act")
    for noise, truth in ((5, "1961.91"), (10, "1558.82"), (20, "760.75")):
        yield f"Repair, R read with an error of sd {noise}", truth, repair_problem(noise).value_of_observation("Z")
    yield "Repair, R known", "2132.17", repair_problem().value_of_information("R", before="repair")
    yield "Repair, R and S known", "2745.11", repair_problem().value_of_information(["R", "S"], before="repair")


TABLES = [mendoza, quadrature, engine]

if __name__ == "__main__":
    page = ROOT / "docs/validation.md"
    text = page.read_text(encoding="utf-8")
    for table in TABLES:
        if sys.argv[1:] and table.__name__ not in sys.argv[1:]:
            continue
        head, *rows = table()
        lines = "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in [head, ["---"] * len(head), *rows])
        text = re.sub(rf"(<!-- {table.__name__} -->\n\n)(\|.*\n)*", rf"\g<1>{lines}", text)
        print(lines)
    page.write_text(text, encoding="utf-8")
