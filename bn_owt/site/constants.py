"""Physical constants, SI."""

GRAVITY = 9.80665
