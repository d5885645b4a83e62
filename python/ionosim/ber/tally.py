"""Sums over independent realisations, and the intervals that they give."""

import math
from collections import Counter
from dataclasses import dataclass, field, fields
from typing import Any

from ionosim.ber.interval import rate_interval
from ionosim.ber.modem import Count

_HISTOGRAMS = ("histogram", "frame_histogram")


@dataclass
class Tally:
    """All realisations of a point have the same number of bits, and of frames."""

    realisations: int = 0
    with_errors: int = 0
    bits: int = 0
    errors: int = 0
    squared_errors: int = 0
    lost: int = 0
    seconds: float = 0.0
    failure: str | None = None
    inverted: int = 0
    """Realisations whose bits came back inverted."""
    frames: int = 0
    frame_errors: int = 0
    worst_realisation: int = 0
    worst_errors: int = 0
    """Of that realisation: in bits, or in frames where no bits are counted."""
    histogram: Counter[int] = field(default_factory=Counter)
    """For each number of bit errors, the realisations that had so many."""
    frame_histogram: Counter[int] = field(default_factory=Counter)

    @classmethod
    def from_plain(cls, point: dict[str, Any]) -> "Tally":
        values = {entry.name: point[entry.name] for entry in fields(cls) if entry.name in point}
        for name in values.keys() & _HISTOGRAMS:
            pairs = (pair.split(":") for pair in values[name].split())
            values[name] = Counter({int(errors): int(count) for errors, count in pairs})
        return cls(**values)

    def as_plain(self) -> dict[str, Any]:
        """In the types of JSON, with each histogram as one line of errors:realisations."""
        return vars(self) | {
            name: " ".join(f"{key}:{count}" for key, count in sorted(vars(self)[name].items()))
            for name in _HISTOGRAMS
        }

    def add(self, count: Count) -> None:
        errors = count.errors or count.frame_errors
        if errors > self.worst_errors:
            self.worst_realisation, self.worst_errors = self.realisations, errors
        self.realisations += 1
        self.with_errors += errors > 0
        self.bits += count.bits
        self.errors += count.errors
        self.squared_errors += count.errors**2
        self.lost += count.lost
        self.seconds += count.seconds
        self.inverted += count.inverted
        self.frames += count.frames
        self.frame_errors += count.frame_errors
        if count.bits:
            self.histogram[count.errors] += 1
        if count.frames:
            self.frame_histogram[count.frame_errors] += 1

    def interval(self, bursty: bool = True, cluster: float = math.inf) -> tuple[float, float]:
        """95 %, of the BER. If errors are `bursty`, one event may cause `cluster` of them."""
        bits = self.bits // self.realisations
        return rate_interval(self.histogram, bits, max(min(cluster, bits / 2), 1) if bursty else 1)

    def frame_interval(self, cluster: float) -> tuple[float, float]:
        """95 %, of the frame error rate, where one event may spoil `cluster` frames."""
        frames = self.frames // self.realisations
        return rate_interval(self.frame_histogram, frames, min(cluster, frames))
