"""The windowed sinc that reads a signal between its samples. It is flat over 80 % of the band."""

import functools

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array

LENGTH = 32
_PHASES = 256
_POINTS = np.arange(1 - LENGTH // 2, LENGTH // 2 + 1)


@functools.cache
def interpolator() -> _engine.Spectrum:
    table = _weights(np.linspace(0, 1, _PHASES + 1))
    return _engine.Spectrum([(LENGTH, table.astype(np.float32).ravel())])


def delay_response(delays: Array, frequencies: Array) -> Array:
    """Shape (delays, frequencies), for delays in samples and cycles per sample."""
    whole = np.ceil(delays)
    own = _weights(whole - delays) @ np.exp(2j * np.pi * np.outer(_POINTS, frequencies))
    return own * np.exp(-2j * np.pi * np.outer(whole, frequencies))


def _weights(fractions: Array) -> Array:
    time = _POINTS - fractions[:, None]
    return np.sinc(time) * np.i0(9 * np.sqrt(1 - (2 * time / LENGTH) ** 2)) / np.i0(9)
