"""A record beside what the engine makes of the scenario that was fitted to it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis.intensity import FACTOR_TOLERANCE, S4_TOLERANCE, Intensity
from ionosim.config.link import Result
from ionosim.stages.chain import Chain

_RUNS = 3
_NAMES = {"s4": "S4", "fades": "rate of 10 dB fades", "correlation_time": "correlation time"}


@dataclass(frozen=True, eq=False)
class Comparison:
    rate: float
    """Of the gains, per s."""
    record_gains: Array
    replay_gains: Array
    """Of the first run."""
    record: Intensity
    replay: Intensity
    """The median of the runs, each as long as the record."""

    @classmethod
    def of(
        cls,
        gains: Array,
        rate: float,
        keywords: dict[str, Any],
        progress: Callable[[float], object],
    ) -> "Comparison":
        runs = []
        for seed in range(_RUNS):
            chain = Chain(rate, seed=seed, on_warning=None, **keywords)
            runs.append(chain.apply(np.ones(len(gains), np.complex64)))
            progress(len(runs) / _RUNS)
        record, *replays = (Intensity.of(np.abs(each) ** 2, rate) for each in (gains, *runs))
        return cls(rate, gains, runs[0], record, Intensity.typical(replays))

    @property
    def parted(self) -> list[str]:
        """The figures in which the replay is beyond the tolerance."""
        return [name for name, miss in self.replay.misses(self.record).items() if miss > 1]

    def rows(self) -> list[list[Result]]:
        return [
            [
                Result("of", "", name),
                Result("s4", "S4", each.s4),
                Result("fades_per_hour", "10 dB fades an hour", self._per_hour(each)),
                Result("correlation_time", "intensity's correlation time", _time(each), "s"),
            ]
            for name, each in (("record", self.record), ("replay", self.replay))
        ]

    def notes(self) -> Iterator[str]:
        for name in self.parted:
            ours, theirs = (self._text(name, each) for each in (self.replay, self.record))
            limit = f"{S4_TOLERANCE}" if name == "s4" else f"a factor of {FACTOR_TOLERANCE}"
            yield (
                f"the replay does not match the record: its {_NAMES[name]} is {ours} against "
                f"{theirs}, which is more than {limit} off; --save-gains keeps the fades themselves"
            )

    def _per_hour(self, intensity: Intensity) -> float:
        return intensity.fades * 3600 * self.rate / len(self.record_gains)

    def _text(self, name: str, intensity: Intensity) -> str:
        if name == "fades":
            return f"{self._per_hour(intensity):.0f} an hour"
        return f"{intensity.s4:.2f}" if name == "s4" else pretty(intensity.correlation_time, "s", 2)


def _time(intensity: Intensity) -> float | None:
    return None if math.isnan(intensity.correlation_time) else intensity.correlation_time
