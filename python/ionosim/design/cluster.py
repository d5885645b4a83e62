"""The diffuse delay spread of one path, as scatterers on a row of taps."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.design.allpass import centred_response, significant

REACH = 4
"""Scatterers extend this many rms delays to each side."""

_LOST_ENERGY = 1e-6
_FLAT_BELOW = 1e-4


@dataclass(frozen=True, eq=False)
class Cluster:
    taps: int
    centre: int
    amplitudes: Array
    first_taps: Array
    kernels: Array


def _cluster(taps: int, centre: int, amplitudes: Array, first: Array, kernels: Array) -> Cluster:
    kernels = kernels.astype(np.float32).ravel()
    return Cluster(taps, centre, amplitudes.astype(np.float32), first.astype(np.int32), kernels)


@functools.lru_cache(maxsize=16)
def gaussian_cluster(rms_delay: float) -> Cluster:
    """A Gaussian delay profile of `rms_delay` samples, from flat fading to many taps."""
    if rms_delay < _FLAT_BELOW:
        return _cluster(1, 0, np.empty(0), np.empty(0), np.empty(0))

    # The frequency correlation repeats every 1 / spacing. Its next peak must stay clear of
    # any two frequencies within 80 % of the band, and of the first peak's own slopes.
    spacing = min(1, 1 / (0.8 + 0.6 / rms_delay), 1.25 * rms_delay)
    side = math.ceil(REACH * rms_delay / spacing)
    # From the centre outward, so that each keeps its random numbers when Fк changes.
    order = np.arange(2 * side + 1)
    steps = (order + 1) // 2 * np.where(order % 2, 1, -1)
    delays = steps * spacing
    amplitudes = np.exp(-((delays / rms_delay) ** 2) / 4)
    amplitudes /= np.linalg.norm(amplitudes)
    if spacing == 1:
        return _cluster(len(steps), side, amplitudes, steps + side, np.ones(len(steps)))

    size = 256
    kernels = centred_response(lambda f: -2 * np.pi * np.outer(delays, f), size).real
    kept = significant(amplitudes**2 @ kernels**2, _LOST_ENERGY)
    kernels = kernels[:, kept]
    kernels += (1 - kernels.sum(axis=1, keepdims=True)) / kernels.shape[1]
    return _cluster(kernels.shape[1], size // 2 - kept.start, amplitudes, 0 * steps, kernels)
