"""Channel parameters from measured gains.

`gains` has time along its first axis. Any further axes, such as frequency, are averaged over.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.physics.doppler import SPREAD_TIMES_TAU0


def diffuse_part(gains: Array) -> Array:
    return gains - gains.mean(axis=0, dtype=complex)


def power(samples: Array) -> float:
    return float(np.mean(np.abs(samples) ** 2, dtype=float))


def correlation(first: Array, second: Array) -> complex:
    """The mean of first·conj(second), over the rms of each."""
    return complex(np.mean(first * second.conj()) / math.sqrt(power(first) * power(second)))


def gamma2(gains: Array) -> float:
    """γ², steady over diffuse power."""
    return power(gains.mean(axis=0, dtype=complex)) / power(diffuse_part(gains))


def s4(gains: Array) -> float:
    """The standard deviation of the power, over its mean."""
    powers = np.abs(gains).astype(float) ** 2
    return float(powers.std() / powers.mean())


def doppler_spread(gains: Array, interval: float) -> float:
    """Hz, from the correlation time of gains `interval` s apart."""
    diffuse = diffuse_part(gains)

    def alike(lag: int) -> float:
        return abs(correlation(diffuse[lag:], diffuse[:-lag]))

    return SPREAD_TIMES_TAU0 / (interval * _lag_of_one_over_e(alike, len(gains), "time"))


def coherence_bw(response: Array, spacing: float) -> float:
    """Fк in Hz, from shape (time, frequency) with frequencies `spacing` Hz apart."""
    diffuse = diffuse_part(response)

    # Pair by pair, because dispersion turns each pair's correlation by its own angle.
    def alike(lag: int) -> float:
        pairs = zip(diffuse.T[lag:], diffuse.T[:-lag], strict=True)
        return float(np.mean([abs(correlation(*pair)) for pair in pairs]))

    return spacing * _lag_of_one_over_e(alike, response.shape[1], "frequency") / 2


def dispersion_bw(response: Array, frequencies: Array) -> float:
    """Fд in Hz, from the curvature of the steady part's phase in shape (time, frequency)."""
    phase = np.unwrap(np.angle(response.mean(axis=0, dtype=complex)))
    return 1 / math.sqrt(abs(np.polyfit(frequencies, phase, 2)[0]))


def stationary_share(gains: Array, lag: int, phase_tolerance: float) -> float:
    """How often the phase moves by less than `phase_tolerance` degrees over `lag` steps."""
    moved = np.angle(gains[lag:] * gains[:-lag].conj())
    return float(np.mean(np.abs(moved) < math.radians(phase_tolerance)))


def _lag_of_one_over_e(alike: Callable[[int], float], steps: int, axis_name: str) -> float:
    """Where a correlation, known at whole lags in a record of `steps`, falls to 1/e."""

    @functools.cache
    def decay(lag: int) -> float:  # a straight line for a Gaussian, so it interpolates well
        return math.sqrt(-math.log(min(max(alike(lag), 1e-300), 1))) if lag else 0

    low, high, last = 0, 1, steps * 3 // 4
    while decay(high) < 1:
        if high >= last:
            raise IonosimError(f"the record spans too little {axis_name} to see it decorrelate")
        low, high = high, min(2 * high, last)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if decay(middle) < 1 else (low, middle)
    return low + (1 - decay(low)) / (decay(high) - decay(low))
