"""The channel for real audio, as it passes between two SSB radios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim import _engine
from ionosim.arrays import Array
from ionosim.channel import Channel, kernels_in_use
from ionosim.errors import ParameterError
from ionosim.fields import Choice, Field, Real

_HILBERT_TIME = 0.008
_PASSBAND_TIME = 0.005
_LONGEST_HALF = 1024
_EDGE = Real("ssb_filter", "", "Hz", 0, 1e9)


@dataclass(frozen=True)
class Passband(Field):
    """A pair of edges, or text such as '300:3000'."""

    def read(self, value: Any) -> tuple[float, float]:
        edges = (
            value.replace("-", ":").replace(",", ":").split(":")
            if isinstance(value, str)
            else value
        )
        if isinstance(edges, list | tuple) and len(edges) == 2:
            low, high = map(_EDGE.read, edges)
            if low < high:
                return low, high
        raise self.refusal(value, "is not a low and a high edge in Hz, such as 300:3000")


SIDEBAND = Choice("sideband", "for audio (upper)", ("upper", "lower"))
SSB_FILTER = Passband("ssb_filter", "for audio: the receiver's passband, such as 300:3000")


class AudioChannel(Channel):
    """A Channel on real float32 samples. The carrier lies at an audio frequency of 0 Hz.

    `sideband` is "upper" or "lower". `ssb_filter` is the receiver's passband in Hz, such as
    (300, 3000), and shapes the noise too. The SNR holds in 3 kHz unless `noise_bw` is given.
    """

    _audio = True
    _sample_type = np.float32

    def __init__(
        self, sample_rate: float, sideband: str = "upper", ssb_filter: Any = None, **keywords: Any
    ) -> None:
        super().__init__(sample_rate, **keywords)
        sense = 1 if SIDEBAND.read(sideband) == "upper" else -1
        time, window = self._span(_HILBERT_TIME)
        hilbert = np.divide(2, np.pi * time, out=np.zeros(len(time)), where=time % 2 == 1)
        self._filters = [_Filter(sense * hilbert * window)]
        if ssb_filter is not None:
            low, high = (edge / self.sample_rate for edge in SSB_FILTER.read(ssb_filter))
            if high > 0.5:
                raise ParameterError("ssb_filter reaches beyond half the sample rate")
            time, window = self._span(_PASSBAND_TIME)
            taps = 2 * (high * np.sinc(2 * high * time) - low * np.sinc(2 * low * time)) * window
            self._filters += [_Filter(taps) for _ in range(self.branches)]

    @property
    def latency(self) -> int:
        return super().latency + sum(stage.delay for stage in self._filters[:2])

    def seek(self, position: int) -> None:
        super().seek(position)
        for stage in self._filters:
            stage.forget()

    def _advance(self, samples: Array, outputs: Sequence[Array]) -> None:
        if len(outputs) != self.branches:
            raise ParameterError("audio has one output for each branch, and no gain outputs")
        received = np.empty((self.branches, len(samples)), np.complex64)
        analytic = np.empty(len(samples), np.complex64)
        analytic.imag, analytic.real = self._filters[0].process(samples)
        super()._advance(analytic, list(received))
        for branch, (output, row) in enumerate(zip(outputs, received.real, strict=True), 1):
            output[:] = self._filters[branch].process(row)[0] if self._filters[1:] else row

    def _taps(self, times: Array) -> Iterator[tuple[int, slice, Array]]:
        return super()._taps(times + self._filters[0].delay)

    def _span(self, seconds: float) -> tuple[Array, Array]:
        """Sample times to each side of a filter's centre, and a window for 60 dB."""
        half = min(max(round(seconds * self.sample_rate), 16), _LONGEST_HALF)
        return np.arange(-half, half + 1), np.kaiser(2 * half + 1, 5.65)


class _Filter:
    def __init__(self, taps: Array) -> None:
        self.delay, self._taps, self._kernels = (
            len(taps) // 2,
            taps.astype(np.float32),
            kernels_in_use(),
        )
        self.forget()

    def forget(self) -> None:
        self._history = np.zeros(2 * self.delay, np.float32)

    def process(self, samples: Array) -> tuple[Array, Array]:
        """The samples filtered, and the samples delayed by as much."""
        held, output = np.concatenate([self._history, samples]), np.empty(len(samples), np.float32)
        _engine.real_filter(self._kernels, self._taps, held, output)
        self._history = held[len(samples) :].copy()
        return output, held[self.delay : self.delay + len(samples)]
