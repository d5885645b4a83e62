"""What a first look at a record shows: where its signal lies in time and in frequency."""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.carrier import in_frames
from ionosim.analysis.sounding import Sounder

_SHORTEST_LEAD = 0.5
"""s"""
_QUIET, _ABOVE_NOISE = 0.1, 8
_NEAREST_OTHER_LINE = 8.0
"""Hz. Lines that lie closer may be modes of one carrier."""
_EXAMINED_SAMPLES = 2**21
_HARMLESS_OFFSET = 0.1
"""Of the spacing of a sounding's lines."""
_NOTICED_DRIFT = 0.5
"""Samples, over the record."""


def signal_span(powers: Array, rate: float) -> tuple[int, int]:
    """From the powers of blocks, `rate` a second: the first block of signal, and the last + 1."""
    return _lead(powers, rate), len(powers) - _lead(powers[::-1], rate)


def _lead(powers: Array, rate: float) -> int:
    """The blocks of silence or level noise at the start. A fade would rise on the way out."""
    least = max(math.ceil(_SHORTEST_LEAD * rate), 8)
    if len(powers) < 4 * least:
        return 0
    noise = float(np.mean(powers[: least // 2]))
    count = int(np.argmax(powers > _ABOVE_NOISE * noise))
    # Against the median, since a signal that is often near the noise may also fade into it.
    if count < least or noise > _QUIET * np.median(powers[count:]):
        return 0
    early, late = (float(half.mean()) for half in np.array_split(powers[: count - 1], 2))
    return count + 2 if late <= 1.5 * early <= 2.25 * late else 0


def block_powers(chunks: Iterable[Array], length: int) -> Array:
    rows = (np.mean(np.abs(frames) ** 2, axis=1) for frames in in_frames(chunks, length))
    return np.concatenate([np.empty(0), *rows])


def other_line(gains: Array, rate: float) -> float | None:
    """Hz from the carrier at 0 Hz to the nearest signal that a stretch of noise parts from it."""
    from scipy.signal import welch

    length = min(max(len(gains) // 16, 32), 2**12)
    if len(gains) < 2 * length:
        return None
    frequency, density = welch(
        gains, rate, "blackmanharris", length, detrend=False, return_onesided=False
    )
    order = np.argsort(np.abs(frequency))
    apart, density = np.abs(frequency[order]), density[order]
    loud = np.flatnonzero(density > max(4 * np.median(density), 1e-3 * density.max()))
    for last, following in itertools.pairwise(loud):
        is_apart = apart[following] > max(apart[last] + _NEAREST_OTHER_LINE, 3 * apart[last])
        if is_apart and density[loud[loud > last]].sum() > 0.01 * density[: last + 1].sum():
            near = np.flatnonzero((apart >= apart[following]) & (apart < 1.5 * apart[following]))
            return float(frequency[order][near[np.argmax(density[near])]])
    return None


def tuning_error(sounder: Sounder, chunks: Iterable[Array]) -> float:
    """Hz by which all of a sounding is shifted; 0 if that is too little to matter."""
    parts = []
    for frames in in_frames(chunks, sounder.length):
        parts.append(frames)
        if sum(part.size for part in parts) >= _EXAMINED_SAMPLES:
            break
    if len(frames := np.concatenate([np.empty((0, sounder.length)), *parts])) < 3:
        return 0.0
    # The turn from period to period gives a part of a line, and the band's edges the whole lines.
    lines = float(np.angle(np.vdot(frames[:-1], frames[1:]))) / (2 * np.pi)
    turned = frames * np.exp(-2j * np.pi * lines * np.arange(sounder.length) / sounder.length)
    power = np.mean(np.abs(np.fft.fft(turned)) ** 2, axis=0)
    reach = (sounder.length - len(sounder.bins)) // 2
    shifts = sorted(range(-reach, reach + 1), key=abs)
    band = np.zeros(sounder.length)
    band[sounder.bins] = 1
    held = np.fft.ifft(np.fft.fft(power) * np.fft.fft(band).conj()).real[shifts]
    # A radio's filter takes both edges away, and then no shift holds more than another.
    lines += shifts[int(np.argmax(held > held.max() - 0.3 * np.median(power)))]
    return lines * sounder.sample_rate / sounder.length if abs(lines) > _HARMLESS_OFFSET else 0.0


def mixed_down(chunks: Iterable[Array], cycles: float) -> Iterator[Array]:
    """By so many cycles per sample."""
    done = 0
    for chunk in chunks:
        turns = np.exp(-2j * np.pi * (cycles * (done + np.arange(len(chunk))) % 1)) if cycles else 1
        yield (chunk * turns).astype(np.complex64)
        done += len(chunk)


def clock_error(sounder: Sounder, responses: Array) -> float | None:
    """The ppm at which all delays drift, if they do so noticeably."""
    step = max(len(responses) // 64, 1)
    parts = [responses[start : start + step] for start in range(0, len(responses) - step + 1, step)]
    profiles = np.array([sounder.delay_profile(part[:: max(step // 16, 1)]) for part in parts])
    spectra = np.fft.rfft(np.sqrt(profiles))
    size, moves = profiles.shape[1], []
    for lag in (1, len(parts) // 4):
        alike = np.fft.irfft(np.sum(spectra[lag:] * spectra[:-lag].conj(), axis=0), 8 * size)
        moves.append(math.remainder(int(np.argmax(alike)), 8 * size) / 8 / lag)
    by_part = moves[1] if abs(moves[0]) < 1 else moves[0]
    samples = by_part * sounder.length / size
    return (
        1e6 * samples / (step * sounder.length)
        if abs(samples) * len(parts) > _NOTICED_DRIFT
        else None
    )
