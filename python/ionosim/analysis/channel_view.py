"""What a picture of a running channel shows, read from its true gains."""

import copy
import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.fields import Real
from ionosim.config.noise_keywords import AUTO, SIGNAL_POWER
from ionosim.model.profile import Profile, overall_coherence_bw
from ionosim.physics import doppler, fading
from ionosim.physics.doppler import SPREAD_TIMES_TAU0
from ionosim.stages.chain import Chain

_LEAST_LOOKS = 5
_LAGS = np.linspace(0.01, 1.8, 180)
"""In τ0, over which every spectrum's correlation falls."""

SPAN = Real(
    "span",
    "the time that is shown",
    "s",
    1e-6,
    1e7,
    label="Time shown",
    unset="some twenty fades, or a timeline's length",
)
BANDWIDTH = Real(
    "bandwidth",
    "the band that is shown",
    "Hz",
    1e-3,
    1e10,
    label="Band shown",
    unset="to suit the delays",
)
COLUMNS, _BINS = 256, 192
_FADES_SHOWN, _STEADY_SPAN, _LONGEST_SPAN = 20, 10.0, 600.0
_AUDIO_BAND = 3000.0
_LOOKS = 4096


class Comparison(NamedTuple):
    """What a channel was set to, beside what its true gains and its input show."""

    name: str
    unit: str
    set: float | str
    measured: float | None


class GainStatistics:
    """Running sums for one profile. S4 and spread are those of its strongest fading path."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self.profile = chain, chain.profile
        fading_paths = [n for n, path in enumerate(self.profile) if path.fades]
        self._index = max(fading_paths, key=lambda n: self._set_powers[n], default=0)
        self._path = self.profile[self._index]
        spread = self._path.doppler_spread if self._path.fades else 0
        tau0 = doppler.SPREAD_TIMES_TAU0 / spread * chain.sample_rate if spread else 0
        self._lag = min(round(0.7 * tau0), 2**40)
        self.apart = min(max(round(3 * tau0), 1), 2**42)
        """Samples between two looks that are independent."""
        self._count, self._looks, self._latest = 0, 0.0, -math.inf
        self._powers = np.zeros(len(self.profile))
        self._squares, self._in_time, self._across = 0.0, 0j, 0j

    def add(self, times: Array) -> None:
        """Takes the gains at these rising sample indices."""
        chain, path = self._chain, self._path
        now, later = (
            chain.path_gains(np.round(at * chain.ratio).astype(np.int64)).reshape(
                chain.branches, -1, len(times)
            )
            for at in (times, times + self._lag)
        )
        if not now.shape[1] == later.shape[1] == len(self.profile):  # it has changed meanwhile
            return
        own, lag = now[:, self._index].astype(complex), self._lag / chain.sample_rate
        middles = times / chain.sample_rate + lag / 2 - path.doppler_time
        turns = np.exp(-2j * np.pi * lag * (path.frequency + path.doppler_rate * middles))
        self._count += len(times)
        self._looks += np.minimum(np.diff(times, prepend=self._latest) / self.apart, 1).sum()
        self._latest = times[-1]
        self._powers += np.sum(np.abs(now[0]) ** 2, axis=1, dtype=float)
        self._squares += np.sum(np.abs(own[0]) ** 4)
        self._in_time += np.sum(later[0, self._index] * own[0].conj() * turns)
        self._across += np.sum(own[0] * own[min(1, len(own) - 1)].conj())

    def figures(self) -> list[Comparison]:
        """A measured value is None until enough of the fading has been seen."""
        return [*self._of_the_input(), *(self._of_the_paths() if self._set_powers.any() else ())]

    @property
    def looks(self) -> int:
        """How many independent values of the fading the figures rest on."""
        return int(self._looks)

    @property
    def _set_powers(self) -> Array:
        slow = [path.slow_level.mean_power if path.slow_level else 1 for path in self.profile]
        gains = [path.gain * (path.outputs or (1,))[0] for path in self.profile]
        return np.abs(gains) ** 2 * slow

    def _of_the_input(self) -> list[Comparison]:
        values, measured = self._chain.parameters, self._chain.measured_power
        if self._chain.in_lull:
            measured = None
        assumed, snr = SIGNAL_POWER.of(values), values.get("snr", math.inf)
        if not (measured or snr < math.inf):
            return []
        level = assumed if assumed == AUTO else _decibels(assumed)
        figures = [Comparison("input power", "dBFS", level, measured and _decibels(measured))]
        if snr < math.inf:
            error = measured and (0.0 if assumed == AUTO else _decibels(measured / assumed))
            figures.insert(0, Comparison("SNR", "dB", snr, None if error is None else snr + error))
        return figures

    def _of_the_paths(self) -> list[Comparison]:
        path, powers = self._path, self._powers / max(self._count, 1)
        own, known = max(powers[self._index], 1e-300), self._looks >= _LEAST_LOOKS
        headroom = self._chain.given.get("headroom", 0)
        rows = [
            (
                "mean gain",
                "dB",
                _decibels(self._set_powers.sum()) - headroom,
                _decibels(powers.sum()),
            )
        ]
        if np.ptp([each.delay for each in self.profile]):
            rows.append(
                ("rms path delay", "s", self._rms_delay(self._set_powers), self._rms_delay(powers))
            )
        if path.fades:
            s4 = math.sqrt(max(self._squares / max(self._count, 1) / own / own - 1, 0))
            rows.append(("S4", "", path.describe()["s4"], s4))
        if path.fades and not (path.phase_deviation or path.slow_level or path.recorded):
            diffuse = fading.diffuse_share(path.gamma2)
            in_time, across = (
                (total / max(self._count, 1) / own - 1 + diffuse) / diffuse
                for total in (self._in_time, self._across)
            )
            if self._lag:
                lag = np.interp(-in_time.real, -path.spectrum.correlation(_LAGS), _LAGS)
                spread = doppler.SPREAD_TIMES_TAU0 * lag * self._chain.sample_rate / self._lag
                rows.append(("Doppler spread", "Hz", path.doppler_spread, float(spread)))
            if self._chain.branches > 1 and len(set(path.outputs)) <= 1:
                wanted = abs(path.correlation[0][1]) if path.correlation else 0
                rows.append(("branch correlation", "", wanted, abs(across)))
        return [Comparison(*row[:3], row[3] if known else None) for row in rows]

    def _rms_delay(self, powers: Array) -> float:
        delays, weights = np.array([path.delay for path in self.profile]), powers + 1e-300
        mean = np.average(delays, weights=weights)
        return math.sqrt(np.average((delays - mean) ** 2, weights=weights))


def _decibels(ratio: float) -> float:
    return 10 * math.log10(max(ratio, 1e-30))


class ChannelView:
    """The latest COLUMNS moments of a channel, and the statistics since it last changed.

    `response` is H of the first branch, shaped (times, frequencies), and `gains` are those at the
    carrier, shaped (times, branches). Moments that have not come yet are NaN.
    """

    def __init__(
        self, chain: Chain, span: float | str | None = None, bandwidth: float | str | None = None
    ) -> None:
        self.chain = chain
        self._span = None if span is None else SPAN.read(span)
        self._bandwidth = None if bandwidth is None else BANDWIDTH.read(bandwidth)
        self.statistics = GainStatistics(chain)
        self._lay_out(*self._fitting_axes(), now=chain.position)

    @classmethod
    def ahead_of(
        cls, chain: Chain, span: float | str | None = None, bandwidth: float | str | None = None
    ) -> "ChannelView":
        """What the chain will do from its position on. The statistics are those of the start."""
        ahead = copy.deepcopy(chain)
        view = cls(ahead, span or chain.duration or None, bandwidth)
        statistics = GainStatistics(chain.frozen() if chain.duration else chain)
        statistics.add(chain.position + statistics.apart * np.arange(_LOOKS))
        for time in chain.position + view._interval * np.arange(COLUMNS):
            if ahead.duration:
                ahead.seek(time + ahead.latency)
            view._add_columns(np.array([time]))
        view.statistics = statistics
        return view

    @property
    def times(self) -> Array:
        """In s since the first sample."""
        return (self._next - self._interval * np.arange(COLUMNS, 0, -1)) / self.chain.sample_rate

    def catch_up(self) -> None:
        """Adds what the chain has done since the last call."""
        chain = self.chain
        now = max(chain.position - chain.latency, 0)
        interval, band = self._fitting_axes()
        steps = (interval / self._interval, band / self.band)
        if max(*steps, 1 / min(steps)) > 3 or now < self._next - 2 * self._interval - chain.memory:
            self._lay_out(interval, band, now)
        if chain.profile != self.statistics.profile:
            self.statistics = GainStatistics(chain)
        missed = max((now - self._next) // self._interval + 1 - COLUMNS, 0)
        times = np.arange(self._next + missed * self._interval, now + 1, self._interval)
        if len(times):
            self._add_columns(times)
            self.statistics.add(times)

    def delay_profile(self) -> tuple[Array, Array]:
        """Delays in s, and the mean power that arrived at each over the time shown."""
        earliest = min((path.delay for path in self.chain.profile if path.gain), default=0)
        window = np.blackman(_BINS) / np.blackman(_BINS).sum()
        centred = window * np.exp(2j * np.pi * self.frequencies * earliest)
        seen = self.response[~np.isnan(self.response[:, 0])]
        powers = np.abs(np.fft.ifft(seen * centred, 4 * _BINS) * 4 * _BINS) ** 2
        delays = earliest + np.fft.fftfreq(4 * _BINS, self.band / (_BINS - 1))
        return np.fft.fftshift(delays), np.fft.fftshift(powers.sum(axis=0) / max(len(seen), 1))

    def _lay_out(self, interval: int, band: float, now: int) -> None:
        self._interval, self.band, self._next = interval, band, now
        self.frequencies = np.linspace(0, band, _BINS) - (0 if self.chain.audio else band / 2)
        self.response = np.full((COLUMNS, _BINS), np.nan, np.complex64)
        self.gains = np.full((COLUMNS, self.chain.branches), np.nan, np.complex64)

    def _fitting_axes(self) -> tuple[int, float]:
        """The samples between two columns, and the band in Hz."""
        chain, rate = self.chain, self.chain.sample_rate
        paths = tuple(path for path in chain.profile if path.gain)
        span = self._span or min(_FADES_SHOWN * _fade_time(paths), _LONGEST_SPAN) or _STEADY_SPAN
        widest = rate / 2 if chain.audio else 0.8 * rate
        band = self._bandwidth or (_AUDIO_BAND if chain.audio else _resolving_band(paths))
        return max(round(span * rate / COLUMNS), 1), min(band, widest)

    def _add_columns(self, times: Array) -> None:
        chain, count = self.chain, len(times)
        indices = np.round(times * chain.ratio).astype(np.int64)
        sense = -1 if chain.parameters.get("sideband") == "lower" else 1
        offsets = np.append(sense * self.frequencies, 0)
        read = chain.frequency_response(offsets, indices).reshape(chain.branches, count, -1)
        response = read[0, :, :-1] if sense == 1 else read[0, :, :-1].conj()
        self.response = np.vstack([self.response[count:], response])
        self.gains = np.vstack([self.gains[count:], read[..., -1].T])
        self._next = int(times[-1]) + self._interval


def _fade_time(paths: Profile) -> float:
    """In s, of the fastest fading or beat between paths; 0 if the level never changes."""
    shifts = [path.doppler_shift for path in paths]
    rates = [path.doppler_spread / SPREAD_TIMES_TAU0 for path in paths if path.fades]
    fastest = max([*rates, 2 * np.ptp(shifts) if shifts else 0])
    return 1 / fastest if fastest else 0.0


def _resolving_band(paths: Profile) -> float:
    """In Hz: some notches wide, and with bins so close that no echo is aliased."""
    if not paths:
        return math.inf
    longest = np.ptp([path.delay for path in paths])
    return min(32 * overall_coherence_bw(paths), _BINS / 3 / longest if longest else math.inf)
