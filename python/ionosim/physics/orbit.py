"""A satellite in a circular orbit, passing over an Earth that does not turn."""

import math
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.physics.constants import EARTH_RADIUS
from ionosim.physics.satellite import slant_range

_EARTH_GM = 3.986004418e14
_INSTANT = 1e-2


@dataclass(frozen=True)
class Pass:
    """Times are in s from the peak; heights in m; elevations in degrees."""

    height: float
    peak_elevation: float

    def time_at(self, elevation: float) -> float:
        """When it has sunk to this elevation."""
        ratio = math.cos(self._ground_angle(elevation)) / math.cos(self._offset)
        return math.acos(min(ratio, 1)) / self._angular_speed

    def elevation(self, time: float) -> float:
        up = np.array([math.cos(self._offset), 0, math.sin(self._offset)])
        return math.degrees(math.asin(min(float(self._direction(time) @ up), 1)))

    def range(self, time: float) -> float:
        return float(np.linalg.norm(self._sight(time)))

    def range_rate(self, time: float) -> float:
        """m/s; positive while it recedes."""
        return (self.range(time + _INSTANT) - self.range(time - _INSTANT)) / (2 * _INSTANT)

    def scan_speed(self, time: float, layer_height: float) -> float:
        """m/s at which the line of sight sweeps sideways through the layer."""
        turn = np.linalg.norm(self._direction(time + _INSTANT) - self._direction(time - _INSTANT))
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

    def _sight(self, time: float) -> Array:
        angle = self._angular_speed * time
        satellite = (EARTH_RADIUS + self.height) * np.array([math.cos(angle), math.sin(angle), 0])
        return satellite - EARTH_RADIUS * np.array(
            [math.cos(self._offset), 0, math.sin(self._offset)]
        )

    def _direction(self, time: float) -> Array:
        return self._sight(time) / self.range(time)
