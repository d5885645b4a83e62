"""A satellite in a circular orbit, passing over an Earth that does not turn."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ionosim._util.arrays import Array
from ionosim.physics.constants import EARTH_RADIUS
from ionosim.physics.satellite import slant_range

_EARTH_GM = 3.986004418e14
_INSTANT = 1e-2


@dataclass(frozen=True)
class Pass:
    """Lengths are in m, and elevations in degrees.

    Times are in s from its rise through `min_elevation`, or from the peak if that is not given.
    """

    height: float
    peak_elevation: float
    min_elevation: float | None = None
    sets: ClassVar[bool] = True

    @functools.cached_property
    def peak_time(self) -> float:
        return 0.0 if self.min_elevation is None else self.time_at(self.min_elevation)

    @property
    def duration(self) -> float:
        return 2 * self.peak_time

    @functools.cached_property
    def closest(self) -> float:
        """The least range."""
        return self.range(self.peak_time)

    @functools.cached_property
    def fastest(self) -> float:
        """The largest range rate, in m/s."""
        return self.range_rate(self.duration)

    def time_at(self, elevation: float) -> float:
        """How long after the peak it has sunk to this elevation."""
        ratio = math.cos(self._ground_angle(elevation)) / math.cos(self._offset)
        return math.acos(min(ratio, 1)) / self._angular_speed

    def height_at(self, time: float) -> float:
        return self.height

    def elevation(self, time: float) -> float:
        up = np.array([math.cos(self._offset), 0, math.sin(self._offset)])
        return math.degrees(math.asin(min(float(self._direction(time - self.peak_time) @ up), 1)))

    def range(self, time: float) -> float:
        return self._range(time - self.peak_time)

    def range_rate(self, time: float) -> float:
        """m/s; positive while it recedes."""
        return _change(self._range, time - self.peak_time) / (2 * _INSTANT)

    def scan_speed(self, time: float, layer_height: float) -> float:
        """m/s at which the line of sight sweeps sideways through the layer."""
        turn = np.linalg.norm(_change(self._direction, time - self.peak_time))
        return float(slant_range(self.elevation(time), layer_height, True) * turn / (2 * _INSTANT))

    @property
    def _angular_speed(self) -> float:
        return math.sqrt(_EARTH_GM / (EARTH_RADIUS + self.height) ** 3)

    @property
    def _offset(self) -> float:
        """The angle from the observer to the orbit's plane, at the Earth's centre."""
        return self._ground_angle(self.peak_elevation)

    def _ground_angle(self, elevation: float) -> float:
        angle = math.radians(elevation)
        return math.acos(EARTH_RADIUS * math.cos(angle) / (EARTH_RADIUS + self.height)) - angle

    def _sight(self, since_peak: float) -> Array:
        angle = self._angular_speed * since_peak
        satellite = (EARTH_RADIUS + self.height) * np.array([math.cos(angle), math.sin(angle), 0])
        return satellite - EARTH_RADIUS * np.array(
            [math.cos(self._offset), 0, math.sin(self._offset)]
        )

    def _range(self, since_peak: float) -> float:
        return float(np.linalg.norm(self._sight(since_peak)))

    def _direction(self, since_peak: float) -> Array:
        return self._sight(since_peak) / self._range(since_peak)


def _change(function: Callable[[float], Any], time: float) -> Any:
    """From an instant before this time to an instant after it."""
    return function(time + _INSTANT) - function(time - _INSTANT)
