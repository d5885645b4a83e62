"""Bursts and the gaps between them, in a stream that comes out late."""

import numpy as np

from ionosim._util.arrays import Array
from ionosim.stages.clock import REACH_BACK, ClockError


class GapCutter:
    """A gap goes in as silence, and what comes out in its place is dropped.

    That comes out `latency` later. So the end of the burst before the gap waits here, and takes
    the place of what is dropped. Indices count the outputs with the gaps still in them.
    """

    def __init__(self) -> None:
        self._gaps: list[tuple[int, int]] = []
        self._waiting: Array | None = None

    def __bool__(self) -> bool:
        """Whether any gap is still to come out."""
        return bool(self._gaps)

    @property
    def end(self) -> int:
        """The index after the last gap."""
        return self._gaps[-1][1]

    def add_gap(self, first: int, length: int) -> None:
        self._gaps.append((first, first + length))

    def add(self, rows: Array, first: int) -> None:
        """Output from the index `first` on."""
        kept = np.ones(rows.shape[1], bool)
        for start, end in self._gaps:
            kept[max(start - first, 0) : max(end - first, 0)] = False
        earlier = rows[:, :0] if self._waiting is None else self._waiting
        self._waiting = np.hstack([earlier, rows[:, kept]])
        self.forget_before(first + len(kept))

    def forget_before(self, index: int) -> None:
        self._gaps = [gap for gap in self._gaps if gap[1] > index]

    def take(self, count: int) -> Array:
        assert self._waiting is not None
        rows, self._waiting = np.split(self._waiting, [count], axis=1)
        return rows


class BurstClock:
    """Samples whole bursts where a receiver's clock would, had it run through the gaps."""

    def __init__(self, ppm: float) -> None:
        self._clock = ClockError(ppm)
        self._latest: tuple[Array, int] | None = None
        """The end of the last burst, and the index after it."""

    def resampled(self, rows: Array, start: int, length: int) -> Array:
        """`rows` begin at the index `start`, and hold a burst of this length and its tail."""
        before, end = self._latest or (rows[:, :0], start)
        gap = start - end
        before = np.pad(before, [(0, 0), (0, gap)]) if 0 <= gap < REACH_BACK else rows[:, :0]
        joined, first = np.hstack([before, rows]), start - before.shape[1]
        self._latest = joined[:, : before.shape[1] + length][:, -REACH_BACK:].copy(), start + length
        self._clock.seek(first)
        early = self._clock.outputs_before(start) - self._clock.outputs_before(first)
        return np.hstack(list(self._clock.apply_chunks([joined])))[:, early:]
