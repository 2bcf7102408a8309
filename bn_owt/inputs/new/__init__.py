"""A study file from a turbine, cone tests and a metocean record, with all else assumed."""
