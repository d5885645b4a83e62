"""Septentrio's ISMR: a row of indices for each satellite and minute."""

import math
import re
from collections.abc import Iterator

from ionosim.gnss.records import WEEK, Findings, Indices, corrected_s4

ROW = re.compile(r' *"?\d{3,4}"? *([,;\t]) *"?\d+(?:\.0*)?"? *\1 *"?\d+"? *\1[^,;\t]*\1')
_SYSTEMS = (
    ("G", 1, 37, 1),
    ("R", 38, 61, 1),
    ("R", 63, 68, 25),
    ("E", 71, 106, 1),
    ("S", 120, 140, 20),
    ("C", 141, 180, 1),
    ("J", 181, 190, 1),
    ("C", 223, 245, 41),
)
"""The first and the last SVID of each range, and the number of its first satellite."""
_COLUMNS, _SECOND_SIGMA_PHI = 39, 38
_ELEVATION, _S4, _S4_NOISE, _SIGMA_PHI, _LOCK = 5, 7, 8, 13, 24
_TECS = slice(16, 24, 2)


def read(lines: Iterator[str], findings: Findings) -> Iterator[Indices]:
    width = 0
    for line in lines:
        if not (match := ROW.match(line)):
            if line.strip(" ,;\t"):
                findings.skipped["lines that are no ISMR row"] += 1
            continue
        cells = line.replace('"', "").split(match[1])[:_COLUMNS]
        width = max(width, min(len(cells), _LOCK + 1))
        try:
            if len(cells) < width:
                raise ValueError(line)
            row = [float(cell.strip().replace(",", ".") or "nan") for cell in cells]
            if row[1] > WEEK:
                raise ValueError(line)
        except ValueError:
            findings.skipped["damaged or cut-off records"] += 1
            continue
        findings.read["ISMR rows"] += 1
        row += [math.nan] * (_COLUMNS - len(row))
        ranges = ((s, int(row[2]) - a + n) for s, a, b, n in _SYSTEMS if a <= row[2] <= b)
        system, number = next(ranges, ("?", 0))
        if findings.uses(system):
            tecs = [tec for tec in row[_TECS] if math.isfinite(tec)]
            yield Indices(
                f"{system}{number:02}",
                row[0] * WEEK + row[1],
                row[_ELEVATION],
                row[_LOCK],
                corrected_s4(row[_S4], row[_S4_NOISE]),
                row[_SIGMA_PHI],
                sum(tecs) / len(tecs) if tecs else math.nan,
                row[_SECOND_SIGMA_PHI],
                row[_S4_NOISE],
            )
