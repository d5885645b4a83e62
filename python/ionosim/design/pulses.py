"""Pulses that turn white noise into a Gaussian process of a given spectrum.

The spectrum is cut into octaves, each with its own noise and a short pulse, so a heavy tail
costs a few more octaves and never a long filter.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.physics.doppler import Density

LATTICE_RATE = 4
"""Noise values per correlation time, in the first octave."""

_MAX_OCTAVES = 24
_CROSSOVER = 0.36
_LENGTH = 32
_PHASES = 256
_PERIOD = 128


@dataclass(frozen=True, eq=False)
class Pulses:
    octaves: int
    native: _engine.Spectrum


def octaves_up_to(frequency: float) -> int:
    """How many octaves carry a spectrum whole up to this frequency, in 1/τ0."""
    return max(1, math.ceil(math.log2(frequency / (0.7 * _CROSSOVER * LATTICE_RATE))) + 1)


@functools.lru_cache(maxsize=16)
def design_pulses(spectrum: Density, lost_power: float, octaves: int = _MAX_OCTAVES) -> Pulses:
    """Octaves are added until only `lost_power` of the spectrum is left, or `octaves` stand."""
    frequency = np.arange(_PERIOD // 2 + 1) / _PERIOD
    tables: list[Array] = []
    for octave in range(min(octaves, _MAX_OCTAVES)):
        rate = LATTICE_RATE * 2**octave
        share = _below(frequency) - (_below(2 * frequency) if tables else 0)
        density = rate * spectrum.density(frequency * rate) * share
        # No shape falls more slowly than f^-2, whose tail holds twice its first octave.
        if tables and 4 * density.sum() / _PERIOD < lost_power:
            break
        tables.append(_table(np.sqrt(density)))
    rms = np.sqrt(sum(np.sum(table[:-1] ** 2) for table in tables) / _PHASES)
    native = [(table.shape[1], (table / rms).astype(np.float32).ravel()) for table in tables]
    return Pulses(len(tables), _engine.Spectrum(native))


def _below(frequency: Array) -> Array:
    """A crossover that is gone by half the lattice rate, which keeps the process stationary."""
    return np.exp(-((frequency / _CROSSOVER) ** 8))


def _table(amplitude: Array) -> Array:
    """The pulse of this spectrum, in rows by position between two lattice points."""
    pulse = _PHASES * np.fft.irfft(amplitude, _PERIOD * _PHASES)[: _LENGTH // 2 * _PHASES + 1]
    half = int(np.flatnonzero(np.abs(pulse) > 1e-5 * pulse[0])[-1]) // _PHASES + 1
    half = min(half, _LENGTH // 2)
    # Ending at zero, a noise value enters and leaves without a step.
    distance = np.arange(half * _PHASES + 1)
    pulse = pulse[distance] * np.sin(np.pi / 2 * np.minimum(half - distance / _PHASES, 1)) ** 2
    points = np.arange(1 - half, half + 1)
    table = pulse[np.abs(np.arange(_PHASES + 1)[:, None] - points * _PHASES)]
    return np.pad(table, [(0,), (-half % 4,)])  # to whole vectors
