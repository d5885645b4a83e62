"""TEC's small-scale part: a sixth-order Butterworth high-pass filter, run both ways."""

import functools

import numpy as np
from scipy import signal

from ionosim._util.arrays import Array

SETTLING_PERIODS = 5
"""Periods of the cut-off after which the filter has forgotten an edge, to 3e-4."""


def small_scale(places: Array, tec: Array, cutoff: float) -> Array:
    """`places` count sampling intervals, and may skip a few. `cutoff` is in cycles per interval."""
    even = np.interp(np.arange(places[-1] + 1), places, tec - tec[0])
    period = round(1 / cutoff)
    before, after = (_continuation(end, period) for end in (even, even[::-1]))
    padded = np.concatenate([before[::-1], even, after])
    # A line passes as nothing, so it need not set the filter ringing at the start.
    padded -= np.linspace(padded[0], padded[-1], len(padded))
    return signal.sosfiltfilt(_sections(cutoff), padded, padlen=0)[len(before) + places]


@functools.lru_cache(maxsize=16)
def _sections(cutoff: float) -> Array:
    return signal.butter(6, 2 * cutoff, "highpass", output="sos")


def _continuation(values: Array, period: int) -> Array:
    """Outward from the first sample: its trend goes on, and its fluctuations are mirrored."""
    near = values[: 2 * period]
    slope = np.polyfit(np.arange(len(near)), near, 2)[1]
    steps = np.arange(1, SETTLING_PERIODS * period + 1)
    level = values[: len(steps) + 1] - slope * np.arange(min(len(values), len(steps) + 1))
    return np.pad(level, (len(steps), 0), "reflect")[len(steps) - 1 :: -1] - slope * steps
