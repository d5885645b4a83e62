"""Doppler spectra of the diffuse part.

Lags are in units of the correlation time τ0, at which every shape has fallen to 1/e, and
frequencies in 1/τ0. The spread of any shape is 2σ of the Gaussian power spectrum with its τ0.
"""

import functools
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics import spatial

SPREAD_TIMES_TAU0 = math.sqrt(2) / math.pi


class Density(Hashable, Protocol):
    def density(self, frequency: Array) -> Array:
        """Two-sided power density, of unit area."""


class Spectrum(Density, Protocol):
    @property
    def name(self) -> str: ...

    def correlation(self, lag: Values) -> Values:
        """R at a lag above 0."""


@dataclass(frozen=True)
class Gaussian:
    """Watterson's HF spectrum."""

    name = "gaussian"

    def correlation(self, lag: Values) -> Values:
        return np.exp(-np.square(lag))

    def density(self, frequency: Array) -> Array:
        return math.sqrt(math.pi) * np.exp(-((math.pi * frequency) ** 2))


@dataclass(frozen=True)
class Butterworth:
    """The second-order low-pass of the Cornell scintillation model."""

    name = "butterworth"
    _DECAY = 1.2396464

    def correlation(self, lag: Values) -> Values:
        x = self._DECAY * lag
        return np.exp(-x) * (np.cos(x) + np.sin(x))

    def density(self, frequency: Array) -> Array:
        cutoff = self._DECAY / (math.sqrt(2) * math.pi)
        return 2 / self._DECAY / (1 + (frequency / cutoff) ** 4)


@dataclass(frozen=True)
class PowerLaw:
    """Drifting irregularities whose three-dimensional spectrum falls as K^−index."""

    name = "power-law"
    index: float = 4.0

    @functools.cached_property
    def scale(self) -> float:
        """Km·v·τ0, for outer wavenumber Km and drift speed v."""
        return _solve(self._matern, 1 / math.e, 20)

    def _matern(self, x: Values) -> Values:
        from scipy.special import kv

        order = self.index / 2 - 1
        return 2 ** (1 - order) / math.gamma(order) * x**order * kv(order, x)

    def correlation(self, lag: Values) -> Values:
        return self._matern(self.scale * lag)

    def density(self, frequency: Array) -> Array:
        half_slope = (self.index - 1) / 2
        peak = 2 * math.sqrt(math.pi) * math.gamma(half_slope) / math.gamma(half_slope - 0.5)
        return peak / self.scale * (1 + (2 * math.pi * frequency / self.scale) ** 2) ** -half_slope


@dataclass(frozen=True)
class Drift:
    """The frozen pattern behind Gaussian irregularities of σφ rad, carried past the antenna."""

    name = "drift"
    sigma_phi: float

    def correlation(self, lag: Values) -> Values:
        distance = spatial.correlation_distance(self.sigma_phi, 1)
        return spatial.correlation(lag * distance, self.sigma_phi, 1)

    def density(self, frequency: Array) -> Array:
        # R is a sum of Gaussians, which the trapezoid rule transforms to rounding error.
        step = 0.05
        lags = np.arange(1, 200) * step
        cosines = np.cos(2 * np.pi * np.multiply.outer(frequency, lags))
        density = step * (1 + 2 * (cosines * self.correlation(lags)).sum(axis=-1))
        return np.where(np.abs(frequency) < 0.5 / step, np.maximum(density, 0), 0)


def lag_for(spectrum: Spectrum, correlation: float) -> float:
    """The lag in τ0 at which R has fallen to `correlation`, from 1/e to just below 1."""
    return _solve(spectrum.correlation, min(correlation, 1 - 1e-13), 1.01)


def _solve(falling: Callable[[float], float], level: float, highest: float) -> float:
    from scipy.optimize import brentq

    return math.exp(brentq(lambda x: falling(math.exp(x)) - level, -30, math.log(highest)))
