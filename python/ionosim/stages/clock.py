"""Resampling by a ratio close to 1, as by a receiver whose sample clock is off."""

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
from ionosim.stages.stage import POSITION, UsersStage, kernels_in_use

_ONE = 2**64
REACH_BACK = LENGTH // 2 - 1
"""Input samples before its own, on which an output draws."""


class Resampler:
    """Its ratio may change from call to call. Samples pass untouched until it first has one.

    Args:
        offset: How far after the first input the first output lies, in 2⁻⁶⁴ samples.
    """

    def __init__(self, offset: int | None = None) -> None:
        skipped, self._phase = divmod(offset or 0, _ONE)
        self._held = np.zeros((1, REACH_BACK - skipped), np.complex64)
        self._has_begun, self._rows = offset is not None, 0

    @property
    def waiting(self) -> float:
        """Input samples that have not come out yet."""
        return self._held.shape[1] - REACH_BACK - self._phase / _ONE

    def process(self, samples: Array, ratio: float | Fraction) -> Array:
        """For one row or several. `ratio` is the number of outputs for each input."""
        rows, step = np.atleast_2d(samples), _step_of(ratio)
        if not self._rows:
            self._held, self._rows = self._held.repeat(len(rows), axis=0), len(rows)
        if self._rows != len(rows):
            raise ParameterError(f"the stream has {self._rows} rows, not {len(rows)}")
        self._has_begun |= ratio != 1
        if not self._has_begun:
            self._held = np.hstack([self._held, rows[:, -REACH_BACK:]])[:, -REACH_BACK:]
            return samples
        held = np.ascontiguousarray(np.hstack([self._held, rows]), np.complex64)
        span = (held.shape[1] - LENGTH + 1) * _ONE - self._phase
        output = np.empty((len(rows), max(0, -(-span // step))), np.complex64)
        for source, target in zip(held, output, strict=True):
            _engine.resample(
                kernels_in_use(), interpolator(), source, self._phase, step - _ONE, target
            )
        used, self._phase = divmod(self._phase + output.shape[1] * step, _ONE)
        self._held = held[:, used:].copy()
        output = output[0] if samples.ndim == 1 else output
        return output if samples.dtype.kind == "c" else output.real


def _step_of(ratio: float | Fraction) -> int:
    """From one output to the next, in 2⁻⁶⁴ input samples."""
    numerator, denominator = ratio.as_integer_ratio()
    return -(-_ONE * denominator // numerator)


class ClockError(UsersStage):
    """Resamples a stream as a receiver with a fast or slow sample clock would.

    Output m is the input at m/`ratio`, with `ratio` = 1 + `ppm`/10⁶. The interpolator is a windowed
    sinc of 32 taps that is flat over 80 % of the band. There is no delay, but each output sample
    has to wait for the 16 input samples after its own (`look_ahead`).

    Args:
        ppm: By how many parts per million the receiver's clock is fast, within ±10⁴.
    """

    look_ahead = LENGTH // 2

    def __init__(self, ppm: float | str) -> None:
        self._ppm = CLOCK_ERROR.read(ppm)
        self._ratio = 1 + Fraction(self._ppm) / 10**6
        self.seek(0)

    @property
    def ratio(self) -> float:
        """The number of output samples for each input sample."""
        return float(self._ratio)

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
        if signal.ndim not in (1, 2) or signal.dtype.kind not in "cfiu":
            raise ParameterError(
                "samples must be numbers in one dimension, or a row for each branch"
            )
        return self._resampler.process(signal, self._ratio)

    def apply_chunks(self, chunks: Iterable[Array]) -> Iterator[Array]:
        """A whole signal, to its last sample."""
        tail = np.zeros(self.look_ahead, np.complex64)
        for chunk in chunks:
            tail = np.zeros_like(chunk, shape=(*np.shape(chunk)[:-1], self.look_ahead))
            yield self.process(chunk)
        yield self.process(tail)

    def seek(self, position: int) -> None:
        self._resampler = Resampler(-POSITION.read(position) * _ONE % _step_of(self._ratio))

    def outputs_before(self, position: int) -> int:
        """How many outputs lie before the input of this index."""
        return -(-position * _ONE // _step_of(self._ratio))

    def _is_keyword(self, name: str) -> bool:
        return name in ("ppm", CLOCK_ERROR.name)
