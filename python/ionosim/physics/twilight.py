"""The Sun over a place, and what its hours do to a medium sky wave."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np

_AFTER_SUNSET = -0.3343, 2.892, -9.248, 12.4
_AFTER_SUNRISE = 0.86, 5.62, 12.2, 9.6
_NIGHT_BEGINS, _NIGHT_ENDS = 4.0, -3.0
"""Hours after sunset, and after sunrise."""


class Sun(NamedTuple):
    since_sunset: float
    """Hours. Both count within the 24 hours from the last noon on."""
    since_sunrise: float
    noon_elevation: float
    """Degrees."""


def sun_at(latitude: float, longitude: float, moment: datetime) -> Sun:
    """By the low-precision formulas of the Astronomical Almanac, good to a minute."""
    days = (moment - datetime(2000, 1, 1, 12)).total_seconds() / 86400
    mean, anomaly = (
        math.radians(280.460 + 0.9856474 * days),
        math.radians(357.528 + 0.9856003 * days),
    )
    along = mean + math.radians(1.915 * math.sin(anomaly) + 0.020 * math.sin(2 * anomaly))
    tilt = math.radians(23.44)
    declination = math.asin(math.sin(tilt) * math.sin(along))
    ascension = math.atan2(math.cos(tilt) * math.sin(along), math.cos(along))
    since_noon = 24 * ((days + longitude / 360 + (mean - ascension) / math.tau) % 1)
    cosine = -math.tan(math.radians(latitude)) * math.tan(declination)
    half_day = math.acos(min(max(cosine, -1), 1)) * 24 / math.tau
    noon_elevation = 90 - abs(latitude - math.degrees(declination))
    return Sun(since_noon - half_day, since_noon - 24 + half_day, noon_elevation)


def hourly_loss(since_sunset: float, since_sunrise: float) -> float:
    """dB against the deep of the night, at these hours. By day it grows without bound."""
    evening = np.polyval(_AFTER_SUNSET, min(since_sunset, _NIGHT_BEGINS))
    morning = np.polyval(_AFTER_SUNRISE, max(since_sunrise, _NIGHT_ENDS))
    # What the curves leave at their ends goes within the next hour.
    lasting = np.clip([1 + _NIGHT_BEGINS - since_sunset, 1 + since_sunrise - _NIGHT_ENDS], 0, 1)
    return float(np.max(lasting * [evening, morning]))
