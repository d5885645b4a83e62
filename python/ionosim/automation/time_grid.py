"""The samples at which a changing channel may be derived: its keyframes, and steps between."""

import array
import bisect
import functools
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.config import keyword_table
from ionosim.config.link_registry import find_link
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline, can_ramp
from ionosim.design.specs import FOREVER

_CROSSFADE_TIME = 0.01
_SHORTEST_CROSSFADE = 64
_FAR = 0.1
"""Of how far a column ever moves."""


def crossfade_samples(sample_rate: float) -> int:
    return max(_SHORTEST_CROSSFADE, round(_CROSSFADE_TIME * sample_rate))


class TimeGrid:
    """A corner is a keyframe, the start or the end.

    A keyframe too close to the corner before it waits, unless it makes a jump and that one none.
    """

    def __init__(self, settings: Settings, sample_rate: float, duration: float) -> None:
        self._sample_rate, self.crossfade = sample_rate, crossfade_samples(sample_rate)
        values = settings.values
        is_alone = "link" in values and "timeline" not in values
        least = find_link(values["link"]).least_step if is_alone else 0
        step_time = values.get("timeline_step") or max(_usual_step(settings), least)
        self.step = max(round(step_time * sample_rate), self.crossfade)
        self.steps = int(duration * sample_rate // self.step) + 1 if duration else 0
        self.finest = self.step if least or "timeline_step" in values else self.crossfade
        """The shortest time between two derivations."""
        self.late_jumps: set[int] = set()
        """The corners for which a jump has had to wait."""
        self._corners, self._times = array.array("q", [0]), array.array("d", [0])
        self._timeline: Timeline = values.get("timeline", Timeline())
        jumps, last_jump = self._timeline.jump_times(), 0
        self._jumps = [(self._first_sample_from(time), time) for time in sorted(jumps) if time]
        if not duration:
            return
        for time in (*self._timeline.times(), self.steps * self.step / sample_rate):
            if time * sample_rate > FOREVER / 2:
                break
            if time in jumps:
                self._make_room(round(time * sample_rate) - self.crossfade, last_jump)
            if time > self._times[-1]:
                self._add(time, self.crossfade if time in jumps else self.finest)
            if time in jumps:
                last_jump = self.end
                self.late_jumps |= {self.end} if self._times[-1] > time else set()

    @functools.cached_property
    def is_thinned(self) -> bool:
        """Whether any keyframe is no corner."""
        return not set(self._times).issuperset(self._timeline.times())

    def warning(self) -> str | None:
        """If the corners pass a keyframe by at a distance, and no longer step was asked for."""
        if not self.end or self.finest > self.crossfade:
            return None
        lost = [corner / self._sample_rate for corner in self.late_jumps]
        for name, (times, values) in self._timeline.columns.items():
            passed = np.setdiff1d(times, self._times)
            if len(passed) and can_ramp(name, values[0], values[0]):
                lost += self._far_off(times, values, passed)[:1]
        if not lost:
            return None
        closest = pretty(self.finest / self._sample_rate, "s", 3)
        return (
            f"the timeline changes faster than it can be followed, first near {min(lost):g} s: at "
            f"this sample rate, keyframes less than {closest} apart are thinned out"
        )

    def _far_off(self, times: list[float], values: list[Any], passed: Array) -> list[float]:
        if len(set(map(np.shape, values))) > 1 or not np.isfinite(values).all():
            return []
        is_far = np.zeros(len(passed), bool)
        for row in np.reshape(values, (len(times), -1)).T:
            kept = np.interp(passed, self._times, np.interp(self._times, times, row))
            is_far |= (
                np.abs(kept - np.interp(passed, times, row)) > _FAR * np.abs(row - row[0]).max()
            )
        return passed[is_far].tolist()

    def _add(self, time: float, closest: int) -> None:
        own, earliest = round(time * self._sample_rate), self.end + closest
        self._corners.append(max(own, earliest))
        self._times.append(time if own >= earliest else earliest / self._sample_rate)

    def _make_room(self, latest: int, kept: int) -> None:
        """Puts one corner at `latest` in place of those beyond both it and `kept`."""
        if self.end <= max(latest, kept):
            return
        while self.end > max(latest, kept):
            self._corners.pop()
            self._times.pop()
        if latest >= self.end + self.crossfade:
            self._add(latest / self._sample_rate, self.crossfade)

    @property
    def end(self) -> int:
        """The sample from which nothing changes."""
        return self._corners[-1]

    def around(self, sample: int) -> tuple[int, int]:
        """The last corner up to this sample, and the first after it."""
        if not self.end:
            return -FOREVER, FOREVER
        after = bisect.bisect_right(self._corners, sample)
        return (
            self._corners[after - 1] if after else -FOREVER,
            self._corners[after] if after < len(self._corners) else FOREVER,
        )

    def jumps_between(self, first: int, last: int) -> list[tuple[int, float]]:
        """The first sample after each jump of the timeline, and the jump's time in s."""
        begin, end = (bisect.bisect_left(self._jumps, (sample,)) for sample in (first, last))
        return self._jumps[begin:end]

    def _first_sample_from(self, time: float) -> int:
        nearest = round(time * self._sample_rate)
        return nearest + (nearest / self._sample_rate < time)

    def corners_between(self, one: int, other: int) -> int:
        first, second = (bisect.bisect_right(self._corners, sample) for sample in (one, other))
        return abs(second - first)

    def corner_from(self, time: float) -> int:
        """The first at `time` s or later, or else the last."""
        return self._corners[min(bisect.bisect_left(self._times, time), len(self._times) - 1)]

    def corner_time(self, sample: int) -> float | None:
        """In s, with the keyframe's own rounding; None if there is no corner at this sample."""
        index = bisect.bisect_right(self._corners, sample) - 1
        return self._times[index] if self._corners[index] == sample else None

    def step_around(self, sample: int) -> tuple[int, int]:
        """The last step or corner up to this sample, and the first after it."""
        if sample >= self.end or not self.end:
            return self.end, FOREVER
        begin, end = self.around(sample := max(sample, 0))
        first = sample - sample % self.step
        return max(begin, first), min(end, first + self.step)

    def step_within(self, begin: int, end: int) -> int | None:
        """The one nearest the middle, if it leaves room for a crossfade on each side."""
        middle = (begin + end + self.step) // (2 * self.step) * self.step
        has_room = begin + self.crossfade <= middle <= end - self.crossfade
        return middle if has_room and end - begin > self.step else None


def _usual_step(settings: Settings) -> float:
    steps = find_link(settings.values["link"]).steps if "link" in settings.values else None
    if steps and settings.duration and "timeline" not in settings.values:
        return settings.duration / steps
    return keyword_table.TIMELINE_STEP.default
