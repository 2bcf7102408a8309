"""Limit states. Arrays and numbers in and out."""
