"""When a burst is sent, so that the bursts together weigh all of a channel's time alike."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ionosim._util.units import pretty
from ionosim.errors import LinkClosed, ParameterError
from ionosim.stages.chain import Chain

_ENDLESS = 1e6
"""s over which bursts start on a channel that stays the same: many turns of any slow beat."""
_PROBES, _MOST_KEYFRAMES, _HALVINGS = 32, 64, 14
_NODES, _LEAST_NODES = 48, 4


@dataclass(frozen=True)
class Timing:
    stretches: tuple[tuple[float, float], ...]
    """The starts and ends in s of the time that is measured."""
    duration: float = 0.0
    """s of the timeline or pass; 0 if the channel stays the same."""
    closes: bool = False
    """Whether a burst that outlasts its stretch would be muted."""

    @classmethod
    def of(cls, channel: Chain) -> "Timing":
        """Times at which the link is closed are left out, unless `when_closed` asks for them."""
        if not (duration := channel.duration):
            drifts = any(path.doppler_rate for path in channel.profile)
            return cls(((0, 0 if drifts else _ENDLESS),))
        if "link" not in channel.given:
            return cls(((0, duration),), duration)
        if channel.given.get("when_closed") == "mute":
            return cls(((0, duration),), duration, _is_closed(channel, 2 * duration + _ENDLESS))
        if not (stretches := tuple(_open_stretches(channel))):
            raise LinkClosed(f"the link is closed all the time: {channel.outage}")
        ends_early = stretches[0][1] < duration
        return cls(stretches, duration, ends_early or _is_closed(channel, 2 * duration + _ENDLESS))

    @property
    def longest(self) -> float:
        """s"""
        return max(end - start for start, end in self.stretches)

    @property
    def closed_share(self) -> float:
        measured = sum(end - start for start, end in self.stretches)
        return 1 - measured / self.duration if self.duration else 0.0

    def finest_share(self, channel: Chain) -> float:
        """The shortest time between two keyframes, over the whole."""
        times = sorted({0, self.duration, *_keyframe_times(channel)})
        return float(np.diff(times).min()) / self.duration

    def check_room(self, seconds: float) -> None:
        if self.closes and seconds > self.longest:
            raise ParameterError(
                f"a burst lasts {pretty(seconds, 's', 3)}, but the link is open for only "
                f"{pretty(self.longest, 's', 3)}: lower burst_bits"
            )

    def start(self, moment: float, seconds: float, guard: float = 0) -> float:
        """In s, for so many counted seconds and a `moment` from 0 to 1.

        The bursts lie end to end. What is left of a stretch falls before one of them, or after the
        last, with an equal chance for each. Starts that were spread evenly would neglect its ends.

        Args:
            guard: Seconds that are sent on each side of the counted ones, and need an open link.
        """
        if not (self.duration and seconds):
            return moment * self.longest
        margin = guard if self.closes else 0
        rooms = [(start + margin, end - start - 2 * margin) for start, end in self.stretches]
        if not (rooms := [(start, length) for start, length in rooms if length >= seconds]):
            self.check_room(seconds + 2 * margin)
            return self.stretches[0][0]
        ends = np.cumsum([length for _, length in rooms])
        index = int(np.searchsorted(ends, moment * ends[-1], "right"))
        start, length = rooms[index]
        count, left = divmod(length, seconds)
        earlier, chance = divmod((1 - (ends[index] - moment * ends[-1]) / length) * count, 1)
        follows_what_is_left = chance >= (count - earlier) / (count + 1)
        return float(start + earlier * seconds + (left if follows_what_is_left else 0))

    def moments(self, channel: Chain) -> Iterator[tuple[float, Chain]]:
        """The weights of a mean over time, each with the channel as it stands at that node."""
        if not self.duration:
            yield 1.0, channel
            return
        keyframes = _keyframe_times(channel)
        spans = [
            span
            for start, end in self.stretches
            for span in itertools.pairwise([start, *(t for t in keyframes if start < t < end), end])
        ]
        total = sum(end - start for start, end in spans)
        for start, end in spans:
            count = max(_NODES // len(spans), _LEAST_NODES)
            for node, weight in zip(*np.polynomial.legendre.leggauss(count), strict=True):
                time = start + (node + 1) / 2 * (end - start)
                yield float(weight / 2 * (end - start) / total), cast(Chain, _Moment(channel, time))


class _Moment:
    """A channel that answers for one time."""

    def __init__(self, channel: Chain, time: float) -> None:
        self._channel, self._state = channel, channel.state_at(time)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._state if hasattr(self._state, name) else self._channel, name)


def _is_closed(channel: Chain, time: float) -> bool:
    return channel.state_at(time).outage is not None


def _keyframe_times(channel: Chain) -> list[float]:
    """Of a long timeline, some that are evenly chosen."""
    timeline = channel.given.get("timeline")
    columns = timeline.columns.values() if timeline else ()
    times = sorted({time for column, _ in columns for time in column})
    return times[:: 1 + len(times) // _MOST_KEYFRAMES]


def _open_stretches(channel: Chain) -> Iterator[tuple[float, float]]:
    duration, keyframes = channel.duration, _keyframe_times(channel)
    between = [(first + second) / 2 for first, second in itertools.pairwise(keyframes)]
    times = sorted(
        {*np.linspace(0, duration * (1 - 1e-9), _PROBES), *keyframes, *between} - {duration}
    )
    closed = [_is_closed(channel, time) for time in times]
    edges = [] if closed[0] else [0.0]
    for index in np.flatnonzero(np.diff(closed)):
        is_open, is_shut = times[index : index + 2][:: -1 if closed[index] else 1]
        for _ in range(_HALVINGS):
            middle = (is_open + is_shut) / 2
            is_open, is_shut = (
                (is_open, middle) if _is_closed(channel, middle) else (middle, is_shut)
            )
        edges.append(float(is_open))
    return zip(edges[::2], [*edges[1::2], duration], strict=False)
