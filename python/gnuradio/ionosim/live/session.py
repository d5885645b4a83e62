"""Running the directions: a status line, typed changes, and a clean stop."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any

from gnuradio import gr
from gnuradio.ionosim.live.direction import Direction
from gnuradio.ionosim.live.tuning import describe

from ionosim._util.console import Console
from ionosim._util.units import pretty
from ionosim.errors import IonosimError

_TICK = 0.1
_STOPPING_TIME = 3.0

_STALL = 2.0
_DEVICE_STALL, _DEVICE_START = 3.0, 10.0
"""s after which a device that moves no sample is taken to be gone."""
_NOTABLE_DELAY, _NOTABLE_PACE = 1.0, 0.01
_SETTLING = 1.0
_CAUSES = {
    "overruns": "{source} has lost samples, on the way or because the computer is too busy",
    "underruns": "{sink} has run dry: the source paused, or the computer was late (raise --delay)",
    "shed": "a backlog from {source} has been shed, to keep the delay",
    "undelivered": "datagrams to {sink} were lost: is its listener there, and does it keep up?",
}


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


class Watch:
    """What goes wrong in a running direction, in words."""

    def __init__(self, direction: Direction, timeout: float) -> None:
        self._direction, self._timeout = direction, timeout
        self._moved = {"passed": (0.0, 0.0), "arrived": (0.0, 0.0), "accepted": (0.0, 0.0)}
        """When each count last changed, and to what."""
        self._troubles: set[str] = set()
        self._excused: dict[str, Any] = {}
        """The counts of the start, while the delay was being found."""
        self._target: float | None = None
        self._held_since = self._pace_off_since = 0.0

    def news(self, now: float) -> list[str]:
        """Each trouble once. Raises IonosimError at one that ends the run."""
        direction, status = self._direction, self._direction.status()
        self._require_devices(now, status)
        # Silence that fills a pause is no sign of life.
        passed = self._moved["passed"][1] if direction.inlet.is_paused else status["samples"]
        still = self._still("passed", passed, now)
        stall = "nothing passes from {source} to {sink}: is each peer there?".format_map(status)
        if still > self._timeout:
            raise IonosimError(f"after {self._timeout:g} s, {stall}")
        news = list(self._of_the_target(now, status))
        if direction.block.pacer and now < self._held_since + _SETTLING:
            self._excused = {name: status[name] for name in ("underruns", "shed")}
        troubles = set(self._of_the_stream(now, status)) | ({stall} if still > _STALL else set())
        news += sorted(troubles - self._troubles)
        if stall in self._troubles - troubles:
            news.append(f"samples pass from {status['source']} again")
        self._troubles = troubles
        return news

    def _still(self, name: str, count: float, now: float) -> float:
        if count != self._moved[name][1]:
            self._moved[name] = now, count
        return now - self._moved[name][0]

    def _require_devices(self, now: float, status: dict[str, Any]) -> None:
        inlet, outlet = self._direction.inlet, self._direction.outlet
        if failure := inlet.failure or outlet.failure:
            raise IonosimError(failure)
        arrived, accepted = inlet.arrived().samples, outlet.accepted
        if accepted >= status["samples"]:
            self._moved["accepted"] = now, accepted
        sink_is_still = self._still("accepted", accepted, now)
        source_is_still = self._still("arrived", arrived, now)
        if outlet.end.is_device and sink_is_still > (_DEVICE_STALL if accepted else _DEVICE_START):
            raise IonosimError(f"{status['sink']} takes no more samples: has it been unplugged?")
        # A source that cannot get rid of its samples is not to blame.
        is_free = self._direction.block.taken >= arrived or not sink_is_still
        limit = _DEVICE_STALL if arrived else _DEVICE_START
        if inlet.end.is_device and is_free and source_is_still > limit:
            raise IonosimError(f"{status['source']} gives no more samples: has it been unplugged?")

    def _of_the_target(self, now: float, status: dict[str, Any]) -> Iterator[str]:
        target, asked = status["delay_target"], self._direction.asked_delay
        if target is None and self._target is None:
            self._held_since = now
        if target is not None and target != self._target:
            self._target = target
            why = f", the least that {status['sink']} allows" if asked and target > asked else ""
            yield f"holding a delay of {pretty(target, 's', 3)} to {status['sink']}{why}"

    def _of_the_stream(self, now: float, status: dict[str, Any]) -> Iterator[str]:
        direction = self._direction
        for name, cause in _CAUSES.items():
            if (status[name] or 0) > (self._excused.get(name) or 0):
                yield cause.format_map(status)
        if status["partial_samples"]:
            kind = "float32" if direction.audio else "complex64; for float32 give --audio"
            yield (
                f"messages from {status['source']} end in part of a sample, which is dropped: "
                f"samples must be {kind}"
            )
        if status["delay_target"] is None and status["delay"] > _NOTABLE_DELAY:
            yield (
                f"{status['source']} is over {_NOTABLE_DELAY:g} s ahead of {status['sink']}; "
                "a source with no clock of its own is made to wait, and nothing is shed"
            )
        pace = direction.block.pacer and direction.block.pacer.source.pace
        if not (pace and status["delay_target"] and abs(pace - 1) > _NOTABLE_PACE):
            self._pace_off_since = now
        elif now > self._pace_off_since + _STALL:
            yield f"{status['source']} runs over 1 % off the sample rate: check --rate"
