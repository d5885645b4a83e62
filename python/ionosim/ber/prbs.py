"""A pseudo-random bit sequence, and a counter of the errors in it."""

import copy
import functools

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.ber.totals import Frames, Totals
from ionosim.config.fields import Integer
from ionosim.errors import ParameterError, shown

_SECOND_TAP = {7: 6, 9: 5, 11: 9, 15: 14}
_BLOCK = 256
_SUSPECT = 0.3
_LOCKED = 0.27
_LEAD_IN = 0.2
_LARGEST_UNPACKED = 3
"""GNU Radio's correlators put a flag beside the bit."""
SKIP_BITS = Integer("skip_bits", "the bits to leave out after the first lock", 0, 2**40, "bits")


@functools.lru_cache(maxsize=4)
def prbs(order: int = 15) -> Array:
    """Returns one period of a pseudo-random bit sequence (PRBS).

    Args:
        order: 7, 9, 11 or 15, for x⁷+x⁶+1, x⁹+x⁵+1, x¹¹+x⁹+1 or x¹⁵+x¹⁴+1.

    Returns:
        A read-only uint8 array of 2^order − 1 bits.
    """
    if order not in _SECOND_TAP:
        raise ParameterError(f"order = {shown(order)} is not 7, 9, 11 or 15")
    bits = [1] * order
    while len(bits) < 2**order - 1:
        bits.append(bits[-order] ^ bits[-_SECOND_TAP[order]])
    sequence = np.array(bits, np.uint8)
    sequence.flags.writeable = False
    return sequence


class PrbsCounter(Totals):
    """Counts the errors in a received PRBS, as the BER Counter block does.

    It finds its place in the sequence by itself, counts from there on, and runs up to 512 bits
    behind its input. It keeps its place through a fade. When the bits clearly fit another place or
    polarity, it follows them, and counts one slip instead of a run of errors.

    Args:
        order: The order of the PRBS: 7, 9, 11 or 15.
        frame_bits: The length of a frame in bits; unset counts no frames.
        skip_bits: How many bits to leave out after the first lock, while a receiver settles.

    Attributes:
        bits: The number of bits that were counted.
        errors: The number of wrong bits.
        ber: The bit error rate; 0.5 before any bit was counted.
        slips: The number of slips.
        frames: The number of frames that were counted.
        frame_errors: The number of frames that were wrong or lost.
        fer: The frame error rate; 1 before any frame was counted.
    """

    def __init__(self, order: int = 15, frame_bits: int | None = None, skip_bits: int = 0) -> None:
        self._pattern = prbs(order)
        self._size = max(2 ** (order + 1), 2 * _BLOCK)
        self._spectrum = np.fft.rfft(
            np.resize(1.0 - 2 * self._pattern, 2**order + _BLOCK), self._size
        )
        self._skip_bits = SKIP_BITS.read(skip_bits)
        self.frame_bits = frame_bits
        self._waiting = np.empty(0, np.uint8)
        self._place = 0  # the number under which the first waiting bit was sent
        self._begin()

    @property
    def is_inverted(self) -> bool:
        """Whether the bits come inverted now, which the counter follows."""
        return self._polarity == 1

    def restarted(self) -> "PrbsCounter":
        """A counter that locks anew on the rest of the stream, with the frames where they were."""
        fresh = copy.copy(self)
        fresh._begin()
        return fresh

    def _begin(self) -> None:
        self._clear_totals()
        self.slips = 0
        self.looks_packed = False
        self._frames = None if self.frame_bits is None else Frames(self.frame_bits, self)
        self.frame_bits = self._frames.length if self._frames else None
        self._place += len(self._waiting)
        self._previous = self._waiting = np.empty(0, np.uint8)
        self._polarity: int | None = None
        self._to_skip = self._skip_bits
        self._counted_to = 0
        # The latest block, which a slip may yet clear: its errors, and where it has slipped.
        self._wrong = np.empty(0, bool)
        self._slipped: list[tuple[int, int]] = []

    def add(self, bits: ArrayLike) -> None:
        """Counts the next received bits, given as an array with one bit in each element."""
        bits = np.asarray(bits, np.uint8)
        self.looks_packed |= bool(bits.max(initial=0) > _LARGEST_UNPACKED)
        waiting = np.concatenate([self._waiting, bits & 1])
        whole = len(waiting) - len(waiting) % _BLOCK
        for block in waiting[:whole].reshape(-1, _BLOCK):
            if self._polarity is None:
                self._acquire(block)
            else:
                self._follow(block, self._polarity)
            self._previous = block
            self._place += _BLOCK
        self._waiting = waiting[whole:]

    def _acquire(self, block: Array) -> None:
        if found := self._search(block):
            self._place, self._polarity = found
            self._wrong = self._mismatches(block, *found)
            # What a receiver gives before the signal has reached it is no error of the link.
            lead_in = int(np.argmax(np.cumsum(np.append(0, self._wrong - _LEAD_IN))))
            self._to_skip = max(self._to_skip, lead_in)
            self._counted_to = self._place

    def _follow(self, block: Array, polarity: int) -> None:
        wrong = self._mismatches(block, self._place, polarity)
        if wrong.mean() > _SUSPECT and (found := self._search(block)):
            self.slips += 1
            old = np.concatenate([self._wrong, wrong])
            both = np.concatenate([self._previous, block])
            new = self._mismatches(both, found[0] - _BLOCK, found[1])
            cut = self._cut(old, new)
            self._slipped = [slip for slip in self._slipped if slip[0] < cut]
            self._slipped.append((cut, found[0] - _BLOCK + cut))
            self._wrong, wrong = np.split(np.concatenate([old[:cut], new[cut:]]), 2)
            self._place, self._polarity = found
        done = 0
        while self._slipped and self._slipped[0][0] < _BLOCK:
            cut, place = self._slipped.pop(0)
            self._count(self._wrong[done:cut])
            done, self._counted_to = cut, place
            if self._frames:
                self._frames.slip(place)
        self._count(self._wrong[done:])
        self._wrong = wrong
        self._slipped = [(cut - _BLOCK, place) for cut, place in self._slipped]

    def _cut(self, old: Array, new: Array) -> int:
        """Where the slip was. Of places that fit equally well, the start of a frame is taken."""
        errors = np.cumsum(np.append(0, old.astype(int) - new))
        best = np.flatnonzero(errors == errors.min())
        is_within_frame = (self._place - _BLOCK + best) % (self.frame_bits or 1) != 0
        return int(best[np.argmin(is_within_frame)])

    def _count(self, wrong: Array) -> None:
        skipped = min(self._to_skip, len(wrong))
        self._to_skip -= skipped
        if skipped < len(wrong):
            self.bit_count.add(len(wrong) - skipped, int(np.count_nonzero(wrong[skipped:])))
            if self._frames:
                self._frames.add(self._counted_to + skipped, wrong[skipped:])
        self._counted_to += len(wrong)

    def _mismatches(self, bits: Array, place: int, polarity: int) -> Array:
        places = place % len(self._pattern) + np.arange(len(bits))
        return bits != self._pattern.take(places, mode="wrap") ^ polarity

    def _search(self, block: Array) -> tuple[int, int] | None:
        """The nearest place and the polarity of this block, if one fits beyond chance."""
        period = len(self._pattern)
        fit = np.fft.irfft(self._spectrum * np.fft.rfft(1.0 - 2 * block, self._size).conj())
        best = int(np.argmax(np.abs(fit[:period])))
        if abs(fit[best]) <= _BLOCK * (1 - 2 * _LOCKED):
            return None
        jump = (best - self._place + period // 2) % period - period // 2
        return self._place + jump, int(fit[best] < 0)
