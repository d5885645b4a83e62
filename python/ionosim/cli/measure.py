"""ionosim measure: the channel that a recorded carrier or sounding has met."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import beat, carrier, gains, survey
from ionosim.analysis.sounding import MOST_VALUES, Mode, Sounder, find_sounder
from ionosim.cli import common, input_flags, layer_speed, measure_outputs, two_antennas
from ionosim.cli.measure_outputs import Carrier, Sounding
from ionosim.config import keyword_table
from ionosim.config.fields import Real, defaults, read_fields
from ionosim.config.link import Result, as_dict
from ionosim.errors import IonosimError
from ionosim.io import formats
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.recording import Layout, Recording
from ionosim.physics import fading

_FIELDS = (
    Real(
        "offset",
        "the frequency offset of the carrier in the file",
        "Hz",
        -5e9,
        5e9,
        unset="the strongest one",
    ),
    Real(
        "bandwidth",
        "the bandwidth to keep around the carrier",
        "Hz",
        0.01,
        1e7,
        unset="200 Hz, or as other signals allow",
    ),
    Real(
        "period",
        "the period of the sounding, which must be longer than the delays",
        "s",
        1e-9,
        100,
        default=0.016,
    ),
    Real(
        "start",
        "the time in the file at which to start measuring",
        "s",
        0,
        1e9,
        unset="the file's start",
    ),
    Real(
        "end",
        "the time in the file at which to stop measuring",
        "s",
        0,
        1e9,
        unset="the file's end",
    ),
    Real("duration", "the length of the sounding that is written", "s", 1e-6, 1e6, default=600.0),
)
_BANDWIDTH = 200.0
_BLOCK = 8
"""Gains, whose mean power no longer scatters much."""
_MOST_GAINS = 2**21
_LARGEST_FACTOR = 2**19


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "measure", "measure the channel in a recording", run)
    parser.add_argument("file", metavar="FILE", type=Path, help="a recorded carrier or sounding")
    common.add_input_flags(parser)
    parser.add_argument("--sounding", action="store_true", help="FILE holds a received sounding")
    parser.add_argument("--write-sounding", action="store_true", help="write the sounding to FILE")
    measure_outputs.add_flags(parser)
    common.add_flags(parser, "analysis", _FIELDS)
    common.add_flags(
        parser, "medium waves, for the layer's speed or a sounding's heights", layer_speed.FIELDS
    )
    two_antennas.add_flags(parser)


def run(options: argparse.Namespace) -> None:
    values = defaults(_FIELDS)
    fields = (*_FIELDS, *layer_speed.FIELDS, *two_antennas.FIELDS)
    values |= read_fields(common.given_flags(options, fields), fields)
    if options.write_sounding:
        _write_sounding(options, values)
        return
    notes: list[str] = []
    whole = _opened(options, values, notes)
    if (
        loop := two_antennas.loop_track(options, values, whole)
    ) is None and whole.layout.channels > 1:
        choice = input_flags.tracks_text(whole)
        notes.append(f"this is the file's first channel; --track chooses from {choice}")
    recording = whole.track(loop or 0) if whole.layout.channels > 1 else whole
    measure_outputs.check(options, recording)
    place = layer_speed.place(recording, values, options.sounding)
    if options.sounding:
        modes = (sounding := _sounding(recording, values, notes)).modes
        strongest = max(modes, key=lambda mode: mode.statistics.power)
        notes += (
            f"the mode at {pretty(mode.delay, 's', 3)}: {note}" if len(modes) > 1 else note
            for mode in modes
            for note in mode.statistics.notes
        )
        rows = [_mode_results(mode, modes) for mode in modes]
        if "distance" in values:
            heights = layer_speed.heights(modes, values["distance"], notes)
            rows = [row + height for row, height in zip(rows, heights, strict=True)]
        further = [
            Result("coherence_bw", "Fк", strongest.coherence_bw, "Hz"),
            Result("modes", "modes", rows),
            *measure_outputs.of_sounding(options, recording, sounding, notes),
        ]
    else:
        found = _carrier(recording, values, notes)
        strongest, further = found.mode, []
        if place:
            series, rate = found.in_file_time, strongest.rate
            flags = values | {"offset": found.mixed_down}
            if loop is not None:
                further = two_antennas.results(options, values, whole, loop, found, place, notes)
            try:
                further += layer_speed.results(series, rate, place, found.is_tuned, notes, flags)
            except beat.NoBeat as reason:
                if loop is None:
                    raise
                notes.append(str(reason))
        notes += strongest.statistics.notes
        further += measure_outputs.of_carrier(options, recording, found, notes)
    seconds = (recording.layout.frames or 0) / (recording.layout.sample_rate or 1)
    results = [Result("duration", "duration", seconds, "s"), *_results(strongest), *further]
    common.note(input_flags.summary(options.file, recording))
    if options.json:
        document = as_dict(results) | {"input": input_flags.describe(recording), "notes": notes}
        common.print_json(document)
    else:
        common.print_results(results)
    for note in notes:
        common.note(f"note: {note}")


def _opened(options: argparse.Namespace, values: dict[str, Any], notes: list[str]) -> Recording:
    """From `start` to `end`."""
    recording = common.open_input(options.file, options)
    frames, rate = recording.layout.frames, recording.layout.sample_rate or 1
    if frames is None:
        raise IonosimError("measure reads its input twice, so it needs a file")
    notes += recording.warnings
    if not values.keys() & {"start", "end"}:
        return recording
    first, end = (
        round(values.get("start", 0) * rate),
        min(values.get("end", math.inf) * rate, frames),
    )
    if first >= round(end):
        length = pretty(frames / rate, "s")
        raise IonosimError(f"--start must lie before --end, and within the file's {length}")
    return recording.stretch(first, round(end) - first)


def _samples(recording: Recording, label: str) -> Iterator[Array]:
    chunks = common.with_progress(recording.chunks(), recording.layout.frames, label)
    return (chunk[0] for chunk in chunks)


def _carrier(recording: Recording, values: dict[str, Any], notes: list[str]) -> Carrier:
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
        offset = carrier.strongest_frequency(_samples(recording, "search"), length) * rate
    series = carrier.baseband(_samples(recording, "carrier"), offset / rate, factor)
    is_keyed = carrier.is_keyed(series, rate / factor)
    if not is_keyed and (other := survey.other_line(series, rate / factor)):
        found_at = f"another signal lies {other:+.3g} Hz from the carrier"
        if "bandwidth" in values:
            notes.append(f"{found_at}, and counts as fading: give a --bandwidth under that")
        else:
            factor = _thinning(recording, abs(other))
            series = carrier.baseband(_samples(recording, "carrier"), offset / rate, factor)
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


def _sounding(recording: Recording, values: dict[str, Any], notes: list[str]) -> Sounding:
    if not recording.layout.encoding.is_complex:
        raise IonosimError("a sounding is recorded as IQ, but this file is real")
    rate = recording.layout.sample_rate or 1
    sounder = Sounder(rate, values["period"])
    powers = survey.block_powers(_samples(recording, "level"), sounder.length)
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
        return survey.mixed_down(_samples(recording, label), offset / rate)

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


def _write_sounding(options: argparse.Namespace, values: dict[str, Any]) -> None:
    if options.rate is None:
        raise IonosimError("--write-sounding needs --rate")
    sounder = Sounder(keyword_table.SAMPLE_RATE.read(options.rate), values["period"])
    piece = np.tile(sounder.one_period(), max(2**16 // sounder.length, 1))[None]
    frames = math.ceil(values["duration"] * sounder.sample_rate)
    form, encoding = formats.output_form(options.file, options.format, RAW_FORMATS["cf32"], "cf32")
    layout = Layout(encoding, 1, sounder.sample_rate, frames)
    pieces = (piece[:, : frames - start] for start in range(0, frames, piece.size))
    with formats.create_recording(options.file, form, layout) as write:
        for samples in common.with_progress(pieces, frames, "sounding"):
            write(samples)
    common.note(f"{options.file}: {frames} samples")


def _results(mode: Mode) -> list[Result]:
    found = mode.statistics
    results = [
        Result("doppler_shift", "offset or Doppler shift", found.shift, "Hz"),
        Result("snr", "SNR in the band of the fading", found.snr, "dB"),
        Result("gamma2", "γ²", found.gamma2),
        Result("s4", "S4", found.s4),
        Result("sigma_phi", "σφ, from γ²", fading.sigma_phi_from_gamma2(found.gamma2), "rad"),
        Result("doppler_spread", "Doppler spread", found.doppler_spread, "Hz"),
        Result("stationarity_time", "stationarity time", found.stationarity_time, "s"),
    ]
    for share, depth in found.depths.items():
        results.append(
            Result(
                f"fade_depth_{share * 100:g}_percent",
                f"depth passed {share:.0%} of the time",
                depth,
                "dB",
            )
        )
    for level, (share, stay) in found.fades.items():
        results.append(Result(f"share_below_{-level}_db", f"share of time {-level} dB down", share))
        results.append(Result(f"fade_duration_{-level}_db", "  for a mean of", stay, "s"))
    return results


def _mode_results(mode: Mode, modes: list[Mode]) -> list[Result]:
    found, total = mode.statistics, sum(other.statistics.power for other in modes)
    return [
        Result("delay", "delay", mode.delay, "s"),
        Result("gain_db", "gain", 10 * math.log10(found.power / total), "dB"),
        Result("gamma2", "γ²", found.gamma2),
        Result("doppler_shift", "shift", found.shift, "Hz"),
        Result("doppler_spread", "spread", found.doppler_spread, "Hz"),
        Result("coherence_bw", "Fк", mode.coherence_bw, "Hz"),
    ]
