"""Whether the engine's glide between two states stays close to the states in between.

Gains, delays and levels glide in straight lines; frequencies, carrier phases and rates of fading
along parabolas. Each is held to about 0.1 %, or 0.001 rad.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ionosim.design.feed import BLENDED_TURN, EDGE
from ionosim.design.plan import route_of
from ionosim.design.schedule import State
from ionosim.design.sizes import rms_delay, screen_grid
from ionosim.model.correlation import mixing_matrix
from ionosim.model.profile import Path
from ionosim.physics import fading

_ERROR = 1e-3
_FREQUENCY_ERROR = 0.005
"""Hz"""
_WEAKEST = 0.01
"""Of the strongest gain. A weaker path is held to the error of one so strong."""
_BLENDED_CHANGE = 0.05
"""By how much two unit random gains may differ. A blend of them then dips by 0.1 % in power."""
_LARGEST_VD_CHANGE = 0.2
_LAGS = np.array([0.3, 2])


class Trait(NamedTuple):
    value: complex
    tolerance: float


def structure(state: State) -> object:
    """What no glide can change."""
    added = state.disturbance
    return (
        state.outage is None,
        [
            (path.gain == 0, path.stream, len(path.outputs), path.correlation is None)
            for path in state.profile
        ],
        [(path.recorded, path.recorded_start) for path in state.profile],
        [offset for offset, _ in added.tones],
        (added.noise_power == 0, added.vd is None, added.follows_power),
    )


def straight_traits(state: State, sample_rate: float) -> Iterator[Trait]:
    added, weakest = state.disturbance, _WEAKEST * max(abs(path.gain) for path in state.profile)
    for power in (added.noise_power, *(amplitude**2 for _, amplitude in added.tones)):
        yield Trait(math.log(power or 1), 2 * _ERROR)
    yield Trait(added.vd or 0, 10 * _ERROR)
    for path in filter(lambda path: path.gain, state.profile):
        share, route = fading.diffuse_share(path.gamma2), route_of(path, sample_rate)
        for part in (share, 1 - share):
            yield Trait(path.gain * math.sqrt(part), _ERROR * max(abs(path.gain), weakest))
        yield Trait(path.phase_deviation, _ERROR * max(path.phase_deviation, 1))
        yield Trait(route.delay, _ERROR / (math.tau * EDGE))
        yield Trait(_selectivity(path, sample_rate), 2 * _ERROR)
        yield Trait(path.slow_level.deviation if path.slow_level else 0, 10 * _ERROR)
        yield from (Trait(phase, 10 * _ERROR) for phase in route.edge_phases().tolist())
        correlations = (entry for row in path.correlation or () for entry in row)
        yield from (Trait(value, _ERROR) for value in (path.phase, *path.outputs, *correlations))


def curved_traits(state: State) -> Iterator[Trait]:
    for path in filter(lambda path: path.gain, state.profile):
        yield Trait(path.frequency, _FREQUENCY_ERROR)
        yield Trait(path.carrier_phase, _ERROR)
        for rate in (path.doppler_spread, path.slow_level and 1 / path.slow_level.correlation_time):
            yield Trait(rate or 0, _ERROR * (rate or 0))


def can_blend(first: State, last: State, sample_rate: float, can_slide: bool) -> bool:
    """Whether the two are so alike that a blend of them keeps its power.

    A delay that cannot slide must be blended too.
    """
    if abs((first.disturbance.vd or 0) - (last.disturbance.vd or 0)) > _LARGEST_VD_CHANGE:
        return False
    for one, other in zip(first.profile, last.profile, strict=True):
        then, now = route_of(one, sample_rate), route_of(other, sample_rate)
        turn = then.turn_to(now) + (
            0 if can_slide else math.tau * EDGE * abs(then.delay - now.delay)
        )
        if one.gain and (
            turn > 4 * BLENDED_TURN or max(_changes(one, other, sample_rate)) > _BLENDED_CHANGE
        ):
            return False
    return True


def _selectivity(path: Path, sample_rate: float) -> float:
    """It grows as the delay spread does, and as its logarithm once the band fades unevenly."""
    return math.asinh(math.tau * EDGE * rms_delay(path, sample_rate))


def _changes(one: Path, other: Path, sample_rate: float) -> Iterator[float]:
    """By about how much each cause moves a random gain of unit power."""
    yield abs(_selectivity(one, sample_rate) - _selectivity(other, sample_rate))
    if one.spectrum != other.spectrum:
        shapes = (path.spectrum.correlation(_LAGS) for path in (one, other))
        yield 4 * float(np.abs(np.subtract(*shapes)).max())
    if one.correlation and other.correlation and one.correlation != other.correlation:
        rows = mixing_matrix(one.correlation) - mixing_matrix(other.correlation)
        yield float(np.linalg.norm(rows, axis=1).max())
    if one.screen and other.screen:
        for name in ("low_slope", "high_slope"):
            yield 2 * abs(getattr(one.screen, name) - getattr(other.screen, name))
        for first, last in (
            (one.phase_deviation, other.phase_deviation),
            (one.screen.outer_wavenumber, other.screen.outer_wavenumber),
            (one.screen.shape.break_wavenumber, other.screen.shape.break_wavenumber),
        ):
            yield abs(first - last) / max(first, last, 1e-9)
        if one.screen_offsets != other.screen_offsets and (grid := screen_grid(one)):
            moved = float(np.abs(np.subtract(one.screen_offsets, other.screen_offsets)).max())
            yield moved * grid.rms_wavenumber / grid.outer_wavenumber
