"""What the light does to a medium-wave link's layer: at a time of day, in a transition, by date."""

import functools
import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ionosim.physics import medium_wave, twilight

DARKNESS = {"night": 1.0, "dusk": 0.5, "dawn": 0.5, "day": 0.0}
_RISE = {"dusk": 1.0, "dawn": -1.0}
"""m/s of the layer."""
_ECLIPSE_DARKNESS, _ECLIPSE_SPEED, _ECLIPSE_TIME = 0.5, 2.4, 7200.0
_NOON_ELEVATIONS = 15, 60
"""Degrees of the Sun at which a day absorbs as in winter, and as in summer."""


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


def span(values: Mapping[str, Any]) -> float:
    """For how many s of the ionosphere's time the light changes."""
    if "date" in values:
        return values["time_span"]
    return values["transition_time"] if values["transition"] != "none" else 0.0


def daylight(
    values: Mapping[str, Any], middle: tuple[float, float] | None, time: float | None
) -> Daylight:
    """At `time` s into the stream; None is the start of a date, or the middle of a transition."""
    elapsed = min((time or 0) * values["time_compression"], span(values))
    if middle and "date" in values:
        moment = datetime.fromisoformat(values["date"]) + timedelta(seconds=elapsed)
        return _by_the_sun(twilight.sun_at(*middle, moment))
    by_day, transition = medium_wave.DAY_ABSORPTION[values["season"]], values["transition"]
    if transition == "none":
        when = values["time_of_day"]
        return _of_darkness(DARKNESS[when], by_day, _RISE.get(when, 0.0))
    progress = 0.5 if time is None else elapsed / span(values)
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
    times = np.linspace(0, span(values), 97 if span(values) else 1)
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
