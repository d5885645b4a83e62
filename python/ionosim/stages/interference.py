"""Another station at the receiver's antenna."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.config.fields import Real
from ionosim.stages.reference import Level, Reference
from ionosim.stages.stage import Stage
from ionosim.stages.waveforms import Waveform


class Interference(Stage):
    """Adds one waveform to every branch, in place. Any rows of gains stay as they are.

    Args:
        decibels: The keyword of its level.
        lag: Samples by which the signal has been delayed so far.
        fades_in: Whether it joins a stream that is already running.
    """

    def __init__(
        self, reference: Reference, waveform: Waveform, decibels: Real, lag: int, fades_in: bool
    ) -> None:
        self._reference, self._lag = reference, lag
        self.waveform, self.decibels = waveform, decibels
        self._level = Level(reference, decibels, reference.ionosphere.latency, fades_in)

    @property
    def given(self) -> dict[str, Any]:
        return {self.decibels.name: self.decibels.of(self._reference.values)}

    def process(self, samples: ArrayLike) -> Array:
        rows, reference = np.asarray(samples), self._reference
        levels = self._level.of_piece().astype(np.float32)
        if levels.any():
            added = self.waveform.read(reference.position - self._lag, len(levels))
            rows[: reference.ionosphere.branches] += added * levels
        return rows

    def seek(self, position: int) -> None:
        self._level.restart()
