"""What the receiver adds to σN, S4 and σφ by itself, and what is then left for the ionosphere."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ionosim.gnss.records import Indices
from ionosim.gnss.windows import Window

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
