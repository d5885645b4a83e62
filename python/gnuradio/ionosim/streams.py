"""What a block needs that delays or resamples its stream.

Its output may have to wait for room, its tags must travel with their samples, and it must see the
end of its input, which a Python block cannot ask for by itself.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio.ionosim.base import STOCK_CALL_BYTES

from ionosim._util.arrays import Array

_LENGTH_KEYS = ("_len", "length")


class Backlog:
    """Output that waits, as a row for each port."""

    def __init__(self) -> None:
        self._rows: Array = np.empty((0, 0))

    def __len__(self) -> int:
        return self._rows.shape[1]

    def put(self, output: Array) -> None:
        """The backlog must be empty."""
        self._rows = np.atleast_2d(output)

    def give(self, outputs: Sequence[Array]) -> int:
        """Fills the outputs as far as it can, and returns how far."""
        count = min(len(self), len(outputs[0]))
        for output, row in zip(outputs, self._rows, strict=False):
            output[:count] = row[:count]
        self._rows = self._rows[:, count:]
        return count


class TagCarrier:
    """Input sample n comes out at (n + `delay`)·`ratio`, and its tags on every output.

    A tag waits here until its sample goes out. GNU Radio's own delay would lose it, or stop
    moving it, when the flowgraph is locked or started again, and so would its counters.
    """

    def __init__(self, ratio: float = 1, delay: int = 0) -> None:
        self._ratio, self._delay = ratio, delay
        self._waiting: deque[tuple[int, Any, Any, Any]] = deque()
        self._taken = self._given = 0

    def take(self, block: Any, tags: Iterable[Any], count: int) -> None:
        """`tags` are those of the block's next `count` input samples."""
        for tag in tags:
            index = self._taken + tag.offset - block.nitems_read(0)
            place = round((index + self._delay) * self._ratio)
            self._waiting.append((place, tag.key, tag.value, tag.srcid))
        self._taken += count

    def put(self, ahead: int, key: Any, value: Any, source: Any) -> None:
        """A tag for the output sample that is this far ahead of the next."""
        self._waiting.append((self._given + ahead, key, value, source))

    def give(self, block: Any, ports: int, count: int) -> None:
        """Tags the block's next `count` output samples."""
        while self._waiting and self._waiting[0][0] < self._given + count:
            place, *content = self._waiting.popleft()
            for port in range(ports):
                block.add_item_tag(
                    port, block.nitems_written(port) + max(place - self._given, 0), *content
                )
        self._given += count


def length_key(tags: Iterable[Any]) -> str | None:
    """The key of the first of these that looks like the length tag of a tagged stream."""
    for tag in tags:
        if str(tag.key).endswith(_LENGTH_KEYS) and pmt.is_integer(tag.value):
            return str(tag.key)
    return None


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
