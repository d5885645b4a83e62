"""How one mode of a medium sky wave fades: a ray whose phase wanders, and a diffuse part."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ionosim.physics import medium_wave

WANDER = 3.0
"""rms rad of the ray's phase: enough to leave it no preferred value, to 1 %."""
_WANDER_SPEEDS = 0.15, 0.5
"""m/s at the heights of the E and the F layer."""
_MOST_ALIKE = 0.9
"""The diffuse part keeps moving, even where the ray alone would give the fade time."""


class Fading(NamedTuple):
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
