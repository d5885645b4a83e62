"""A satellite's true pass over a station, and the slant TEC along it.

The two-line elements come from text or from a catalogue, the pass from skyfield and SGP4, and the
TEC from an IONEX file or from the monthly median ionosphere.
"""

import functools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.extras import how_to_install
from ionosim._util.files import read_text
from ionosim.config.fields import FileName, Text
from ionosim.config.file_keywords import FileReader
from ionosim.errors import ParameterError, located, shown
from ionosim.io.ionex import TecMaps, read_ionex
from ionosim.links import iri
from ionosim.physics.constants import EARTH_RADIUS
from ionosim.physics.great_circle import destination
from ionosim.physics.satellite import slant_factor, slant_range

_MOST_BYTES = 2**24
_LINE_LENGTH = 69
_STARTS_A_LINE = re.compile(r"[12] [ \dA-Z]{0,4}\d[A-Z]? +\d|1 [ \dA-Z]{0,4}\d[A-Z ] ")
_NAMED_IN_AN_ERROR = 5
TLE_READER = FileReader(lambda file: read_text(file, _MOST_BYTES))

_DAY = 86400.0
_SEARCHED_DAYS, _CHECKED_TIMES = 7, 200
_STEP, _MOST_STEPS = 5.0, 1000
"""s. Cubic splines then hold the range to a millimetre."""

_MEDIAN_SHELL = 350e3
_LEAST_NODES, _MOST_NODES, _NODE_TIME = 17, 49, 900.0
IONEX_READER = FileReader(read_ionex)


class Elements(NamedTuple):
    name: str
    first: str
    second: str

    @property
    def number(self) -> str:
        return self.first[2:7].strip().lstrip("0")

    @property
    def text(self) -> str:
        return "\n".join(filter(None, self))


@dataclass(frozen=True)
class ElementSource(FileName):
    """A file's name, or the lines themselves."""

    def read(self, value: Any) -> str:
        if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
            value = "\n".join(value)
        if isinstance(value, str) and ("\n" in value.strip() or _STARTS_A_LINE.match(value)):
            return value.strip() + "\n"
        return super().read(value)


@dataclass(frozen=True)
class SatelliteName(Text):
    def read(self, value: Any) -> str:
        return super().read(str(value) if type(value) is int else value).strip()


def chosen_elements(source: str, satellite: str | None) -> list[Elements]:
    """Those of one satellite, of which a history has many."""
    if "\n" in source:
        with located("tle"):
            return _chosen(source, satellite)
    with located(source):
        return _chosen(TLE_READER.content(source), satellite)


@functools.lru_cache(maxsize=8)
def _chosen(text: str, satellite: str | None) -> list[Elements]:
    found = every = _parse(text)
    if satellite is not None:
        wanted = satellite.upper()
        named = [
            one for one in every if wanted.lstrip("0") == one.number or wanted == one.name.upper()
        ]
        found = named or [one for one in every if wanted in one.name.upper()]
    if len(names := {one.number: one.name or one.number for one in found}) != 1:
        some = list(names.values()) or [one.name or one.number for one in every]
        listed = ", ".join(map(shown, some[:_NAMED_IN_AN_ERROR])) + ", …" * (
            len(some) > _NAMED_IN_AN_ERROR
        )
        if not names:
            raise ParameterError(f"holds no satellite {shown(satellite)}, but {listed}")
        raise ParameterError(f"holds {len(names)} satellites ({listed}): name one as satellite")
    for one in found:
        _check(one)
    return found


def _parse(text: str) -> list[Elements]:
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    found = []
    for index, line in enumerate(lines):
        if not (line.startswith("1 ") and _STARTS_A_LINE.match(line)):
            continue
        if not "".join(lines[index + 1 : index + 2]).startswith("2 "):
            raise ParameterError(f"the line {shown(line)} is not followed by its line 2")
        name = "" if not index or _STARTS_A_LINE.match(lines[index - 1]) else lines[index - 1]
        found.append(Elements(name.removeprefix("0 "), line, lines[index + 1]))
    if not found:
        raise ParameterError("holds no two-line elements: lines that begin with 1 and with 2")
    return found


def _check(elements: Elements) -> None:
    """SGP4 itself reads a damaged line without a word."""
    for line in (elements.first, elements.second):
        if len(line) != _LINE_LENGTH or not line.isascii():
            raise ParameterError(
                f"line {line[0]} of the elements has {len(line)} characters, and must have "
                f"{_LINE_LENGTH} plain ones: was it cut, or were its spaces merged?"
            )
        total = sum(int(sign) if sign.isdigit() else sign == "-" for sign in line[:-1])
        if str(total % 10) != line[-1]:
            raise ParameterError(f"line {line[0]} of the elements fails its checksum")
    if elements.first[2:7] != elements.second[2:7]:
        raise ParameterError("the two lines of the elements are of different satellites")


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


def slant_tec(values: Mapping[str, Any], orbit: TruePass, time: float) -> float | None:
    """TECU at so many s into the pass; None if the keywords name no source of it."""
    if "ionex" in values:
        maps = IONEX_READER.content(values["ionex"])
        with located(values["ionex"]):
            shell, vertical = maps.height, _of_maps(orbit, maps)
    elif values.keys() & iri.SOLAR_NAMES:
        shell, vertical = _MEDIAN_SHELL, _of_medians(orbit, iri.r12_of(values))
    else:
        return None
    slant = float(slant_factor(orbit.elevation(time), shell, True))
    return max(float(vertical(time)), 0) * slant


@functools.lru_cache(maxsize=8)
def _of_maps(orbit: TruePass, maps: TecMaps) -> Callable[[float], Any]:
    last = orbit.duration
    if not orbit.sets:  # the satellite stays, so the maps set the end
        last = min(last, max((maps.times[-1] - orbit.start).total_seconds(), 1))
    times = np.linspace(0, last, 4 * _MOST_NODES)
    vertical = [
        maps.at(*_pierced(orbit, time, maps.height), orbit.start + timedelta(seconds=time))
        for time in times
    ]
    through = _through(times, vertical)
    return lambda time: through(min(time, last))


@functools.lru_cache(maxsize=8)
def _of_medians(orbit: TruePass, r12: float) -> Callable[[float], Any]:
    count = min(max(round(orbit.duration / _NODE_TIME), _LEAST_NODES), _MOST_NODES)
    times = np.linspace(0, orbit.duration, count)
    places = np.transpose([_pierced(orbit, time, _MEDIAN_SHELL) for time in times])
    moments = [orbit.start + timedelta(seconds=time) for time in times]
    top = orbit.height_at(orbit.peak_time)
    return _through(times, iri.vertical_tec(places[0], places[1], moments, r12, top))


def _pierced(orbit: TruePass, time: float, shell: float) -> tuple[float, float]:
    """The latitude and longitude at which the line of sight crosses a shell."""
    elevation = math.radians(orbit.elevation(time))
    angle = math.acos(EARTH_RADIUS * math.cos(elevation) / (EARTH_RADIUS + shell)) - elevation
    return destination(orbit.station[:2], orbit.azimuth(time), math.degrees(angle))


def _through(times: Any, values: Any) -> Callable[[float], Any]:
    from scipy.interpolate import CubicSpline

    return CubicSpline(times, values)
