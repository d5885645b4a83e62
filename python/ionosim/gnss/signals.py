"""GNSS signals, by their RINEX names, and what two of them tell about TEC."""

import functools
import math
from collections.abc import Iterable
from typing import NamedTuple

from ionosim.physics import satellite
from ionosim.physics.constants import LIGHT_SPEED

SYSTEM_NAMES = {
    "G": "GPS",
    "E": "Galileo",
    "J": "QZSS",
    "R": "GLONASS",
    "C": "BeiDou",
    "S": "SBAS",
    "I": "NavIC",
}
CARRIERS = {"1": 1575.42e6, "2": 1227.6e6, "5": 1176.45e6, "7": 1207.14e6, "8": 1191.795e6}
"""Hz, by band."""
SECOND_BANDS = {"G": "25", "E": "578", "J": "25"}
"""The systems in use, and the bands that may go with band 1, best first."""
_TRACKING = "CWPYLSXQIBDZ"
"""Tracking modes, best first."""


class Signal(NamedTuple):
    name: str
    """Band and tracking mode, such as 2W."""
    phase: float
    """Cycles; it grows with the range."""
    code: float
    """m, or NaN."""


def ranked(system: str, names: Iterable[str]) -> tuple[list[str], list[str]]:
    """The signals on band 1 and those that may go with them, each best first."""
    bands = "1" + SECOND_BANDS[system]
    known = sorted(
        (name for name in names if name[0] in bands),
        key=lambda name: (bands.index(name[0]), (_TRACKING + name[1:]).find(name[1:])),
    )
    return [name for name in known if name[0] == "1"], [name for name in known if name[0] != "1"]


@functools.cache
def tecu_per_metre(second_band: str) -> float:
    """TEC for each metre by which this band is delayed more than band 1."""
    delays = [satellite.group_delay(satellite.TECU, CARRIERS[band]) for band in ("1", second_band)]
    # Geodesy's 40.308, and with it all published GNSS TEC, against the 40.4 of the link's formulas.
    return float(40.4 / 40.308 / (LIGHT_SPEED * (delays[1] - delays[0])))


def combine(first: Signal, second: Signal) -> tuple[float, float, float]:
    """Phase TEC and code TEC in TECU, and the Melbourne-Wübbena wide lane in cycles."""
    high, low, scale = CARRIERS["1"], CARRIERS[second.name[0]], tecu_per_metre(second.name[0])
    narrow_lane = (high * first.code + low * second.code) / (high + low)
    return (
        scale * LIGHT_SPEED * (first.phase / high - second.phase / low),
        scale * (second.code - first.code),
        first.phase - second.phase - narrow_lane * (high - low) / LIGHT_SPEED,
    )


def known(value: float) -> float | None:
    return value if math.isfinite(value) else None
