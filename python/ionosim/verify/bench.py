"""Tones and impulses through a simulator, of which nothing but `process` is used."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError

AUDIO_EDGE = 300.0
"""Hz, where the band starts in audio."""
_BLOCK = 2**16
_SETTLING_TIME = 1.0
_IMPULSES = 16


class Simulator(Protocol):
    def process(self, samples: Any, /) -> Array: ...


@dataclass
class Bench:
    """Each run gets a new simulator with the next seed, so that runs are independent."""

    sample_rate: float
    bandwidth: float
    audio: bool
    seed: int
    make: Callable[..., Simulator]
    """Takes the keywords of a run."""
    advance: Callable[[float], object]
    """Takes the seconds of tone that have just been measured."""

    @property
    def centre(self) -> float:
        """Of the band, in Hz."""
        return AUDIO_EDGE + self.bandwidth / 2 if self.audio else 0.0

    def tone(self, frequency: float, seconds: float, row: int, **keywords: Any) -> Iterator[Array]:
        """The output for a tone of power 1 at `frequency` Hz, in pieces of shape (rows, `row`).

        It starts once the simulator has settled, and lasts at least `seconds`.
        """
        simulator, most = self._next(keywords), max(_BLOCK // row, 1)
        cycles = frequency / self.sample_rate
        turns = np.exp(2j * np.pi * cycles * np.arange(most * row)).astype(np.complex64)
        level = math.sqrt(2) if self.audio else 1
        settling = math.ceil(_SETTLING_TIME * self.sample_rate / row)
        end = settling + math.ceil(seconds * self.sample_rate / row)
        for first in range(0, end, most):
            phase = np.complex64(level * np.exp(2j * np.pi * (cycles * first * row % 1)))
            signal = turns[: (end - first) * row] * phase
            rows = self._through(simulator, signal).reshape(-1, row)[max(settling - first, 0) :]
            if len(rows):
                self.advance(rows.size / self.sample_rate)
                yield rows

    def delay_profile(self, **keywords: Any) -> Array:
        """The mean power at each sample of the second after an impulse.

        A simulator gets only one impulse, or a long latency could pass for a short one.
        """
        from scipy.signal import hilbert

        impulse = np.eye(1, round(self.sample_rate), dtype=np.complex64)[0]
        total = np.zeros(len(impulse))
        for _ in range(_IMPULSES):
            response = self._through(self._next(keywords), impulse)
            if self.audio:  # its envelope, which does not depend on the path's phase
                response = hilbert(response, 2 * len(response))[: len(response)]
            total += np.abs(response) ** 2
        return total / _IMPULSES

    def _next(self, keywords: dict[str, Any]) -> Simulator:
        self.seed += 1
        return self.make(seed=self.seed - 1, **keywords)

    def _through(self, simulator: Simulator, signal: Array) -> Array:
        output = np.asarray(simulator.process(np.array(signal.real if self.audio else signal)))
        if output.shape != signal.shape or np.iscomplexobj(output) == self.audio:
            raise ParameterError(
                f"the simulator answered {len(signal)} samples of "
                f"{'audio' if self.audio else 'IQ'} with {output.dtype} {output.shape}"
            )
        return output
