"""A sound card as a source or a sink that tells where its clock stands."""

import time
from collections.abc import Sequence

import numpy as np
from gnuradio.ionosim.live.clocks import Reading
from gnuradio.ionosim.live.polling import PollingBlock

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.sound_card import SoundCard


class CardBlock(PollingBlock):
    """A source or a sink.

    Attributes:
        reading: How far it has recorded or played; None if it has no clock, or has not begun.
        failure: Why it has stopped, if it has.
    """

    def __init__(self, name: str, sample_rate: float, plays: bool, room: float) -> None:
        self.card = SoundCard(name, sample_rate, plays, room)
        super().__init__("ionosim_sound_card", int(plays), int(not plays), np.float32)
        self._plays, self._count = plays, 0
        self.reading: Reading | None = None
        self.failure: str | None = None

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        try:
            if self._plays:
                count = self.card.write(input_items[0])
            else:
                samples = self.card.read(len(output_items[0]))
                output_items[0][: (count := len(samples))] = samples
        except IonosimError as error:
            self.failure = str(error)
            time.sleep(0.1)  # until the run is ended
            return 0
        self._count += count
        waiting = self.card.delay()
        # Only a file or a null device has played what was written a moment ago.
        if count and (waiting or not self._plays):
            passed = self._count - waiting if self._plays else self._count + waiting
            self.reading = Reading(time.monotonic(), passed)
        return count
