"""WAV and RF64.

libsndfile refuses KiwiSDR's many data chunks, hides the centre frequency in `auxi`, and cannot
write to a pipe, so the container is handled here.
"""

import contextlib
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from ionosim.errors import IonosimError
from ionosim.io import raw
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording, Span, decoded, read_pipe, read_spans

_UNKNOWN_SIZE = 2**32 - 1
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_AUXI_SIZE, _AUXI_FREQUENCY = 68, 32
_LARGEST_HEADER = 2**20
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_][A-Za-z0-9_ ]{3}")
_FREQUENCY_IN_NAME = re.compile(r"^\d{8}T\d{6}Z_(\d+)_|_(\d+)(k?)Hz")


def read_file(path: Path, stereo_is_iq: bool) -> Recording:
    size, heads, warnings = path.stat().st_size, {}, []
    with path.open("rb") as stream:
        _check_signature(stream.read(12))
        for name, offset, length, claimed in _chunks(path):
            if name in (b"fmt ", b"auxi"):
                stream.seek(offset)
                heads[name] = stream.read(min(length, 64))
            elif name == b"data" and claimed != length:
                warnings = [
                    f"{path} holds {length} bytes of samples where its header says {claimed}: "
                    "it was cut off or never closed, and is read to its end"
                ]
    layout = _layout(heads, stereo_is_iq)

    def spans() -> Iterator[Span]:
        return ((at, length) for name, at, length, _ in _chunks(path) if name == b"data")

    frames = sum(length // layout.frame_size for _, length in spans())
    if not frames:
        raise IonosimError(f"is empty: its {size} bytes hold no samples")
    layout = replace(layout, frames=frames, frequency=layout.frequency or _named_frequency(path))
    return Recording(
        layout, lambda: decoded(read_spans(path, spans(), layout), layout), (path,), tuple(warnings)
    )


def read_stream(stream: BinaryIO, stereo_is_iq: bool) -> Recording:
    """A pipe's header cannot know its length, so the samples run to the end."""
    _check_signature(stream.read(12))
    heads = {}
    while (head := stream.read(8))[:4] != b"data":
        length = int.from_bytes(head[4:], "little")
        if len(head) < 8 or length > _LARGEST_HEADER:
            raise IonosimError("has no samples after its WAV header")
        heads[head[:4]] = stream.read(length + length % 2)
    layout = _layout(heads, stereo_is_iq)
    return Recording(layout, lambda: decoded(read_pipe(stream, layout), layout))


def storable(encoding: Encoding) -> Encoding:
    """The nearest encoding that WAV has."""
    kind = "f" if encoding.kind == "f" else "u" if encoding.bits == 8 else "i"
    return replace(encoding, kind=kind, order="<")


@contextlib.contextmanager
def writer(stream: BinaryIO, layout: Layout) -> Iterator[raw.Write]:
    """Turns into RF64 by itself above 4 GiB."""
    stream.write(blank := header(layout, None))
    with raw.writer(stream, layout) as write:
        yield write
    if stream.seekable():
        size = stream.tell() - len(blank)
        stream.write(bytes(size % 2))
        stream.seek(0)
        stream.write(header(layout, size))


def header(layout: Layout, size: int | None) -> bytes:
    """For `size` bytes of samples, or for as many as a pipe will bring. Its length is fixed."""
    rate, encoding = round(layout.sample_rate or 0), layout.encoding
    if not 0 < rate < 2**32 or abs(rate - (layout.sample_rate or 0)) > 1e-6 * rate:
        raise IonosimError(f"WAV cannot hold a rate of {layout.sample_rate} S/s: write SigMF")
    channels = layout.channels * (2 if encoding.is_complex else 1)
    per_second = min(rate * layout.frame_size, _UNKNOWN_SIZE)
    tag = _FLOAT if encoding.kind == "f" else _PCM
    body = b"fmt " + struct.pack(
        "<IHHIIHH", 16, tag, channels, rate, per_second, layout.frame_size, encoding.bits
    )
    if layout.frequency and 0 < layout.frequency < _UNKNOWN_SIZE:
        auxi = bytes(_AUXI_FREQUENCY) + struct.pack("<II", round(layout.frequency), rate)
        body += b"auxi" + struct.pack("<I", _AUXI_SIZE) + auxi.ljust(_AUXI_SIZE, b"\0")
    total = _UNKNOWN_SIZE if size is None else 4 + 36 + len(body) + 8 + size + size % 2
    if size is not None and total >= _UNKNOWN_SIZE:
        sizes = b"ds64" + struct.pack("<IQQQI", 28, total, size, size // layout.frame_size, 0)
        return b"RF64\xff\xff\xff\xffWAVE" + sizes + body + b"data\xff\xff\xff\xff"
    spare = b"JUNK" + struct.pack("<I", 28) + bytes(28)
    data = b"data" + struct.pack("<I", _UNKNOWN_SIZE if size is None else size)
    return b"RIFF" + struct.pack("<I", total) + b"WAVE" + spare + body + data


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

        while len(head := head_at(offset)) == 8 and _CHUNK_NAME.match(head):
            name, claimed, offset = head[:4], int.from_bytes(head[4:], "little"), offset + 8
            if name == b"ds64":
                long_size = int.from_bytes(stream.read(16)[8:], "little")
            if name == b"data" and claimed == _UNKNOWN_SIZE:
                claimed = size - offset if long_size is None else long_size
            length = min(claimed, size - offset)
            if name == b"data" and len(after := head_at(offset + length + length % 2)) == 8:
                # What follows is no chunk, so the length is stale, or has wrapped at 4 GiB.
                fits = offset + length + int.from_bytes(after[4:], "little") <= size + 2**16
                if not (_CHUNK_NAME.match(after) and fits) and after[:3] not in (b"TAG", b"ID3"):
                    length = size - offset
            yield name, offset, length, claimed
            offset += length + length % 2


def _layout(heads: dict[bytes, bytes], stereo_is_iq: bool) -> Layout:
    form, auxi = heads.get(b"fmt ", b""), heads.get(b"auxi", b"")
    if len(form) < 16:
        raise IonosimError("is cut off or damaged: its WAV header has no format")
    tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", form)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(form[24:26], "little")
    if bits not in {_PCM: (8, 16, 24, 32), _FLOAT: (32, 64)}.get(tag, ()):
        raise IonosimError(f"has WAV format {tag} with {bits} bits; only PCM and float are read")
    is_iq = channels == 2 and stereo_is_iq
    encoding = storable(Encoding(is_iq, "f" if tag == _FLOAT else "i", bits))
    # SDR Console puts XML into a chunk of this name.
    is_binary = b"<" not in auxi[:3]
    frequency = int.from_bytes(auxi[_AUXI_FREQUENCY:][:4], "little") if is_binary else 0
    return Layout(encoding, 1 if is_iq else channels, rate or None, frequency=frequency or None)


def _named_frequency(path: Path) -> float | None:
    """KiwiSDR and SDR# put it into the file's name."""
    match = _FREQUENCY_IN_NAME.search(path.name)
    return float(match[1] or match[2]) * (1e3 if match[3] else 1) if match else None
