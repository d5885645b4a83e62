"""A medium sky wave: its route, the light on its layer, its modes at night, and how each fades.

The route comes from a distance or from two places, and the light from a time of day, a transition
or a date.
"""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Values
from ionosim._util.units import pretty
from ionosim.errors import ParameterError
from ionosim.links import antenna_table
from ionosim.physics import medium_wave, polarisation, twilight
from ionosim.physics.great_circle import Track, dipole_pole

HIGHEST_LATITUDE = 60.0
_ONE_PART, _USUAL_YEAR = 3000e3, 2020

DARKNESS = {"night": 1.0, "dusk": 0.5, "dawn": 0.5, "day": 0.0}
_RISE = {"dusk": 1.0, "dawn": -1.0}
"""m/s of the layer."""
_ECLIPSE_DARKNESS, _ECLIPSE_SPEED, _ECLIPSE_TIME = 0.5, 2.4, 7200.0
_NOON_ELEVATIONS = 15, 60
"""Degrees of the Sun at which a day absorbs as in winter, and as in summer."""

COASTS = {"none": 0, "one": 1, "both": 2}
_USUAL_FURTHER_HOP = -6.0
_NO_SHARE = 1e-12
WANDER = 3.0
"""rms rad of the ray's phase: enough to leave it no preferred value, to 1 %."""
_WANDER_SPEEDS = 0.15, 0.5
"""m/s at the heights of the E and the F layer."""
_MOST_ALIKE = 0.9
"""The diffuse part keeps moving, even where the ray alone would give the fade time."""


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


class Daylight(NamedTuple):
    absorption: float
    """dB on the sky wave."""
    speed: float
    """m/s of the layer, upward."""
    night_share: float
    """How far the reflection has come from the day's height to the night's, from 0 to 1."""
    lift: float = 0.0
    """m above that."""

    def height(self, at_night: float) -> float:
        by_day = medium_wave.DAY_HEIGHT
        return by_day + (at_night - by_day) * self.night_share + self.lift


def light_span(values: Mapping[str, Any]) -> float:
    """For how many s of the ionosphere's time the light changes."""
    if "date" in values:
        return values["time_span"]
    return values["transition_time"] if values["transition"] != "none" else 0.0


def daylight(
    values: Mapping[str, Any], middle: tuple[float, float] | None, time: float | None
) -> Daylight:
    """At `time` s into the stream; None is the start of a date, or the middle of a transition."""
    elapsed = min((time or 0) * values["time_compression"], light_span(values))
    if middle and "date" in values:
        moment = datetime.fromisoformat(values["date"]) + timedelta(seconds=elapsed)
        return _by_the_sun(twilight.sun_at(*middle, moment))
    by_day, transition = medium_wave.DAY_ABSORPTION[values["season"]], values["transition"]
    if transition == "none":
        when = values["time_of_day"]
        return _of_darkness(DARKNESS[when], by_day, _RISE.get(when, 0.0))
    progress = 0.5 if time is None else elapsed / light_span(values)
    if transition == "eclipse":
        depth = math.sin(math.pi * progress) ** 2
        speed = _ECLIPSE_SPEED * round(math.sin(math.tau * progress), 12)
        absorption = float(medium_wave.absorption(_ECLIPSE_DARKNESS * depth, by_day))
        return Daylight(absorption, speed, 0.0, _ECLIPSE_SPEED * _ECLIPSE_TIME / math.pi * depth)
    darkness = progress if transition == "dusk" else 1 - progress
    return _of_darkness(darkness, by_day, _RISE[transition] * (progress < 1))


def least_absorption(values: Mapping[str, Any], middle: tuple[float, float] | None) -> float:
    """dB at the darkest moment of the run."""
    names = "date", "time_span", "transition", "transition_time", "time_of_day", "season"
    return _least_absorption(
        tuple((name, values[name]) for name in names if name in values), middle
    )


@functools.lru_cache(maxsize=16)
def _least_absorption(
    items: tuple[tuple[str, Any], ...], middle: tuple[float, float] | None
) -> float:
    values = dict(items, time_compression=1.0)
    times = np.linspace(0, light_span(values), 97 if light_span(values) else 1)
    return min(daylight(values, middle, time).absorption for time in times)


def _of_darkness(darkness: float, by_day: float, speed: float) -> Daylight:
    return Daylight(float(medium_wave.absorption(darkness, by_day)), speed, min(2 * darkness, 1))


def _by_the_sun(sun: twilight.Sun) -> Daylight:
    seasons = [medium_wave.DAY_ABSORPTION[season] for season in ("winter", "summer")]
    by_day = float(np.interp(sun.noon_elevation, _NOON_ELEVATIONS, seasons))
    loss = min(twilight.hourly_loss(sun.since_sunset, sun.since_sunrise), by_day)
    speed = _bump(sun.since_sunset, -1, 1.5) - 2.5 * _bump(sun.since_sunrise, -0.5, 0.5)
    return _of_darkness(1 - math.sqrt(loss / by_day), by_day, speed)


def _bump(hours: float, start: float, end: float) -> float:
    return math.sin(math.pi * (hours - start) / (end - start)) ** 2 if start < hours < end else 0.0


@dataclass(frozen=True)
class SkyMode:
    name: str
    height: Values
    field: Values
    """dB(µV/m) at night."""
    hops: Values = 1


def isotropic_sky_wave(values: Mapping[str, Any], route: Route, distance: Values) -> Values:
    """dB(µV/m) at night, from 1 kW that is radiated alike at all elevations."""
    solar = values["sunspot_number"] * medium_wave.SOLAR_FACTORS[values["region"]]
    latitudes = np.clip(route.latitudes, -HIGHEST_LATITUDE, HIGHEST_LATITUDE)
    parts = [medium_wave.sky_wave(distance, values["frequency"], at, solar) for at in latitudes]
    return np.mean(parts, axis=0)


def sea_gain(values: Mapping[str, Any], distance: Values) -> Values:
    """dB, of both ends."""
    if not (ends := COASTS[values["coasts"]]):
        return 0.0
    height = medium_wave.reflection_height(distance, values["frequency"])
    # Past one hop's reach it keeps its value there, as the lowest rays then carry the signal.
    elevation = medium_wave.elevation(distance, height)
    return ends * np.vectorize(polarisation.sea_gain)(elevation, values["frequency"])


def modes(values: Mapping[str, Any], route: Route, distance: Values) -> list[SkyMode]:
    """Those of the layers, and then any with one more hop."""
    frequency, choice, hops = values["frequency"], values["sky_modes"], medium_wave.hops(distance)
    mean = medium_wave.reflection_height(distance, frequency)
    lowest, highest = medium_wave.E_HEIGHT, medium_wave.F_HEIGHT
    found: list[tuple[str, Any, Any, Any]]
    if choice == "e+f":
        if "reflection_height" in values:
            raise ParameterError("reflection_height is for one mode, not for sky_modes = e+f")
        upper = np.maximum(medium_wave.share_of_f(distance, frequency), _NO_SHARE)
        found, height = [("E", lowest, hops, 1 - upper), ("F", highest, hops, upper)], mean
    else:
        height = values.get("reflection_height", {"e": lowest, "f": highest}.get(choice, mean))
        found = [(choice.upper() if len(choice) == 1 else choice, height, hops, 1)]
    further = 10 ** (values.get("further_hop", _USUAL_FURTHER_HOP) / 10)
    further *= 1 if "further_hop" in values else medium_wave.longness(distance)
    if np.any(further):
        found.append(("further hop", found[0][1], hops + 1, np.maximum(further, _NO_SHARE)))

    def pattern(antenna: Any, height: Values, hops: Values) -> Values:
        return antenna_table.gain_over_horizon(
            antenna, medium_wave.launch_angle(distance, height, hops)
        )

    # Vilensky and Yampolsky's levels and shares are those that a monopole gives.
    level = isotropic_sky_wave(values, route, distance) + pattern("monopole", height, hops)
    level += 10 * math.log10(values["transmit_power"] / 1e3) - 10 * np.log10(1 + further)
    level += sea_gain(values, distance) - route.coupling_loss
    return [
        SkyMode(
            name,
            own,
            level
            + 10 * np.log10(share)
            + pattern(values["antenna"], own, count)
            - pattern("monopole", own, count),
            count,
        )
        for name, own, count, share in found
    ]


class Fading(NamedTuple):
    """Of one mode: a ray whose phase wanders, and a diffuse part."""

    gamma2: float
    ray_time: float
    """τ0 in s, of the ray's phase."""
    diffuse_time: float

    @property
    def diffuse_share(self) -> float:
        return 1 / (1 + self.gamma2)

    @property
    def fade_time(self) -> float:
        """The s in which the correlation of its amplitude halves."""
        if math.isinf(shortest := min(self.diffuse_time, self.ray_time)) or not self.diffuse_share:
            return math.inf
        lags = np.geomspace(0.01, 100, 2000) * shortest
        ray, diffuse = _alike(lags, self.ray_time), np.exp(-((lags / self.diffuse_time) ** 2))
        alike = diffuse * (2 * self.gamma2 * ray + diffuse) / (2 * self.gamma2 + 1)
        return float(np.interp(-_halved(self.gamma2), -alike, lags, right=math.inf))


def fading_of(values: Mapping[str, Any], distance: float, height: float, hops: int) -> Fading:
    frequency, longness = values["frequency"], float(medium_wave.longness(distance))
    gamma2 = values.get("sky_gamma2", 2 * (1 - longness * (frequency >= 300e3)))
    fade_time = values.get("fade_time", 40 + 35 * longness)
    usual = np.interp(height, (medium_wave.E_HEIGHT, medium_wave.F_HEIGHT), _WANDER_SPEEDS)
    speed = values.get("wander_speed", usual * math.isfinite(fade_time))
    turning = -math.tau * float(medium_wave.doppler_shift(distance, frequency, height, speed, hops))
    ray_time = WANDER * math.sqrt(2) / turning if turning else math.inf
    if math.isinf(fade_time) or math.isinf(gamma2):
        return Fading(gamma2, ray_time, fade_time)
    # The ray's turning against the diffuse part does some of the fading already.
    beat = gamma2 * float(_alike(fade_time, ray_time))
    needed = (2 * gamma2 + 1) * _halved(gamma2)
    diffuse = needed / (beat + math.sqrt(beat**2 + needed))
    lag = math.sqrt(-math.log(min(diffuse, _MOST_ALIKE)))
    return Fading(gamma2, ray_time, fade_time / lag)


def _alike(lag: Any, ray_time: float) -> Any:
    """The correlation of the ray."""
    return np.exp(WANDER**2 * np.expm1(-((lag / ray_time) ** 2)))


def _halved(gamma2: float) -> float:
    """The correlation of the power at which that of the amplitude is one half."""
    return 0.5 + 0.021 / (1 + gamma2) ** 1.5
