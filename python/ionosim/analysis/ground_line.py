"""Which line of a medium-wave carrier is the ground wave, though a sky ray may be stronger."""

from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import gains as statistics

_CANDIDATES, _NEIGHBOURS = 5, np.array([-3, -2, -1, 1, 2, 3])
_WIDEST_LINE = 0.06
"""The power in a steady line's neighbouring bins, over its own."""
_BENDS = np.linspace(-2, 2, 81)
"""Turns by which a drifting oscillator may bend the phase between the middle and the ends."""


class Line(NamedTuple):
    frequency: float
    """Hz"""
    width: float
    is_ambiguous: bool
    """Whether another line is about as steady."""
    bend: float = 0.0

    def phases(self, count: int, rate: float) -> Array:
        """rad"""
        return 2 * np.pi * (self.frequency / rate * np.arange(count) + self.bend * _parabola(count))


def find(gains: Array, present: Array, rate: float, near: float | None) -> Line | None:
    """`present` is false in the record's gaps. `near` is where the user puts the line, in Hz."""
    plain, bend = _steadiest(gains, present, rate, near), _bend(gains)
    straightened = gains * np.exp(-2j * np.pi * bend * _parabola(len(gains)))
    bent = _steadiest(straightened, present, rate, near)
    # A bend also sharpens a ray that wanders, but not as much as a line that drifts.
    if not bent or bent.width > min(plain.width if plain else 1, _WIDEST_LINE) / 1.5:
        return plain
    is_other = plain and abs(plain.frequency - bent.frequency) * len(gains) > 2 * rate
    return bent._replace(bend=bend, is_ambiguous=bent.is_ambiguous or bool(is_other))


def _parabola(count: int) -> Array:
    return np.linspace(-1, 1, count) ** 2


def _bend(gains: Array) -> float:
    """The one that makes the strongest line."""
    from scipy.fft import fft, next_fast_len

    def best(bends: Array, padding: int) -> float:
        size, turn = next_fast_len(padding * len(gains)), -2j * np.pi * _parabola(len(gains))
        peaks = [np.abs(fft(gains * np.exp(bend * turn), size)).max() for bend in bends]
        return float(bends[np.argmax(peaks)])

    return best(best(_BENDS, 2) + np.linspace(-0.1, 0.1, 21), 4)


def _steadiest(gains: Array, present: Array, rate: float, near: float | None) -> Line | None:
    times, rest, found = np.arange(len(gains)) / rate, gains, []
    beside = np.exp(2j * np.pi * np.outer(_NEIGHBOURS, times / times[-1])) / present.sum()
    for _ in range(_CANDIDATES):
        turning = np.exp(2j * np.pi * (line := statistics.strongest_line(rest, rate)) * times)
        own = np.mean((turned := gains / turning)[present])
        width = np.mean(np.abs(beside @ ((turned - own) * present) / own) ** 2)
        found.append((line, abs(own) ** 2, width))
        rest = rest - turning * present * np.mean((rest / turning)[present])
    lines, powers, widths = np.transpose(found)
    are_steady = (widths < _WIDEST_LINE) & (powers > 0.03 * powers.max())
    if not are_steady.any():
        return None
    if near is not None:
        apart = np.where(are_steady, np.abs(lines - near), np.inf) * times[-1]
        if apart.min() < 1:
            return Line(float(lines[apart.argmin()]), float(widths[apart.argmin()]), False)
        if widths[are_steady].min() > _WIDEST_LINE / 4:  # a ray, beside an offset that is exact
            return None
    best = np.argmax(are_steady & (widths < 2 * widths[are_steady].min() + 1e-3))
    as_steady = are_steady & (widths < 3 * widths[best] + 1e-3)
    is_ambiguous = bool(np.any(np.abs(lines[as_steady] - lines[best]) * times[-1] > 1))
    return Line(float(lines[best]), float(widths[best]), is_ambiguous)
