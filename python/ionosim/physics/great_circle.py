"""The way between two places on a sphere. Angles are in degrees."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.constants import EARTH_RADIUS

POINTS = 41
_NO_ANGLE = 1e-7
"""rad: under a metre."""


@dataclass(frozen=True)
class Track:
    """Each end is a latitude and a longitude.

    Between equal places or antipodes every direction leads there, and the track starts north.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    long_path: bool = False

    @functools.cached_property
    def distance(self) -> float:
        """m"""
        one, other = unit(*self.start), unit(*self.end)
        angle = math.atan2(float(np.linalg.norm(np.cross(one, other))), float(one @ other))
        return EARTH_RADIUS * (math.tau - angle if self.long_path else angle)

    @property
    def is_unique(self) -> bool:
        """Whether no other great circle is as good, or nearly so."""
        angle = self.distance / EARTH_RADIUS
        return angle < 1 or abs(math.sin(angle)) > 0.01

    @property
    def bearing(self) -> float:
        """At the start, clockwise from north."""
        north, heading = _northward(*self.start), self._heading
        east = np.cross(north, unit(*self.start))
        return math.degrees(math.atan2(heading @ east, heading @ north)) % 360

    @functools.cached_property
    def points(self) -> Array:
        """Unit vectors, evenly from start to end."""
        return np.cos(self._angles) * unit(*self.start) + np.sin(self._angles) * self._heading

    @property
    def directions(self) -> Array:
        """Unit vectors along the track at those points."""
        return np.cos(self._angles) * self._heading - np.sin(self._angles) * unit(*self.start)

    @property
    def latitudes(self) -> Array:
        return np.degrees(np.arcsin(self.points[:, 2].clip(-1, 1)))

    @property
    def longitudes(self) -> Array:
        return np.degrees(np.arctan2(self.points[:, 1], self.points[:, 0]))

    @property
    def _angles(self) -> Array:
        return np.linspace(0, self.distance / EARTH_RADIUS, POINTS)[:, None]

    @functools.cached_property
    def _heading(self) -> Array:
        one, other = unit(*self.start), unit(*self.end)
        across: Array = other - one * (one @ other)
        if (size := float(np.linalg.norm(across))) < _NO_ANGLE:
            return _northward(*self.start)
        return across / size * (-1 if self.long_path else 1)


def unit(latitude: Values, longitude: Values) -> Array:
    north, east = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def destination(start: tuple[float, float], bearing: float, angle: float) -> tuple[float, float]:
    """The place so many degrees of arc away."""
    here, north = unit(*start), _northward(*start)
    turn, arc = math.radians(bearing), math.radians(angle)
    heading = math.cos(turn) * north + math.sin(turn) * np.cross(north, here)
    x, y, z = math.cos(arc) * here + math.sin(arc) * heading
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def _northward(latitude: float, longitude: float) -> Array:
    return unit(latitude + 90, longitude)


def dipole_pole(year: float) -> Array:
    """The northern geomagnetic pole, along its drift from 1975 to 2020."""
    share = min(max((year - 1975) / 45, -0.5), 1.5)
    return unit(78.7 + 2.0 * share, -70.5 - 2.2 * share)


def dipole_field(points: Array, pole: Array) -> Array:
    """At unit vectors, in units of its strength at the geomagnetic equator."""
    return pole - 3 * (points @ pole)[..., None] * points
