"""Phase against frequency, as a ray picks it up on its way."""

import math
from dataclasses import dataclass
from typing import Protocol

from ionosim.arrays import Array


class Dispersion(Protocol):
    def phase(self, offset: Array) -> Array:
        """Rad at `offset` Hz from the carrier; zero and level at the carrier."""


@dataclass(frozen=True)
class LinearDelay:
    """A group delay that grows by `slope` s for each Hz."""

    slope: float

    @classmethod
    def from_bandwidth(cls, dispersion_bw: float) -> "LinearDelay":
        """H(F) = exp(+j(F/Fд)²): higher frequencies arrive first."""
        return cls(-1 / (math.pi * dispersion_bw**2))

    def phase(self, offset: Array) -> Array:
        return -math.pi * self.slope * offset**2
