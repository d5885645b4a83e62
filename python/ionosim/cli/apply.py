"""ionosim apply: a file through the channel."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ionosim import parameters
from ionosim.analysis.power import mean_power
from ionosim.arrays import Array
from ionosim.channel import Channel
from ionosim.cli import common
from ionosim.errors import IonosimError, ParameterError
from ionosim.io import raw
from ionosim.io.output import whole_file
from ionosim.units import pretty


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "apply", "pass a file through the channel", run)
    parser.add_argument("input", metavar="IN", type=Path, help="raw complex64 samples")
    parser.add_argument("output", metavar="OUT", type=Path, help="branches interleave by sample")
    parser.add_argument("--rate", metavar="S/s", help="the sample rate")
    parser.add_argument("--format", choices=["cf32"], help="if the names do not tell it")
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> None:
    reader = raw.RawReader(options.input)
    _check_formats(options)
    if options.rate is None:
        raise IonosimError(f"{options.input} does not hold its sample rate: give --rate")
    keywords: dict[str, Any] = common.channel_keywords(options)
    channel = Channel(parameters.SAMPLE_RATE.read(options.rate), **keywords)

    if max(path.delay for path in channel.profile) * channel.sample_rate >= reader.samples:
        common.note("warning: a path's delay is longer than the file; a bare number is in seconds")
    if "noise_bw" in keywords and "snr" not in channel.parameters:
        common.note("warning: without --snr there is no noise")

    inputs = [options.input]
    if "scenario" in keywords:
        inputs.append(Path(keywords["scenario"]).expanduser())
    with whole_file(options.output, inputs, 8 * reader.samples * channel.branches) as stream:
        if channel.noise_power and "signal_power" not in channel.parameters:
            _measure_signal_power(reader, channel)
        chunks = common.with_progress(reader.chunks(), reader.samples, "channel")
        for output in channel.apply_chunks(_warn_of_non_finite(chunks)):
            raw.write_samples(stream, output)
    _report(options, channel, reader.samples)


def _check_formats(options: argparse.Namespace) -> None:
    known = ", ".join(raw.EXTENSIONS)
    if options.format:
        return
    if options.input.suffix.lower() not in raw.EXTENSIONS:
        raise IonosimError(
            f"{options.input}: only raw complex64 is read ({known}); if it is that, give "
            "--format cf32"
        )
    if options.output.suffix.lower() not in (*raw.EXTENSIONS, "", ".raw", ".bin", ".dat", ".iq"):
        raise IonosimError(
            f"{options.output}: only raw complex64 is written ({known}); to write it under "
            "this name, give --format cf32"
        )


def _measure_signal_power(reader: raw.RawReader, channel: Channel) -> None:
    power = mean_power(common.with_progress(reader.chunks(), reader.samples, "signal power"))
    try:
        channel.update(signal_power=power)
    except ParameterError:
        raise IonosimError(
            f"{reader.path} has a mean power of {power:g}, which can set no SNR: if it is "
            "silent on purpose give --signal-power, otherwise check that it is cf32"
        ) from None


def _warn_of_non_finite(chunks: Iterable[Array]) -> Iterator[Array]:
    count = 0
    for chunk in chunks:
        if not np.isfinite(chunk.view(np.float32)).all():
            count += np.count_nonzero(~np.isfinite(chunk))
        yield chunk
    if count:
        common.note(f"warning: {count} input samples are NaN or infinite; is the file cf32?")


def _report(options: argparse.Namespace, channel: Channel, samples: int) -> None:
    signal_power = channel.parameters.get("signal_power")
    if options.json:
        common.print_json(
            {
                "samples": samples,
                "sample_rate": channel.sample_rate,
                "branches": channel.branches,
                "seed": channel.seed,
                "signal_power": signal_power,
                "noise_power": channel.noise_power,
                "paths": [path.describe() for path in channel.profile],
            }
        )
    facts = [f"{samples} samples ({pretty(samples / channel.sample_rate, 's')})"]
    if channel.branches > 1:
        facts.append(f"{channel.branches} branches")
    if channel.noise_power:
        facts.append(f"signal power {signal_power:.4g}, noise power {channel.noise_power:.4g}")
    common.note(f"{options.output}: {', '.join(facts)}, seed {channel.seed}")
