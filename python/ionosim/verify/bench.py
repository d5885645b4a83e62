"""Tones and impulses through a simulator, of which nothing but `process` is used.

A tone shows its SNR, its Doppler spectrum, and how often its taps move.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError

AUDIO_EDGE = 300.0
"""Hz, where the band starts in audio."""
_BLOCK = 2**16
_SETTLING_TIME = 1.0
_IMPULSES = 16

_SNR_RESOLUTION = 4.0
_TONE_REACH = 60.0
"""Hz to each side. It holds all of a tone with 10 Hz of spread, and the window's main lobe."""
_SLOW_RATE, _DECIMATOR_ROWS, _SEGMENT = 16, 8, 512
"""The Doppler spectrum is taken at 16 samples for each hertz of spread, in 1/32 of the spread."""
_IMAGE_BINS, _IMAGE_REACH = 8, 3
"""Bins for each hertz of spread, and how many spreads an image reaches to each side."""
_PROMINENCE, _WEAKEST_IMAGE = 4.0, 1e-12
"""As power ratios. The second is against the tone, and lies above the rounding of float32."""


class Simulator(Protocol):
    def process(self, samples: Any, /) -> Array: ...


@dataclass
class Bench:
    """Each run gets a new simulator with the next seed, so that runs are independent."""

    sample_rate: float
    bandwidth: float
    audio: bool
    seed: int
    make: Callable[..., Simulator]
    """Takes the keywords of a run."""
    advance: Callable[[float], object]
    """Takes the seconds of tone that have just been measured."""

    @property
    def centre(self) -> float:
        """Of the band, in Hz."""
        return AUDIO_EDGE + self.bandwidth / 2 if self.audio else 0.0

    def tone(self, frequency: float, seconds: float, row: int, **keywords: Any) -> Iterator[Array]:
        """The output for a tone of power 1 at `frequency` Hz, in pieces of shape (rows, `row`).

        It starts once the simulator has settled, and lasts at least `seconds`.
        """
        simulator, most = self._next(keywords), max(_BLOCK // row, 1)
        cycles = frequency / self.sample_rate
        turns = np.exp(2j * np.pi * cycles * np.arange(most * row)).astype(np.complex64)
        level = math.sqrt(2) if self.audio else 1
        settling = math.ceil(_SETTLING_TIME * self.sample_rate / row)
        end = settling + math.ceil(seconds * self.sample_rate / row)
        for first in range(0, end, most):
            phase = np.complex64(level * np.exp(2j * np.pi * (cycles * first * row % 1)))
            signal = turns[: (end - first) * row] * phase
            rows = self._through(simulator, signal).reshape(-1, row)[max(settling - first, 0) :]
            if len(rows):
                self.advance(rows.size / self.sample_rate)
                yield rows

    def delay_profile(self, **keywords: Any) -> Array:
        """The mean power at each sample of the second after an impulse.

        A simulator gets only one impulse, or a long latency could pass for a short one.
        """
        from scipy.signal import hilbert

        impulse = np.eye(1, round(self.sample_rate), dtype=np.complex64)[0]
        total = np.zeros(len(impulse))
        for _ in range(_IMPULSES):
            response = self._through(self._next(keywords), impulse)
            if self.audio:  # its envelope, which does not depend on the path's phase
                response = hilbert(response, 2 * len(response))[: len(response)]
            total += np.abs(response) ** 2
        return total / _IMPULSES

    def _next(self, keywords: dict[str, Any]) -> Simulator:
        self.seed += 1
        return self.make(seed=self.seed - 1, **keywords)

    def _through(self, simulator: Simulator, signal: Array) -> Array:
        output = np.asarray(simulator.process(np.array(signal.real if self.audio else signal)))
        if output.shape != signal.shape or np.iscomplexobj(output) == self.audio:
            raise ParameterError(
                f"the simulator answered {len(signal)} samples of "
                f"{'audio' if self.audio else 'IQ'} with {output.dtype} {output.shape}"
            )
        return output


@dataclass(frozen=True)
class Spectrum:
    frequencies: Array
    """Rising, in Hz."""
    power: Array
    """In each bin, so that it adds up to the mean power."""


def decibels(ratio: Any) -> Any:
    """A silent or broken output gives −inf or NaN, which fail every check."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return 10 * np.log10(ratio)


def gain_and_snr(
    bench: Bench, frequency: float, seconds: float, **keywords: Any
) -> tuple[float, float]:
    """Both in dB, from one run. The noise is that in the band beside the tone."""
    spectrum = _output_spectrum(bench, frequency, seconds, _SNR_RESOLUTION, keywords)
    is_tone = np.abs(spectrum.frequencies - frequency) <= _TONE_REACH
    in_band = np.abs(spectrum.frequencies - bench.centre) <= bench.bandwidth / 2
    per_bin = spectrum.power[in_band & ~is_tone].mean()
    gain = float(decibels(spectrum.power[is_tone].sum() - per_bin * np.count_nonzero(is_tone)))
    resolution = spectrum.frequencies[1] - spectrum.frequencies[0]
    return gain, gain - float(decibels(per_bin * bench.bandwidth / resolution))


def doppler_spectrum(bench: Bench, spread: float, seconds: float, **keywords: Any) -> Spectrum:
    """Around a tone at the band's centre, for a `spread` in Hz."""
    factor = round(bench.sample_rate / (_SLOW_RATE * spread))
    pieces = bench.tone(bench.centre, seconds, factor, **keywords)
    slow = _baseband(pieces, factor, bench.centre / bench.sample_rate)
    return _averaged(_overlapping(slow), np.kaiser(_SEGMENT, 7), bench.sample_rate / factor)


def image_spectrum(bench: Bench, spread: float, seconds: float, **keywords: Any) -> Spectrum:
    """All above a tone at the band's centre, by the offset from it. Below it, audio folds over."""
    spectrum = _output_spectrum(bench, bench.centre, seconds, spread / _IMAGE_BINS, keywords)
    above = spectrum.frequencies >= bench.centre
    with np.errstate(invalid="ignore"):
        share = spectrum.power[above] / spectrum.power.sum()
    return Spectrum(spectrum.frequencies[above] - bench.centre, share)


def update_ratio(images: Spectrum, spread: float, least: float) -> float:
    """How many times the `spread` the taps' update rate is, to the nearest whole number.

    Taps that are held or interpolated between updates leave images of the Doppler spectrum at the
    multiples of their rate, of which the first is the strongest. With no image, the rate is beyond
    all offsets that were seen, and the largest of those is returned. NaN says that a rate under
    `least` cannot be ruled out, since there is too much power where its images would lie.
    """
    offsets = images.frequencies / spread
    reach = round(_IMAGE_REACH / (offsets[1] - offsets[0]))
    around = np.convolve(images.power, np.ones(2 * reach + 1), "same")
    stands_out = around > np.maximum(_PROMINENCE * np.minimum.accumulate(around), _WEAKEST_IMAGE)
    ratio = offsets[-1]
    if stands_out.any():
        peak = int(np.argmax(around * stands_out))
        near = slice(max(peak - reach, 0), peak + reach + 1)
        ratio = np.average(offsets[near], weights=images.power[near])
    # Every slower rate has a multiple in this octave. Linear interpolation at `least` leaves
    # 3·(σ/rate)⁴ in its first image, and a slower one leaves more.
    top = least - _IMAGE_REACH
    is_clean = images.power[(offsets > top / 2) & (offsets < top)].sum() < 3 / (2 * least) ** 4
    return float(round(ratio)) if is_clean or round(ratio) < least else math.nan


def _output_spectrum(
    bench: Bench, frequency: float, seconds: float, resolution: float, keywords: dict[str, Any]
) -> Spectrum:
    from scipy.fft import next_fast_len

    length = next_fast_len(round(bench.sample_rate / resolution), real=True)
    pieces = bench.tone(frequency, seconds, length, **keywords)
    return _averaged(pieces, np.kaiser(length, 14), bench.sample_rate)


def _averaged(pieces: Iterable[Array], window: Array, sample_rate: float) -> Spectrum:
    """The mean periodogram of all rows. That of real samples is one-sided."""
    from scipy import fft

    length, count, is_real = len(window), 0, False
    window = (window / math.sqrt(length * np.sum(window**2))).astype(np.float32)
    total = np.zeros(length)
    for rows in pieces:
        is_real, count = not np.iscomplexobj(rows), count + len(rows)
        bins = (fft.rfft if is_real else fft.fft)(rows * window, overwrite_x=True)
        total[: bins.shape[1]] += (bins.real**2 + bins.imag**2).sum(axis=0)
    if is_real:
        frequencies = fft.rfftfreq(length, 1 / sample_rate)
        return Spectrum(frequencies, 2 * total[: len(frequencies)] / count)
    return Spectrum(fft.fftshift(fft.fftfreq(length, 1 / sample_rate)), fft.fftshift(total) / count)


def _baseband(pieces: Iterable[Array], factor: int, cycles: float) -> Iterator[Array]:
    """One sample for each row of `factor`, with `cycles` per sample moved to 0 Hz."""
    time = np.arange(_DECIMATOR_ROWS * factor)
    low_pass = np.sinc((time - time.mean()) / factor) * np.kaiser(len(time), 8)
    taps = low_pass / low_pass.sum() * np.exp(-2j * np.pi * cycles * time)
    by_row = taps.astype(np.complex64).reshape(_DECIMATOR_ROWS, factor, 1)
    held, done = np.empty((0, _DECIMATOR_ROWS), np.complex64), 0
    for rows in pieces:
        # As single dot products: BLAS gives a whole matrix to threads, which stall on busy cores.
        held = np.concatenate([held, (rows[:, None, None] @ by_row)[..., 0, 0]])
        count = max(len(held) - _DECIMATOR_ROWS + 1, 0)
        filtered = sum(held[n : n + count, n] for n in range(_DECIMATOR_ROWS))
        yield filtered * np.exp(-2j * np.pi * cycles * factor * np.arange(done, done + count))
        held, done = held[count:], done + count


def _overlapping(pieces: Iterable[Array]) -> Iterator[Array]:
    """Rows of `_SEGMENT` samples, a quarter of that apart."""
    held, step = np.empty(0, complex), _SEGMENT // 4
    for piece in pieces:
        held = np.concatenate([held, piece])
        if len(held) >= _SEGMENT:
            rows = np.lib.stride_tricks.sliding_window_view(held, _SEGMENT)[::step]
            yield rows
            held = held[len(rows) * step :]
