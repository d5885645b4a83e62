"""Lowering a signal so that the peaks of fading and noise fit into a converter's full scale."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.config.fields import Real
from ionosim.stages.stage import Stage

HEADROOM = Real(
    "headroom",
    "by how much the output is lowered",
    "dB",
    -60,
    120,
    unset="as much as integer samples or a radio need",
)


class Headroom(Stage):
    """Scales the signal by −`headroom` dB."""

    def __init__(self, headroom: float | str) -> None:
        self._decibels = HEADROOM.read(headroom)
        self.scale = np.float32(10 ** (-self._decibels / 20))

    @property
    def given(self) -> dict[str, Any]:
        return {"headroom": self._decibels}

    def process(self, samples: ArrayLike) -> Array:
        return np.asarray(samples) * self.scale

    def seek(self, position: int) -> None:
        """It has no memory."""
