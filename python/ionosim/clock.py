"""A receiver whose sample clock is off."""

import functools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim.arrays import Array
from ionosim.channel import kernels_in_use
from ionosim.errors import ParameterError
from ionosim.fields import Real

CLOCK_ERROR = Real("clock_error", "by which the receiver's sample clock is fast", "ppm", -1e4, 1e4)
_LENGTH = 32
_PHASES = 256
_ONE = 2**64


class ClockError:
    """Resamples one stream as a clock that is `ppm` fast would: output m is input m/ratio.

    It is flat over 80 % of the band. An output needs the 16 inputs after its own.
    """

    def __init__(self, ppm: float) -> None:
        ratio = 1 + Fraction(CLOCK_ERROR.read(ppm)) / 10**6
        self.ratio = float(ratio)
        self._step = math.ceil(_ONE / ratio)
        self._position = 0
        self._held = np.zeros(_LENGTH // 2 - 1, np.complex64)
        self._kernels = kernels_in_use()

    def process(self, samples: ArrayLike) -> Array:
        """The outputs that these samples complete. Real input gives real output."""
        signal = np.asarray(samples)
        if signal.ndim != 1 or signal.dtype.kind not in "cfiu":
            raise ParameterError("samples must be numbers in one dimension")
        held = np.concatenate([self._held, signal.astype(np.complex64, copy=False)])
        span = (len(held) - _LENGTH + 1) * _ONE - self._position
        output = np.empty(max(0, -(-span // self._step)), np.complex64)
        _engine.resample(self._kernels, _pulse(), held, self._position, self._step - _ONE, output)
        used, self._position = divmod(self._position + len(output) * self._step, _ONE)
        self._held = held[used:].copy()
        return output if signal.dtype.kind == "c" else output.real

    def apply_chunks(self, chunks: Iterable[Array]) -> Iterator[Array]:
        """A whole signal, to its last sample."""
        tail = np.zeros(_LENGTH // 2, np.complex64)
        for chunk in chunks:
            tail = np.zeros_like(chunk, shape=len(tail))
            yield self.process(chunk)
        yield self.process(tail)


@functools.cache
def _pulse() -> _engine.Spectrum:
    time = np.arange(1 - _LENGTH // 2, _LENGTH // 2 + 1) - np.linspace(0, 1, _PHASES + 1)[:, None]
    window = np.i0(9 * np.sqrt(1 - (2 * time / _LENGTH) ** 2)) / np.i0(9)
    return _engine.Spectrum([(_LENGTH, (np.sinc(time) * window).astype(np.float32).ravel())])
