"""The way between a medium-wave link's ends: from a distance, or from two places."""

import functools
import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.units import pretty
from ionosim.errors import ParameterError
from ionosim.physics import medium_wave, polarisation
from ionosim.physics.great_circle import Track, dipole_pole

HIGHEST_LATITUDE = 60.0
_ONE_PART, _USUAL_YEAR = 3000e3, 2020


class Route(NamedTuple):
    distance: float
    """m"""
    latitudes: tuple[float, ...]
    """Geomagnetic degrees, of each of its equal parts."""
    coupling_loss: float
    """dB, of both ends."""
    middle: tuple[float, float] | None = None
    """Its latitude and longitude."""


def route_of(values: Mapping[str, Any]) -> Route:
    if "distance" in values:
        if "date" in values:
            raise ParameterError("date needs tx and rx, the two places, in place of distance")
        loss = values.get("coupling_loss", 0.0)
        return Route(values["distance"], (values["geomagnetic_latitude"],), loss)
    if not values.keys() >= {"tx", "rx"}:
        raise ParameterError("the mw link needs distance, or both tx and rx")
    year = datetime.fromisoformat(values["date"]).year if "date" in values else _USUAL_YEAR
    route = _between(Track(values["tx"], values["rx"]), year, values["frequency"])
    return route._replace(coupling_loss=values.get("coupling_loss", route.coupling_loss))


@functools.lru_cache(maxsize=16)
def _between(track: Track, year: int, frequency: float) -> Route:
    if not medium_wave.DISTANCES[0] <= track.distance <= medium_wave.DISTANCES[1]:
        allowed = " to ".join(pretty(end, "m") for end in medium_wave.DISTANCES)
        raise ParameterError(
            f"tx and rx lie {pretty(track.distance, 'm')} apart; allowed: {allowed}"
        )
    pole, half = dipole_pole(year), len(track.points) // 2
    latitudes = np.degrees(np.arcsin((track.points @ pole).clip(-1, 1)))
    marks = latitudes[:: half if track.distance > _ONE_PART else 2 * half]
    loss = 0.0
    for end in (0, -1):
        across = math.radians(latitudes[end])
        northward = track.directions[end] @ pole / max(math.cos(across), 1e-9)
        dip = math.degrees(math.atan(2 * math.tan(across)))
        from_east_west = math.degrees(math.asin(min(abs(northward), 1)))
        loss += polarisation.coupling_loss(dip, from_east_west, frequency)
    middle = float(track.latitudes[half]), float(track.longitudes[half])
    return Route(track.distance, tuple(((marks[:-1] + marks[1:]) / 2).tolist()), loss, middle)
