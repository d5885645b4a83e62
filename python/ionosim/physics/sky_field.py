"""The monthly median field of an HF mode. docs/circuit-model.md has the model in full.

Lengths are in km, frequencies in MHz and losses in dB. Every limit is soft, so that a mode
comes and goes without a step.
"""

import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.sky_wave import RADIUS, Hops

_FIELD_OF_A_KILOWATT = 104.8
"""dB(µV/m) at 1 km, from 1 kW e.i.r.p."""
_GROUND_LOSS, _AURORAL_LOSS, _MOST_FOCUSING = 2.0, 5.0, 15.0
_AT_THE_MUF, _MUF_SLOPE, _MOST_ABOVE_THE_MUF = 5.0, 36.0, 60.0
_SCATTER_SLOPE = 40.0
"""dB a decade, from twice the MUF on."""


class Fitted(NamedTuple):
    """The constants that benchmarks/circuits.py fits to the measurements of CCIR databank D1."""

    excess_loss: float = 11.2
    most_absorption: float = 150.0
    long_muf_slope: float = 22.0
    """What _MUF_SLOPE becomes on the longest circuits."""


FITTED = Fitted()


def field(hops: Hops, frequency: Values, fitted: Fitted = FITTED) -> Array:
    """dB(µV/m) from 1 kW e.i.r.p."""
    angle = max(hops.distance / RADIUS, 1e-6)
    focusing = min(10 * math.log10(angle / abs(math.sin(angle))), _MOST_FOCUSING)
    # Long paths run in part as chords between the layers, and miss the ground.
    at_the_ground = _GROUND_LOSS * (hops.number - 1) * (1 - _long_share(hops))
    under_screening = _ramp(np.log(np.maximum(hops.screening, 1e-3) / frequency) + 0.05, 0.04)
    losses: tuple[Values, ...] = (
        20 * np.log10(hops.path),
        absorption(hops, frequency, 0.95 * hops.gyrofrequency, fitted),
        above_the_muf(hops, frequency, hops.muf, fitted),
        at_the_ground,
        _AURORAL_LOSS * hops.auroral_share,
        60 * under_screening * step((4000 - hops.distance) / 300),
        7.5 * _ramp(2.5 - hops.elevation, 0.5),
        fitted.excess_loss,
    )
    return np.asarray(_FIELD_OF_A_KILOWATT + focusing - sum(losses))


def absorption(hops: Hops, frequency: Values, along: Values, fitted: Fitted = FITTED) -> Array:
    """In IONCAP's form. `along` is the gyrofrequency along the ray, negative for the X wave."""
    crossings = hops.number * hops.secant * hops.absorption_index
    loss = 677.2 * crossings / (np.abs(frequency + along) ** 1.98 + 10.2)
    return loss / (1 + loss / fitted.most_absorption)


def above_the_muf(hops: Hops, frequency: Values, muf: Array, fitted: Fitted = FITTED) -> Array:
    beyond = frequency / muf - 1
    slope = _MUF_SLOPE + (fitted.long_muf_slope - _MUF_SLOPE) * _long_share(hops)
    loss = _AT_THE_MUF * step(beyond / 0.04) + slope * np.sqrt(_ramp(beyond, 0.02))
    # P.533 stops at its bound, which would leave a dead band open to a weak-signal modem.
    far_above = _SCATTER_SLOPE * _ramp(np.log10(frequency / muf / 2), 0.02)
    return _MOST_ABOVE_THE_MUF - _ramp(_MOST_ABOVE_THE_MUF - loss, 5) + far_above


def power_sum(levels: Array, axis: int = 0) -> Array:
    """Of levels in dB."""
    nepers = math.log(10) / 10
    return np.logaddexp.reduce(np.multiply(levels, nepers), axis=axis) / nepers


def with_limited_slope(levels: Array, most: float) -> Array:
    """The lowest curve above these levels that moves by at most so much along the last axis."""
    line = most * np.arange(levels.shape[-1])
    falling = np.maximum.accumulate(levels + line, axis=-1) - line
    rising = np.maximum.accumulate((levels - line)[..., ::-1], axis=-1)[..., ::-1] + line
    return np.maximum(falling, rising)


def step(x: Values) -> Array:
    """From 0 to 1 around x = 0."""
    return 0.5 + 0.5 * np.tanh(np.divide(x, 2))


def _ramp(x: Values, width: float) -> Array:
    """max(x, 0), with its corner rounded."""
    return width * np.logaddexp(0, np.divide(x, width))


def _long_share(hops: Hops) -> Array:
    return step((hops.distance - 10_000) / 2000)
