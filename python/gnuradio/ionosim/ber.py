"""Bit errors in flowgraphs: a source of known bits, and the block that counts them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import blocks
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.block_modem import BlockModem

from ionosim._util.arrays import Array
from ionosim.ber import PrbsCounter, prbs

__all__ = ["BlockModem", "ber_counter", "prbs_source"]


def prbs_source(order: int = 15) -> Any:
    """A source of the bits that ber_counter expects, one in each byte."""
    return blocks.vector_source_b(prbs(order).tolist(), True)


class ber_counter(Block):
    """Takes one bit in each byte, and gives the BER so far. `counter` has the totals."""

    def __init__(self, order: int = 15) -> None:
        self._order, self.counter = order, PrbsCounter(order)
        super().__init__("ionosim_ber_counter", 1, 1, 0, np.uint8, np.float32)

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        counter = self.counter
        counter.add(inputs[0])
        outputs[0][:] = counter.ber

    def reset(self, *_: object) -> None:
        """Start again. It ignores its arguments, so that any GRC variable can set it off."""
        self.counter = PrbsCounter(self._order)

    def summary(self) -> str:
        counter = self.counter
        if not counter.bits:
            return "not locked"
        return (
            f"BER {counter.ber:.2e}: {counter.errors} in {counter.bits} bits, {counter.slips} slips"
        )
