"""Running the directions: a status line, typed changes, and a clean stop."""

import os
import select
import shlex
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any

from gnuradio import gr
from gnuradio.ionosim.live.direction import Direction

from ionosim._util.units import pretty
from ionosim.errors import IonosimError

_TICK = 0.1
_STALL = 2.0


def run(directions: Sequence[Direction], duration: float, timeout: float) -> list[dict[str, Any]]:
    """Until Ctrl-C or `duration` s. Raises if no sample has moved for `timeout` s."""
    flowgraph = gr.top_block()
    for direction in directions:
        direction.connect(flowgraph)
    console = _Console(directions)
    flowgraph.start()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    try:
        headroom = f"{directions[0].headroom:g} dB of headroom"
        console.say(f"running with {headroom}; type changes such as snr=10, or Ctrl-C to stop")
        while console.elapsed < duration:
            console.tick(timeout)
            if not waiter.is_alive():
                raise IonosimError("the stream ended by itself: a device failed or went away")
    except KeyboardInterrupt:
        pass
    finally:
        flowgraph.stop()
        waiter.join(5)
        console.show("\n")
    return [direction.status() for direction in directions]


class _Console:
    def __init__(self, directions: Sequence[Direction]) -> None:
        self._directions, self._start = directions, time.monotonic()
        self._on_terminal = sys.stderr.isatty()
        self._listening, self._typed = _may_read_input(), b""
        self._shown_at, self._shown_counts = 0.0, [0] * len(directions)
        self._moved = [(0.0, 0)] * len(directions)
        self._troubles: list[set[str]] = [set() for _ in directions]

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def say(self, text: str) -> None:
        print(("\r\033[K" if self._on_terminal else "") + text, file=sys.stderr, flush=True)

    def tick(self, timeout: float) -> None:
        if select.select([0] if self._listening else [], [], [], _TICK)[0]:
            self._read_changes()
        for index, direction in enumerate(self._directions):
            self._watch(index, direction.status(), timeout)
        if self.elapsed - self._shown_at >= (1 if self._on_terminal else 10):
            self.show("" if self._on_terminal else "\n")

    def show(self, end: str) -> None:
        statuses, parts = [direction.status() for direction in self._directions], []
        for status, before in zip(statuses, self._shown_counts, strict=True):
            rate = (status["samples"] - before) / (self.elapsed - self._shown_at)
            parts.append(
                f"{pretty(rate, 'S/s', 3)}, latency {pretty(status['latency'], 's', 3)}, "
                f"input power {status['input_power'] or 0:.2g}, "
                f"{status['clipped']} clipped, {status['overruns']} overruns"
            )
        self._shown_at, self._shown_counts = (
            self.elapsed,
            [status["samples"] for status in statuses],
        )
        line = " | ".join(parts)
        if self._on_terminal:
            line = "\r\033[K" + line[: max(os.get_terminal_size(2).columns, 80) - 1]
        print(line, end=end, file=sys.stderr, flush=True)

    def _watch(self, index: int, status: dict[str, Any], timeout: float) -> None:
        if status["samples"] != self._moved[index][1]:
            self._moved[index] = self.elapsed, status["samples"]
        still = self.elapsed - self._moved[index][0]
        stall = f"nothing passes from {status['source']} to {status['sink']}: is each peer there?"
        if still > timeout:
            raise IonosimError(f"after {timeout:g} s, {stall}")
        troubles = {stall} if still > _STALL else set()
        if status["undelivered"]:
            troubles.add(f"datagrams to {status['sink']} were refused: is its listener there?")
        if status["partial_samples"]:
            hint = "complex64; for float32 give --audio"
            troubles.add(
                f"datagrams from {status['source']} end in part of a sample, which is dropped: "
                f"samples must be {'float32' if self._directions[index].audio else hint}"
            )
        for trouble in troubles - self._troubles[index]:
            self.say(trouble)
        if stall in self._troubles[index] - troubles:
            self.say(f"samples pass from {status['source']} again")
        self._troubles[index] = troubles

    def _read_changes(self) -> None:
        data = os.read(0, 4096)
        self._listening = bool(data)
        *lines, self._typed = (self._typed[-4096:] + (data or b"\n")).split(b"\n")
        for line in filter(None, (line.decode(errors="replace").strip() for line in lines)):
            try:
                changes = _parse_changes(line)
                for direction in self._directions:
                    direction.block.update(**changes)
                self.say(f"changed: {line}")
            except (IonosimError, ValueError) as error:
                self.say(f"keeping the old parameters: {error}")


def _parse_changes(line: str) -> dict[str, str | None]:
    pairs = [word.partition("=") for word in shlex.split(line)]
    if not all(name and sign for name, sign, _ in pairs):
        raise ValueError("write name=value, such as snr=10 or doppler_spread=2Hz")
    return {name.lstrip("-").replace("-", "_"): value or None for name, _, value in pairs}


def _may_read_input() -> bool:
    """Not from the background, where reading the terminal would stop the process."""
    try:
        return os.tcgetpgrp(0) == os.getpgrp() if os.isatty(0) else bool(os.fstat(0))
    except OSError:
        return False
