"""GNU Radio blocks as a modem for a sweep."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ionosim._util.arrays import Array
from ionosim.ber import CustomModem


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
