"""A changing channel, cut into stretches over which the engine can glide.

The time between two keyframes is halved until the glide agrees with the physics at the points
between, or until it is one step long. The cuts depend on no stream and no seek.

Gains, delays and levels glide in straight lines; frequencies, carrier phases and rates of fading
along parabolas. Each is held to about 0.1 %, or 0.001 rad.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ionosim._util.recent import Recent
from ionosim.automation.schedule import Schedule, State
from ionosim.design import interpolator
from ionosim.design.feed import BLENDED_TURN, EDGE
from ionosim.design.plan import route_of
from ionosim.design.sizes import rms_delay, screen_grid
from ionosim.design.specs import FOREVER, Span
from ionosim.model.profile import Path, mixing_matrix
from ionosim.physics import fading

_ERROR = 1e-3
_FREQUENCY_ERROR = 0.005
"""Hz"""
_WEAKEST = 0.01
"""Of the strongest gain. A weaker path is held to the error of one so strong."""
_BLENDED_CHANGE = 0.05
"""By how much two unit random gains may differ. A blend of them then dips by 0.1 % in power."""
_LARGEST_VD_CHANGE = 0.2
_LAGS = np.array([0.3, 2])
_IN_DECIBELS = {"snr", "received_power"}
"""The engine's own glide of these is exact."""
_LEAST_PARTS, _LEAST_PARTS_WHILE_CLOSED = 16, 256
"""Of a link's duration, so that the points between miss no turn of it and no opening."""


class Trait(NamedTuple):
    value: complex
    tolerance: float


@dataclass(frozen=True, eq=False)
class Segment:
    span: Span
    first: State
    last: State
    """The first one again, if nothing changes."""
    middle: tuple[int, State] | None = None
    """Samples into the span, and the state there, if the parabolas need one."""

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

    def at(self, time: int, origin: int) -> Segment:
        """That of this time, if the timeline starts at the time `origin`."""
        begin, end = self.schedule.grid.around(time - origin)
        while (cut := self._cut(begin, end)) is not None:
            begin, end = (begin, cut) if time - origin < cut else (cut, end)
        segment = self._segments.get(begin, lambda: self._segment(begin, end))
        first, last = (edge if abs(edge) == FOREVER else edge + origin for edge in (begin, end))
        return replace(segment, span=Span(first, last)) if origin else segment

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
        if _structure(first) == _structure(middle) == _structure(last):
            return Segment(span, first, last, (sample - begin, middle))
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
            and _structure(first) == _structure(last)
        )

    def _is_straight_enough(self, begin: int, middle: int, end: int) -> bool:
        """Within a step, only a bend in what glides straight is worth another cut."""
        schedule = self.schedule
        first, last = schedule.state(begin), schedule.state(end, before=True)
        if self._is_exact(first, last):
            return True
        jumps = not _structure(first) == _structure(schedule.state(middle)) == _structure(last)
        return jumps or self._lies_straight(begin, end, [middle])

    def _lies_straight(self, begin: int, end: int, samples: Iterable[int]) -> bool:
        schedule, rate = self.schedule, self.schedule.sample_rate
        first, last = schedule.state(begin), schedule.state(end, before=True)
        ends = [list(_straight_traits(state, rate)) for state in (first, last)]
        return all(
            _structure(state := schedule.state(sample)) == _structure(first)
            and _agree(_straight_traits(state, rate), ends, _lagrange((begin, end), sample))
            for sample in samples
        )

    def _glides(self, begin: int, middle: int, end: int) -> bool:
        schedule, rate = self.schedule, self.schedule.sample_rate
        first, last = schedule.state(begin), schedule.state(end, before=True)
        if self._is_exact(first, last):
            return True
        if end - begin > self._longest(first) or _structure(first) != _structure(last):
            return False
        quarters = self._middle(begin, middle), self._middle(middle, end)
        if not self._lies_straight(begin, end, [middle, *quarters]):
            return False
        can_slide = self.latency > schedule.look_ahead + interpolator.LENGTH // 2
        points = [list(_curved_traits(state)) for state in (first, schedule.state(middle), last)]
        return _can_blend(first, last, rate, can_slide) and all(
            _agree(
                _curved_traits(schedule.state(sample)),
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


def _structure(state: State) -> object:
    """What no glide can change."""
    added = state.disturbance
    return (
        state.outage is None,
        [
            (path.gain == 0, path.stream, len(path.outputs), path.correlation is None)
            for path in state.profile
        ],
        [(path.recorded, path.recorded_start) for path in state.profile],
        [offset for offset, _ in added.tones],
        (added.noise_power == 0, added.vd is None, added.follows_power),
    )


def _straight_traits(state: State, sample_rate: float) -> Iterator[Trait]:
    added, weakest = state.disturbance, _WEAKEST * max(abs(path.gain) for path in state.profile)
    for power in (added.noise_power, *(amplitude**2 for _, amplitude in added.tones)):
        yield Trait(math.log(power or 1), 2 * _ERROR)
    yield Trait(added.vd or 0, 10 * _ERROR)
    for path in filter(lambda path: path.gain, state.profile):
        share, route = fading.diffuse_share(path.gamma2), route_of(path, sample_rate)
        for part in (share, 1 - share):
            yield Trait(path.gain * math.sqrt(part), _ERROR * max(abs(path.gain), weakest))
        yield Trait(path.phase_deviation, _ERROR * max(path.phase_deviation, 1))
        yield Trait(route.delay, _ERROR / (math.tau * EDGE))
        yield Trait(_selectivity(path, sample_rate), 2 * _ERROR)
        yield Trait(path.slow_level.deviation if path.slow_level else 0, 10 * _ERROR)
        yield from (Trait(phase, 10 * _ERROR) for phase in route.edge_phases().tolist())
        correlations = (entry for row in path.correlation or () for entry in row)
        yield from (Trait(value, _ERROR) for value in (path.phase, *path.outputs, *correlations))


def _curved_traits(state: State) -> Iterator[Trait]:
    for path in filter(lambda path: path.gain, state.profile):
        yield Trait(path.frequency, _FREQUENCY_ERROR)
        yield Trait(path.carrier_phase, _ERROR)
        for rate in (path.doppler_spread, path.slow_level and 1 / path.slow_level.correlation_time):
            yield Trait(rate or 0, _ERROR * (rate or 0))


def _can_blend(first: State, last: State, sample_rate: float, can_slide: bool) -> bool:
    """Whether the two are so alike that a blend of them keeps its power.

    A delay that cannot slide must be blended too.
    """
    if abs((first.disturbance.vd or 0) - (last.disturbance.vd or 0)) > _LARGEST_VD_CHANGE:
        return False
    for one, other in zip(first.profile, last.profile, strict=True):
        then, now = route_of(one, sample_rate), route_of(other, sample_rate)
        turn = then.turn_to(now) + (
            0 if can_slide else math.tau * EDGE * abs(then.delay - now.delay)
        )
        if one.gain and (
            turn > 4 * BLENDED_TURN or max(_changes(one, other, sample_rate)) > _BLENDED_CHANGE
        ):
            return False
    return True


def _selectivity(path: Path, sample_rate: float) -> float:
    """It grows as the delay spread does, and as its logarithm once the band fades unevenly."""
    return math.asinh(math.tau * EDGE * rms_delay(path, sample_rate))


def _changes(one: Path, other: Path, sample_rate: float) -> Iterator[float]:
    """By about how much each cause moves a random gain of unit power."""
    yield abs(_selectivity(one, sample_rate) - _selectivity(other, sample_rate))
    if one.spectrum != other.spectrum:
        shapes = (path.spectrum.correlation(_LAGS) for path in (one, other))
        yield 4 * float(np.abs(np.subtract(*shapes)).max())
    if one.correlation and other.correlation and one.correlation != other.correlation:
        rows = mixing_matrix(one.correlation) - mixing_matrix(other.correlation)
        yield float(np.linalg.norm(rows, axis=1).max())
    if one.screen and other.screen:
        for name in ("low_slope", "high_slope"):
            yield 2 * abs(getattr(one.screen, name) - getattr(other.screen, name))
        for first, last in (
            (one.phase_deviation, other.phase_deviation),
            (one.screen.outer_wavenumber, other.screen.outer_wavenumber),
            (one.screen.shape.break_wavenumber, other.screen.shape.break_wavenumber),
        ):
            yield abs(first - last) / max(first, last, 1e-9)
        if one.screen_offsets != other.screen_offsets and (grid := screen_grid(one)):
            moved = float(np.abs(np.subtract(one.screen_offsets, other.screen_offsets)).max())
            yield moved * grid.rms_wavenumber / grid.outer_wavenumber
