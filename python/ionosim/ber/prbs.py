"""A pseudo-random bit sequence, and a counter of the errors in it."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError, shown

_SECOND_TAP = {7: 6, 9: 5, 11: 9, 15: 14}
_BLOCK = 256
_SUSPECT = 0.3
_LOCKED = 0.27


@functools.lru_cache(maxsize=4)
def prbs(order: int = 15) -> Array:
    """One period of 2^order − 1 bits, by x^7+x^6+1, x^9+x^5+1, x^11+x^9+1 or x^15+x^14+1."""
    if order not in _SECOND_TAP:
        raise ParameterError(f"order = {shown(order)} is not 7, 9, 11 or 15")
    bits = [1] * order
    while len(bits) < 2**order - 1:
        bits.append(bits[-order] ^ bits[-_SECOND_TAP[order]])
    sequence = np.array(bits, np.uint8)
    sequence.flags.writeable = False
    return sequence


class PrbsCounter:
    """Counts from the first lock on, two blocks of 256 bits behind the input.

    Through a fade it keeps its place, and counts the errors. When the bits clearly fit
    another place or polarity, that is a slip, and each bit is judged on its own side of it.
    """

    def __init__(self, order: int = 15) -> None:
        self._pattern = prbs(order)
        self._size = max(2 ** (order + 1), 2 * _BLOCK)
        self._spectrum = np.fft.rfft(
            np.resize(1.0 - 2 * self._pattern, 2**order + _BLOCK), self._size
        )
        self._waiting = np.empty(0, np.uint8)
        self._wrong = np.empty(0, bool)  # of the latest block, which a slip may yet clear
        self._previous = self._waiting
        self._lock: tuple[int, int] | None = None
        self.bits = self.errors = self.slips = 0

    @property
    def ber(self) -> float:
        """0.5 before any bit was counted."""
        return self.errors / self.bits if self.bits else 0.5

    def add(self, bits: ArrayLike) -> None:
        waiting = np.concatenate([self._waiting, np.asarray(bits, np.uint8) & 1])
        whole = len(waiting) - len(waiting) % _BLOCK
        for block in waiting[:whole].reshape(-1, _BLOCK):
            self._take(block)
        self._waiting = waiting[whole:]

    def _take(self, block: Array) -> None:
        wrong = self._mismatches(block, self._lock) if self._lock else np.empty(0, bool)
        if (not self._lock or wrong.mean() > _SUSPECT) and (found := self._search(block)):
            if self._lock:
                self.slips += 1
                both = np.concatenate([self._previous, block])
                old = np.concatenate([self._wrong, wrong])
                new = self._mismatches(both, (found[0] - _BLOCK, found[1]))
                cut = np.argmin(np.cumsum(np.append(0, old.astype(int) - new)))
                self._wrong, wrong = np.split(np.concatenate([old[:cut], new[cut:]]), 2)
            self._lock = found
        self.bits += len(self._wrong)
        self.errors += np.count_nonzero(self._wrong)
        if self._lock:
            self._wrong = wrong if len(wrong) else self._mismatches(block, self._lock)
            self._previous, self._lock = (
                block,
                ((self._lock[0] + _BLOCK) % len(self._pattern), self._lock[1]),
            )

    def _mismatches(self, bits: Array, lock: tuple[int, int]) -> Array:
        return bits != self._pattern.take(lock[0] + np.arange(len(bits)), mode="wrap") ^ lock[1]

    def _search(self, block: Array) -> tuple[int, int] | None:
        """The place and polarity of this block, if one fits beyond chance."""
        fit = np.fft.irfft(self._spectrum * np.fft.rfft(1.0 - 2 * block, self._size).conj())[
            : len(self._pattern)
        ]
        place = int(np.argmax(np.abs(fit)))
        return (
            (place, int(fit[place] < 0)) if abs(fit[place]) > _BLOCK * (1 - 2 * _LOCKED) else None
        )
