"""GNSS signals, by their RINEX names, and what two of them tell about TEC."""

import functools
import itertools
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
"""Hz, by band, but for those of `_OWN_CARRIERS`."""
_OWN_CARRIERS = {"R1": 1602e6, "R2": 1246e6, "C2": 1561.098e6, "C6": 1268.52e6}
_GLONASS_STEP = 0.5625 / 1602
_FIRST_BANDS = {"C": "21"}
SECOND_BANDS = {"G": "25", "E": "578", "J": "25", "R": "2", "C": "6758"}
"""The systems in use, and the bands that may go with the first, best first."""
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
    """The signals near 1.6 GHz and those that may go with them, each best first."""
    firsts = _FIRST_BANDS.get(system, "1")
    bands = firsts + SECOND_BANDS[system]
    known = sorted(
        (name for name in names if name[0] in bands),
        key=lambda name: (bands.index(name[0]), (_TRACKING + name[1:]).find(name[1:])),
    )
    return [n for n in known if n[0] in firsts], [n for n in known if n[0] not in firsts]


def pairs(system: str, names: Iterable[str]) -> list[tuple[str, str]]:
    """All that give TEC, best first."""
    return list(itertools.product(*ranked(system, names)))


def carrier(system: str, band: str, channel: int | None = None) -> float:
    """Hz. `channel` is GLONASS's frequency number, without which that is 0.25 % uncertain."""
    nominal = _OWN_CARRIERS.get(system + band) or CARRIERS[band]
    return nominal * (1 + _GLONASS_STEP * channel) if system == "R" and channel else nominal


def main_carrier(system: str) -> float:
    """Hz of the signal on which a receiver gives its indices."""
    return carrier(system, _FIRST_BANDS.get(system, "1")[0])


def tecu_per_metre(
    second_band: str, first_band: str = "1", system: str = "G", channel: int | None = None
) -> float:
    """TEC for each metre by which the second band is delayed more than the first."""
    return _tecu_per_metre(*(carrier(system, band, channel) for band in (first_band, second_band)))


@functools.cache
def _tecu_per_metre(high: float, low: float) -> float:
    delays = [satellite.group_delay(satellite.TECU, frequency) for frequency in (high, low)]
    # Geodesy's 40.308, and with it all published GNSS TEC, against the 40.4 of the link's formulas.
    return float(40.4 / 40.308 / (LIGHT_SPEED * (delays[1] - delays[0])))


def combine(
    first: Signal, second: Signal, system: str = "G", channel: int | None = None
) -> tuple[float, float, float]:
    """Phase TEC and code TEC in TECU, and the Melbourne-Wübbena wide lane in cycles.

    The range drops out of TEC whatever GLONASS's channel is, but out of the wide lane only if
    that is known.
    """
    high, low = carrier(system, first.name[0], channel), carrier(system, second.name[0], channel)
    scale = _tecu_per_metre(high, low)
    narrow_lane = (high * first.code + low * second.code) / (high + low)
    wide_lane = first.phase - second.phase - narrow_lane * (high - low) / LIGHT_SPEED
    return (
        scale * LIGHT_SPEED * (first.phase / high - second.phase / low),
        scale * (second.code - first.code),
        math.nan if system == "R" and channel is None else wide_lane,
    )


def known(value: float) -> float | None:
    return value if math.isfinite(value) else None
