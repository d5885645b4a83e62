"""The flags that say how to read a recording, and the summary of how it was read."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ionosim._util.units import pretty
from ionosim.config import keyword_table
from ionosim.config.fields import Real
from ionosim.errors import IonosimError
from ionosim.io import formats, stereo
from ionosim.io.recording import Recording, naming

_TRACK = Real("track", "", "Hz", 1, 1e12)


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rate", metavar="S/s", help="the sample rate, if neither the file nor its name holds it"
    )
    parser.add_argument(
        "--format", type=str.lower, choices=formats.FORMATS, help="the input's format (by its name)"
    )
    parser.add_argument(
        "--stereo",
        type=str.lower,
        choices=["iq", "audio"],
        help="what the channels of a sound file are (by its name, header and content)",
    )
    parser.add_argument(
        "--track", metavar="N", help="one of its channels, by number from 1 or by frequency (all)"
    )


def stereo_is_iq(options: argparse.Namespace) -> bool | None:
    return None if options.stereo is None else options.stereo == "iq"


def open_input(path: Path, options: argparse.Namespace) -> Recording:
    """By the flags of `add_input_flags`. Its sample rate is then known."""
    recording = formats.open_recording(path, options.format, stereo_is_iq(options))
    if options.stereo and recording.layout.encoding.is_complex != stereo_is_iq(options):
        if recording.layout.encoding.is_complex or recording.layout.channels == 1:
            kind = "IQ" if recording.layout.encoding.is_complex else "one channel of audio"
            recording = recording.warned(f"--stereo has no effect: {path} holds {kind}")
        else:
            with naming(path):
                recording = stereo.interpreted(recording, True)
    if (track := getattr(options, "track", None)) is not None:
        recording = recording.track(_index_of(_TRACK.read(track), recording, path))
    own = recording.layout.sample_rate
    if options.rate is None and own is None:
        raise IonosimError(f"{path} does not hold its sample rate: give --rate")
    rate = keyword_table.SAMPLE_RATE.read(own if options.rate is None else options.rate)
    if not own:
        recording = recording.known_by(sample_rate="--rate")
    elif not math.isclose(rate, own, rel_tol=1e-7):
        recording = recording.known_by(sample_rate="--rate").warned(
            f"--rate {pretty(rate, 'S/s', 8)} overrides the {pretty(own, 'S/s', 8)} that {path} "
            "states; the samples are not resampled"
        )
    return replace(recording, layout=replace(recording.layout, sample_rate=rate))


def tracks_text(recording: Recording) -> str:
    """What `--track` can choose from."""
    listed = ", ".join(pretty(frequency, "Hz", 9) for frequency in recording.frequencies)
    return f"1 to {recording.layout.channels}" + (f", or {listed}" if listed else "")


def describe(recording: Recording) -> dict[str, Any]:
    """How it was read, with what told each fact under `from`."""
    layout = recording.layout
    facts = {
        "format": recording.container,
        "signal": "IQ" if layout.encoding.is_complex else "audio",
        "sample_rate": layout.sample_rate,
        "frequency": layout.frequency,
    }
    is_raw = recording.container.startswith("raw")
    usual = dict.fromkeys(facts, "its header") | ({"signal": "its format"} if is_raw else {})
    origins = {name: recording.origins.get(name, usual[name]) for name in facts if facts[name]}
    return facts | {"datatype": layout.encoding.datatype, "from": origins}


def summary(path: Path, recording: Recording) -> str:
    found = describe(recording)
    texts = {
        "format": found["format"],
        "signal": found["signal"],
        "sample_rate": pretty(found["sample_rate"], "S/s", 8),
        "frequency": f"centre {pretty(found['frequency'] or 0, 'Hz', 11)}",
    }
    by_origin: dict[str, list[str]] = {}
    for name, origin in found["from"].items():
        by_origin.setdefault(origin, []).append(texts[name])
    parts = [f"{', '.join(facts)} (from {origin})" for origin, facts in by_origin.items()]
    return f"{'standard input' if path == formats.STANDARD else path}: {'; '.join(parts)}"


def _index_of(track: float, recording: Recording, path: Path) -> int:
    if track.is_integer() and track <= recording.layout.channels:
        return int(track) - 1
    for index, frequency in enumerate(recording.frequencies):
        if math.isclose(frequency, track, rel_tol=1e-4):
            return index
    raise IonosimError(f"{path} has no such track: give --track {tracks_text(recording)}")
