"""RINEX 2, 3 and 4 observations."""

import functools
import itertools
import math
import re
from collections.abc import Iterator
from datetime import datetime

from ionosim.errors import ParameterError
from ionosim.gnss import signals
from ionosim.gnss.readers.binary import ONE_FREQUENCY
from ionosim.gnss.records import LATEST, Findings, Sample, gps_seconds
from ionosim.gnss.signals import SECOND_BANDS, Signal

_EPOCH_2 = re.compile(r"(?:(?: [ \d]\d){5} [ \d]\d\.\d{7}| {26})  ([0-6])([ \d]{2}\d)")
_EPOCH_3 = re.compile(r">.{28}  ([0-6])([ \d]{2}\d)")
_LONGEST_HEADER = 20_000
_FIELD = 16
_POWER_FAILED, _SLIP_RECORDS = 1, 6
_MODES_2 = {
    "G": {"C1": "C", "P1": "W", "P2": "W", "C2": "XLS", "C5": "XQ"},
    "R": {"C1": "C", "P1": "P", "C2": "C", "P2": "P"},
    "E": {"C1": "XC", "C5": "XQ", "C7": "XQ", "C8": "XQ"},
    "J": {"C1": "C", "C2": "XL", "C5": "XQ"},
    "C": {"C1": "X", "C2": "I", "C6": "I", "C7": "I"},
}
"""RINEX 2 leaves the tracking mode open. The bias file may tell which of these it is."""
_SLOT = re.compile(r"R([ \d]\d) ([ -]\d)")

Place = tuple[str, int, int | None, float, float]
"""A signal's name, the columns of its phase and its code, and what each was multiplied by."""
_Reading = tuple[Signal, bool]
"""With whether it has lost lock."""


def read(lines: Iterator[str], findings: Findings) -> Iterator[Sample]:
    header = _Header(findings)
    for line in itertools.islice(lines, _LONGEST_HEADER):
        if "END OF HEADER" in line:
            break
        header.take(line)
    else:
        raise ParameterError("is cut off or damaged: its header has no END OF HEADER")
    if not header.types:
        raise ParameterError("lists no types of observation in its header")
    for epoch, flag, count, body in _epochs(lines, header.old, findings):
        if flag > _POWER_FAILED:
            findings.skipped["event records"] += 1
            for line in body if flag != _SLIP_RECORDS else ():
                header.take(line)
        elif (time := epoch_time(epoch[1:29] if not header.old else epoch[:26])) is None:
            findings.skipped["epochs with a bad time"] += 1
        else:
            findings.read["RINEX epochs"] += 1
            rows = _rows_2(epoch, count, body, header) if header.old else _rows_3(count, body)
            if len(rows) < count:
                findings.skipped["records missing from cut-off epochs"] += count - len(rows)
            for name, row in rows:
                if sample := _sample(name, row, time, flag == _POWER_FAILED, header):
                    yield sample


def epoch_time(text: str) -> float | None:
    """From year, month, day, hour, minute and second."""
    try:
        *whole, second = text.split()
        year, month, day, hour, minute = map(int, whole)
        year += 0 if year > 99 else 2000 if year < 80 else 1900
        time = gps_seconds(datetime(year, month, day, hour, minute)) + float(second)
    except (ValueError, OverflowError):
        return None
    return time if 0 <= time < LATEST else None


class _Header:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.old, self._version = findings, False, 0.0
        self.channels: dict[str, int] = {}
        """GLONASS's frequency numbers."""
        self.types: dict[str, list[str]] = {}
        self._scales: dict[tuple[str, str], float] = {}
        self._system, self._scaled = "", ("", 1.0)
        self.pairs = functools.cache(self._pairs)

    def take(self, line: str) -> None:
        try:
            self._take(line.rstrip(), line[:60])
        except (ValueError, IndexError):
            self.findings.skipped["damaged header lines"] += 1
        self.pairs.cache_clear()

    def _take(self, line: str, content: str) -> None:
        if line.endswith("RINEX VERSION / TYPE"):
            self._version = float(content[:9])
            self.old = self._version < 3
        elif line.endswith("GLONASS SLOT / FRQ #"):
            self.channels |= {f"R{int(slot):02}": int(k) for slot, k in _SLOT.findall(content)}
        elif line.endswith("MARKER NAME"):
            self.findings.station = content.strip()
        elif line.endswith("APPROX POSITION XYZ"):
            position = tuple(float(content[n : n + 14]) for n in (0, 14, 28))
            self.findings.position = position if 6e6 < math.hypot(*position) < 7e6 else None
        elif line.endswith(("# / TYPES OF OBSERV", "SYS / # / OBS TYPES")):
            if content[:6].strip():
                self._system = "" if self.old else content[0]
                self.types[self._system] = []
            self.types.setdefault(self._system, []).extend(content[6:].split())
        elif line.endswith("SYS / SCALE FACTOR"):
            if content[0] != " ":
                self._scaled = content[0], max(int(content[1:6]), 1)
            system, factor = self._scaled
            self._scales |= {(system, name): factor for name in content[10:].split() or [""]}

    def _pairs(self, satellite: str) -> list[tuple[Place, Place]]:
        """Where the pairs of signals that give TEC stand, best first."""
        system = satellite[0]
        types = self.types.get("" if self.old else system, [])
        column = {name: _FIELD * index for index, name in enumerate(types) if len(name) > 1}
        found = {name[1:]: (name, "C" + name[1:]) for name in column if name[0] == "L" and name[1:]}
        if self.old:
            coded = {
                code[1] + mode: (f"L{code[1]}", code)
                for code, modes in _MODES_2[system].items()
                for mode in modes
                if code in column and f"L{code[1]}" in column
            }
            found = coded | {
                f"{band}X": pair for band, pair in found.items() if band not in "".join(coded)
            }
        elif system == "C" and self._version < 3.025:  # these called BeiDou's B1I band 1
            found = {name.replace("1", "2"): pair for name, pair in found.items()}

        def place(name: str) -> Place:
            phase, code = found[name]
            common = self._scales.get((system, ""), 1.0)
            scales = [self._scales.get((system, kind), common) for kind in (phase, code)]
            return name, column[phase], column.get(code), scales[0], scales[1]

        pairs = self.findings.preferred(satellite, signals.pairs(system, found))
        return [(place(first), place(second)) for first, second in pairs]


def _epochs(
    lines: Iterator[str], old: bool, findings: Findings
) -> Iterator[tuple[str, int, int, list[str]]]:
    """Each epoch's line, flag, count and further lines. Damage costs no more than its epoch."""
    pattern, current, body = _EPOCH_2 if old else _EPOCH_3, None, list[str]()
    for line in lines:
        if match := pattern.match(line):
            if current:
                yield *current, body
            current, body = (line, int(match[1]), int(match[2].replace(" ", "0"))), []
        elif current and len(body) < _LONGEST_HEADER and (old or line[:1] != ">"):
            body.append(line)
        elif line.strip():
            if current:
                yield *current, body
            current = None
            findings.skipped["damaged or cut-off epoch lines"] += 1
    if current:
        yield *current, body


def _rows_3(count: int, body: list[str]) -> list[tuple[str, str]]:
    return [(line[:3], line[3:]) for line in body if line.strip()][:count]


def _rows_2(epoch: str, count: int, body: list[str], header: _Header) -> list[tuple[str, str]]:
    more, each = max(count - 1, 0) // 12, max(math.ceil(len(header.types.get("", ())) / 5), 1)
    names = "".join(line[32:68].ljust(36) for line in (epoch, *body[:more]))
    text = "".join(line[:80].ljust(80) for line in body[more:])
    if len(body) < more + count * each:  # which satellite lost a line cannot be told
        return []
    if text[80 * each * count :].strip():
        header.findings.skipped["damaged or cut-off epoch lines"] += 1
    return [(names[3 * n :][:3], text[80 * each * n :][: 80 * each]) for n in range(count)]


def _sample(name: str, row: str, time: float, restarted: bool, header: _Header) -> Sample | None:
    findings, system = header.findings, name[:1].replace(" ", "G")
    try:
        if system not in signals.SYSTEM_NAMES or not name[1:].strip().isdecimal():
            raise ValueError(name)
        if system not in SECOND_BANDS and not findings.uses(system):
            return None
        if -len(row.rstrip()) % _FIELD > 2:  # a value, then up to two flags
            raise ValueError(row)
        satellite = f"{system}{int(name[1:]):02}"
        pair = _best(row, header.pairs(satellite))
    except ValueError:
        findings.skipped["damaged or cut-off records"] += 1
        return None
    if not pair:
        findings.skipped[ONE_FREQUENCY] += 1
        return None
    (first, first_lost), (second, second_lost) = pair
    return Sample(
        satellite,
        time,
        *signals.combine(first, second, system, header.channels.get(satellite)),
        (first.name, second.name),
        restarted or first_lost or second_lost,
    )


def _best(row: str, pairs: list[tuple[Place, Place]]) -> tuple[_Reading, _Reading] | None:
    """The first pair with phases and codes, or else with phases."""
    fallback = None
    for first, second in pairs:
        if (one := _reading(row, first)) and (other := _reading(row, second)):
            if not math.isnan(one[0].code + other[0].code):
                return one, other
            fallback = fallback or (one, other)
    return fallback


def _reading(row: str, place: Place) -> _Reading | None:
    name, phase_at, code_at, phase_scale, code_scale = place
    if not (phase := _value(row, phase_at)):
        return None
    code = 0.0 if code_at is None else _value(row, code_at)
    lost_lock = row[phase_at + 14 : phase_at + 15] in ("1", "3", "5", "7")
    return Signal(name, phase / phase_scale, code / code_scale or math.nan), lost_lock


def _value(row: str, start: int) -> float:
    """0 if it is missing. The place of the point shows whether the field is whole."""
    text = row[start : start + 14]
    if not text.strip():
        return 0.0
    if text[10:11] != "." or not text[11:].isdecimal() or len(text) < 14:
        raise ValueError(text)
    return float(text)
