"""A receiver whose sample clock is off."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.config.rig_keywords import CLOCK_ERROR
from ionosim.design.interpolator import LENGTH, interpolator
from ionosim.errors import ParameterError
from ionosim.stages.kernels import kernels_in_use
from ionosim.stages.stage import POSITION, Stage

_ONE = 2**64


class ClockError(Stage):
    """Resamples a stream as a receiver with a fast or slow sample clock would.

    Output m is the input at m/`ratio`, with `ratio` = 1 + `ppm`/10⁶. The interpolator is a windowed
    sinc of 32 taps that is flat over 80 % of the band. There is no delay, but each output sample
    has to wait for the 16 input samples after its own (`look_ahead`).

    Args:
        ppm: By how many parts per million the receiver's clock is fast, within ±10⁴.
    """

    look_ahead = LENGTH // 2
    _phase: int
    _silence: int
    _held: Array | None

    def __init__(self, ppm: float | str) -> None:
        self._ppm = CLOCK_ERROR.read(ppm)
        self._step = math.ceil(_ONE / (1 + Fraction(self._ppm) / 10**6))
        self.seek(0)

    @property
    def ratio(self) -> float:
        """The number of output samples for each input sample."""
        return float(1 + Fraction(self._ppm) / 10**6)

    @property
    def given(self) -> dict[str, Any]:
        return {"ppm": self._ppm}

    def process(self, samples: ArrayLike) -> Array:
        """Resamples the next piece of a stream.

        Args:
            samples: The input, of shape (samples,) or (branches, samples).

        Returns:
            The output samples that are now complete, about `ratio` times as many as came in. Real
            input gives real output.
        """
        signal = np.asarray(samples)
        rows = np.atleast_2d(signal)
        if signal.ndim not in (1, 2) or signal.dtype.kind not in "cfiu":
            raise ParameterError(
                "samples must be numbers in one dimension, or a row for each branch"
            )
        if self._held is None:
            self._held = np.zeros((len(rows), self._silence), np.complex64)
        if len(self._held) != len(rows):
            raise ParameterError(f"the stream has {len(self._held)} rows, not {len(rows)}")
        held = np.hstack([self._held, rows.astype(np.complex64, copy=False)])
        span = (held.shape[1] - LENGTH + 1) * _ONE - self._phase
        output = np.empty((len(rows), max(0, -(-span // self._step))), np.complex64)
        for source, target in zip(np.ascontiguousarray(held), output, strict=True):
            _engine.resample(
                kernels_in_use(), interpolator(), source, self._phase, self._step - _ONE, target
            )
        used, self._phase = divmod(self._phase + output.shape[1] * self._step, _ONE)
        self._held = held[:, used:].copy()
        output = output[0] if signal.ndim == 1 else output
        return output if signal.dtype.kind == "c" else output.real

    def apply_chunks(self, chunks: Iterable[Array]) -> Iterator[Array]:
        """A whole signal, to its last sample."""
        tail = np.zeros(self.look_ahead, np.complex64)
        for chunk in chunks:
            tail = np.zeros_like(chunk, shape=(*np.shape(chunk)[:-1], self.look_ahead))
            yield self.process(chunk)
        yield self.process(tail)

    def seek(self, position: int) -> None:
        skipped, self._phase = divmod(-POSITION.read(position) * _ONE % self._step, _ONE)
        self._silence = LENGTH // 2 - 1 - skipped
        self._held = None

    def _is_keyword(self, name: str) -> bool:
        return name in ("ppm", CLOCK_ERROR.name)
