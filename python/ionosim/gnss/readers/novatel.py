"""The frames of a NovAtel binary log."""

import itertools
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ionosim.gnss.records import WEEK, Findings

SYNC = b"\xaa\x44\x12"
_HEADER = struct.Struct("<3xBH2xH4xHI8x")
_CRC_BYTES = 4


class Frame(NamedTuple):
    message: int
    time: float
    """s since the GPS epoch; below one week until the receiver knows the time."""
    body: bytes


def crc(data: bytes) -> int:
    """CRC-32 that starts from 0 and is not inverted at the end."""
    return zlib.crc32(data, 0xFFFFFFFF) ^ 0xFFFFFFFF


def frames(chunks: Iterable[bytes], findings: Findings) -> Iterator[Frame]:
    """Those whose CRC is right. Text and noise between them are passed over."""
    data = b""
    for chunk in itertools.chain(chunks, [None]):
        data, done = data + (chunk or b""), 0
        while (start := data.find(SYNC, done)) >= 0:
            end = start + _HEADER.size
            if end <= len(data):
                header, message, length, week, millisecond = _HEADER.unpack_from(data, start)
                end = start + max(header, _HEADER.size) + length + _CRC_BYTES
            if end > len(data) and chunk is not None:
                break
            done = start + 1
            if end > len(data):
                findings.skipped["cut-off messages"] += 1
            elif crc(data[start:end]):  # over a frame and its own CRC it is 0
                findings.skipped["messages with a bad CRC"] += 1
            else:
                done = end
                body = data[start + header : end - _CRC_BYTES]
                yield Frame(message, week * WEEK + millisecond / 1000, body)
        data = data[start if start >= 0 else max(done, len(data) - len(SYNC) + 1) :]
