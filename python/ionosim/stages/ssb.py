"""The two SSB radios between which audio passes. The carrier lies at an audio frequency of 0.

A receiver does not hear what a Doppler shift has moved into the other sideband. Where all paths
shift alike, the transmitter's filter leaves that part out, which comes to the same and adds no
latency, so a shift may also begin live. Otherwise the receiver needs a filter of its own.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.automation.changes import ChangeLog
from ionosim.design.specs import FOREVER
from ionosim.errors import ParameterError
from ionosim.model.profile import Disturbance, Profile
from ionosim.stages.stage import Stage, kernels_in_use

_HILBERT_TIME = 0.008
_PASSBAND_TIME = 0.005
_LONGEST_HALF = 1024
_EDGE = 0.8
"""Cycles in half a filter's length: 100 Hz. No filter tells the sidebands apart any closer."""
_STEPS_IN_AN_EDGE = 25


def filter_delay(sample_rate: float) -> int:
    """That of each filter which keeps one sideband, in samples."""
    return _half_length(_HILBERT_TIME, sample_rate)


def sense_of(sideband: str) -> int:
    return 1 if sideband == "upper" else -1


def shifts_apart(moments: list[tuple[Profile, Disturbance]], sample_rate: float) -> bool:
    """Whether the paths' Doppler shifts differ by too much for one filter ahead of them all."""
    edge = _EDGE / filter_delay(sample_rate) * sample_rate
    profiles = ([path for path in paths if path.gain] for paths, _ in moments)
    return any(
        np.ptp([path.frequency for path in paths]) > edge / 2
        or np.ptp([path.doppler_rate for path in paths]) > 0
        for paths in filter(None, profiles)
    )


class SsbTransmitter(Stage):
    """Turns real audio x into x ± j·Hilbert(x), with + for the upper `sideband`.

    Args:
        changes: Those of the channel that follows. While that shifts the signal, a second row
            holds the part which will stay in the sideband.
        for_aliases: Whether the receiver has a filter too, which only a drift of over half the
            sample rate gets past.
    """

    def __init__(
        self,
        sample_rate: float,
        sideband: str,
        changes: ChangeLog | None = None,
        for_aliases: bool = False,
    ) -> None:
        self.sample_rate, self._sideband = sample_rate, sideband
        self._changes, self._for_aliases = changes, for_aliases
        self._history = _History(filter_delay(sample_rate))
        self._position = changes.now + changes.latency if changes else 0

    @property
    def latency(self) -> int:
        return self._history.delay

    @property
    def given(self) -> dict[str, Any]:
        return {"sideband": self._sideband}

    def process(self, samples: ArrayLike) -> Array:
        audio = np.asarray(samples, np.float32)
        held, first = self._history.before(audio), self._position
        self._position += len(audio)
        whole = self._analytic(held, 0)
        if not (self._changes and len(audio) and self._may_shift(self._changes, first)):
            return whole
        parts = list(self._kept_parts(self._changes, held, whole, first))
        return np.array([whole, np.concatenate(parts)])

    def seek(self, position: int) -> None:
        self._history.forget()
        self._position = position

    def _analytic(self, held: Array, steps: int) -> Array:
        """What stays in the sideband under a shift of so many steps."""
        real, imag = _sideband_taps(self.latency, sense_of(self._sideband), steps)
        analytic = np.empty(len(held) - 2 * self.latency, np.complex64)
        analytic.real = _filtered(real, held) if steps else held[self.latency : -self.latency]
        analytic.imag = _filtered(imag, held)
        return analytic

    def _may_shift(self, changes: ChangeLog, position: int) -> bool:
        earliest = position - changes.latency - 2 * changes.latest.schedule.grid.crossfade
        largest = max(change.schedule.largest_shift for change in changes.in_stream(earliest))
        return largest > _EDGE / self.latency * self.sample_rate

    def _kept_parts(
        self, changes: ChangeLog, held: Array, whole: Array, first: int
    ) -> Iterator[Array]:
        """The shift is read at the start of each cell, over which the filter then moves to it."""
        cell, end = changes.latest.schedule.grid.crossfade, first + len(whole)
        begin = first - first % cell
        shifts = self._shifts(changes, range(begin - cell, end, cell))
        for (former, latter), cells in itertools.groupby(itertools.pairwise(shifts)):
            start, begin = max(begin, first), begin + cell * len(list(cells))
            span = slice(start - first, min(begin, end) - first)
            kept = {
                steps: self._analytic(held[span.start : span.stop + 2 * self.latency], steps)
                if steps
                else whole[span]
                for steps in {former, latter}
            }
            if former == latter:
                yield kept[latter]
            else:
                shares = ((np.arange(start, first + span.stop) % cell + 1) / cell).repeat(2)
                then, now = (kept[steps].view(np.float32) for steps in (former, latter))
                yield (then + (now - then) * shares.astype(np.float32)).view(np.complex64)

    def _shifts(self, changes: ChangeLog, positions: range) -> Iterator[int]:
        """In steps toward higher audio frequencies; 0 for a shift within the filter's edge."""
        while positions:
            change, *coming = changes.in_stream(positions[0] - changes.latency)
            # The engine shifts a sample as it arrives.
            sending = change.segment_glide(positions[0]).segment
            delay = round(min(path.delay for path in sending.first.profile) * self.sample_rate)
            glide = change.segment_glide(positions[0] + delay)
            waits = coming[0].begin + changes.latency if coming else FOREVER
            end = min(sending.span.end, glide.span.end - delay, waits)
            own = range(positions.start, min(positions.stop, end), positions.step)
            positions = positions[len(own) :]
            if glide.has_steady_frequencies:
                yield from itertools.repeat(self._steps(glide.frequencies(own[0])), len(own))
            else:
                yield from (self._steps(glide.frequencies(position + delay)) for position in own)

    def _steps(self, frequencies: list[float]) -> int:
        if self._for_aliases and min(map(abs, frequencies), default=0) < 0.5:
            return 0
        middle = (min(frequencies) + max(frequencies)) / 2 if frequencies else 0
        edges = sense_of(self._sideband) * min(max(middle, -1), 1) * self.latency / _EDGE
        return round(edges * _STEPS_IN_AN_EDGE) if abs(edges) > 1 + 1e-9 else 0


class SidebandFilter(Stage):
    """Removes what lies in the other sideband, or is about to be shifted there."""

    def __init__(self, sample_rate: float, sideband: str, *of_the_shift: Any) -> None:
        """The arguments are those of `SsbTransmitter`."""
        self.sample_rate = sample_rate
        self._parts = [SsbTransmitter(sample_rate, sideband, *of_the_shift) for _ in range(2)]

    @property
    def latency(self) -> int:
        return self._parts[0].latency

    @property
    def given(self) -> dict[str, Any]:
        return self._parts[0].given

    def process(self, samples: ArrayLike) -> Array:
        real, imag = (
            np.atleast_2d(own.process(part))[-1]
            for own, part in zip(self._parts, (np.real(samples), np.imag(samples)), strict=True)
        )
        return (real + np.complex64(1j) * imag) * np.float32(0.5)

    def seek(self, position: int) -> None:
        for part in self._parts:
            part.seek(position)


class SsbReceiver(Stage):
    """Takes the real part of each branch, through the passband `ssb_filter` in Hz, if any.

    Args:
        sideband: The one to keep; None if nothing lies in the other.
    """

    def __init__(
        self,
        sample_rate: float,
        branches: int,
        ssb_filter: tuple[float, float] | None,
        sideband: str | None = None,
    ) -> None:
        self.sample_rate, self._branches, self._passband = sample_rate, branches, ssb_filter
        self._sideband = sideband
        self._sidebands = [
            SidebandFilter(sample_rate, sideband) for _ in range(branches) if sideband
        ]
        self._histories: list[_History] = []
        if ssb_filter:
            low, high = (edge / sample_rate for edge in ssb_filter)
            if high > 0.5:
                raise ParameterError("ssb_filter reaches beyond half the sample rate")
            half = _half_length(_PASSBAND_TIME, sample_rate)
            self._taps = _band_taps(half, low, high)[0]
            self._histories = [_History(half) for _ in range(branches)]

    @property
    def latency(self) -> int:
        of_sideband = self._sidebands[0].latency if self._sidebands else 0
        return of_sideband + (self._histories[0].delay if self._histories else 0)

    @property
    def given(self) -> dict[str, Any]:
        sideband = {"sideband": self._sideband} if self._sideband else {}
        return {"branches": self._branches, "ssb_filter": self._passband} | sideband

    def process(self, samples: ArrayLike) -> Array:
        audio = np.array(np.real(samples), np.float32)
        rows, arriving = np.atleast_2d(audio, samples)
        for sideband, row, both in zip(self._sidebands, rows, arriving, strict=False):
            row[:] = sideband.process(both).real
        for history, row in zip(self._histories, rows, strict=False):
            row[:] = _filtered(self._taps, history.before(row))
        return audio

    def seek(self, position: int) -> None:
        for sideband in self._sidebands:
            sideband.seek(position)
        for history in self._histories:
            history.forget()


class _History:
    """The input that a filter of this delay still needs."""

    def __init__(self, delay: int) -> None:
        self.delay = delay
        self.forget()

    def forget(self) -> None:
        self._latest = np.zeros(2 * self.delay, np.float32)

    def before(self, samples: Array) -> Array:
        held = np.concatenate([self._latest, samples])
        self._latest = held[len(samples) :].copy()
        return held


def _half_length(seconds: float, sample_rate: float) -> int:
    return min(max(round(seconds * sample_rate), 16), _LONGEST_HALF)


@functools.lru_cache(64)
def _sideband_taps(half: int, sense: int, steps: int) -> tuple[Array, Array]:
    shift = steps / _STEPS_IN_AN_EDGE * _EDGE / half
    real, imag = _band_taps(half, *np.clip([-shift, 0.5 - shift], 0, 0.5))
    return real, sense * imag


def _band_taps(half: int, low: float, high: float) -> tuple[Array, Array]:
    """Filters for a band between so many cycles per sample, and for its Hilbert transform."""
    time = np.arange(-half, half + 1)
    taps = 2 * (high - low) * np.sinc((high - low) * time) * _window(half)
    # The kernel skips taps of exactly 0, which are half of those of a plain Hilbert transform.
    turned = (taps * np.exp(1j * np.pi * (low + high) * time)).round(15)
    return turned.real.astype(np.float32), turned.imag.astype(np.float32)


@functools.cache
def _window(half: int) -> Array:
    """Kaiser's, for 60 dB."""
    return np.kaiser(2 * half + 1, 5.65)


def _filtered(taps: Array, held: Array) -> Array:
    output = np.empty(len(held) - len(taps) + 1, np.float32)
    _engine.real_filter(kernels_in_use(), taps, held, output)
    return output
