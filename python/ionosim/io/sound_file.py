"""Whatever audio libsndfile reads: FLAC, W64, AIFF, Ogg, MP3, WAV of other codecs, and more."""

import contextlib
import functools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io import stereo
from ionosim.io.encoding import Encoding
from ionosim.io.recording import CHUNK_FRAMES, Layout, Recording

EXTENSIONS = (
    *("w64", "aif", "aiff", "aifc", "au", "snd", "caf", "ogg", "oga", "opus", "mp3", "voc"),
    *("sph", "nist", "paf", "sf", "ircam", "pvf", "htk", "avr", "svx", "8svx", "wve", "xi", "sds"),
)
_UNKNOWN_LENGTH = 2**62
_LOSSY = ("VORBIS", "OPUS", "MPEG")
_STORED_AS = {"PCM_24": ("i", 24), "PCM_32": ("i", 32), "FLOAT": ("f", 32), "DOUBLE": ("f", 64)}


def read_file(path: Path, stereo_is_iq: bool | None, what: str = "sound") -> Recording:
    with opened(path, f"is not a whole {what} file") as file:
        is_lossy = file.subtype.startswith(_LOSSY)
        stored = ("f", 32) if is_lossy else _STORED_AS.get(file.subtype, ("i", 16))
        channels, rate, stated, comment = file.channels, file.samplerate, file.frames, file.comment
        container, can_seek = file.format, file.can_seek and not is_lossy
    damaged = f"{path} is cut off or damaged"
    # A header that was written to a pipe has no length, and that of MP3 is an estimate.
    is_exact = stated < _UNKNOWN_LENGTH and not is_lossy

    def chunks() -> Iterator[Array]:
        count = 0
        with opened(path, damaged) as file:
            while len(block := file.read(CHUNK_FRAMES, "float32", always_2d=True)):
                count += len(block)
                yield block.T
        if is_exact and count < stated:
            raise IonosimError(f"{path} is cut off after {count} of {stated} samples")

    def read(first: int, count: int) -> Array:
        with opened(path, damaged) as file:
            file.seek(first)
            return file.read(count, "float32", always_2d=True).T

    frames = stated if is_exact else sum(chunk.shape[1] for chunk in chunks())
    if not frames:
        raise IonosimError("is empty")
    layout = Layout(Encoding(False, *stored), channels, rate, frames)
    reader = read if can_seek and is_exact else None
    recording = Recording(layout, chunks, (path,), read=reader, container=container)
    evidence = stereo.by_labels(comment, path)
    if not evidence and is_lossy:
        evidence = False, "its codec, which is one for audio"
    return stereo.interpreted(recording, stereo_is_iq, evidence)


@contextlib.contextmanager
def opened(source: Path | int, failure: str, **options: Any) -> Iterator[Any]:
    try:
        import soundfile
    except (ImportError, OSError):
        raise IonosimError("this format needs libsndfile: pip install soundfile") from None
    try:
        # By its name, soundfile would take FILE.raw for raw samples.
        descriptor = os.open(source, os.O_RDONLY) if isinstance(source, Path) else source
        with _sequential(soundfile.SoundFile)(descriptor, **options) as file:
            yield file
    except soundfile.LibsndfileError as error:
        raise IonosimError(f"{failure}: {error.error_string}") from None


@functools.cache
def _sequential(base: Any) -> Any:
    class Sequential(base):
        """soundfile seeks after each read, which fails where the length is not known."""

        def seekable(self) -> bool:
            return False

        @property
        def can_seek(self) -> bool:
            return super().seekable()

    return Sequential
