"""Medium waves at 150 to 1600 kHz, after Vilensky and Yampolsky.

Distances and heights are in m, frequencies in Hz, fields in dB(µV/m) for 1 kW. The geometry
is the monograph's: a flat Earth under a mirror.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.ground_wave import ground_wave as ground_wave

FREQUENCIES = (150e3, 1600e3)
DISTANCES = (10e3, 2000e3)
E_HEIGHT, F_HEIGHT = 100e3, 220e3
ZONE_EDGE = 20 * math.log10(2)
"""dB between the two waves at either end of the near-fading zone."""
SOLAR_FACTORS = {"north-america": 4.0, "europe": 1.0, "australia": 1.0, "other": 0.0}
DAY_ABSORPTION = {"winter": 20.0, "summer": 45.0}

_ANTI_FADING_LENGTH = 0.53
_ANTI_FADING_LEAK = 0.06
_DRAWS = 2**16


def reflection_height(distance: Values, frequency: Values) -> Values:
    """It glides from the E layer to the F layer as the ray steepens or the frequency rises."""
    vertical = 0.2 * frequency / np.hypot(distance / 1e3, 200)
    return np.clip(300 * vertical - 80e3, E_HEIGHT, F_HEIGHT)


def path_length(distance: Values, height: Values) -> Values:
    return np.hypot(distance, 2 * height)


def elevation(distance: Values, height: Values) -> Values:
    """Degrees."""
    return np.degrees(np.arctan2(2 * height, distance))


def sky_delay(distance: Values, height: Values) -> Values:
    """Seconds after the ground wave."""
    return (path_length(distance, height) - distance) / LIGHT_SPEED


def critical_absorption(distance: Values, frequency: Values) -> Values:
    """Lk in dB, where the ray nearly passes the E layer. Reconstructed from a damaged scan."""
    km, khz = distance / 1e3, frequency / 1e3
    onset = np.where(khz >= 750, 100 + 0.279 * khz, 612 - 0.404 * khz)
    return np.sqrt(np.maximum(0, -0.0085 * km**2 + (3.12 + 0.0011 * khz) * km - onset))


def sky_wave(
    distance: Values, frequency: Values, latitude: Values = 37.0, solar_activity: Values = 0.0
) -> Values:
    """The yearly median at night, from an antenna that radiates alike at all elevations.

    `latitude` is geomagnetic, in degrees; `solar_activity` is the sunspot number times the
    region's factor.
    """
    km, khz = path_length(distance, reflection_height(distance, frequency)) / 1e3, frequency / 1e3
    poleward = np.tan(np.radians(latitude)) ** 2 - math.tan(math.radians(37)) ** 2
    loss = 1.9 * khz**0.15 + 0.24 * khz**0.4 * poleward + 0.01 * solar_activity
    return 105.3 - 20 * np.log10(km) - 0.001 * loss * km - critical_absorption(distance, frequency)


def absorption(darkness: Values, by_day: Values) -> Values:
    """dB on the sky wave, from `by_day` at a darkness of 0 to none at 1."""
    return by_day * (1 - darkness) ** 2


def monopole(angle: Values) -> Values:
    """dB against the horizon, at an elevation in degrees."""
    return 20 * np.log10(np.cos(np.radians(angle)))


def anti_fading(angle: Values) -> Values:
    """Likewise for a mast of 0.53 wavelengths, whose null is filled in by its losses."""
    turn, up = 2 * math.pi * _ANTI_FADING_LENGTH, np.radians(angle)
    ideal = (np.cos(turn * np.sin(up)) - math.cos(turn)) / (1 - math.cos(turn)) / np.cos(up)
    leak = _ANTI_FADING_LEAK * np.cos(up)
    return 10 * np.log10((ideal**2 + leak**2) / (1 + _ANTI_FADING_LEAK**2))


def fading_zone(distances: Array, ratio: Array) -> tuple[float | None, float | None]:
    """Where `ratio`, ground over sky wave in dB, first falls to +6 dB and to −6 dB, if it does."""

    def crossing(level: float) -> float | None:
        at = int(np.argmax(ratio <= level))
        if not at:
            return float(distances[0]) if ratio[0] <= level else None
        return float(np.interp(level, ratio[[at, at - 1]], distances[[at, at - 1]]))

    return crossing(ZONE_EDGE), crossing(-ZONE_EDGE)


def beat_period(distance: Values, frequency: Values, height: Values, speed: Values) -> Values:
    """Seconds, of ground and sky wave under a layer that moves up or down at `speed` m/s."""
    with np.errstate(divide="ignore"):
        return np.divide(1, np.abs(doppler_shift(distance, frequency, height, speed)))


def doppler_shift(distance: Values, frequency: Values, height: Values, speed: Values) -> Values:
    """Hz. A rising layer lowers the sky wave's frequency."""
    return -4 * speed * height / path_length(distance, height) * frequency / LIGHT_SPEED


def vertical_speed(distance: Values, frequency: Values, height: Values, shift: Values) -> Values:
    """m/s upward, from the sky wave's shift against the ground wave in Hz."""
    return shift / doppler_shift(distance, frequency, height, 1.0)


def nakagami_m(rays: Sequence[float], diffuse: float) -> float:
    """Of rays with these powers and independent phases, and a diffuse part of this power."""
    total = sum(rays) + diffuse
    variance = total**2 - sum(power**2 for power in rays)
    return total**2 / variance if variance > 0 else math.inf


def fade_depth(rays: Sequence[float], diffuse: float) -> float:
    """Likewise: dB between the levels passed 10 % and 90 % of the time, good to 0.1 dB."""
    draws = _draws(len(rays))
    sizes = np.abs(np.sqrt([diffuse, *rays]) @ draws)
    return float(np.diff(20 * np.log10(np.quantile(sizes, [0.1, 0.9])))[0])


@functools.cache
def _draws(rays: int) -> Array:
    """Evenly spread values of a diffuse part, and of the phase of each ray."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][: rays + 2])
    uniform = np.outer(steps, np.arange(1, _DRAWS + 1)) % 1
    turns = np.exp(2j * np.pi * uniform[1:])
    turns[0] *= np.sqrt(-np.log(uniform[0]))
    return turns
