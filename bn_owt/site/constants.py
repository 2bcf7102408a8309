"""Physical constants, SI."""

GRAVITY = 9.80665
AIR_DENSITY = 1.225
YEAR = 365.25 * 86400
