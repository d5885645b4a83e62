"""Pulses that turn white noise into a Gaussian process of a given spectrum.

The spectrum is cut into octaves, each with its own noise and a short pulse, so a heavy tail
costs a few more octaves and never a long filter.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ionosim import _engine
from ionosim.arrays import Array
from ionosim.physics.doppler import Spectrum

LATTICE_RATE = 4
"""Noise values per correlation time, in the first octave."""

_LOST_POWER = 5e-5
_MAX_OCTAVES = 12
_LENGTH = 32
_PHASES = 256
_PERIOD = 128


@dataclass(frozen=True, eq=False)
class Pulses:
    octaves: int
    native: _engine.Spectrum


@functools.lru_cache(maxsize=16)
def design_pulses(spectrum: Spectrum) -> Pulses:
    frequency = np.arange(_PERIOD // 2 + 1) / _PERIOD
    tables: list[Array] = []
    power = 0.0
    while power < 1 - _LOST_POWER and len(tables) < _MAX_OCTAVES:
        rate = LATTICE_RATE * 2 ** len(tables)
        share = _below(frequency) - (_below(2 * frequency) if tables else 0)
        density = rate * spectrum.density(frequency * rate) * share
        power += (2 * density.sum() - density[0]) / _PERIOD
        tables.append(_table(np.sqrt(density)))
    rms = np.sqrt(sum(np.sum(table[:-1] ** 2) for table in tables) / _PHASES)
    octaves = [(table.shape[1], (table / rms).astype(np.float32).ravel()) for table in tables]
    return Pulses(len(tables), _engine.Spectrum(octaves))


def _below(frequency: Array) -> Array:
    """A crossover that is gone by half the lattice rate, which keeps the process stationary."""
    return np.exp(-((frequency / 0.36) ** 8))


def _table(amplitude: Array) -> Array:
    """The pulse of this spectrum, in rows by position between two lattice points."""
    pulse = _PHASES * np.fft.irfft(amplitude, _PERIOD * _PHASES)[: _LENGTH // 2 * _PHASES + 1]
    half = int(np.flatnonzero(np.abs(pulse) > 1e-5 * pulse[0])[-1]) // _PHASES + 1
    half = min(half, _LENGTH // 2)
    # Ending at zero, a noise value enters and leaves without a step.
    distance = np.arange(half * _PHASES + 1)
    pulse = pulse[distance] * np.sin(np.pi / 2 * np.minimum(half - distance / _PHASES, 1)) ** 2
    points = np.arange(1 - half, half + 1)
    return pulse[np.abs(np.arange(_PHASES + 1)[:, None] - points * _PHASES)]
