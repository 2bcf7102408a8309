"""Loads on a structure, and its dynamic response."""
