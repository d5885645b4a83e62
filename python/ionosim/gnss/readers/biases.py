"""Code biases, from Bias-SINEX."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from ionosim.gnss.records import Findings, gps_seconds
from ionosim.gnss.signals import SECOND_BANDS, tecu_per_metre
from ionosim.physics.constants import LIGHT_SPEED

_Difference = tuple[float, float, str, str, float]
"""From and until when, two signals, and the first one's bias less the second's in s."""


class Biases:
    def __init__(self) -> None:
        self._by_owner: dict[str, list[_Difference]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._by_owner)

    def read(self, lines: Iterator[str], findings: Findings) -> None:
        for line in lines:
            if line[1:4] in ("DSB", "OSB") and line[25:26] == "C" and line[11] in SECOND_BANDS:
                try:
                    if line[65:69].strip() != "ns" or len(line) < 91:
                        raise ValueError(line)
                    span = _time(line[35:49], -math.inf), _time(line[50:64], math.inf)
                    if not abs(value := float(line[70:91])) < 1e4:
                        raise ValueError(line)
                except (ValueError, OverflowError):
                    findings.skipped["damaged or cut-off biases"] += 1
                    continue
                owner = line[11] + (line[15:19].strip().upper() or line[12:14])
                pair = line[26:29].strip(), line[31:34].strip()
                self._by_owner[owner].append((*span, *pair, value * 1e-9))
                findings.read["biases"] += 1

    def of(self, owner: str, signals: tuple[str, str], time: float | None) -> float | None:
        """TECU to add to code TEC for a satellite (G07) or a receiver (GBELE); None if unknown.

        A difference that is not listed is put together from those that are. None is any time.
        """
        rows = self._by_owner.get(owner, ())
        valid = [row[2:] for row in rows if time is None or row[0] <= time <= row[1]]
        steps = valid + [(second, first, -value) for first, second, value in valid]
        reached = {signals[0]: 0.0}
        for _ in range(4):
            further = {b: reached[a] + value for a, b, value in steps if a in reached}
            reached = further | reached
        if signals[1] not in reached:
            return None
        return (
            reached[signals[1]]
            * LIGHT_SPEED
            * tecu_per_metre(signals[1][0], signals[0][0], owner[0])
        )


def _time(text: str, unset: float) -> float:
    year, day, second = map(int, text.split(":"))
    return gps_seconds(datetime(year, 1, 1)) + 86400 * (day - 1) + second if year else unset
