"""The figures of a lifetime study."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bn_owt.report.style import ACCENT, GREY, INK, PALE, WARM, panels, plain_log, side_legend, styled
from bn_owt.studies.lifetime.findings import ExtensionChoice, FarmPlan
from bn_owt.studies.lifetime.result import LifetimeResult
from bn_owt.studies.lifetime.sentences import about
from bn_owt.studies.lifetime.steps import Branch

_BOXES = {"inspect": PALE, "repair": "#f6d3bd", "": "#eceff1"}


def _unit(amounts: Iterable[float]) -> tuple[float, str]:
    most = max(map(abs, amounts))
    return (1e6, "M€") if most >= 1e6 else (1e3, "k€") if most >= 1e3 else (1, "€")


@styled
def yearly_risk(result: LifetimeResult) -> Figure:
    figure, (axes,) = panels(right=0.76, left=0.11)
    table, cap = result.tables["years"], result._prices.cap
    lines = ("without_plan", "Doing nothing", WARM, "-"), ("with_plan", "With the plan", ACCENT, "-")
    for column, label, colour, style in (*lines, ("if_nothing_is_found", "If nothing is found", INK, ":")):
        axes.plot(table["year"], table[column].where(table[column] > 0), style, marker=".", color=colour, label=label)
    if cap:
        axes.axhline(cap, color=GREY, linestyle="--", linewidth=1, label="Target")
    top = 2 * max(table.drop(columns="year").max().max(), cap or 0, 1e-12)
    least = max(min(table["with_plan"].where(table["with_plan"] > 0).min() / 2, top / 30), top / 2e4)
    plain_log(axes.yaxis)
    axes.set(xlabel="Year", ylabel="Probability of failing in the year", ylim=(least if least > 0 else top / 1e3, top))
    for action, marker in (("inspect", "^"), ("repair", "s")):
        if years := [own.year for own in result.policy.schedule if own.action == action]:
            place = axes.get_xaxis_transform()
            axes.plot(years, [0.025] * len(years), marker, color=INK, transform=place, label=action.capitalize())
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    side_legend(axes)
    return figure


@styled
def policy_tree(root: Branch) -> Figure:
    leaves = root.leaves()
    figure, (axes,) = panels(height=0.5 + 0.36 * len(leaves), left=0.01, right=0.99, bottom=0.1)
    _drawn(axes, root, leaves)
    axes.set(xlim=(-0.32, max(max(leaf.depth for leaf in leaves), 2) + 0.36), ylim=(len(leaves) - 0.5, -0.7))
    axes.axis("off")
    return figure


def _drawn(axes: Axes, branch: Branch, leaves: list[Branch]) -> None:
    row, goes_on = leaves.index(branch.leaves()[0]), branch.action == "inspect" and not branch.branches
    text = f"{branch.action.capitalize()} {branch.year}{' …' * goes_on}" if branch.action else "No more"
    box = {"boxstyle": "round,pad=0.3", "facecolor": _BOXES[branch.action], "edgecolor": "none"}
    axes.text(branch.depth, row, text, ha="center", va="center", size=8.5, bbox=box)
    for own in branch.branches:
        to, (first, *others) = leaves.index(own.leaves()[0]), own.outcomes
        axes.plot([branch.depth, branch.depth, own.depth], [row, to, to], color=GREY, linewidth=0.8, zorder=0)
        label = f"{first}{f' (+{len(others)})' * bool(others)}\n{about(own.probability)}"
        axes.text(
            branch.depth + (0.5 if to == row else 0.42), to, label, ha="center", va="center", size=7, linespacing=1.5
        )
        _drawn(axes, own, leaves)


@styled
def cost_by_interval(result: LifetimeResult) -> Figure:
    figure, (axes,) = panels(right=0.74, left=0.1)
    policy, nothing, table = result.policy, result.do_nothing.expected_cost, result.tables["periodic"]
    cheapest = min((own.expected_cost for own in result.periodic if own.inspections), default=nothing)
    scale, unit = _unit([policy.expected_cost, cheapest])
    costs = table["expected_cost"] / scale
    axes.errorbar(
        table["interval"],
        costs,
        table["expected_cost_total_error"] / scale,
        fmt="o-",
        color=INK,
        markersize=4,
        linewidth=1,
        label="Periodic rules",
    )
    if len(missing := table[~table["meets_target"]]):
        axes.plot(
            missing["interval"],
            costs[missing.index],
            "o",
            color=INK,
            markerfacecolor="white",
            markersize=4,
            zorder=3,
            label="Misses the target",
        )
    axes.axhline(nothing / scale, color=WARM, label="Doing nothing")
    if result.threshold:
        axes.axhline(result.threshold.expected_cost / scale, color=GREY, linestyle="--", label="Best threshold rule")
    axes.axhline(policy.expected_cost / scale, color=ACCENT, label="The policy")
    axes.axhspan(policy.lower_bound / scale, policy.expected_cost / scale, color=PALE, label="Down to its bound")
    top = max(1.15 * nothing, 2 * policy.expected_cost, 1.5 * cheapest, 1e-9) / scale
    axes.set(
        xlabel="Years between inspections", ylabel=f"Expected cost, {unit}", ylim=(0, top), xticks=table["interval"]
    )
    side_legend(axes)
    return figure


@styled
def extension_values(choice: ExtensionChoice) -> Figure:
    figure, (axes,) = panels(height=2.6, left=0.1)
    values = np.array(choice.by_years, float)
    scale, unit = _unit([choice.value.value, *values[np.isfinite(values)]])
    axes.plot(values / scale, ".-", color=ACCENT)
    axes.plot(choice.years, choice.value.value / scale, "s" if choice.repair_first else "o", color=INK)
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.set(xlabel="Further years", ylabel=f"Value, {unit}", xlim=(-0.3, len(values) - 0.7))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


@styled
def farm_costs(farm: FarmPlan) -> Figure:
    figure, (axes,) = panels(height=2.8, left=0.1)
    (scale, unit), places = _unit(own.expected_cost for own in farm.options), range(len(farm.options))
    costs, errors = np.array([(own.expected_cost, own.expected_cost_total_error) for own in farm.options]).T / scale
    colours = [ACCENT if own is farm.best else PALE if own.meets_target else "white" for own in farm.options]
    axes.bar(places, costs, yerr=errors, color=colours, edgecolor=GREY, linewidth=0.5, ecolor=INK)
    axes.set_xticks(places, [str(own.inspected) for own in farm.options])
    axes.set(xlabel="Turbines in the sample", ylabel=f"Expected cost, {unit}")
    return figure
