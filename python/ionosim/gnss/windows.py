"""What is known of one satellite in one window, from its samples and the receiver's indices."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ionosim.gnss.records import Indices
from ionosim.gnss.signals import CARRIERS
from ionosim.gnss.track import Sums
from ionosim.physics import fading, satellite

# At S4 = 1 the index tells only that σφ is large.
_HIGHEST_S4 = 0.999


class Window(NamedTuple):
    """Slant values in TECU. What the data does not tell is NaN."""

    satellite: str
    start: float
    elevation: float
    tec: float
    tec_sigma: float
    s4: float
    """As the receiver measured it on band 1."""
    basis: str
    """Where σN comes from: tec, sigma_phi or s4."""


@dataclass
class Evidence:
    sums: Sums | None = None
    indices: list[Indices] = field(default_factory=list)

    def window(self, name: str, start: float, bias: Callable[[tuple[str, str]], float]) -> Window:
        """`bias` gives the TECU to add to the code TEC of two signals."""
        elevation = _mean(entry.elevation for entry in self.indices)
        tec = _mean(entry.tec for entry in self.indices)
        s4 = math.sqrt(_mean(entry.s4**2 for entry in self.indices))
        if sums := self.sums:
            levelled = [
                (count, phase + arc.level + (bias(arc.signals) if arc.signals else 0))
                for arc, count, phase in sums.by_arc
                if arc.weight
            ]
            if levelled:
                tec = sum(n * value for n, value in levelled) / sum(n for n, _ in levelled)
            if not math.isnan(sums.elevation):
                elevation = sums.elevation / sums.count
            return Window(
                name, start, elevation, tec, math.sqrt(sums.power / sums.count), s4, "tec"
            )
        sigma_phi, basis = (
            math.sqrt(_mean(entry.sigma_phi**2 for entry in self.indices)),
            "sigma_phi",
        )
        if math.isnan(sigma_phi):
            gamma2 = fading.gamma2_from_s4(min(s4, _HIGHEST_S4))
            sigma_phi, basis = float(fading.sigma_phi_from_gamma2(gamma2)), "s4"
        deviation = sigma_phi / float(satellite.phase_advance(satellite.TECU, CARRIERS["1"]))
        return Window(name, start, elevation, tec, deviation, s4, basis)


def _mean(values: Iterable[float]) -> float:
    present = [value for value in values if not math.isnan(value)]
    return sum(present) / len(present) if present else math.nan
