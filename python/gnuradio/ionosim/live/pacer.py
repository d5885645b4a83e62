"""Holding the delay from a source's clock to a sink's.

A sound card says how far it has played. A radio does not, and its clock shows only while its
buffer is full, in the pace at which it takes more. So that buffer is filled and measured once,
and the delay is held a little above it. Slow drift is taken out by resampling, and a jump by
shedding samples or padding with silence.
"""

import math
from typing import NamedTuple

from gnuradio.ionosim.live.clocks import WINDOWS, Arrivals, DriftFilter, Reading
from gnuradio.ionosim.live.polling import Pace

USUAL_CUSHION = 0.025
"""s that the computer may be late without an underrun."""
_LEAST_CUSHION = 0.008
_JUMP, _SETTLED = 0.004, 0.001
"""s of error: one that is mended at once, and one that is worth no resampling."""
_CORRECTION_TIME, _LARGEST_CORRECTION, _LARGEST_DRIFT = 20.0, 2e-4, 0.01
_FULL_TO_MEASURE, _FULL_TO_FOLLOW = 0.9, 0.3
"""Shares of the time."""
_PATIENT_SHARE = 0.7
"""Of the cushion. A source that is later than this has paused."""
_BURST_TIME, _JUMP_IN_A_BURST = 30.0, 0.04
"""s after a pause in which a small error is left for the next pause, and s of that error."""
_LARGEST_BUFFER = 2.0
"""s. A sink that swallows more at once has no clock."""


class Counts(NamedTuple):
    """Of samples, at one moment."""

    time: float
    arrived: Reading
    taken: int
    """From the source, with those that were shed."""
    made: float
    """For the sink, with those that the channel and the resampler still hold."""
    given: int
    is_paused: bool = False
    """Whether silence stands in for the source."""
    overruns: int = 0


class Pacer:
    """It does nothing until the source has shown that it runs by a clock.

    Args:
        latency: The channel's own, in s.
        sink_tells: Whether the sink's readings are of what it has played, and not accepted.
        asked: The delay to hold, in s; None is the least that is safe.

    Attributes:
        target: The delay that is held, in s; None while none is.
        delay: As measured, in s, while one is held.
        ratio: Output samples for each input sample.
        excess: Samples to shed, or if negative to pad, before the next are passed on.
        underruns: How often the sink has run dry, by its clock, while a delay was held.
    """

    def __init__(
        self,
        sample_rate: float,
        latency: float,
        sink_tells: bool,
        asked: float | None,
        may_resample: bool,
    ) -> None:
        self._rate, self._latency, self.asked = sample_rate, latency, asked
        self._sink_tells, self._may_resample = sink_tells, may_resample
        self.target: float | None = None
        self.delay, self.ratio, self.excess, self.underruns = 0.0, 1.0, 0, 0
        self.source, self.drift = Arrivals(sample_rate), DriftFilter()
        self.sink_has_clock, self.has_held = True, False
        self._sink_lead = -math.inf
        """s by which its playing is ahead of the computer's clock."""
        self._buffer: float | None = None
        """s that the sink takes ahead of what it plays."""
        self._seen_at = self._dry_at = -math.inf
        self._given_when_dry, self._overruns, self._paused_at = 0, 0, -math.inf
        self._leads: list[float] = []
        self._best_lead, self._time_seen, self._time_full = -math.inf, 0.0, 0.0

    @property
    def pace(self) -> Pace | None:
        """While a delay is held."""
        if self.target is None:
            return None
        interval = self.source.interval
        patience = interval + _PATIENT_SHARE * (self.target - self._latency - interval)
        return Pace(self._rate, self.source.lead, interval, patience)

    def has_run_dry(self, time: float, given: int) -> bool:
        return given / self._rate < time + self._sink_lead or self._sink_lead == -math.inf

    def let_go(self) -> None:
        """While one of the two ends has no clock."""
        self.target = self._buffer = None
        self.excess = 0
        self.source = Arrivals(self._rate)

    def see_sink(self, reading: Reading, given: int) -> None:
        """A radio must be looked at every few ms, from any thread, as it may take in lumps."""
        if reading.time <= self._dry_at:
            return
        if not self._sink_tells and reading.samples <= self._given_when_dry:
            self._sink_lead = min(self._sink_lead, reading.lead(self._rate))  # it has not begun
        self._best_lead = max(self._best_lead, reading.lead(self._rate))
        span, self._seen_at = reading.time - max(self._seen_at, self._dry_at), reading.time
        self._time_seen += span
        self._time_full += span if self._sink_tells or reading.samples < given else 0

    def update(self, counts: Counts) -> None:
        if counts.overruns != self._overruns:
            self.source.restart(counts.arrived)
        if counts.is_paused or counts.overruns != self._overruns:
            self.drift.restart()
        self._overruns = counts.overruns
        self._paused_at = counts.time if counts.is_paused else self._paused_at
        is_closed = self.source.add(counts.arrived, counts.is_paused)
        in_burst, was_held = counts.time < self._paused_at + _BURST_TIME, self.target is not None
        tolerance = max(self._jump, _JUMP_IN_A_BURST) if in_burst else self._jump
        if counts.is_paused:
            tolerance = 2 * _SETTLED
        if self.has_run_dry(counts.time, counts.given):
            self._start_again(counts)
            tolerance = 0
        elif is_closed:
            self._close_window(counts)
        if self.target is None:
            return
        kept = (counts.made - counts.taken) / self._rate
        self.delay = kept + self.source.lead - self._sink_lead
        error = self.delay - self.target
        is_off = abs(error) > (tolerance if was_held else _SETTLED) or self.excess > 0
        self.excess = round(error * self._rate) if is_off else 0
        if is_closed and tolerance and not (is_off or in_burst):
            self._steer(counts.time, kept - self.target)

    @property
    def _jump(self) -> float:
        """Samples that come in large lumps tell their time less exactly."""
        return max(_JUMP, self.source.interval / 4)

    def _start_again(self, counts: Counts) -> None:
        self._sink_lead = counts.given / self._rate - counts.time
        self._dry_at, self._given_when_dry, self._leads = counts.time, counts.given, []
        self.underruns += self.target is not None
        self.source.restart(counts.arrived)
        self.drift.restart()
        self._open_window()

    def _open_window(self) -> None:
        self._best_lead, self._time_seen, self._time_full = -math.inf, 0.0, 0.0

    def _close_window(self, counts: Counts) -> None:
        share = _FULL_TO_MEASURE if self._buffer is None else _FULL_TO_FOLLOW
        best, was_full = self._best_lead, self._time_full > share * self._time_seen
        self._open_window()
        if not (self.sink_has_clock and (self.source.is_paced or self.target is not None)):
            return
        if not was_full:
            if not self._sink_tells:
                self._fill_sink(counts)
            return
        if self._buffer is None:
            self._buffer = 0.0 if self._sink_tells else max(best - self._sink_lead, 0.0)
            self._choose_target(self._buffer)
        self._leads = [*self._leads, best - self._buffer][-WINDOWS:]
        if (
            len(self._leads) < WINDOWS
            and max(self._leads) < self._sink_lead
            and not self._sink_tells
        ):
            return
        self.underruns += self._sink_lead - max(self._leads) > self._jump
        self._sink_lead = max(self._leads)

    def _fill_sink(self, counts: Counts) -> None:
        """Its buffer has room, so it is larger than was thought."""
        if self.target is not None and self.delay < self.target - _SETTLED:
            return
        waiting = counts.given / self._rate - counts.time - self._sink_lead
        self.sink_has_clock = waiting < _LARGEST_BUFFER
        self.excess = -round(max(waiting, USUAL_CUSHION) * self._rate) * self.sink_has_clock
        self.target = self._buffer = None
        self._leads = []

    def _choose_target(self, buffer: float) -> None:
        least = self._latency + self.source.interval + buffer + _LEAST_CUSHION
        usual = self._latency + self.source.interval + USUAL_CUSHION
        self.has_held = True
        self.target = max(least, usual if self.asked is None else self.asked)

    def _steer(self, time: float, offset: float) -> None:
        """The delay's error is `offset` plus the difference of the two clocks."""
        difference = self.source.lead - self._sink_lead
        if abs(difference - self.drift.expected(time)) > self._jump / 2:
            self.drift.restart()
        self.drift.add(time, difference)
        error = offset + self.drift.value
        if self._may_resample and (self.ratio != 1 or abs(error) > _SETTLED):
            correction = _within(error / _CORRECTION_TIME, _LARGEST_CORRECTION)
            self.ratio = 1 - _within(self.drift.slope + correction, _LARGEST_DRIFT)


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
