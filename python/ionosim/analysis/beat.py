"""The beat of a steady ground wave with a sky wave that is shifted against it."""

from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import gains as statistics
from ionosim.errors import IonosimError

_PIECES = 8
_STEADY_TURNS = 0.03
_OVERSAMPLING = 8


@dataclass(frozen=True)
class Beat:
    shift: float
    """Hz, of the sky wave against the ground wave."""
    error: float | None
    """Hz, one standard deviation. None if only the envelope served, which tells no sign."""
    ground: float = 0.0
    """Hz: the line that was taken for the ground wave."""
    both_steady: bool = False
    """Then the other line may as well be the ground wave."""


def measure(gains: Array, rate: float) -> Beat:
    """`gains` of the carrier come at `rate` a second."""
    gains, rate, centre = _narrowed(gains, rate)
    times = np.arange(len(gains)) / rate
    line = statistics.strongest_line(gains, rate)
    gains = gains * np.exp(-2j * np.pi * line * times)
    ground = _steady_part(gains)
    sky, power = gains / ground - 1, np.abs(gains) ** 2
    if np.std(power) < 0.02 * np.mean(power):
        raise IonosimError("no beat shows: the record needs both a ground wave and a sky wave")
    if np.corrcoef(power, sky.real)[0, 1] < 0.4:  # no steady line, as when an oscillator drifts
        shift = abs(statistics.strongest_line(power - power.mean(), rate))
        return Beat(shift, None)
    turns = np.unwrap(np.angle(sky)) / (2 * np.pi)
    slope, level = np.polyfit(times, turns, 1)
    left = [piece.mean() for piece in np.array_split(turns - slope * times - level, _PIECES)]
    error = np.std(left, ddof=2) * np.sqrt(12 / _PIECES) / times[-1]
    return Beat(float(slope), float(error), centre + line, bool(np.std(left) < _STEADY_TURNS))


def _narrowed(gains: Array, rate: float) -> tuple[Array, float, float]:
    """The band of the fading alone: its gains, their lower rate, and its centre in Hz."""
    centre, width, _ = statistics.band(gains, rate)
    bins = np.fft.fft(gains * np.exp(-2j * np.pi * centre / rate * np.arange(len(gains))))
    kept = min(max(round(width / rate * len(gains)), 16), len(gains) // 2)
    fewer = np.zeros(min(2 * _OVERSAMPLING * kept, len(gains)), complex)
    fewer[:kept], fewer[-kept:] = bins[:kept], bins[-kept:]
    return np.fft.ifft(fewer), rate * len(fewer) / len(gains), centre


def _steady_part(gains: Array) -> complex:
    """The centre of the ring that the gain runs round. Its mean strays if the turns are few."""
    terms = np.column_stack([gains.real, gains.imag, np.ones(len(gains))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(gains) ** 2 / 2, rcond=None)[0]
    return complex(x, y)
