"""The modes of a medium sky wave at night, their levels, and how each fades."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Values
from ionosim.errors import ParameterError
from ionosim.links.medium_wave import elevation_pattern
from ionosim.links.medium_wave.route import HIGHEST_LATITUDE, Route
from ionosim.physics import medium_wave, polarisation

COASTS = {"none": 0, "one": 1, "both": 2}
_USUAL_FURTHER_HOP = -6.0
_NO_SHARE = 1e-12
WANDER = 3.0
"""rms rad of the ray's phase: enough to leave it no preferred value, to 1 %."""
_WANDER_SPEEDS = 0.15, 0.5
"""m/s at the heights of the E and the F layer."""
_MOST_ALIKE = 0.9
"""The diffuse part keeps moving, even where the ray alone would give the fade time."""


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
        return elevation_pattern.gain(antenna, medium_wave.launch_angle(distance, height, hops))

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
