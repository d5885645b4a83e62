"""What the readers of binary logs share.

The frames come out of a stream that may hold anything between them, and the signals that a
receiver tracks are paired into samples of TEC.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ionosim.gnss import signals
from ionosim.gnss.records import Findings, Sample

ONE_FREQUENCY = "records without carrier phase on two frequencies"


class Framing(NamedTuple):
    sync: bytes
    header_size: int
    size: Callable[[bytes], int]
    """Of a whole frame, from its header."""
    is_intact: Callable[[bytes], bool]


def frames(chunks: Iterable[bytes], framing: Framing, findings: Findings) -> Iterator[bytes]:
    """Those whose checksum is right. Text and noise between them are passed over."""
    data = b""
    for chunk in itertools.chain(chunks, [None]):
        data, done = data + (chunk or b""), 0
        while (start := data.find(framing.sync, done)) >= 0:
            end = start + framing.header_size
            if end <= len(data):
                end = start + framing.size(data[start:end])
            if end > len(data) and chunk is not None:
                break
            done = start + 1
            if end > len(data):
                findings.skipped["cut-off messages"] += 1
            elif not framing.is_intact(frame := data[start:end]):
                findings.skipped["messages with a bad CRC"] += 1
            else:
                done = end
                yield frame
        data = data[start if start >= 0 else max(done, len(data) - len(framing.sync) + 1) :]


class Tracked(NamedTuple):
    signal: signals.Signal
    lock: float
    """s"""
    channel: int | None = None
    """GLONASS's frequency number, if it is known."""


class Pairing:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._locks: dict[str, float] = {}

    def best(self, satellite: str, names: Iterable[str]) -> tuple[str, str] | None:
        pairs = self._findings.preferred(satellite, signals.pairs(satellite[0], names))
        self._findings.skipped[ONE_FREQUENCY] += not pairs
        return pairs[0] if pairs else None

    def samples(self, time: float, tracked: Mapping[str, dict[str, Tracked]]) -> Iterator[Sample]:
        """`tracked` is by satellite, and by the signal's name."""
        for satellite, found in tracked.items():
            if pair := self.best(satellite, found):
                first, second = found[pair[0]], found[pair[1]]
                tecs = signals.combine(first.signal, second.signal, satellite[0], first.channel)
                lock = min(first.lock, second.lock)
                slipped = lock < self._locks.get(satellite, -math.inf)
                self._locks[satellite] = lock
                yield Sample(satellite, time, *tecs, pair, slipped, lock)
