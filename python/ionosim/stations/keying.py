"""A transceiver that is keyed by the level of its audio, and what is noted of its transmissions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.fields import Real

FIELDS = (
    Real("key_level", "the peak level that keys a station", "dBFS", -120, 0, default=-50.0),
    Real(
        "key_hang",
        "how long a station stays keyed after its audio has fallen under the keying level",
        "s",
        1e-3,
        10,
        default=0.02,
    ),
    Real("key_delay", "how much of the start of a transmission is lost", "s", 0, 10, default=0.0),
    Real("turnaround", "how long a station stays deaf after it unkeys", "s", 0, 10, default=0.03),
)
_LONG_AGO = -(2**62)

_JUDGED_TIME = 0.25
_TOLERANCE_DB = 3.0


@dataclass(frozen=True)
class Keying:
    """How a station of `Air` is keyed by the level of its audio, as with VOX.

    Attributes:
        key_level: The peak level that keys the station, in dBFS.
        key_hang: How long it stays keyed after its audio has fallen under that level, in s.
        key_delay: How much of the start of each transmission is lost, in s.
        turnaround: How long it stays deaf after it has unkeyed, in s.
    """

    key_level: float = FIELDS[0].default
    key_hang: float = FIELDS[1].default
    key_delay: float = FIELDS[2].default
    turnaround: float = FIELDS[3].default

    def __post_init__(self) -> None:
        for field in FIELDS:
            object.__setattr__(self, field.name, field.read(getattr(self, field.name)))


class KeyState(NamedTuple):
    """For each sample."""

    keyed: Array
    radiates: Array
    deaf: Array
    began: Array
    """The index at which the latest transmission began."""


class Keyer:
    def __init__(self, keying: Keying, sample_rate: float) -> None:
        self._threshold = 10 ** (keying.key_level / 20)
        self._hang, self._delay, self._turnaround = (
            round(time * sample_rate)
            for time in (keying.key_hang, keying.key_delay, keying.turnaround)
        )
        self._position, self._last_loud, self._began = 0, _LONG_AGO, _LONG_AGO

    def process(self, audio: Array) -> KeyState:
        times = self._position + np.arange(len(audio))
        is_loud = np.abs(audio) > self._threshold
        louds = np.maximum.accumulate(
            np.append(self._last_loud, np.where(is_loud, times, _LONG_AGO))
        )
        begins = is_loud & (times - louds[:-1] > self._hang + 1)
        began = np.maximum.accumulate(np.append(self._began, np.where(begins, times, _LONG_AGO)))
        self._position, self._last_loud, self._began = (
            self._position + len(audio),
            louds[-1],
            began[-1],
        )
        quiet = times - louds[1:]
        keyed = quiet <= self._hang
        radiates = keyed & (times - began[1:] >= self._delay)
        return KeyState(keyed, radiates, quiet <= self._hang + self._turnaround, began[1:])


class Tally:
    """Each station's time on the air, and how much of it was shared."""

    def __init__(self, stations: int) -> None:
        self.keyed = [False] * stations
        self._on_air, self._shared = np.zeros(stations, int), np.zeros(stations, int)
        self._transmissions, self._collisions = _Distinct(stations), _Distinct(stations)

    def add(self, keys: Sequence[KeyState]) -> None:
        self.keyed = [bool(key.keyed[-1]) for key in keys]
        is_crowded = sum(key.keyed.astype(int) for key in keys) > 1
        for station, key in enumerate(keys):
            shared = key.keyed & is_crowded
            self._on_air[station] += np.count_nonzero(key.keyed)
            self._shared[station] += np.count_nonzero(shared)
            self._transmissions.add(station, key.began[key.keyed])
            self._collisions.add(station, key.began[shared])

    def rows(self, sample_rate: float) -> list[dict[str, Any]]:
        return [
            {
                "time_on_air": int(self._on_air[station]) / sample_rate,
                "transmissions": self._transmissions.counts[station],
                "collisions": self._collisions.counts[station],
                "time_in_collision": int(self._shared[station]) / sample_rate,
            }
            for station in range(len(self.keyed))
        ]


class _Distinct:
    """Counts transmissions by their starts, which come in order."""

    def __init__(self, stations: int) -> None:
        self.counts, self._latest = [0] * stations, [-1] * stations

    def add(self, station: int, starts: Any) -> None:
        if len(starts):
            self.counts[station] += int(
                np.count_nonzero(np.diff(starts, prepend=self._latest[station]))
            )
            self._latest[station] = starts[-1]


class LevelWatch:
    """Notices a transmission whose level is far from the one that its SNR rests on.

    It judges the first quarter of a second of each transmission, and speaks only once.
    """

    def __init__(self, sample_rate: float) -> None:
        self._judged = round(_JUDGED_TIME * sample_rate)
        self._began, self._energy, self._count, self._has_spoken = -1, 0.0, 0, False
        self._usual: float | None = None

    def departure(self, audio: Array, key: KeyState, usual_power: float | None) -> float | None:
        """In dB. `usual_power` is that which has been measured before this audio."""
        if self._has_spoken or not key.keyed.any():
            return None
        if (began := key.began[-1]) != self._began:
            self._began, self._usual, self._energy, self._count = began, usual_power, 0.0, 0
        own = audio[key.keyed & (key.began == began)][: self._judged - self._count]
        self._energy += float(np.sum(np.square(own, dtype=float)))
        self._count += len(own)
        if not (self._usual and len(own) and self._count == self._judged):
            return None
        decibels = 10 * math.log10(self._energy / self._count / self._usual)
        self._has_spoken = abs(decibels) > _TOLERANCE_DB
        return decibels if self._has_spoken else None
