"""A phase screen's diffraction, as a finite filter on a grid."""

import math
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.design.allpass import significant
from ionosim.physics.screen import Screen, propagator

_LEAST_BAND = 25
_FADE_OUT = 1.4
_NYQUIST = 1.5


@dataclass(frozen=True)
class Grid:
    """In units of the Fresnel scale."""

    outer_wavenumber: float
    rms_wavenumber: float
    band: float
    """The highest wavenumber that is diffracted exactly."""

    @classmethod
    def for_screen(cls, screen: Screen, sigma_phi: float) -> "Grid":
        outer = screen.outer_wavenumber
        rms, band = screen.shape.field_width(sigma_phi, _LEAST_BAND / outer)
        return cls(outer, rms * outer, band * outer)

    @property
    def step(self) -> float:
        return math.pi / (_NYQUIST * self.band)

    @property
    def length(self) -> float:
        """Of the kernel, in points: wavenumber μ lands μ Fresnel scales to the side."""
        return 2 * _FADE_OUT * self.band / self.step

    def kernel(self) -> Array:
        """Of odd length, centred."""
        size = 2 ** math.ceil(math.log2(1.2 * self.length))
        wavenumber = 2 * np.pi * np.fft.fftfreq(size, self.step)
        beyond = np.clip((np.abs(wavenumber) / self.band - 1) / (_FADE_OUT - 1), 0, 1)
        taps = np.fft.fftshift(
            np.fft.ifft(propagator(wavenumber) * np.cos(np.pi / 2 * beyond) ** 2)
        )
        start = max(significant(np.abs(taps) ** 2, 1e-10).start, 1)
        return taps[start : size + 1 - start].astype(np.complex64)
