"""Bit errors in flowgraphs: a counter block, and hierarchical blocks as a modem for a sweep."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from gnuradio.ionosim.base import Block

from ionosim._util.arrays import Array
from ionosim.ber import CustomModem, PrbsCounter, prbs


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


class BlockModem(CustomModem):
    """`transmitter` and `receiver` each make a new block: bytes of one bit to samples, and back.

    The samples are complex or float. Further keywords are those of CustomModem.
    """

    def __init__(
        self,
        transmitter: Callable[[], Any],
        receiver: Callable[[], Any],
        sample_rate: float,
        **options: Any,
    ) -> None:
        super().__init__(
            functools.partial(_through, transmitter),
            functools.partial(_through, receiver),
            sample_rate,
            **options,
        )


def _through(make: Callable[[], Any], items: Array) -> Array:
    block, flowgraph = make(), gr.top_block()
    suffixes = {1: "b", 4: "f", 8: "c"}
    for port, row in enumerate(np.atleast_2d(items)):
        flowgraph.connect(
            getattr(blocks, f"vector_source_{suffixes[row.itemsize]}")(row), (block, port)
        )
    sink = getattr(
        blocks, f"vector_sink_{suffixes[block.output_signature().sizeof_stream_item(0)]}"
    )()
    flowgraph.connect(block, sink)
    flowgraph.run()
    return np.array(sink.data())
