"""A power-law phase screen (Rino, Carrano), in units of the Fresnel scale ρF.

μ is the wavenumber times ρF. The phase spectrum is U1·μ^−p1 up to μ0 and falls as μ^−p2 above.
It levels off below the outer scale, without which the phase would have no variance.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from ionosim.arrays import Array

_WAVENUMBERS = np.geomspace(1e-5, 1e8, 4000)
_LOST_POWER = 2e-3
_WIDEST_FIELD = 400
_LADDER = math.sqrt(2)


@dataclass(frozen=True)
class TwoSlope:
    """The shape of the phase spectrum, with lengths in units of 1/Km."""

    low_slope: float
    high_slope: float
    break_wavenumber: float
    """In units of Km."""

    def unscaled(self, wavenumber: Array) -> Array:
        """wavenumber^−p1 between the outer scale and the break."""
        beyond = np.maximum(wavenumber / self.break_wavenumber, 1)
        steeper = beyond ** (self.low_slope - self.high_slope)
        return (1 + wavenumber**2) ** (-self.low_slope / 2) * steeper

    @functools.cached_property
    def _shares(self) -> Array:
        widths = _WAVENUMBERS * math.log(_WAVENUMBERS[1] / _WAVENUMBERS[0])
        return self.unscaled(_WAVENUMBERS) * widths / math.pi

    @property
    def area(self) -> float:
        return float(self._shares.sum())

    def density(self, frequency: Array) -> Array:
        return self.unscaled(2 * np.pi * frequency) / self.area

    def correlation(self, lag: Array) -> Array:
        """Of the phase. Wavenumbers that turn many times over the lag average out."""
        turns = np.multiply.outer(lag, _WAVENUMBERS)
        return (np.cos(turns) * np.exp(-((turns / 100) ** 2))) @ self._shares / self.area

    def field_width(self, sigma_phi: float, floor: float) -> tuple[float, float]:
        """The rms and the highest wavenumber of exp(jφ), the latter `floor` or more."""
        variances = sigma_phi**2 * self._shares / self.area
        rms = np.sqrt(np.cumsum(variances * _WAVENUMBERS**2))
        beyond = np.cumsum(variances[::-1])[::-1]
        enough = (4 * rms + floor <= _WAVENUMBERS) & (beyond < _LOST_POWER)
        at = int(np.argmax(enough)) if enough.any() else -1
        return float(rms[at]), float(_WAVENUMBERS[at])


@dataclass(frozen=True)
class Screen:
    low_slope: float
    """p1"""
    high_slope: float
    """p2"""
    break_wavenumber: float
    """μ0"""
    outer_wavenumber: float
    """Km·ρF"""

    @functools.cached_property
    def shape(self) -> TwoSlope:
        bent = self.low_slope != self.high_slope
        bend = self.break_wavenumber / self.outer_wavenumber if bent else 1
        return TwoSlope(self.low_slope, self.high_slope, bend)

    @property
    def variance_per_strength(self) -> float:
        """σφ² over U, the spectrum's value at μ = 1."""
        first = min(self.break_wavenumber, 1) ** (self.low_slope - self.high_slope)
        return first * self.outer_wavenumber ** (1 - self.low_slope) * self.shape.area

    def with_fresnel_scale_times(self, ratio: float) -> "Screen":
        """The same irregularities, seen on another carrier or from another distance."""
        return replace(
            self,
            break_wavenumber=self.break_wavenumber * ratio,
            outer_wavenumber=self.outer_wavenumber * ratio,
        )

    def saturated(self, sigma_phi: float) -> "Screen":
        """The screen seen from no further than it takes for the scatter to develop fully.

        Further on, the field keeps its spectrum and S4 stays near 1, but the work grows.
        """
        band = self.shape.field_width(sigma_phi, 0)[1] * self.outer_wavenumber
        return self.with_fresnel_scale_times(min(1, _WIDEST_FIELD / band))

    def s4_behind(self, sigma_phi: float) -> float:
        """S4 for a phase deviation of σφ rad."""
        near = self.saturated(sigma_phi)
        return near.s4(sigma_phi**2 / near.variance_per_strength)

    def s4(self, strength: float) -> float:
        """S4 behind a screen of strength U, by simulation; good to about 2 %."""
        if strength < 1e-4:
            return self.s4(1e-4) * math.sqrt(strength / 1e-4)
        rung, between = divmod(math.log(strength, _LADDER), 1)
        return self._s4_at(int(rung)) ** (1 - between) * self._s4_at(int(rung) + 1) ** between

    def strength_for(self, s4: float) -> float:
        """The least U that gives this S4, or comes as near to it as any."""
        weakest = self.s4(1e-4)
        if s4 <= weakest:
            return 1e-4 * (s4 / weakest) ** 2
        # S4 grows no faster than √U, so the weak-scatter estimate is a place to start.
        rung = math.floor(math.log(1e-4 * (s4 / weakest) ** 2, _LADDER)) - 1
        last = rung + 16
        while self._s4_at(rung + 1) < s4 and rung < last:
            rung += 1
        below, above = self._s4_at(rung), self._s4_at(rung + 1)
        between = math.log(s4 / below) / math.log(above / below) if above >= s4 else 1
        return _LADDER ** (rung + between)

    def _s4_at(self, rung: int) -> float:
        # Rounded, so that a geometry that changes slowly finds its answers cached.
        mu0, outer = (float(f"{mu:.2g}") for mu in (self.break_wavenumber, self.outer_wavenumber))
        rounded = Screen(self.low_slope, self.high_slope, mu0, max(outer, 0.002))
        return _simulated_s4(rounded, _LADDER**rung)


def propagator(wavenumber: Array) -> Array:
    """Fresnel diffraction, for signals exp(+jωt). The literature's exp(−iωt) has its conjugate."""
    return np.exp(0.5j * wavenumber**2)


@functools.lru_cache(maxsize=1024)
def _simulated_s4(screen: Screen, strength: float) -> float:
    """One periodic screen with exact amplitudes and fixed random phases."""
    size, outer = 2**17, screen.outer_wavenumber
    sigma_phi = math.sqrt(strength * screen.variance_per_strength)
    step = math.pi / (outer * screen.shape.field_width(sigma_phi, 15 / outer)[1])
    frequency = np.fft.rfftfreq(size, step * outer)
    amplitude = sigma_phi * np.sqrt(screen.shape.density(frequency) * size / (step * outer))
    turns = np.random.default_rng(0).random(len(frequency))
    phase = np.fft.irfft(amplitude * np.exp(2j * np.pi * turns))
    wavenumber = 2 * np.pi * np.fft.fftfreq(size, step)
    return float(
        np.std(np.abs(np.fft.ifft(np.fft.fft(np.exp(1j * phase)) * propagator(wavenumber))) ** 2)
    )
