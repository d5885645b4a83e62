"""FLAC, through libsndfile."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.encoding import Encoding
from ionosim.io.raw import Write
from ionosim.io.recording import CHUNK_FRAMES, Layout, Recording


def read_file(path: Path, stereo_is_iq: bool) -> Recording:
    with _open(path, "is not a whole FLAC file") as file:
        is_iq = file.channels == 2 and stereo_is_iq
        encoding = Encoding(is_iq, "i", 24 if file.subtype == "PCM_24" else 16)
        layout = Layout(encoding, 1 if is_iq else file.channels, file.samplerate, file.frames)
    if not layout.frames:
        raise IonosimError("is empty")

    def chunks() -> Iterator[Array]:
        count = 0
        with _open(path, f"{path} is cut off or damaged") as file:
            while len(block := file.read(CHUNK_FRAMES, "float32", always_2d=True)):
                count += len(block)
                yield (block.view(np.complex64) if is_iq else block).T
        if count < (layout.frames or 0) < 2**62:
            raise IonosimError(f"{path} is cut off after {count} of {layout.frames} samples")

    def read(first: int, count: int) -> Array:
        with _open(path, f"{path} is cut off or damaged") as file:
            file.seek(first)
            block = file.read(count, "float32", always_2d=True)
        return (block.view(np.complex64) if is_iq else block).T

    return Recording(layout, chunks, (path,), read=read)


def storable(encoding: Encoding) -> Encoding:
    return replace(encoding, kind="i", bits=16 if encoding.bits <= 16 else 24, order="<")


@contextlib.contextmanager
def writer(stream: BinaryIO, layout: Layout) -> Iterator[Write]:
    encoding = layout.encoding
    channels = layout.channels * (2 if encoding.is_complex else 1)
    rate = layout.sample_rate or 0
    if not stream.seekable():
        raise IonosimError("FLAC is written to files only; pipe WAV or raw samples")
    if channels > 8 or rate > 655_350 or rate != round(rate):
        raise IonosimError("FLAC holds up to 8 channels, at a whole rate up to 655 kS/s")
    form = {"samplerate": int(rate), "channels": channels, "subtype": f"PCM_{encoding.bits}"}

    def write(samples: Array) -> int:
        values, clipped = encoding.quantise(samples)
        file.write((values.astype(np.int32) << 32 - encoding.bits).reshape(-1, channels))
        return clipped

    try:
        with _open(
            stream.fileno(), "FLAC failed", mode="w", format="FLAC", closefd=False, **form
        ) as file:
            yield write
    finally:
        # libsndfile hides a full disk behind other errors, or none. The system will name it.
        end = os.lseek(stream.fileno(), 0, os.SEEK_END)
        os.write(stream.fileno(), bytes(4096))
        with contextlib.suppress(OSError):  # a device has no length
            os.ftruncate(stream.fileno(), end)


@contextlib.contextmanager
def _open(source: Path | int, failure: str, **options: Any) -> Iterator[Any]:
    try:
        import soundfile
    except (ImportError, OSError):
        raise IonosimError("FLAC needs the soundfile package: pip install soundfile") from None
    try:
        with soundfile.SoundFile(source, **options) as file:
            yield file
    except soundfile.LibsndfileError as error:
        raise IonosimError(f"{failure}: {error.error_string}") from None
