"""SDRangel's .sdriq: a header of 32 bytes, then IQ of 16 bits, or of 24 bits within 32."""

import struct
import zlib
from pathlib import Path

from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording, in_spans

_HEADER = struct.Struct("<IQ8xI4xI")


def has_header(head: bytes) -> bool:
    """It has no signature, but its checksum serves as one."""
    if len(head) < _HEADER.size:
        return False
    _, _, bits, checksum = _HEADER.unpack_from(head)
    return bits in (16, 24) and checksum == zlib.crc32(head[: _HEADER.size - 4])


def read_file(path: Path) -> Recording:
    with path.open("rb") as stream:
        head = stream.read(_HEADER.size).ljust(_HEADER.size, b"\0")
    rate, frequency, bits, checksum = _HEADER.unpack(head)
    if not rate or bits not in (16, 24) or (checksum and not has_header(head)):
        raise IonosimError("has no whole .sdriq header: mend it with SDRangel's rescuesdriq")
    encoding = Encoding(True, "i", 16) if bits == 16 else Encoding(True, "i", 32, used_bits=24)
    layout = Layout(encoding, 1, rate, frequency=frequency or None)
    return in_spans(path, lambda: [(_HEADER.size, path.stat().st_size - _HEADER.size)], layout)
