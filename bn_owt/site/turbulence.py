"""Wind on a parked structure: its mean profile, and turbulence that is coherent from point to point."""

from dataclasses import dataclass

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.synthesis import Record


def power_law(elevations: Array, hub_speed: float, hub_height: float, shear: float) -> Array:
    """The mean wind V_hub (z / z_hub)^shear in m/s, for elevations z (m) above a sea of even roughness."""
    return np.asarray(hub_speed * (np.maximum(elevations, 0) / hub_height) ** shear)


def normal_turbulence(speed: float, reference: float) -> float:
    """The standard deviation I_ref (0.75 V + 5.6 m/s) of IEC 61400-1's normal model. Class B has I_ref = 0.14."""
    return reference * (0.75 * speed + 5.6)


def kaimal(frequencies: Array, speed: Array | float, sd: float, length: Array | float) -> Array:
    """The one-sided spectrum 4 sd^2 (L / V) / (1 + 6 f L / V)^(5/3) in (m/s)^2/Hz, as IEC 61400-1 has it."""
    return np.asarray(4 * sd**2 * length / speed / (1 + 6 * frequencies * length / speed) ** (5 / 3))


@dataclass(frozen=True, eq=False)
class Turbulence:
    """One component at several points, by proper orthogonal decomposition of its spectral matrix.

    `modes` (frequencies, points, modes) are the eigenvectors, times the roots of their eigenvalues.
    """

    record: Record
    modes: Array

    @classmethod
    def of(cls, record: Record, spectral_matrix: Array) -> "Turbulence":
        values, vectors = np.linalg.eigh(spectral_matrix)
        # An eigenvector's sign is arbitrary. Fixing it lets like winds share their random numbers.
        signs = np.where(np.arange(1, vectors.shape[1] + 1) ** 2 @ vectors < 0, -1, 1)
        return cls(record, vectors * (signs * np.sqrt(values.clip(0)))[:, None])

    @classmethod
    def after_iec(cls, record: Record, places: Array, speed: float, sd: float, hub_height: float) -> "Turbulence":
        """Along the wind at `places` (y, z) in m: Kaimal's spectrum, and a coherence exp(-12 r hypot(f / V, 0.12 / L)).

        L = 8.1 min(42 m, 0.7 hub heights). The coherence is recalled, not checked against its source.
        """
        length, frequencies = 8.1 * min(0.7 * hub_height, 42), record.frequencies[:, None, None]
        distances = np.linalg.norm(places[:, None] - places, axis=-1)
        coherence = np.exp(-12 * distances * np.hypot(frequencies / speed, 0.12 / length))
        return cls.of(record, kaimal(frequencies, speed, sd, length) * coherence)

    def amplitudes(self, random: np.random.Generator) -> Array:
        """Of shape (points, frequencies), with a random phase for each mode at each frequency."""
        phases = self.record.synthesise(np.ones(self.modes.shape[:2]), random)
        return np.ascontiguousarray((self.modes @ phases.view(float).reshape(*phases.shape, 2)).view(complex)[..., 0].T)


def solari_piccardo(
    frequencies: Array, elevations: Array, speeds: Array, at_ten: float, roughness: float, decay: float, across: bool
) -> Array:
    """The spectral matrix (frequencies, points, points) along or `across` the wind, on a vertical line.

    Petrini et al.'s Eq. 4 to 8, without the square in Eq. 4 and the 2 pi in Eq. 8. Eq. 4 is Kaimal's form. `at_ten` is
    the mean wind at 10 m. The integral length, 300 m (z / 200 m)^(0.67 + 0.05 ln z0) along the wind and a quarter of
    that across, is Solari and Piccardo's as recalled, not checked against its source.
    """
    sd = np.sqrt((6 - 1.1 * np.arctan(np.log(roughness) + 1.75)) * 0.006) * at_ten * (0.7 if across else 1)
    length = 300 * (elevations / 200) ** (0.67 + 0.05 * np.log(roughness)) * (0.25 * 9.434 if across else 6.868) / 4
    root = np.sqrt(kaimal(frequencies[:, None], speeds, sd, length))
    lag = decay * np.abs(elevations[:, None] - elevations) / (speeds[:, None] + speeds)
    return np.asarray(root[:, :, None] * root[:, None] * np.exp(-frequencies[:, None, None] * lag))
