"""Telling the user when the input's power is far from the one that the SNR rests on."""

import math

_TOLERANCE_DB = 3.0
_LEAST_SAMPLES = 512
ENOUGH_SAMPLES = 2**15
"""Active ones, after which an input of the right power is watched no longer."""


def misfit(power: float, active_samples: float) -> str | None:
    """The warning for an input of this measured power, if it calls for one."""
    if active_samples < _LEAST_SAMPLES or abs(decibels := 10 * math.log10(power)) <= _TOLERANCE_DB:
        return None
    return (
        f"the input's power is {power:.3g}, but signal_power is unset and taken as 1, so the true "
        f"SNR is {abs(decibels):.1f} dB {'higher' if decibels > 0 else 'lower'} than was set: "
        f"give signal_power = auto, or the number that you mean"
    )


def lull(depth: float) -> str:
    """The warning for an input that has long stayed under its measured power, by this factor."""
    decibels = 10 * math.log10(depth)
    return (
        f"the input has long stayed {decibels:.0f} dB under the power that signal_power = auto "
        f"measured, and the noise has not followed. That is right for a pause. But if the signal "
        f"has become weaker, the true SNR is {decibels:.0f} dB lower than was set: give "
        f"signal_power as a number"
    )
