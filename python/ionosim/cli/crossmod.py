"""ionosim crossmod: a strong station's programme onto a recording of another."""

import argparse
import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.cli import common
from ionosim.errors import IonosimError
from ionosim.io import formats
from ionosim.io.recording import Recording
from ionosim.stages import cross_modulation


def add_to(commands: object) -> None:
    summary = "transfer a strong station's modulation to a recording"
    parser = common.add_command(commands, "crossmod", summary, run)
    parser.add_argument("input", metavar="IN", type=Path, help="the wanted signal, as IQ")
    parser.add_argument("output", metavar="OUT", type=Path, help="SigMF, WAV, FLAC, raw, or -")
    parser.add_argument(
        "--heater",
        type=Path,
        metavar="FILE",
        help="the strong station as IQ, or its programme as audio (IN acts on itself)",
    )
    common.add_input_flags(parser)
    common.add_flags(parser, "cross-modulation", cross_modulation.FIELDS)


def run(options: argparse.Namespace) -> None:
    if options.json and options.output == formats.STANDARD:
        raise IonosimError("--json and the samples cannot both go to standard output")
    wanted = common.open_input(options.input, options)
    layout = wanted.layout
    if not layout.encoding.is_complex or layout.channels > 1:
        raise IonosimError(f"{options.input} must hold one channel of IQ")
    given = common.given_flags(options, cross_modulation.FIELDS)
    effect = cross_modulation.CrossModulation(layout.sample_rate or 0, **given)
    heater = _open_heater(options, effect.sample_rate) if options.heater else None
    heating = _Endless(heater) if heater else None

    source_form = options.format or formats.format_of(options.input) or ""
    asked = None if formats.format_of(options.output) else options.format
    form, encoding = formats.output_form(options.output, asked, layout.encoding, source_form)
    inputs = [*wanted.files, *(heater.files if heater else ())]
    written = clipped = 0
    with formats.create_recording(
        options.output, form, replace(layout, encoding=encoding), inputs
    ) as write:
        for chunk in common.with_progress(wanted.chunks(), layout.frames, "cross-modulation"):
            heat = heating.take(chunk.shape[-1]) if heating else None
            clipped += write(effect.process(chunk[0], heat)[None])
            written += chunk.shape[-1]
    common.note(common.input_summary(options.input, wanted))
    for warning in (*wanted.warnings, *(heater.warnings if heater else ())):
        common.note(f"warning: {warning}")
    if heater and (heater.layout.frames or 0) < written:
        common.note(f"{options.heater} is shorter than the signal, and was repeated")
    if options.json:
        common.print_json({"samples": written, "clipped": clipped, **effect.parameters})
    common.note(f"{options.output}: {written} samples of {encoding.datatype}, {clipped} clipped")


def _open_heater(options: argparse.Namespace, sample_rate: float) -> Recording:
    form = None if formats.format_of(options.heater) else options.format
    heater = formats.open_recording(options.heater, form, common.stereo_is_iq(options))
    if not heater.layout.frames or (
        heater.layout.channels > 1 and heater.layout.encoding.is_complex
    ):
        raise IonosimError(f"{options.heater} must be a file of audio, or of one IQ channel")
    if (rate := heater.layout.sample_rate or sample_rate) != sample_rate:
        raise IonosimError(
            f"{options.heater} is at {pretty(rate, 'S/s')}: "
            f"resample it to the signal's {pretty(sample_rate, 'S/s')}"
        )
    if heater.layout.encoding.is_complex and "signal" in heater.origins:
        common.note(f"{options.heater} is taken as IQ; if it is a programme, give --stereo audio")
    return heater


class _Endless:
    """A recording over and over. Audio modulates a carrier, full scale being 100 %."""

    def __init__(self, recording: Recording) -> None:
        carrier = int(not recording.layout.encoding.is_complex)
        rounds = (recording.chunks() for _ in itertools.count())
        self._chunks: Iterator[Array] = (
            chunk.mean(axis=0) + carrier for chunks in rounds for chunk in chunks
        )
        self._rest: Array = np.empty(0, np.complex64)

    def take(self, count: int) -> Array:
        pieces, held = [self._rest], len(self._rest)
        while held < count:
            pieces.append(next(self._chunks))
            held += len(pieces[-1])
        taken, self._rest = np.split(np.concatenate(pieces), [count])
        return taken
