"""Which leg the engine runs at each time, across timelines, live changes and seeks."""

from ionosim import _engine
from ionosim.design.course import Course, is_short_walk
from ionosim.design.crossfade import Crossfader
from ionosim.design.glide import Leg
from ionosim.design.schedule import Schedule
from ionosim.design.segments import Segments
from ionosim.design.specs import FOREVER, Span
from ionosim.stages.history import Era, History


class Itinerary:
    """Times are the indices of the outputs, as `apply` counts them: `latency` less than positions.

    Attributes:
        course: That of the latest settings. The stream may still be waiting for it.
        leg: What the engine runs; None until the next sample needs one.
        played_until: The time up to which the history is settled.
    """

    def __init__(self, course: Course) -> None:
        self.history, self.played_until = History(course), -FOREVER
        self.leg: Leg | None = None
        self.waiting: Era | None = None
        self.restart(course, 0)

    def restart(self, course: Course, position: int) -> None:
        """While no sample has passed since the start or a seek, there is nothing to crossfade."""
        self.played_until = min(self.played_until, position)
        self.course, self._era = course, Era(self.played_until or -FOREVER, course)
        self.history.add(self._era)
        self.waiting = self.leg = None

    def course_for_a_seek(self, time: int) -> Course:
        """The present one, unless it would take too long to follow its clocks there."""
        course = self.course
        if course.is_near(time):
            return course
        start = 0 if is_short_walk(course.schedule, 0, time) else time
        return Course(course.segments, course.seed, start)

    def course_going_on(self, schedule: Schedule, time: int) -> Course:
        """One whose clocks go on from the present one's at this time."""
        if self.played_until == -FOREVER:
            return Course(self._segments(schedule), self.course.seed, start=0)
        clocks = self.course.clocks_at(time)
        return Course(self._segments(schedule), self.course.seed, time, clocks)

    def crossfade_to(self, schedule: Schedule, earliest: int, crossfader: Crossfader) -> int:
        """Returns when the crossfade will begin. It waits for one that is under way."""
        segments, length = self._segments(schedule), schedule.grid.crossfade
        begin = max(earliest, self.leg.span.end) if self.leg and self.leg.span.eased else earliest
        # It must lie within one segment, and clear of any jump at the start of that.
        around = segments.at(begin).span
        if begin > around.begin:
            begin = max(begin, around.begin + length)
        if begin + length > around.end:
            begin = around.end
        former = self._era.course.glide_at(begin - 1)
        course = Course(segments, self.course.seed, begin, former.clocks)
        leg = crossfader.leg(former, course.glide_at(begin), Span(begin, begin + length))
        self.course, self.waiting = course, Era(begin, course, leg)
        return begin

    def enter(self, time: int, engine: _engine.Engine, crossfader: Crossfader) -> int:
        """Gives the engine the leg for this time. Returns until when that holds."""
        if self.waiting and time >= self.waiting.begin:
            self._era, self.waiting, self.leg = self.waiting, None, None
            self.history.add(self._era)
        if not self.leg or time >= self.leg.span.end:
            leg = self._era.leg_at(time, crossfader)
            engine.run(leg.spec)
            self.leg = leg
        return min(self.leg.span.end, self.waiting.begin if self.waiting else FOREVER)

    def era_for_a_readout(self, time: int) -> tuple[Era, int]:
        """And its end. Its course is a twin of the stream's."""
        era, end = self.history.at(time, [self.waiting] if self.waiting else [])
        return era._replace(course=era.course.twin()), end

    def _segments(self, schedule: Schedule) -> Segments:
        return Segments(schedule, self.course.segments.latency)
