"""RINEX 2, 3 and 4 navigation files."""

import re
from collections.abc import Iterator

import numpy as np

from ionosim.gnss.orbits import Orbit
from ionosim.gnss.readers.rinex import epoch_time
from ionosim.gnss.records import WEEK, Findings
from ionosim.gnss.signals import SECOND_BANDS

_START_2 = re.compile(r"()([ \d]\d)((?: [ \d]\d){5}[ \d]{3}\.\d)")
_START_3 = re.compile(r"([A-Z])([ \d]\d) (\d{4}(?: [ \d]\d){5})")
# The messages of RINEX 4 that keep the layout of RINEX 3.
_SAME_LAYOUT = re.compile(r"> EPH \S+ +([LIF]NAV|FDMA|D[12])")
_LINES, _GLONASS_LINES = 5, 3
_SYSTEMS_2 = {"N": "G", "E": "E", "L": "E", "G": "R"}
_GPS_AHEAD_OF_UTC = 18
"""s, since 2017. In one of them a satellite moves by a hundredth of a degree."""
_WIDTH = 19


def read(lines: Iterator[str], findings: Findings) -> Iterator[tuple[str, Orbit]]:
    """Each satellite's name and orbit."""
    first = next((line for line in lines if line.strip()), "")
    old = first.split()[0].startswith(("1", "2")) if first else False
    if old and first[20:21] not in _SYSTEMS_2:
        return
    system = _SYSTEMS_2.get(first[20:21], "G")
    start, body, wanted = None, list[str](), True
    for line in lines:
        if line.startswith(">"):
            wanted = bool(_SAME_LAYOUT.match(line))
        elif match := (_START_2 if old else _START_3).match(line):
            if start:
                findings.skipped["damaged or cut-off orbits"] += 1
            start, body = match if wanted and (match[1] or system) in SECOND_BANDS else None, []
        elif start and line.strip():
            body.append(line[3 if old else 4 :])
            name = f"{start[1] or system}{int(start[2]):02}"
            if len(body) == (_GLONASS_LINES if name[0] == "R" else _LINES):
                if orbit := _orbit(name, epoch_time(start[3]), body):
                    findings.read["orbits"] += 1
                    yield name, orbit
                else:
                    findings.skipped["damaged or cut-off orbits"] += 1
                start = None
    if start:
        findings.skipped["damaged or cut-off orbits"] += 1


def _orbit(name: str, clock_epoch: float | None, body: list[str]) -> Orbit | None:
    def at(line: int, place: int, limit: float) -> float:
        text = body[line][_WIDTH * place :][:_WIDTH]
        if len(text) < _WIDTH or not abs(value := float(text.upper().replace("D", "E"))) <= limit:
            raise ValueError(text)
        return value

    if clock_epoch is None:
        return None
    try:
        if name[0] == "R":
            position, velocity = (1e3 * np.array([at(n, k, 5e4) for n in range(3)]) for k in (0, 1))
            is_in_orbit = 2e7 < np.linalg.norm(position) < 3e7 and np.linalg.norm(velocity) < 4e3
            epoch = clock_epoch + _GPS_AHEAD_OF_UTC
            return Orbit.from_state(epoch, position, velocity) if is_in_orbit else None
        orbit = Orbit(
            epoch=clock_epoch + (at(2, 0, WEEK) - clock_epoch + WEEK / 2) % WEEK - WEEK / 2,
            root_axis=at(1, 3, 7000),
            eccentricity=at(1, 1, 0.3),
            mean_anomaly=at(0, 3, 7),
            motion_offset=at(0, 2, 1e-6),
            perigee=at(3, 2, 7),
            inclination=at(3, 0, 7),
            inclination_rate=at(4, 0, 1e-6),
            node=at(2, 2, 7),
            node_rate=at(3, 3, 1e-6),
        )
        if orbit.root_axis < 4000:
            return None
        return orbit.of_beidou(not 5 < int(name[1:]) < 59) if name[0] == "C" else orbit
    except ValueError:
        return None
