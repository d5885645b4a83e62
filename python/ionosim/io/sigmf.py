"""SigMF, as a pair or an archive. The sigmf package maps whole files; here they are streamed."""

import contextlib
import hashlib
import itertools
import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, BinaryIO

from ionosim._util.units import pretty
from ionosim.errors import IonosimError, shown
from ionosim.io import raw, sigmf_archive
from ionosim.io.encoding import Encoding
from ionosim.io.recording import (
    Breaks,
    Layout,
    Opener,
    Recording,
    Span,
    decoded,
    frame_reader,
    read_spans,
    whole_frames,
)
from ionosim.io.sigmf_archive import ARCHIVE as ARCHIVE
from ionosim.io.sigmf_archive import DATA as DATA
from ionosim.io.sigmf_archive import META as META

EXTENSION = "ionosim"
_EXTENSION_VERSION = "1.2.0"
_SPECIFICATION = "1.2.0"
_LARGEST_META = 2**26
_OF_THE_OLD_DATA = ("sha512", "dataset", "trailing_bytes", "metadata_only", "data_doi", "meta_doi")
_DATETIME = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?Z?")
_CLOCKS_AGREE = 1e-3
"""The share by which a recorder's time of day and its count of samples may part with no gap."""


def partner(path: Path, suffix: str) -> Path:
    """The other file of a pair, in whatever case it exists."""
    spellings = [path.with_suffix(suffix), path.with_suffix(suffix.upper())]
    if path.suffix.lower() == suffix:
        return path
    return next((name for name in spellings if name.exists()), spellings[0])


def read_document(path: Path) -> tuple[dict[str, Any], Path, Span | None]:
    """The metadata, the file of the samples, and their place if that is an archive."""
    return _located(path)[:3]


def read_file(path: Path) -> Recording:
    document, data, place, opener = _located(path)
    top, captures = document["global"], document["captures"]
    _check_is_readable(top, data)
    start, size = place or (0, data.stat().st_size)
    encoding, warnings = _encoding(top)
    rate = _number(top, "sample_rate")
    breaks = _breaks(captures, _whole(top, "offset"), rate)
    layout = Layout(
        encoding, _whole(top, "num_channels", 1), rate, None, breaks.frequency, document
    )
    spans = list(_spans(captures, start, start + size - _whole(top, "trailing_bytes"), layout))
    frames = whole_frames(sum(length for _, length in spans), layout)
    layout = replace(layout, frames=frames)
    ends = (_whole(a, "sample_start") + _whole(a, "sample_count") for a in document["annotations"])
    if max(ends, default=0) > frames + _whole(top, "offset"):
        warnings.append("its samples end before its annotations do, and may be cut off")

    def checked() -> Iterator[bytes]:
        expected = top.get("core:sha512") if spans == [(start, size)] else None
        digest = hashlib.sha512()
        for piece in read_spans(data, spans, layout, opener):
            if expected:
                digest.update(piece)
            yield piece
        if expected and digest.hexdigest() != str(expected).lower():
            raise IonosimError(f"{data} is cut off or altered: it does not match its core:sha512")

    files = (path,) if place else (partner(path, META), data)
    read = None if opener else frame_reader(data, lambda: spans, layout)
    recording = Recording(layout, lambda: decoded(checked(), layout), files, read=read)
    return recording.warned(*warnings, *breaks.warnings())


def with_own_field(document: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    """With a global field of our extension, which is declared."""
    top = document.get("global", {})
    others = [entry for entry in _extensions(top) if entry.get("name") != EXTENSION]
    ours = {"name": EXTENSION, "version": _EXTENSION_VERSION, "optional": True}
    fields = {"core:extensions": [*others, ours], f"{EXTENSION}:{name}": value}
    return document | {"global": top | fields}


def document_bytes(layout: Layout) -> bytes:
    """The metadata for new samples of this layout, keeping what it had from the old ones."""
    old = {"global": {}, "captures": [], "annotations": []} | layout.sigmf
    # SDRangel's fields would tell it that full scale is at 24 bits.
    top = {
        key: value
        for key, value in old["global"].items()
        if key.removeprefix("core:") not in _OF_THE_OLD_DATA and not key.startswith("sdrangel:")
    }
    top |= {
        "core:datatype": layout.encoding.datatype,
        "core:sample_rate": layout.sample_rate,
        "core:num_channels": layout.channels,
        "core:version": _SPECIFICATION,
    }
    captures = [
        {"core:sample_start": _whole(top, "offset")}
        | {k: v for k, v in capture.items() if k != "core:header_bytes"}
        for capture in old["captures"] or [{}]
    ]
    if layout.frequency is not None:
        captures[0]["core:frequency"] = layout.frequency
    annotations = sorted(old["annotations"], key=lambda note: _whole(note, "sample_start"))
    document = {"global": top, "captures": captures, "annotations": annotations}
    return json.dumps(document, indent=2).encode() + b"\n"


def stretched(document: dict[str, Any], ratio: float) -> dict[str, Any]:
    """The metadata for the same signal on `ratio` times as many samples, from the same first."""
    captures = document.get("captures", [])
    origins = {
        "core:sample_start": _whole(document.get("global", {}), "offset"),
        "core:sample_count": 0,
        "core:global_index": _whole(captures[0], "global_index") if captures else 0,
    }

    def moved(key: str, value: Any) -> Any:
        if key not in origins:
            return value
        origin = origins[key] if value >= origins[key] else 0  # some writers leave the offset out
        return origin + int((value - origin) * ratio)

    return document | {
        part: [{k: moved(k, v) for k, v in entry.items()} for entry in document.get(part, [])]
        for part in ("captures", "annotations")
    }


@contextlib.contextmanager
def archive_writer(stream: BinaryIO, layout: Layout, name: str) -> Iterator[raw.Write]:
    with (
        sigmf_archive.around(stream, name, document_bytes(layout)),
        raw.writer(stream, layout) as write,
    ):
        yield write


def _located(path: Path) -> tuple[dict[str, Any], Path, Span | None, Opener | None]:
    if sigmf_archive.is_archive(path):
        text, place, opener = sigmf_archive.contents(path, _LARGEST_META + 1)
        return _parse(text), path, place, opener
    with partner(path, META).open("rb") as stream:
        document = _parse(stream.read(_LARGEST_META + 1))
    name = document["global"].get("core:dataset")
    data = path.parent / Path(str(name)).name if name else partner(path, DATA)
    return document, data, None, None


def _extensions(top: dict[str, Any]) -> list[dict[str, Any]]:
    listed = top.get("core:extensions")
    return (
        [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []
    )


def _check_is_readable(top: dict[str, Any], data: Path) -> None:
    for entry in _extensions(top):
        if entry.get("optional") is False and entry.get("name") not in (EXTENSION, "sdrangel"):
            raise IonosimError(
                f"requires the SigMF extension {shown(entry.get('name'))}, which gr-ionosim lacks; "
                "if its samples are plain, mark that as optional in core:extensions"
            )
    if top.get("core:metadata_only") and not data.exists():
        raise IonosimError("is metadata only, and has no samples")


def _encoding(top: dict[str, Any]) -> tuple[Encoding, list[str]]:
    datatype, warnings = top.get("core:datatype"), []
    if isinstance(datatype, str) and re.fullmatch(r"[cr]([iu](16|32)|f(32|64))", datatype):
        warnings.append(f"its datatype {datatype} has no byte order, and is read as {datatype}_le")
        datatype += "_le"
    encoding = Encoding.from_datatype(datatype)
    if top.get("sdrangel:rx_bits") == 24 and (encoding.kind, encoding.bits) == ("i", 32):
        encoding = replace(encoding, used_bits=24)
    return encoding, warnings


def _breaks(captures: list[dict[str, Any]], offset: int, rate: float | None) -> Breaks:
    def frame(capture: dict[str, Any]) -> int:
        first = _whole(capture, "sample_start")
        return first - offset if first >= offset else first

    breaks = Breaks()
    for capture in captures:
        breaks.tuned(frame(capture), _number(capture, "frequency"))
    for before, after in itertools.pairwise(captures):
        count = frame(after) - frame(before)
        if "core:global_index" in after:
            index = _whole(before, "global_index", _whole(before, "sample_start"))
            if abs(lost := _whole(after, "global_index") - index - count) > 1:
                breaks.gap(frame(after), f"{lost} samples")
                continue
        if rate and (begin := _moment(before)) and (end := _moment(after)):
            missing = end[0] - begin[0] - count / rate
            if abs(missing) > max(begin[1], end[1], 2 / rate, _CLOCKS_AGREE * count / rate):
                breaks.gap(frame(after), pretty(missing, "s"))
    return breaks


def _moment(capture: dict[str, Any]) -> tuple[float, float] | None:
    """Its core:datetime in s, and the step in which that was written."""
    match = _DATETIME.fullmatch(str(capture.get("core:datetime")))
    try:
        whole = datetime.fromisoformat(match[1] if match else "").replace(tzinfo=timezone.utc)
    except ValueError:
        return None
    fraction = (match and match[2]) or "."
    return whole.timestamp() + float(f"0{fraction}"), max(10.0 ** (1 - len(fraction)), 1e-6)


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
            for key in ("sample_start", "sample_count", "global_index"):
                _whole(entry, key)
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
