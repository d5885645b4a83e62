"""Where a stream's clock stands and how fast it runs, from counts that are always a little late."""

import math
from typing import NamedTuple

WINDOW, WINDOWS = 0.25, 4
"""s, and how many of them: within so long a time, some count has been prompt."""
_LEAST_ARRIVALS = 3
_PACE_TOLERANCE = 0.25
_READING_ERROR, _USUAL_DRIFT, _WANDER = 5e-4, 1e-4, 3e-8
"""In s, in s/s, and in s/s after one second."""


class Reading(NamedTuple):
    time: float
    """s"""
    samples: float
    """Those that had passed by then, or fewer."""

    def lead(self, sample_rate: float) -> float:
        """s by which the stream was ahead of the computer's clock."""
        return self.samples / sample_rate - self.time


class Arrivals:
    """A source's clock. Its lead is the greatest that has been seen lately.

    Attributes:
        pace: Its rate over the nominal one, in the last two windows.
        interval: s between two arrivals, for the most part.
    """

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self.pace: float | None = None
        self.interval = 0.0
        self._last: Reading | None = None
        self._best: Reading | None = None
        self._closed: list[Reading] = []
        self._gaps: list[float] = []
        self._opened, self._has_paused = 0.0, False

    @property
    def lead(self) -> float:
        readings = (*self._closed, self._best)
        return max(reading.lead(self._sample_rate) for reading in readings if reading)

    @property
    def is_paced(self) -> bool:
        """Whether it comes in real time, and not as fast as it can or in bursts."""
        return self.pace is not None and abs(self.pace - 1) < _PACE_TOLERANCE

    def add(self, reading: Reading, is_paused: bool = False) -> bool:
        """Returns whether a window has closed. A pause says nothing of the interval."""
        last, rate = self._last, self._sample_rate
        if last is None:
            self.restart(reading)
        if last is None or reading.samples <= last.samples:
            return False
        self._gaps.append(reading.time - last.time)
        self._last, self._has_paused = reading, self._has_paused or is_paused
        if self._best is None or reading.lead(rate) > self._best.lead(rate):
            self._best = reading
        if reading.time < self._opened + WINDOW or len(self._gaps) < _LEAST_ARRIVALS:
            return False
        if self._closed:
            gained = self._best.lead(rate) - self._closed[-1].lead(rate)
            self.pace = 1 + gained / (reading.time - self._opened)
        if not self._has_paused:
            self.interval = _median_over_time(self._gaps)
        self._closed, self._best = [*self._closed, self._best][-WINDOWS:], None
        self._gaps, self._opened, self._has_paused = [], reading.time, False
        return True

    def restart(self, reading: Reading) -> None:
        """After a pause, earlier leads say nothing."""
        self._last = self._best = reading
        self._closed, self._gaps, self._opened = [], [], reading.time


class DriftFilter:
    """The difference of two clocks and its slope, by a Kalman filter.

    Attributes:
        value: In s.
        slope: In s/s.
    """

    def __init__(self) -> None:
        self.value = self.slope = 0.0
        self._time: float | None = None
        self._of_value, self._of_both, self._of_slope = 0.0, 0.0, _USUAL_DRIFT**2

    def restart(self) -> None:
        """The difference has jumped, but its slope holds."""
        self._time = None

    def expected(self, time: float) -> float:
        return math.nan if self._time is None else self.value + self.slope * (time - self._time)

    def add(self, time: float, difference: float) -> None:
        if self._time is None:
            self._time, self.value = time, difference
            self._of_value, self._of_both = _READING_ERROR**2, 0.0
            return
        step, surprise = time - self._time, difference - self.expected(time)
        of_value = self._of_value + step * (2 * self._of_both + step * self._of_slope)
        of_both = self._of_both + step * self._of_slope
        total = of_value + _READING_ERROR**2
        self.value = self.expected(time) + of_value / total * surprise
        self.slope += of_both / total * surprise
        self._of_value = of_value * (1 - of_value / total)
        self._of_both = of_both * (1 - of_value / total)
        self._of_slope += step * _WANDER**2 - of_both**2 / total
        self._time = time


def _median_over_time(gaps: list[float]) -> float:
    """The gap in which a random moment most likely falls. One stall does not move it."""
    left = sum(gaps) / 2
    return next(gap for gap in sorted(gaps) if (left := left - gap) <= 0)
