"""The receiver: the phase noise of its oscillator, its AGC, the bypass and the headroom."""

import hashlib
import math
import random
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim._util.recent import Recent
from ionosim.automation.changes import Change
from ionosim.config import rig_keywords
from ionosim.config.fields import Real
from ionosim.config.noise_keywords import AUTO, SIGNAL_POWER
from ionosim.model.profile import Disturbance
from ionosim.physics.gain_control import SETTLING, level_on_noise, share_per_sample
from ionosim.stages.interference import Waveform
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.power import Reference
from ionosim.stages.ssb import SsbTransmitter
from ionosim.stages.stage import Stage

HEADROOM = Real(
    "headroom",
    "by how much the output is lowered",
    "dB",
    -60,
    120,
    unset="as much as integer samples or a radio need",
)
_INDEPENDENT = 20
"""Correlation times, across which two values correlate by 2e-9."""


class Oscillator(Waveform):
    """exp(jφ), for a Gaussian φ of `deviation` rad that correlates by exp(−t/`time_scale`).

    A recursion could not start at any sample. So φ is drawn at points too far apart to correlate,
    and then again and again halfway between two known ones, which is exact for a Markov process.
    """

    block_length = 2**13

    def __init__(self, deviation: float, time_scale: float, rate: float, seed: int) -> None:
        self._deviation, self.time_scale, self._key = deviation, time_scale, f"phase noise {seed:x}"
        self._correlation_samples = time_scale * rate
        apart = 2 ** math.ceil(math.log2(max(_INDEPENDENT * self._correlation_samples, 1)))
        self._apart: int = max(apart, self.block_length)

    def _block(self, start: int) -> Array:
        step = self.block_length
        phase = np.empty(step + 1)
        phase[[0, -1]] = self._ends(start)
        # Unlike numpy's newer generator, this one is the same in every version.
        key = np.frombuffer(hashlib.sha256(f"{self._key} from {start}".encode()).digest(), "<u4")
        normals = np.random.RandomState(key).standard_normal(step)
        while half := step // 2:
            weight, spread = self._bridge(half)
            mean = weight * (phase[:-1:step] + phase[step::step])
            phase[half::step] = mean + spread * normals[half::step]
            step = half
        return np.exp(1j * self._deviation * phase[:-1])

    def _ends(self, start: int) -> tuple[float, float]:
        """φ over its deviation, at the start of this block and of the next."""
        step = self._apart
        begin = start - start % step
        first, last = self._normal(begin), self._normal(begin + step)
        while (step := step // 2) >= self.block_length:
            weight, spread = self._bridge(step)
            middle = weight * (first + last) + spread * self._normal(begin + step)
            if start < begin + step:
                last = middle
            else:
                begin, first = begin + step, middle
        return first, last

    def _bridge(self, samples: int) -> tuple[float, float]:
        """For a value so far from two known ones: the weight of each, and its own deviation."""
        lag = samples / self._correlation_samples
        return math.exp(-lag) / (1 + math.exp(-2 * lag)), math.sqrt(math.tanh(lag))

    def _normal(self, sample: int) -> float:
        draw = random.Random(f"{self._key} at {sample}").random
        return math.sqrt(-2 * math.log(1 - draw())) * math.cos(math.tau * draw())


class PhaseNoise(Stage):
    """Turns all rows by one Gaussian phase, whose spectrum is flat and then falls as 1/f²."""

    def __init__(self, ionosphere: Ionosphere) -> None:
        self._changes, self._rate = ionosphere.changes, ionosphere.sample_rate
        self._oscillators: Recent[Oscillator] = Recent(2)
        self.seek(ionosphere.position)

    @property
    def given(self) -> dict[str, Any]:
        values = self._changes.latest.values
        return {field.name: field.of(values) for field in rig_keywords.PHASE_NOISE_FIELDS}

    @property
    def time_scale(self) -> float:
        return 1 / (math.tau * self.given["phase_noise_bw"])

    def process(self, samples: ArrayLike) -> Array:
        rows, time = np.asarray(samples), self._time
        count = rows.shape[-1]
        turns = self._changes.traced(time, count, lambda change: self._read(change, time, count))
        self._time: int = time + count
        # In double precision the products are exact, whichever instructions numpy picks for them.
        return (rows * turns.astype(complex)).astype(np.complex64)

    def turns(self, times: Array) -> Array:
        """exp(jφ) at these times of the ionosphere, without any crossfade. Any thread may ask."""
        length, turns = Oscillator.block_length, np.empty(len(times), np.complex64)
        order = np.argsort(times)
        ordered, start = times[order], 0
        while start < len(times):
            change, end = self._changes.at(int(ordered[start]))
            first = int(ordered[start]) // length * length
            stop = int(np.searchsorted(ordered, min(end, first + length)))
            turns[order[start:stop]] = self._read(change, first, length)[
                ordered[start:stop] - first
            ]
            start = stop
        return turns

    def _read(self, change: Change, first: int, count: int) -> Array:
        degrees, corner = (field.of(change.values) for field in rig_keywords.PHASE_NOISE_FIELDS)
        if not degrees or change.is_bypassed:
            return np.ones(count, np.complex64)
        settings = math.radians(degrees), 1 / (math.tau * corner), self._rate, change.seed
        return self._oscillators.get(settings, lambda: Oscillator(*settings)).read(first, count)

    def seek(self, position: int) -> None:
        self._time = position - self._changes.latency


class Agc(Stage):
    """Divides each branch by its detected envelope, so that a carrier has `signal_power`.

    Any rows beyond the branches are their true gains, and are scaled with them.

    Args:
        filter_delay: Samples by which the receiver's passband has delayed the signal.
    """

    def __init__(self, reference: Reference, values: Mapping[str, Any], filter_delay: int) -> None:
        self._reference, rate = reference, reference.sample_rate
        self._passband = values.get("ssb_filter")
        # Audio has no envelope until it is made analytic again.
        branches = reference.ionosphere.branches if reference.audio else 0
        self._analytic = [SsbTransmitter(rate, "upper") for _ in range(branches)]
        self._filling = filter_delay + self.latency
        self.retune(values)
        self.seek(0)
        if reference.ionosphere.changes.is_passing:
            self._levels: list[float] = [1.0] * reference.ionosphere.branches

    def retune(self, values: Mapping[str, Any]) -> None:
        """The detector goes on from its level. Only turning it on or off needs a crossfade."""
        if not rig_keywords.has_agc(values):
            return
        self._mode, self._times = values["agc"], rig_keywords.agc_times(values)
        self._max_gain: float = rig_keywords.AGC_MAX_GAIN.of(values)
        self.time_scale, nepers = max(self._times), self._max_gain * math.log(10) / 20
        self.settling = math.ceil(
            (SETTLING + nepers) * self.time_scale * self._reference.sample_rate
        )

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
        drive, branches = reference.drive(-self._filling), reference.ionosphere.branches
        # The silence that the filters start with is no fade, so the detector waits for them.
        drive[: self._waits] = 0
        self._waits: int = max(self._waits - len(drive), 0)
        if not self._levels:
            self._levels = [self._resting_level()] * branches
        attack, release = (share_per_sample(time, reference.sample_rate) for time in self._times)
        floor, gains = 10 ** (-self._max_gain / 20), np.empty((branches, len(drive)), np.float32)
        self._levels = [
            _engine.run_agc(row, drive, attack, release, floor, level, own)
            for row, level, own in zip(rows, self._levels, gains, strict=False)
        ]
        acting = reference.traced(
            lambda change: gains if rig_keywords.has_agc(change.values) else np.ones(1)
        )
        gains = np.tile(np.broadcast_to(acting, gains.shape), (len(rows) // branches, 1))
        gains = gains.astype(np.float32, copy=False)
        with np.errstate(invalid="ignore"):  # an infinite sample comes out as NaN, as elsewhere
            return (rows.real if self._analytic else rows) * gains

    def seek(self, position: int) -> None:
        """The receiver has been listening to the noise and the steady interferers."""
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
        state = self._reference.ionosphere.changes.latest.state_at(self._reference.time)
        power = SIGNAL_POWER.of(state.settings.values)
        return self.resting_level(state.disturbance, 1 if power == AUTO else power)


class Bypass(Stage):
    """Gives the chain's input in place of what the stages have made of it, under `bypass`.

    Args:
        delay: The chain's latency.
    """

    def __init__(self, ionosphere: Ionosphere, delay: int) -> None:
        self._changes, self._branches, self._delay = ionosphere.changes, ionosphere.branches, delay
        self._kind = np.float32 if ionosphere.schedule.audio else np.complex64
        self.seek(ionosphere.position)

    @property
    def given(self) -> dict[str, Any]:
        return {"bypass": self._changes.latest.is_bypassed}

    def take_input(self, samples: Array) -> None:
        self._held: Array = np.concatenate([self._held, samples])

    def process(self, samples: ArrayLike) -> Array:
        rows, time = np.asarray(samples), self._time
        count = rows.shape[1]
        sent, self._held = self._held[:count], self._held[count:].copy()
        self._time: int = time + count

        def heard(change: Change) -> Array:
            if not change.is_bypassed:
                return rows
            untouched = np.ones_like(rows)  # any rows beyond the branches are their gains
            untouched[: self._branches] = sent
            return untouched

        return self._changes.traced(time, count, heard).astype(rows.dtype, copy=False)

    def seek(self, position: int) -> None:
        """It starts with zeros, which have all come out before a live change takes effect."""
        self._held = np.zeros(self._delay, self._kind)
        self._time = position - self._changes.latency - self._delay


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
