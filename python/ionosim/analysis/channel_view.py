"""What a picture of a running channel shows, read from its true gains."""

import copy
import math

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.gain_statistics import GainStatistics
from ionosim.analysis.reception import readout_indices, reception
from ionosim.config.fields import Real
from ionosim.model.profile import Path, Profile, overall_coherence_bw
from ionosim.physics.doppler import SPREAD_TIMES_TAU0
from ionosim.stages.chain import Chain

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
_FIRST_SPAN = 2.0
"""A running channel's picture starts with up to twice so many s, and grows from there."""
_AUDIO_BAND = 3000.0
_LOOKS = 4096


class ChannelView:
    """The latest COLUMNS moments of a channel, and the statistics since it last changed.

    `response` is H of the first branch, shaped (times, frequencies), and `gains` are those at the
    carrier, shaped (times, branches). Moments that have not come yet are NaN.
    """

    def __init__(
        self, chain: Chain, span: float | str | None = None, bandwidth: float | str | None = None
    ) -> None:
        self.chain, self.is_live = chain, True
        self._span = None if span is None else SPAN.read(span)
        self._bandwidth = None if bandwidth is None else BANDWIDTH.read(bandwidth)
        self.statistics = GainStatistics(chain)
        self._measured_until = chain.position
        self._lay_out(*self._fitting_axes(), now=chain.position)

    @classmethod
    def ahead_of(
        cls, chain: Chain, span: float | str | None = None, bandwidth: float | str | None = None
    ) -> "ChannelView":
        """What the chain will do from its position on. The statistics are those of the start."""
        ahead = copy.deepcopy(chain)
        view = cls(ahead, span or chain.duration or None, bandwidth)
        view._interval, view.is_live = view._full_interval, False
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

    @property
    def filled(self) -> slice:
        """The moments that have come."""
        return slice(int(np.isnan(self.gains[:, 0]).sum()), COLUMNS)

    def catch_up(self) -> None:
        """Adds what the chain has done since the last call."""
        chain = self.chain
        now = max(chain.position - chain.latency, 0)
        interval, band = self._fitting_axes()
        steps = (interval / self._full_interval, band / self.band)
        if max(*steps, 1 / min(steps)) > 3 or now < self._next - 2 * self._interval - chain.memory:
            self._lay_out(interval, band, now)
        if chain.profile != self.statistics.profile:
            self.statistics = GainStatistics(chain)
        while 2 * self._interval <= self._full_interval and self._is_outgrown(now):
            self._thin_out()
        if len(times := _latest_steps(self._next, now, self._interval)):
            self._add_columns(times)
        if len(times := _latest_steps(self._measured_until, now, self._full_interval)):
            self.statistics.add(np.maximum(times, chain.remembered_since))
            self._measured_until = int(times[-1]) + self._full_interval
        self.statistics.reception = reception(chain)

    def delay_profile(self) -> tuple[Array, Array]:
        """Delays in s, and the mean power that arrived at each over the time shown."""
        paths = self.chain.profile
        if all(self._is_flat(path) for path in paths):
            return self._lines_of(paths)
        earliest = min((path.delay for path in self.chain.profile if path.gain), default=0)
        window = np.blackman(_BINS) / np.blackman(_BINS).sum()
        centred = window * np.exp(2j * np.pi * self.frequencies * earliest)
        seen = self.response[~np.isnan(self.response[:, 0])]
        powers = np.abs(np.fft.ifft(seen * centred, 4 * _BINS) * 4 * _BINS) ** 2
        delays = earliest + np.fft.fftfreq(4 * _BINS, self.band / (_BINS - 1))
        return np.fft.fftshift(delays), np.fft.fftshift(powers.sum(axis=0) / max(len(seen), 1))

    def _is_flat(self, path: Path) -> bool:
        """Whether its delays spread by far less than the band shown could resolve."""
        curve = sum((law.phase(self.frequencies) for law in path.dispersion), np.zeros(_BINS))
        is_selective = path.fades and path.coherence_bw < 2 * self.band
        return bool(np.ptp(curve) < 0.1 and not is_selective)

    def _lines_of(self, paths: Profile) -> tuple[Array, Array]:
        """A transform would give each path a width that it does not have."""
        chain = self.chain
        times = self.times[self.filled] * chain.sample_rate
        if not len(times):
            return np.empty(0), np.empty(0)
        gains = chain.path_gains(readout_indices(chain, times))
        powers = np.mean(np.abs(gains.reshape(chain.branches, -1, len(times))[0]) ** 2, axis=1)
        count = min(len(paths), len(powers))
        delays = np.repeat([path.delay for path in paths[:count]], 3)
        return delays, np.outer(powers[:count], [0, 1, 0]).ravel()

    def _is_outgrown(self, now: int) -> bool:
        return self.filled.start < (now - self._next) // self._interval + 1

    def _thin_out(self) -> None:
        """Keeps every other moment, so that twice the time fits."""
        for columns in (self.response, self.gains):
            columns[COLUMNS // 2 :] = columns[1::2].copy()
            columns[: COLUMNS // 2] = np.nan
        self._next += self._interval
        self._interval *= 2

    def _lay_out(self, interval: int, band: float, now: int) -> None:
        spans = interval * COLUMNS / (_FIRST_SPAN * self.chain.sample_rate)
        self._full_interval, self.band = interval, band
        self._interval = max(interval >> max(int(math.log2(spans)), 0), 1)
        self._next = max(now - COLUMNS // 2 * self._interval, self.chain.remembered_since)
        self._measured_until = min(self._measured_until, now)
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
        indices = readout_indices(chain, times)
        sense = -1 if chain.parameters.get("sideband") == "lower" else 1
        offsets = np.append(sense * self.frequencies, 0)
        read = chain.frequency_response(offsets, indices).reshape(chain.branches, count, -1)
        response = read[0, :, :-1] if sense == 1 else read[0, :, :-1].conj()
        self.response = np.vstack([self.response[count:], response])
        self.gains = np.vstack([self.gains[count:], read[..., -1].T])
        self._next = int(times[-1]) + self._interval


def _latest_steps(first: int, last: int, step: int) -> Array:
    missed = max((last - first) // step + 1 - COLUMNS, 0)
    return np.arange(first + missed * step, last + 1, step)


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
