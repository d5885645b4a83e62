"""A schedule's legs, with clocks that run on from each into the next."""

import bisect
import copy
from typing import NamedTuple

from ionosim.design.clocks import Clocks
from ionosim.design.crossfade import Crossfader
from ionosim.design.glide import Leg, glide
from ionosim.design.schedule import Schedule
from ionosim.design.segments import Segment, Segments
from ionosim.design.specs import Span

LONGEST_WALK = 100
"""Keyframes over which a seek follows the clocks."""
_LONGEST_WALK_IN_STEPS = 2000
"""The same for a link that must be derived at every step."""
_MOST_MARKS = 256


class _Mark(NamedTuple):
    span: Span
    serial: int
    """Of its segment, counted from that of the first mark."""
    clocks: Clocks


class Course:
    """A clock is the integral of its rate, so it is found by walking from segment to segment.

    Args:
        start: The sample at which its clocks are set; None is the first that is asked for.
        earlier: Clocks from which they go on there. Without, they start afresh.
    """

    def __init__(
        self,
        segments: Segments,
        seed: int,
        start: int | None,
        earlier: Clocks | None = None,
    ) -> None:
        self.segments, self.seed = segments, seed
        self._start, self._earlier = start, earlier
        self._marks: list[_Mark] = []
        """Evenly thinned out, so that their number stays bounded."""
        self._stride = 1
        self._latest: list[_Mark] = []
        self._leg: Leg | None = None
        self._twin: Course | None = None

    @property
    def schedule(self) -> Schedule:
        return self.segments.schedule

    def twin(self) -> "Course":
        """One with the same legs, whose walks neither hold this one up nor take it further."""
        if not self._marks:
            self._marks = [self._first_mark(self._start or 0)]
        twin = self._twin
        if twin is None or twin._marks[-1].serial < self._marks[-1].serial:
            self._twin = twin = copy.copy(self)
            twin._marks, twin._twin = list(self._marks), None
        return twin

    def is_near(self, sample: int) -> bool:
        """Whether the walk there is short."""
        if not self._marks:
            return self._start is None or is_short_walk(self.schedule, self._start, sample)
        walked = max(mark.span.end for mark in (self._marks[-1], *self._latest))
        return is_short_walk(
            self.schedule, min(max(sample, self._marks[0].span.begin), walked), sample
        )

    def clocks_at(self, sample: int) -> Clocks:
        return self._mark_at(sample).clocks

    def glide_at(self, sample: int) -> Leg:
        """The leg of the sample's segment, without any crossfade into it."""
        leg = self._leg
        if not (leg and leg.span.begin <= sample < leg.span.end):
            segment, clocks = self.segments.at(sample), self.clocks_at(sample)
            leg = self._leg = glide(
                self.schedule, segment, clocks, self.seed, self.segments.latency
            )
        return leg

    def leg_at(self, sample: int, crossfader: Crossfader) -> Leg:
        begin = self._mark_at(sample).span.begin
        span = Span(begin, begin + self.schedule.grid.crossfade)
        may_follow_a_jump = sample < span.end and begin > self._marks[0].span.begin
        if may_follow_a_jump and self.segments.at(begin - 1).jumps_to(self.segments.at(begin)):
            return crossfader.leg(self.glide_at(begin - 1), self.glide_at(begin), span)
        return self.glide_at(sample)

    def _mark_at(self, sample: int) -> _Mark:
        if not self._marks:
            self._marks = [self._first_mark(sample if self._start is None else self._start)]
        if sample < (mark := self._marks[0]).span.begin:
            while sample < mark.span.begin:
                mark = self._beside(mark, self.segments.at(mark.span.begin - 1), -1)
            self._marks.insert(0, mark)
        index = bisect.bisect_right(self._marks, sample, key=lambda mark: mark.span.begin)
        known = (self._marks[index - 1], *(m for m in self._latest if m.span.begin <= sample))
        mark = max(known, key=lambda mark: mark.serial)
        while sample >= mark.span.end:
            following = self._beside(mark, self.segments.at(mark.span.end), 1)
            self._latest = [mark, following]
            self._keep(mark := following)
        return mark

    def _first_mark(self, sample: int) -> _Mark:
        segment = self.segments.at(sample)
        clocks = Clocks.of(segment, self.schedule.sample_rate)
        if self._earlier:
            clocks = clocks.meeting(self._earlier, sample)
        return _Mark(segment.span, 0, clocks)

    def _beside(self, mark: _Mark, segment: Segment, direction: int) -> _Mark:
        border = mark.span.end if direction > 0 else mark.span.begin
        clocks = Clocks.of(segment, self.schedule.sample_rate).meeting(mark.clocks, border)
        return _Mark(segment.span, mark.serial + direction, clocks)

    def _keep(self, mark: _Mark) -> None:
        if mark.serial >= self._marks[-1].serial + self._stride:
            self._marks.append(mark)
        if len(self._marks) > _MOST_MARKS:
            self._marks, self._stride = self._marks[::2], 2 * self._stride


def is_short_walk(schedule: Schedule, one: int, other: int) -> bool:
    grid = schedule.grid
    if schedule.is_opaque:
        first, second = (min(max(sample, 0), grid.end) for sample in (one, other))
        return abs(second - first) <= _LONGEST_WALK_IN_STEPS * grid.step
    return grid.corners_between(one, other) <= LONGEST_WALK + 1
