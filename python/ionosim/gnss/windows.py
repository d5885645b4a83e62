"""What is known of one satellite in one window, from its samples and the receiver's indices."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ionosim.gnss.records import Indices
from ionosim.gnss.signals import main_carrier
from ionosim.gnss.track import Sums
from ionosim.physics import fading, satellite

# At S4 = 1 the index tells only that σφ is large.
_HIGHEST_S4 = 0.999
_S4_NOISE_OF_A_WEAK_SIGNAL = 0.2
"""That of 34 dB-Hz."""
_HIGHEST_TEC = 1000
"""TECU of either sign, beyond any slant TEC with any code bias."""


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
    s4_noise: float = math.nan
    """The S4 of thermal noise, which the receiver has taken out."""
    interval: float = 0.0
    """s between the samples of TEC."""
    samples: float = math.inf
    white: float = math.inf
    """The σN of white noise that is as rough as they are."""
    floor: float = 0.0
    """The σN that the receiver adds by itself."""
    clear_sigma: float | None = None
    clear_s4: float | None = None
    """These two are what is left above the floor, once that is known."""
    is_calibrated: bool = False
    """Whether a code bias has been removed from its TEC."""
    implausible_tec: float | None = None
    """A TEC that no ionosphere has, in whose place `tec` is NaN."""

    @property
    def ionospheric(self) -> tuple[float, float]:
        """σN and S4 without the receiver's floor."""
        s4 = self.s4 if self.clear_s4 is None else self.clear_s4
        if self.basis == "s4":
            return deviation_for_s4(s4, self.satellite), s4
        return self.tec_sigma if self.clear_sigma is None else self.clear_sigma, s4

    @property
    def has_doubtful_s4(self) -> bool:
        """Whether the signal is so weak that the receiver's correction for noise may fall short."""
        return self.s4_noise > _S4_NOISE_OF_A_WEAK_SIGNAL and 0 < self.s4 < 2 * self.s4_noise

    @property
    def is_below_floor(self) -> bool:
        deviation, s4 = self.ionospheric
        return deviation == 0 and not s4 > 0 and (self.tec_sigma > 0 or self.s4 > 0)


@dataclass
class Evidence:
    sums: Sums | None = None
    indices: list[Indices] = field(default_factory=list)

    def window(
        self, name: str, start: float, bias: Callable[[tuple[str, str]], float | None]
    ) -> Window:
        """`bias` gives the TECU to add to the code TEC of two signals, if any is known."""
        window = self._of_indices(name, start)
        if self.sums:
            window = _with_sums(window, self.sums, bias)
        if abs(window.tec) > _HIGHEST_TEC:
            return window._replace(tec=math.nan, implausible_tec=window.tec)
        return window

    def _of_indices(self, name: str, start: float) -> Window:
        elevation = _mean(entry.elevation for entry in self.indices)
        tec = _mean(entry.tec for entry in self.indices)
        s4 = math.sqrt(_mean(entry.s4**2 for entry in self.indices))
        sigma_phi = math.sqrt(_mean(entry.sigma_phi**2 for entry in self.indices))
        deviation, basis = _deviation(sigma_phi, name), "sigma_phi"
        if math.isnan(sigma_phi):
            deviation, basis = deviation_for_s4(s4, name), "s4"
        noise = _mean(entry.s4_noise for entry in self.indices)
        return Window(name, start, elevation, tec, deviation, s4, basis, noise)


def deviation_for_s4(s4: float, name: str) -> float:
    """The σN in TECU that gives this S4 in the far zone, on the satellite's main carrier."""
    gamma2 = fading.gamma2_from_s4(min(s4, _HIGHEST_S4))
    return _deviation(float(fading.sigma_phi_from_gamma2(gamma2)), name)


def _deviation(sigma_phi: float, name: str) -> float:
    return sigma_phi / float(satellite.phase_advance(satellite.TECU, main_carrier(name[0])))


def _with_sums(
    window: Window, sums: Sums, bias: Callable[[tuple[str, str]], float | None]
) -> Window:
    arcs = [(arc, count, phase) for arc, count, phase in sums.by_arc if arc.weight]
    biases = [bias(arc.signals) if arc.signals else None for arc, _, _ in arcs]
    total = sum(
        count * (phase + arc.level + (removed or 0))
        for (arc, count, phase), removed in zip(arcs, biases, strict=True)
    )
    return window._replace(
        elevation=window.elevation if math.isnan(sums.elevation) else sums.elevation / sums.count,
        tec=total / sum(count for _, count, _ in arcs) if arcs else window.tec,
        tec_sigma=math.sqrt(sums.power / sums.count),
        basis="tec",
        interval=sums.interval,
        samples=sums.count,
        white=math.sqrt(sums.white_power / sums.count),
        is_calibrated=any(removed is not None for removed in biases),
    )


def _mean(values: Iterable[float]) -> float:
    present = [value for value in values if not math.isnan(value)]
    return sum(present) / len(present) if present else math.nan
