"""Turning a continuous model into tables, and knowing how far off they are."""
