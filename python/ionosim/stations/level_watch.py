"""Noticing a transmission whose level is far from the one that its SNR rests on."""

import math

import numpy as np

from ionosim._util.arrays import Array
from ionosim.stations.keying import KeyState

_JUDGED_TIME = 0.25
_TOLERANCE_DB = 3.0


class LevelWatch:
    """It judges the first quarter of a second of each transmission, and speaks only once."""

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
