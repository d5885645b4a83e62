"""Lost and damaged packets, among packets that were cut from the PRBS one after the other."""

import copy
import math

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.ber.prbs import prbs
from ionosim.ber.totals import FRAME_BITS, Totals
from ionosim.errors import ParameterError

_SHORTEST = 64
_SHORTEST_CYCLE = 127
_NEAR = 32
_CONFIRMING = 1024
_FALSE_MATCH = 1e-6
_FALSE_NEXT = 1e-4
_MOST_WRONG = 0.27


class PacketReader:
    """Tells a packet's number from its place in the PRBS, which bit errors do not hide.

    The numbers repeat after `cycle` packets. A packet has one bit in each byte, or eight in
    either order.
    """

    def __init__(self, order: int, length: int) -> None:
        from scipy.stats import binom

        self._pattern = prbs(order)
        self.length = length = FRAME_BITS.read(length)
        period = len(self._pattern)
        self.cycle = period // math.gcd(period, length)
        if length < _SHORTEST:
            raise ParameterError(
                f"frame_bits = {length} is too few to tell packets apart: give {_SHORTEST} or more"
            )
        if self.cycle < _SHORTEST_CYCLE:
            raise ParameterError(
                f"frame_bits = {length} cuts only {self.cycle} different packets from a PRBS of "
                f"order {order}: take another length or order"
            )
        self._places = np.arange(self.cycle) * length % period
        self._size = 2 ** (order + 1)
        self._spectrum = np.fft.rfft(np.tile(1.0 - 2 * self._pattern, 2), self._size)
        # The most wrong bits with which a packet is known among all, and as the one that is due.
        by_chance = binom.cdf(np.arange(length // 2), length, 0.5)
        self._most = min(np.sum(by_chance < _FALSE_MATCH / self.cycle) - 1, _MOST_WRONG * length)
        self._most_if_due = np.sum(by_chance < _FALSE_NEXT) - 1

    def bits_of(self, number: int) -> Array:
        places = self._places[number % self.cycle] + np.arange(self.length)
        return self._pattern[places % len(self._pattern)]

    def fits(self, size: int) -> bool:
        """Whether so many bytes can be a packet."""
        return self.length in (size, 8 * size)

    def read(self, packet: ArrayLike, due: int | None) -> tuple[int, int] | None:
        """The number within the cycle and the wrong bits, or None if it is no known packet."""
        data = np.asarray(packet, np.uint8)
        if not self.fits(len(data)):
            return None
        readings: list[Array] = (
            [data & 1]
            if len(data) == self.length
            else [np.unpackbits(data), np.unpackbits(data, bitorder="little")]
        )
        if due is not None:
            due %= self.cycle
            sent = self.bits_of(due)
            wrong_if_due = min(int(np.count_nonzero(bits != sent)) for bits in readings)
            if wrong_if_due <= self._most / 2:
                return due, wrong_if_due
        wrong, number = min(map(self._nearest, readings))
        if wrong <= self._most:
            return number, wrong
        if due is not None and wrong_if_due <= self._most_if_due:
            return due, wrong_if_due
        return None

    def _nearest(self, bits: Array) -> tuple[int, int]:
        folded = np.bincount(np.arange(self.length) % len(self._pattern), 1.0 - 2 * bits)
        fit = np.fft.irfft(self._spectrum * np.fft.rfft(folded, self._size).conj())[self._places]
        return round((self.length - fit.max()) / 2), int(fit.argmax())


class PacketCounter(Totals):
    """Counts packets of `frame_bits` bits. A gap in their numbers is so many lost packets.

    The bits are those of the packets that were recognised.

    Attributes:
        unreadable: Arrivals that were no known packet.
        repeated: Arrivals that came a second time or after a later packet, and were left out.
    """

    def __init__(self, order: int, frame_bits: int) -> None:
        self.reader = PacketReader(order, frame_bits)
        self.frame_bits = self.reader.length
        self._due: int | None = None
        self._first_arrival = 0
        self._next_sent: int | None = None
        self._count_from: int | None = None
        self._held: tuple[int, int] | None = None
        self._has_restarted = False
        self._clear()

    @property
    def awaited(self) -> int | None:
        """Packets sent after the last that arrived, and not yet counted. None without `sent`."""
        if self._next_sent is None or self._due is None:
            return None
        return max(self._next_sent - max(self._due, self._count_from or 0), 0)

    def restarted(self) -> "PacketCounter":
        """A counter from the next packet that is sent, or else from the next that arrives."""
        fresh = copy.copy(self)
        fresh._has_restarted = self._due is not None
        fresh._clear()
        return fresh

    def sent(self, packet: ArrayLike) -> None:
        """Notes a packet that the transmitter was given."""
        found = self.reader.read(packet, self._next_sent)
        if found is None or found[1]:
            raise ParameterError(f"a sent packet is not {self.frame_bits} bits of the PRBS")
        number, cycle = found[0], self.reader.cycle
        if self._next_sent is None:
            self._next_sent = number
            if self._due is None:
                self._due = self._count_from = number
            else:  # an arrival has overtaken this note
                missed = (self._first_arrival - number + cycle // 2) % cycle - cycle // 2
                self._next_sent = self._first_arrival - missed
                self.add_lost(0 if self._has_restarted else missed)
        self._next_sent += (number - self._next_sent) % cycle + 1

    def add(self, packet: ArrayLike) -> None:
        """Counts a packet that the receiver gave."""
        found = self.reader.read(packet, self._due)
        if found is None:
            self.unreadable += 1
            return
        number, wrong = found
        cycle = self.reader.cycle
        if self._due is None:
            self._due = self._first_arrival = number
        gap = (number - self._due) % cycle
        if self._held:
            # A shifted packet looks like a far one, so a long gap waits for a second packet.
            held, self._held = self._held, None
            if 0 < (number - held[0]) % cycle <= min(_CONFIRMING, cycle // 2) and gap > _NEAR:
                self._take(*held)
                self._take(self._due + (number - self._due) % cycle, wrong)
                return
            self.unreadable += 1
        if gap <= _NEAR:
            self._take(self._due + gap, wrong)
        elif gap >= cycle - _NEAR:
            self.repeated += 1
        else:
            self._held = self._due + gap, wrong

    def finish(self) -> None:
        """Counts the awaited packets as lost. Call it when no more can arrive."""
        if self._held and (self._next_sent is None or self._held[0] < self._next_sent):
            self._take(*self._held)
        self._held = None
        if awaited := self.awaited:
            self.add_lost(awaited)
            self._due = self._next_sent

    def _clear(self) -> None:
        self._clear_totals()
        self.unreadable = self.repeated = 0
        self._count_from = self._next_sent

    def _take(self, number: int, wrong: int) -> None:
        assert self._due is not None
        if self._count_from is None:
            self._count_from = number
        if number >= self._count_from:
            self.add_lost(number - max(self._due, self._count_from))
            self.frame_count.add(1, int(wrong > 0))
            self.bit_count.add(self.reader.length, wrong)
        self._due = number + 1
