"""Leaving the gaps between bursts out of a stream that comes out late."""

import numpy as np

from ionosim._util.arrays import Array


class GapCutter:
    """A gap goes in as silence, and what comes out in its place is dropped.

    That comes out `latency` later. So the end of the burst before the gap waits here, and takes
    the place of what is dropped. Indices count the outputs with the gaps still in them.
    """

    def __init__(self) -> None:
        self._gaps: list[tuple[int, int]] = []
        self._waiting: list[Array] = []

    def __bool__(self) -> bool:
        """Whether any gap is still to come out."""
        return bool(self._gaps)

    def add_gap(self, first: int, length: int) -> None:
        self._gaps.append((first, first + length))

    def add(self, rows: Array, first: int) -> None:
        """Output from the index `first` on."""
        kept = np.ones(rows.shape[1], bool)
        for start, end in self._gaps:
            kept[max(start - first, 0) : max(end - first, 0)] = False
        self._waiting.append(rows[:, kept])
        self.forget_before(first + len(kept))

    def forget_before(self, index: int) -> None:
        self._gaps = [gap for gap in self._gaps if gap[1] > index]

    def take(self, count: int) -> Array:
        rows = np.hstack(self._waiting)
        self._waiting = [rows[:, count:].copy()]
        return rows[:, :count]
