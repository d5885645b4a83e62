"""numpy's .npy, of one row of samples or of several channels along either axis."""

import tokenize
from pathlib import Path

import numpy as np
from numpy.lib import format as npy_format

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io import stereo
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording, by_reader, frame_reader

_BITS = {"c": (64, 128), "f": (32, 64), "i": (8, 16, 32), "u": (8, 16, 32)}


def read_file(path: Path, stereo_is_iq: bool | None) -> Recording:
    shape, is_fortran, dtype, start = _header(path)
    if 8 * dtype.itemsize not in _BITS.get(dtype.kind, ()):
        raise IonosimError(f"holds {dtype}, and no samples: save complex64, float32 or int16")
    if len(shape) not in (1, 2):
        raise IonosimError(f"has shape {shape}: save samples in one dimension, or channels in two")
    if min(shape) < 1:
        raise IonosimError("is empty")
    is_complex = dtype.kind == "c"
    bits, order = dtype.itemsize * (4 if is_complex else 8), dtype.str[0].replace("|", "<")
    encoding = Encoding(is_complex, "f" if is_complex else dtype.kind, bits, order)
    slow, fast = (*shape, 1)[:2][:: -1 if is_fortran and len(shape) == 2 else 1]
    layout = Layout(encoding, min(slow, fast), frames=max(slow, fast))
    size = slow * fast * encoding.size
    if start + size > path.stat().st_size:
        raise IonosimError(f"is cut off: its header promises {layout.frames} samples")

    if slow >= fast:
        read = frame_reader(path, lambda: [(start, size)], layout)
    else:
        in_one_row = frame_reader(path, lambda: [(start, size)], Layout(encoding))

        def read(first: int, count: int) -> Array:
            return np.vstack([in_one_row(row * fast + first, count) for row in range(slow)])

    recording = by_reader(read, layout, (path,))
    return recording if is_complex else stereo.interpreted(recording, stereo_is_iq)


def _header(path: Path) -> tuple[tuple[int, ...], bool, "np.dtype[np.generic]", int]:
    with path.open("rb") as stream:
        try:
            is_first = npy_format.read_magic(stream) == (1, 0)
            read = (
                npy_format.read_array_header_1_0 if is_first else npy_format.read_array_header_2_0
            )
            shape, is_fortran, dtype = read(stream)
        except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
            raise IonosimError("is not a whole .npy file") from None
        return shape, is_fortran, dtype, stream.tell()
