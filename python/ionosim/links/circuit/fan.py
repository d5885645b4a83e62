"""All the rays of a circuit that matter at one carrier, over a forecast's times."""

import functools
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.links.circuit import antennas, irregularities, rays
from ionosim.links.circuit.forecast import Forecast
from ionosim.physics.sky_field import power_sum

WEAKEST = -30.0
"""dB of the total that a ray must reach at some time."""
_RAYS_OF_A_MODE = 4


class Fan(NamedTuple):
    """The arrays from `received` on have a last axis of nodes."""

    names: list[str]
    streams: list[int]
    """Each ray keeps its own fading whichever others there are."""
    hops: Array
    received: Array
    """dBm of each ray, from 1 kW."""
    total: Array
    """dBm of all modes, from 1 kW."""
    field: Array
    """dB(µV/m) of all modes, from 1 kW."""
    muf: Array
    """Hz, of each ray's mode."""
    state: Array
    """Rows of β and drift, for each ray."""
    rays: rays.Rays

    def at(self, node: float) -> "Fan":
        """At so many nodes after the first, with no axis for them."""
        parts = (between_nodes(part, node) for part in self[3:])
        fan = Fan._make([*self[:3], *parts])
        return fan._replace(rays=rays.Rays._make(fan.rays))


def between_nodes(values: object, node: float) -> Array:
    rows = np.asarray(values)
    before = min(int(node), rows.shape[-1] - 2)
    return rows[..., before] + (rows[..., before + 1] - rows[..., before]) * (node - before)


@functools.lru_cache(maxsize=256)
def fan_of(forecast: Forecast, frequency: float, *ends: antennas.Pattern) -> Fan:
    """`ends` are the transmitter's and the receiver's antenna."""
    levels = forecast.levels(frequency, *ends)  # type: ignore[arg-type]
    total, found = power_sum(levels.received), []
    for index, (mode, level) in enumerate(zip(forecast.modes, levels.received, strict=True)):
        if np.max(level - total) < WEAKEST:
            continue
        traced = rays.trace(forecast, index, frequency)
        muf, state = (
            1e6 * forecast.hops[index].muf,
            irregularities.usual_state(mode, forecast.layers),
        )
        for number, name in enumerate(rays.names(mode)):
            if np.max((received := level + traced.share[number]) - total) >= WEAKEST:
                stream = _RAYS_OF_A_MODE * index + number
                own = np.array(traced)[:, number]
                found.append((name, stream, mode.hops, received, muf, state, own))
    names, streams, *columns = map(list, zip(*found, strict=True))
    hops, received, muf, state, traces = map(np.array, columns)
    field, traced = power_sum(levels.field), rays.Rays._make(traces.swapaxes(0, 1))
    return Fan(names, streams, hops, received, total, field, muf, state.swapaxes(0, 1), traced)
