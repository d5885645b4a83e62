"""The receiver's automatic gain control."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.config import rig_keywords
from ionosim.config.noise_keywords import AUTO, SIGNAL_POWER
from ionosim.model.profile import Disturbance
from ionosim.physics.gain_control import SETTLING, level_on_noise, share_per_sample
from ionosim.stages.reference import Drive, Reference
from ionosim.stages.ssb import SsbTransmitter
from ionosim.stages.stage import Stage


class Agc(Stage):
    """Divides each branch by its detected envelope, so that a carrier has `signal_power`.

    Any rows beyond the branches are their true gains, and are scaled with them.

    Args:
        filter_delay: Samples by which the receiver's passband has delayed the signal.
    """

    def __init__(self, reference: Reference, values: Mapping[str, Any], filter_delay: int) -> None:
        self._reference, rate = reference, reference.sample_rate
        self._mode, self._passband = values["agc"], values.get("ssb_filter")
        self._times = rig_keywords.agc_times(values)
        self._max_gain: float = rig_keywords.AGC_MAX_GAIN.of(values)
        self._drive = Drive(reference, reference.ionosphere.latency)
        # Audio has no envelope until it is made analytic again.
        branches = reference.ionosphere.branches if reference.audio else 0
        self._analytic = [SsbTransmitter(rate, "upper") for _ in range(branches)]
        self._filling = filter_delay + self.latency
        self.time_scale = max(self._times)
        nepers = self._max_gain * math.log(10) / 20
        self.memory = math.ceil((SETTLING + nepers) * self.time_scale * rate)
        self.seek(0)

    @property
    def latency(self) -> int:
        return self._analytic[0].latency if self._analytic else 0

    @property
    def given(self) -> dict[str, Any]:
        times = dict(zip(("agc_attack", "agc_release"), self._times, strict=True))
        return {"agc": self._mode, **times, "agc_max_gain": self._max_gain}

    def process(self, samples: ArrayLike) -> Array:
        rows, reference = np.asarray(samples), self._reference
        if self._analytic:
            rows = np.array([a.process(row) for a, row in zip(self._analytic, rows, strict=True)])
        drive, branches = self._drive.of_piece(), reference.ionosphere.branches
        # The silence that the filters start with is no fade, so the detector waits for them.
        drive[: self._waits] = 0
        self._waits: int = max(self._waits - len(drive), 0)
        if not self._levels:
            self._levels: list[float] = [self._resting_level()] * branches
        attack, release = (share_per_sample(time, reference.sample_rate) for time in self._times)
        floor, gains = 10 ** (-self._max_gain / 20), np.empty((branches, len(drive)), np.float32)
        self._levels = [
            _engine.run_agc(row, drive, attack, release, floor, level, own)
            for row, level, own in zip(rows, self._levels, gains, strict=False)
        ]
        gains = np.tile(gains, (len(rows) // branches, 1))
        with np.errstate(invalid="ignore"):  # an infinite sample comes out as NaN, as elsewhere
            return (rows.real if self._analytic else rows) * gains

    def seek(self, position: int) -> None:
        """The receiver has been listening to the noise and the steady interferers."""
        self._drive.restart()
        self._levels, self._waits = [], self._filling
        for analytic in self._analytic:
            analytic.seek(position)

    def resting_level(self, added: Disturbance, power: float) -> float:
        """What it detects of this alone, over the rms envelope of a signal of this power."""
        noise, tones = added.noise_power, added.tones
        if self._passband:
            low, high = self._passband
            noise *= 2 * (high - low) / self._reference.sample_rate
            tones = tuple(tone for tone in tones if low <= abs(tone[0]) <= high)
        of_noise = math.sqrt(noise) * level_on_noise(*self._times)
        level = math.hypot(of_noise, *(amplitude for _, amplitude in tones))
        envelope = math.sqrt(power * (2 if self._reference.audio else 1))
        return max(level / envelope, 10 ** (-self._max_gain / 20))

    def _resting_level(self) -> float:
        ionosphere = self._reference.ionosphere
        schedule, time = ionosphere.schedule, self._reference.position - ionosphere.latency
        state = schedule.state(schedule.grid.step_around(time)[0])
        power = SIGNAL_POWER.of(state.settings.values)
        return self.resting_level(state.disturbance, 1 if power == AUTO else power)
