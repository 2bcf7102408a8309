"""The best monopile design under uncertain soil, and the value of a soil test (Mendoza and Köhler)."""
