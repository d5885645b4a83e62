"""Each station's time on the air, and how much of it was shared."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ionosim.stations.keying import KeyState


class Tally:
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
