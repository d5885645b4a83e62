"""The level of a signal that comes in pieces, leaving out the silence between its bursts."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array

_BLOCK = 32
_SILENCE_DB = 20
_LOWEST_DB, _HIGHEST_DB = -400, 400


@dataclass(frozen=True)
class Level:
    power: float
    """Mean |x|² of the active part; 0 if there is none."""
    active_share: float
    peak: float
    """The largest |x|."""


def measure_level(chunks: Iterable[Array]) -> Level:
    """A block of 32 samples is silent if it lies 20 dB under the mean of those that are not.

    Samples that are not finite count as 0. A histogram in dB keeps the memory flat.
    """
    energies, counts = np.zeros((2, _HIGHEST_DB - _LOWEST_DB + 1))
    peak = 0.0
    for chunk in chunks:
        powers = np.abs(chunk).ravel().astype(float) ** 2
        if not np.isfinite(powers.sum()):
            powers[~np.isfinite(powers)] = 0
        peak = max(peak, powers.max(initial=0))
        starts = np.arange(0, len(powers), _BLOCK)
        sums, sizes = np.add.reduceat(powers, starts), np.diff(starts, append=len(powers))
        decibels = 10 * np.log10(np.maximum(sums / sizes, 1e-300))
        bins = (decibels.clip(_LOWEST_DB, _HIGHEST_DB) - _LOWEST_DB).astype(int)
        energies += np.bincount(bins, sums, len(energies))
        counts += np.bincount(bins, sizes, len(counts))
    if not energies.any():
        return Level(0.0, 0.0, 0.0)

    # From the level that halves the energy, which neither long silence nor a spike can move.
    level = int(np.searchsorted(np.cumsum(energies), energies.sum() / 2))
    for _ in range(20):
        active = slice(max(level - _SILENCE_DB, 1), None)
        power = energies[active].sum() / max(counts[active].sum(), 1)
        level = int(10 * np.log10(max(power, 1e-300)) - _LOWEST_DB)
    return Level(float(power), float(counts[active].sum() / counts.sum()), float(peak) ** 0.5)
