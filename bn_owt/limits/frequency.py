"""The first natural frequency against the rotor's 1P and the blades' 3P excitation."""

import math
from dataclasses import dataclass

USUAL_MARGIN, SELDOM = 0.05, 0.1
"""Shares of a frequency, and of the life. The second is assumed."""


@dataclass(frozen=True)
class Bands:
    """Ranges in Hz, for a rotor of three blades. `times` has its speeds (Hz), each with its share of the life.

    Where the bands leave no room between them, a frequency is judged by how seldom the rotor meets it.
    """

    one_p: tuple[float, float]
    three_p: tuple[float, float]
    times: tuple[tuple[float, float], ...] = ()

    @classmethod
    def of(cls, slowest: float, fastest: float) -> "Bands":
        """From the rotor's speeds in rad/s."""
        low, high = slowest / (2 * math.pi), fastest / (2 * math.pi)
        return cls((low, high), (3 * low, 3 * high))

    @property
    def both(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return self.one_p, self.three_p

    def overlap(self, margin: float = USUAL_MARGIN) -> bool:
        return bool(self.times) and self.three_p[0] * (1 - margin) < self.one_p[1] * (1 + margin)

    def time_near(self, frequency: float, margin: float = USUAL_MARGIN) -> float:
        """The share of the life in which 1P or 3P is within this share of a frequency."""
        return sum(
            share for speed, share in self.times if any(abs(frequency / (n * speed) - 1) < margin for n in (1, 3))
        )

    def avoided_by(self, frequency: float, margin: float) -> bool:
        """Whether a frequency keeps this share of each band's ends clear of it."""
        if self.overlap(margin):
            at_rated = any(abs(frequency / high - 1) < margin for _, high in self.both)
            return not at_rated and self.time_near(frequency, margin) <= SELDOM
        return not any(low * (1 - margin) < frequency < high * (1 + margin) for low, high in (self.one_p, self.three_p))

    def region(self, frequency: float) -> str:
        if frequency < self.one_p[0]:
            return "soft-soft"
        if frequency <= self.one_p[1]:
            return "1P"
        if frequency < self.three_p[0] or (
            self.overlap() and frequency < self.three_p[1] and self.avoided_by(frequency, USUAL_MARGIN)
        ):
            return "soft-stiff"
        return "3P" if frequency <= self.three_p[1] else "stiff-stiff"
