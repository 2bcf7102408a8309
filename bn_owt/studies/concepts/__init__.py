"""Monopile, tripod or jacket (Petrini, Li and Bontempi)."""
