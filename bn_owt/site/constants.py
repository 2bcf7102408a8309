"""Physical constants, SI."""

GRAVITY = 9.80665
AIR_DENSITY = 1.225
