"""Reading text files as people save them, and telling whether a file is still the same."""

import codecs
import hashlib
from collections.abc import Iterable
from pathlib import Path

from ionosim.errors import ParameterError


def read_text(file: Path, limit: int) -> str:
    """Of up to `limit` bytes."""
    return decoded(read_bytes(file, limit))


def read_bytes(file: Path, limit: int) -> bytes:
    try:
        with file.expanduser().open("rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise ParameterError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise ParameterError(f"is too large: the limit is {limit} bytes")
    return data


def decoded(data: bytes) -> str:
    """UTF-8, or UTF-16 with its mark."""
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Text in a legacy code page can only be in comments and notes: a value with it is refused.
    text = data.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    # Web pages leave no-break spaces behind, and old editors an end-of-file mark.
    return text.replace("\xa0", " ").rstrip("\x1a")


def version_of(files: Iterable[Path]) -> tuple[object, ...]:
    """A key that changes when one of them is written."""
    stats = ((file, file.stat()) for file in files)
    return tuple((file, stat.st_size, stat.st_mtime_ns) for file, stat in stats)


def sha256_of(file: Path) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while piece := stream.read(2**20):
            digest.update(piece)
    return digest.hexdigest()
