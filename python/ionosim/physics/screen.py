"""A power-law phase screen (Rino, Carrano), in units of the Fresnel scale ρF.

μ is the wavenumber times ρF. The phase spectrum is U1·μ^−p1 up to μ0 and falls as μ^−p2 above.
It levels off below the outer scale, without which the phase would have no variance.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from ionosim._util.arrays import Array

_WAVENUMBERS = np.geomspace(1e-5, 1e8, 4000)
_LOST_POWER = 2e-3
_WIDEST_FIELD = 400
_LADDER = math.sqrt(2)
_SIZE = 2**17
_CHANCES = 1 / (1 + np.exp(-np.linspace(-5, 9.3, 100)))
# In grid steps, over which a strong field already turns by half a radian.
_LAGS = np.array([1 / 32, 1 / 8, 1 / 4, 1 / 2, *np.unique(np.geomspace(1, _SIZE / 4, 30).round())])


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


@dataclass(frozen=True, eq=False)
class PhaseMoves:
    """How far the phase of a diffracted field moves over a lag, in units of 1/Km."""

    lags: Array
    reach: Array
    """Shape (lags, chances): the rad that the phase stays within, with each of _CHANCES."""

    def share_within(self, tolerance: float, lags: Array) -> Array:
        """The chance of staying within `tolerance` rad over each lag."""
        reach = np.exp(_along(np.log(lags), np.log(self.lags), np.log(self.reach)))
        return np.array([np.interp(tolerance, row, _CHANCES) for row in reach])

    def lag_within(self, tolerance: float, probability: float) -> float:
        """The lag at which that chance first falls to `probability`; infinite if it never does."""
        reach = np.array([np.interp(probability, _CHANCES, row) for row in self.reach])
        if not (reach > tolerance).any():
            return math.inf
        if not (at := int(np.argmax(reach > tolerance))):
            return float(self.lags[0] * tolerance / reach[0])
        pair = slice(at - 1, at + 1)
        return math.exp(
            np.interp(math.log(tolerance), np.log(reach[pair]), np.log(self.lags[pair]))
        )


def _along(wanted: Array, lags: Array, reach: Array) -> Array:
    """Rows of `reach` at other lags, all in logarithms. At first it grows as the lag does."""
    rows = np.array([np.interp(wanted, lags, column) for column in reach.T]).T
    return rows + np.minimum(wanted - lags[0], 0)[:, None]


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

    def phase_moves(self, sigma_phi: float) -> PhaseMoves:
        """By simulation. Diffraction calms a weak screen's phase, but in the deep fades of a
        strong one the phase turns faster than it does on the screen."""
        near = self.saturated(sigma_phi)
        strength = sigma_phi**2 / near.variance_per_strength
        # Under a hundredth of a radian the phase is in proportion to the screen's.
        simulated = max(sigma_phi, 0.01) ** 2 / near.variance_per_strength
        rung, between = divmod(math.log(simulated, _LADDER), 1)
        (lags, below), above = (
            _simulated_moves(near._rounded(0), _LADDER ** (rung + up)) for up in (0, 1)
        )
        reach = np.exp((1 - between) * below + between * _along(lags, *above))
        return PhaseMoves(
            np.exp(lags) * near.outer_wavenumber, reach * math.sqrt(strength / simulated)
        )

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
        return _simulated_s4(self._rounded(0.002), _LADDER**rung)

    def _rounded(self, least_outer: float) -> "Screen":
        """So that a geometry that changes slowly finds its answers cached."""
        mu0, outer = (float(f"{mu:.2g}") for mu in (self.break_wavenumber, self.outer_wavenumber))
        return Screen(self.low_slope, self.high_slope, mu0, max(outer, least_outer))


def propagator(wavenumber: Array) -> Array:
    """Fresnel diffraction, for signals exp(+jωt). The literature's exp(−iωt) has its conjugate."""
    return np.exp(0.5j * wavenumber**2)


@functools.lru_cache(maxsize=1024)
def _simulated_s4(screen: Screen, strength: float) -> float:
    return float(np.std(np.abs(np.fft.ifft(_simulated_spectrum(screen, strength, 15)[0])) ** 2))


@functools.lru_cache(maxsize=256)
def _simulated_moves(screen: Screen, strength: float) -> tuple[Array, Array]:
    """The logarithms of lags in ρF, and of the reach of the phase over each."""
    spectrum, step = _simulated_spectrum(screen, strength, 25)
    field, turns, rows = np.fft.ifft(spectrum), 2j * np.pi * np.fft.fftfreq(_SIZE, 1), []
    for lag in _LAGS:
        later = (
            np.fft.ifft(spectrum * np.exp(turns * lag)) if lag < 1 else np.roll(field, -int(lag))
        )
        moved = np.sort(np.abs(np.angle(later[::4] * field[::4].conj())))
        rows.append(moved[(_CHANCES * len(moved)).astype(int)])
    return np.log(_LAGS * step), np.log(np.maximum(rows, 1e-300))


def _simulated_spectrum(screen: Screen, strength: float, band: float) -> tuple[Array, float]:
    """Of the field behind one periodic screen with exact amplitudes and fixed random phases.

    Also gives the grid's step in ρF, which resolves wavenumbers up to `band` at the least.
    """
    size, outer = _SIZE, screen.outer_wavenumber
    sigma_phi = math.sqrt(strength * screen.variance_per_strength)
    step = math.pi / (outer * screen.shape.field_width(sigma_phi, band / outer)[1])
    frequency = np.fft.rfftfreq(size, step * outer)
    amplitude = sigma_phi * np.sqrt(screen.shape.density(frequency) * size / (step * outer))
    turns = np.random.default_rng(0).random(len(frequency))
    phase = np.fft.irfft(amplitude * np.exp(2j * np.pi * turns))
    wavenumber = 2 * np.pi * np.fft.fftfreq(size, step)
    return np.fft.fft(np.exp(1j * phase)) * propagator(wavenumber), step
