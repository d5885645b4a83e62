"""ionosim measure: the channel that a recorded carrier or sounding has met.

It can write a scenario that is held against its record, and the gains.
"""

import argparse
import cmath
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import (
    beat,
    carrier_model,
    estimators,
    gains,
    impulse_response,
    layer_speed,
    loop_and_whip,
    measurement,
)
from ionosim.analysis.carrier_model import Comparison
from ionosim.analysis.layer_speed import Place
from ionosim.analysis.measurement import Carrier, Sounding
from ionosim.analysis.sounding import Mode, Sounder
from ionosim.cli import common
from ionosim.config import keyword_table
from ionosim.config.fields import Choice, Real, defaults
from ionosim.config.link import Result, as_dict
from ionosim.config.scenario import keywords_text
from ionosim.errors import IonosimError
from ionosim.io import formats
from ionosim.io import gains as gains_file
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.output import write_all
from ionosim.io.recording import Layout, Recording
from ionosim.links.medium_wave import DISTANCE, FREQUENCY, HEIGHT
from ionosim.physics import medium_wave
from ionosim.plots import picture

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

_KEPT_LEVEL_DB = 3.0
_NOISY_DB = 20


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "measure", "measure the channel in a recording", run)
    parser.add_argument("file", metavar="FILE", type=Path, help="a recorded carrier or sounding")
    common.add_input_flags(parser)
    parser.add_argument("--sounding", action="store_true", help="FILE holds a received sounding")
    parser.add_argument("--write-sounding", action="store_true", help="write the sounding to FILE")
    _add_output_flags(parser)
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
    values |= common.read_flags(options, (*_FIELDS, *LAYER_FIELDS, *_ANTENNA_FIELDS))
    if options.write_sounding:
        _write_sounding(options, values)
        return
    notes: list[str] = []
    progress = common.with_progress
    whole = _opened(options, values, notes)
    loop = _loop_track(options, values, whole)
    if loop is None and whole.layout.channels > 1:
        choice = common.tracks_text(whole)
        notes.append(f"this is the file's first channel; --track chooses from {choice}")
    recording = whole.track(loop or 0) if whole.layout.channels > 1 else whole
    _check_outputs(options, recording)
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
            *_sounding_outputs(options, recording, sounding, notes),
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
        further += _carrier_outputs(options, recording, found, notes)
    seconds = (recording.layout.frames or 0) / (recording.layout.sample_rate or 1)
    results = [
        Result("duration", "duration", seconds, "s"),
        *measurement.results(strongest),
        *further,
    ]
    common.note(common.input_summary(options.file, recording))
    if options.json:
        document = as_dict(results) | {"input": common.describe_input(recording), "notes": notes}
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


def _add_output_flags(parser: argparse.ArgumentParser) -> None:
    for flag, meaning in (
        ("--save", "write a scenario that fades as the record does"),
        ("--save-gains", "write the measured gains as SigMF, for --replay"),
        ("--plot", "draw the record beside that scenario's replay: PNG, SVG or PDF"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE", help=meaning)


def _check_outputs(options: argparse.Namespace, recording: Recording) -> None:
    outputs = list(filter(None, (options.save, options.plot)))
    if options.plot:
        picture.check(options.plot)
    if options.save_gains:
        gains_file.check_output(options.save_gains)
        outputs += gains_file.files_of(options.save_gains)
    common.check_outputs(outputs, recording.files)


def _carrier_outputs(
    options: argparse.Namespace, recording: Recording, carrier: Carrier, notes: list[str]
) -> list[Result]:
    mode, results = carrier.mode, list[Result]()
    if options.save or options.plot:
        found, (series, rate) = mode.statistics, _record(mode, notes)
        model = carrier_model.CarrierModel(found.gamma2, found.doppler_spread or 0)
        if found.gamma2 < math.inf:
            with common.share_progress("fitting") as progress:
                model = carrier_model.fit(series, rate, model, progress)
        results += _model_results(model, notes)
        results += _save(options, model.keywords(), model.keywords(), (series, rate), notes)
    if options.save_gains:
        # A carrier is tuned to a whole number of Hz, and what is left is the ionosphere's.
        tuning = carrier.mixed_down if carrier.is_tuned else _likely_tuning(mode)
        clean = gains.without_noise(mode.gains[None])[0]
        times = np.arange(len(clean)) / mode.rate + carrier.first_time
        turned = clean * np.exp(2j * np.pi * (carrier.mixed_down - tuning) * times)
        values = turned[None] / math.sqrt(estimators.power(turned))
        kept = gains_file.Gains(values, mode.rate, first_time=carrier.first_time)
        notes.append(
            f"the gains have a mean power of 1, and their Doppler shift counts from {tuning:g} Hz"
        )
        _save_gains(options, recording, kept)
    return results


def _sounding_outputs(
    options: argparse.Namespace, recording: Recording, sounding: Sounding, notes: list[str]
) -> list[Result]:
    modes, results = sounding.modes, []
    if options.save or options.plot:
        strongest = max(modes, key=lambda mode: mode.statistics.power)
        flat = _path(replace(strongest, delay=0, coherence_bw=math.inf))
        alone = {"paths": [flat | {"doppler_shift": 0.0}]}
        record = _record(strongest, notes)
        results = _save(options, {"paths": list(map(_path, modes))}, alone, record, notes)
    if options.save_gains:
        found, power, kept_timing = impulse_response.paths_of(sounding.sounder, sounding.samples)
        decibels = 10 * math.log10(power)
        if kept_timing and sounding.is_whole and abs(decibels) < _KEPT_LEVEL_DB:
            found = replace(found, doppler_shift=sounding.offset)
            notes.append(
                "the record has the timing and the level of the sounding as it was written, so the "
                f"gains keep their own mean power of {decibels:+.2f} dB"
            )
        else:
            found = replace(found, values=found.values / math.sqrt(power))
            notes.append(
                "the gains have a mean power of 1, their delays count from the first mode, and "
                f"their Doppler shifts from {sounding.offset:.3g} Hz"
            )
        _save_gains(options, recording, found)
    return results


def _record(mode: Mode, notes: list[str]) -> tuple[Array, float]:
    """The gains that a replay by statistics is held against, and their rate."""
    if mode.statistics.snr and mode.statistics.snr < _NOISY_DB and mode.statistics.doppler_spread:
        notes.append(
            f"the record's noise lies only {mode.statistics.snr:.0f} dB down, so it adds to the "
            "deep fades that are counted"
        )
    if gains.band(mode.gains, mode.rate)[1] > mode.rate / 4:  # too little would be filtered out
        return mode.gains, mode.rate
    return gains.thinned(gains.within_band(mode.gains, mode.rate)[0], mode.rate)


def _likely_tuning(mode: Mode) -> float:
    shift, spread = mode.statistics.shift, mode.statistics.doppler_spread or 0
    return 0 if abs(shift) < max(2 * spread, 1) else round(shift)


def _model_results(model: carrier_model.CarrierModel, notes: list[str]) -> list[Result]:
    if model.times is None or model.levels_db is None or model.shifts is None:
        return []
    notes.append(
        "the record is not stationary, so the scenario follows its slow level and its Doppler "
        f"shift on a timeline; after {pretty(model.times[-1], 's', 3)} their last values hold"
    )
    return [
        Result("slow_level_step", "scenario: a keyframe every", model.step, "s"),
        Result("slow_level_deviation", "  σ of the slow level", model.levels_db.std(), "dB"),
        Result("doppler_wander", "  σ of the Doppler shift", model.shifts.std(), "Hz"),
        Result("fading_gamma2", "  γ² of the fading", model.gamma2),
        Result("fading_doppler_spread", "  its Doppler spread", model.doppler_spread, "Hz"),
        Result("fading_doppler_spectrum", "  its spectrum", model.spectrum.name),
    ]


def _save(
    options: argparse.Namespace,
    keywords: dict[str, Any],
    compared: dict[str, Any],
    record: tuple[Array, float],
    notes: list[str],
) -> list[Result]:
    """`compared` is the part of the channel that the gains and the rate of `record` stand for."""
    with common.share_progress("replaying") as progress:
        comparison = Comparison.of(*record, compared, progress)
    notes += comparison.notes()
    files = []
    if options.save:
        text = keywords_text(keywords, f"Measured in {options.file.name}")
        files.append((options.save, text.encode()))
    if options.plot:
        files.append((options.plot, picture.render("record", comparison, options.plot)))
    write_all(files)
    return [
        Result("replay_matches", "the replay matches the record", not comparison.parted),
        Result("comparison", "record and replay", comparison.rows()),
    ]


def _save_gains(options: argparse.Namespace, recording: Recording, kept: gains_file.Gains) -> None:
    gains_file.write(options.save_gains, kept, recording.layout, recording.files)
    paths, count = kept.values.shape
    common.note(
        f"{gains_file.file_name(options.save_gains)}: {pretty(count / kept.rate, 's')} of "
        f"{paths} path{'s' if paths > 1 else ''}"
    )


def _path(mode: Mode) -> dict[str, float]:
    found = mode.statistics
    path = {
        "delay": mode.delay,
        "gain_db": 10 * math.log10(found.power),
        "doppler_shift": found.shift,
    }
    if found.doppler_spread:
        path |= {
            "gamma2": found.gamma2,
            "doppler_spread": found.doppler_spread,
            "coherence_bw": mode.coherence_bw,
        }
    return {name: float(f"{value:.5g}") for name, value in path.items() if value < math.inf}
