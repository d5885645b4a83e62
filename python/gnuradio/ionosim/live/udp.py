"""Samples in UDP datagrams. GNU Radio's own source cannot be kept to one interface."""

import select
import socket
import struct
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.live.polling import SocketSource

from ionosim._util.arrays import Array

PAYLOAD = 1472
HEADERS = {"none": 0, "seq": 8, "seq-size": 16}
"""GNU Radio's kinds, and their bytes."""
_NUMBER, _NUMBER_AND_SIZE = struct.Struct("<Q"), struct.Struct("<QH6x")
_LARGEST_DATAGRAM = 2**16
_SO_RXQ_OVFL = 40  # Linux: report the datagrams dropped for want of room
_NO_SAMPLE_BELOW, _HIGHEST_NUMBER, _LONGEST_STEP = 2**23, 2**40, 16
"""Read as a sample, a number under the first would be smaller than any normal float."""
_CONFIRMING_TIME = 0.1
_BURST = 48
"""Datagrams that a listener's usual buffer surely holds."""
_PAUSE, _LONG_PAUSE = 0.02, 0.25
"""s after a short exchange, and after a stream that has run for as long and may only be late."""


class UdpSource(SocketSource):
    """It finds sequence headers by itself, and counts the datagrams that they show missing."""

    def __init__(self, address: tuple[str, int], kind: Any) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        # Linux cuts a request down to its limit; macOS refuses one beyond it.
        room = 2**24 if sys.platform == "linux" else 2**22
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, room)
        if sys.platform == "linux":
            self._socket.setsockopt(socket.SOL_SOCKET, _SO_RXQ_OVFL, 1)
        self._socket.bind(address)
        super().__init__("ionosim_udp_source", kind)
        self._sender: object = None
        self._header = self._number = self._missing = self._overflowed = 0

    def _receive(self, patience: float) -> bool:
        if not select.select([self._socket], [], [], patience)[0]:
            return False
        data, notes, _, sender = self._socket.recvmsg(_LARGEST_DATAGRAM, socket.CMSG_SPACE(4))
        for _, _, count in notes:
            self._overflowed = int.from_bytes(count, sys.byteorder)
        if data and sender != self._sender:
            self._sender, self._header, self._number = sender, self._header_of(data), -1
        if self._header and len(data) >= self._header:
            number = _number_of(data)
            self._missing += max(number - self._number - 1, 0) if self._number >= 0 else 0
            self._number = number
        self.dropped = max(self._overflowed, self._missing)
        self._keep(memoryview(data)[self._header :])
        return True

    def _header_of(self, data: bytes) -> int:
        """The bytes of a sender's header, from its first datagram and perhaps the next."""
        number = _number_of(data)
        if number >= _HIGHEST_NUMBER:
            return 0
        if not 0 < number < _NO_SAMPLE_BELOW:
            if not select.select([self._socket], [], [], _CONFIRMING_TIME)[0]:
                return 0
            following = _number_of(self._socket.recv(_LARGEST_DATAGRAM, socket.MSG_PEEK))
            if not 0 < following - number <= _LONGEST_STEP:
                return 0
        has_size = int.from_bytes(data[8:10], "little") == len(data)
        return HEADERS["seq-size" if has_size else "seq"]


def _number_of(data: bytes) -> int:
    return _NUMBER.unpack_from(data)[0] if len(data) >= _NUMBER.size else 0


class UdpSink(Block):
    """It sends whole payloads, since GNU Radio's source stalls on a shorter one.

    What is left over goes out once the stream has paused, unless there is a header.

    Args:
        fastest: The S/s that it must not exceed, for a source that has no clock.
    """

    def __init__(
        self,
        address: tuple[str, int],
        kind: Any,
        sample_rate: float = np.inf,
        payload: int = PAYLOAD,
        header: str = "none",
        fastest: float = np.inf,
    ) -> None:
        self._header, size = HEADERS[header], np.dtype(kind).itemsize
        self._length = payload - self._header
        if self._length < size or self._length % size:
            raise ValueError(f"the payload must hold the header and whole samples of {size} bytes")
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.connect(address)
        super().__init__("ionosim_udp_sink", 1, 0, 0, kind)
        self.refused = 0
        self._sample_rate, self._spacing = sample_rate, self._length / size / fastest
        self._unbroken = 0.0
        """s of samples since the last pause."""
        self._drops_before = self._drops_at_listener()
        self._rest, self._number, self._due, self._sent_until = b"", 0, 0.0, 0.0
        self._changed, self._is_running = threading.Condition(), False

    @property
    def undelivered(self) -> int:
        """Datagrams that were refused, or that a listener on this computer had no room for."""
        return self.refused + max(self._drops_at_listener() - self._drops_before, 0)

    def _drops_at_listener(self) -> int:
        host, port = self._socket.getpeername()
        if not host.startswith("127."):
            return 0
        try:
            rows = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()[1:]]
        except OSError:
            return 0
        return sum(int(row[-1]) for row in rows if row[1].endswith(f":{port:04X}"))

    def start(self) -> bool:
        self._is_running = True
        if not self._header:
            threading.Thread(target=self._send_rests, daemon=True).start()
        return super().start()

    def stop(self) -> bool:
        with self._changed:
            self._is_running = False
            self._changed.notify()
        return super().stop()

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        with self._changed:
            was_idle, data = not self._rest, self._rest + inputs[0].tobytes()
            whole = len(data) - len(data) % self._length
            for start in range(0, whole, self._length):
                self._send(data[start : start + self._length])
            self._rest, now = data[whole:], time.monotonic()
            self._due = min(max(self._due, now) + len(inputs[0]) / self._sample_rate, now + 1)
            self._unbroken += len(inputs[0]) / self._sample_rate
            if was_idle:
                self._changed.notify()

    def _send_rests(self) -> None:
        with self._changed:
            while self._is_running or self._rest:
                pause = _LONG_PAUSE if self._unbroken > _LONG_PAUSE else _PAUSE
                wait = self._due + pause - time.monotonic() if self._is_running else 0
                if self._rest and wait <= 0:
                    self._send(self._rest)
                    self._rest, self._unbroken = b"", 0.0
                else:
                    self._changed.wait(wait if self._rest else None)

    def _send(self, data: bytes) -> None:
        if self._spacing:
            now = time.monotonic()
            self._sent_until = max(self._sent_until, now) + self._spacing
            time.sleep(max(self._sent_until - now - _BURST * self._spacing, 0))
        if self._header:
            self._number += 1
            header = _NUMBER_AND_SIZE.pack(self._number, self._header + len(data))
            data = header[: self._header] + data
        try:
            self._socket.send(data)
        except OSError:
            self.refused += 1
