"""A plain table of time and slant TEC, with the satellite and its elevation if known."""

import itertools
import math
import re
from collections.abc import Iterator
from datetime import datetime

from ionosim._util import units
from ionosim._util.table import Columns, under_heading
from ionosim.errors import ParameterError, shown
from ionosim.gnss.records import DAY, LATEST, Findings, Sample, gps_seconds

_NAMES = {
    "time": ("time", "time_s", "t", "seconds", "epoch", "timestamp", "datetime"),
    "tec": ("tec", "stec", "slant_tec", "tec_tecu"),
    "satellite": ("satellite", "sat", "sv", "sv_id", "svid", "prn"),
    "elevation": ("elevation", "el", "elev"),
}
_TWO_NUMBERS = re.compile(r" *[+-]?\d[\d.eE+-]* *([,;\t]) *[+-]?\d[\d.eE+-]* *")
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)[T ]+(.*?) ?(?:Z|UTC|GPST?|\+00:?00)?")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?")
_SATELLITE = re.compile(r"([A-Za-z]?) ?(\d{1,3})")
_UNNAMED = "TEC"
_LARGEST_TEC = 990
"""Above any real one, and below the 999 that stands for none."""


def begins(line: str) -> bool:
    """Whether this line is the heading, or the first row of a table that has none."""
    try:
        return bool(_TWO_NUMBERS.fullmatch(line)) or _is_heading(Columns.from_heading(line).names)
    except ParameterError:
        return False


def read(lines: Iterator[str], findings: Findings) -> Iterator[Sample]:
    lines = _with_heading(lines)
    first_fault, good, latest = "", 0, 0.0
    for where, columns, line in under_heading(lines, _is_heading, "the columns time and tec"):
        try:
            if cells := columns.with_units(line):
                sample, is_dated = _sample(cells, latest)
                if good and is_dated != findings.dated:
                    raise ValueError("its time is not written like those before")
                latest, findings.dated = sample.time, is_dated
                yield sample
                good += 1
                findings.read["CSV rows"] += 1
        except ValueError as error:
            first_fault = first_fault or f"{where}: {error}"
            findings.skipped[f"unreadable rows (the first: {first_fault})"] += 1
    if first_fault and not good:
        raise ParameterError(first_fault)


def clock_seconds(text: str) -> float | None:
    """Since midnight, from 21:30 or 21:30:15.5."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    return 3600 * int(match[1]) + 60 * int(match[2]) + float((match[3] or "0").replace(",", "."))


def dated_seconds(text: str) -> float | None:
    """Since the GPS epoch, from 2024-01-10 21:30:15."""
    match = _DATE.fullmatch(text)
    if not match or (clock := clock_seconds(match[4])) is None:
        return None
    return gps_seconds(datetime(int(match[1]), int(match[2]), int(match[3]))) + clock


def _with_heading(lines: Iterator[str]) -> Iterator[str]:
    above = []
    for line in itertools.islice(lines, 200):
        if match := _TWO_NUMBERS.fullmatch(line):
            above = [f"time{match[1]}tec"]
        above.append(line)
        if begins(line):
            break
    return itertools.chain(above, lines)


def _is_heading(names: list[str]) -> bool:
    return all(set(names) & set(_NAMES[needed]) for needed in ("time", "tec"))


def _sample(cells: dict[str, str], latest: float) -> tuple[Sample, bool]:
    """And whether its time has a date."""
    time, tec, name, elevation = (
        next((cells[name] for name in names if name in cells), "") for names in _NAMES.values()
    )
    seconds = dated_seconds(time.split(" GPS")[0].split(" UTC")[0]) if ":" in time else None
    is_dated = seconds is not None
    if seconds is None and (clock := clock_seconds(time)) is not None:
        seconds = clock + DAY * max(round((latest - clock) / DAY), 0)  # past midnight
    elif seconds is None:
        seconds = _number("time", time, "s", LATEST, ", or a time such as 2024-01-10 21:30:15")
    if not abs(seconds) <= LATEST:
        raise ValueError(f"time = {shown(time)} is out of range")
    match = _SATELLITE.fullmatch(name)
    if name and not match:
        raise ValueError(f"satellite = {shown(name)} is no name such as G07")
    value = _number("tec", tec, "TECU", _LARGEST_TEC)
    sample = Sample(
        f"{match[1].upper() or 'G'}{int(match[2]):02}" if match else _UNNAMED,
        seconds,
        value,
        value,
        elevation=_number("elevation", elevation, "deg", 90) if elevation else math.nan,
    )
    return sample, is_dated


def _number(name: str, text: str, unit: str, limit: float, otherwise: str = "") -> float:
    try:
        if abs(value := units.parse(text, unit)) <= limit:
            return value
    except ValueError:
        pass
    raise ValueError(f"{name} = {shown(text)} is not a number in {unit} up to {limit:g}{otherwise}")
