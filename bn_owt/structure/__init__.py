"""Turbines, supports, finite elements, modes and statics."""
