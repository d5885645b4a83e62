"""Running the directions: a status line, typed changes, and a clean stop."""

import threading
from collections.abc import Sequence
from typing import Any

from gnuradio import gr
from gnuradio.ionosim.live.direction import Direction
from gnuradio.ionosim.live.tuning import describe
from gnuradio.ionosim.live.watch import Watch

from ionosim._util.console import Console
from ionosim._util.units import pretty
from ionosim.errors import IonosimError

_TICK = 0.1
_STOPPING_TIME = 3.0


def run(directions: Sequence[Direction], duration: float, timeout: float) -> list[dict[str, Any]]:
    """Until Ctrl-C or `duration` s. Raises if no sample has moved for `timeout` s."""
    flowgraph = gr.top_block()
    for direction in directions:
        direction.connect(flowgraph)
    console = Console(lambda changes: _update(directions, changes))
    for port in (port for each in directions for port in (each.inlet, each.outlet)):
        if port.settings:
            console.say(f"{port.end.text}: {describe(port.settings)}")
    watches, line = [Watch(each, timeout) for each in directions], _StatusLine(directions)
    flowgraph.start()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    try:
        seeds = " and ".join(str(each.block.seed) for each in directions)
        console.say(
            f"running with seed {seeds} and {directions[0].headroom:g} dB of headroom; "
            "type changes such as snr=10, or Ctrl-C to stop"
        )
        while console.elapsed < duration:
            console.listen(_TICK)
            for direction, watch in zip(directions, watches, strict=True):
                direction.tend()
                for text in watch.news(console.elapsed):
                    console.say(text)
            if not waiter.is_alive():
                raise IonosimError("the stream ended by itself: a device failed or went away")
            if console.wants_status:
                console.show(line.text(console.elapsed))
    except KeyboardInterrupt:
        pass
    finally:
        statuses = [direction.status() for direction in directions]
        flowgraph.stop()
        waiter.join(_STOPPING_TIME)
        console.show(line.text(console.elapsed), last=True)
    return statuses


def _update(directions: Sequence[Direction], changes: dict[str, Any]) -> None:
    for direction in directions:
        direction.block.update(**changes)


class _StatusLine:
    def __init__(self, directions: Sequence[Direction]) -> None:
        self._directions, self._time, self._counts = directions, 0.0, [0] * len(directions)

    def text(self, now: float) -> str:
        statuses, parts = [direction.status() for direction in self._directions], []
        for status, before in zip(statuses, self._counts, strict=True):
            rate = (status["samples"] - before) / (now - self._time)
            overruns, underruns = (
                "unknown" if status[name] is None else status[name]
                for name in ("overruns", "underruns")
            )
            bound = "at least " if status["delay_target"] is None else ""
            parts.append(
                f"{pretty(rate, 'S/s', 3)}, delay {bound}{pretty(status['delay'], 's', 3)}, "
                f"input power {status['input_power']:.2g}, {overruns} overruns, "
                f"{underruns} underruns, {status['shed']} shed, {status['padded']} padded, "
                f"{status['clipped']} clipped"
            )
        self._time, self._counts = now, [status["samples"] for status in statuses]
        return " | ".join(parts)
