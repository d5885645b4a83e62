"""A periodic sounding signal, and the modes of the channel that it has crossed."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ionosim.analysis import gains
from ionosim.analysis.carrier import in_frames
from ionosim.arrays import Array
from ionosim.errors import IonosimError
from ionosim.physics import fading

MOST_VALUES = 2**24
_LONGEST_PERIOD = 2**18
_OVERSAMPLING = 4
_WEAKEST_MODE = 1e-3
_AMPLITUDE = 0.25


@dataclass(frozen=True)
class Mode:
    delay: float
    """s after the first."""
    coherence_bw: float
    statistics: gains.GainStatistics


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
    def _bins(self) -> Array:
        edge = int(0.4 * self.length)
        return np.arange(-edge, edge + 1)

    def one_period(self) -> Array:
        spectrum = np.zeros(self.length, complex)
        spectrum[self._bins] = np.exp(-1j * np.pi * self._bins**2 / self.length)
        return np.fft.ifft(spectrum, norm="ortho") * _AMPLITUDE

    def responses(self, chunks: Iterable[Array]) -> Array:
        """Shape (periods, bins), of at most MOST_VALUES. The first period is still filling."""
        sent, parts, count = np.fft.fft(self.one_period())[self._bins], [], 0
        for frames in in_frames(chunks, self.length):
            parts.append((np.fft.fft(frames)[:, self._bins] / sent).astype(np.complex64))
            if (count := count + parts[-1].size) >= MOST_VALUES:
                break
        if count < 66 * len(sent):
            raise IonosimError("the record is too short: it needs 66 periods of the sounding")
        return np.concatenate(parts)[1:-1]

    def modes(self, responses: Array) -> list[Mode]:
        from scipy.signal import find_peaks

        # Through a Gaussian window a ray is a Gaussian in delay, so widths add in square.
        deviation, size = self._bins[-1] / 3.2, _OVERSAMPLING * self.length
        window = np.exp(-((self._bins / deviation) ** 2) / 2)
        own_variance = (size / (2 * np.pi * deviation)) ** 2 / 2
        total = self._delay_profile(responses, window)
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
        diffuse = np.roll(self._delay_profile(responses, window, diffuse=True), -start) - noise

        found = []
        for low, high in itertools.pairwise([0, *valleys, size]):
            places = low + np.flatnonzero(
                total[low:high] > max(1e-4 * total[low:high].max(), 2 * noise)
            )
            centre = float(np.average(places, weights=total[places]))
            gate = np.zeros(size)
            gate[(places + start) % size] = 1
            weights = window * np.fft.ifft(gate)[self._bins]
            statistics = gains.analyse(
                responses @ weights.astype(np.complex64), self.sample_rate / self.length
            )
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
            found.append((centre / _OVERSAMPLING / self.sample_rate, float(width), statistics))
        return [Mode(delay - found[0][0], *rest) for delay, *rest in found]  # type: ignore[arg-type]

    def _delay_profile(self, responses: Array, window: Array, diffuse: bool = False) -> Array:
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
            padded[:, self._bins] = part * window
            total += (np.abs(np.fft.ifft(padded)) ** 2).sum(axis=0)
        return total / len(responses)
