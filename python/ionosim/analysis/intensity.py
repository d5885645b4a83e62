"""The three figures by which a replay is held against its record."""

import math
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array

S4_TOLERANCE = 0.1
FACTOR_TOLERANCE = 1.5
_DEEP = 0.1
_LEAST_S4 = 0.05
"""Under this the intensity is steady, and its correlation time says nothing."""


@dataclass(frozen=True)
class Intensity:
    s4: float
    fades: float
    """How often it falls 10 dB under its mean, in the whole record."""
    correlation_time: float
    """s after which it correlates by 1/e; NaN if it is steady."""

    @classmethod
    def of(cls, powers: Array, rate: float) -> "Intensity":
        """From |gain|², at `rate` values a second."""
        from scipy import fft

        varying = powers / powers.mean(dtype=float) - 1
        s4, fades = float(varying.std()), deep_fades(powers)
        if s4 < _LEAST_S4:
            return cls(s4, fades, math.nan)
        size = fft.next_fast_len(2 * len(varying), real=True)
        alike = fft.irfft(np.abs(fft.rfft(varying, size)) ** 2, size)[: len(varying)]
        lag = int(np.argmax(alike < alike[0] / math.e))
        between = np.interp(alike[0] / math.e, alike[[lag, lag - 1]], [lag, lag - 1])
        return cls(s4, fades, float(between) / rate)

    @classmethod
    def typical(cls, several: list["Intensity"]) -> "Intensity":
        columns = zip(
            *((each.s4, each.fades, each.correlation_time) for each in several), strict=True
        )
        return cls(*(float(np.median(column)) for column in columns))

    def misses(self, record: "Intensity") -> dict[str, float]:
        """For each figure its distance from the record's, of which 1 is the tolerance."""
        by_chance = abs(self.fades - record.fades) / (1 + 2 * math.sqrt(self.fades + record.fades))
        times = self.correlation_time / record.correlation_time
        return {
            "s4": abs(self.s4 - record.s4) / S4_TOLERANCE,
            "fades": _factor_miss((self.fades + 1) / (record.fades + 1), by_chance, record.fades),
            "correlation_time": 0.0 if math.isnan(times) else _factor_miss(times),
        }


def deep_fades(powers: Array) -> int:
    """How often they fall 10 dB under their mean."""
    is_deep = powers < _DEEP * powers.mean(dtype=float)
    return int(np.count_nonzero(is_deep[1:] & ~is_deep[:-1]))


def _factor_miss(ratio: float, by_chance: float = math.inf, count: float = math.inf) -> float:
    """A few fades more or less are chance, and no miss."""
    miss = abs(math.log(ratio)) / math.log(FACTOR_TOLERANCE)
    return min(miss, by_chance) if count < 20 else miss
