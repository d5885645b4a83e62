"""ionosim stations: modems on virtual sound cards, joined by channels."""

import argparse
import contextlib
import math
import signal
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ionosim._util.console import Console, keywords_of
from ionosim._util.units import pretty
from ionosim.cli import common
from ionosim.config.fields import Real, Switch, defaults
from ionosim.errors import IonosimError
from ionosim.stages.receiver import HEADROOM
from ionosim.stations import Air, Keying, keying, sound_server
from ionosim.stations.air import USUAL_HEADROOM, Way
from ionosim.stations.exchange import Exchange, card_names

_TICK = 0.05
_FIELDS = (
    Real("rate", "the sample rate of the virtual sound cards", "S/s", 8e3, 192e3, default=48e3),
    Switch("reciprocal", "give both directions between two stations the same fading", default=True),
    Real("cushion", "how late the computer may be without a dropout", "s", 0.02, 5, default=0.05),
    replace(HEADROOM, default=USUAL_HEADROOM, unset=""),
    Real("duration", "stop after this long", "s", 0, 1e9, unset="never"),
)


def add_to(commands: Any) -> None:
    summary = "join half-duplex modems on virtual sound cards by channels"
    parser = common.add_command(commands, "stations", summary, run)
    parser.add_argument("names", metavar="NAME", nargs="+", help="two or more stations")
    for flag, ends, meaning in (
        ("--pair", "NAME NAME", "both ways between two stations"),
        ("--way", "FROM TO", "one way, over those of its pair"),
    ):
        parser.add_argument(
            flag,
            nargs="+",
            action="append",
            default=[],
            metavar=(f"{ends} KEYWORD=VALUE", "KEYWORD=VALUE"),
            help=f"channel keywords for {meaning}; may be repeated",
        )
    common.add_flags(parser, "run", _FIELDS)
    common.add_flags(parser, "keying", keying.FIELDS)
    common.add_channel_flags(parser, without=("branches", "branch_correlation", "clock_error"))


def run(options: argparse.Namespace) -> None:
    values = defaults(_FIELDS) | common.read_flags(options, _FIELDS)
    sound_server.check_names(options.names)
    air = Air(
        options.names,
        round(values["rate"]),
        ways=_ways(options.pair, options.way),
        keying=Keying(**common.given_flags(options, keying.FIELDS)),  # type: ignore[arg-type]
        reciprocal=values["reciprocal"],
        headroom=values["headroom"],
        **common.channel_keywords(options),  # type: ignore[arg-type]
    )
    signal.signal(signal.SIGHUP, signal.default_int_handler)
    names = [card for name in air.names for card in card_names(name)]
    with contextlib.ExitStack() as stack:
        address = stack.enter_context(sound_server.server())
        stack.enter_context(sound_server.cards(names, air.sample_rate))
        exchange = Exchange(air, values["cushion"])
        try:
            _introduce(air, address)
            _pass_audio(air, exchange, values.get("duration", math.inf))
        finally:
            exchange.close()
            _report(air, exchange, options.json)


def _ways(
    pairs: Sequence[Sequence[str]], ways: Sequence[Sequence[str]]
) -> dict[Way, dict[str, Any]]:
    found: dict[Way, dict[str, Any]] = {}
    for flag, entries in (("--pair", pairs), ("--way", ways)):
        for words in entries:
            if len(words) < 3 or "=" in words[0] + words[1]:
                raise IonosimError(
                    f"{flag} takes two stations and keywords, as in {flag} A B snr=5"
                )
            way = words[0], words[1]
            for each in (way, way[::-1]) if flag == "--pair" else (way,):
                found[each] = found.get(each, {}) | keywords_of(words[2:])
    return found


def _introduce(air: Air, address: str | None) -> None:
    if address:
        common.note(f"no sound server was running; for your modems: export PULSE_SERVER={address}")
    for name in air.names:
        sends, hears = card_names(name)
        common.note(f"{name} plays to {sends} and records from {hears}.monitor")
    common.note(f"running with seed {air.seed}; type changes such as snr=10, or Ctrl-C to stop")


def _pass_audio(air: Air, exchange: Exchange, duration: float) -> None:
    def change(keywords: dict[str, Any]) -> None:
        with exchange.lock:
            air.update(**keywords)

    console, said = Console(change), set[str]()
    troubles = {
        "dropouts": "audio has dropped out: raise --cushion, and give your modems "
        "PULSE_LATENCY_MSEC=100",
        "clipped": "received audio has clipped: raise --headroom",
    }
    with contextlib.suppress(KeyboardInterrupt):
        while air.position < duration * air.sample_rate:
            console.listen(_TICK)
            exchange.check()
            totals = {name: sum(row[name] for row in exchange.counts()) for name in troubles}
            for name in troubles.keys() - said:
                if totals[name]:
                    said.add(name)
                    console.say(troubles[name])
            if console.wants_status:
                console.show(
                    f"{console.elapsed:.0f} s, delay {pretty(exchange.delay, 's', 2)}, "
                    f"{totals['dropouts']} dropouts, on the air: {' '.join(air.on_air) or 'nobody'}"
                )
    console.say("")


def _report(air: Air, exchange: Exchange, as_json: bool) -> None:
    duration = air.position / air.sample_rate
    stations = [row | counts for row, counts in zip(air.summary(), exchange.counts(), strict=True)]
    if as_json:
        run = {"sample_rate": air.sample_rate, "seed": air.seed, "duration": duration}
        common.print_json(run | {"delay": exchange.delay, "stations": stations})
        return
    rows = [
        ["station", "on the air", "share", "transmissions", "collisions", "dropouts", "clipped"]
    ]
    for station in stations:
        time = station["time_on_air"]
        counts = (str(station[name]) for name in rows[0][3:])
        rows.append([station["name"], f"{time:.2f} s", f"{time / (duration or 1):.0%}", *counts])
    common.print_table(rows)
