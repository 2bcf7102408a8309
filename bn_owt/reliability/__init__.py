"""Probabilities of failure. Arrays and numbers in and out."""
