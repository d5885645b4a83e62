"""What a sweep needs of a modem."""

from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.stages.chain import Chain

MakeChannel = Callable[[float, float, bool], Chain]
"""From the signal's power, its bit rate, and whether it is audio."""


class Count(NamedTuple):
    bits: int
    errors: int
    lost: int = 0
    seconds: float = 0.0
    inverted: bool = False


class Modem:
    sample_rate: float
    burst_bits: int | None = None
    """Of each realisation; None leaves it to the sweep."""
    timeout: float | None = None
    """Seconds for a realisation. A modem that has one runs in a process of its own."""
    knows_timing: bool = False
    """Whether it is handed the symbol timing, so that no clock error can affect it."""
    files: Mapping[str, Path] = MappingProxyType({})
    """Its code, by name. Saved results are resumed only while these stay as they were."""

    def describe(self) -> dict[str, Any]:
        """Everything that affects its results."""
        raise NotImplementedError

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        """Sends at least this many random bits through one new channel."""
        raise NotImplementedError

    def theory(self, make_channel: MakeChannel) -> float | None:
        return None


def random_bits(rng: np.random.Generator, count: int) -> Array:
    return np.unpackbits(np.frombuffer(rng.bytes(-(-count // 8)), np.uint8), count=count)
