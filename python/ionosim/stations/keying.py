"""A transceiver that is keyed by the level of its audio."""

from dataclasses import dataclass
from typing import NamedTuple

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
