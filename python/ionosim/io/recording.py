"""A recording, whatever file or pipe holds it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding

CHUNK_FRAMES = 2**16
MAX_CHANNELS = 64

Span = tuple[int, int]
"""Offset and length in bytes."""


@dataclass(frozen=True)
class Layout:
    encoding: Encoding
    channels: int = 1
    sample_rate: float | None = None
    frames: int | None = None
    """None for a pipe."""
    frequency: float | None = None
    """Of the centre, in Hz."""
    sigmf: dict[str, Any] = field(default_factory=dict)
    """The metadata document, if there is one."""

    def __post_init__(self) -> None:
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise IonosimError(
                f"{self.channels} channels are outside the limit of 1 to {MAX_CHANNELS}"
            )

    @property
    def frame_size(self) -> int:
        return self.encoding.size * self.channels


@dataclass(frozen=True)
class Recording:
    layout: Layout
    chunks: Callable[[], Iterator[Array]]
    """Pieces of shape (channels, frames). A file can be read again, a pipe cannot."""
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    read: Callable[[int, int], Array] | None = None
    """Takes a first frame and a count that lie within it. SigMF, WAV and FLAC files have this."""


def read_spans(path: Path, spans: Iterable[Span], layout: Layout) -> Iterator[bytes]:
    """The spans' whole frames, in pieces of bounded size."""
    most = max(CHUNK_FRAMES // layout.channels, 1024) * layout.frame_size
    with path.open("rb") as stream:
        for offset, length in spans:
            stream.seek(offset)
            length -= length % layout.frame_size
            for start in range(0, length, most):
                data = stream.read(size := min(most, length - start))
                if len(data) < size:
                    raise IonosimError(f"{path} shrank while it was being read")
                yield data


def frame_reader(
    path: Path, spans: Callable[[], Iterable[Span]], layout: Layout
) -> Callable[[int, int], Array]:
    """A `Recording.read` for the frames in these spans."""

    def wanted(first: int, count: int) -> Iterator[Span]:
        size = layout.frame_size
        for offset, length in spans():
            frames = length // size
            if (taken := min(count, frames - first)) > 0:
                yield offset + first * size, taken * size
                count -= taken
            if not count:
                return
            first = max(first - frames, 0)

    def read(first: int, count: int) -> Array:
        data = b"".join(read_spans(path, wanted(first, count), layout))
        return layout.encoding.decode(data, layout.channels)

    return read


def decoded(pieces: Iterable[bytes], layout: Layout) -> Iterator[Array]:
    return (layout.encoding.decode(data, layout.channels) for data in pieces)


def read_pipe(stream: BinaryIO, layout: Layout) -> Iterator[bytes]:
    """Whole frames as soon as they are there, so that a live pipe is not kept waiting."""
    rest, empty = b"", True
    while data := stream.read1(CHUNK_FRAMES * layout.encoding.size):  # type: ignore[attr-defined]
        data, empty = rest + data, False
        whole = len(data) - len(data) % layout.frame_size
        rest = data[whole:]
        yield data[:whole]
    if empty or rest:
        raise IonosimError("the input is empty" if empty else "the input ends within a sample")


def whole_frames(size: int, layout: Layout) -> int:
    """How many frames `size` bytes hold, which must be a whole number above 0."""
    if size <= 0:
        raise IonosimError("is empty")
    if size % layout.frame_size:
        raise IonosimError(
            f"is cut off or is not {layout.encoding.datatype}: its {size} bytes are no whole "
            f"number of {layout.frame_size}-byte samples"
        )
    return size // layout.frame_size
