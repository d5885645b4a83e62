"""What the readers give, whatever the format."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from ionosim.gnss.signals import SECOND_BANDS, SYSTEM_NAMES

GPS_EPOCH = datetime(1980, 1, 6)
DAY = 86400
WEEK = 7 * DAY
LATEST = 10000 * WEEK
INDEX_TIME = 60.0
"""Seconds over which receivers compute their indices."""


class Sample(NamedTuple):
    """One satellite at one moment. What the data lacks is NaN."""

    satellite: str
    time: float
    """s since GPS_EPOCH."""
    phase_tec: float
    """TECU, up to a constant."""
    code_tec: float
    wide_lane: float = math.nan
    signals: tuple[str, str] | None = None
    """None if the TEC came ready-made, so that no code bias is to be removed."""
    slipped: bool = False
    lock: float = math.nan
    """s for which both carriers have been tracked."""
    elevation: float = math.nan
    log: str = ""
    """Tells apart the series of a receiver that logs one satellite in several ways."""


class Indices(NamedTuple):
    """A receiver's own summary of the minute up to `time`, on band 1."""

    satellite: str
    time: float
    elevation: float
    lock: float = math.nan
    s4: float = math.nan
    sigma_phi: float = math.nan
    tec: float = math.nan
    second_sigma_phi: float = math.nan
    """On its second signal."""
    s4_noise: float = math.nan
    """The S4 of thermal noise, which has been taken out of `s4`."""


Record = Sample | Indices


@dataclass
class Findings:
    """What reading brought to light, besides the records."""

    read: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)
    skipped_systems: set[str] = field(default_factory=set)
    station: str = ""
    position: tuple[float, ...] | None = None
    """Earth-centred x, y and z in m."""
    dated: bool = True
    """False if the times are bare seconds."""
    count_biases: Callable[[str, tuple[str, str]], int] = lambda satellite, signals: 0
    """For how many of the satellite and the receiver the bias of these signals is known."""

    def preferred(self, satellite: str, pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
        """The pairs of signals whose biases are known come first."""
        return sorted(pairs, key=lambda pair: -self.count_biases(satellite, pair))

    def uses(self, system: str) -> bool:
        if system not in SECOND_BANDS:
            self.skipped_systems.add(SYSTEM_NAMES.get(system, "unknown"))
        return system in SECOND_BANDS


def gps_seconds(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - GPS_EPOCH).total_seconds()


def calendar(seconds: float) -> datetime:
    return GPS_EPOCH + timedelta(seconds=round(seconds, 3))


def corrected_s4(total: float, noise: float) -> float:
    if not 0 <= total < 10:
        return math.nan
    return math.sqrt(max(total**2 - noise**2, 0)) if 0 <= noise < 10 else total
