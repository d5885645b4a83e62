"""The tar or zip around a SigMF recording."""

import contextlib
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, BinaryIO, NamedTuple

from ionosim.errors import IonosimError
from ionosim.io.recording import Opener, Span

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
COMPRESSED = tuple(ARCHIVE + suffix for suffix in (".gz", ".xz", ".bz2", ".zip"))
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)


class Contents(NamedTuple):
    metadata: bytes
    samples: Span
    opener: Opener | None
    """Gives the stream in which the samples lie, unless that is the archive itself."""


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith((ARCHIVE, *COMPRESSED))


def contents(path: Path, most_metadata: int) -> Contents:
    """Of an archive of one recording, with at most so many bytes of its metadata."""
    with _explained(""), path.open("rb") as stream:
        head = stream.read(262)
        if head[:2] == b"PK":
            return _of_zip(path, most_metadata)
        with tarfile.open(path) as archive:
            files = {member.name: member for member in archive if member.isreg()}
            meta, data = (files[name] for name in _the_pair(list(files)))
            text = (archive.extractfile(meta) or stream).read(most_metadata)
    if head[257:] == b"ustar":
        return Contents(text, (data.offset_data, data.size), None)

    @contextlib.contextmanager
    def unpacked() -> Iterator[IO[bytes]]:
        with _explained(f"{path} "), tarfile.open(path) as archive:
            samples = archive.extractfile(data)
            assert samples
            yield samples

    return Contents(text, (0, data.size), unpacked)


@contextlib.contextmanager
def around(stream: BinaryIO, name: str, metadata: bytes) -> Iterator[None]:
    """Makes a POSIX.1-2001 tar of the metadata and the samples that are written within."""

    def head(suffix: str, size: int) -> bytes:
        member = tarfile.TarInfo(f"{name}/{name}{suffix}")
        # With the size always in the extended header, that has one length above 8 GiB too.
        member.size, member.pax_headers = size, {"size": f"{size:020}"}
        return member.tobuf(tarfile.PAX_FORMAT)

    stream.write(head(META, len(metadata)) + metadata + bytes(-len(metadata) % tarfile.BLOCKSIZE))
    place = stream.tell()
    start = place + stream.write(head(DATA, 0))
    yield
    size = stream.tell() - start
    stream.write(bytes(-size % tarfile.BLOCKSIZE + 2 * tarfile.BLOCKSIZE))
    stream.seek(place)
    stream.write(head(DATA, size))


def _of_zip(path: Path, most_metadata: int) -> Contents:
    with zipfile.ZipFile(path) as archive:
        meta, data = _the_pair(archive.namelist())
        with archive.open(meta) as stream:
            text, size = stream.read(most_metadata), archive.getinfo(data).file_size

    @contextlib.contextmanager
    def unpacked() -> Iterator[IO[bytes]]:
        with _explained(f"{path} "), zipfile.ZipFile(path) as archive, archive.open(data) as stream:
            yield stream

    return Contents(text, (0, size), unpacked)


def _the_pair(names: list[str]) -> tuple[str, str]:
    own = [name for name in names if not Path(name).name.startswith("._")]  # macOS adds those
    metas, datas = ([name for name in own if name.lower().endswith(end)] for end in (META, DATA))
    if len(metas) != 1 or len(datas) != 1:
        raise IonosimError(f"holds {len(datas)} recordings, not one: unpack it")
    return metas[0], datas[0]


@contextlib.contextmanager
def _explained(subject: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError, RuntimeError, OSError) as error:
        if isinstance(error, OSError) and error.errno:  # the system's, and not gzip's or bz2's
            raise
        reason = str(error).splitlines()[0].rstrip(":")
        raise IonosimError(f"{subject}is cut off, or is no SigMF archive ({reason})") from None
