"""A changing channel, cut into stretches over which the engine can glide.

The time between two keyframes is halved until the glide agrees with the physics at the points
between, or until it is one step long. The cuts depend on no stream and no seek.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ionosim._util.recent import Recent
from ionosim.design import interpolator, smoothness
from ionosim.design.schedule import Schedule, State
from ionosim.design.smoothness import Trait, structure
from ionosim.design.specs import FOREVER, Span

_IN_DECIBELS = {"snr", "received_power"}
"""The engine's own glide of these is exact."""
_LEAST_PARTS, _LEAST_PARTS_WHILE_CLOSED = 16, 256
"""Of a link's duration, so that the points between miss no turn of it and no opening."""


@dataclass(frozen=True, eq=False)
class Segment:
    span: Span
    first: State
    last: State
    """The first one again, if nothing changes."""
    middle: tuple[int, State] | None = None
    """A sample and its state, if the parabolas need one."""

    def jumps_to(self, following: "Segment") -> bool:
        end, start = self.last, following.first
        if end is start:
            return False
        was_held = end is self.first
        return was_held or end.settings.values != start.settings.values


class Segments:
    def __init__(self, schedule: Schedule, latency: int) -> None:
        self.schedule, self.latency = schedule, latency
        self._gliding: Recent[bool] = Recent(4096)
        self._segments: Recent[Segment] = Recent(4)

    def at(self, sample: int) -> Segment:
        begin, end = self.schedule.grid.around(sample)
        while (cut := self._cut(begin, end)) is not None:
            begin, end = (begin, cut) if sample < cut else (cut, end)
        return self._segments.get(begin, lambda: self._segment(begin, end))

    def _segment(self, begin: int, end: int) -> Segment:
        schedule, span = self.schedule, Span(begin, end)
        first = schedule.state(begin)
        if self._stands_still(begin, end):
            return Segment(span, first, first)
        last = schedule.state(end, before=True)
        if self._is_exact(first, last):
            return Segment(span, first, last)
        sample = self._middle(begin, end)
        middle = schedule.state(sample)
        if structure(first) == structure(middle) == structure(last):
            return Segment(span, first, last, (sample, middle))
        return Segment(span, first, first)  # and a crossfade follows

    def _cut(self, begin: int, end: int) -> int | None:
        if self._stands_still(begin, end):
            return None
        grid, cut = self.schedule.grid, self._middle(begin, end)
        if grid.step_within(begin, end):
            judge = self._glides
        elif end - begin >= 2 * grid.finest:
            judge = self._is_straight_enough
        else:
            return None
        return None if self._gliding.get((begin, end), lambda: judge(begin, cut, end)) else cut

    def _stands_still(self, begin: int, end: int) -> bool:
        return begin == -FOREVER or end == FOREVER or end in self.schedule.grid.late_jumps

    def _middle(self, begin: int, end: int) -> int:
        return self.schedule.grid.step_within(begin, end) or (begin + end) // 2

    def _is_exact(self, first: State, last: State) -> bool:
        """Whether the glide is known to be right without a look between."""
        return (
            _changed_names(first, last) <= _IN_DECIBELS
            and not self.schedule.follows_time(first.settings)
            and structure(first) == structure(last)
        )

    def _is_straight_enough(self, begin: int, middle: int, end: int) -> bool:
        """Within a step, only a bend in what glides straight is worth another cut."""
        schedule = self.schedule
        first, last = schedule.state(begin), schedule.state(end, before=True)
        if self._is_exact(first, last):
            return True
        jumps = not structure(first) == structure(schedule.state(middle)) == structure(last)
        return jumps or self._lies_straight(begin, end, [middle])

    def _lies_straight(self, begin: int, end: int, samples: Iterable[int]) -> bool:
        schedule, rate = self.schedule, self.schedule.sample_rate
        first, last = schedule.state(begin), schedule.state(end, before=True)
        ends = [list(smoothness.straight_traits(state, rate)) for state in (first, last)]
        return all(
            structure(state := schedule.state(sample)) == structure(first)
            and _agree(
                smoothness.straight_traits(state, rate), ends, _lagrange((begin, end), sample)
            )
            for sample in samples
        )

    def _glides(self, begin: int, middle: int, end: int) -> bool:
        schedule, rate = self.schedule, self.schedule.sample_rate
        first, last = schedule.state(begin), schedule.state(end, before=True)
        if self._is_exact(first, last):
            return True
        if end - begin > self._longest(first) or structure(first) != structure(last):
            return False
        quarters = self._middle(begin, middle), self._middle(middle, end)
        if not self._lies_straight(begin, end, [middle, *quarters]):
            return False
        can_slide = self.latency > schedule.look_ahead + interpolator.LENGTH // 2
        points = [
            list(smoothness.curved_traits(state)) for state in (first, schedule.state(middle), last)
        ]
        return smoothness.can_blend(first, last, rate, can_slide) and all(
            _agree(
                smoothness.curved_traits(schedule.state(sample)),
                points,
                _lagrange((begin, middle, end), sample),
            )
            for sample in quarters
        )

    def _longest(self, state: State) -> float:
        """Samples that a segment from this state on may last."""
        schedule = self.schedule
        if schedule.is_opaque:
            return 0
        if "link" in state.settings.values and not all(path.gain for path in state.profile):
            return schedule.grid.end / _LEAST_PARTS_WHILE_CLOSED
        return schedule.grid.end / (_LEAST_PARTS if schedule.follows_time(state.settings) else 1)


def _changed_names(first: State, last: State) -> set[str]:
    then, now = first.settings.values, last.settings.values
    return {name for name in then.keys() | now.keys() if then.get(name) != now.get(name)}


def _lagrange(points: Sequence[int], sample: int) -> list[float]:
    """The weights of values at these points, in the polynomial through them."""
    weights = [1.0] * len(points)
    for index, point in enumerate(points):
        for other in points:
            if other != point:
                weights[index] *= (sample - other) / (point - other)
    return weights


def _agree(traits: Iterable[Trait], points: list[list[Trait]], weights: list[float]) -> bool:
    return all(
        abs(sum(weight * at.value for weight, at in zip(weights, known, strict=True)) - trait.value)
        <= trait.tolerance
        for trait, *known in zip(traits, *points, strict=True)
    )
