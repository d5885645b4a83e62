"""FLAC, through libsndfile."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io import sound_file, stereo
from ionosim.io.encoding import Encoding
from ionosim.io.raw import Write
from ionosim.io.recording import Layout, Recording


def read_file(path: Path, stereo_is_iq: bool | None) -> Recording:
    return sound_file.read_file(path, stereo_is_iq, "FLAC")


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
        with sound_file.opened(
            stream.fileno(), "FLAC failed", mode="w", format="FLAC", closefd=False, **form
        ) as file:
            if comment := stereo.remark(layout):
                file.comment = comment
            yield write
    finally:
        # libsndfile hides a full disk behind other errors, or none. The system will name it.
        end = os.lseek(stream.fileno(), 0, os.SEEK_END)
        os.write(stream.fileno(), bytes(4096))
        with contextlib.suppress(OSError):  # a device has no length
            os.ftruncate(stream.fileno(), end)
