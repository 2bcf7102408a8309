"""The piles that a search found."""

from matplotlib.figure import Figure

from bn_owt.report.style import ACCENT, GREY, PALE, panels, styled
from bn_owt.studies.design.result import DesignResult


@styled
def walls(result: DesignResult) -> Figure:
    figure, (outline, wall) = panels(2, height=4.2)
    site = result._inputs.stated.installation
    for design in sorted(result.designs, key=lambda own: own is result._best):
        cans = [can for can in result.cans if can.design == design.name]
        heights = [end for can in cans for end in (can.bottom, can.top)]
        style = {"color": ACCENT} if design is result._best else {"color": PALE, "linewidth": 0.7}
        outline.plot([end for can in cans for end in (can.bottom_diameter, can.top_diameter)], heights, **style)
        wall.plot([1000 * end for can in cans for end in (can.bottom_thickness, can.top_thickness)], heights, **style)
    for axes, label in ((outline, "Diameter, m"), (wall, "Wall, mm")):
        for level in (-site.depth, site.tower_base):
            axes.axhline(level, color=GREY, linestyle=":", linewidth=1)
        axes.set(xlabel=label, xlim=(0, None))
    for level, name in ((-site.depth, " mudline"), (site.tower_base, " tower's base")):
        outline.text(0, level, name, color=GREY, va="bottom", size=8)
    outline.set_ylabel("Above sea level, m")
    return figure
