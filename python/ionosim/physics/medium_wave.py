"""Medium waves at 150 to 1600 kHz, after Vilensky and Yampolsky.

Distances and heights are in m, frequencies in Hz, fields in dB(µV/m) for 1 kW. Rays are
mirrored over a curved Earth. The monograph's levels keep the flat one that they were fitted on.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.constants import EARTH_RADIUS, LIGHT_SPEED
from ionosim.physics.ground_wave import ground_wave as ground_wave
from ionosim.physics.sky_wave import mirror

FREQUENCIES = (150e3, 1600e3)
DISTANCES = (10e3, 5000e3)
DAY_HEIGHT, E_HEIGHT, F_HEIGHT = 72e3, 100e3, 220e3
ZONE_EDGE = 20 * math.log10(2)
"""dB between the two waves at either end of the near-fading zone."""
SOLAR_FACTORS = {"north-america": 4.0, "europe": 1.0, "australia": 1.0, "other": 0.0}
DAY_ABSORPTION = {"winter": 20.0, "summer": 45.0}

_LONGEST_HOP = 2000e3
_ANTI_FADING_LENGTH = 0.53
_ANTI_FADING_LEAK = 0.06
_DRAWS = 2**16


def reflection_height(distance: Values, frequency: Values) -> Values:
    """At night. It glides from the E layer to the F as the ray steepens or the frequency rises."""
    return np.clip(0.3 * _equivalent_frequency(distance, frequency) - 80e3, E_HEIGHT, F_HEIGHT)


def share_of_f(distance: Values, frequency: Values) -> Values:
    """Of the received power, where both layers reflect."""
    return 0.5 * np.clip((_equivalent_frequency(distance, frequency) - 600e3) / 200e3, 0, 1)


def hops(distance: Values) -> Values:
    """The fewest."""
    return np.ceil(np.divide(distance, _LONGEST_HOP))


def longness(distance: Values) -> Values:
    """From 0 for a path that fades as the short ones do, to 1 for one that fades as the long."""
    return np.interp(distance, (600e3, 1000e3), (0, 1))


def path_length(distance: Values, height: Values, hops: Values = 1) -> Values:
    return 1e3 * hops * mirror(distance / hops / 1e3, height / 1e3)[1]


def elevation(distance: Values, height: Values, hops: Values = 1) -> Values:
    """Degrees. A ray that would pass just under the horizon creeps along it."""
    return np.degrees(np.maximum(mirror(distance / hops / 1e3, height / 1e3)[0], 0))


def launch_angle(distance: Values, height: Values, hops: Values = 1) -> Values:
    """The degrees at which a transmitting antenna's pattern counts in `sky_wave`."""
    flat = np.degrees(np.arctan2(2 * hops * height, distance))
    return flat + (elevation(distance, height, hops) - flat) * longness(distance)


def sky_delay(distance: Values, height: Values, hops: Values = 1) -> Values:
    """Seconds after the ground wave."""
    return (path_length(distance, height, hops) - distance) / LIGHT_SPEED


def height_from_delay(distance: Values, delay: Values, hops: Values = 1) -> Values:
    """The inverse of `sky_delay`."""
    angle, leg = distance / (2 * hops * EARTH_RADIUS), (distance + LIGHT_SPEED * delay) / (2 * hops)
    return np.sqrt(leg**2 - (EARTH_RADIUS * np.sin(angle)) ** 2) - EARTH_RADIUS * (
        1 - np.cos(angle)
    )


def critical_absorption(distance: Values, frequency: Values) -> Values:
    """Lk in dB, where the ray nearly passes the E layer.

    It is fitted to the measurements in Vilensky and Yampolsky's monograph.
    """
    km, khz = distance / 1e3, frequency / 1e3
    onset = np.where(khz >= 750, 100 + 0.279 * khz, 612 - 0.404 * khz)
    q = np.maximum(0, -0.0085 * km**2 + (3.12 + 0.0011 * khz) * km - onset)
    return 18.5 * np.minimum(1, 750 / khz) ** (1 / 3) * q**4 / (q**4 + 70.0**4)


def sky_wave(
    distance: Values, frequency: Values, latitude: Values = 37.0, solar_activity: Values = 0.0
) -> Values:
    """The yearly median at night, from an antenna that radiates alike at all elevations.

    `latitude` is geomagnetic, in degrees; `solar_activity` is the sunspot number times the
    region's factor.
    """
    rise = 2 * reflection_height(distance, frequency)
    km, khz = np.hypot(distance, rise * (1 - longness(distance))) / 1e3, frequency / 1e3
    poleward = np.tan(np.radians(latitude)) ** 2 - math.tan(math.radians(37)) ** 2
    loss = 1.9 * khz**0.15 + 0.24 * khz**0.4 * poleward + 0.01 * solar_activity
    steep = np.interp(khz, (300, 500), (15, 0)) * (rise / np.hypot(distance, rise)) ** 8
    critical = critical_absorption(distance, frequency)
    return 105.3 - 20 * np.log10(km) - 0.001 * loss * km - critical - steep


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
        return np.divide(
            1, np.abs(doppler_shift(distance, frequency, height, speed, hops(distance)))
        )


def doppler_shift(
    distance: Values, frequency: Values, height: Values, speed: Values, hops: Values = 1
) -> Values:
    """Hz. A rising layer lowers the sky wave's frequency."""
    sag = EARTH_RADIUS * (1 - np.cos(distance / (2 * hops * EARTH_RADIUS)))
    incidence_cosine = 2 * hops * (height + sag) / path_length(distance, height, hops)
    return -2 * hops * speed * incidence_cosine * frequency / LIGHT_SPEED


def vertical_speed(distance: Values, frequency: Values, height: Values, shift: Values) -> Values:
    """m/s upward, from the shift in Hz of the wave with the fewest hops against the ground wave."""
    return shift / doppler_shift(distance, frequency, height, 1.0, hops(distance))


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


def _equivalent_frequency(distance: Values, frequency: Values) -> Values:
    """That of a vertical wave which the E layer meets alike."""
    return 2 * E_HEIGHT * frequency / np.hypot(distance, 2 * E_HEIGHT)


@functools.cache
def _draws(rays: int) -> Array:
    """Evenly spread values of a diffuse part, and of the phase of each ray."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][: rays + 2])
    uniform = np.outer(steps, np.arange(1, _DRAWS + 1)) % 1
    turns = np.exp(2j * np.pi * uniform[1:])
    turns[0] *= np.sqrt(-np.log(uniform[0]))
    return turns
