"""ionosim apply: a file or a pipe through the channel."""

import argparse
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import tracks
from ionosim.analysis.power import Level, measure_level
from ionosim.cli import common, provenance
from ionosim.config import keyword_table
from ionosim.config.noise_keywords import AUTO, default_noise_bw
from ionosim.errors import IonosimError, ParameterError
from ionosim.io import formats, sigmf
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording
from ionosim.stages.chain import Chain
from ionosim.stages.receiver import HEADROOM

_TOLERANCE_DB = 0.25
_CLEAN_DB = 30
"""How far under the output its rounding may lie unsaid, where no SNR is set."""
_SAMPLES_OF_A_PIECE = 4096


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "apply", "pass a file or a pipe through the channel", run)
    parser.add_argument("input", metavar="IN", type=Path, help="a recording, or - for a pipe")
    parser.add_argument("output", metavar="OUT", type=Path, help="SigMF, WAV, FLAC, raw, or -")
    common.add_input_flags(parser)
    parser.add_argument(
        "--out-format",
        type=str.lower,
        choices=formats.FORMATS,
        help="the output's format (by its name)",
    )
    parser.add_argument(
        "--repeat", type=Path, metavar="SIGMF", help="repeat the run that wrote this file"
    )
    common.add_flags(parser, "output", [HEADROOM])
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> None:
    if options.json and options.output == formats.STANDARD:
        raise IonosimError("--json and the samples cannot both go to standard output")
    recording = common.open_input(options.input, options)
    source = recording.layout
    source_form = "wav" if recording.container == "WAV" else ""
    asked = options.out_format or (None if formats.format_of(options.output) else options.format)
    form, encoding = formats.output_form(options.output, asked, source.encoding, source_form)

    keywords = _keywords(options, source)
    model = Chain(source.sample_rate or 0, audio=not source.encoding.is_complex, **keywords)
    level, headroom = _set_levels(options, recording, model, integer_output=encoding.kind != "f")
    chains = tracks.chains_like(model, source.channels, headroom)
    chain, on_the_way = chains[0], list[str]()
    chain.on_warning = on_the_way.append
    run_keywords = {name: value for name, value in chain.given.items() if name != "audio"}
    target = replace(
        source,
        encoding=encoding,
        channels=source.channels * chain.branches,
        sigmf=provenance.with_run(sigmf.stretched(source.sigmf, chain.ratio), run_keywords),
    )
    read = [*recording.files, *common.named_files(keywords)]

    changed = list(provenance.changes(options.repeat, chain)) if options.repeat else []

    written = clipped = 0
    outages, rounding, spoilt = _Outages(chain), _Rounding(encoding), _NonFinite()
    with formats.create_recording(options.output, form, target, read) as write:
        chunks = common.with_progress(recording.chunks(), source.frames, "channel")
        for piece in tracks.side_by_side(chains, spoilt.counting(chunks)):
            rounding.add(piece)
            clipped += write(piece)
            written += piece.shape[-1]
    warnings = [
        *recording.warnings,
        *_doubts(recording, chain, encoding),
        *changed,
        *spoilt.warnings(),
        *outages.warnings(),
        *on_the_way,
        *_doubts_of_level(level, chain),
        *rounding.warnings(chain),
    ]
    if clipped:
        warnings.append(f"{clipped} samples were clipped: give more --headroom")
    common.note(common.input_summary(options.input, recording))
    for warning in warnings:
        common.note(f"warning: {warning}")
    facts = {
        "muted_time": outages.seconds,
        "non_finite": spoilt.count,
        "input": common.describe_input(recording),
        "warnings": warnings,
    }
    _report(options, replace(target, frames=written), chain, level, clipped, facts)


class _Outages:
    """The stretches of the input for which the link was closed."""

    def __init__(self, channel: Chain) -> None:
        self._channel, self._reason = channel, channel.outage
        self._time = self._muted = 0
        self._first = (0, self._reason) if self._reason else None
        self._reopened = False
        channel.on_change = self._note_change

    @property
    def seconds(self) -> float:
        rest = self._channel.position - self._time if self._reason else 0
        return (self._muted + rest) / self._channel.sample_rate

    def warnings(self) -> Iterator[str]:
        rate = self._channel.sample_rate
        total = f"muted for {pretty(self.seconds, 's')} in all"
        if self._first and self._reopened:
            start, reason = self._first
            yield f"the signal is {total}, first at {pretty(start / rate, 's')}: {reason}"
        if self._reason:
            yield f"the signal ends muted: {self._reason}{'' if self._reopened else f' ({total})'}"

    def _note_change(self) -> None:
        time, reason = self._channel.position - self._channel.latency, self._channel.outage
        if time < self._time:  # the channel winds back once its latency is flushed
            return
        if self._reason:
            self._muted += time - self._time
            self._reopened |= not reason
        if reason and not self._first:
            self._first = time, reason
        self._time, self._reason = time, reason


def _keywords(options: argparse.Namespace, source: Layout) -> dict[str, Any]:
    keywords: dict[str, Any] = common.channel_keywords(options) | common.given_flags(
        options, [HEADROOM]
    )
    if options.repeat:
        return provenance.recorded_keywords(options.repeat) | keywords
    link = keyword_table.LINK.read(keywords["link"]) if "link" in keywords else None
    if source.frequency and "frequency" in keyword_table.fields_with(link):
        keywords.setdefault("frequency", source.frequency)
    elif source.frequency and "received_power" in keywords:
        keywords.setdefault("noise_frequency", source.frequency)
    return keywords


def _set_levels(
    options: argparse.Namespace, recording: Recording, chain: Chain, integer_output: bool
) -> tuple[Level | None, float | None]:
    """Sets the signal power if it is open. Returns a file's measured level, and the headroom.

    A file is measured in a first pass, and a pipe as it comes.
    """
    frames, stated = recording.layout.frames, chain.parameters.get("signal_power")
    if stated == AUTO:  # whose noise is 0 until samples come, which would need no headroom
        chain.update(signal_power=None)
    needs_power = tracks.adds_disturbance(chain) and stated in (None, AUTO)
    headroom = chain.given.get("headroom")
    needs_headroom = integer_output and headroom is None
    level = None
    if frames and (needs_power or needs_headroom):
        chunks = common.with_progress(recording.chunks(), frames, "level")
        level = measure_level(chunks, chain.sample_rate)
    if level and needs_power:
        try:
            chain.update(signal_power=level.power)
        except ParameterError:
            raise IonosimError(
                f"{options.input} has a power of {level.power:g}, which can set no SNR: if it is "
                "silent on purpose give --signal-power, otherwise check its --format"
            ) from None
    if needs_headroom:
        headroom = tracks.needed_headroom(chain, level.peak if level else 1)
    if needs_power and (stated == AUTO or frames is None):
        chain.update(signal_power=AUTO)
        return None, headroom
    return level if needs_power else None, headroom


def _doubts(recording: Recording, channel: Chain, output: Encoding) -> Iterator[str]:
    frames, longest = recording.layout.frames, max(path.delay for path in channel.profile)
    if frames and longest * channel.sample_rate >= frames:
        yield "a path's delay is longer than the file; a bare number is in seconds"
    if output.is_complex and channel.audio:
        yield "the input is audio, so the output's Q is 0; s16, f32 and WAV would hold it as audio"
    if len(set(recording.frequencies)) > 1:
        yield (
            "the input's channels lie on different frequencies, which the output does not keep: "
            f"for one of them give --track {common.tracks_text(recording)}"
        )


class _NonFinite:
    count = 0

    def counting(self, chunks: Iterable[Array]) -> Iterator[Array]:
        for chunk in chunks:
            self.count += chunk.size - int(np.count_nonzero(np.isfinite(chunk)))
            yield chunk

    def warnings(self) -> Iterator[str]:
        if self.count:
            yield f"{self.count} input samples are NaN or infinite, and spoil those near them"


def _report(
    options: argparse.Namespace,
    target: Layout,
    channel: Chain,
    level: Level | None,
    clipped: int,
    further: dict[str, Any],
) -> None:
    headroom = channel.given.get("headroom")
    signal_power = channel.parameters.get("signal_power")
    if is_followed := signal_power == AUTO:
        signal_power = channel.measured_power
    if options.json:
        common.print_json(
            {
                "samples": target.frames,
                "sample_rate": channel.sample_rate,
                "frequency": target.frequency,
                "datatype": target.encoding.datatype,
                "channels": target.channels,
                "branches": channel.branches,
                "seed": channel.seed,
                "signal_power": signal_power,
                "active_share": level and level.active_share,
                "noise_power": channel.noise_power,
                "headroom": headroom or 0,
                "clipped": clipped,
                **further,
                "paths": [path.describe() for path in channel.profile],
            }
        )
    seconds = pretty((target.frames or 0) / channel.sample_rate, "s")
    facts = [f"{target.frames} samples ({seconds}) of {target.encoding.datatype}"]
    if target.channels > 1:
        facts.append(f"{target.channels} channels")
    if level:
        share = f"{float(f'{100 * level.active_share:.2g}'):g}%"
        facts.append(f"signal power {signal_power:.4g} over {share} of the time")
        if level.floor:
            facts.append(f"{level.floor:.2g} in its pauses")
    elif is_followed:
        facts.append(
            f"signal power {signal_power:.4g} at the end"
            if signal_power
            else "no signal, so no noise"
        )
    if channel.noise_power and "snr" in channel.given and "noise_bw" not in channel.parameters:
        band = default_noise_bw(channel.sample_rate, channel.audio)
        facts.append(f"SNR within {pretty(band, 'Hz')}")
    if headroom is not None:
        facts.append(f"headroom {headroom:g} dB, {clipped} clipped")
    common.note(f"{options.output}: {', '.join(facts)}, seed {channel.seed}")


def _doubts_of_level(level: Level | None, chain: Chain) -> Iterator[str]:
    """`level` is that of a file; a pipe's has been measured by the chain."""
    if level is None:
        yield from filter(None, [chain.last_doubt_of_power()])
        return
    yield from level.doubts
    if chain.noise_power and (loss := _loss(level.floor, chain.noise_power)) > _TOLERANCE_DB:
        yield (
            f"the input's pauses hold a floor {_decibels(level.power / level.floor):.0f} dB under "
            f"its signal; if that is white noise, the SNR is {loss:.1f} dB lower than was set"
        )


class _Rounding:
    """What an output of integers loses, measured on a sample of it."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._error = self._energy = self._count = 0.0

    def add(self, piece: Array) -> None:
        if self._encoding.kind == "f":
            return
        step = piece.shape[-1] // _SAMPLES_OF_A_PIECE | 1
        some = np.nan_to_num(piece[:, ::step].astype(complex), posinf=0, neginf=0)
        self._error += step * np.sum(np.abs(self._encoding.rounding_error(some)) ** 2)
        self._energy += step * np.sum(np.abs(some) ** 2)
        self._count += step * some.size

    def warnings(self, chain: Chain) -> Iterator[str]:
        if not self._error:
            return
        cause = f"rounding to {self._encoding.bits} bits"
        advice = "write wider samples, or raise the level with less --headroom, even below 0"
        noise = chain.noise_power * 10 ** (-chain.given.get("headroom", 0) / 10)
        snr = chain.parameters.get("snr", math.inf)
        if not noise:
            if (under := _decibels(self._energy / self._error)) < _CLEAN_DB:
                yield f"{cause} adds noise only {under:.0f} dB under the output: {advice}"
        elif (loss := _loss(self._error / self._count, noise)) > _TOLERANCE_DB:
            result = f"from {snr:g} to {snr - loss:.1f}" if snr < math.inf else f"by {loss:.1f}"
            yield f"{cause} lowers the SNR {result} dB: {advice}"


def _loss(further_noise: float, noise: float) -> float:
    return _decibels(1 + further_noise / noise)


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)
