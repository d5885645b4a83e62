"""The phase noise of the receiver's oscillator."""

import hashlib
import math
import random
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.config import rig_keywords
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.stage import Stage
from ionosim.stages.waveforms import Waveform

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

    def __init__(self, ionosphere: Ionosphere, values: Mapping[str, Any]) -> None:
        self._given = {field.name: field.of(values) for field in rig_keywords.PHASE_NOISE_FIELDS}
        degrees, corner = self._given.values()
        self.time_scale: float = 1 / (math.tau * corner)
        self._oscillator = Oscillator(
            math.radians(degrees), self.time_scale, ionosphere.sample_rate, ionosphere.seed
        )
        self._lag = ionosphere.latency
        self.seek(0)

    @property
    def given(self) -> dict[str, Any]:
        return dict(self._given)

    def process(self, samples: ArrayLike) -> Array:
        rows = np.asarray(samples)
        turns = self._oscillator.read(self._time, rows.shape[-1])
        self._time: int = self._time + len(turns)
        # In double precision the products are exact, whichever instructions numpy picks for them.
        return (rows * turns.astype(complex)).astype(np.complex64)

    def turns(self, times: Array) -> Array:
        """exp(jφ) at these times of the ionosphere. Any thread may ask."""
        length, turns = self._oscillator.block_length, np.empty(len(times), np.complex64)
        order = np.argsort(times)
        blocks, firsts = np.unique(times[order] // length, return_index=True)
        for block, places in zip(blocks, np.split(order, firsts[1:]), strict=False):
            whole = self._oscillator.read(int(block) * length, length)
            turns[places] = whole[times[places] % length]
        return turns

    def seek(self, position: int) -> None:
        self._time = position - self._lag
