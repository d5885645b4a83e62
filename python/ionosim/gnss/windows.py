"""What is known of one satellite in one window, from its samples and the receiver's indices.

The receiver adds a floor to σN, S4 and σφ by itself, and the rest is left for the ionosphere.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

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

NEIGHBOURS = 15
"""Windows on each side, over which a satellite's floor is taken as steady."""
_HIGHEST_FLOOR = {"tec": 0.07, "sigma_phi": 0.015}
"""TECU. A satellite that is never quieter than this is taken to be disturbed throughout."""
_HIGHEST_S4_FLOOR = 0.05
_FLOOR_OVER_WHITE = 2.5
"""A tracking loop smooths its noise, but never as far as the ionosphere's spectrum falls."""
_STANDS_OUT, _FEW_SAMPLES_STAND_OUT, _FEW_SAMPLES = 2.0, 4.0, 30
_SPARSE_INTERVAL, _QUIET_OVER_MINUTES = 5.0, 0.06
"""Samples so many s apart cannot tell so many TECU from multipath and slow travelling waves."""
_QUIET_AT_THE_HORIZON = 0.2
"""The same for a satellite that no elevation mask holds off the horizon."""
_LEAST_SIGMA_PHI = 0.05
"""rad. Less is left to the noise floor."""
_FEWEST_SATELLITES, _ALIKE = 4, 0.04
_RATIOS_OF_CARRIERS = (0.72, 0.83)
"""A clock turns a lower carrier less, by their ratio. The ionosphere turns it more."""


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


def with_floors(windows: Sequence[Window]) -> list[Window]:
    """In the same order, each judged by its own satellite's windows around it."""
    by_satellite = defaultdict(list)
    for index, window in enumerate(windows):
        by_satellite[window.satellite, window.basis].append(index)
    judged = list(windows)
    for indices in by_satellite.values():
        own = [windows[index] for index in indices]
        for place, index in enumerate(indices):
            around = own[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS + 1]
            judged[index] = with_floor(own[place], around)
    return judged


def with_floor(window: Window, around: Sequence[Window]) -> Window:
    """`around` are windows of the same satellite and basis, this one among them."""
    s4_floor = min(_lower_median(each.s4 for each in around), _HIGHEST_S4_FLOOR)
    s4 = _above(window.s4, s4_floor, _STANDS_OUT * s4_floor)
    if window.basis == "s4":
        return window._replace(clear_s4=s4)
    highest = _HIGHEST_FLOOR[window.basis]
    floor = _lower_median(each.tec_sigma for each in around if each.tec_sigma < highest)
    floor = min(floor, _FLOOR_OVER_WHITE * window.white) if window.white < math.inf else floor
    threshold = floor * (_FEW_SAMPLES_STAND_OUT if window.samples < _FEW_SAMPLES else _STANDS_OUT)
    if window.interval > _SPARSE_INTERVAL:
        is_placed = not math.isnan(window.elevation)
        threshold = max(threshold, _QUIET_OVER_MINUTES if is_placed else _QUIET_AT_THE_HORIZON)
    clear = _above(window.tec_sigma, floor, threshold)
    return window._replace(floor=floor, clear_sigma=clear, clear_s4=s4)


def _lower_median(values: Iterable[float]) -> float:
    """0 if there are none."""
    known = sorted(value for value in values if not math.isnan(value))
    return known[(len(known) - 1) // 2] if known else 0.0


def _above(value: float, floor: float, threshold: float) -> float:
    return 0.0 if value <= threshold else float(np.sqrt(value**2 - floor**2))


class ClockNoise:
    """Minutes in which a receiver's σφ is that of its own oscillator.

    The ionosphere differs from ray to ray, where the clock is the same on all of them.
    """

    def __init__(self) -> None:
        self._by_time: dict[float, list[tuple[float, float]]] = defaultdict(list)
        self.times: set[float] = set()
        """Those at which it has been found."""

    def note(self, indices: Indices) -> None:
        if indices.sigma_phi > 0:
            ratio = indices.second_sigma_phi / indices.sigma_phi
            self._by_time[indices.time].append((indices.sigma_phi, ratio))

    def forget_before(self, time: float) -> None:
        for old in [old for old in self._by_time if old < time]:
            del self._by_time[old]

    def cleared(self, indices: Indices) -> Indices:
        """Without the clock's share of σφ; with no σφ at all where that is most of it."""
        clock = self._at(indices.time)
        if not clock or math.isnan(indices.sigma_phi):
            return indices
        self.times.add(indices.time)
        rest = indices.sigma_phi**2 - clock**2
        return indices._replace(sigma_phi=math.sqrt(rest) if rest > clock**2 else math.nan)

    def _at(self, time: float) -> float:
        """rad; 0 if it does not show."""
        rows = self._by_time.get(time, [])
        if not rows or (usual := statistics.median_low(row[0] for row in rows)) < _LEAST_SIGMA_PHI:
            return 0.0
        alike = sum(abs(sigma_phi / usual - 1) < _ALIKE for sigma_phi, _ in rows)
        ratios = [ratio for _, ratio in rows if not math.isnan(ratio)]
        if ratios:
            low, high = _RATIOS_OF_CARRIERS
            return usual if low < statistics.median(ratios) < high else 0.0
        return usual if alike >= max(_FEWEST_SATELLITES, len(rows) / 2) else 0.0
