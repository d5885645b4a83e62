"""A satellite's pass over a station, from its elements, by skyfield and SGP4."""

import functools
import math
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.extras import how_to_install
from ionosim.errors import ParameterError
from ionosim.links.satellite.elements import Elements
from ionosim.physics.satellite import slant_range

_DAY = 86400.0
_SEARCHED_DAYS, _CHECKED_TIMES = 7, 200
_STEP, _MOST_STEPS = 5.0, 1000
"""s. Cubic splines then hold the range to a millimetre."""


class TruePass:
    """Times are in s from `start`, lengths in m and angles in degrees.

    A satellite that is in view at `since` is followed from then on, and for a day at most.
    """

    def __init__(
        self,
        elements: Elements,
        station: tuple[float, float, float],
        since: datetime,
        lowest: float,
    ) -> None:
        from scipy.interpolate import CubicSpline

        self.elements, self.station = elements, station
        self.age = (since - epoch_of(elements)).total_seconds() / _DAY
        """Days since the elements' epoch."""
        tracker = _Tracker(elements, station, self.age)
        self.start, self.duration, self.sets = tracker.find(since, lowest)
        steps = min(max(math.ceil(self.duration / _STEP), 8), _MOST_STEPS)
        times = np.linspace(0, self.duration, steps + 1)
        seen = tracker.seen(self.start, times)
        self._sight = CubicSpline(times, seen.frame_xyz(tracker.site).m.T)
        self._receding = CubicSpline(times, np.sum(seen.position.m * seen.velocity.m_per_s, axis=0))
        heights = _library().wgs84.height_of(tracker.at(self.start, times)).m
        self._height = CubicSpline(times, heights)
        fine = np.linspace(0, self.duration, 20 * steps + 1)
        ranges = np.linalg.norm(sights := self._sight(fine), axis=1)
        self.peak_time = float(fine[np.argmax(sights[:, 2] / ranges)])
        self.closest = float(ranges.min())
        self.fastest = float(np.abs(self._receding(fine) / ranges).max())

    def range(self, time: float) -> float:
        return float(np.linalg.norm(self._sight(time)))

    def range_rate(self, time: float) -> float:
        """m/s; positive while it recedes."""
        return float(self._receding(time)) / self.range(time)

    def height_at(self, time: float) -> float:
        return float(self._height(time))

    def elevation(self, time: float) -> float:
        return math.degrees(math.asin(min(self._sight(time)[2] / self.range(time), 1)))

    def azimuth(self, time: float) -> float:
        north, east, _ = self._sight(time)
        return math.degrees(math.atan2(east, north)) % 360

    def scan_speed(self, time: float, layer_height: float) -> float:
        """m/s at which the line of sight sweeps sideways through the layer."""
        turn = np.linalg.norm(np.cross(self._sight(time), self._sight(time, 1)))
        return (
            float(slant_range(self.elevation(time), layer_height, True) * turn)
            / self.range(time) ** 2
        )


class _Tracker:
    """Skyfield's view of a satellite. SGP4's state cannot be copied, so no pass keeps this."""

    def __init__(self, elements: Elements, station: tuple[float, float, float], age: float) -> None:
        self.site, self._age = _library().wgs84.latlon(*station), age
        self._satellite = _satellite(elements)

    def find(self, since: datetime, lowest: float) -> tuple[datetime, float, bool]:
        """The start, the duration, and whether the satellite then sets."""
        is_up = self.seen(since, np.zeros(1)).altaz()[0].degrees[0] >= lowest
        # Long after a decay, SGP4 gives orbits again, and they are nonsense.
        self.at(since, np.linspace(-self._age * _DAY, 0, _CHECKED_TIMES))
        rise = 0.0 if is_up else self._next_rise(since, lowest)
        if rise is None:
            raise ParameterError(
                f"the satellite does not rise above min_elevation = {lowest:g}° at this station "
                f"within {_SEARCHED_DAYS} days of {since}"
            )
        start = since + timedelta(seconds=rise)
        duration = self._crossing(start, lowest, rising=False)
        return start, max(duration or _DAY, 1e-3), duration is not None

    def _next_rise(self, since: datetime, lowest: float) -> float | None:
        for day in range(_SEARCHED_DAYS):
            if (rise := self._crossing(since + timedelta(day), lowest, rising=True)) is not None:
                return day * _DAY + rise
        return None

    def _crossing(self, since: datetime, level: float, rising: bool) -> float | None:
        """The s until it passes this elevation within a day, to a ms on the visible side."""
        self.at(since, np.linspace(0, _DAY, _CHECKED_TIMES))
        ends = _times(since, np.array([0, _DAY]))
        times, events = self._satellite.find_events(self.site, ends[0], ends[1], level)
        if not len(found := times[events == (0 if rising else 2)]):
            return None
        # skyfield's events are good to half a second.
        around = (found[0] - ends[0]) * _DAY + np.linspace(-1, 1, 9)
        elevations = self.seen(since, around).altaz()[0].degrees
        order = 1 if rising else -1
        exact = np.interp(level, elevations[::order], around[::order])
        return max(round(float(exact) + order * 1e-3, 3), 0.0)

    def seen(self, since: datetime, seconds: Array) -> Any:
        return self.at(since, seconds) - self.site.at(_times(since, seconds))

    def at(self, since: datetime, seconds: Array) -> Any:
        where = self._satellite.at(_times(since, seconds))
        for message in filter(None, where.message):
            raise ParameterError(
                f"the elements give no orbit at {since:%Y-%m-%d}, {abs(self._age):.0f} days from "
                f"their epoch: {message}"
            )
        return where


true_pass = functools.lru_cache(maxsize=16)(TruePass)


@functools.lru_cache(maxsize=4096)
def epoch_of(elements: Elements) -> datetime:
    return _satellite(elements).epoch.utc_datetime().replace(tzinfo=None)


def _satellite(elements: Elements) -> Any:
    try:
        return _library().EarthSatellite(elements.first, elements.second, ts=_timescale())
    except ParameterError:
        raise
    except ValueError as error:
        raise ParameterError(f"tle holds malformed elements: {error}") from None


def _times(since: datetime, seconds: Array) -> Any:
    start = _timescale().from_datetime(since.replace(tzinfo=timezone.utc))
    return _timescale().tt_jd(start.whole, start.tt_fraction + seconds / _DAY)


@functools.cache
def _timescale() -> Any:
    return _library().load.timescale(builtin=True)  # which asks no network


def _library() -> Any:
    try:
        from skyfield import api
    except ImportError:
        raise ParameterError(f"a tle needs skyfield: {how_to_install('skyfield')}") from None
    return api
