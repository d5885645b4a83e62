"""WAV and RF64.

libsndfile refuses KiwiSDR's many data chunks, hides the centre frequency in `auxi`, and cannot
write to a pipe, so the container is handled here.
"""

import contextlib
import re
import struct
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, cast

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.errors import IonosimError, warn
from ionosim.io import raw, sound_file, stereo
from ionosim.io.encoding import Encoding
from ionosim.io.output import can_rewrite, move_bytes
from ionosim.io.recording import (
    Layout,
    Recording,
    Span,
    decoded,
    in_spans,
    read_pipe,
)

_UNKNOWN_SIZE = 2**32 - 1
_LARGEST_RIFF = _UNKNOWN_SIZE - 1
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_AUXI_SIZE, _AUXI_FREQUENCY = 68, 32
_LARGEST_HEADER = 2**20
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_][A-Za-z0-9_ ]{3}")
_XML_FREQUENCY = re.compile(rb'RadioCenterFreq="(\d{1,12})"')
_DESCRIPTIONS = (b"fmt ", b"auxi", b"LIST")
_LONGEST_DESCRIPTION = 2**14


def read_file(path: Path, stereo_is_iq: bool | None) -> Recording:
    """`stereo_is_iq` says whether its channels are pairs of I and Q; None goes by the file."""
    heads: dict[bytes, bytes] = {}
    warnings, has_data, auxi_leads = [], False, False
    with path.open("rb") as stream:
        _check_signature(stream.read(12))
        for name, offset, length, claimed in _chunks(path):
            if name in _DESCRIPTIONS:
                stream.seek(offset)
                heads[name] = stream.read(min(length, _LONGEST_DESCRIPTION))
            auxi_leads |= name == b"auxi" and not has_data
            has_data |= name == b"data"
            if name == b"data" and (claimed - length) % 2**32:
                warnings = [
                    f"it holds {length} bytes of samples where its header says {claimed}: "
                    "it was cut off or never closed, and is read to its end"
                ]
    if len(form := heads.get(b"fmt ", b"")) >= 16 and not _encoding(form):
        return sound_file.read_file(path, stereo_is_iq, "WAV")

    def spans() -> Iterator[Span]:
        return ((at, length) for name, at, length, _ in _chunks(path) if name == b"data")

    recording = in_spans(path, spans, _layout(heads)).warned(*warnings)
    evidence = stereo.by_labels(heads.get(b"LIST", b"").decode("latin-1"), path)
    if not evidence and auxi_leads and recording.layout.frequency:
        evidence = True, "its header"
    return stereo.interpreted(recording, stereo_is_iq, evidence)


def read_stream(stream: BinaryIO, stereo_is_iq: bool | None) -> Recording:
    """A pipe's header may not know its length, so the samples run to the end.

    Only if the header counts further chunks after them are those told from samples.
    """
    _check_signature(signature := stream.read(12))
    heads, offset = {}, 4
    while (head := stream.read(8))[:4] != b"data":
        length = int.from_bytes(head[4:], "little")
        if len(head) < 8 or length > _LARGEST_HEADER:
            raise IonosimError("has no samples after its WAV header")
        heads[head[:4]] = stream.read(length + length % 2)
        offset += 8 + length + length % 2
    layout = _layout(heads)
    total, size = (int.from_bytes(part[4:8], "little") for part in (signature, head))
    if len(sizes := heads.get(b"ds64", b"")) >= 16:
        total, size = struct.unpack_from("<QQ", sizes)
    if size and total != _UNKNOWN_SIZE and total > offset + 8 + size:
        stream = cast(BinaryIO, _DataChunks(stream, size))
    recording = Recording(layout, lambda: decoded(read_pipe(stream, layout), layout))
    evidence = (True, "its header") if layout.frequency else None
    return stereo.interpreted(recording, stereo_is_iq, evidence)


class _DataChunks:
    """The samples of a pipe, from the start of a data chunk of `size` bytes on."""

    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream, self._left, self._padding = stream, size, size % 2

    def read1(self, most: int) -> bytes:
        while not self._left:
            padding, head = self._stream.read(self._padding), self._stream.read(8)
            if not head or head[:3] in (b"TAG", b"ID3"):
                return b""
            length = int.from_bytes(head[4:], "little")
            if len(head) < 8 or not _CHUNK_NAME.match(head):  # so the length was stale
                self._left = sys.maxsize
                return padding + head
            self._padding = length % 2
            if head[:4] == b"data":
                self._left = length
            elif sum(map(len, self._pieces(length))) < length:
                raise IonosimError("the input is cut off, or its WAV header has a wrong length")
        data = self._stream.read1(min(most, self._left))  # type: ignore[attr-defined]
        self._left -= len(data)
        return data

    def _pieces(self, length: int) -> Iterator[bytes]:
        for start in range(0, length, _LARGEST_HEADER):
            yield self._stream.read(min(_LARGEST_HEADER, length - start))


def storable(encoding: Encoding) -> Encoding:
    """The nearest encoding that WAV has."""
    kind = "f" if encoding.kind == "f" else "u" if encoding.bits == 8 else "i"
    return replace(encoding, kind=kind, order="<")


@contextlib.contextmanager
def writer(stream: BinaryIO, layout: Layout) -> Iterator[raw.Write]:
    """A file turns into RF64 by itself above 4 GiB. A pipe keeps its header of unknown length."""
    is_file = can_rewrite(stream)
    start, size = stream.tell() if is_file else 0, 0
    first = header(layout, None)
    if is_file and layout.frames:
        expected = header(layout, layout.frames * layout.frame_size)
        if len(expected) > len(first):  # RF64 from the start saves moving the samples
            first = expected
    if layout.frequency and not _auxi(layout):
        warn(f"WAV cannot hold a centre frequency of {pretty(layout.frequency, 'Hz')}: write SigMF")
    elif _auxi_after(layout) and not is_file:
        warn("WAV audio in a pipe has no place for the centre frequency: write a file to keep it")
    if stereo.remark(layout) and not is_file:
        kind = "iq" if layout.encoding.is_complex else "audio"
        warn(f"WAV in a pipe cannot say what its channels are: read it with --stereo {kind}")
    stream.write(first)
    with raw.writer(stream, layout) as write:

        def counted(samples: Array) -> int:
            nonlocal size
            size += samples.shape[-1] * layout.frame_size
            return write(samples)

        yield counted
    if is_file:
        final = header(layout, size)
        if len(final) != len(first):
            move_bytes(stream, start + len(first), start + len(final), size)
        stream.seek(start)
        stream.write(final)
        stream.seek(start + len(final) + size)
        stream.write(trailer(layout, size))
        if len(final) < len(first):
            stream.truncate()


def header(layout: Layout, size: int | None) -> bytes:
    """For `size` bytes of samples and their `trailer`, or for as many as a pipe will bring.

    It is the plain 44 bytes, which is all that some programs read. Only the centre frequency of
    IQ, and RF64 for a file above 4 GiB, make it longer.
    """
    rate, encoding = round(layout.sample_rate or 0), layout.encoding
    if not 0 < rate < 2**32 or abs(rate - (layout.sample_rate or 0)) > 1e-6 * rate:
        raise IonosimError(f"WAV cannot hold a rate of {layout.sample_rate} S/s: write SigMF")
    channels = layout.channels * (2 if encoding.is_complex else 1)
    per_second = min(rate * layout.frame_size, _UNKNOWN_SIZE)
    tag = _FLOAT if encoding.kind == "f" else _PCM
    body = b"fmt " + struct.pack(
        "<IHHIIHH", 16, tag, channels, rate, per_second, layout.frame_size, encoding.bits
    )
    if encoding.is_complex:
        body += _auxi(layout)
    if size is None:
        return b"RIFF\xff\xff\xff\xffWAVE" + body + b"data\xff\xff\xff\xff"
    total = 4 + len(body) + 8 + size + len(trailer(layout, size))
    if total > _LARGEST_RIFF:
        frames = size // layout.frame_size
        sizes = b"ds64" + struct.pack("<IQQQI", 28, total + 36, size, frames, 0)
        return b"RF64\xff\xff\xff\xffWAVE" + sizes + body + b"data\xff\xff\xff\xff"
    return b"RIFF" + struct.pack("<I", total) + b"WAVE" + body + b"data" + struct.pack("<I", size)


def trailer(layout: Layout, size: int) -> bytes:
    """What follows `size` bytes of samples: padding, audio's frequency, and a comment."""
    return bytes(size % 2) + _auxi_after(layout) + _comment(layout)


def _comment(layout: Layout) -> bytes:
    if not (text := stereo.remark(layout).encode()):
        return b""
    text += bytes(2 - len(text) % 2)
    return b"LIST" + struct.pack("<I8sI", 12 + len(text), b"INFOICMT", len(text)) + text


def _auxi(layout: Layout) -> bytes:
    """The chunk with the centre frequency, if there is one that it can hold."""
    if not (layout.frequency and 0 < layout.frequency < _UNKNOWN_SIZE):
        return b""
    values = struct.pack("<II", round(layout.frequency), round(layout.sample_rate or 0))
    body = (bytes(_AUXI_FREQUENCY) + values).ljust(_AUXI_SIZE, b"\0")
    return b"auxi" + struct.pack("<I", _AUXI_SIZE) + body


def _auxi_after(layout: Layout) -> bytes:
    return b"" if layout.encoding.is_complex else _auxi(layout)


def _check_signature(head: bytes) -> None:
    if head[:4] not in (b"RIFF", b"RF64", b"BW64") or head[8:] != b"WAVE":
        raise IonosimError("is not a WAV file: give its --format" if head else "is empty")


def _chunks(path: Path) -> Iterator[tuple[bytes, int, int, int]]:
    """Name, offset, true length and claimed length of each chunk."""
    size, offset, long_size = path.stat().st_size, 12, None
    with path.open("rb") as stream:

        def head_at(position: int) -> bytes:
            stream.seek(position)
            return stream.read(8)

        def is_boundary(position: int, depth: int = 1 if size < 2**32 else 2) -> bool:
            """Whether chunks or the end follow. Past 4 GiB, samples may spell one that fits."""
            head = head_at(position + position % 2)
            if len(head) < 8 or head[:3] in (b"TAG", b"ID3") or not depth:
                return position <= size + 2**16
            following = position + position % 2 + 8 + int.from_bytes(head[4:], "little")
            return bool(_CHUNK_NAME.match(head)) and is_boundary(following, depth - 1)

        while len(head := head_at(offset)) == 8 and _CHUNK_NAME.match(head):
            name, claimed, offset = head[:4], int.from_bytes(head[4:], "little"), offset + 8
            if name == b"ds64":
                long_size = int.from_bytes(stream.read(16)[8:], "little")
            if name == b"data" and claimed == _UNKNOWN_SIZE:
                claimed = size - offset if long_size is None else long_size
            length = min(claimed, size - offset)
            if name == b"data":
                # The length may be stale, or have wrapped at 4 GiB.
                unwrapped = length + (size - offset - length) // 2**32 * 2**32
                fitting = (each for each in (length, unwrapped) if is_boundary(offset + each))
                length = next(fitting, size - offset)
            yield name, offset, length, claimed
            offset += length + length % 2


def _encoding(form: bytes) -> Encoding | None:
    """Of one channel; None for a codec."""
    tag, bits = struct.unpack_from("<H12xH", form)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(form[24:26], "little")
    if bits not in {_PCM: (8, 16, 24, 32), _FLOAT: (32, 64)}.get(tag, ()):
        return None
    return storable(Encoding(False, "f" if tag == _FLOAT else "i", bits))


def _layout(heads: dict[bytes, bytes]) -> Layout:
    form = heads.get(b"fmt ", b"")
    if len(form) < 16:
        raise IonosimError("is cut off or damaged: its WAV header has no format")
    if not (encoding := _encoding(form)):
        raise IonosimError("is a WAV of neither PCM nor floats, which is read from files only")
    channels, rate = struct.unpack_from("<2xHI", form)
    return Layout(encoding, channels, rate or None, frequency=_frequency(heads.get(b"auxi", b"")))


def _frequency(auxi: bytes) -> float | None:
    """Hz. SDR Console fills this chunk with XML, in UTF-16."""
    if b"<" not in auxi[:4]:
        return int.from_bytes(auxi[_AUXI_FREQUENCY:][:4], "little") or None
    match = _XML_FREQUENCY.search(auxi.replace(b"\0", b""))
    return int(match[1]) if match else None
