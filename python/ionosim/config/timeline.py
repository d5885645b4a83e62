"""Parameters that follow keyframes in time."""

import bisect
import itertools
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.files import read_text
from ionosim._util.table import under_heading
from ionosim.config.fields import Field, Real
from ionosim.errors import ParameterError, located, shown
from ionosim.model.limits import MAX_KEYFRAMES, MAX_TIMELINE_BYTES

CSV_VERSION = 1
_TIME = Real("time", "", "s", 0, 1e9)
_CLOCK_TIME = re.compile(r"\d:\d")
_TOO_MANY = f"a timeline holds at most {MAX_KEYFRAMES} keyframes"
_RAMPING_LISTS = ("delays", "gains_db")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")

Keyframe = tuple[str, Mapping[str, Any]]
"""Where it stands, for errors, and its entries."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Numbers, correlations, delays and gains move straight between keyframes; the rest step."""

    columns: dict[str, tuple[list[float], list[Any]]] = field(default_factory=dict)
    _arrays: dict[str, tuple[Array, Array, Array]] = field(default_factory=dict, repr=False)

    def at(self, time: float, before: bool = False) -> dict[str, Any]:
        """Before the first keyframe and after the last, the value holds.

        With `before`, the values are those that a keyframe at this very time finds.
        """
        return {name: _value_at(name, time, *own, before) for name, own in self.columns.items()}

    def slopes(self, names: Iterable[str], time: float, before: bool = False) -> dict[str, float]:
        """The change per s of those of these numbers that are moving."""
        slopes = {}
        for name in self.columns.keys() & names:
            times, values = self.columns[name]
            after = _next_keyframe(times, time, before)
            if 0 < after < len(times) and _are_numbers(*values[after - 1 : after + 1]):
                change = values[after] - values[after - 1]
                slopes[name] = change / (times[after] - times[after - 1])
        return slopes

    def times(self) -> list[float]:
        """Of all keyframes, in order."""
        return sorted({time for times, _ in self.columns.values() for time in times})

    def jump_times(self) -> set[float]:
        """When a value changes at once."""
        return {
            end
            for name, column in self.columns.items()
            for (begin, first), (end, second) in itertools.pairwise(zip(*column, strict=True))
            if first != second and (begin == end or not can_ramp(name, first, second))
        }

    def ramping_names(self) -> set[str]:
        """The keywords that ever move other than in a step."""
        return {
            name
            for name, (times, values) in self.columns.items()
            if any(
                begin < end and first != second and can_ramp(name, first, second)
                for (begin, first), (end, second) in itertools.pairwise(
                    zip(times, values, strict=True)
                )
            )
        }

    def integral(self, name: str, time: float) -> float:
        """Of a number's column, from 0 to `time` s."""
        times, values = self.columns[name]
        last = bisect.bisect_right(times, time) - 1
        if last < 0:
            return values[0] * time
        mean = (values[last] + _value_at(name, time, times, values)) / 2
        return float(self._numbers(name)[2][last] + mean * (time - times[last]))

    def at_times(self, name: str, times: Array) -> Array:
        """The values of a number's column."""
        return np.interp(times, *self._numbers(name)[:2])

    def _numbers(self, name: str) -> tuple[Array, Array, Array]:
        """A column's times and values, and its integral up to each."""
        if name not in self._arrays:
            times, values = map(np.array, self.columns[name])
            strips = np.diff(times) * (values[:-1] + values[1:]) / 2
            self._arrays[name] = times, values, np.cumsum([values[0] * times[0], *strips])
        return self._arrays[name]

    def keyframes(self) -> list[dict[str, Any]]:
        """As a list that `load` turns back into this timeline."""
        frames = (
            {"time": time, name: value}
            for name, column in self.columns.items()
            for time, value in zip(*column, strict=True)
        )
        return sorted(frames, key=lambda frame: frame["time"])

    @property
    def duration(self) -> float:
        return max((times[-1] for times, _ in self.columns.values()), default=0.0)

    def turning_points(self) -> set[float]:
        """The times of each number's extremes, and one time for each other value."""
        found = set()
        for name, (times, values) in self.columns.items():
            if isinstance(values[0], float):
                rows = [values]
            elif name in _RAMPING_LISTS and len(set(map(len, values))) == 1:
                rows = list(map(list, zip(*values, strict=True)))
            else:
                rows = []
                found |= set(dict(zip(map(repr, values), times, strict=True)).values())
            found |= {times[row.index(extreme(row))] for row in rows for extreme in (min, max)}
        return found


def names_ever_set(values: Mapping[str, Any]) -> set[str]:
    """The keywords that are given, now or on their timeline."""
    return {*values, *(values["timeline"].columns if "timeline" in values else ())}


@dataclass(frozen=True)
class TimelineSource(Field):
    """A list of keyframes or the name of a CSV file, which `load` then reads."""

    def read(self, value: Any) -> Any:
        if isinstance(value, Timeline | str | os.PathLike) or (
            isinstance(value, list | tuple) and value
        ):
            return value
        raise self.refusal(value, "is neither a list of keyframes nor the name of a CSV file")


def load(source: Any, read: Callable[[Mapping[str, Any]], dict[str, Any]]) -> Timeline:
    """`read` turns the entries of one keyframe, less its time, into values."""
    if isinstance(source, Timeline):
        return source
    if isinstance(source, list | tuple):
        return _collect(((f"timeline[{n}]", frame) for n, frame in enumerate(source)), read)
    with located(os.fspath(source)):
        return _collect(_csv_keyframes(read_text(Path(source), MAX_TIMELINE_BYTES)), read)


def _collect(
    keyframes: Iterable[Keyframe], read: Callable[[Mapping[str, Any]], dict[str, Any]]
) -> Timeline:
    timeline, latest = Timeline(), 0.0
    for count, (where, frame) in enumerate(keyframes):
        with located(where):
            if count == MAX_KEYFRAMES:
                raise ParameterError(_TOO_MANY)
            if not isinstance(frame, Mapping) or frame.get("time") is None:
                raise ParameterError(f"expected a time and values, not {shown(frame)}")
            if isinstance(frame["time"], str) and _CLOCK_TIME.search(frame["time"]):
                raise _TIME.refusal(
                    frame["time"], "is a clock time: give seconds from the start, as 90 or 1.5 min"
                )
            if (time := _TIME.read(frame["time"])) < latest:
                raise ParameterError(f"time = {time:g} s comes after {latest:g} s; times must rise")
            latest = time
            entries = {
                name: value for name, value in frame.items() if name != "time" and value is not None
            }
            for name, value in read(entries).items():
                times, values = timeline.columns.setdefault(name, ([], []))
                times.append(time)
                values.append(value)
    if not timeline.columns:
        raise ParameterError("the timeline holds no values")
    return timeline


def can_ramp(name: str, first: Any, second: Any) -> bool:
    """Whether a straight line leads from the one value of this keyword to the other."""
    if _is_correlation(first) or name in _RAMPING_LISTS:
        return np.shape(first) == np.shape(second)
    return _are_numbers(first, second)


def _are_numbers(first: Any, second: Any) -> bool:
    return isinstance(first, float) and isinstance(second, float) and math.isfinite(first + second)


def _next_keyframe(times: Sequence[float], time: float, before: bool) -> int:
    return (bisect.bisect_left if before else bisect.bisect_right)(times, time)


def _value_at(
    name: str, time: float, times: Sequence[float], values: Sequence[Any], before: bool = False
) -> Any:
    after = _next_keyframe(times, time, before)
    if after in (0, len(times)):
        return values[max(after - 1, 0)]
    first, second = values[after - 1 : after + 1]
    if not can_ramp(name, first, second):
        return first
    if time == times[after]:
        return second
    return _between(first, second, (time - times[after - 1]) / (times[after] - times[after - 1]))


def _between(first: Any, second: Any, share: float) -> Any:
    if isinstance(first, tuple):
        return tuple(_between(*ends, share) for ends in zip(first, second, strict=True))
    between = first + (second - first) * share
    if isinstance(between, complex):
        return between
    return min(max(between, min(first, second)), max(first, second))


def _is_correlation(value: Any) -> bool:
    """One complex number or a matrix of them. Whatever lies between two such is one too."""
    while isinstance(value, tuple) and value:
        value = value[0]
    return isinstance(value, complex)


def _csv_keyframes(text: str) -> Iterator[Keyframe]:
    """Rows under the first line that has a column `time`. Headings may give units: `time (ms)`."""
    lines = text.splitlines()
    if sum(bool(line.strip(" ,;\t|")) and line[0] != "#" for line in lines) > MAX_KEYFRAMES + 100:
        raise ParameterError(_TOO_MANY)  # at once, and not after seconds of reading
    rows = under_heading(lines, lambda names: "time" in names, "a column named time", CSV_VERSION)
    for where, columns, line in rows:
        with located(where):
            cells = columns.with_units(line)
        if cells:
            yield where, {name: cell for name, cell in cells.items() if name not in _REMARKS}
