"""Pieces of what a channel has sent in its last second, from which the scope finds the SNR."""

import itertools
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from ionosim._util.arrays import Array

_TIME, _PIECES = 1.0, 32
_SHORTEST, _LONGEST = 8, 8192


@dataclass
class Piece:
    position: int
    stride: int
    samples: Array
    """Every `stride`-th, which shows the level over time."""
    excerpt: Array
    """Successive samples, which show the spectrum."""
    measured_power: float
    """That which the noise was set against under "auto"."""
    energy: float = 0.0


class RecentSignal:
    """The second is cut into pieces of one length, and those that hold only zeros are left out."""

    def __init__(self, sample_rate: float) -> None:
        self._span = max(round(_TIME * sample_rate), _SHORTEST)
        length = max(self._span // _PIECES, _SHORTEST)
        # A prime, so that it meets every phase of a modem's symbols.
        self._stride = 1 if length <= _LONGEST else _prime_from(max(length // _LONGEST, 11))
        self._length = length // self._stride * self._stride
        self._pieces: deque[Piece] = deque()
        self._end, self._draws = 0, np.random.default_rng(0)

    def pieces(self) -> list[Piece]:
        found = []
        for piece in self._pieces:
            samples = piece.samples[: -((piece.position - self._end) // self._stride)].copy()
            excerpt = samples if self._stride == 1 else piece.excerpt
            found.append(replace(piece, samples=samples, excerpt=excerpt))
        return found

    def add(self, position: int, samples: Array, measured_power: float) -> None:
        pieces, end = self._pieces, position + len(samples)
        if position < self._end:
            pieces.clear()
        start, self._end = max(position, (end - self._span) // self._length * self._length), end
        while start < end:
            stop = min((start // self._length + 1) * self._length, end)
            self._add_to_piece(start, samples[start - position : stop - position], measured_power)
            start = stop
        while pieces and pieces[0].position <= pieces[-1].position - self._span:
            pieces.popleft()

    def _add_to_piece(self, position: int, samples: Array, measured_power: float) -> None:
        stride, into = self._stride, position % self._length
        kept = samples[-into % stride :: stride]
        if not 0 < (energy := float(np.vdot(kept, kept).real)) < np.inf:
            return
        if not self._pieces or self._pieces[-1].position != position - into:
            empty = np.zeros(self._length // stride, np.complex64)
            self._pieces.append(Piece(position - into, stride, empty, empty, measured_power))
        piece, first = self._pieces[-1], -(-into // stride)
        piece.samples[first : first + len(kept)] = kept
        piece.energy += energy
        # In the end, each part of the piece is the excerpt as often as its share of the energy.
        if stride > 1 and self._draws.random() * piece.energy <= energy:
            shares = np.cumsum(np.abs(kept) ** 2)
            middle = stride * int(np.searchsorted(shares, self._draws.random() * shares[-1]))
            piece.excerpt = samples[max(middle - _LONGEST // 2, 0) :][:_LONGEST].copy()


def _prime_from(least: int) -> int:
    return next(n for n in itertools.count(least) if all(n % factor for factor in range(2, n)))
