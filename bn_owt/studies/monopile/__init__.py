"""A turbine on a monopile, from inputs to fatigue: what the studies of one position share."""
