"""The channel that a recorded carrier or sounding has met.

A first look at the record shows where its signal lies in time and in frequency.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import carrier, gains
from ionosim.analysis.carrier import in_frames
from ionosim.analysis.sounding import MOST_VALUES, Mode, Sounder, find_sounder
from ionosim.config.link import Result
from ionosim.errors import IonosimError
from ionosim.io.recording import Recording
from ionosim.physics import fading

Progress = Callable[[Iterable[Array], int | None, str], Iterator[Array]]
"""Passes chunks on, given the count of their frames and a label."""
_BANDWIDTH = 200.0
_BLOCK = 8
"""Gains, whose mean power no longer scatters much."""
_MOST_GAINS = 2**21
_LARGEST_FACTOR = 2**19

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


@dataclass(frozen=True, eq=False)
class Carrier:
    mode: Mode
    """Its shift counts from the file's centre, and its gains from `mixed_down`."""
    mixed_down: float
    """Hz"""
    first_time: float
    """s from the start of the record to its first gain."""
    is_tuned: bool
    """Whether the user gave `mixed_down` as the carrier's true frequency."""
    in_file_time: Array
    """The mode's gains, with zeros in place of what was cut out."""
    as_received: Array
    """The gains of the whole record, with nothing cut out or bridged."""


@dataclass(frozen=True, eq=False)
class Sounding:
    sounder: Sounder
    modes: list[Mode]
    offset: float
    """Hz by which all of it is shifted. The modes' shifts hold that, and `samples` do not."""
    is_whole: bool
    """Whether the samples start where the file does."""
    samples: Iterable[Array]


def samples_of(
    recording: Recording, label: str, progress: Progress, track: int = 0
) -> Iterator[Array]:
    return (chunk[track] for chunk in progress(recording.chunks(), recording.layout.frames, label))


def of_carrier(
    recording: Recording, values: dict[str, Any], notes: list[str], progress: Progress
) -> Carrier:
    rate, frames = recording.layout.sample_rate or 1, recording.layout.frames or 0
    factor = _thinning(recording, values.get("bandwidth", _BANDWIDTH))
    offset = values.get("offset")
    if recording.layout.encoding.is_complex and (found := _sounder_in(recording)):
        advice = f"this is a sounding, not a carrier: give --sounding {_period_flag(found)}"
        if offset is None:
            raise IonosimError(advice)
        notes.append(f"{advice}; the figures hold only if --bandwidth keeps one of its lines")
    if offset is None:
        length = min(2 ** math.ceil(math.log2(32 * factor)), 2**22, frames)
        offset = (
            carrier.strongest_frequency(samples_of(recording, "search", progress), length) * rate
        )
    series = carrier.baseband(samples_of(recording, "carrier", progress), offset / rate, factor)
    is_keyed = carrier.is_keyed(series, rate / factor)
    if not is_keyed and (other := _other_line(series, rate / factor)):
        found_at = f"another signal lies {other:+.3g} Hz from the carrier"
        if "bandwidth" in values:
            notes.append(f"{found_at}, and counts as fading: give a --bandwidth under that")
        else:
            factor = _thinning(recording, abs(other))
            series = carrier.baseband(
                samples_of(recording, "carrier", progress), offset / rate, factor
            )
            notes.append(f"{found_at}, so the bandwidth is cut to {rate / factor:.3g} Hz")
    first, end = _span(_block_powers([series], _BLOCK), rate / factor / _BLOCK, notes)
    whole, series = series, series[first * _BLOCK : None if end is None else end * _BLOCK]
    if (is_gap := carrier.gaps(series, rate / factor)).any():
        notes.append(
            f"{is_gap.sum() / (rate / factor):.3g} s of silence or NaN are cut out, as no fades"
        )
    kept = first * _BLOCK + np.flatnonzero(~is_gap)
    series, interval, keying = carrier.without_keying(whole[kept], rate / factor)
    notes += filter(None, [keying])
    statistics = gains.analyse(series, rate / factor, interval)
    statistics = replace(statistics, shift=statistics.shift + offset)
    mode = Mode(0, math.inf, statistics, series, rate / factor)
    in_file_time = np.zeros_like(whole)
    in_file_time[kept] = series
    first_time = (carrier.baseband_delay(factor) + int(kept[0]) * factor) / rate
    return Carrier(mode, offset, first_time, "offset" in values, in_file_time, whole)


def _thinning(recording: Recording, bandwidth: float) -> int:
    rate, frames = recording.layout.sample_rate or 1, recording.layout.frames or 0
    factor = max(int(rate / bandwidth), math.ceil(frames / _MOST_GAINS), 1)
    if factor > _LARGEST_FACTOR:
        raise IonosimError(f"give a --bandwidth of at least {math.ceil(rate / _LARGEST_FACTOR)} Hz")
    return factor


def _span(powers: Array, rate: float, notes: list[str]) -> tuple[int, int | None]:
    """The blocks that hold the signal, to be sliced by."""
    first, end = _signal_span(powers, rate)
    if (first, end) == (0, len(powers)) or first >= end:
        return 0, None
    notes.append(
        f"the signal lasts only from {first / rate:.4g} to {end / rate:.4g} s; the rest is left out"
    )
    return first, end


def of_sounding(
    recording: Recording, period: float, notes: list[str], progress: Progress
) -> Sounding:
    if not recording.layout.encoding.is_complex:
        raise IonosimError("a sounding is recorded as IQ, but this file is real")
    rate = recording.layout.sample_rate or 1
    sounder = Sounder(rate, period)
    powers = _block_powers(samples_of(recording, "level", progress), sounder.length)
    first, end = _span(powers, rate / sounder.length, notes)
    if end is not None:
        recording = recording.stretch(first * sounder.length, (end - first) * sounder.length)
    found = _sounder_in(recording, sounder)
    if found and found.length != sounder.length:
        raise IonosimError(
            f"the sounding repeats every {found.length} samples, not {sounder.length}: "
            f"give {_period_flag(found)}, or check the sample rate"
        )
    offset = _tuning_error(sounder, (chunk[0] for chunk in recording.chunks()))

    def samples(label: str) -> Iterator[Array]:
        return _mixed_down(samples_of(recording, label, progress), offset / rate)

    responses = sounder.responses(samples("sounding"))
    if responses.size > 0.99 * MOST_VALUES:
        notes.append(f"only the first {len(responses) * sounder.length / rate:.3g} s were used")
    modes = [
        replace(mode, statistics=replace(mode.statistics, shift=mode.statistics.shift + offset))
        for mode in sounder.modes(responses)
    ]
    if ppm := _clock_error(sounder, responses):
        notes.append(
            f"all delays drift by {ppm:.3g} ppm, which smears the modes and narrows Fк. If the "
            f"clocks differ, first pass the record through 'ionosim apply --clock-error {-ppm:.3g}'"
        )
    return Sounding(sounder, modes, offset, first == 0, samples("gains"))


def _sounder_in(recording: Recording, expected: Sounder | None = None) -> Sounder | None:
    chunks = (chunk[0] for chunk in recording.chunks())
    return find_sounder(chunks, recording.layout.sample_rate or 1, expected)


def _period_flag(sounder: Sounder) -> str:
    return "--period " + pretty(sounder.period, "s", 6).replace(" ", "")


def results(mode: Mode) -> list[Result]:
    found = mode.statistics
    rows = [
        Result("doppler_shift", "offset or Doppler shift", found.shift, "Hz"),
        Result("snr", "SNR in the band of the fading", found.snr, "dB"),
        Result("gamma2", "γ²", found.gamma2),
        Result("s4", "S4", found.s4),
        Result("sigma_phi", "σφ, from γ²", fading.sigma_phi_from_gamma2(found.gamma2), "rad"),
        Result("doppler_spread", "Doppler spread", found.doppler_spread, "Hz"),
        Result("stationarity_time", "stationarity time", found.stationarity_time, "s"),
    ]
    for share, depth in found.depths.items():
        rows.append(
            Result(
                f"fade_depth_{share * 100:g}_percent",
                f"depth passed {share:.0%} of the time",
                depth,
                "dB",
            )
        )
    for level, (share, stay) in found.fades.items():
        rows.append(Result(f"share_below_{-level}_db", f"share of time {-level} dB down", share))
        rows.append(Result(f"fade_duration_{-level}_db", "  for a mean of", stay, "s"))
    return rows


def mode_row(mode: Mode, modes: list[Mode]) -> list[Result]:
    found, total = mode.statistics, sum(other.statistics.power for other in modes)
    return [
        Result("delay", "delay", mode.delay, "s"),
        Result("gain_db", "gain", 10 * math.log10(found.power / total), "dB"),
        Result("gamma2", "γ²", found.gamma2),
        Result("doppler_shift", "shift", found.shift, "Hz"),
        Result("doppler_spread", "spread", found.doppler_spread, "Hz"),
        Result("coherence_bw", "Fк", mode.coherence_bw, "Hz"),
    ]


def _signal_span(powers: Array, rate: float) -> tuple[int, int]:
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


def _block_powers(chunks: Iterable[Array], length: int) -> Array:
    rows = (np.mean(np.abs(frames) ** 2, axis=1) for frames in in_frames(chunks, length))
    return np.concatenate([np.empty(0), *rows])


def _other_line(gains: Array, rate: float) -> float | None:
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


def _tuning_error(sounder: Sounder, chunks: Iterable[Array]) -> float:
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


def _mixed_down(chunks: Iterable[Array], cycles: float) -> Iterator[Array]:
    """By so many cycles per sample."""
    done = 0
    for chunk in chunks:
        turns = np.exp(-2j * np.pi * (cycles * (done + np.arange(len(chunk))) % 1)) if cycles else 1
        yield (chunk * turns).astype(np.complex64)
        done += len(chunk)


def _clock_error(sounder: Sounder, responses: Array) -> float | None:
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
