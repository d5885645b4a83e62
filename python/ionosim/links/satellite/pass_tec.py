"""The slant TEC along a true pass, from an IONEX file or from the monthly median ionosphere."""

import functools
import math
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from ionosim.config.loaded_file import FileReader
from ionosim.errors import located
from ionosim.io.ionex import TecMaps, read_ionex
from ionosim.links import iri
from ionosim.links.satellite.true_pass import TruePass
from ionosim.physics import satellite
from ionosim.physics.constants import EARTH_RADIUS
from ionosim.physics.great_circle import destination

_MEDIAN_SHELL = 350e3
_LEAST_NODES, _MOST_NODES, _NODE_TIME = 17, 49, 900.0
IONEX_READER = FileReader(read_ionex)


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
    slant = float(satellite.slant_factor(orbit.elevation(time), shell, True))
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
