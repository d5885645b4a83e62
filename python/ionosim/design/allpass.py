"""Filters of unit magnitude for fractional delay and dispersion.

Their phase is exact over the inner 80 % of the band or more. In the guard beyond, it bends
to meet itself at the band edge. A windowed sinc would lose power there instead.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.physics.dispersion import Dispersion

_WIDEST_GUARD = 0.1
_STEEPNESS = 2.6
_LOST_ENERGY = 1e-7
_erf = np.vectorize(math.erf, otypes=[float])


@dataclass(frozen=True, eq=False)
class Filter:
    taps: Array
    first: int
    """The delay of taps[0], in samples."""


def centred_response(
    phase: Callable[[Array], Array], size: int, guard: float = _WIDEST_GUARD
) -> Array:
    """Impulse responses along the last axis, with zero delay at size / 2.

    `phase` gives rad at cycles per sample, and is asked up to two guards past the band edge.
    """
    frequency = np.arange(size) / size
    reach = 0.5 + 2 * guard
    gap = phase(np.array([0.5])) - phase(np.array([-0.5]))
    above = phase(np.minimum(frequency, reach))
    below = phase(np.maximum(frequency - 1, -reach)) + 2 * np.pi * np.round(gap / (2 * np.pi))
    blend = (1 + _erf(_STEEPNESS * (frequency - 0.5) / guard)) / 2
    return np.fft.fftshift(np.fft.ifft(np.exp(1j * (above + blend * (below - above)))), axes=-1)


def significant(energy: Array, lost: float) -> slice:
    """The taps that remain once both ends have given up `lost` of a unit energy."""
    start = np.searchsorted(np.cumsum(energy), lost / 2)
    stop = len(energy) - np.searchsorted(np.cumsum(energy[::-1]), lost / 2)
    return slice(int(start), int(stop))


def dispersion_span(dispersion: tuple[Dispersion, ...], sample_rate: float) -> float:
    """Twice the largest group delay within the band, in samples."""
    if not dispersion:
        return 0.0
    frequency = np.linspace(-0.5, 0.5, 129)
    phase = sum((law.phase(frequency * sample_rate) for law in dispersion), 0 * frequency)
    return float(np.abs(np.diff(phase) / np.diff(frequency)).max() / np.pi)


@functools.lru_cache(maxsize=16)
def path_filter(fraction: float, dispersion: tuple[Dispersion, ...], sample_rate: float) -> Filter:
    """The filter for a delay of `fraction` samples and the dispersion. Its taps sum to 1."""

    def phase(frequency: Array) -> Array:
        delay = -2 * np.pi * fraction * frequency
        return sum((law.phase(frequency * sample_rate) for law in dispersion), delay)

    # A long filter can afford the longer tails of a narrow guard.
    span = dispersion_span(dispersion, sample_rate)
    guard = min(_WIDEST_GUARD, max(4 / max(span, 1), 0.005))
    size = 2 ** math.ceil(math.log2(2 * span + 16 / guard))
    response = centred_response(phase, size, guard)
    kept = significant(np.abs(response) ** 2, _LOST_ENERGY)
    taps = response[kept] if dispersion else response[kept].real
    return Filter((taps / taps.sum()).astype(np.complex64), kept.start - size // 2)
