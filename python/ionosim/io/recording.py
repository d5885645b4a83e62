"""A recording, whatever file or pipe holds it."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any, BinaryIO

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding
from ionosim.model.limits import MAX_PATHS

CHUNK_FRAMES = 2**16
MAX_CHANNELS = 64

Span = tuple[int, int]
"""Offset and length in bytes."""
Opener = Callable[[], contextlib.AbstractContextManager[IO[bytes]]]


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
        holds_paths = "ionosim:gains" in self.sigmf.get("global", {})
        if not 1 <= self.channels <= (most := MAX_PATHS if holds_paths else MAX_CHANNELS):
            raise IonosimError(f"{self.channels} channels are outside the limit of 1 to {most}")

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
    """Takes a first frame and a count that lie within it. Pipes and some codecs lack this."""
    container: str = ""
    """The name of its format, for people."""
    origins: dict[str, str] = field(default_factory=dict)
    """What told its format, signal, sample_rate and frequency, where that is not its header."""
    frequencies: tuple[float, ...] = ()
    """Hz, if each channel has a centre of its own."""

    def known_by(self, **origins: str) -> "Recording":
        return replace(self, origins=self.origins | {k: v for k, v in origins.items() if v})

    def warned(self, *warnings: str) -> "Recording":
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_files(self, *files: Path) -> "Recording":
        return replace(self, files=tuple(dict.fromkeys((*self.files, *files))))

    def mapped(self, change: Callable[[Array], Array], layout: Layout) -> "Recording":
        """With each piece changed, frame for frame."""
        read = self.read
        return replace(
            self,
            layout=layout,
            chunks=lambda: map(change, self.chunks()),
            read=(lambda first, count: change(read(first, count))) if read else None,
        )

    def stretch(self, first: int, count: int) -> "Recording":
        """So many frames of a file, from this one on."""
        layout, read = replace(self.layout, frames=count), self.read

        def skipping() -> Iterator[Array]:
            start = 0
            for chunk in self.chunks():
                yield chunk[:, max(first - start, 0) : first + count - start]
                if (start := start + chunk.shape[1]) >= first + count:
                    return

        if read is None:
            return replace(self, layout=layout, chunks=skipping)
        part = by_reader(lambda start, frames: read(first + start, frames), layout, self.files)
        return replace(self, layout=layout, chunks=part.chunks, read=part.read)

    def track(self, index: int) -> "Recording":
        """One of its channels alone."""
        frequency = self.frequencies[index] if self.frequencies else self.layout.frequency
        layout = replace(self.layout, channels=1, frequency=frequency)
        return replace(self.mapped(lambda rows: rows[index : index + 1], layout), frequencies=())


@contextlib.contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the name of a file before the message of an IonosimError raised within."""
    try:
        yield
    except IonosimError as error:
        if str(error).startswith(f"{source} "):
            raise
        raise IonosimError(f"{source}: {error}") from None


def in_spans(path: Path, spans: Callable[[], Iterable[Span]], layout: Layout) -> Recording:
    """The recording whose samples lie in these spans of a file."""
    frames = sum(length // layout.frame_size for _, length in spans())
    if frames <= 0:
        raise IonosimError(f"is empty: its {path.stat().st_size} bytes hold no samples")
    layout = replace(layout, frames=frames)
    return Recording(
        layout,
        lambda: decoded(read_spans(path, spans(), layout), layout),
        (path,),
        read=frame_reader(path, spans, layout),
    )


def by_reader(
    read: Callable[[int, int], Array], layout: Layout, files: tuple[Path, ...]
) -> Recording:
    frames, step = layout.frames or 0, _frames_in_a_piece(layout)

    def chunks() -> Iterator[Array]:
        return (read(first, min(step, frames - first)) for first in range(0, frames, step))

    return Recording(layout, chunks, files, read=read)


def read_spans(
    path: Path, spans: Iterable[Span], layout: Layout, opener: Opener | None = None
) -> Iterator[bytes]:
    """The spans' whole frames, in pieces of bounded size. `opener` unpacks a compressed file."""
    most = _frames_in_a_piece(layout) * layout.frame_size
    with opener() if opener else path.open("rb") as stream:
        for offset, length in spans:
            stream.seek(offset)
            length -= length % layout.frame_size
            for start in range(0, length, most):
                data = stream.read(size := min(most, length - start))
                if len(data) < size:
                    raise IonosimError(f"{path} shrank while it was being read")
                yield data


def _frames_in_a_piece(layout: Layout) -> int:
    return max(CHUNK_FRAMES // layout.channels, 1024)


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


class Breaks:
    """Keeps the count and the first of each kind, so that memory stays flat."""

    def __init__(self) -> None:
        self.frequency: float | None = None
        """The first that was stated, in Hz."""
        self._latest: float | None = None
        self._retunes = self._gaps = 0
        self._first_retune = self._first_gap = ""

    def tuned(self, frame: int, frequency: float | None) -> None:
        if frequency is None:
            return
        if self._latest is None:
            self.frequency = frequency
        elif frequency != self._latest:
            self._retunes += 1
            self._first_retune = self._first_retune or (
                f"first to {pretty(frequency, 'Hz', 9)} at sample {frame}"
            )
        self._latest = frequency

    def gap(self, frame: int, length: str) -> None:
        self._gaps += 1
        self._first_gap = self._first_gap or f"first by {length} at sample {frame}"

    def warnings(self) -> Iterator[str]:
        if self._retunes:
            yield (
                f"it retunes {_times(self._retunes)}, {self._first_retune}, but is taken as one "
                f"signal on {pretty(self.frequency or 0, 'Hz', 9)}: cut it there to part them"
            )
        if self._gaps:
            yield (
                f"its time jumps {_times(self._gaps)}, {self._first_gap}, but its samples are "
                "taken as following each other with no gap"
            )


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"
