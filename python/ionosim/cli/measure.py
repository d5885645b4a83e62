"""ionosim measure: the channel that a recorded carrier or sounding has met."""

import argparse
import cmath
import math
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.units import pretty
from ionosim.analysis import beat, layer_speed, loop_and_whip, measurement
from ionosim.analysis.layer_speed import Place
from ionosim.analysis.measurement import Carrier
from ionosim.analysis.sounding import Sounder
from ionosim.cli import common, input_flags, measure_outputs
from ionosim.config import keyword_table
from ionosim.config.fields import Choice, Real, defaults, read_fields
from ionosim.config.link import Result, as_dict
from ionosim.errors import IonosimError
from ionosim.io import formats
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.recording import Layout, Recording
from ionosim.links.medium_wave import DISTANCE, FREQUENCY, HEIGHT
from ionosim.physics import medium_wave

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
LAYER_FIELDS = (
    DISTANCE,
    FREQUENCY,
    HEIGHT,
    Real(
        "window",
        "the time over which each value of the layer's speed is measured",
        "s",
        1,
        1e6,
        unset="the whole record",
    ),
    Real(
        "window_step",
        "the time from one window to the next",
        "s",
        1,
        1e6,
        unset="a sixth of the window",
    ),
)
_ANTENNA_FIELDS = (
    Choice("antennas", "the antennas on the file's two channels", ("loop,whip", "whip,loop")),
    Real(
        "whip_gain",
        "the whip's gain relative to the loop's, for a ground wave",
        "dB",
        -60,
        60,
        unset="0 dB",
    ),
    Real(
        "whip_phase",
        "the whip's phase lead over the loop, for a ground wave",
        "deg",
        -360,
        360,
        unset="0",
    ),
)
_MOST_LEFT = 1e-3
"""Of a ground wave's power, by a balance."""


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "measure", "measure the channel in a recording", run)
    parser.add_argument("file", metavar="FILE", type=Path, help="a recorded carrier or sounding")
    common.add_input_flags(parser)
    parser.add_argument("--sounding", action="store_true", help="FILE holds a received sounding")
    parser.add_argument("--write-sounding", action="store_true", help="write the sounding to FILE")
    measure_outputs.add_flags(parser)
    common.add_flags(parser, "analysis", _FIELDS)
    common.add_flags(
        parser, "medium waves, for the layer's speed or a sounding's heights", LAYER_FIELDS
    )
    common.add_flags(parser, "a loop and a whip, to part ground and sky wave", _ANTENNA_FIELDS)
    parser.add_argument(
        "--balance", type=Path, metavar="FILE", help="a daytime record that gives the whip's gain"
    )


def run(options: argparse.Namespace) -> None:
    values = defaults(_FIELDS)
    fields = (*_FIELDS, *LAYER_FIELDS, *_ANTENNA_FIELDS)
    values |= read_fields(common.given_flags(options, fields), fields)
    if options.write_sounding:
        _write_sounding(options, values)
        return
    notes: list[str] = []
    progress = common.with_progress
    whole = _opened(options, values, notes)
    loop = _loop_track(options, values, whole)
    if loop is None and whole.layout.channels > 1:
        choice = input_flags.tracks_text(whole)
        notes.append(f"this is the file's first channel; --track chooses from {choice}")
    recording = whole.track(loop or 0) if whole.layout.channels > 1 else whole
    measure_outputs.check(options, recording)
    where = place(recording, values, options.sounding)
    if options.sounding:
        sounding = measurement.of_sounding(recording, values["period"], notes, progress)
        modes = sounding.modes
        strongest = max(modes, key=lambda mode: mode.statistics.power)
        notes += (
            f"the mode at {pretty(mode.delay, 's', 3)}: {note}" if len(modes) > 1 else note
            for mode in modes
            for note in mode.statistics.notes
        )
        rows = [measurement.mode_row(mode, modes) for mode in modes]
        if "distance" in values:
            heights = layer_speed.heights(modes, values["distance"], notes)
            rows = [row + height for row, height in zip(rows, heights, strict=True)]
        further = [
            Result("coherence_bw", "Fк", strongest.coherence_bw, "Hz"),
            Result("modes", "modes", rows),
            *measure_outputs.of_sounding(options, recording, sounding, notes),
        ]
    else:
        found = measurement.of_carrier(recording, values, notes, progress)
        strongest, further = found.mode, []
        if where:
            series, rate = found.in_file_time, strongest.rate
            flags = values | {"offset": found.mixed_down}
            if loop is not None:
                gain = _whip_gain(options, values, loop, found, where, notes)
                further = loop_and_whip.results(whole, loop, found, gain, where, notes, progress)
            try:
                further += layer_speed.results(series, rate, where, found.is_tuned, notes, flags)
            except beat.NoBeat as reason:
                if loop is None:
                    raise
                notes.append(str(reason))
        notes += strongest.statistics.notes
        further += measure_outputs.of_carrier(options, recording, found, notes)
    seconds = (recording.layout.frames or 0) / (recording.layout.sample_rate or 1)
    results = [
        Result("duration", "duration", seconds, "s"),
        *measurement.results(strongest),
        *further,
    ]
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


def place(recording: Recording, values: dict[str, Any], sounding: bool) -> Place | None:
    """None if the speed is not asked for."""
    given = {field.name for field in LAYER_FIELDS} & values.keys()
    if not given or (sounding and "distance" in given and given <= {"distance", "frequency"}):
        return None
    frequency = values.get("frequency", recording.layout.frequency)
    if sounding or "distance" not in values or not frequency:
        raise IonosimError("the vertical speed needs a carrier, with --distance and --frequency")
    if "window_step" in given and "window" not in given:
        raise IonosimError("--window-step needs --window")
    distance, frequency = values["distance"], FREQUENCY.read(frequency)
    usual = float(medium_wave.reflection_height(distance, frequency))
    return distance, frequency, values.get("reflection_height", usual)


def _loop_track(
    options: argparse.Namespace, values: dict[str, Any], recording: Recording
) -> int | None:
    """None if no antennas are named."""
    by_hand = values.keys() & {"whip_gain", "whip_phase"}
    if "antennas" not in values:
        if by_hand or options.balance:
            raise IonosimError("--balance, --whip-gain and --whip-phase need --antennas loop,whip")
        return None
    if options.sounding or "distance" not in values:
        raise IonosimError("--antennas needs a carrier, with --distance and --frequency")
    if by_hand and options.balance:
        raise IonosimError("--balance finds the whip's gain and phase, so give either it or them")
    _require_two_channels(recording)
    return values["antennas"].split(",").index("loop")


def _whip_gain(
    options: argparse.Namespace,
    values: dict[str, Any],
    loop: int,
    found: Carrier,
    where: Place,
    notes: list[str],
) -> complex:
    if not options.balance:
        decibels, degrees = values.get("whip_gain", 0), values.get("whip_phase", 0)
        return cmath.rect(10 ** (decibels / 20), math.radians(degrees))
    by_day = common.open_input(options.balance, options)
    _require_two_channels(by_day)
    gain, left = loop_and_whip.balance_by_day(by_day, loop, found, where, common.with_progress)
    if left > _MOST_LEFT:
        notes.append(
            f"the antennas differ by {10 * math.log10(left):.0f} dB in {options.balance} even "
            "when balanced, so that record holds a sky wave, and the ratio is in doubt"
        )
    return gain


def _require_two_channels(recording: Recording) -> None:
    if (count := recording.layout.channels) != 2:
        raise IonosimError(
            f"--antennas needs a record of two channels, and this is read as {count}: --stereo "
            "says whether a sound file holds IQ or audio"
        )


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
