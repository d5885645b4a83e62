"""A block that waits for the outside world, and must be called again as soon as it has."""

from collections.abc import Sequence
from typing import Any

import pmt
from gnuradio.ionosim.base import Block

from ionosim._util.arrays import Array

_PORT = pmt.intern("wake")


class WakefulBlock(Block):
    """GNU Radio lets a source that gave nothing sleep for 250 ms, unless a message comes."""

    def __init__(self, name: str, inputs: int, outputs: int, kind: Any) -> None:
        super().__init__(name, inputs, outputs, 0, kind)
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self.wake)

    def wake(self, message: Any) -> None:
        """Its coming is all that matters."""

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        taken, given = super().step(inputs, outputs)
        if not given:
            self._post(_PORT, pmt.PMT_T)
        return taken, given
