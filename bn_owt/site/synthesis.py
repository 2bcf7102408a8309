"""Periodic random series with a given spectrum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft

from bn_owt._arrays import Array


@dataclass(frozen=True)
class Record:
    """A periodic record of `duration` (s), sampled every `step` (s), with content up to `cutoff` (Hz).

    A series is held as the complex amplitudes a_k of x(t) = Re sum a_k exp(2 pi i f_k t), without its mean.
    """

    duration: float
    step: float
    cutoff: float

    @property
    def samples(self) -> int:
        return round(self.duration / self.step)

    @cached_property
    def frequencies(self) -> Array:
        """The f_k in Hz, from one cycle per record up to the cutoff and below the Nyquist frequency."""
        count = min(int(self.cutoff * self.duration + 1e-9), (self.samples - 1) // 2)
        return np.arange(1, count + 1) / self.duration

    def synthesise(self, spectrum: Array, random: np.random.Generator) -> Array:
        """Amplitudes sqrt(2 S df) with uniform phases, for a one-sided spectrum S per Hz at `frequencies`.

        Every such series has exactly the variance sum S df (Shinozuka and Deodatis 1991).
        """
        # Sines are several times quicker in single precision, and only their ratio is kept.
        phases = (2 * np.pi * random.random(spectrum.shape)).astype(np.float32)
        cos, sin = np.cos(phases).astype(float), np.sin(phases).astype(float)
        return np.asarray(np.sqrt(2 * spectrum / self.duration / (cos * cos + sin * sin)) * (cos + 1j * sin))

    def series(self, amplitudes: Array, single: bool = False) -> Array:
        """The time series, on the last axis. In `single` precision (seven digits) it takes half the time."""
        full = np.zeros((*amplitudes.shape[:-1], self.samples // 2 + 1), dtype=np.complex64 if single else complex)
        np.multiply(amplitudes, 0.5, out=full[..., 1 : amplitudes.shape[-1] + 1])
        return np.asarray(scipy.fft.irfft(full, self.samples, norm="forward"))

    def amplitudes(self, series: Array) -> Array:
        """The inverse of `series`. The mean and all above the cutoff are dropped."""
        return 2 * np.asarray(scipy.fft.rfft(series, norm="forward"))[..., 1 : len(self.frequencies) + 1]
