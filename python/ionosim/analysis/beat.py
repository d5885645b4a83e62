"""The beat of a steady ground wave with a sky wave that is shifted against it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import gains as statistics
from ionosim.errors import IonosimError

_PIECES = 8
_OVERSAMPLING = 8
_CANDIDATES, _NEIGHBOURS = 5, 3
_WIDEST_LINE = 0.06
"""The power in a steady line's neighbouring bins, over its own."""
_FURTHER_SHARES, _USUAL_SHARE, _SHARE_ERROR = np.linspace(0, 0.4, 41), 0.2, 0.1
_RESOLVING_TURNS = 0.5


class NoBeat(IonosimError):
    pass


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
    further_share: float = 0.0
    """Of the sky wave's power, in a mode with one more hop."""
    has_ground: bool = True
    """If not, the shift is that against 0 Hz."""


def measure(gains: Array, rate: float, tuned: bool = False, further: float = 1.0) -> Beat:
    return Record(gains, rate, tuned, further).beat


class Record:
    """A carrier's gains, which come at `rate` a second, parted into the two waves.

    Args:
        tuned: Whether the ground wave is known to lie at 0 Hz.
        further: How many times larger the shift of a mode with one more hop is, if there is one.
    """

    def __init__(
        self, gains: Array, rate: float, tuned: bool = False, further: float = 1.0
    ) -> None:
        gains, self._rate, centre, self._noise = _narrowed(gains, rate)
        line, has_a_rival = _ground_line(gains, self._rate, -centre if tuned else None)
        self._line = -centre if line is None else line
        gains = gains * np.exp(-2j * np.pi * self._line / self._rate * np.arange(len(gains)))
        ground, self._power = 0 if line is None else _steady_part(gains), np.abs(gains) ** 2
        self._sky, self._further = gains - ground, further
        if np.std(self._power) < 0.02 * np.mean(self._power):
            raise NoBeat("no beat shows: the record needs both a ground wave and a sky wave")
        # There is no steady line when an oscillator drifts.
        self._is_coherent = (
            np.corrcoef(self._power, (self._sky / ground).real)[0, 1] > 0.3 if ground else tuned
        )
        self.beat = Beat(self._period(slice(None)), None)
        if self._is_coherent:
            shift, error, share = self._with_error()
            self.beat = Beat(shift, error, centre + self._line, has_a_rival, share, bool(ground))

    def in_windows(self, length: float, step: float) -> Iterator[tuple[float, float | None]]:
        """Each window's middle in s, and its shift in Hz; None where that does not show."""
        for start in np.arange(0, len(self._sky) / self._rate - length + step / 100, step):
            part = slice(round(start * self._rate), round((start + length) * self._rate))
            shift = None
            if not self._is_coherent:
                shift = found if (found := self._period(part)) * length >= 1 else None
            elif np.mean(np.abs(self._sky[part]) ** 2) > 4 * self._noise:
                shift = float(
                    self._mean_shift(self._sky[part]) / self._lead(self.beat.further_share)
                )
            yield start + length / 2, shift

    def _with_error(self) -> tuple[float, float, float]:
        """The shift, its error by the jackknife, and the further mode's share."""
        shift, share = self._first_mode(self._sky)
        pieces = np.arange(len(self._sky)) * _PIECES // len(self._sky)
        without = [self._first_mode(self._sky * (pieces != one))[0] for one in range(_PIECES)]
        error = float(np.std(without) * np.sqrt(_PIECES - 1))
        if share is not None:
            return shift, error, share
        by_share = shift * _SHARE_ERROR * (self._further - 1) / self._lead(_USUAL_SHARE)
        return shift, float(np.hypot(error, by_share)), _USUAL_SHARE

    def _period(self, part: slice) -> float:
        power = self._power[part]
        return abs(statistics.strongest_line(power - power.mean(), self._rate))

    def _lead(self, share: float | Array) -> float | Array:
        """The mean shift of both modes, over that of the first."""
        return 1 + share * (self._further - 1)

    def _mean_shift(self, sky: Array) -> float:
        alike = np.vdot(sky[:-1], sky[1:]) / len(sky) - self._noise_at(np.array(1))
        return float(np.angle(alike)) * self._rate / (2 * np.pi)

    def _noise_at(self, lags: Array) -> Array:
        turn = np.exp(-2j * np.pi * self._line / self._rate * lags)
        return self._noise * np.sinc(lags / _OVERSAMPLING) * turn

    def _first_mode(self, sky: Array) -> tuple[float, float | None]:
        """Its shift, and the further mode's share, which bends the phase of the correlation.

        The share is None, and taken as usual, where the fading blurs the two modes into one.
        """
        mean = self._mean_shift(sky)
        if self._further == 1:
            return mean, 0.0
        lags = np.arange(min(len(sky) // 8, 1000) + 1)
        alike = np.fft.ifft(np.abs(np.fft.fft(sky, 2 * len(sky))) ** 2)[lags] / len(sky)
        alike -= self._noise_at(lags)
        lost = np.abs(alike) < 0.2 * abs(alike[0])
        turned = self._further * abs(mean) * lags > 1.5 * self._rate
        lags = lags[~np.logical_or.accumulate(lost | turned)]
        apart = (self._further - 1) * abs(mean) / self._lead(_USUAL_SHARE) / self._rate
        if apart * len(lags) < _RESOLVING_TURNS:
            return float(mean / self._lead(_USUAL_SHARE)), None
        shares = _FURTHER_SHARES[:, None]
        turns = 2j * np.pi * mean / self._lead(shares) / self._rate * lags
        models = (1 - shares) * np.exp(turns) + shares * np.exp(self._further * turns)
        fits = (alike[lags] * np.exp(-1j * np.angle(models))).real.sum(axis=1)
        share = float(_FURTHER_SHARES[np.argmax(fits)])
        return float(mean / self._lead(share)), share


def _narrowed(gains: Array, rate: float) -> tuple[Array, float, float, float]:
    """The band of the fading alone: its gains, their lower rate, centre in Hz and noise power."""
    centre, width, noise = statistics.band(gains, rate)
    bins = np.fft.fft(gains * np.exp(-2j * np.pi * centre / rate * np.arange(len(gains))))
    kept = min(max(round(width / rate * len(gains)), 16), len(gains) // 2)
    fewer = np.zeros(2 * _OVERSAMPLING * kept, complex)
    fewer[:kept], fewer[-kept:] = bins[:kept], bins[-kept:]
    share = len(fewer) / len(gains)
    return np.fft.ifft(fewer) * share, rate * share, centre, noise * share / _OVERSAMPLING


def _ground_line(gains: Array, rate: float, near: float | None) -> tuple[float | None, bool]:
    """Hz, if a line is steady, and whether another is too. A sky wave's ray may be the stronger."""
    times, rest, found = np.arange(len(gains)) / rate, gains, []
    beside = np.outer(
        np.delete(np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), _NEIGHBOURS), times / times[-1]
    )
    for _ in range(_CANDIDATES):
        turning = np.exp(2j * np.pi * (line := statistics.strongest_line(rest, rate)) * times)
        own = np.mean(turned := gains / turning)
        width = np.mean(
            np.abs(np.exp(2j * np.pi * beside) @ (turned - own) / len(times) / own) ** 2
        )
        found.append((line, abs(own) ** 2, width))
        rest = rest - turning * np.mean(rest / turning)
    lines, powers, widths = np.transpose(found)
    are_steady = (widths < _WIDEST_LINE) & (powers > 0.03 * powers.max())
    if not are_steady.any():
        return None, False
    if near is not None:
        nearest = float(lines[np.argmin(np.where(are_steady, np.abs(lines - near), np.inf))])
        is_there = abs(nearest - near) * times[-1] < 1
        # An exact offset has a ray beside it; a rough one has the ground wave there.
        if is_there or widths[are_steady].min() < _WIDEST_LINE / 4:
            return nearest, False
        return None, False
    best = np.argmax(are_steady & (widths < 2 * widths[are_steady].min() + 1e-3))
    rivals = are_steady & (widths < 3 * widths[best] + 1e-3)
    return float(lines[best]), bool(np.any(np.abs(lines[rivals] - lines[best]) * times[-1] > 1))


def _steady_part(gains: Array) -> complex:
    """The centre of the ring that the gain runs round. Its mean strays if the turns are few."""
    terms = np.column_stack([gains.real, gains.imag, np.ones(len(gains))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(gains) ** 2 / 2, rcond=None)[0]
    return complex(x, y)
