"""Letting a Python block see the end of its input, which it cannot ask for by itself."""

from types import SimpleNamespace
from typing import Any

import pmt
from gnuradio import blocks, gr
from gnuradio.ionosim.base import STOCK_CALL_BYTES


class StreamEnd:
    """A hierarchical block of a C++ Copy, which can be asked whether it is done, and the block.

    With `stock_buffers`, the two share the room of one, so that the signal is no later for it.
    """

    def __init__(self, block: Any, stock_buffers: bool) -> None:
        size = block.input_signature().sizeof_stream_item(0)
        outputs = block.output_signature().max_streams()
        self._copy = blocks.copy(size)
        self._seen = False
        if stock_buffers:
            self._copy.set_max_output_buffer(0, STOCK_CALL_BYTES // size)
            for port in range(outputs):
                block.set_max_output_buffer(port, STOCK_CALL_BYTES // size)

        self.wrapper = wrapper = gr.hier_block2(
            block.name(), gr.io_signature(1, 1, size), gr.io_signature(outputs, outputs, size)
        )
        inner = SimpleNamespace(to_basic_block=block.gateway.to_basic_block)
        wrapper.connect(wrapper, self._copy, inner)
        for port in range(outputs):
            wrapper.connect((inner, port), (wrapper, port))
        params, derived = pmt.intern("params"), pmt.intern("derived")
        wrapper.message_port_register_hier_in("params")
        wrapper.message_port_register_hier_out("derived")
        wrapper.msg_connect(wrapper, params, inner, params)
        wrapper.msg_connect(inner, derived, wrapper, derived)

    def is_near(self) -> bool:
        """Whether no more input will be written."""
        return self._copy.detail().done()

    def is_reached(self) -> bool:
        """For a call that was given no input. The scheduler counts the input before it asks the
        block, so the first such call may have missed the last samples."""
        reached, self._seen = self._seen, self.is_near()
        return reached and self._seen

    def restart(self) -> None:
        self._seen = False
