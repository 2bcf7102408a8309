"""Collapse in storms: fragility, annual probability and loss (Wilkie and Galasso)."""
