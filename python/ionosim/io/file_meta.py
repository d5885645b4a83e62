"""What GNU Radio's File Meta Sink writes: segments whose headers are inline, or in FILE.hdr."""

import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ionosim._util.units import pretty
from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Breaks, Layout, Recording, Span, in_spans

DETACHED = ".hdr"
_HEADER_BYTES = 149
_MOST_EXTRA_BYTES = 2**16
_TYPES = {0: ("i", 8), 1: ("i", 16), 2: ("i", 32), 3: ("i", 32), 5: ("f", 32), 6: ("f", 64)}
# A serialised PMT starts with a byte for its type. The tuple is that of a time.
_NUMBERS = {3: ">i", 4: ">d", 11: ">Q", 12: ">5xQxd", 13: ">q"}


class _Segment(NamedTuple):
    span: Span
    is_cut: bool
    header: bytes


def headers_of(path: Path) -> Path:
    return path.with_name(path.name + DETACHED)


def read_file(path: Path, is_detached: bool) -> Recording:
    headers = headers_of(path) if is_detached else path
    first = next(_segments(path, headers), None)
    if first is None:
        raise IonosimError("is cut off within its File Meta header")
    layout, rate = _layout(first.header), _value(first.header, "rx_rate")
    breaks, warnings = Breaks(), {}
    frame, time, since_time, since_stamp = 0, _value(first.header, "rx_time"), 0, 0
    for (_, length), is_cut, header in _segments(path, headers):
        if is_cut:
            warnings["cut"] = "it was cut off or never closed, and is read to its end"
        if _value(header, "rx_rate") != rate and length:
            warnings["rate"] = f"its sample rate changes, but is taken as {pretty(rate, 'S/s')}"
        breaks.tuned(frame, _value(header, "rx_freq", required=False))
        # A header that another tag began repeats the time, and the sink counts on from that.
        if (now := _value(header, "rx_time")) != time and rate:
            passed = (now[0] - time[0]) + (now[1] - time[1])
            misses = [passed - frames / rate for frames in (since_stamp, since_time)]
            if min(map(abs, misses)) * rate > 1.5 and frame:
                breaks.gap(frame, pretty(misses[1], "s"))
            since_time = since_time - since_stamp if abs(misses[0]) * rate <= 1.5 else 0
            time = now
        since_stamp = length // layout.frame_size
        frame, since_time = frame + since_stamp, since_time + since_stamp
    layout = Layout(layout.encoding, layout.channels, rate or None, frequency=breaks.frequency)
    recording = in_spans(path, lambda: (each.span for each in _segments(path, headers)), layout)
    return recording.with_files(headers).warned(*warnings.values(), *breaks.warnings())


def _segments(path: Path, headers: Path) -> Iterator[_Segment]:
    size, headers_size = path.stat().st_size, headers.stat().st_size
    at = start = 0
    with headers.open("rb") as stream:
        while at + _HEADER_BYTES <= headers_size:
            stream.seek(at)
            header = stream.read(_HEADER_BYTES)
            header_length, claimed = _value(header, "strt"), _value(header, "bytes")
            if header_length < _HEADER_BYTES or claimed < 0:
                raise IonosimError(f"has a damaged File Meta header at byte {at}")
            header += stream.read(min(header_length - _HEADER_BYTES, _MOST_EXTRA_BYTES))
            at += header_length
            if headers == path:
                start = at
            # The sink fills in a segment's length when it ends, so the last may have none.
            stream.seek(min(at, headers_size))
            is_open = not claimed and b"rx_rate" not in stream.read(_HEADER_BYTES)
            left = max(size - start, 0)
            length = left if is_open else min(claimed, left)
            yield _Segment((start, length), length != claimed, header)
            start += length
            if headers == path:
                at = start


def _layout(header: bytes) -> Layout:
    """Items that are vectors are taken as channels."""
    number, item_size = _value(header, "type"), _value(header, "size")
    if number not in _TYPES:
        raise IonosimError(f"holds File Meta items of type {number}, which are not read")
    encoding = Encoding(bool(_value(header, "cplx")), *_TYPES[number])
    is_interleaved = encoding.is_complex and 2 * item_size == encoding.size
    if item_size % encoding.size and not is_interleaved:
        raise IonosimError(f"has File Meta items of {item_size} bytes, but of {encoding.datatype}")
    return Layout(encoding, 1 if is_interleaved else item_size // encoding.size)


def _value(header: bytes, key: str, required: bool = True) -> Any:
    symbol = re.escape(struct.pack(">BH", 2, len(key)) + key.encode())
    if match := re.search(symbol + b"(.)", header, re.DOTALL):
        kind = match[1][0]
        if key == "cplx" and kind in (0, 1):
            return kind == 0
        fits = (kind == 12) == (key == "rx_time") and (kind != 4 or key.startswith("rx_"))
        if (
            fits
            and kind in _NUMBERS
            and match.end() + struct.calcsize(_NUMBERS[kind]) <= len(header)
        ):
            values = struct.unpack_from(_NUMBERS[kind], header, match.end())
            if all(abs(value) < 2**63 for value in values):
                return values if kind == 12 else values[0]
    if required:
        raise IonosimError(f"has a damaged File Meta header, with no {key}")
    return None
