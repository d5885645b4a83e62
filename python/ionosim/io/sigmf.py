"""SigMF, as a pair or an archive. The sigmf package maps whole files; here they are streamed."""

import contextlib
import hashlib
import json
import math
import tarfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from ionosim.errors import IonosimError, shown
from ionosim.io import raw
from ionosim.io.encoding import Encoding
from ionosim.io.recording import (
    Layout,
    Recording,
    Span,
    decoded,
    frame_reader,
    read_spans,
    whole_frames,
)

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_SPECIFICATION = "1.2.0"
_LARGEST_META = 2**26
_OF_THE_OLD_DATA = ("sha512", "dataset", "trailing_bytes", "metadata_only", "data_doi", "meta_doi")


def partner(path: Path, suffix: str) -> Path:
    """The other file of a pair, in whatever case it exists."""
    spellings = [path.with_suffix(suffix), path.with_suffix(suffix.upper())]
    if path.suffix.lower() == suffix:
        return path
    return next((name for name in spellings if name.exists()), spellings[0])


def read_document(path: Path) -> tuple[dict[str, Any], Path, Span | None]:
    """The metadata, the file of the samples, and their place if that is an archive."""
    if path.suffix.lower() != ARCHIVE:
        with partner(path, META).open("rb") as stream:
            document = _parse(stream.read(_LARGEST_META + 1))
        name = document["global"].get("core:dataset")
        return document, path.parent / Path(str(name)).name if name else partner(path, DATA), None
    try:
        with tarfile.open(path, "r:") as archive:
            files = [m for m in archive if m.isreg() and not Path(m.name).name.startswith("._")]
            metas, datas = (
                [m for m in files if m.name.lower().endswith(end)] for end in (META, DATA)
            )
            if len(metas) != 1 or len(datas) != 1:
                raise IonosimError(f"holds {len(datas)} recordings, not one: unpack it with tar")
            meta = archive.extractfile(metas[0])
            text = meta.read(_LARGEST_META + 1) if meta else b""
    except tarfile.TarError as error:
        raise IonosimError(f"is cut off, or is no uncompressed SigMF archive ({error})") from None
    return _parse(text), path, (datas[0].offset_data, datas[0].size)


def read_file(path: Path) -> Recording:
    document, data, place = read_document(path)
    start, size = place or (0, data.stat().st_size)
    top, captures = document["global"], document["captures"]
    layout = Layout(
        Encoding.from_datatype(top.get("core:datatype")),
        _whole(top, "num_channels", 1),
        _number(top, "sample_rate"),
        frequency=_number(captures[0], "frequency") if captures else None,
        sigmf=document,
    )
    spans = list(_spans(captures, start, start + size - _whole(top, "trailing_bytes"), layout))
    frames = whole_frames(sum(length for _, length in spans), layout)
    layout = replace(layout, frames=frames)
    ends = (_whole(a, "sample_start") + _whole(a, "sample_count") for a in document["annotations"])
    short = max(ends, default=0) > frames + _whole(top, "offset")

    def checked() -> Iterator[bytes]:
        expected = top.get("core:sha512") if spans == [(start, size)] else None
        digest = hashlib.sha512()
        for piece in read_spans(data, spans, layout):
            if expected:
                digest.update(piece)
            yield piece
        if expected and digest.hexdigest() != str(expected).lower():
            raise IonosimError(f"{data} is cut off or altered: it does not match its core:sha512")

    warnings = (f"{data} ends before its annotations do, and may be cut off",) if short else ()
    files = (path, data) if place else (partner(path, META), data)
    read = frame_reader(data, lambda: spans, layout)
    return Recording(layout, lambda: decoded(checked(), layout), files, warnings, read)


def document_bytes(layout: Layout) -> bytes:
    """The metadata for new samples of this layout, keeping what it had from the old ones."""
    old = {"global": {}, "captures": [], "annotations": []} | layout.sigmf
    top = {
        k: v for k, v in old["global"].items() if k.removeprefix("core:") not in _OF_THE_OLD_DATA
    }
    top |= {
        "core:datatype": layout.encoding.datatype,
        "core:sample_rate": layout.sample_rate,
        "core:num_channels": layout.channels,
        "core:version": _SPECIFICATION,
    }
    captures = [
        {"core:sample_start": 0} | {k: v for k, v in capture.items() if k != "core:header_bytes"}
        for capture in old["captures"] or [{}]
    ]
    if layout.frequency is not None:
        captures[0]["core:frequency"] = layout.frequency
    annotations = sorted(old["annotations"], key=lambda note: _whole(note, "sample_start"))
    document = {"global": top, "captures": captures, "annotations": annotations}
    return json.dumps(document, indent=2).encode() + b"\n"


def stretched(document: dict[str, Any], ratio: float) -> dict[str, Any]:
    """The metadata for the same signal on `ratio` times as many samples."""
    moved = ("core:sample_start", "core:sample_count")
    return document | {
        part: [
            {key: int(value * ratio) if key in moved else value for key, value in entry.items()}
            for entry in document.get(part, [])
        ]
        for part in ("captures", "annotations")
    }


@contextlib.contextmanager
def archive_writer(stream: BinaryIO, layout: Layout, name: str) -> Iterator[raw.Write]:
    def head(suffix: str, size: int) -> bytes:
        member = tarfile.TarInfo(f"{name}/{name}{suffix}")
        member.size = size
        return member.tobuf(tarfile.GNU_FORMAT)

    meta = document_bytes(layout)
    stream.write(head(META, len(meta)) + meta + bytes(-len(meta) % tarfile.BLOCKSIZE))
    place = stream.tell()
    start = place + stream.write(head(DATA, 0))
    with raw.writer(stream, layout) as write:
        yield write
    size = stream.tell() - start
    stream.write(bytes(-size % tarfile.BLOCKSIZE + 2 * tarfile.BLOCKSIZE))
    stream.seek(place)
    stream.write(head(DATA, size))


def _spans(captures: list[dict[str, Any]], start: int, end: int, layout: Layout) -> Iterator[Span]:
    """Each capture's header bytes lie before its first sample."""
    sample = 0
    for capture in captures:
        if skipped := _whole(capture, "header_bytes"):
            first = _whole(capture, "sample_start") - _whole(layout.sigmf["global"], "offset")
            length = (max(first, 0) - sample) * layout.frame_size
            if length < 0 or start + length + skipped > end:
                raise IonosimError("is cut off, or its captures are out of order")
            yield start, length
            start, sample = start + length + skipped, max(first, 0)
    yield start, end - start


def _parse(text: bytes) -> dict[str, Any]:
    if len(text) > _LARGEST_META:
        raise IonosimError(f"has metadata beyond the limit of {_LARGEST_META} bytes")
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise IonosimError(f"its metadata is not valid JSON: {error}") from None
    if not (isinstance(document, dict) and isinstance(document.get("global"), dict)):
        raise IonosimError("its metadata has no 'global' object")
    for part in ("captures", "annotations"):
        entries = document.setdefault(part, [])
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            raise IonosimError(f"its metadata's '{part}' is not a list of objects")
        for entry in entries:
            _whole(entry, "sample_start")
            _whole(entry, "sample_count")
    return document


def _number(entry: dict[str, Any], key: str) -> float | None:
    value = entry.get(f"core:{key}")
    if value is not None and not (isinstance(value, int | float) and abs(value) < 2**63):
        raise IonosimError(f"its core:{key} = {shown(value)} is not a number")
    return value


def _whole(entry: dict[str, Any], key: str, default: int = 0) -> int:
    value = _number({f"core:{key}": default} | entry, key)
    if value is None or value < 0 or value != math.floor(value):
        raise IonosimError(f"its core:{key} = {shown(value)} is not a whole number")
    return int(value)
