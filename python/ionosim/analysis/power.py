"""The power of a signal that comes in pieces."""

import math
from collections.abc import Iterable

import numpy as np

from ionosim.arrays import Array


def mean_power(chunks: Iterable[Array]) -> float:
    """Mean |x|² of the finite samples, or 0 if there are none."""
    energy, count = 0.0, 0
    for chunk in chunks:
        part = _energy(chunk)
        if not math.isfinite(part):
            chunk = chunk[np.isfinite(chunk)]
            part = _energy(chunk)
        energy, count = energy + part, count + len(chunk)
    return energy / max(count, 1)


def _energy(samples: Array) -> float:
    parts = samples.view(samples.real.dtype)
    return float(np.einsum("i,i", parts, parts, dtype=float))
