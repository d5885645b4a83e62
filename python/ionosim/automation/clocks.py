"""The rates of fading and the frequencies of a channel, integrated over time."""

import bisect
import math
from collections.abc import Callable
from typing import NamedTuple

from ionosim.automation.segments import Segment, Segments
from ionosim.design.pulses import LATTICE_RATE
from ionosim.design.specs import ClockSpec, Span, fixed_point
from ionosim.model.profile import Path
from ionosim.physics.doppler import SPREAD_TIMES_TAU0

_MOST_MARKS = 256


class PathClocks(NamedTuple):
    lattice: ClockSpec
    level_lattice: ClockSpec
    phase: ClockSpec


class Clocks(NamedTuple):
    paths: tuple[PathClocks, ...]
    tones: tuple[ClockSpec, ...]
    is_bypassed: bool = False
    """The last path is then the bypass, whose clocks no other path takes over."""

    @classmethod
    def of(cls, segment: Segment, sample_rate: float, origin: int) -> "Clocks":
        """As if the rates at its start had held since sample 0."""
        first, numbers = segment.first, range(len(segment.first.profile))
        return cls(
            tuple(_of_path(segment, number, sample_rate, origin) for number in numbers),
            tuple(ClockSpec(rate=offset / sample_rate) for offset, _ in first.disturbance.tones),
            first.is_bypassed,
        )

    def meeting(self, other: "Clocks", sample: int) -> "Clocks":
        """With its own rates, but reading at this sample what the other's read."""

        def met(own: tuple[ClockSpec, ...], known: tuple[ClockSpec, ...]) -> list[ClockSpec]:
            return [
                mine if mine == theirs else mine.through(sample, theirs.at(sample))
                for mine, theirs in zip(own, known, strict=False)
            ]

        own, theirs = (
            each.paths[:-1] if each.is_bypassed else each.paths for each in (self, other)
        )
        paths = [PathClocks(*met(*pair)) for pair in zip(own, theirs, strict=False)]
        tones = met(self.tones, other.tones)
        return Clocks(
            (*paths, *self.paths[len(paths) :]),
            (*tones, *self.tones[len(tones) :]),
            self.is_bypassed,
        )


class _Mark(NamedTuple):
    span: Span
    serial: int
    """Of its segment, counted from that of the anchor."""
    clocks: Clocks


class ClockIntegral:
    """A clock is the integral of its rate, so it is found by walking from segment to segment.

    Each walk leads away from the anchor. The marks that it leaves save time and change no result,
    and they are only ever replaced whole, so any thread may ask.

    Args:
        origin: The time at which the timeline starts.
        anchor: The time at which the clocks are set.
        earlier: Clocks from which they go on there. Without, they start afresh.
    """

    def __init__(
        self, segments: Segments, origin: int, anchor: int, earlier: Clocks | None = None
    ) -> None:
        self.segments, self.origin, self.anchor, self._earlier = segments, origin, anchor, earlier
        self._marks: tuple[_Mark, ...] = ()
        """In order of time, and evenly thinned out, so that their number stays bounded."""
        self._stride = 1
        self._latest: tuple[_Mark, ...] = ()

    def segment_at(self, time: int) -> Segment:
        return self.segments.at(time, self.origin)

    def at(self, time: int) -> Clocks:
        mark = self._last_mark_on_the_way(time)
        while not mark.span.begin <= time < mark.span.end:
            step, border = (1, mark.span.end) if time >= mark.span.end else (-1, mark.span.begin)
            segment = self.segment_at(border if step > 0 else border - 1)
            clocks = self._afresh(segment).meeting(mark.clocks, border)
            former, mark = mark, _Mark(segment.span, mark.serial + step, clocks)
            self._latest = former, mark
            self._keep(mark)
        return mark.clocks

    def _afresh(self, segment: Segment) -> Clocks:
        return Clocks.of(segment, self.segments.schedule.sample_rate, self.origin)

    def _last_mark_on_the_way(self, time: int) -> _Mark:
        if not (marks := self._marks):
            clocks = self._afresh(segment := self.segment_at(self.anchor))
            if self._earlier:
                clocks = clocks.meeting(self._earlier, self.anchor)
            marks = self._marks = (_Mark(segment.span, 0, clocks),)
        if time >= self.anchor:
            kept = marks[bisect.bisect_right(marks, time, key=lambda mark: mark.span.begin) - 1]
            passed = (mark for mark in self._latest if mark.span.begin <= time)
            return max((kept, *passed), key=lambda mark: mark.serial)
        kept = marks[bisect.bisect_right(marks, time, key=lambda mark: mark.span.end)]
        passed = (mark for mark in self._latest if mark.span.end > time)
        return min((kept, *passed), key=lambda mark: mark.serial)

    def _keep(self, mark: _Mark) -> None:
        marks = self._marks
        if mark.serial % self._stride or marks[0].serial <= mark.serial <= marks[-1].serial:
            return
        marks = (*marks, mark) if mark.serial > 0 else (mark, *marks)
        if len(marks) > _MOST_MARKS:
            self._stride *= 2
            marks = tuple(kept for kept in marks if kept.serial % self._stride == 0)
        self._marks = marks


def with_carrier(clock: ClockSpec, segment: Segment, number: int, cycles: float) -> ClockSpec:
    """A path's phase, with its carrier's and so many more cycles, which are never carried over."""
    first, slope, bend = _parabola(segment, number, lambda path: path.carrier_phase / math.tau)
    return clock._replace(
        origin=(clock.origin + fixed_point((first % 1 + cycles) % 1)) % 2**128,
        rate=clock.rate + slope,
        square=clock.square + bend,
    )


def _of_path(segment: Segment, number: int, sample_rate: float, origin: int) -> PathClocks:
    path = segment.first.profile[number]

    def integral(per_second: Callable[[Path], float]) -> ClockSpec:
        first, slope, bend = _parabola(segment, number, lambda path: per_second(path) / sample_rate)
        # A carrier phase that moves is added to this clock, from the segment's start.
        since = segment.span.begin if segment.middle or slope else 0
        return ClockSpec(fixed_point(first) * since % 2**128, since, first, 0, slope / 2, bend / 3)

    phase = integral(lambda path: path.frequency)
    if segment.first is segment.last and path.doppler_rate:
        since = origin + round(path.doppler_time * sample_rate)
        phase = ClockSpec(0, since, phase.rate, path.doppler_rate / sample_rate**2).through(0, 0)
    return PathClocks(integral(_lattice_rate), integral(_level_rate), phase)


def _lattice_rate(path: Path) -> float:
    return LATTICE_RATE * path.doppler_spread / SPREAD_TIMES_TAU0


def _level_rate(path: Path) -> float:
    return LATTICE_RATE / path.slow_level.correlation_time if path.slow_level else 0.0


def _parabola(
    segment: Segment, number: int, quantity: Callable[[Path], float]
) -> tuple[float, float, float]:
    """The factors of 1, n and n² in a quantity of one path, n samples into the segment."""
    first, last = (quantity(state.profile[number]) for state in (segment.first, segment.last))
    length = segment.span.length
    slope = (last - first) / length
    if segment.middle is None:
        return first, slope, 0.0
    into, middle = segment.middle
    bend = (slope - (quantity(middle.profile[number]) - first) / into) / (length - into)
    return first, slope - bend * length, bend
