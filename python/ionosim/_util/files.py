"""Telling whether a file is still the same."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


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
