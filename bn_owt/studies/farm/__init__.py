"""The soil campaign of a whole wind farm: how many tests, of which kind, and where."""
