"""How one sample is stored. Integer full scale is 1.0."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError, shown

_DATATYPE = re.compile(r"([cr])(?:([iu])(8)(?:_le|_be)?|(?:([iu])(16|32)|(f)(32|64))_(le|be))")


@dataclass(frozen=True)
class Encoding:
    is_complex: bool
    kind: str
    """f, i or u"""
    bits: int
    order: str = "<"
    used_bits: int | None = None
    """If full scale lies below that of `bits`, as with SDRangel's 24 bits in 32."""

    @classmethod
    def from_datatype(cls, datatype: object) -> "Encoding":
        """From SigMF's name for it, such as ci16_le."""
        if not (isinstance(datatype, str) and _DATATYPE.fullmatch(datatype)):
            raise IonosimError(f"{shown(datatype)} is no SigMF datatype, such as cf32_le or cu8")
        bits, _, order = datatype[2:].partition("_")
        return cls(datatype[0] == "c", datatype[1], int(bits), ">" if order == "be" else "<")

    @property
    def datatype(self) -> str:
        order = "" if self.bits == 8 else {"<": "_le", ">": "_be"}[self.order]
        return f"{'rc'[self.is_complex]}{self.kind}{self.bits}{order}"

    @property
    def size(self) -> int:
        """Bytes."""
        return self.bits // 8 * (2 if self.is_complex else 1)

    def widened(self) -> "Encoding":
        """With a width that every format knows."""
        return replace(self, bits=32) if self.bits == 24 else self

    def decode(self, data: bytes, channels: int) -> Array:
        """Shape (channels, frames), of float32 or complex64."""
        if self.bits == 24:
            padded = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), ((0, 0), (1, 0)))
            return self.widened().decode(padded.tobytes(), channels)
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.frombuffer(data, self._dtype).astype(np.float32, copy=False)
        if self.kind != "f":
            values = values * np.float32(1 / self._full_scale) - np.float32(self.kind == "u")
        return (values.view(np.complex64) if self.is_complex else values).reshape(-1, channels).T

    def quantise(self, samples: Array) -> tuple[Array, int]:
        """Shape (channels, frames) as the stored numbers in order, and how many were clipped."""
        frames = np.ascontiguousarray(samples.T, np.complex64 if self.is_complex else np.float32)
        values = frames.view(np.float32).ravel()
        if self.kind == "f":
            return values.astype(self._dtype, copy=False), 0
        scale = self._full_scale
        steps = np.rint(np.nan_to_num(values).astype(float) * scale)
        beyond = (np.abs(steps) > scale).reshape(frames.size, 2 if self.is_complex else 1)
        stored = steps.clip(-scale, scale - 1) + scale * (self.kind == "u")
        return stored.astype(self.widened()._dtype), np.count_nonzero(beyond.any(axis=1))

    def rounding_error(self, samples: Array) -> Array:
        """What `quantise` adds to the samples, clipping aside."""
        if self.kind == "f":
            return np.zeros_like(samples)
        return np.round(samples * self._full_scale) / self._full_scale - samples

    def encode(self, samples: Array) -> tuple[Array, int]:
        """As `quantise`, in bytes."""
        values, clipped = self.quantise(samples)
        data = values.view(np.uint8)
        return data.reshape(-1, 4)[:, :3].ravel() if self.bits == 24 else data, clipped

    @property
    def _dtype(self) -> str:
        return f"{self.order}{self.kind}{self.bits // 8}"

    @property
    def _full_scale(self) -> int:
        return 2 ** ((self.used_bits or self.bits) - 1)


RAW_FORMATS = {
    "cf32": Encoding(True, "f", 32),
    "cs16": Encoding(True, "i", 16),
    "cs8": Encoding(True, "i", 8),
    "cu8": Encoding(True, "u", 8),
    "f32": Encoding(False, "f", 32),
    "s16": Encoding(False, "i", 16),
}
