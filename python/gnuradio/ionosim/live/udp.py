"""Bare samples in UDP datagrams. GNU Radio's own source cannot be kept to one interface."""

import select
import socket
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio.ionosim.base import Block

from ionosim._util.arrays import Array

_PAYLOAD = 1472
_LARGEST_DATAGRAM = 2**16
_SO_RXQ_OVFL = 40  # Linux: report the datagrams dropped for want of room


class UdpSource(Block):
    def __init__(self, address: tuple[str, int], kind: Any) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**24)
        if sys.platform == "linux":
            self._socket.setsockopt(socket.SOL_SOCKET, _SO_RXQ_OVFL, 1)
        self._socket.bind(address)
        super().__init__("ionosim_udp_source", 0, 1, 0, kind)
        self._received = bytearray()
        self.dropped = self.partial = 0

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        output = output_items[0]
        patience = 0.0 if self._received else 0.1
        while (
            len(self._received) < output.nbytes
            and select.select([self._socket], [], [], patience)[0]
        ):
            data, notes, _, _ = self._socket.recvmsg(_LARGEST_DATAGRAM, socket.CMSG_SPACE(4))
            # A stray datagram must not shift the bytes of all later samples.
            spare = len(data) % output.itemsize
            self._received += data[: len(data) - spare]
            self.partial += spare > 0
            for _, _, count in notes:
                self.dropped = int.from_bytes(count, sys.byteorder)
            patience = 0
        size = min(len(self._received), output.nbytes)
        output.view(np.uint8)[:size] = np.frombuffer(self._received[:size], np.uint8)
        del self._received[:size]
        return size // output.itemsize


class UdpSink(Block):
    def __init__(self, address: tuple[str, int], kind: Any) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.connect(address)
        super().__init__("ionosim_udp_sink", 1, 0, 0, kind)
        self.refused = 0

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        data = inputs[0].view(np.uint8).data
        for start in range(0, len(data), _PAYLOAD):
            try:
                self._socket.send(data[start : start + _PAYLOAD])
            except OSError:
                self.refused += 1
