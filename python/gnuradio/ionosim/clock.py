"""A sample clock that is off."""

from collections.abc import Sequence

import numpy as np
from gnuradio import gr
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.streams import Backlog, TagCarrier

from ionosim import ClockError
from ionosim._util.arrays import Array


class clock_error(Block):
    """The Sample Clock Error block, which resamples a stream as an inexact sample clock would.

    It has one input and one output. Tags stay with their samples.

    Args:
        ppm: By how many parts per million the receiver's clock is fast, within ±10⁴.
        audio: Whether the ports are float and not complex.
    """

    def __init__(self, ppm: float, audio: bool = False) -> None:
        self._clock = ClockError(ppm)
        self._backlog, self._tags = Backlog(), TagCarrier(self._clock.ratio)
        super().__init__("ionosim_clock_error", 1, 1, 0, np.float32 if audio else np.complex64)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if self._backlog else 1]

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        taken = 0 if self._backlog else min(len(inputs[0]), len(outputs[0]))
        if taken:
            self._tags.take(self, self.get_tags_in_window(0, 0, taken), taken)
            self._backlog.put(self._clock.process(inputs[0][:taken]))
        given = self._backlog.give(outputs)
        self._tags.give(self, 1, given)
        return taken, given
