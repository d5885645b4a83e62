"""The two SSB radios between which audio passes. The carrier lies at an audio frequency of 0."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.errors import ParameterError
from ionosim.stages.kernels import kernels_in_use
from ionosim.stages.stage import Stage

_HILBERT_TIME = 0.008
_PASSBAND_TIME = 0.005
_LONGEST_HALF = 1024


class SsbTransmitter(Stage):
    """Turns real audio x into x ± j·Hilbert(x), with + for the upper `sideband`."""

    def __init__(self, sample_rate: float, sideband: str) -> None:
        self.sample_rate, self._sideband = sample_rate, sideband
        time, window = _span(_HILBERT_TIME, sample_rate)
        hilbert = np.divide(2, np.pi * time, out=np.zeros(len(time)), where=time % 2 == 1)
        self._filter = _Filter((1 if sideband == "upper" else -1) * hilbert * window)

    @property
    def latency(self) -> int:
        return self._filter.delay

    @property
    def given(self) -> dict[str, Any]:
        return {"sideband": self._sideband}

    def process(self, samples: ArrayLike) -> Array:
        audio = np.asarray(samples, np.float32)
        analytic = np.empty(len(audio), np.complex64)
        analytic.imag, analytic.real = self._filter.process(audio)
        return analytic

    def seek(self, position: int) -> None:
        self._filter.forget()


class SidebandFilter(Stage):
    """Removes what lies in the other sideband, which the real part would fold into the audio."""

    def __init__(self, sample_rate: float, sideband: str) -> None:
        self.sample_rate = sample_rate
        self._of_real, self._of_imag = (SsbTransmitter(sample_rate, sideband) for _ in range(2))

    @property
    def latency(self) -> int:
        return self._of_real.latency

    @property
    def given(self) -> dict[str, Any]:
        return self._of_real.given

    def process(self, samples: ArrayLike) -> Array:
        real, imag = (
            self._of_real.process(np.real(samples)),
            self._of_imag.process(np.imag(samples)),
        )
        return (real + np.complex64(1j) * imag) * np.float32(0.5)

    def seek(self, position: int) -> None:
        self._of_real.seek(position)
        self._of_imag.seek(position)


class SsbReceiver(Stage):
    """Takes the real part of each branch, through the passband `ssb_filter` in Hz, if any."""

    def __init__(
        self, sample_rate: float, branches: int, ssb_filter: tuple[float, float] | None
    ) -> None:
        self.sample_rate, self._branches, self._passband = sample_rate, branches, ssb_filter
        self._filters: list[_Filter] = []
        if ssb_filter:
            low, high = (edge / sample_rate for edge in ssb_filter)
            if high > 0.5:
                raise ParameterError("ssb_filter reaches beyond half the sample rate")
            time, window = _span(_PASSBAND_TIME, sample_rate)
            taps = 2 * (high * np.sinc(2 * high * time) - low * np.sinc(2 * low * time)) * window
            self._filters = [_Filter(taps) for _ in range(branches)]

    @property
    def latency(self) -> int:
        return self._filters[0].delay if self._filters else 0

    @property
    def given(self) -> dict[str, Any]:
        return {"branches": self._branches, "ssb_filter": self._passband}

    def process(self, samples: ArrayLike) -> Array:
        audio = np.array(np.real(samples), np.float32)
        for passband, row in zip(self._filters, np.atleast_2d(audio), strict=False):
            row[:] = passband.process(row)[0]
        return audio

    def seek(self, position: int) -> None:
        for passband in self._filters:
            passband.forget()


def _span(seconds: float, sample_rate: float) -> tuple[Array, Array]:
    """Sample times to each side of a filter's centre, and a Kaiser window for 60 dB."""
    half = min(max(round(seconds * sample_rate), 16), _LONGEST_HALF)
    return np.arange(-half, half + 1), np.kaiser(2 * half + 1, 5.65)


class _Filter:
    def __init__(self, taps: Array) -> None:
        self.delay, self._taps = len(taps) // 2, taps.astype(np.float32)
        self.forget()

    def forget(self) -> None:
        self._history = np.zeros(2 * self.delay, np.float32)

    def process(self, samples: Array) -> tuple[Array, Array]:
        """The samples filtered, and the samples delayed by as much."""
        held, output = np.concatenate([self._history, samples]), np.empty(len(samples), np.float32)
        _engine.real_filter(kernels_in_use(), self._taps, held, output)
        self._history = held[len(samples) :].copy()
        return output, held[self.delay : self.delay + len(samples)]
