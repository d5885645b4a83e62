"""Samples with no header."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording, decoded, read_pipe, read_spans, whole_frames

Write = Callable[[Array], int]
"""Takes shape (channels, frames), and returns how many samples it clipped."""

_SIGNATURES = {b"RIFF": "wav", b"RF64": "wav", b"fLaC": "flac"}


def read_file(path: Path, encoding: Encoding) -> Recording:
    size = path.stat().st_size
    layout = Layout(encoding)
    with path.open("rb") as stream:
        _check_looks_right(stream.read(2**16), encoding)
    layout = replace(layout, frames=whole_frames(size, layout))
    return Recording(
        layout, lambda: decoded(read_spans(path, [(0, size)], layout), layout), (path,)
    )


def read_stream(stream: BinaryIO, encoding: Encoding) -> Recording:
    layout = Layout(encoding)
    return Recording(layout, lambda: decoded(read_pipe(stream, layout), layout))


@contextlib.contextmanager
def writer(stream: BinaryIO, layout: Layout) -> Iterator[Write]:
    def write(samples: Array) -> int:
        data, clipped = layout.encoding.encode(samples)
        stream.write(data.data)
        stream.flush()
        return clipped

    yield write


def _check_looks_right(head: bytes, encoding: Encoding) -> None:
    if name := _SIGNATURES.get(head[:4]):
        raise IonosimError(f"is a {name.upper()} file, not raw samples: give --format {name}")
    if encoding.kind != "f" or len(head) < 1024:
        return
    exponents = np.frombuffer(head[: len(head) // 4 * 4], "<u4") >> 23 & 0xFF
    # Other data, read as floats, is NaN or beyond 1e15 far more often than any signal.
    if np.mean(exponents > 127 + 50) > 0.05:
        raise IonosimError("does not look like 32-bit floats: give its --format")
