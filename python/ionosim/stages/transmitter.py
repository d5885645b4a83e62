"""The transmitter's ALC and power amplifier. Both act on the complex envelope.

`ahead` is the number of samples from such a stage to the ionosphere's output.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.config import rig_keywords
from ionosim.physics.gain_control import SETTLING, share_per_sample
from ionosim.stages.power import Reference
from ionosim.stages.stage import Stage


class Alc(Stage):
    """A gain that is `alc_overshoot` dB after a pause, and settles to 1 under the signal."""

    def __init__(self, reference: Reference, values: Mapping[str, Any], ahead: int) -> None:
        self._reference, self._ahead = reference, ahead
        self._given = {field.name: field.of(values) for field in rig_keywords.ALC_FIELDS}
        decibels, attack, release = self._given.values()
        self._overshoot = decibels * math.log(10) / 20
        self._shares = [share_per_sample(time, reference.sample_rate) for time in (attack, release)]
        self.time_scale: float = max(attack, release)
        self.settling = math.ceil(SETTLING * self.time_scale * reference.sample_rate)
        self.seek(0)

    @property
    def given(self) -> dict[str, Any]:
        return dict(self._given)

    def process(self, samples: ArrayLike) -> Array:
        signal, (attack, release) = np.array(samples, np.complex64), self._shares
        detected, drive = self._reference.samples, self._reference.drive(self._ahead)
        self._gain: float = _engine.run_alc(
            signal, detected, drive, attack, release, self._overshoot, self._gain
        )
        return signal

    def seek(self, position: int) -> None:
        self._gain = self._overshoot


class Amplifier(Stage):
    """Rapp's model, x/(1 + |x/A|^2p)^(1/2p), where A² is `amplifier_backoff` dB over the signal."""

    def __init__(self, reference: Reference, values: Mapping[str, Any], ahead: int) -> None:
        self._reference, self._ahead = reference, ahead
        self._backoff: float = rig_keywords.AMPLIFIER_BACKOFF.of(values)
        self._smoothness: float = rig_keywords.AMPLIFIER_SMOOTHNESS.of(values)

    @property
    def given(self) -> dict[str, Any]:
        return {"amplifier_backoff": self._backoff, "amplifier_smoothness": self._smoothness}

    def process(self, samples: ArrayLike) -> Array:
        signal, saturation = np.array(samples, np.complex64), 10 ** (self._backoff / 20)
        _engine.compress(signal, self._reference.drive(self._ahead), saturation, self._smoothness)
        return signal

    def seek(self, position: int) -> None:
        """It has no memory."""
