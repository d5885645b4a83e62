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
from ionosim.automation.changes import Change
from ionosim.config.rig_keywords import ALC_FIELDS, AMPLIFIER_BACKOFF, AMPLIFIER_SMOOTHNESS
from ionosim.physics.gain_control import SETTLING, share_per_sample
from ionosim.stages.power import Reference
from ionosim.stages.stage import Stage


class Alc(Stage):
    """A gain that is `alc_overshoot` dB after a pause, and settles to 1 under the signal."""

    def __init__(self, reference: Reference, values: Mapping[str, Any], ahead: int) -> None:
        self._reference, self._ahead = reference, ahead
        self.retune(values)
        self._gain = 0.0 if reference.ionosphere.changes.is_passing else self._overshoot

    def retune(self, values: Mapping[str, Any]) -> None:
        """The gain moves to its new aim by itself, and so needs no crossfade."""
        self._given = {field.name: field.of(values) for field in ALC_FIELDS}
        (decibels, attack, release), rate = self._given.values(), self._reference.sample_rate
        self._overshoot: float = decibels * math.log(10) / 20
        self._shares = [share_per_sample(time, rate) for time in (attack, release)]
        self.time_scale: float = max(attack, release)
        self.settling = math.ceil(SETTLING * self.time_scale * rate)

    @property
    def given(self) -> dict[str, Any]:
        return dict(self._given)

    def process(self, samples: ArrayLike) -> Array:
        signal, (attack, release) = np.array(samples, np.complex64), self._shares
        detected, drive = self._reference.samples, self._reference.drive(self._ahead)
        self._gain = _engine.run_alc(
            signal, detected, drive, attack, release, self._overshoot, self._gain
        )
        return signal

    def seek(self, position: int) -> None:
        self._gain = self._overshoot


class Amplifier(Stage):
    """Rapp's model, x/(1 + |x/A|^2p)^(1/2p), where A² is `amplifier_backoff` dB over the signal."""

    def __init__(self, reference: Reference, ahead: int) -> None:
        self._reference, self._ahead = reference, ahead

    @property
    def given(self) -> dict[str, Any]:
        values = self._reference.ionosphere.changes.latest.values
        return {field.name: field.of(values) for field in (AMPLIFIER_BACKOFF, AMPLIFIER_SMOOTHNESS)}

    def process(self, samples: ArrayLike) -> Array:
        drive = self._reference.drive(self._ahead)

        def compressed(change: Change) -> Array:
            signal = np.array(samples, np.complex64)
            if (backoff := AMPLIFIER_BACKOFF.of(change.values)) is not None:
                smoothness = AMPLIFIER_SMOOTHNESS.of(change.values)
                _engine.compress(signal, drive, 10 ** (backoff / 20), smoothness)
            return signal

        return self._reference.traced(compressed).astype(np.complex64, copy=False)

    def seek(self, position: int) -> None:
        """It has no memory."""
