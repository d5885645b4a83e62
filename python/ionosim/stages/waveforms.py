"""Carriers that are pulsed, swept or keyed, as functions of the sample index."""

import random
from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.config import interference_keywords as keywords
from ionosim.config.fields import Real, out_of_range
from ionosim.errors import ParameterError

_DOT_AT_1_WPM, _KEYING_EDGE = 1.2, 0.005
_MARKS, _SPACES, _WORD_SPACE = (1,) * 10 + (3,) * 4, (1,) * 9 + (3,) * 4, 7
"""In dots: those of PARIS, the word by which speeds are counted."""
_WORD = sum(_MARKS) + sum(_SPACES) + _WORD_SPACE


class Waveform(ABC):
    """It has a power of 1 while it is on.

    It is made in blocks at fixed places, so its bits do not depend on how it is read.
    """

    block_length = 2**12
    time_scale: float
    """Seconds after which it has gone through its whole pattern."""
    _held: tuple[int, Array] | None = None

    def read(self, first: int, count: int) -> Array:
        samples, done = np.empty(count, np.complex64), 0
        while done < count:
            start = first + done - (skipped := (first + done) % self.block_length)
            # A readout in another thread may replace what is held.
            if (held := self._held) is None or held[0] != start:
                held = self._held = start, self._block(start).astype(np.complex64)
            piece = held[1][skipped : skipped + count - done]
            samples[done : done + len(piece)] = piece
            done += len(piece)
        return samples

    @abstractmethod
    def _block(self, start: int) -> Array:
        """`block_length` samples from this index on."""


class _Carrier(Waveform):
    """The seed draws its phase, and where in its pattern it starts."""

    def __init__(
        self, offset: Real, values: Mapping[str, Any], rate: float, audio: bool, seed: int
    ) -> None:
        self._key = f"{offset.name} {seed:x}"
        draw = random.Random(self._key).random
        self._phase, self._lead = draw(), draw()
        self._frequency = values.get(offset.name, keywords.AUDIO_CENTRE if audio else 0.0)
        self._rate, self._lowest = rate, 0 if audio else -rate / 2
        # In audio, the power of a carrier at either end of the band would depend on its phase.
        is_on_edge = audio and self._frequency in (0, rate / 2)
        if is_on_edge or not self._lowest <= self._frequency <= rate / 2:
            raise out_of_range(offset.name, self._frequency, "Hz", self._band)

    @property
    def _band(self) -> str:
        return f"between {pretty(self._lowest, 'Hz')} and {pretty(self._rate / 2, 'Hz')}"

    def _carrier(self, start: int, more_cycles: Array | float = 0.0) -> Array:
        step = self._frequency / self._rate
        first = self._phase + float(Fraction(step) * start % 1)
        return np.exp(2j * np.pi * (first + step * np.arange(self.block_length) + more_cycles))

    def _place(self, start: int) -> tuple[int, float]:
        """How many patterns lie before this sample, and how many samples of the next."""
        period = Fraction(self.time_scale * self._rate)
        whole, rest = divmod(start + Fraction(self._lead) * period, period)
        return whole, float(rest)


class Pulsed(_Carrier):
    """Rectangular pulses. A sample on an edge has the share of the power that falls to it."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.PULSE_OFFSET, values, rate, audio, seed)
        self.time_scale, width = keywords.PULSE_PERIOD.of(values), keywords.PULSE_WIDTH.of(values)
        self._width = width * rate
        if self._width < 1 - 1e-9 or width >= self.time_scale:
            allowed = f"from one sample, {pretty(1 / rate, 's')}, to under pulse_period"
            raise out_of_range("pulse_width", width, "s", allowed)

    def _block(self, start: int) -> Array:
        edges = self._place(start)[1] + np.arange(self.block_length + 1)
        pulses, rest = np.divmod(edges, self.time_scale * self._rate)
        powers = np.diff(pulses * self._width + np.minimum(rest, self._width))
        return np.sqrt(powers.clip(0, 1)) * self._carrier(start)


class Swept(_Carrier):
    """A sawtooth in frequency, with no step in phase."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.SWEEP_OFFSET, values, rate, audio, seed)
        span, speed = keywords.SWEEP_SPAN.of(values), keywords.SWEEP_RATE.of(values)
        low, high = self._frequency - span / 2, self._frequency + span / 2
        if low < self._lowest or high > rate / 2:
            raise ParameterError(
                f"sweep_offset and sweep_span give a sweep from {pretty(low, 'Hz')} to "
                f"{pretty(high, 'Hz')}, which must lie {self._band}"
            )
        slowest, fastest = span * rate / 2**40, span * rate / 2
        if not slowest <= abs(speed) <= fastest:
            allowed = f"{slowest:.3g} to {fastest:.3g} Hz/s of either sign, for this span and rate"
            raise out_of_range("sweep_rate", speed, "Hz/s", allowed)
        self.time_scale, self._slope = span / abs(speed), speed / rate**2

    def _block(self, start: int) -> Array:
        period = self.time_scale * self._rate
        elapsed = (self._place(start)[1] + np.arange(self.block_length)) % period
        return self._carrier(start, self._slope / 2 * elapsed * (elapsed - period))


class Keyed(_Carrier):
    """Morse words that each have the marks and spaces of PARIS, in a random order."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.KEYING_OFFSET, values, rate, audio, seed)
        speed = keywords.KEYING_SPEED.of(values)
        self.time_scale, self._dot = _WORD * _DOT_AT_1_WPM / speed, _DOT_AT_1_WPM / speed * rate
        if self._dot < 1:
            allowed = f"up to {_DOT_AT_1_WPM * rate:g} wpm, at which a dot is one sample"
            raise out_of_range("keying_speed", speed, "wpm", allowed)

    def _block(self, start: int) -> Array:
        first, elapsed = self._place(start)
        dots = (elapsed + np.arange(self.block_length)) / self._dot
        words = range(int(dots[-1] // _WORD) + 1)
        edges = np.concatenate([self._edges(first + word) + word * _WORD for word in words])
        corners = np.column_stack([edges, edges + _KEYING_EDGE * self._rate / self._dot]).ravel()
        ramps = np.interp(dots, corners, np.tile([0, 1, 1, 0], len(edges) // 2))
        return np.sin(np.pi / 2 * ramps) ** 2 * self._carrier(start)

    def _edges(self, word: int) -> Array:
        """In dots from the word's start: when the key goes down, up, down and so on."""
        draw = random.Random(f"{self._key} {word}").random
        marks, spaces = (sorted(each, key=lambda _: draw()) for each in (_MARKS, _SPACES))
        return np.cumsum(np.column_stack([[0, *spaces], marks]).ravel())
