"""The samples at which a changing channel may be derived: its keyframes, and steps between."""

import array
import bisect

from ionosim.config import keyword_table
from ionosim.config.link_registry import find_link
from ionosim.config.settings import Settings
from ionosim.design.specs import FOREVER

_CROSSFADE_TIME = 0.01
_SHORTEST_CROSSFADE = 64


def crossfade_samples(sample_rate: float) -> int:
    return max(_SHORTEST_CROSSFADE, round(_CROSSFADE_TIME * sample_rate))


class TimeGrid:
    """A corner is a keyframe, the start or the end. Keyframes too close to the one before wait."""

    def __init__(self, settings: Settings, sample_rate: float, duration: float) -> None:
        self._sample_rate, self.crossfade = sample_rate, crossfade_samples(sample_rate)
        values = settings.values
        step_time = values.get("timeline_step") or _usual_step(settings)
        self.step = max(round(step_time * sample_rate), self.crossfade)
        self.steps = int(duration * sample_rate // self.step) + 1 if duration else 0
        self.finest = closest = self.step if "timeline_step" in values else self.crossfade
        """The shortest time between two derivations."""
        self._corners, self._times = array.array("q", [0]), array.array("d", [0])
        if not duration:
            return
        keyframes = values["timeline"].times() if "timeline" in values else []
        for time in (*keyframes, self.steps * self.step / sample_rate):
            if time > self._times[-1]:
                own, earliest = round(time * sample_rate), self._corners[-1] + closest
                if max(own, earliest) > FOREVER - 2 * closest:
                    break
                self._corners.append(max(own, earliest))
                self._times.append(time if own >= earliest else earliest / sample_rate)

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
