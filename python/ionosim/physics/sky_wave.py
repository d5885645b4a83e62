"""The modes of an HF circuit by mirror geometry, and what they meet on their way.

The MUF and the screening follow ITU-R P.533. Lengths are in km and frequencies in MHz, as there.
"""

from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.constants import EARTH_RADIUS

RADIUS = EARTH_RADIUS / 1e3
E_HEIGHT, _D_HEIGHT = 110.0, 90.0
_LONGEST_F_HOP, _LONGEST_E_HOP, _FARTHEST_E_MODE = 4000.0, 2000.0, 4000.0
AT_THE_F_LAYER = 0.87
"""The magnetic field there, against that at the ground."""
_F_MODES, _E_MODES = 5, 3
_LOWEST_ELEVATION = 3.0


class Layers(NamedTuple):
    """Each of shape (times, points along the track)."""

    fo_f2: Array
    m3000: Array
    peak_height: Array
    thickness: Array
    """Of the F2 layer's Epstein bottomside."""
    fo_e: Array
    geomagnetic_latitude: Array
    """Degrees."""
    local_time: Array
    """Hours, not wrapped along the track."""

    @property
    def gyrofrequency(self) -> Array:
        """At the ground."""
        return 0.87 * np.sqrt(1 + 3 * np.sin(np.radians(self.geomagnetic_latitude)) ** 2)

    def at(self, shares: Array) -> "Layers":
        """At these shares of the track, of shape (places,) or (times, places)."""
        last = self.fo_f2.shape[1] - 1
        places = np.broadcast_to(shares, (len(self.fo_f2), shares.shape[-1])).clip(0, 1) * last
        before, rows = np.minimum(places.astype(int), last - 1), np.arange(len(places))[:, None]
        stacked = np.array(self)
        lower, upper = stacked[:, rows, before], stacked[:, rows, before + 1]
        return Layers(*(lower + (upper - lower) * (places - before)))


class Mode(NamedTuple):
    hops: int
    layer: str
    """E or F2"""

    @property
    def name(self) -> str:
        return f"{self.hops}{self.layer}"

    @property
    def midpoints(self) -> Array:
        """Of its hops, as shares of the track."""
        return (np.arange(self.hops) + 0.5) / self.hops


def modes_over(distance: float) -> list[Mode]:
    first_f, first_e = (int(distance // hop) + 1 for hop in (_LONGEST_F_HOP, _LONGEST_E_HOP))
    e_modes = range(first_e, first_e + (_E_MODES if distance < _FARTHEST_E_MODE else 0))
    return [Mode(n, "F2") for n in range(first_f, first_f + _F_MODES)] + [
        Mode(n, "E") for n in e_modes
    ]


class Hops(NamedTuple):
    """What a mode meets, whatever its frequency. Each is over the times."""

    number: int
    distance: float
    """Of all hops together."""
    elevation: Array
    """Degrees."""
    path: Array
    height: Array
    """Of the mirror."""
    muf: Array
    """The basic MUF, which is that of the extraordinary wave."""
    screening: Array
    """The frequency under which the E layer turns it back; 0 for an E mode."""
    secant: Array
    """Of its incidence on the E layer."""
    absorption_index: Array
    gyrofrequency: Array
    auroral_share: Array
    """Of its crossings of the D layer."""


def mirror(hop: Values, height: Values) -> tuple[Values, Values]:
    """The elevation in rad, and the length of one hop."""
    angle, top = hop / (2 * RADIUS), RADIUS + height
    elevation = np.arctan2(np.cos(angle) - RADIUS / top, np.sin(angle))
    return elevation, 2 * np.sqrt(height**2 + 4 * RADIUS * top * np.sin(angle / 2) ** 2)


def hops_of(mode: Mode, distance: float, layers: Layers) -> Hops:
    hop, middle = distance / mode.hops, layers.at(mode.midpoints)
    height = np.minimum(1490 / middle.m3000 - 176, 500).mean(axis=1)
    height = height if mode.layer == "F2" else np.full_like(height, E_HEIGHT)
    elevation, path = mirror(hop, height)
    secant = (1 - (RADIUS * np.cos(elevation) / (RADIUS + E_HEIGHT)) ** 2) ** -0.5
    if mode.layer == "F2":
        muf, screening = _f2_muf(hop, middle).min(axis=1), 1.05 * middle.fo_e.max(axis=1) * secant
    else:
        muf, screening = middle.fo_e.min(axis=1) * secant, np.zeros_like(secant)
    rising = RADIUS * (np.arccos(RADIUS * np.cos(elevation) / (RADIUS + _D_HEIGHT)) - elevation)
    from_middle = (hop / 2 - rising).clip(0)[:, None] / max(distance, 1e-9)
    low = layers.at(np.hstack([mode.midpoints - from_middle, mode.midpoints + from_middle]))
    return Hops(
        mode.hops,
        distance,
        np.degrees(elevation),
        mode.hops * path,
        height,
        muf,
        screening,
        secant,
        np.maximum(np.exp(0.8445 * low.fo_e - 2.937) - 0.04, 0).mean(axis=1),
        low.gyrofrequency.mean(axis=1),
        np.exp(-(((np.abs(low.geomagnetic_latitude) - 67) / 10) ** 2)).mean(axis=1),
    )


def basic_muf(modes: list[Hops]) -> Array:
    """The highest among the modes that clear the horizon."""
    return np.max([mode.muf * (mode.elevation >= _LOWEST_ELEVATION) for mode in modes], axis=0)


def magnetic_lead(hop: float, gyrofrequency: Array, longest: Values = _LONGEST_F_HOP) -> Array:
    """By how much an F2 mode's MUF lies above that of its ordinary wave."""
    return AT_THE_F_LAYER * gyrofrequency / 2 * np.maximum(1 - hop / longest, 0)


def _f2_muf(hop: float, layers: Layers) -> Array:
    x, m = np.maximum(layers.fo_f2 / layers.fo_e, 2), layers.m3000
    factor = m - 0.124 + (m**2 - 4) * (0.0215 + 0.005 * np.sin(7.854 / x - 1.9635))
    longest = 4780 + (12610 + 2140 / x**2 - 49720 / x**4 + 688900 / x**6) * (1 / factor - 0.303)
    longest = np.minimum(longest, _LONGEST_F_HOP)

    def reach(distance: float) -> Array:
        z = 1 - 2 * np.minimum(distance / longest, 1)
        return np.polyval([0.096, 0.181, 0.088, -0.090, -0.424, -0.591, 0.74], z)

    by_field = magnetic_lead(hop, layers.gyrofrequency, longest)
    return layers.fo_f2 * (1 + (factor - 1) * reach(hop) / reach(3000)) + by_field
