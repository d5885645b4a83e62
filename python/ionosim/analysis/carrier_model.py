"""A recorded carrier as steady fading, under a slow level and a wandering Doppler shift.

The model is fitted to the record, and what the engine makes of it is then held against the record.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import estimators
from ionosim.config.link import Result
from ionosim.physics import doppler, fading
from ionosim.stages.chain import Chain

S4_TOLERANCE = 0.1
FACTOR_TOLERANCE = 1.5
_DEEP = 0.1
_LEAST_S4 = 0.05
"""Under this the intensity is steady, and its correlation time says nothing."""

_MOST_KEYFRAMES = 1500
_LEAST_POINTS_IN_A_STEP = 66
"""So that the engine follows the timeline even at the record's own rate."""
_MOST_TRIALS, _POINTS_OF_ALL_TRIALS = 7, 2**18
_SPECTRA = (doppler.Gaussian(), doppler.PowerLaw(4), doppler.PowerLaw(3))
_CLOSE = 0.8
"""Of the tolerances. A model that comes this close in every trial needs no finer level."""
_DEEPEST_VARIANCE = 1.15
"""S4² of the fading. Rayleigh has 1, and the tolerance lets a little more pass."""
_FADES_FOR_A_SHIFT = 20
_LARGEST_CORRECTION = 2.0
"""By how much the spread may leave that of the envelope, to give as many deep fades."""

_RUNS = 3
_NAMES = {"s4": "S4", "fades": "rate of 10 dB fades", "correlation_time": "correlation time"}


@dataclass(frozen=True)
class Intensity:
    """The three figures by which a replay is held against its record."""

    s4: float
    fades: float
    """How often it falls 10 dB under its mean, in the whole record."""
    correlation_time: float
    """s after which it correlates by 1/e; NaN if it is steady."""

    @classmethod
    def of(cls, powers: Array, rate: float) -> "Intensity":
        """From |gain|², at `rate` values a second."""
        from scipy import fft

        varying = powers / powers.mean(dtype=float) - 1
        s4, fades = float(varying.std()), deep_fades(powers)
        if s4 < _LEAST_S4:
            return cls(s4, fades, math.nan)
        size = fft.next_fast_len(2 * len(varying), real=True)
        alike = fft.irfft(np.abs(fft.rfft(varying, size)) ** 2, size)[: len(varying)]
        lag = int(np.argmax(alike < alike[0] / math.e))
        between = np.interp(alike[0] / math.e, alike[[lag, lag - 1]], [lag, lag - 1])
        return cls(s4, fades, float(between) / rate)

    @classmethod
    def typical(cls, several: list["Intensity"]) -> "Intensity":
        columns = zip(
            *((each.s4, each.fades, each.correlation_time) for each in several), strict=True
        )
        return cls(*(float(np.median(column)) for column in columns))

    def misses(self, record: "Intensity") -> dict[str, float]:
        """For each figure its distance from the record's, of which 1 is the tolerance."""
        by_chance = abs(self.fades - record.fades) / (1 + 2 * math.sqrt(self.fades + record.fades))
        times = self.correlation_time / record.correlation_time
        return {
            "s4": abs(self.s4 - record.s4) / S4_TOLERANCE,
            "fades": _factor_miss((self.fades + 1) / (record.fades + 1), by_chance, record.fades),
            "correlation_time": 0.0 if math.isnan(times) else _factor_miss(times),
        }


def deep_fades(powers: Array) -> int:
    """How often they fall 10 dB under their mean."""
    is_deep = powers < _DEEP * powers.mean(dtype=float)
    return int(np.count_nonzero(is_deep[1:] & ~is_deep[:-1]))


def _factor_miss(ratio: float, by_chance: float = math.inf, count: float = math.inf) -> float:
    """A few fades more or less are chance, and no miss."""
    miss = abs(math.log(ratio)) / math.log(FACTOR_TOLERANCE)
    return min(miss, by_chance) if count < 20 else miss


@dataclass(frozen=True, eq=False)
class CarrierModel:
    gamma2: float
    doppler_spread: float
    """Hz; 0 if nothing fades."""
    times: Array | None = None
    """s, of the keyframes; None if the channel stays the same."""
    levels_db: Array | None = None
    shifts: Array | None = None
    """Hz, around their mean."""
    spectrum: doppler.Gaussian | doppler.PowerLaw = _SPECTRA[0]

    @property
    def step(self) -> float | None:
        """s between keyframes."""
        return None if self.times is None else float(self.times[1] - self.times[0])

    def keywords(self) -> dict[str, Any]:
        """Those of the channel, to the digits that a scenario keeps."""
        fades: dict[str, Any] = {"gamma2": self.gamma2, "doppler_spread": self.doppler_spread}
        fades = {name: _brief(value, 5) for name, value in fades.items() if self.doppler_spread}
        if isinstance(self.spectrum, doppler.PowerLaw):
            fades |= {"doppler_spectrum": "power-law", "spectral_index": self.spectrum.index}
        if self.times is None or self.levels_db is None or self.shifts is None:
            return {"paths": [{"delay": 0.0} | fades]}
        keyframes = [
            {
                "time": _brief(time, 7),
                "gains_db": round(level, 2),
                "doppler_shift": _brief(shift, 3),
            }
            for time, level, shift in zip(
                self.times.tolist(), self.levels_db.tolist(), self.shifts.tolist(), strict=True
            )
        ]
        return {
            "delays": 0.0,
            **fades,
            "normalize": False,
            "timeline_step": _brief(max((self.step or 0) / 2, 0.01), 3),
            "timeline": keyframes,
        }


def fit(
    gains: Array, rate: float, steady: CarrierModel, progress: Callable[[float], object]
) -> CarrierModel:
    """The model with the fewest keyframes that fades as these gains do, or else the nearest.

    `steady` is what they give if they are taken as stationary.
    """
    record = _Record(gains, rate)
    best, counts = (record.miss(steady), steady), list(_keyframe_counts(len(gains)))
    if best[0] < 1 and not record.wanders(steady):
        return steady
    best = max(best[0], _CLOSE), steady
    for done, keyframes in enumerate(counts):
        progress(done / len(counts))
        for model in record.models(keyframes):
            best = min(best, (record.miss(model), model), key=lambda pair: pair[0])
        if best[0] < _CLOSE:
            break
    return best[1]


def _keyframe_counts(points: int) -> Iterator[int]:
    count = 8.0
    while count <= min(_MOST_KEYFRAMES, points / _LEAST_POINTS_IN_A_STEP):
        yield round(count)
        count *= math.sqrt(2)


class _Record:
    def __init__(self, gains: Array, rate: float) -> None:
        self._rate, self._times = rate, np.arange(len(gains)) / rate
        self._powers: Array = np.abs(gains).astype(float) ** 2 / estimators.power(gains)
        self._turns = np.append(gains[1:] * gains[:-1].conj(), 0).astype(complex)
        self._intensity = Intensity.of(self._powers, rate)
        rng = np.random.default_rng(0)
        trials = min(math.ceil(_POINTS_OF_ALL_TRIALS / len(gains)), _MOST_TRIALS)
        self._white = rng.standard_normal((trials, 2 * len(gains)), np.float32).view(np.complex64)

    def miss(self, model: CarrierModel) -> float:
        """The largest distance from the record, in tolerances.

        Fading alone scatters from run to run as the record itself may have, so its median counts.
        """
        level: Array | float = 1.0
        if model.times is not None and model.levels_db is not None:
            level = self._level(model.times, model.levels_db)
        trials = [Intensity.of(level * powers, self._rate) for powers in self._fading(model)]
        judged = [Intensity.typical(trials)] if model.times is None else trials
        return max(max(each.misses(self._intensity).values()) for each in judged)

    def wanders(self, model: CarrierModel) -> bool:
        """Whether the mean frequency moves by more than the fading spreads around it."""
        if not model.doppler_spread:
            return False
        times = np.linspace(0, self._times[-1], 32)
        return bool(self._shifts(times, model.doppler_spread).std() > model.doppler_spread / 2)

    def models(self, keyframes: int) -> Iterator[CarrierModel]:
        """One for each shape of the spectrum, unless so few keyframes leave S4 out of reach."""
        times = np.linspace(0, self._times[-1], keyframes)
        levels_db = 10 * np.log10(self._smoothed(self._powers, times, times[1]).clip(1e-8))
        level = self._level(times, levels_db)
        levels_db, level = levels_db - 10 * np.log10(level.mean()), level / level.mean()
        # The moments of a product of two independent factors multiply.
        variance = (1 + self._intensity.s4**2) / np.mean(level**2) - 1
        if variance > _DEEPEST_VARIANCE:
            return
        gamma2 = float(fading.gamma2_from_s4(math.sqrt(np.clip(variance, 1e-6, 1))))
        for spectrum in _SPECTRA:
            model = self._with_fitted_spread(
                CarrierModel(gamma2, 0, times, levels_db, None, spectrum), level
            )
            yield replace(model, shifts=self._shifts(times, model.doppler_spread))

    def _with_fitted_spread(self, model: CarrierModel, level: Array) -> CarrierModel:
        """With the spread that gives the envelope's slope, and then the count of deep fades."""

        def at(spread: float) -> CarrierModel:
            return replace(model, doppler_spread=min(spread, self._rate / 4))

        slope = float(np.diff(np.sqrt(self._powers / level)).std())
        # Rice: under a Gaussian spectrum the slope has a variance of 2π²σ² times the diffuse power.
        spread = slope * self._rate / math.pi * math.sqrt(2 / fading.diffuse_share(model.gamma2))
        for _ in range(0 if isinstance(model.spectrum, doppler.Gaussian) else 2):
            spread *= slope / float(np.diff(np.sqrt(self._fading(at(spread), 1))).std())
        by_slope = spread
        for _ in range(2 if self._intensity.fades >= 10 else 0):
            fades = np.mean([deep_fades(level * powers) for powers in self._fading(at(spread), 3)])
            spread *= self._intensity.fades / max(float(fades), 1)
            spread = min(
                max(spread, by_slope / _LARGEST_CORRECTION), by_slope * _LARGEST_CORRECTION
            )
        return at(spread)

    def _shifts(self, times: Array, spread: float) -> Array:
        width = min(max(times[1], _FADES_FOR_A_SHIFT / (2 * spread)), self._times[-1] / 4)
        turns = self._smoothed(self._turns, times, width) * self._turns.sum().conj()
        shifts = np.angle(turns) * self._rate / (2 * np.pi)
        return shifts - shifts.mean()

    def _smoothed(self, values: Array, times: Array, half_width: float) -> Array:
        """The means under a raised cosine around each time."""
        from scipy.signal import fftconvolve

        window = np.hanning(2 * round(half_width * self._rate) + 3)
        sums, weights = (
            fftconvolve(each, window, "same") for each in (values, np.ones(len(values)))
        )
        return (sums / weights)[np.round(times * self._rate).astype(int)]

    def _level(self, times: Array, levels_db: Array) -> Array:
        return 10 ** (np.interp(self._times, times, levels_db) / 10)

    def _fading(self, model: CarrierModel, trials: int = _MOST_TRIALS) -> Array:
        """|gain|² for each trial, by a stand-in for the engine that can try many models quickly."""
        from scipy import fft

        share = fading.diffuse_share(model.gamma2) if model.doppler_spread else 0
        tau0 = doppler.SPREAD_TIMES_TAU0 / (model.doppler_spread or 1)
        density = model.spectrum.density(fft.fftfreq(len(self._times), 1 / self._rate) * tau0)
        shape = np.sqrt(share / 2 * density / density.sum()).astype(np.float32)
        return np.abs(math.sqrt(1 - share) + fft.fft(shape * self._white[:trials])) ** 2


def _brief(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


@dataclass(frozen=True, eq=False)
class Comparison:
    """A record beside what the engine makes of the scenario that was fitted to it."""

    rate: float
    """Of the gains, per s."""
    record_gains: Array
    replay_gains: Array
    """Of the first run."""
    record: Intensity
    replay: Intensity
    """The median of the runs, each as long as the record."""

    @classmethod
    def of(
        cls,
        gains: Array,
        rate: float,
        keywords: dict[str, Any],
        progress: Callable[[float], object],
    ) -> "Comparison":
        runs = []
        for seed in range(_RUNS):
            chain = Chain(rate, seed=seed, on_warning=None, **keywords)
            runs.append(chain.apply(np.ones(len(gains), np.complex64)))
            progress(len(runs) / _RUNS)
        record, *replays = (Intensity.of(np.abs(each) ** 2, rate) for each in (gains, *runs))
        return cls(rate, gains, runs[0], record, Intensity.typical(replays))

    @property
    def parted(self) -> list[str]:
        """The figures in which the replay is beyond the tolerance."""
        return [name for name, miss in self.replay.misses(self.record).items() if miss > 1]

    def rows(self) -> list[list[Result]]:
        return [
            [
                Result("of", "", name),
                Result("s4", "S4", each.s4),
                Result("fades_per_hour", "10 dB fades an hour", self._per_hour(each)),
                Result("correlation_time", "intensity's correlation time", _time(each), "s"),
            ]
            for name, each in (("record", self.record), ("replay", self.replay))
        ]

    def notes(self) -> Iterator[str]:
        for name in self.parted:
            ours, theirs = (self._text(name, each) for each in (self.replay, self.record))
            limit = f"{S4_TOLERANCE}" if name == "s4" else f"a factor of {FACTOR_TOLERANCE}"
            yield (
                f"the replay does not match the record: its {_NAMES[name]} is {ours} against "
                f"{theirs}, which is more than {limit} off; --save-gains keeps the fades themselves"
            )

    def _per_hour(self, intensity: Intensity) -> float:
        return intensity.fades * 3600 * self.rate / len(self.record_gains)

    def _text(self, name: str, intensity: Intensity) -> str:
        if name == "fades":
            return f"{self._per_hour(intensity):.0f} an hour"
        return f"{intensity.s4:.2f}" if name == "s4" else pretty(intensity.correlation_time, "s", 2)


def _time(intensity: Intensity) -> float | None:
    return None if math.isnan(intensity.correlation_time) else intensity.correlation_time
