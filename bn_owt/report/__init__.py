"""Plots, the HTML report and the other files of a result."""

from bn_owt.report.diagram_plot import plot_diagram
from bn_owt.report.files import save
from bn_owt.report.solution_plots import plot_policy, plot_ranking, plot_risk_profile

__all__ = ["plot_diagram", "plot_policy", "plot_ranking", "plot_risk_profile", "save"]
