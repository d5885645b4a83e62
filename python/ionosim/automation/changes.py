"""The log of a channel's live changes, from which the stream and the readouts both read.

A position is the index of an input sample of the chain. A time is the index of an output of the
ionosphere, less its latency. In IQ, an input comes out at the time that equals its position; the
filters of an SSB transmitter make it later by `lead`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Values
from ionosim._util.recent import Recent
from ionosim.automation.clocks import ClockIntegral
from ionosim.automation.crossfade import Crossfader
from ionosim.automation.glide import Glide, glide_over, own_phases
from ionosim.automation.schedule import Schedule, State
from ionosim.automation.segments import Segments
from ionosim.design.specs import FOREVER, Span
from ionosim.model.profile import Profile

REMEMBERED_CHANGES = 32
_LONGEST_WALK = 100
"""Keyframes over which a seek follows the clocks."""
_LONGEST_WALK_IN_STEPS = 2000
"""The same for a link that must be derived at every step."""


@dataclass(frozen=True, eq=False)
class Change:
    """The channel from the time `begin` on, for as long as no other change comes."""

    begin: int
    clocks: ClockIntegral
    seed: int
    crossfade: Glide | None = None
    """With which it begins, if it came while a signal was passing."""
    _glides: Recent[Glide] = field(default_factory=lambda: Recent(2))

    @property
    def schedule(self) -> Schedule:
        return self.clocks.segments.schedule

    @property
    def values(self) -> dict[str, Any]:
        """Its keywords, before any timeline."""
        return self.schedule.settings.values

    @property
    def is_bypassed(self) -> bool:
        return self.schedule.settings.is_bypassed

    @property
    def origin(self) -> int:
        """The time at which its timeline starts."""
        return self.clocks.origin

    @property
    def since(self) -> int:
        """The time at which its timeline started, or its drift was taken over if that is later."""
        return self.origin + round(self.schedule.drift.since * self.schedule.sample_rate)

    def state_at(self, time: int) -> State:
        return self.schedule.state_at(time - self.origin)

    def shown(self, paths: Profile, lead: int) -> Profile:
        """With the phases that the seed draws, and with seconds that count from the first input."""
        start = (self.origin - lead) / self.schedule.sample_rate
        return tuple(
            replace(
                path,
                carrier_phase=path.carrier_phase + math.tau * cycles,
                doppler_time=path.doppler_time + (start if path.doppler_rate else 0),
            )
            if cycles or (start and path.doppler_rate)
            else path
            for path, cycles in zip(paths, own_phases(paths, self.seed), strict=True)
        )

    def step_around(self, time: int) -> tuple[int, int]:
        """The times at which the timeline's step begins and ends."""
        begin, end = self.schedule.grid.step_around(time - self.origin)
        return begin + self.origin, end + self.origin

    def glide_at(self, time: int, crossfader: Crossfader) -> Glide:
        """What the engine runs at this time."""
        if self.crossfade and self.begin <= time < self.crossfade.span.end:
            return self.crossfade
        own = self.segment_glide(time)
        span = Span(own.span.begin, own.span.begin + self.schedule.grid.crossfade)
        if time < span.end and self.clocks.segment_at(span.begin - 1).jumps_to(own.segment):
            return crossfader.glide(self.segment_glide(span.begin - 1), own, span)
        return own

    def segment_glide(self, time: int) -> Glide:
        """That of the segment, without any crossfade into it."""
        segment, latency = self.clocks.segment_at(time), self.clocks.segments.latency
        return self._glides.get(
            segment.span.begin,
            lambda: glide_over(self.schedule, segment, self.clocks.at(time), self.seed, latency),
        )

    def __deepcopy__(self, memo: Any) -> "Change":
        return self


class ChangeLog:
    """Whoever alters it holds the chain's lock. To read it needs none.

    Args:
        lead: Samples by which the signal is delayed before it reaches the ionosphere.
        position: Where the stream begins.
        start: The position at which the timeline starts.

    Attributes:
        now: The time that the present state answers for.
        is_passing: Whether a signal is passing, so that a change must be crossfaded.
    """

    def __init__(
        self, segments: Segments, seed: int, lead: int, position: int = 0, start: int = 0
    ) -> None:
        self.latency, self.lead, self.now = segments.latency, lead, position - segments.latency
        self.is_passing, self._played_until = False, -FOREVER
        self._first_origin = start + lead
        clocks = ClockIntegral(segments, self._first_origin, self.now if position else 0)
        self._first = Change(-FOREVER, clocks, seed)
        self._changes: tuple[Change, ...] = (self._first,)
        self._walked_to = clocks.anchor
        """The time up to which the latest clocks have been followed."""

    @property
    def latest(self) -> Change:
        """The stream may still be waiting for it."""
        return self._changes[-1]

    @property
    def present(self) -> State:
        """The state of the latest keywords, at the step that the stream has reached."""
        return self.latest.state_at(self.now)

    @property
    def outage(self) -> str | None:
        """A passing signal is muted for whole segments, which need not begin at a step."""
        latest, now = self.latest, self.now
        is_met = self.is_passing and latest.begin <= now
        state = latest.clocks.segment_at(now).first if is_met else latest.state_at(now)
        return None if state.is_bypassed else state.outage

    def at(self, time: int) -> tuple[Change, int]:
        """The change that the signal met at this time, or will, and until when it does."""
        changes, end = self._changes, FOREVER
        for change in changes[:0:-1]:
            if change.begin <= time:
                return change, end
            end = min(end, change.begin)
        return changes[0], end

    @property
    def remembered_since(self) -> int:
        """Before this time, too many changes have come since for `at` to be right."""
        return self._changes[0].begin

    def cannot_undo(self, position: int) -> bool:
        """Whether a seek there undoes a restart or a drift, and what held before is forgotten."""
        is_lost = 0 < position < self.remembered_since
        return is_lost and not any(self._has_begun(each, position) for each in self._changes)

    def in_stream(self, time: int) -> list[Change]:
        """The change that holds for the stream at this time, and any that are to follow it.

        One that came between two signals holds at once, also for what the latency still holds.
        """
        changes = self._changes
        first = len(changes) - 1
        while first and changes[first].crossfade and changes[first].begin > time:
            first -= 1
        return list(changes[first:])

    def in_effect(self, time: int) -> list[Change]:
        """As `in_stream`, after the change from which that one may still be crossfading."""
        return self.in_stream(time - self.latest.schedule.grid.crossfade)

    def traced(self, time: int, count: int, level: Callable[[Change], Values]) -> Values:
        """Any level or signal of the rig at so many times, crossfaded just as the engine's."""
        first, *others = self.in_effect(time)
        levels = level(first)
        for change in others:
            assert change.crossfade
            shares = change.crossfade.span.share(time + np.arange(count))
            levels = np.where(shares < 1, levels + ((new := level(change)) - levels) * shares, new)
        return levels

    def samples_in_step(self, time: int) -> int:
        """Those left of the timeline's step. At a new step it is 0 once, which enters that."""
        began, end = self.latest.step_around(time)
        if began <= max(self.now, self.latest.origin):
            return end - time
        self.now = time
        return 0

    def note_output(self, end: int) -> None:
        """The stream has given its output up to this time."""
        self.is_passing, self.now, self._played_until = True, end - 1, end
        if self.latest.begin < end:
            self._walked_to = max(self._walked_to, end)

    def end_signal(self, position: int) -> None:
        """All output for the input up to this position has been given."""
        self.is_passing, self._played_until = False, position

    def crossfade_to(
        self, schedule: Schedule, origin: int, time: int, earliest: int, crossfader: Crossfader
    ) -> None:
        """Logs a change that comes at `time`. It takes the place of one that is still waiting."""
        former, segments = self.in_stream(time - 1)[0], Segments(schedule, self.latency)
        running, length = former.glide_at(time - 1, crossfader).span, schedule.grid.crossfade
        begin = max(time, earliest, running.end if running.eased else time)
        # It must lie within one segment, and clear of any jump at the start of that.
        around = segments.at(begin, origin).span
        if begin > around.begin:
            begin = max(begin, around.begin + length)
        if begin + length > around.end:
            begin = around.end
        leaving = former.segment_glide(begin - 1)
        segments = self._drifting_on(former, segments, origin, begin)
        change = Change(begin, ClockIntegral(segments, origin, begin, leaving.clocks), former.seed)
        fade = crossfader.glide(leaving, change.segment_glide(begin), Span(begin, begin + length))
        self._add(self._changes[: self._changes.index(former) + 1], replace(change, crossfade=fade))
        self.now, self._walked_to = time, begin

    def switch_to(self, schedule: Schedule, origin: int, position: int) -> None:
        """Logs a change that comes between two signals."""
        self._hold_from(position, self._going_on(self.latest, schedule, origin, position))

    def seek(self, position: int) -> None:
        """The latest keywords hold there, but no drift or restart that came later."""
        latest, time = self.latest, position - self.latency
        nearest = min(max(time, latest.clocks.anchor), self._walked_to)
        if not self._has_begun(latest, position):
            begun = (change for change in self._changes[::-1] if self._has_begun(change, position))
            then = next(begun, self._first)
            latest = self._going_on(then, latest.schedule, then.origin, position)
        elif not _is_short_walk(latest, nearest, time):
            self._walked_to = anchor = 0 if _is_short_walk(latest, 0, time) else time
            clocks = ClockIntegral(latest.clocks.segments, latest.origin, anchor)
            latest = Change(0, clocks, latest.seed)
        elif position < latest.clocks.anchor and latest.schedule.grid.end:
            # The stream is not to run toward the anchor, against the way of the walks.
            earlier = latest.clocks.at(position)
            clocks = ClockIntegral(latest.clocks.segments, latest.origin, position, earlier)
            latest = Change(0, clocks, latest.seed)
        self._hold_from(position, latest)

    def freeze(self, position: int) -> None:
        """Holds the present state for all times. The fading goes on from where it is."""
        latest, time = self.latest, position - self.latency
        moment = max(latest.step_around(self.now)[0], latest.since) - latest.origin
        schedule = latest.schedule.changed(self.present.settings.frozen(), moment)
        segments = Segments(schedule, self.latency)
        clocks = ClockIntegral(segments, latest.origin, time, latest.clocks.at(time))
        self._first = Change(-FOREVER, clocks, latest.seed)
        self._changes = (self._first,)

    def origin_for(self, position: int) -> int:
        """The time at which a timeline starts that is started again at this position."""
        return position + self._first_origin

    def _has_begun(self, change: Change, position: int) -> bool:
        return change is self._first or change.since <= self.origin_for(position)

    def _going_on(self, former: Change, schedule: Schedule, origin: int, position: int) -> Change:
        segments = self._drifting_on(former, Segments(schedule, self.latency), origin, position)
        has_moved = origin != former.origin or former.clocks.anchor
        is_new = self._played_until == -FOREVER and not has_moved
        anchor, earlier = (0, None) if is_new else (position, former.clocks.at(position))
        self._walked_to = anchor
        return Change(0, ClockIntegral(segments, origin, anchor, earlier), former.seed)

    def _drifting_on(self, former: Change, segments: Segments, origin: int, time: int) -> Segments:
        """A timeline that starts again takes its drift back too."""
        elapsed = time - origin if origin == former.origin else 0
        schedule = segments.schedule.going_on_from(former.schedule, elapsed)
        return segments if schedule is segments.schedule else Segments(schedule, self.latency)

    def _hold_from(self, position: int, change: Change) -> None:
        """It holds for all that has not been played, or is to be played again."""
        self.is_passing, self.now = False, position - self.latency
        self._played_until = min(self._played_until, position)
        begin = self._played_until or -FOREVER
        kept = tuple(earlier for earlier in self._changes if earlier.begin < begin)
        last = kept[-1] if kept else None
        is_fading = last and last.crossfade and last.crossfade.span.end > min(begin, self.now)
        if last and last.clocks is change.clocks and not is_fading:
            self._changes = kept
        else:
            self._add(kept, replace(change, begin=begin, crossfade=None))

    def _add(self, kept: tuple[Change, ...], change: Change) -> None:
        self._changes = (*kept[-REMEMBERED_CHANGES:], change)


def _is_short_walk(change: Change, one: int, other: int) -> bool:
    grid, first, second = change.schedule.grid, one - change.origin, other - change.origin
    if change.schedule.is_opaque:
        first, second = (min(max(sample, 0), grid.end) for sample in (first, second))
        return abs(second - first) <= _LONGEST_WALK_IN_STEPS * grid.step
    return grid.corners_between(first, second) <= _LONGEST_WALK + 1
