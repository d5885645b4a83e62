"""Frame errors in a stream of bits."""

import numpy as np

from ionosim._util.arrays import Array
from ionosim.ber.totals import Totals
from ionosim.config.fields import Integer

FRAME_BITS = Integer("frame_bits", "the length of a frame or packet", 1, 2**20, "bits")


class Frames:
    """Frame n is the bits from n·`length` on, as they were sent. One wrong bit spoils it."""

    def __init__(self, length: int, totals: Totals) -> None:
        self.length = FRAME_BITS.read(length)
        self._totals = totals
        self._next: int | None = None
        self._is_spoilt = False

    def add(self, first: int, wrong: Array) -> None:
        """Which bits were wrong, from the one that was sent as number `first` on."""
        if self._next is None:
            self._next = first + -first % self.length
        # Bits before the first whole frame are left out, and so are those that come twice.
        wrong = wrong[max(self._next - first, 0) :]
        if not len(wrong):
            return
        begun = self._next % self.length
        self._next += len(wrong)
        whole = (begun + len(wrong)) // self.length
        spoilt = np.zeros(whole + 1, bool)
        spoilt[(begun + np.flatnonzero(wrong)) // self.length] = True
        spoilt[0] |= self._is_spoilt
        self._totals.frame_count.add(whole, int(np.count_nonzero(spoilt[:-1])))
        self._is_spoilt = bool(spoilt[-1])

    def slip(self, to: int) -> None:
        """The stream goes on with the bit that was sent as number `to`."""
        if self._next is None or (not self._totals.frames and not self._next % self.length):
            self._next = None
        elif to > self._next:
            passed = to // self.length - self._next // self.length
            cut_short = min(passed, self._next % self.length, 1)
            self._totals.frame_count.add(cut_short, cut_short)
            self._totals.add_lost(passed - cut_short)
            self._next, self._is_spoilt = to, bool(to % self.length)
        else:
            self._is_spoilt = True
            if self._next - to >= self.length:
                self._next = to
