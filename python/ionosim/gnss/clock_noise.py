"""Minutes in which a receiver's σφ is that of its own oscillator."""

import math
import statistics
from collections import defaultdict

from ionosim.gnss.records import Indices

_LEAST_SIGMA_PHI = 0.05
"""rad. Less is left to the noise floor."""
_FEWEST_SATELLITES, _ALIKE = 4, 0.04
_RATIOS_OF_CARRIERS = (0.72, 0.83)
"""A clock turns a lower carrier less, by their ratio. The ionosphere turns it more."""


class ClockNoise:
    """The ionosphere differs from ray to ray, where the clock is the same on all of them."""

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
