"""A periodic sounding signal, and the modes of the channel that it has crossed."""

import functools
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import gains
from ionosim.analysis.carrier import in_frames
from ionosim.errors import IonosimError
from ionosim.physics import fading

MOST_VALUES = 2**24
_LONGEST_PERIOD = 2**18
_OVERSAMPLING = 4
_WEAKEST_MODE = 1e-3
_AMPLITUDE = 0.25
_SEARCHED = 2**20
_CANDIDATES = 6
# A Gaussian spectrum falls to this over one period when the spread is 0.21 over the period.
_LEAST_LIKENESS = 0.8
_TOO_FAST = (
    "a mode changes too much from one period to the next to be measured truly: "
    "--period is not that of the sounding, or too long for this fading"
)


@dataclass(frozen=True)
class Mode:
    delay: float
    """s after the first."""
    coherence_bw: float
    statistics: gains.GainStatistics
    gains: Array = field(default_factory=lambda: np.empty(0), compare=False, repr=False)
    rate: float = 0.0
    """Of the gains, per s."""


@dataclass(frozen=True)
class Sounder:
    """A chirp over 80 % of the band. It repeats every `period` s, rounded to 16 samples."""

    sample_rate: float
    period: float

    def __post_init__(self) -> None:
        if not 64 <= self.length <= _LONGEST_PERIOD:
            raise IonosimError(
                f"the period must hold 64 to {_LONGEST_PERIOD} samples, not {self.length}"
            )

    @property
    def length(self) -> int:
        return 16 * round(self.period * self.sample_rate / 16)

    @property
    def bins(self) -> Array:
        """Its lines, as multiples of one over the period."""
        edge = int(0.4 * self.length)
        return np.arange(-edge, edge + 1)

    @property
    def _deviation(self) -> float:
        return float(self.bins[-1] / 3.2)

    @property
    def window(self) -> Array:
        return np.exp(-((self.bins / self._deviation) ** 2) / 2)

    def one_period(self) -> Array:
        spectrum = np.zeros(self.length, complex)
        spectrum[self.bins] = np.exp(-1j * np.pi * self.bins**2 / self.length)
        return np.fft.ifft(spectrum, norm="ortho") * _AMPLITUDE

    def responses(self, chunks: Iterable[Array]) -> Array:
        """Shape (periods, bins), of at most MOST_VALUES. The first period is still filling."""
        parts, count = [], 0
        for frames in in_frames(chunks, self.length):
            parts.append(self.response(frames))
            if (count := count + parts[-1].size) >= MOST_VALUES:
                break
        if count < 66 * len(self.bins):
            raise IonosimError("the record is too short: it needs 66 periods of the sounding")
        return np.concatenate(parts)[1:-1]

    def response(self, frames: Array) -> Array:
        """From shape (periods, samples) to (periods, bins)."""
        return (np.fft.fft(frames)[:, self.bins] / self._sent).astype(np.complex64)

    @functools.cached_property
    def _sent(self) -> Array:
        return np.fft.fft(self.one_period())[self.bins]

    def focus(self, samples: Array) -> float:
        """The share of the power that this chirp gathers at one delay; 0 if none stands out."""
        periods = len(samples) // self.length
        if periods < 3:
            return 0
        frames = samples[: periods * self.length].reshape(periods, -1)
        responses = self.response(frames[:: max(periods // 256, 1)])
        total = self.delay_profile(responses)
        by_bin = (np.abs(responses) ** 2).mean(axis=0)
        # A few tones also make peaks in delay, but leave most of the band empty.
        if total.max() <= 10 * np.quantile(total, 0.25) or np.median(by_bin) < 0.2 * by_bin.mean():
            return 0
        return float(total.max() / total.sum())

    def modes(self, responses: Array) -> list[Mode]:
        from scipy.signal import find_peaks

        # Through a Gaussian window a ray is a Gaussian in delay, so widths add in square.
        window, size = self.window, _OVERSAMPLING * self.length
        own_variance = (size / (2 * np.pi * self._deviation)) ** 2 / 2
        total = self.delay_profile(responses)
        noise = float(np.quantile(total, 0.25))
        if total.max() < 10 * noise:
            raise IonosimError("no sounding signal was found: check its rate and --period")
        # The timing is unknown, so the delays begin in the longest quiet stretch.
        loud = np.flatnonzero(total > max(_WEAKEST_MODE * total.max(), 3 * noise))
        gaps = np.diff(loud, append=loud[0] + size)
        start = loud[np.argmax(gaps)] + gaps.max() // 2
        total = np.roll(total, -start)
        peaks, _ = find_peaks(
            10 * np.log10(total),
            height=10 * np.log10(max(_WEAKEST_MODE * total.max(), 5 * noise)),
            prominence=3,
        )
        valleys = [a + int(np.argmin(total[a:b])) for a, b in itertools.pairwise(peaks)]
        diffuse = np.roll(self.delay_profile(responses, diffuse=True), -start) - noise

        found = []
        for low, high in itertools.pairwise([0, *valleys, size]):
            places = low + np.flatnonzero(
                total[low:high] > max(1e-4 * total[low:high].max(), 2 * noise)
            )
            centre = float(np.average(places, weights=total[places]))
            gate = np.zeros(size)
            gate[(places + start) % size] = 1
            weights = window * np.fft.ifft(gate)[self.bins]
            series = responses @ weights.astype(np.complex64)
            clean_share = 1 - noise / float(total[places].mean())
            likeness = abs(np.vdot(series[:-1], series[1:]) / np.vdot(series, series))
            too_fast = clean_share > 0.9 and likeness < _LEAST_LIKENESS * clean_share
            try:
                statistics = gains.analyse(series, self.sample_rate / self.length)
            except IonosimError:
                if too_fast:
                    raise IonosimError(_TOO_FAST) from None
                raise
            if too_fast:
                statistics.notes.append(_TOO_FAST)
            spread = 0.0
            if statistics.doppler_spread:
                spread = (
                    np.average((places - centre) ** 2, weights=np.maximum(diffuse[places], 1e-30))
                    - own_variance
                )
            resolved = spread > 0.1 * own_variance
            width = (
                fading.delay_spread(1) * _OVERSAMPLING * self.sample_rate / math.sqrt(spread)
                if resolved
                else math.inf
            )
            delay, rate = centre / _OVERSAMPLING / self.sample_rate, self.sample_rate / self.length
            found.append(Mode(delay, float(width), statistics, series, rate))
        return [replace(mode, delay=mode.delay - found[0].delay) for mode in found]

    def delay_profile(self, responses: Array, diffuse: bool = False) -> Array:
        """Power against delay; with `diffuse`, less that of a ray that is steady at any shift."""
        size = _OVERSAMPLING * self.length
        if diffuse:
            spectra = np.fft.fft(responses, axis=0)
            power = (np.abs(spectra) ** 2).sum(axis=1)
            usual = np.maximum(np.roll(power, 4), np.roll(power, -4))
            lines = (
                np.convolve(np.tile(power > 30 * usual, 3), np.ones(5), "same")[
                    len(power) : -len(power)
                ]
                > 0
            )
            spectra[lines] = 0
            responses = np.fft.ifft(spectra, axis=0)
        total = np.zeros(size)
        for part in np.array_split(responses, max(responses.size // 2**18, 1)):
            padded = np.zeros((len(part), size), np.complex64)
            padded[:, self.bins] = part * self.window
            total += (np.abs(np.fft.ifft(padded)) ** 2).sum(axis=0)
        return total / len(responses)


def find_sounder(
    chunks: Iterable[Array], sample_rate: float, expected: Sounder | None = None
) -> Sounder | None:
    """The sounding that the start of a record holds, if any. In doubt it is the `expected` one.

    Echoes and multiples of the period repeat too, so each lag that does is tried as a period.
    """
    from scipy import fft

    parts = [np.empty(0, np.complex64)]
    for chunk in chunks:
        parts.append(np.nan_to_num(chunk[:_SEARCHED], posinf=0, neginf=0))
        if sum(map(len, parts)) >= _SEARCHED:
            break
    samples = np.concatenate(parts)[:_SEARCHED]
    lags = np.arange(64, min(len(samples) // 3, _LONGEST_PERIOD) + 1, 16)
    if not (len(lags) and samples.any()):
        return None
    samples = samples / np.abs(samples).max()
    spectrum = fft.fft(samples, fft.next_fast_len(len(samples) + int(lags[-1]) + 8))
    alike = np.abs(fft.ifft(np.abs(spectrum) ** 2))
    # A wide signal is like itself at one lag alone, a carrier at the neighbouring ones too.
    spikes = alike[lags] - np.maximum(alike[lags - 5], alike[lags + 5])
    repeating = lags[spikes > max(spikes.max() / 4, 0.05 * alike[0])]
    # Modes with different Doppler shifts may cancel at the period itself.
    first, best = int(repeating[0]) if len(repeating) else 0, int(lags[np.argmax(spikes)])
    tried = {*repeating[:_CANDIDATES].tolist(), best}
    tried |= {first // n for n in (2, 3) if first % (16 * n) == 0 and first >= 64 * n}
    sounders = [Sounder(sample_rate, lag / sample_rate) for lag in sorted(tried)]
    scores = {sounder: sounder.focus(samples) for sounder in sounders if len(repeating)}
    if expected:
        scores[expected] = 1.2 * expected.focus(samples)
    return max(scores, key=lambda sounder: scores[sounder]) if any(scores.values()) else None
