"""Parameters that follow keyframes in time."""

import bisect
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.table import under_heading
from ionosim._util.textfile import read_text
from ionosim.config.fields import Field, Real
from ionosim.errors import ParameterError, located, shown
from ionosim.model.limits import MAX_KEYFRAMES, MAX_TIMELINE_BYTES

CSV_VERSION = 1
_TIME = Real("time", "", "s", 0, 1e9)
_CLOCK_TIME = re.compile(r"\d:\d")
_TOO_MANY = f"a timeline holds at most {MAX_KEYFRAMES} keyframes"
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")

Keyframe = tuple[str, Mapping[str, Any]]
"""Where it stands, for errors, and its entries."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Numbers and correlations move in straight lines between keyframes, and the rest in steps."""

    columns: dict[str, tuple[list[float], list[Any]]] = field(default_factory=dict)
    _areas: dict[str, Array] = field(default_factory=dict, repr=False)

    def at(self, time: float) -> dict[str, Any]:
        """Before the first keyframe and after the last, the value holds."""
        return {name: _value_at(time, *column) for name, column in self.columns.items()}

    def integral(self, name: str, time: float) -> float:
        """Of a number's column, from 0 to `time` s."""
        times, values = self.columns[name]
        last = bisect.bisect_right(times, time) - 1
        if last < 0:
            return values[0] * time
        if name not in self._areas:
            strips = np.diff(times) * np.add(values[:-1], values[1:]) / 2
            self._areas[name] = np.cumsum([values[0] * times[0], *strips])
        mean = (values[last] + _value_at(time, times, values)) / 2
        return float(self._areas[name][last] + mean * (time - times[last]))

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
        for times, values in self.columns.values():
            if isinstance(values[0], float):
                found |= {times[values.index(extreme(values))] for extreme in (min, max)}
            else:
                found |= set(dict(zip(map(repr, values), times, strict=True)).values())
        return found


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


def _value_at(time: float, times: Sequence[float], values: Sequence[Any]) -> Any:
    after = bisect.bisect_right(times, time)
    if after in (0, len(times)):
        return values[max(after - 1, 0)]
    first, second = values[after - 1 : after + 1]
    share = (time - times[after - 1]) / (times[after] - times[after - 1])
    if _is_correlation(first) and np.shape(first) == np.shape(second):
        mixed = (np.array(first) + share * np.subtract(second, first)).tolist()
        return tuple(map(tuple, mixed)) if isinstance(mixed, list) else mixed
    if not (isinstance(first, float) and abs(first + second) < float("inf")):
        return first
    between = first + (second - first) * share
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
