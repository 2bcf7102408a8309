"""The first natural frequency against the rotor's 1P and the blades' 3P excitation."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Bands:
    """Ranges in Hz, for a rotor of three blades."""

    one_p: tuple[float, float]
    three_p: tuple[float, float]

    @classmethod
    def of(cls, slowest: float, fastest: float) -> "Bands":
        """From the rotor's speeds in rad/s."""
        low, high = slowest / (2 * math.pi), fastest / (2 * math.pi)
        return cls((low, high), (3 * low, 3 * high))

    def avoided_by(self, frequency: float, margin: float) -> bool:
        """Whether a frequency keeps this share of each band's ends clear of it."""
        return not any(low * (1 - margin) < frequency < high * (1 + margin) for low, high in (self.one_p, self.three_p))

    def region(self, frequency: float) -> str:
        if frequency < self.one_p[0]:
            return "soft-soft"
        if frequency <= self.one_p[1]:
            return "1P"
        if frequency < self.three_p[0]:
            return "soft-stiff"
        return "3P" if frequency <= self.three_p[1] else "stiff-stiff"
