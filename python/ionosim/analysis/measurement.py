"""The channel that a recorded carrier or sounding has met."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import carrier, gains, survey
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
    if not is_keyed and (other := survey.other_line(series, rate / factor)):
        found_at = f"another signal lies {other:+.3g} Hz from the carrier"
        if "bandwidth" in values:
            notes.append(f"{found_at}, and counts as fading: give a --bandwidth under that")
        else:
            factor = _thinning(recording, abs(other))
            series = carrier.baseband(
                samples_of(recording, "carrier", progress), offset / rate, factor
            )
            notes.append(f"{found_at}, so the bandwidth is cut to {rate / factor:.3g} Hz")
    first, end = _span(survey.block_powers([series], _BLOCK), rate / factor / _BLOCK, notes)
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
    first, end = survey.signal_span(powers, rate)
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
    powers = survey.block_powers(samples_of(recording, "level", progress), sounder.length)
    first, end = _span(powers, rate / sounder.length, notes)
    if end is not None:
        recording = recording.stretch(first * sounder.length, (end - first) * sounder.length)
    found = _sounder_in(recording, sounder)
    if found and found.length != sounder.length:
        raise IonosimError(
            f"the sounding repeats every {found.length} samples, not {sounder.length}: "
            f"give {_period_flag(found)}, or check the sample rate"
        )
    offset = survey.tuning_error(sounder, (chunk[0] for chunk in recording.chunks()))

    def samples(label: str) -> Iterator[Array]:
        return survey.mixed_down(samples_of(recording, label, progress), offset / rate)

    responses = sounder.responses(samples("sounding"))
    if responses.size > 0.99 * MOST_VALUES:
        notes.append(f"only the first {len(responses) * sounder.length / rate:.3g} s were used")
    modes = [
        replace(mode, statistics=replace(mode.statistics, shift=mode.statistics.shift + offset))
        for mode in sounder.modes(responses)
    ]
    if ppm := survey.clock_error(sounder, responses):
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
