"""The totals that a counter of bits or of packets keeps, and frame errors in a stream of bits."""

import numpy as np

from ionosim._util.arrays import Array
from ionosim.ber.batches import Batches
from ionosim.ber.expected import Fades
from ionosim.config.fields import Integer

Interval = tuple[float, float]
_FRAME_SPOILING = 8
"""A fade spoils frames for about so many bits for each wrong bit that it causes."""

FRAME_BITS = Integer("frame_bits", "the length of a frame or packet", 1, 2**20, "bits")


class Totals:
    """`frames` are those sent, and `frame_errors` those with a wrong bit and the `lost` ones."""

    frame_bits: int | None

    def _clear_totals(self) -> None:
        self.bit_count, self.frame_count = Batches(), Batches()
        self.lost = 0

    @property
    def bits(self) -> int:
        return self.bit_count.trials

    @property
    def errors(self) -> int:
        return self.bit_count.errors

    @property
    def ber(self) -> float:
        """0.5 before any bit was counted."""
        return self.errors / self.bits if self.bits else 0.5

    @property
    def frames(self) -> int:
        return self.frame_count.trials

    @property
    def frame_errors(self) -> int:
        return self.frame_count.errors

    @property
    def fer(self) -> float:
        """1 before any frame was counted."""
        return self.frame_errors / self.frames if self.frames else 1.0

    def add_lost(self, frames: int) -> None:
        if frames > 0:
            self.lost += frames
            self.frame_count.add(frames, frames)

    def ber_interval(self, fades: Fades, bit_rate: float) -> Interval | None:
        """The 95 % interval at `bit_rate` bit/s, or None while the run is too short."""
        length = fades.time * bit_rate
        # Even without fading, a differential decoder makes its errors in pairs.
        return self.bit_count.interval(length, max(length * fades.error_share, 2))

    def fer_interval(self, fades: Fades, bit_rate: float) -> Interval | None:
        """As `ber_interval`."""
        length = fades.time * bit_rate / (self.frame_bits or 1)
        cluster = 1 + length * min(_FRAME_SPOILING * fades.error_share, 1)
        return self.frame_count.interval(length, cluster)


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
