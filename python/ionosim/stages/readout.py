"""The true gains of the ionosphere, from the same specs that the signal meets."""

from collections.abc import Iterator

import numpy as np

from ionosim._util.arrays import Array
from ionosim.design import feed
from ionosim.design.glide import Leg
from ionosim.design.specs import PathSpec
from ionosim.stages.ionosphere import Ionosphere

_TAPS_AT_ONCE = 2**20


def path_gains(ionosphere: Ionosphere, times: Array) -> Array:
    """Shape (branches, paths, times)."""
    shape = ionosphere.branches, len(ionosphere.state.profile), len(times)
    gains = np.zeros(shape, np.complex64)
    for leg, places in _legs(ionosphere, times):
        for path, own, taps in _taps(ionosphere, leg, times, places):
            if (missing := path.number + 1 - gains.shape[1]) > 0:
                gains = np.pad(gains, [(0, 0), (0, missing), (0, 0)])
            gains[:, path.number, own] += taps[..., -1]
    return gains


def frequency_response(ionosphere: Ionosphere, frequencies: Array, times: Array) -> Array:
    """Shape (branches, times, frequencies), for frequencies in Hz."""
    cycles = frequencies / ionosphere.sample_rate
    response = np.zeros((ionosphere.branches, len(times), len(cycles)), np.complex64)
    for leg, places in _legs(ionosphere, times):
        for path, own, taps in _taps(ionosphere, leg, times, places):
            delays = np.arange(path.fader.taps) - path.fader.centre
            faded = taps[..., :-1] @ np.exp(-2j * np.pi * np.outer(delays, cycles))
            response[:, own] += faded * feed.response(path.feed, cycles, times[own])
    return response


def _legs(ionosphere: Ionosphere, times: Array) -> Iterator[tuple[Leg, Array]]:
    """Each leg among these times, and the places of its own."""
    order = np.argsort(times, kind="stable")
    ordered, start = times[order], 0
    while start < len(times):
        leg, end = ionosphere.leg_at(int(ordered[start]))
        stop = int(np.searchsorted(ordered, end))
        yield leg, order[start:stop]
        start = stop


def _taps(
    ionosphere: Ionosphere, leg: Leg, times: Array, places: Array
) -> Iterator[tuple[PathSpec, Array, Array]]:
    """Each path's taps and their sum, as (branches, times, taps + 1), in bounded pieces."""
    for path in leg.spec.paths:
        step = _TAPS_AT_ONCE // (ionosphere.branches * (path.fader.taps + 1))
        for start in range(0, len(places), step):
            own = places[start : start + step]
            yield path, own, ionosphere.taps(path, times[own]).swapaxes(0, 1)
