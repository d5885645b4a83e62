"""Blocks that poll the outside world: a socket with its receive queue, and a sound card."""

import collections
import threading
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.live.clocks import Arrivals, Reading

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.sound_card import SoundCard

_MOST_BYTES = 2**26
_PATIENCE, _FILL_TIME = 0.1, 0.004
_PORT = pmt.intern("wake")


class PollingBlock(Block):
    """GNU Radio lets a source that gave nothing sleep for 250 ms, unless a message comes."""

    def __init__(self, name: str, inputs: int, outputs: int, kind: Any) -> None:
        super().__init__(name, inputs, outputs, 0, kind)
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self.wake)

    def wake(self, message: Any) -> None:
        """Its coming is all that matters."""

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        taken, given = super().step(inputs, outputs)
        if not given:
            self._post(_PORT, pmt.PMT_T)
        return taken, given


class Piece(NamedTuple):
    samples: Array
    tags: Sequence[tuple[int, Any, Any]] = ()
    """The index within the piece, the key and the value."""

    def after(self, count: int) -> "Piece":
        tags = [(index - count, *rest) for index, *rest in self.tags if index >= count]
        return Piece(self.samples[count:], tags)


class Pace(NamedTuple):
    """How a sender runs, for its pauses to be filled with silence."""

    sample_rate: float
    lead: float
    """s by which it is ahead of the computer's clock."""
    interval: float
    """s between its messages."""
    patience: float
    """s after which it has paused, and is not merely late."""

    def due(self, time: float) -> float:
        return (time + self.lead) * self.sample_rate


class SocketSource(PollingBlock):
    """It reads ahead, so that a backlog can be seen. Subclasses give `_receive`.

    Attributes:
        received, shed, filled: Samples. Those that fill a pause count as received too.
        pace: If set, the sender's pauses are filled at this pace.
        dropped: Messages that were lost on the way; None if there is no telling.
        partial: Messages that ended in part of a sample.
    """

    def __init__(self, name: str, kind: Any) -> None:
        super().__init__(name, 0, 1, kind)
        self._kind = np.dtype(kind)
        self._pieces: collections.deque[Piece] = collections.deque()
        self._lock = threading.Lock()
        self.received = self.shed = self.waiting = self.partial = 0
        self.dropped: int | None = 0
        self.pace: Pace | None = None
        self.is_paused, self.filled = False, 0

    @property
    def is_full(self) -> bool:
        """Whether the sender is being held back."""
        return self.waiting * self._kind.itemsize >= _MOST_BYTES // 2

    def arrived(self) -> Reading:
        pace, count = self.pace, self.received
        now = time.monotonic()
        return Reading(now, pace.due(now) if pace and self.is_paused else count)

    def trim(self, arrivals: Arrivals, most: int) -> None:
        """From another thread, since `work` is not called while the sink takes nothing.

        A backlog of over `most` samples is shed, if its sender runs by a clock.
        """
        if not self._lock.acquire(blocking=False):
            return
        try:
            self._read_ahead(0)
            has_closed = arrivals.add(Reading(time.monotonic(), self.received))
            if has_closed and arrivals.is_paced and not self.is_full and self.waiting > most:
                self.shed += self.waiting
                self.waiting = 0
                self._pieces.clear()
        finally:
            self._lock.release()

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        output, done = output_items[0], 0
        with self._lock:
            self._read_ahead(0 if self._pieces else _FILL_TIME if self.pace else _PATIENCE)
            if pace := self.pace:
                overdue = (pace.due(time.monotonic()) - self.received) / pace.sample_rate
                self.is_paused |= overdue > pace.patience and not self._pieces
                self._fill_pause(0)
            while self._pieces and done < len(output):
                piece = self._pieces.popleft()
                count = min(len(piece.samples), len(output) - done)
                output[done : done + count] = piece.samples[:count]
                for index, key, value in piece.tags:
                    if index < count:
                        self.add_item_tag(0, self.nitems_written(0) + done + index, key, value)
                if count < len(piece.samples):
                    self._pieces.appendleft(piece.after(count))
                done += count
            self.waiting -= done
        return done

    def _receive(self, patience: float) -> bool:
        """Waits so many s for a message, and passes its samples to `_keep`. Returns if one came."""
        raise NotImplementedError

    def _keep(self, data: bytes | memoryview, tags: Sequence[tuple[int, Any, Any]] = ()) -> None:
        # A stray message must not shift the bytes of all later samples.
        count, spare = divmod(len(data), self._kind.itemsize)
        self.partial += spare > 0
        if count:
            self._fill_pause(count)
            self.is_paused = False
            self._queue(Piece(np.frombuffer(data, self._kind, count), tags))

    def _fill_pause(self, coming: int) -> None:
        """As far as leaves room for the next message, of so many samples if that is known."""
        if not (self.is_paused and (pace := self.pace)):
            return
        room = max(coming, pace.interval * pace.sample_rate)
        if (count := int(pace.due(time.monotonic()) - room - self.received)) > 0:
            count = min(count, _MOST_BYTES // 16)
            self._queue(Piece(np.zeros(count, self._kind)))
            self.filled += count

    def _queue(self, piece: Piece) -> None:
        self._pieces.append(piece)
        self.received += len(piece.samples)
        self.waiting += len(piece.samples)

    def _read_ahead(self, patience: float) -> None:
        until = time.monotonic() + _PATIENCE
        while self.waiting * self._kind.itemsize < _MOST_BYTES and self._receive(patience):
            patience = 0
            if time.monotonic() > until:
                break


class CardBlock(PollingBlock):
    """A sound card as a source or a sink that tells where its clock stands.

    Attributes:
        reading: How far it has recorded or played; None if it has no clock, or has not begun.
        failure: Why it has stopped, if it has.
    """

    def __init__(self, name: str, sample_rate: float, plays: bool, room: float) -> None:
        self.card = SoundCard(name, sample_rate, plays, room)
        super().__init__("ionosim_sound_card", int(plays), int(not plays), np.float32)
        self._plays, self._count = plays, 0
        self.reading: Reading | None = None
        self.failure: str | None = None

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        try:
            if self._plays:
                count = self.card.write(input_items[0])
            else:
                samples = self.card.read(len(output_items[0]))
                output_items[0][: (count := len(samples))] = samples
        except IonosimError as error:
            self.failure = str(error)
            time.sleep(0.1)  # until the run is ended
            return 0
        self._count += count
        waiting = self.card.delay()
        # Only a file or a null device has played what was written a moment ago.
        if count and (waiting or not self._plays):
            passed = self._count - waiting if self._plays else self._count + waiting
            self.reading = Reading(time.monotonic(), passed)
        return count
