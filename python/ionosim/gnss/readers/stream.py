"""Files and pipes as a stream of bytes or lines, unpacked on the way."""

import codecs
import contextlib
import importlib.util
import itertools
import os
import re
import select
import shutil
import subprocess
import threading
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from pathlib import Path

from ionosim._util.extras import how_to_install
from ionosim.errors import ParameterError
from ionosim.gnss.records import Findings

Chunks = Generator[bytes, None, None]
Source = Path | zipfile.Path
_UNPACKERS = {b"\x1f\x8b": "gzip", b"\x1f\x9d": "gzip", b"BZh": "bzip2", b"\xfd7zX": "xz"}
_CHUNK = 2**16
_LONGEST_LINE = 2**16
_LINE_END = re.compile(r"\r*\n|\r")


def members(path: Path) -> list[Source]:
    """The files within a zip archive in the order of their names, or else the file itself."""
    if not (path.is_file() and zipfile.is_zipfile(path)) or path.suffix.lower() in (
        ".xlsx",
        ".ods",
    ):
        return [path]
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        return [path]
    names = (info.filename for info in archive.infolist() if info.file_size)
    return [zipfile.Path(archive, name) for name in sorted(names) if "__MACOSX" not in name]


def size_of(source: Source) -> int:
    if isinstance(source, Path):
        return source.stat().st_size
    return source.root.getinfo(source.at).file_size  # type: ignore[attr-defined, unused-ignore]


def raw(path: Source, stop: threading.Event, on_read: Callable[[int], object]) -> Chunks:
    """The bytes of a file, pipe or device, as they arrive. `-` is standard input."""
    try:
        if isinstance(path, zipfile.Path):
            with path.open("rb") as member:
                while not stop.is_set() and (data := member.read(_CHUNK)):
                    on_read(len(data))
                    yield data
            return
        flags = os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY
        descriptor = os.dup(0) if str(path) == "-" else os.open(path, flags)
        with open(descriptor, "rb", buffering=0) as file:
            while not stop.is_set():
                if select.select([file], [], [], 0.1)[0]:
                    if (chunk := file.read(_CHUNK)) == b"":
                        return
                    on_read(len(chunk or b""))
                    yield chunk or b""
    except OSError as error:
        raise ParameterError(f"cannot be read: {error.strerror or error}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ParameterError(f"cannot be unpacked: {error}") from None


def peek(chunks: Chunks, enough: Callable[[bytes], object]) -> tuple[bytes, Chunks]:
    """The start, as far as it takes to satisfy `enough`, and the whole stream again."""
    head = b""
    while not enough(head) and len(head) < _CHUNK and (chunk := next(chunks, None)) is not None:
        head += chunk

    def again() -> Chunks:
        with contextlib.closing(chunks):
            yield head
            yield from chunks

    return head, again()


def unpacked(chunks: Chunks, findings: Findings) -> Chunks:
    """Without gzip, .Z, bzip2, xz or Hatanaka compression."""
    head, chunks = peek(chunks, lambda head: len(head) > 3)
    for start, program in _UNPACKERS.items():
        if head.startswith(start):
            if not shutil.which(program):
                raise ParameterError(f"is compressed, and the program {program} is not installed")
            chunks = _through([program, "-dc"], chunks, findings)
    head, chunks = peek(chunks, lambda head: len(head) >= 80 or b"\n" in head)
    if b"COMPACT RINEX" in head[:80]:
        chunks = _through([_crx2rnx(), "-", "-s"], chunks, findings)
    return chunks


def _crx2rnx() -> str:
    package = importlib.util.find_spec("hatanaka")
    folder = Path(package.origin).with_name("bin") if package and package.origin else None
    program = shutil.which("crx2rnx", path=folder)
    if not program:
        raise ParameterError(
            f"is Hatanaka-compressed, which needs hatanaka: {how_to_install('hatanaka')}"
        )
    return program


def _through(command: list[str], chunks: Chunks, findings: Findings) -> Chunks:
    """Through a filter program, whose output up to a damaged place is kept."""
    pipe = subprocess.PIPE
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    source, sink = process.stdout, process.stdin
    assert source
    assert sink

    def feed() -> None:
        with contextlib.suppress(OSError, ParameterError), contextlib.closing(chunks), sink:
            for chunk in chunks:
                sink.write(chunk)
                sink.flush()

    threading.Thread(target=feed, daemon=True).start()
    try:
        while chunk := os.read(source.fileno(), _CHUNK):
            yield chunk
        if process.wait():
            findings.skipped["damaged or cut-off stretches of compressed data"] += 1
    finally:
        process.kill()
        process.wait()
        source.close()


def decoder(head: bytes) -> codecs.IncrementalDecoder:
    utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return codecs.getincrementaldecoder("utf-16" if utf16 else "utf-8-sig")("replace")


def lines(chunks: Chunks) -> Iterator[str]:
    """Without their ends. One too long to be data is cut short."""
    head, chunks = peek(chunks, lambda head: len(head) > 1)
    decode, rest = decoder(head).decode, ""
    for chunk in itertools.chain(chunks, [None]):
        text = rest + (decode(chunk) if chunk is not None else "").replace("\xa0", " ")
        # A carriage return may be half of a line's end.
        held = "\r" if chunk is not None and text.endswith("\r") else ""
        text = text.rstrip("\r") if held else text
        *whole, rest = _LINE_END.split(text) if "\r" in text else text.split("\n")
        rest = rest[:_LONGEST_LINE] + held
        yield from whole
    if rest := rest.rstrip("\x1a"):
        yield rest
