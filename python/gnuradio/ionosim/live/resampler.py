"""Resampling by a ratio close to 1 that may change from call to call."""

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.design.interpolator import LENGTH, interpolator
from ionosim.stages.kernels import kernels_in_use

_ONE = 2**64
_BEFORE = LENGTH // 2 - 1


class Resampler:
    """Samples pass untouched until the ratio first differs from 1."""

    def __init__(self) -> None:
        self._held = np.zeros(_BEFORE, np.complex64)
        self._phase, self._has_begun, self._kernels = 0, False, kernels_in_use()

    @property
    def waiting(self) -> float:
        """Input samples that have not come out yet."""
        return len(self._held) - _BEFORE - self._phase / _ONE

    def process(self, samples: Array, ratio: float) -> Array:
        self._has_begun |= ratio != 1
        if not self._has_begun:
            self._held = np.concatenate([self._held, samples[-_BEFORE:]])[-_BEFORE:]
            return samples
        held, step = np.concatenate([self._held, samples]), round(_ONE / ratio)
        span = (len(held) - LENGTH + 1) * _ONE - self._phase
        output = np.empty(max(0, -(-span // step)), np.complex64)
        _engine.resample(self._kernels, interpolator(), held, self._phase, step - _ONE, output)
        used, self._phase = divmod(self._phase + len(output) * step, _ONE)
        self._held = held[used:].copy()
        return output if samples.dtype.kind == "c" else output.real
