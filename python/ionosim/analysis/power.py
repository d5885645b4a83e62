"""The level of a whole signal that comes in pieces, by the meter of `signal_power="auto"`."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.stages.power import doubt_of_dc, new_meter

_BLOCK = _engine.METER_BLOCK
_LOWEST_DB, _HIGHEST_DB = -400, 400
_POWERS = 10.0 ** (np.arange(_LOWEST_DB, _HIGHEST_DB + 1) / 10)
_LONG_BLOCK = 8 * _BLOCK
_SAMPLES_FOR_KURTOSIS, _STEADY = 64, 0.62
"""The kurtosis of a tone is half that of Gaussian noise."""
_LEAST_SHARE = 0.02
_FEW_SAMPLES, _SHORT_SIGNAL = 4 * _BLOCK, 64 * _BLOCK


@dataclass(frozen=True)
class Level:
    power: float
    """Mean |x|² of the active part; 0 if there is none."""
    active_share: float
    peak: float
    """The largest |x|."""
    floor: float = 0.0
    """The median |x|² of the pauses."""
    doubts: tuple[str, ...] = ()
    """Why `power` may not be the one that the user means."""


def measure_level(chunks: Iterable[Array], sample_rate: float = 0) -> Level:
    """Of one row of samples, or of several together. Samples that are not finite count as 0."""
    rows: list[_Row] = []
    for chunk in map(np.atleast_2d, chunks):
        rows = rows or [_Row(sample_rate, not np.iscomplexobj(chunk)) for _ in chunk]
        for row, samples in zip(rows, chunk, strict=True):
            row.add(samples)
    levels = [row.level() for row in rows]
    if not (active := sum(level.active_share for level in levels)):
        return Level(0.0, 0.0, 0.0)
    power = sum(level.power * level.active_share for level in levels) / active
    doubts = [doubt for level in levels for doubt in level.doubts][: 3 if len(rows) == 1 else 1]
    powers = [level.power for level in levels if level.power]
    if max(powers) > 2 * min(powers):
        doubts.append(
            f"the channels' powers run from {min(powers):.3g} to {max(powers):.3g}, but the noise "
            "of each is set against their mean"
        )
    peak, floor = max(level.peak for level in levels), max(level.floor for level in levels)
    return Level(power, active / len(levels), peak, floor, tuple(doubts))


class _Row:
    def __init__(self, sample_rate: float, audio: bool) -> None:
        self._meter, self._audio = new_meter(sample_rate, audio, forgets=False), audio
        self._energy = self._peak = 0.0
        self._samples = 0
        self._rest: Array = np.empty(0)
        self._levels = np.zeros(len(_POWERS))
        """How many long blocks lay at each whole dB."""

        self._steady = np.zeros(len(_POWERS))
        """How many of those had an envelope too steady for noise."""
        self._steps = 0
        """How often the level moved by 3 dB from one to the next."""

    def add(self, samples: Array) -> None:
        powers = np.abs(samples).astype(float) ** 2
        if not np.isfinite(powers.sum()):
            samples, powers = (np.where(np.isfinite(powers), part, 0) for part in (samples, powers))
        with np.errstate(over="ignore"):
            self._meter.take(np.require(samples, np.complex64, ["C", "A"]))
        self._energy += powers.sum()
        self._peak = max(self._peak, powers.max(initial=0))
        self._samples += len(powers)
        powers = np.append(self._rest, powers)
        whole, self._rest = np.split(powers, [len(powers) - len(powers) % _LONG_BLOCK])
        means = whole.reshape(-1, _LONG_BLOCK).mean(axis=1)
        decibels = np.rint(10 * np.log10(means[means > 0])).clip(_LOWEST_DB, _HIGHEST_DB)
        bins = decibels.astype(int) - _LOWEST_DB
        self._levels += np.bincount(bins, minlength=len(_POWERS))
        self._steps += np.count_nonzero(np.abs(np.diff(bins)) > 3)
        some = whole.reshape(-1, _LONG_BLOCK)[means > 0, :_SAMPLES_FOR_KURTOSIS]
        gaussian = 3 if self._audio else 2
        is_steady = np.mean(some**2, axis=1) < _STEADY * gaussian * np.mean(some, axis=1) ** 2
        self._steady += np.bincount(bins, is_steady, len(_POWERS))

    def level(self) -> Level:
        if not self._energy:
            return Level(0.0, 0.0, 0.0)
        reading = self._meter.reading()
        left_out = reading.floor_energy + reading.transient_energy
        # A few zeros at the ends may be the waveform's own.
        silent = reading.silent_samples if reading.silent_samples >= _BLOCK else 0
        sounding = max(self._samples - silent, 1)
        # The meter works in whole blocks, which is too coarse for a short signal.
        needs_meter = left_out or (silent and sounding > _SHORT_SIGNAL)
        power = reading.power if needs_meter and reading.power else self._energy / sounding
        share = min(max(self._energy - left_out, power) / power / self._samples, 1.0)
        has_floor = reading.floor_samples > max(silent, 2 * _LEAST_SHARE * self._samples)
        floor = reading.floor if has_floor else 0.0
        doubts = tuple(self._doubts(reading, power, share))
        return Level(float(power), float(share), math.sqrt(self._peak), floor, doubts)

    def _doubts(self, reading: _engine.Reading, power: float, share: float) -> Iterator[str]:
        if dc := doubt_of_dc(reading, self._audio):
            yield dc
            return  # it hides the pauses, so the other doubts would be idle
        transient = reading.transient_energy / max(reading.transient_samples, 1)
        if transient > 4 * power:
            yield (
                f"its first {reading.transient_samples:.0f} samples lie "
                f"{10 * math.log10(transient / power):.0f} dB above the rest, and are left out of "
                f"the signal's power as a transient; if they are the signal, give signal_power = "
                f"{transient:.3g}"
            )
        elif doubt := (
            self._doubt_of_floor(reading, power, share) or self._doubt_of_levels(power, share)
        ):
            yield doubt

    def _doubt_of_floor(self, reading: _engine.Reading, power: float, share: float) -> str | None:
        active = share * self._samples
        is_rare = share < _LEAST_SHARE and reading.floor_energy > power * active / 4
        if not (
            reading.floor_samples > reading.silent_samples and (active <= _FEW_SAMPLES or is_rare)
        ):
            return None
        return (
            f"the signal's power rests on {active:.0f} samples; if those are clicks, and the rest "
            f"is the signal, give signal_power = {reading.floor:.3g}"
        )

    def _doubt_of_levels(self, power: float, share: float) -> str | None:
        energies = self._levels * _POWERS
        weaker = self._steady * (0.1 * power > _POWERS) * (1e-5 * power < _POWERS)
        if share < 0.8 and weaker.sum() > 0.2 * self._levels.sum():
            return (
                f"{weaker.sum() / self._levels.sum():.0%} of the input is taken for pauses, but is "
                "too steady for noise; if that weaker signal is the one you mean, give "
                f"signal_power = {weaker @ _POWERS / weaker.sum():.2g}"
            )
        peaks = energies[10 * power < _POWERS].sum() / max(energies.sum(), 1e-300)
        if peaks > 2 * _LEAST_SHARE:
            return (
                f"{peaks:.0%} of the input's energy lies in peaks 10 dB or more above the signal's "
                f"power of {power:.3g}; if those are clicks, or the only signal, give signal_power"
            )
        if (two := self._two_levels()) and abs(10 * math.log10(two[1] / power)) > 1:
            return (
                f"the input keeps to two levels, near {two[0]:.2g} and {two[1]:.2g}, and its power "
                f"is taken as {power:.3g}; if the lower is a noise floor, give "
                f"signal_power = {two[1]:.2g}"
            )
        return None

    def _two_levels(self) -> tuple[float, float] | None:
        """The means on both sides of the highest gap in the levels, if both sides matter."""
        counts, energies = self._levels, self._levels * _POWERS
        weight = np.maximum(counts / max(counts.sum(), 1), energies / max(energies.sum(), 1e-300))
        modes = np.flatnonzero((weight > _LEAST_SHARE) & (counts >= 3))
        for high, low in itertools.pairwise(modes[::-1] if self._steps < counts.sum() / 4 else ()):
            between = counts[low + 1 : high]
            if len(between) > 1 and between.mean() < 0.15 * min(counts[low], counts[high]):
                middle = (low + high + 1) // 2
                sides = slice(middle), slice(middle, None)
                lower, upper = (float(energies[side].sum() / counts[side].sum()) for side in sides)
                return lower, upper
        return None
