"""One satellite's samples, cut into arcs and summed up in windows as they come."""

import math
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.errors import ParameterError
from ionosim.gnss import detrend, slips
from ionosim.gnss.records import DAY, Findings, Sample

_COLUMNS = 7
_TIME, _PHASE, _CODE, _WIDE_LANE, _ELEVATION, _SIGNALS, _BREAK = range(_COLUMNS)
_FIRST_LOOK = 12
_LONGEST_GAP = 3.5
"""In sampling intervals."""
_MOST_SAMPLES = 500_000
_SHORTEST_ARC = 8


@dataclass
class Arc:
    """A stretch over which phase TEC keeps one constant."""

    signals: tuple[str, str] | None
    weight: float = 0.0
    weighted_offset: float = 0.0

    @property
    def level(self) -> float:
        """TECU that lift phase TEC to code TEC, by what has been seen so far."""
        return self.weighted_offset / self.weight if self.weight else math.nan


@dataclass
class Sums:
    """One window of one track."""

    start: float
    interval: float
    count: int = 0
    power: float = 0.0
    elevation: float = 0.0
    white_power: float = 0.0
    """As `power`, were the small scales white noise as rough as they are."""
    by_arc: list[tuple[Arc, int, float]] = field(default_factory=list)
    """With the number of its samples, and their mean phase TEC."""


class Timing:
    """The window and the cut-off, which default by the sampling interval."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.window: float | None = options.get("window")
        self._cutoff: float | None = options.get("cutoff")
        self._spans: Counter[int] = Counter()

    def note_span(self, span: float) -> None:
        if span < DAY:
            self._spans[round(span)] += 1

    @property
    def usual_span(self) -> int:
        """Whole seconds, over all satellites: one of them may come in fits."""
        return max(self._spans, key=self._spans.__getitem__, default=0)

    def cutoff(self, interval: float) -> float:
        return self._cutoff or min(0.1, 0.1 / interval)

    def settle(self, interval: float) -> float:
        """The window, or an error if data of this interval cannot serve."""
        self.window = self.window or max(60, 60 * math.ceil(self.usual_span / 6))
        spacing, cutoff = f"samples {pretty(interval, 's')} apart", self.cutoff(interval)
        if self.window < 0.99 * interval:
            raise ParameterError(f"window = {pretty(self.window, 's')} is too short for {spacing}")
        if cutoff * interval > 0.4:
            raise ParameterError(f"cutoff can be up to {0.4 / interval:.3g} Hz for {spacing}")
        if (self.window + 2 * detrend.SETTLING_PERIODS / cutoff) / interval > _MOST_SAMPLES:
            raise ParameterError(
                f"the window and the filter span over {_MOST_SAMPLES} {spacing}: "
                "shorten the window or raise the cutoff"
            )
        return self.window


class Track:
    """Holds a batch of samples, and a margin on either side for the filter and the slip tests."""

    def __init__(
        self, timing: Timing, batch: int, findings: Findings, sky: Callable[[Array, Array], Array]
    ) -> None:
        """`sky` takes times and logged elevations; it gives elevations, −inf under the mask."""
        self._timing, self._batch, self._findings, self._sky = timing, batch, findings, sky
        self._rows, self._due = array("d"), max(batch, _FIRST_LOOK)
        self._signals: list[tuple[str, str] | None] = []
        self._done, self._arc = -math.inf, Arc(None)
        self.latest = -math.inf
        self._usual_span, self._unusual_spans = 0.0, 0

    def add(self, sample: Sample) -> list[Sums]:
        """The windows that this sample completes."""
        if sample.signals not in self._signals:
            self._signals.append(sample.signals)
        span, self.latest = sample.time - self.latest, sample.time
        self._timing.note_span(span)
        self._usual_span = self._usual_span or (span if span < math.inf else 0)
        usual = 0.6 * span < self._usual_span < 1.7 * span
        self._unusual_spans = 0 if usual else self._unusual_spans + 1
        self._rows.extend(sample[1:5])
        self._rows.extend((sample.elevation, self._signals.index(sample.signals), sample.slipped))
        if self._unusual_spans == _SHORTEST_ARC:
            return self._change_rate(span)
        return self.advance(final=False) if len(self._rows) >= _COLUMNS * self._due else []

    def advance(self, final: bool) -> list[Sums]:
        rows = np.array(self._rows).reshape(-1, _COLUMNS)
        time = rows[:, _TIME]
        if len(rows) < _SHORTEST_ARC:
            self._skip("samples in arcs too short to filter", time >= self._done)
            return []
        interval = float(f"{np.median(np.diff(time)):.4g}")
        try:
            window, cutoff = self._timing.settle(interval), self._timing.cutoff(interval)
        except ParameterError:
            if interval < 1.5 * max(self._timing.usual_span, 1):
                raise
            self._skip("samples too sparse for the window or the cutoff", time >= self._done)
            self._rows = array("d")
            return []
        margin = max(detrend.SETTLING_PERIODS / cutoff, 30 * interval)
        ready = math.inf if final else math.floor((time[-1] - margin) / window) * window
        # Windows begin just ahead of the clock, so that rounding puts no sample astray.
        time = time + interval / 100
        windows: dict[float, Sums] = {}
        if ready > max(self._done, time[0]):
            fresh = (time >= self._done) & (time < ready)
            elevation = self._sky(rows[:, _TIME], rows[:, _ELEVATION])
            self._skip("samples under the elevation mask", fresh & np.isinf(elevation))
            for indices in self._arcs(rows, fresh, ~np.isinf(elevation), interval):
                part = rows[indices], fresh[indices], elevation[indices]
                self._sum_up(*part, time[indices] // window * window, interval, cutoff, windows)
            self._done = ready
            self._rows = array("d", rows[time >= ready - margin].tobytes())
        waiting = (ready + window + margin - self.latest) / interval if not final else 0
        self._due = len(self._rows) // _COLUMNS + max(self._batch, math.ceil(waiting), 1)
        whole = [sums for sums in windows.values() if sums.count * interval >= 0.499 * window]
        self._skip("windows less than half full", len(windows) - len(whole))
        return whole

    def _change_rate(self, span: float) -> list[Sums]:
        """Finishes the samples of the old rate, and starts again with those of the new."""
        cut = len(self._rows) - _COLUMNS * _SHORTEST_ARC
        self._rows, newer = self._rows[:cut], self._rows[cut:]
        finished = self.advance(final=True)
        self._rows, self._done, self._due = newer, -math.inf, max(self._batch, _FIRST_LOOK)
        self._usual_span, self._unusual_spans = span, 0
        return finished

    def _arcs(self, rows: Array, fresh: Array, visible: Array, interval: float) -> Iterator[Array]:
        """The indices of each arc that has fresh samples. Marks their breaks in `rows`."""
        breaks = rows[:, _BREAK] > 0
        self._findings.read["cycle slips flagged"] += int(np.sum(breaks & fresh & visible))
        breaks[1:] |= np.diff(rows[:, _TIME]) > _LONGEST_GAP * interval
        breaks[1:] |= (np.diff(rows[:, _SIGNALS]) != 0) | (visible[1:] != visible[:-1])
        # What was decided for earlier samples stands.
        open_to_test = rows[:, _TIME] + interval / 100 >= self._done
        for stretch in np.split(np.arange(len(rows)), np.flatnonzero(breaks[1:]) + 1):
            if visible[stretch[0]] and fresh[stretch].any():
                found = slips.find(*rows[stretch][:, [_TIME, _PHASE, _WIDE_LANE]].T)
                found &= open_to_test[stretch]
                settled = stretch[found & fresh[stretch]]
                self._findings.read["cycle slips found"] += len(settled)
                rows[settled, _BREAK] = 1
                arcs = np.split(stretch, np.flatnonzero(found))
                yield from (arc for arc in arcs if fresh[arc].any())

    def _sum_up(
        self,
        rows: Array,
        fresh: Array,
        elevation: Array,
        starts: Array,
        interval: float,
        cutoff: float,
        windows: dict[float, Sums],
    ) -> None:
        if fresh[0]:
            self._arc = Arc(self._signals[int(rows[0, _SIGNALS])])
        # Code noise and multipath grow toward the horizon.
        weights = np.nan_to_num(np.sin(np.radians(elevation)) ** 2, nan=0.25)
        offsets = rows[:, _CODE] - rows[:, _PHASE]
        coded = fresh & np.isfinite(offsets)
        if coded.any():
            apart = np.abs(offsets - np.median(offsets[coded]))
            coded &= apart <= 10 * np.median(apart[coded]) + 1
        self._arc.weight += weights[coded].sum()
        self._arc.weighted_offset += weights[coded] @ offsets[coded]
        if len(rows) < max(_SHORTEST_ARC, 0.8 / (cutoff * interval)):
            self._skip("samples in arcs too short to filter", fresh)
            return
        steps = np.maximum(np.rint(np.diff(rows[:, _TIME]) / interval), 1).astype(int)
        small = detrend.small_scale(
            np.append(0, steps.cumsum()), rows[:, _PHASE], cutoff * interval
        )
        white = np.pad(np.diff(small, 2) ** 2 / 6, 1, "edge")
        parts = np.stack([small**2, rows[:, _PHASE] - small, elevation, white])[:, fresh]
        keys, firsts, counts = np.unique(starts[fresh], return_index=True, return_counts=True)
        totals = np.add.reduceat(parts, firsts, axis=1).T.tolist()
        for start, count, total in zip(keys.tolist(), counts.tolist(), totals, strict=True):
            sums = windows.setdefault(start, Sums(start, interval))
            sums.count += count
            sums.power += total[0]
            sums.elevation += total[2]
            sums.white_power += total[3]
            sums.by_arc.append((self._arc, count, total[1] / count))

    def _skip(self, what: str, which: Array | int) -> None:
        self._findings.skipped[what] += int(np.sum(which))
