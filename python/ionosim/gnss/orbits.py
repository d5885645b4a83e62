"""Elevations, from broadcast Keplerian orbits."""

import cmath
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.gnss.records import WEEK

_GRAVITY = 3.986005e14
_EARTH_SPIN = 7.2921151467e-5
_EQUATOR = 6378137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3
_BEIDOU_LAG, _BEIDOU_TILT = 14, math.radians(5)
# An orbit a day old is off by a tenth of a degree at most.
_LONGEST_AGE = 86400


class Orbit(NamedTuple):
    """In m, rad and s. The harmonic corrections are left out: they are below 0.003°."""

    epoch: float
    root_axis: float
    eccentricity: float
    mean_anomaly: float
    motion_offset: float
    perigee: float
    inclination: float
    inclination_rate: float
    node: float
    node_rate: float

    def position(self, time: Array) -> Array:
        """Earth-centred x, y, z, on a last axis. Fields may be arrays like `time`."""
        age, axis, e = time - self.epoch, self.root_axis**2, self.eccentricity
        mean = anomaly = (
            self.mean_anomaly + (np.sqrt(_GRAVITY / axis**3) + self.motion_offset) * age
        )
        for _ in range(8):
            anomaly = mean + e * np.sin(anomaly)
        in_plane = axis * (np.cos(anomaly) - e + 1j * np.sqrt(1 - e**2) * np.sin(anomaly))
        in_plane = in_plane * np.exp(1j * self.perigee)
        tilt = self.inclination + self.inclination_rate * age
        node = self.node + self.node_rate * age - _EARTH_SPIN * (age + self.epoch % WEEK)
        flat = (in_plane.real + 1j * in_plane.imag * np.cos(tilt)) * np.exp(1j * node)
        return np.stack([flat.real, flat.imag, in_plane.imag * np.sin(tilt)], axis=-1)

    @classmethod
    def from_state(cls, epoch: float, position: Array, velocity: Array) -> "Orbit":
        """The ellipse through an Earth-fixed position in m, with its velocity in m/s."""
        velocity = velocity + np.cross((0, 0, _EARTH_SPIN), position)
        radius, normal = float(np.linalg.norm(position)), np.cross(position, velocity)
        axis = 1 / (2 / radius - float(velocity @ velocity) / _GRAVITY)
        scaled = complex(1 - radius / axis, float(position @ velocity) / math.sqrt(_GRAVITY * axis))
        e, anomaly = cmath.polar(scaled)
        node, tilt = (
            math.atan2(normal[0], -normal[1]),
            math.acos(normal[2] / np.linalg.norm(normal)),
        )
        ascending = np.array([math.cos(node), math.sin(node), 0])
        across = np.cross(normal, ascending) / np.linalg.norm(normal)
        latitude = math.atan2(position @ across, position @ ascending)
        perigee = latitude - math.atan2(
            math.sqrt(1 - e**2) * math.sin(anomaly), math.cos(anomaly) - e
        )
        node += _EARTH_SPIN * (epoch % WEEK)
        return cls(epoch, math.sqrt(axis), e, anomaly - scaled.imag, 0, perigee, tilt, 0, node, 0)

    def of_beidou(self, is_geostationary: bool) -> "Orbit":
        """From elements in BeiDou's time; a geostationary satellite's are in a tilted frame."""
        places = self.position(self.epoch + np.array([-0.5, 0, 0.5]))
        position, velocity = places[1], places[2] - places[0]
        if is_geostationary:
            cos, sin = math.cos(_BEIDOU_TILT), math.sin(_BEIDOU_TILT)
            turn, spin = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]), (0, 0, _EARTH_SPIN)
            position, inertial = turn @ position, turn @ (velocity + np.cross(spin, position))
            velocity = inertial - np.cross(spin, position)
        return Orbit.from_state(self.epoch + _BEIDOU_LAG, position, velocity)


class Orbits:
    def __init__(self) -> None:
        self._by_satellite: dict[str, dict[float, Orbit]] = defaultdict(dict)

    def __bool__(self) -> bool:
        return bool(self._by_satellite)

    def add(self, satellite: str, orbit: Orbit) -> None:
        self._by_satellite[satellite][orbit.epoch] = orbit

    def elevation(self, satellite: str, time: Array, station: tuple[float, ...]) -> Array:
        """Degrees, by the orbit nearest in time; NaN if there is none within a day."""
        if satellite not in self._by_satellite:
            return np.full(len(time), np.nan)
        table = np.array(sorted(self._by_satellite[satellite].values()))
        orbit = Orbit(*table[np.searchsorted((table[1:, 0] + table[:-1, 0]) / 2, time)].T)
        sight = orbit.position(time) - station
        up = np.array(station) / (1, 1, 1 - _ECCENTRICITY_SQUARED)
        sine = sight @ up / np.linalg.norm(up) / np.linalg.norm(sight, axis=-1)
        fresh = np.abs(time - orbit.epoch) <= _LONGEST_AGE
        return np.where(fresh, np.degrees(np.arcsin(sine.clip(-1, 1))), np.nan)


def earth_centred(latitude: float, longitude: float, height: float = 0.0) -> tuple[float, ...]:
    """x, y and z in m, from degrees and m on WGS 84."""
    north, east = math.radians(latitude), math.radians(longitude)
    normal = _EQUATOR / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(north) ** 2)
    across = (normal + height) * math.cos(north)
    along = (normal * (1 - _ECCENTRICITY_SQUARED) + height) * math.sin(north)
    return across * math.cos(east), across * math.sin(east), along
