"""Samples from GNU Radio's ZeroMQ sinks, with or without Pass Tags."""

import struct
from typing import Any

import pmt
import zmq
from gnuradio.ionosim.live.polling import SocketSource

_MAGIC = struct.pack("<HB", 0x5FF0, 1)
_HEADER = struct.Struct("<3xQQ")
"""After the magic number and the version: the index of the first sample, and the number of tags."""
_OFFSET = struct.Struct("<Q")


class ZmqSource(SocketSource):
    def __init__(self, address: str, kind: Any, subscribes: bool) -> None:
        self._socket = zmq.Context.instance().socket(zmq.SUB if subscribes else zmq.PULL)
        self._socket.linger = 0
        if subscribes:
            self._socket.subscribe(b"")
        try:
            self._socket.connect(address)
        except zmq.ZMQError as error:
            raise OSError(str(error)) from None
        super().__init__("ionosim_zmq_source", kind)
        # A publisher drops without a word, unless its headers count the samples.
        self.dropped = None if subscribes else 0
        self._next_index: int | None = None

    def _receive(self, patience: float) -> bool:
        if not self._socket.poll(patience * 1000):
            return False
        message = self._socket.recv_multipart()[-1]  # after the key, if there is one
        if message.startswith(_MAGIC) and (tagged := self._with_tags(message)):
            self._keep(*tagged)
        else:
            self._keep(message)
        return True

    def _with_tags(self, message: bytes) -> tuple[memoryview, list[tuple[int, Any, Any]]] | None:
        """None if it only begins like a header, as one message of samples in 2²⁴ does."""
        try:
            (first, count), at, tags = _HEADER.unpack_from(message), _HEADER.size, []
            if count * _OFFSET.size > len(message):
                return None
            for _ in range(count):
                (offset,), parts = _OFFSET.unpack_from(message, at), []
                at += _OFFSET.size
                for _ in ("key", "value", "source"):
                    parts.append(pmt.deserialize_str(message[at:]))
                    at += len(pmt.serialize_str(parts[-1]))
                tags.append((offset - first, parts[0], parts[1]))
        except (struct.error, RuntimeError, ValueError):
            return None
        samples = memoryview(message)[at:]
        has_gap = self._next_index is not None and first > self._next_index
        self.dropped = (self.dropped or 0) + has_gap
        self._next_index = first + len(samples) // self._kind.itemsize
        return samples, [tag for tag in tags if tag[0] >= 0]
