"""Plots, the HTML report and the other files of a result."""
