"""The frames of a NovAtel binary log."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ionosim.gnss.readers import binary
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
    # Over a frame and its own CRC, the CRC is 0.
    layout = binary.Framing(SYNC, _HEADER.size, _size, lambda frame: not crc(frame))
    for frame in binary.frames(chunks, layout, findings):
        header, message, _, week, millisecond = _HEADER.unpack_from(frame)
        yield Frame(message, week * WEEK + millisecond / 1000, frame[header:-_CRC_BYTES])


def _size(head: bytes) -> int:
    header, _, length, _, _ = _HEADER.unpack(head)
    return max(header, _HEADER.size) + length + _CRC_BYTES
