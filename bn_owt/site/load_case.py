"""One stationary state of wind and sea."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LoadCase:
    """Mean hub wind (m/s), turbulence intensity, significant wave height (m), peak period (s), share of time."""

    wind_speed: float
    turbulence: float
    wave_height: float
    peak_period: float
    probability: float
