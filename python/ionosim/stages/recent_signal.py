"""Pieces of what a channel has sent in its last second, from which the scope finds the SNR."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array

_TIME, _SLOTS = 1.0, 32
_SHORTEST, _LONGEST = 256, 8192


class Piece(NamedTuple):
    position: int
    samples: Array
    measured_power: float
    """That which the noise was set against under "auto"."""


class RecentSignal:
    """The second is cut into slots, and of each it keeps the first samples that are not zero."""

    def __init__(self, sample_rate: float) -> None:
        self._span = round(_TIME * sample_rate)
        self._slot = max(self._span // _SLOTS, _SHORTEST)
        self.pieces: deque[Piece] = deque()

    def add(self, position: int, samples: Array, measured_power: float) -> None:
        pieces, end = self.pieces, position + len(samples)
        if pieces and position < pieces[-1].position:
            pieces.clear()
        start = max(position, end - self._span)
        while start < end:
            stop = min((start // self._slot + 1) * self._slot, end)
            self._add_to_slot(start, samples[start - position : stop - position], measured_power)
            start = stop
        while pieces and pieces[0].position < pieces[-1].position - self._span + self._slot:
            pieces.popleft()

    def _add_to_slot(self, position: int, samples: Array, measured_power: float) -> None:
        last = self.pieces[-1] if self.pieces else None
        if last is None or last.position // self._slot != position // self._slot:
            first = 0 if samples[0] else int(np.argmax(samples != 0))
            if samples[first]:
                kept = samples[first : first + _LONGEST].copy()
                self.pieces.append(Piece(position + first, kept, measured_power))
        elif room := _LONGEST - len(last.samples):
            skipped = np.zeros(
                min(max(position - last.position - len(last.samples), 0), room), np.complex64
            )
            joined = np.concatenate([last.samples, skipped, samples[: room - len(skipped)]])
            self.pieces[-1] = last._replace(samples=joined)
