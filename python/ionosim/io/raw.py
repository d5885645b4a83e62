"""Samples with no header."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io import clues
from ionosim.io.encoding import Encoding
from ionosim.io.recording import (
    Layout,
    Recording,
    decoded,
    in_spans,
    naming,
    read_pipe,
    whole_frames,
)

Write = Callable[[Array], int]
"""Takes shape (channels, frames), and returns how many samples it clipped."""

# What recorders fill their gaps with.
_PLAIN_NAN = 0x7FC00000


def read_file(path: Path, encoding: Encoding) -> Recording:
    size, layout = path.stat().st_size, Layout(encoding)
    with path.open("rb") as stream:
        _check_looks_right(stream.read(2**16), encoding)
    whole_frames(size, layout)
    return in_spans(path, lambda: [(0, size)], layout)


def read_stream(stream: BinaryIO, encoding: Encoding) -> Recording:
    layout = Layout(encoding)

    def pieces() -> Iterator[bytes]:
        for index, data in enumerate(read_pipe(stream, layout)):
            if not index:
                with naming("the input"):
                    _check_has_no_header(data)
            yield data

    return Recording(layout, lambda: decoded(pieces(), layout))


@contextlib.contextmanager
def writer(stream: BinaryIO, layout: Layout) -> Iterator[Write]:
    def write(samples: Array) -> int:
        data, clipped = layout.encoding.encode(samples)
        stream.write(data.data)
        stream.flush()
        return clipped

    yield write


def _check_has_no_header(head: bytes) -> None:
    if form := clues.identify(head):
        advice = "give --format wav" if form == "wav" else "give it as a file, by its name"
        raise IonosimError(f"has a header, so it is not raw samples: {advice}")


def _check_looks_right(head: bytes, encoding: Encoding) -> None:
    _check_has_no_header(head)
    if encoding.kind != "f" or len(head) < 1024:
        return
    sizes = np.frombuffer(head[: len(head) // 4 * 4], "<u4") & 0x7FFFFFFF
    # Other data, read as floats, is NaN or beyond 1e15 far more often than any signal.
    if np.mean((sizes >> 23 > 127 + 50) & (sizes != _PLAIN_NAN)) > 0.05:
        raise IonosimError(
            "does not look like 32-bit floats: if it holds integers, give --format cs16, cs8, "
            "cu8 or s16"
        )
