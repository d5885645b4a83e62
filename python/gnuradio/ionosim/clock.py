"""A sample clock that is off."""

from collections.abc import Sequence

import numpy as np
from gnuradio import gr
from gnuradio.ionosim.base import KeptAlive

from ionosim import ClockError
from ionosim.arrays import Array


class clock_error(KeptAlive, gr.basic_block):  # type: ignore[misc, name-defined, unused-ignore]
    """Resamples as a receiver whose clock is `ppm` fast would. Tags stay with their samples."""

    def __init__(self, ppm: float, audio: bool = False) -> None:
        self._clock = ClockError(ppm)
        kind = np.float32 if audio else np.complex64
        super().__init__("ionosim_clock_error", [kind], [kind])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ready: Array = np.empty(0, kind)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if len(self._ready) else 1]

    def general_work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        if not len(self._ready):
            taken = len(input_items[0])
            for tag in self.get_tags_in_window(0, 0, taken):
                self.add_item_tag(
                    0, round(tag.offset * self._clock.ratio), tag.key, tag.value, tag.srcid
                )
            self._ready = self._clock.process(input_items[0])
            self.consume_each(taken)
        count = min(len(self._ready), len(output_items[0]))
        output_items[0][:count], self._ready = self._ready[:count], self._ready[count:]
        return count
