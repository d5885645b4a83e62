"""ionosim live: the channel between two radios, sockets or sound cards."""

import argparse
import math
from dataclasses import dataclass, replace
from typing import Any

from ionosim.cli import common
from ionosim.config import keyword_table
from ionosim.config.fields import Field, Integer, Real, Switch, Text
from ionosim.errors import IonosimError, warn
from ionosim.stages.receiver import HEADROOM

_GAIN = Real("gain", "this radio's total gain", "dB", -100, 120)


@dataclass(frozen=True)
class _NamedGains(Field):
    def read(self, value: Any) -> dict[str, float]:
        pairs = [part.partition("=") for part in str(value).split(",")]
        if not all(name.strip() and sign for name, sign, _ in pairs):
            raise self.refusal(value, "is not a list such as LNA=16,VGA=20")
        return {name.strip(): replace(_GAIN, name=self.name).read(gain) for name, _, gain in pairs}


_OF_A_RADIO = (
    Real("frequency", "the frequency that this radio is tuned to", "Hz", 1e3, 1e11),
    _GAIN,
    _NamedGains(
        "gains", "the gains of the radio's stages, as LNA=16,VGA=20, in place of a total gain"
    ),
    Text("antenna", "the radio's antenna connector, such as TX/RX", unset="its own"),
    Real(
        "bandwidth", "the bandwidth of the radio's analogue filter", "Hz", 1, 1e10, unset="its own"
    ),
    Integer("channel", "which of the radio's channels to use", 0, 15, default=0),
    Real(
        "lo_offset",
        "how far the local oscillator is tuned away, to keep its leakage out of the signal",
        "Hz",
        -1e9,
        1e9,
    ),
    Text("clock_source", "the radio's clock reference, such as external", unset="its own"),
)
_OF_A_RECEIVER = (
    Switch("dc_correction", "let the radio remove its DC offset", unset="its own"),
    Switch(
        "agc", "let the radio set its own gain, which undoes the fading and the SNR", default=False
    ),
)
_RADIO_FIELDS = {"rx": (*_OF_A_RADIO, *_OF_A_RECEIVER), "tx": _OF_A_RADIO}
_DELAY = Real("delay", "the delay to hold from source to sink", "s", 1e-3, 10, unset="the least")
_LIMITS = (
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
    parser.add_argument(
        "--back",
        nargs=2,
        metavar=("SOURCE", "SINK"),
        help="the other direction; its radios take --back-rx-frequency and so on",
    )
    parser.add_argument("--audio", action="store_true", help="real samples, as with a sound card")
    parser.add_argument("--follow-time", action="store_true", help="fade on over tagged gaps")
    common.add_flags(parser, "run", (_DELAY, *_LIMITS))
    common.add_flags(parser, "a receiving radio", _prefixed("rx"))
    common.add_flags(parser, "a transmitting radio, which needs a gain", _prefixed("tx"))
    common.add_hidden_flags(parser, (*_prefixed("rx", "back_"), *_prefixed("tx", "back_")))
    common.add_flags(parser, "output", [HEADROOM])
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> None:
    try:
        from gnuradio.ionosim.live import session
        from gnuradio.ionosim.live.direction import Direction
        from gnuradio.ionosim.live.ends import refuse_half_duplex
    except (ImportError, AttributeError):
        raise IonosimError("live needs GNU Radio: see 'ionosim doctor'") from None

    rate = keyword_table.SAMPLE_RATE.read(options.rate)
    values = common.read_flags(options, (_DELAY, *_LIMITS))
    texts = {"": (options.source, options.sink)} | ({"back_": options.back} if options.back else {})
    pairs = [
        (_end(source, "rx", back, options), _end(sink, "tx", back, options))
        for back, (source, sink) in texts.items()
    ]
    ends = [end for pair in pairs for end in pair]
    refuse_half_duplex(ends)
    _warn_of_idle_flags(ends, options)
    audio = options.audio or any(end.kind == "audio" for end in ends)
    if audio and any(end.is_radio for end in ends):
        raise IonosimError("a radio carries IQ, so it cannot be joined to audio")

    keywords: dict[str, Any] = common.channel_keywords(options)
    output = common.given_flags(options, [HEADROOM]) | {"delay": values.get("delay")}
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


def _prefixed(way: str, back: str = "") -> list[Field]:
    return [replace(field, name=f"{back}{way}_{field.name}") for field in _RADIO_FIELDS[way]]


def _end(text: str, way: str, back: str, options: argparse.Namespace) -> Any:
    """A radio of the way back has the other one's settings, but for its frequency."""
    from gnuradio.ionosim.live.ends import End
    from gnuradio.ionosim.live.tuning import Tuning

    there, own = (
        {
            name.removeprefix(f"{prefix}{way}_"): value
            for name, value in common.read_flags(options, _prefixed(way, prefix)).items()
        }
        for prefix in ("", back)
    )
    levels = {"gain", "gains", "agc"}
    replaced = {"frequency"} | (levels if own.keys() & levels else set())
    values = {name: value for name, value in there.items() if name not in replaced} | own
    flags = [
        common.flag_of(f"{back}{way}_{name}")
        for name in sorted(levels)
        if name in values and values[name] is not False
    ]
    if len(flags) > 1:
        raise IonosimError(f"{' and '.join(flags)} contradict each other: give one")
    end = End(
        text, way == "tx", values.pop("frequency", None), values.pop("gain", None), Tuning(**values)
    )
    if end.is_radio and not (end.frequency and (flags or way == "rx")):
        frequency = common.flag_of(f"{back}{way}_frequency")
        raise IonosimError(f"{text} needs {frequency}{' and --tx-gain' if end.transmits else ''}")
    return end


def _warn_of_idle_flags(ends: list[Any], options: argparse.Namespace) -> None:
    for way, own in (("rx", ends[::2]), ("tx", ends[1::2])):
        for back, takers in (("", own), ("back_", own[1:])):
            for name in common.given_flags(options, _prefixed(way, back)):
                if not any(end.is_radio for end in takers):
                    warn(f"{common.flag_of(name)} has no effect here: it needs a radio")
