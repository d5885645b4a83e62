"""The beat of a steady ground wave with a sky wave that is shifted against it.

It also finds which line of the carrier is the ground wave, though a sky ray may be stronger.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import gains as statistics
from ionosim.errors import IonosimError
from ionosim.physics import medium_wave

FASTEST_LAYER = 20.0
"""m/s"""
_WIDEST_FADING = 0.05
"""Hz"""
_PIECES = 8
_OVERSAMPLING = 8
_FURTHER_SHARES, _USUAL_SHARE, _SHARE_ERROR = np.linspace(0, 0.4, 41), 0.2, 0.1
_RESOLVING_TURNS = 0.5

_CANDIDATES, _NEIGHBOURS = 5, np.array([-3, -2, -1, 1, 2, 3])
_WIDEST_LINE = 0.06
"""The power in a steady line's neighbouring bins, over its own."""
_BENDS = np.linspace(-2, 2, 81)
"""Turns by which a drifting oscillator may bend the phase between the middle and the ends."""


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
    envelope_shift: float | None = None
    """Hz of a clear period of the envelope, which no oscillator can upset."""
    has_other_signals: bool = False
    """Whether something beyond the widest shift was left out."""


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


def measure(gains: Array, rate: float) -> Beat:
    return Record(gains, rate).beat


class Record:
    """A carrier's gains, which come at `rate` a second, parted into the two waves.

    Args:
        gains: They are 0 in the record's gaps.
        tuned: Whether the ground wave is known to lie at 0 Hz.
        further: How many times larger the shift of a mode with one more hop is, if there is one.
        widest: The largest shift in Hz that a layer can make.
    """

    def __init__(
        self,
        gains: Array,
        rate: float,
        tuned: bool = False,
        further: float = 1.0,
        widest: float = np.inf,
    ) -> None:
        centre, width, noise = statistics.band(gains, rate)
        own = own_band(gains, rate, tuned, widest)
        centre, width = (own, widest) if own is not None else (centre, width)
        narrow = _narrowed(gains, rate, centre, width)
        self._rate, self._further = rate * len(narrow) / len(gains), further
        self._noise = noise * self._rate / rate / _OVERSAMPLING
        self._present = _present(gains != 0, len(narrow))
        line = ground_line(narrow, self._present, self._rate, -centre if tuned else None)
        taken = line or Line(-centre, 0, False)
        self._line = taken.frequency
        narrow = narrow * np.exp(-1j * taken.phases(len(narrow), self._rate))
        ground, power = _steady_part(narrow[self._present]) if line else 0, np.abs(narrow) ** 2
        if np.std(power[self._present]) < 0.02 * (mean := np.mean(power[self._present])):
            raise NoBeat("no beat shows: the record needs both a ground wave and a sky wave")
        self._sky, self._power = (narrow - ground) * self._present, (power - mean) * self._present
        # There is no steady line when an oscillator drifts, and no phase in a log of the level.
        self._is_coherent = (
            np.corrcoef(self._power, (self._sky / ground).real)[0, 1] > 0.3 if ground else tuned
        ) and not _is_real(narrow[self._present])
        period = self._period(slice(None))
        self.beat = Beat(period, None, has_other_signals=own is not None)
        if self._is_coherent:
            shift, error, share = self._with_error()
            turning = np.exp(2j * np.pi * period / self._rate * np.arange(len(narrow)))
            is_clear = 2 * abs(np.mean(self._power * turning)) ** 2 > 0.2 * np.var(self._power)
            self.beat = Beat(
                shift,
                error,
                centre + self._line,
                taken.is_ambiguous,
                share,
                bool(ground),
                period if is_clear and ground else None,
                own is not None,
            )

    def in_windows(self, length: float, step: float) -> Iterator[tuple[float, float | None]]:
        """Each window's middle in s, and its shift in Hz; None where that does not show."""
        for start in np.arange(0, len(self._sky) / self._rate - length + step / 100, step):
            part = slice(round(start * self._rate), round((start + length) * self._rate))
            shift, is_filled = None, self._present[part].mean() > 0.8
            if is_filled and not self._is_coherent:
                shift = found if (found := self._period(part)) * length >= 1 else None
            elif is_filled and np.mean(np.abs(self._sky[part]) ** 2) > 4 * self._noise:
                mean = self._mean_shift(self._sky[part])
                shift = float(mean / self._lead(self.beat.further_share))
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


def widest_shift(distance: float, frequency: float, height: float) -> float:
    """The Hz from its carrier within which a sky wave stays, on this path."""
    per_hertz = float(medium_wave.vertical_speed(distance, frequency, height, 1.0))
    return max(FASTEST_LAYER / abs(per_hertz), _WIDEST_FADING)


def carrier_line(gains: Array, rate: float, tuned: bool, widest: float) -> float:
    """The Hz of the strongest line; if `tuned`, of those within `widest` Hz of 0."""
    return _strongest(*_lines(gains, rate), tuned, widest)


def own_band(gains: Array, rate: float, tuned: bool, widest: float) -> float | None:
    """The carrier's Hz, if other signals lie clear of the shifts that its sky wave can have."""
    if widest > rate / 2:
        return None
    frequencies, powers = _lines(gains, rate)
    carrier = _strongest(frequencies, powers, tuned, widest)
    apart = np.abs(frequencies - carrier)
    sky, edge, beyond = (
        powers[(low < apart) & (apart <= high)].sum()
        for low, high in itertools.pairwise((3 * frequencies[1], 0.7 * widest, widest, np.inf))
    )
    is_clear = beyond > 1e-4 * sky and edge < 0.01 * sky and sky > 1e-4 * powers[apart == 0].max()
    return carrier if is_clear else None


def _lines(gains: Array, rate: float) -> tuple[Array, Array]:
    """Frequencies, and the powers at them that stand out of the noise."""
    powers = np.abs(np.fft.fft(gains * np.hanning(len(gains)))) ** 2
    powers[powers < 20 * np.median(powers)] = 0
    return np.fft.fftfreq(len(gains), 1 / rate), powers


def _strongest(frequencies: Array, powers: Array, tuned: bool, widest: float) -> float:
    at_zero = powers * (np.abs(frequencies) < widest)
    return float(frequencies[np.argmax(at_zero if tuned and at_zero.any() else powers)])


def _narrowed(gains: Array, rate: float, centre: float, width: float) -> Array:
    """Only the band within `width` Hz of `centre`, at a rate that suits it."""
    bins = np.fft.fft(gains * np.exp(-2j * np.pi * centre / rate * np.arange(len(gains))))
    kept = min(max(round(width / rate * len(gains)), 16), len(gains) // 2)
    fewer = np.zeros(2 * _OVERSAMPLING * kept, complex)
    fewer[:kept], fewer[-kept:] = bins[:kept], bins[-kept:]
    return np.fft.ifft(fewer) * len(fewer) / len(gains)


def _present(is_there: Array, count: int) -> Array:
    """At the narrowed rate, less the ringing at the edges of each gap."""
    from scipy.ndimage import minimum_filter1d

    return minimum_filter1d(is_there[np.arange(count) * len(is_there) // count], 4 * _OVERSAMPLING)


def _is_real(gains: Array) -> bool:
    """Whether they move along one line."""
    moving = gains - gains.mean()
    return bool(abs(np.sum(moving**2)) > 0.9 * np.sum(np.abs(moving) ** 2))


def _steady_part(gains: Array) -> complex:
    """The centre of the ring that the gain runs round. Its mean strays if the turns are few."""
    terms = np.column_stack([gains.real, gains.imag, np.ones(len(gains))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(gains) ** 2 / 2, rcond=None)[0]
    return complex(x, y)


def ground_line(gains: Array, present: Array, rate: float, near: float | None) -> Line | None:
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
