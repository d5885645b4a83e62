"""Raw little-endian complex64, read in pieces of a fixed size."""

import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ionosim.arrays import Array
from ionosim.errors import IonosimError

EXTENSIONS = (".cf32", ".fc32", ".cfile", ".complex")
_SAMPLE = np.dtype("<c8")
_CHUNK_SAMPLES = 2**16


class RawReader:
    def __init__(self, path: Path) -> None:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise IonosimError(f"{path} is not a regular file")
        if status.st_size == 0:
            raise IonosimError(f"{path} is empty")
        if status.st_size % _SAMPLE.itemsize:
            raise IonosimError(
                f"{path} is cut off or is not cf32: its {status.st_size} bytes are no whole "
                f"number of {_SAMPLE.itemsize}-byte samples"
            )
        self.path = path
        self.samples = status.st_size // _SAMPLE.itemsize

    def chunks(self) -> Iterator[Array]:
        with self.path.open("rb") as stream:
            for start in range(0, self.samples, _CHUNK_SAMPLES):
                size = min(_CHUNK_SAMPLES, self.samples - start) * _SAMPLE.itemsize
                data = stream.read(size)
                if len(data) < size:
                    raise IonosimError(f"{self.path} shrank while it was being read")
                yield np.frombuffer(data, _SAMPLE)


def write_samples(stream: BinaryIO, samples: Array) -> None:
    """Write shape (n,), or (branches, n) interleaved by sample."""
    stream.write(np.ascontiguousarray(samples.T, _SAMPLE).data)
