"""Phase against frequency, as a ray picks it up on its way."""

import math
from dataclasses import dataclass
from typing import Protocol

from ionosim._util.arrays import Array


class Dispersion(Protocol):
    @property
    def widest_band(self) -> float:
        """Hz; the law holds for sample rates up to this."""

    def phase(self, offset: Array) -> Array:
        """Rad at `offset` Hz from the carrier, and zero at the carrier."""


@dataclass(frozen=True)
class LinearDelay:
    """A group delay that grows by `slope` s for each Hz."""

    slope: float
    widest_band = math.inf

    @classmethod
    def from_bandwidth(cls, dispersion_bw: float) -> "LinearDelay":
        """H(F) = exp(+j(F/Fд)²): higher frequencies arrive first."""
        return cls(-1 / (math.pi * dispersion_bw**2))

    def phase(self, offset: Array) -> Array:
        return -math.pi * self.slope * offset**2


@dataclass(frozen=True)
class PowerOfFrequency:
    """A phase of `advance` rad at the carrier that falls as f^−`power`.

    Power 1 is a plasma's exact phase, whose group delay is left to the path. Power 2 is one
    circular wave's share of the Faraday rotation, delay included.
    """

    advance: float
    carrier: float
    power: int

    @property
    def widest_band(self) -> float:
        return self.carrier

    def phase(self, offset: Array) -> Array:
        x = offset / self.carrier
        return self.advance * (x**2 / (1 + x) if self.power == 1 else -x * (2 + x) / (1 + x) ** 2)
