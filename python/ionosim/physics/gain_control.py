"""A detector that follows an envelope with one time constant upward and another downward."""

import math

SETTLING = 5
"""Time constants, after which under 1 % of a step is left."""


def share_per_sample(time_constant: float, sample_rate: float) -> float:
    """Of the way to its aim, for a time constant in s."""
    return -math.expm1(-1 / (time_constant * sample_rate))


def level_on_noise(attack: float, release: float) -> float:
    """Where it rests on a Rayleigh envelope of rms 1 that moves fast, for time constants in s.

    There the mean excess of the envelope over the attack equals its shortfall over the release.
    """
    mean, low, high = math.sqrt(math.pi) / 2, 0.0, 6.0
    for _ in range(40):
        level = (low + high) / 2
        excess = mean * math.erfc(level)
        rises = excess / attack > (excess + level - mean) / release
        low, high = (level, high) if rises else (low, level)
    return low
