"""From the signals that a receiver tracks to a sample of TEC, for the binary logs."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ionosim.gnss import signals
from ionosim.gnss.records import Findings, Sample

ONE_FREQUENCY = "records without carrier phase on two frequencies"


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
