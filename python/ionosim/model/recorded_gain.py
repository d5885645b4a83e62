"""A path's gain as it was measured."""

import functools
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array

BRIDGE = 32
"""Points over which the end of a record leads back to its start."""


@dataclass(frozen=True, eq=False)
class RecordedGain:
    values: Array
    """Complex, and of unit mean power."""
    rate: float
    """How many there are in a second."""
    first_time: float = 0.0
    """s"""
    bandwidth: float | None = None
    """In Hz, of the sounding that it comes from; None for a carrier."""

    @property
    def length(self) -> float:
        """s that the values cover."""
        return len(self.values) / self.rate

    @property
    def duration(self) -> float:
        """s from the start of the record, which may lie well before the first value, to its end."""
        return self.first_time + self.length

    @functools.cached_property
    def frequencies(self) -> tuple[float, float]:
        """The mean of its Doppler spectrum and the standard deviation, in Hz."""
        later, earlier = self.values[1:].astype(complex), self.values[:-1].astype(complex)
        alike = np.vdot(earlier, later) / (np.linalg.norm(earlier) * np.linalg.norm(later) or 1)
        radians = np.angle(alike), np.sqrt(-2 * np.log(np.clip(abs(alike), 0.1, 1 - 1e-7)))
        mean, deviation = (float(each) * self.rate / (2 * np.pi) for each in radians)
        return mean, deviation

    @functools.cached_property
    def bend(self) -> float:
        """The rms of its second derivative, per s²."""
        return float(np.std(np.diff(self.values, 2), dtype=complex).real) * self.rate**2

    @functools.cached_property
    def s4(self) -> float:
        return float(np.std(np.abs(self.values) ** 2, dtype=float))

    @functools.cached_property
    def peak(self) -> float:
        return float(np.abs(self.values).max())

    def looped(self) -> Array:
        """With a bridge that carries on smoothly from the end, and arrives so at the start."""
        after, before = (
            carried_on(values, BRIDGE) for values in (self.values, self.values[::-1].conj())
        )
        share = np.sin(np.pi / 2 * np.arange(1, BRIDGE + 1) / (BRIDGE + 1)) ** 2
        bridge = np.sqrt(1 - share) * after + np.sqrt(share) * before[::-1].conj()
        return np.append(self.values, bridge).astype(np.complex64)


def carried_on(gains: Array, count: int) -> Array:
    """So many points after the last: those before it again, backward in size, onward in phase."""
    last = np.pad(gains[-count - 1 :], (count, 0), "edge")[-count - 1 :]
    return last[-2::-1].conj() * np.exp(2j * np.angle(last[-1]))
