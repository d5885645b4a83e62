"""ionosim live: the channel between two radios, sockets or sound cards."""

import argparse
import math
from typing import Any

from ionosim.cli import common
from ionosim.config import keyword_table
from ionosim.config.fields import Real, read_fields
from ionosim.errors import IonosimError
from ionosim.stages.headroom import HEADROOM

_TUNING = ("Hz", 1e3, 1e11)
_FIELDS = (
    Real("rx_frequency", "where a receiving radio is tuned", *_TUNING),
    Real("rx_gain", "the gain of a receiving radio", "dB", -100, 120, unset="its own"),
    Real("tx_frequency", "where a transmitting radio is tuned; required for one", *_TUNING),
    Real("tx_gain", "the gain of a transmitting radio; required for one", "dB", -100, 120),
    Real("back_rx_frequency", "as rx_frequency, for the way back", *_TUNING),
    Real("back_tx_frequency", "as tx_frequency, for the way back", *_TUNING),
    Real("duration", "stop after this long", "s", 0, 1e9, unset="never"),
    Real("timeout", "fail if no sample moves for this long", "s", 0.1, 1e9, unset="never"),
)
_ENDS = "soapy:driver=NAME, uhd:ARGS, zmq:[HOST:]PORT, zmq-pub:…, udp:[HOST:]PORT or audio[:DEVICE]"


def add_to(commands: Any) -> None:
    summary = "run the channel between radios, sockets or sound cards"
    parser = common.add_command(commands, "live", summary, run)
    parser.add_argument("source", metavar="SOURCE", help=_ENDS)
    parser.add_argument("sink", metavar="SINK", help="likewise; HOST is loopback unless given")
    parser.add_argument("--rate", metavar="S/s", required=True, help="the sample rate")
    parser.add_argument("--back", nargs=2, metavar=("SOURCE", "SINK"), help="the other direction")
    parser.add_argument("--audio", action="store_true", help="real samples, as with a sound card")
    parser.add_argument("--follow-time", action="store_true", help="fade on over tagged gaps")
    common.add_flags(parser, "ends", _FIELDS)
    common.add_flags(parser, "output", [HEADROOM])
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> None:
    try:
        from gnuradio.ionosim.live import session
        from gnuradio.ionosim.live.direction import Direction
    except (ImportError, AttributeError):
        raise IonosimError("live needs GNU Radio: see 'ionosim doctor'") from None

    rate = keyword_table.SAMPLE_RATE.read(options.rate)
    values = read_fields(common.given_flags(options, _FIELDS), _FIELDS)
    pairs = [_ends((options.source, options.sink), "", values)]
    if options.back:
        pairs.append(_ends(options.back, "back_", values))
    ends = [end for pair in pairs for end in pair]
    audio = options.audio or any(end.kind == "audio" for end in ends)
    if audio and any(end.is_radio for end in ends):
        raise IonosimError("a radio carries IQ, so it cannot be joined to audio")

    keywords: dict[str, Any] = common.channel_keywords(options)
    output = common.given_flags(options, [HEADROOM])
    keywords["follow_time"] = options.follow_time
    with common.standard_output_to_error():
        directions = []
        for pair in pairs:
            directions.append(Direction(pair, rate, audio, output, keywords))
            keywords["seed"] = directions[-1].block.seed + 1
        limits = (values.get(name, math.inf) for name in ("duration", "timeout"))
        statuses = session.run(directions, *limits)
    if options.json:
        common.print_json({"sample_rate": rate, "directions": statuses})


def _ends(texts: tuple[str, str], prefix: str, values: dict[str, float]) -> tuple[Any, Any]:
    from gnuradio.ionosim.live.ends import End

    pair = []
    for text, way in zip(texts, ("rx", "tx"), strict=True):
        frequency, gain = f"{prefix}{way}_frequency", f"{way}_gain"
        pair.append(End(text, way == "tx", values.get(frequency), values.get(gain)))
        needed = (frequency, gain) if way == "tx" else (frequency,)
        if pair[-1].is_radio and not values.keys() >= set(needed):
            flags = " and ".join("--" + name.replace("_", "-") for name in needed)
            raise IonosimError(f"{text} needs {flags}")
    return pair[0], pair[1]
