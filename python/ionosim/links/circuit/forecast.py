"""The levels of a circuit's modes and of its noise, on a grid of times."""

import functools
import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.links import antenna_table, iri
from ionosim.links.circuit import atmospheric_noise
from ionosim.physics import noise, sky_field, sky_wave
from ionosim.physics.great_circle import Track

NODE = timedelta(minutes=10)
"""The grid is the same for every run, so that a date has one level however it is reached."""
_ORIGIN = datetime(2000, 1, 1)
_STEEPEST = 6.5
"""dB by which a mode may change from one node to the next."""
_MARGIN = 18
"""Nodes on each side that may still lift a level through that limit."""
_NO_NOISE = -999.0
_APERTURE = 77.2
"""From dB(µV/m) to dBm at an isotropic antenna, at 1 MHz."""


def node_of(moment: datetime) -> float:
    return (moment - _ORIGIN) / NODE


class Levels(NamedTuple):
    """Each of shape (modes, nodes), from 1 kW."""

    field: Array
    """dB(µV/m)"""
    received: Array
    """dBm"""


@dataclass(frozen=True)
class Forecast:
    track: Track
    r12: float
    nodes: range
    """Counted by `node_of`."""

    @classmethod
    @functools.lru_cache(maxsize=64)
    def between(cls, track: Track, r12: float, start: datetime, end: datetime) -> "Forecast":
        return cls(track, r12, range(math.floor(node_of(start)), math.floor(node_of(end)) + 2))

    @property
    def moments(self) -> list[datetime]:
        return self._moments[_MARGIN:-_MARGIN]

    @property
    def modes(self) -> list[sky_wave.Mode]:
        return sky_wave.modes_over(self.track.distance / 1e3)

    @property
    def layers(self) -> sky_wave.Layers:
        return sky_wave.Layers._make(part[_MARGIN:-_MARGIN] for part in self._layers)

    @property
    def layer_changes(self) -> tuple[sky_wave.Layers, ...]:
        """The layers one node earlier, and one later."""
        return tuple(
            sky_wave.Layers._make(part[_MARGIN + shift : shift - _MARGIN] for part in self._layers)
            for shift in (-1, 1)
        )

    @functools.cached_property
    def hops(self) -> list[sky_wave.Hops]:
        return [
            sky_wave.Hops._make(
                [*hops[:2], *(np.asarray(part)[_MARGIN:-_MARGIN] for part in hops[2:])]
            )
            for hops in self._hops
        ]

    @functools.cached_property
    def basic_muf(self) -> Array:
        """Hz"""
        return 1e6 * sky_wave.basic_muf(self.hops)

    def levels(
        self,
        frequency: float,
        tx_antenna: antenna_table.Pattern = "isotropic",
        rx_antenna: antenna_table.Pattern = "isotropic",
        fitted: sky_field.Fitted = sky_field.FITTED,
    ) -> Levels:
        """At a carrier in Hz."""
        elevations = np.array([hops.elevation for hops in self._hops])
        field = np.array([sky_field.field(hops, frequency / 1e6, fitted) for hops in self._hops])
        field += antenna_table.gain_dbi(tx_antenna, elevations, frequency)
        received = field + antenna_table.gain_dbi(rx_antenna, elevations, frequency)
        received -= _APERTURE + 20 * math.log10(frequency / 1e6)
        both = sky_field.with_limited_slope(np.array([field, received]), _STEEPEST)
        return Levels(*both[..., _MARGIN:-_MARGIN])

    def noise_figures(self, frequency: float, environment: str) -> Array:
        """dB above kT0 at the receiver: the rows are atmospheric, man-made and galactic."""
        lightning = atmospheric_noise.noise_figure(self.track.end, self.moments, frequency / 1e6)
        man_made, galactic = (noise.noise_figure(of, frequency) for of in (environment, "galactic"))
        if environment == "galactic":
            man_made = _NO_NOISE
        return np.array(np.broadcast_arrays(lightning, man_made, galactic))

    @functools.cached_property
    def _moments(self) -> list[datetime]:
        nodes = range(self.nodes.start - _MARGIN, self.nodes.stop + _MARGIN)
        return [_ORIGIN + node * NODE for node in nodes]

    @functools.cached_property
    def _layers(self) -> sky_wave.Layers:
        return iri.layers_along(self.track, self._moments, self.r12)

    @functools.cached_property
    def _hops(self) -> list[sky_wave.Hops]:
        distance = self.track.distance / 1e3
        return [sky_wave.hops_of(mode, distance, self._layers) for mode in self.modes]
