"""Reads a receiver's data, and gives its windows."""

import contextlib
import functools
import math
import os
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError, located
from ionosim.gnss import options, windows
from ionosim.gnss.orbits import Orbits, earth_centred
from ionosim.gnss.readers import formats, navigation, stream
from ionosim.gnss.readers.biases import Biases
from ionosim.gnss.records import DAY, INDEX_TIME, Findings, Indices, Record
from ionosim.gnss.signals import SYSTEM_NAMES
from ionosim.gnss.track import Sums, Timing, Track
from ionosim.gnss.windows import Evidence, Window

Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None
MAX_WINDOWS = 200_000
_BATCH = 16384
_RAW_LOCK, _S4_LOCK, _PHASE_LOCK = 5.0, 60.0, 240.0
_Key = tuple[float, str]


class Monitor:
    """A source of GNSS observations, from files, a pipe or a serial port.

    For whole files, the function `monitor` is simpler. docs/gnss-formats.md lists the formats.

    Args:
        files: The observations of one station, as a path or a list of paths. Navigation and bias
            files may stand among them.
        nav: Navigation files, whose orbits give the satellites' elevations.
        bias: Files of differential code biases.
        **keywords: The flags of `ionosim monitor`, such as `window` in s and `frequency` in Hz.

    Attributes:
        findings: Counts of what was `read` and `skipped`.
        is_live: Whether any of the data comes from a pipe or port.
        stop: A `threading.Event`. Set it, from any thread, to end the reading.

    Raises:
        ParameterError: If a keyword is refused, or none of the files holds observations.
    """

    def __init__(
        self, files: Files, nav: Files = None, bias: Files = None, **keywords: Any
    ) -> None:
        self.options = options.read(keywords)
        self.findings, self.timing = Findings(), Timing(self.options)
        self.orbits, self.biases = Orbits(), Biases()
        self.clock_noise = windows.ClockNoise()
        self.stop = threading.Event()
        """Set it, from any thread, to end the reading."""
        self.on_progress: Callable[[float], object] = lambda share: None
        self.intervals: set[float] = set()
        """The sampling intervals that gave windows, in s."""
        self.seen: dict[str, tuple[float, ...]] = {}
        """Each satellite's first and last time."""
        self.unknown_biases: set[str] = set()
        self._size = self._bytes = 0
        for kind, paths in ((formats.NAVIGATION, _paths(nav)), (formats.BIASES, _paths(bias))):
            for path in paths:
                self._read_aid(path, kind)
        self.files = [path for path in _paths(files) if not self._read_aid(path, None)]
        if self.biases:
            counted = functools.cache(self._count_biases)
            self.findings.count_biases = lambda name, pair: counted(name, pair, self._receiver)
        if not self.files:
            raise ParameterError("none of the files holds observations")
        self._size = sum(stream.size_of(path) for path in self.files if _is_file(path))
        self._evidence: dict[_Key, Evidence] = defaultdict(Evidence)
        self._midnight: float | None = None

    @property
    def is_live(self) -> bool:
        return not all(map(_is_file, self.files))

    @property
    def window(self) -> float:
        """Seconds. Unless it was given, it is known once reading has begun."""
        return self.timing.window or INDEX_TIME

    def all_windows(self) -> list[Window]:
        """In order of time, each arc levelled over its whole length."""
        for _ in self._touched(_BATCH):
            if len(self._evidence) > MAX_WINDOWS:
                raise ParameterError(
                    f"the limit is {MAX_WINDOWS} windows: lengthen the window, "
                    "or choose satellites or a stretch of time"
                )
        found = [window for key in sorted(self._evidence) if (window := self._window(key))]
        return windows.with_floors(found)

    def live_windows(self) -> Iterator[Window]:
        """As soon as each is known, levelled by the arc so far. One may come again, bettered."""
        recent: dict[tuple[str, str], deque[Window]] = {}
        for key in self._touched(1):
            if window := self._window(key):
                own = recent.setdefault(
                    (key[1], window.basis), deque(maxlen=2 * windows.NEIGHBOURS)
                )
                own.append(window)
                yield windows.with_floor(window, own)
            self.clock_noise.forget_before(key[0] - 5 * self.window)
            for old in [old for old in self._evidence if abs(old[0] - key[0]) > 5 * self.window]:
                del self._evidence[old]

    def _touched(self, batch: int) -> Iterator[_Key]:
        tracks: dict[tuple[str, str], Track] = {}
        for record in self._records():
            if isinstance(record, Indices):
                yield from self._take_indices(record)
                continue
            name = record.satellite, record.log
            if record.lock < self.options.get("min_lock", _RAW_LOCK):
                self.findings.skipped["samples under the lock-time mask"] += 1
                continue
            if name in tracks and record.time < tracks[name].latest + 1e-5:
                if record.time > tracks[name].latest - 1e-5:
                    self.findings.skipped["repeated samples"] += 1
                    continue
                self.findings.read["steps back in time"] += 1
                yield from self._take_sums(name[0], tracks.pop(name).advance(final=True))
            if name not in tracks:
                sky = functools.partial(self._elevations, name[0])
                tracks[name] = Track(self.timing, batch, self.findings, sky)
            if done := tracks[name].add(record):
                yield from self._take_sums(name[0], done)
        for name, track in tracks.items():
            yield from self._take_sums(name[0], track.advance(final=True))

    def _records(self) -> Iterator[Record]:
        wanted = self.options.get("satellite")
        for path in self.files:
            station = self._receiver
            with self._opened(path, self.findings) as (kind, chunks):
                if kind in (formats.NAVIGATION, formats.BIASES):
                    raise ParameterError(f"holds {kind} data; from a pipe, give it as nav or bias")
                for record in formats.records(kind, chunks, self.findings):
                    if station and station != self._receiver:
                        raise ParameterError(f"is not from station {station}: give one at a time")
                    if self._midnight is None:
                        self._midnight = record.time // DAY * DAY if self.findings.dated else 0
                    self.seen[record.satellite] = (
                        self.seen.get(record.satellite, (record.time,))[0],
                        record.time,
                    )
                    if isinstance(record, Indices) and self._is_wanted(record.time - INDEX_TIME):
                        self.clock_noise.note(record)
                    if not wanted or record.satellite in wanted or record.satellite[0] in wanted:
                        yield record

    @contextlib.contextmanager
    def _opened(
        self, path: stream.Source, findings: Findings
    ) -> Iterator[tuple[str, stream.Chunks]]:
        with located("standard input" if str(path) == "-" else str(path)):
            raw = stream.raw(path, self.stop, self._count)
            kind, chunks = formats.identify(raw, findings, Path(path.name).suffix)
            with contextlib.closing(chunks):
                yield kind, chunks

    def _count(self, size: int) -> None:
        if self._size:
            self._bytes += size
            self.on_progress(min(self._bytes / self._size, 1))

    def _read_aid(self, path: stream.Source, expected: str | None) -> bool:
        """Takes in a file of orbits or biases. Returns whether it holds no observations."""
        try:
            return self._take_aid(path, expected)
        except formats.UnknownFormat:
            if isinstance(path, Path):
                raise
            self.findings.skipped["files of other kinds in a zip archive"] += 1
            return True

    def _take_aid(self, path: stream.Source, expected: str | None) -> bool:
        if expected is None and not _is_file(path) and (path.exists() or str(path) == "-"):
            return False
        findings = Findings()
        with self._opened(path, findings) as (kind, chunks):
            if expected not in (None, kind):
                raise ParameterError(f"holds {kind} data, not {expected}")
            if kind == formats.NAVIGATION:
                for name, orbit in navigation.read(stream.lines(chunks), findings):
                    self.orbits.add(name, orbit)
            elif kind == formats.BIASES:
                self.biases.read(stream.lines(chunks), findings)
            else:
                return False
            if not findings.read and isinstance(path, Path):
                raise ParameterError(f"holds no {kind} data of a system that is used")
        self.findings.read += findings.read
        self.findings.skipped += findings.skipped
        return True

    def _elevations(self, satellite: str, time: Array, logged: Array) -> Array:
        given = self.options.get("position")
        station = earth_centred(*given) if given else self.findings.position
        if self.orbits and station:
            computed = self.orbits.elevation(satellite, time, station)
            logged = np.where(np.isnan(computed), logged, computed)
        logged = np.where(np.abs(logged) <= 90, logged, np.nan)
        return np.where(logged < max(self.options["min_elevation"], 1), -np.inf, logged)

    def _take_sums(self, satellite: str, windows: list[Sums]) -> Iterator[_Key]:
        for sums in windows:
            if self._is_wanted(sums.start):
                evidence = self._evidence[sums.start, satellite]
                if not evidence.sums or sums.count > evidence.sums.count:
                    evidence.sums = sums
                    self.intervals.add(sums.interval)
                    yield sums.start, satellite

    def _take_indices(self, indices: Indices) -> Iterator[_Key]:
        place = np.array([indices.time]), np.array([indices.elevation])
        elevation = float(self._elevations(indices.satellite, *place)[0])
        if math.isinf(elevation):
            self.findings.skipped["indices under the elevation mask"] += 1
            return
        values = {"elevation": elevation}
        for name, settling in (("s4", _S4_LOCK), ("tec", _S4_LOCK), ("sigma_phi", _PHASE_LOCK)):
            value = getattr(indices, name)
            if indices.lock < self.options.get("min_lock", settling) and not math.isnan(value):
                self.findings.skipped["indices under the lock-time mask"] += 1
                value = math.nan
            values[name] = value if abs(value) < (1e30 if name == "tec" else 1e4) else math.nan
        length = max(self.window, INDEX_TIME)
        start = (indices.time - INDEX_TIME / 2) // length * length
        if self._is_wanted(start):
            self._evidence[start, indices.satellite].indices.append(indices._replace(**values))  # type: ignore[arg-type]
            yield start, indices.satellite

    def _is_wanted(self, start: float) -> bool:
        first, last = (
            seconds + (0 if dated else self._midnight or 0)
            for seconds, dated in (
                self.options.get("start", (-math.inf, True)),
                self.options.get("end", (math.inf, True)),
            )
        )
        return first <= start < (last if last > first else last + DAY)

    def _window(self, key: _Key) -> Window | None:
        start, satellite = key
        bias = functools.partial(self._bias_of, satellite, start + self.window / 2)
        evidence = self._evidence[key]
        indices = list(map(self.clock_noise.cleared, evidence.indices))
        window = replace(evidence, indices=indices).window(satellite, start, bias)
        return None if math.isnan(window.tec) and math.isnan(window.tec_sigma) else window

    @property
    def _receiver(self) -> str:
        return self.findings.station[:4].upper()

    def _count_biases(self, satellite: str, signals: tuple[str, str], receiver: str) -> int:
        owners = satellite, satellite[0] + receiver
        return sum(self.biases.of(owner, signals, None) is not None for owner in owners)

    def _bias_of(self, satellite: str, time: float, signals: tuple[str, str]) -> float | None:
        receiver = f"the receiver on {SYSTEM_NAMES[satellite[0]]}"
        owners = {satellite: satellite, receiver: satellite[0] + self._receiver}
        found = {name: self.biases.of(key, signals, time) for name, key in owners.items()}
        self.unknown_biases |= {name for name, value in found.items() if value is None}
        known = [value for value in found.values() if value is not None]
        return sum(known) if known else None


def _is_file(path: stream.Source) -> bool:
    return str(path) != "-" and path.is_file()


def _paths(files: Files) -> list[stream.Source]:
    names = [files] if isinstance(files, str | os.PathLike) else files or []
    paths = (Path(name).expanduser() for name in names if str(name))
    return [member for path in paths for member in stream.members(path)]
