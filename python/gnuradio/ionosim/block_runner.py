"""Running one block on given data until it has nothing more to say."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError

_SUFFIXES = {1: "b", 4: "f", 8: "c"}
_NAMES = {1: "bytes", 4: "floats", 8: "complex samples"}
_POLL, _QUIET_POLLS = 0.005, 6
_PDU_SAMPLES = 4096
_POLL_TIME = 0.3
"""s. A block that finds no room for its packet sleeps for 0.25 s before it tries again."""


def through_streams(block: Any, rows: Array, tags: Sequence[Any] = ()) -> Array:
    """The block's first output, for these rows on its inputs."""
    flowgraph = gr.top_block()
    for port, row in enumerate(_checked(block, rows)):
        source = getattr(blocks, f"vector_source_{_SUFFIXES[row.itemsize]}")(row, False, 1, tags)
        flowgraph.connect(source, (block, port))
    sink = _first_output(flowgraph, block)
    flowgraph.run()
    return np.array(sink.data())


def from_pdus(block: Any, port: str, packets: Sequence[Array]) -> Array:
    """The block's first output, for these packets of bytes on its message port."""
    flowgraph, relay = gr.top_block(), pdu.pdu_remove(pmt.intern("ionosim"))
    flowgraph.msg_connect(relay, "pdus", block, port)
    sink = _first_output(flowgraph, block)
    messages = [pmt.init_u8vector(len(packet), packet.tolist()) for packet in packets]
    _run_until_quiet(
        flowgraph, [(relay, message) for message in messages], lambda: sink.nitems_read(0)
    )
    return np.array(sink.data())


def to_pdus(block: Any, rows: Array, port: str) -> Array:
    """The bytes of the packets on the block's message port, for these rows on its inputs.

    The inputs never end: at a stream's end, message blocks stop with their messages queued.
    """
    flowgraph, store, messages = gr.top_block(), blocks.message_debug(), []
    for index, row in enumerate(_checked(block, rows)):
        is_complex = row.itemsize == 8
        kind = gr.types.complex_t if is_complex else gr.types.float_t
        source, gate = pdu.pdu_to_tagged_stream(kind, "ionosim"), blocks.tag_gate(row.itemsize)
        source.set_log_level("warn")
        source.set_min_output_buffer(len(row) + 4 * _PDU_SAMPLES)  # so that it never naps
        flowgraph.connect(source, gate, (block, index))
        vector = pmt.init_c32vector if is_complex else pmt.init_f32vector
        pieces = np.split(row, range(_PDU_SAMPLES, len(row), _PDU_SAMPLES))
        messages += [(source, vector(len(piece), piece.tolist())) for piece in pieces]
    flowgraph.msg_connect(block, port, store, "store")
    _end_other_outputs(flowgraph, block, 0)
    _run_until_quiet(flowgraph, messages, store.num_messages)
    packets = [pmt.cdr(store.get_message(index)) for index in range(store.num_messages())]
    if not all(map(pmt.is_u8vector, packets)):
        raise IonosimError(f"the receiver's port {port} gives other messages than PDUs of bytes")
    return np.array([byte for packet in packets for byte in pmt.u8vector_elements(packet)])


def _checked(block: Any, rows: Array) -> Array:
    rows, inputs = np.atleast_2d(rows), block.input_signature()
    if inputs.max_streams() >= 0 and not inputs.min_streams() <= len(rows) <= inputs.max_streams():
        raise IonosimError(f"{block.name()} has {inputs.max_streams()} inputs, not {len(rows)}")
    if (size := inputs.sizeof_stream_item(0)) != rows.itemsize:
        takes = _NAMES.get(size, f"items of {size} bytes")
        raise IonosimError(f"{block.name()} takes {takes}, but is to get {_NAMES[rows.itemsize]}")
    return rows


def _first_output(flowgraph: Any, block: Any) -> Any:
    outputs = block.output_signature()
    if not outputs.max_streams() or outputs.sizeof_stream_item(0) not in _SUFFIXES:
        raise IonosimError(f"{block.name()} has no output of bytes, floats or complex samples")
    sink = getattr(blocks, f"vector_sink_{_SUFFIXES[outputs.sizeof_stream_item(0)]}")()
    flowgraph.connect(block, sink)
    _end_other_outputs(flowgraph, block, 1)
    return sink


def _end_other_outputs(flowgraph: Any, block: Any, first: int) -> None:
    outputs = block.output_signature()
    for port in range(first, outputs.min_streams()):
        flowgraph.connect((block, port), blocks.null_sink(outputs.sizeof_stream_item(port)))


def _run_until_quiet(
    flowgraph: Any, messages: Sequence[tuple[Any, Any]], output: Callable[[], int]
) -> None:
    """Posts each vector as a PDU to its block, and waits until `output` counts no further."""
    flowgraph.start()
    batch = gr.prefs().get_long("DEFAULT", "max_messages", 100) // 2  # a longer queue is pruned
    for start in range(0, len(messages), batch):
        for block, vector in messages[start : start + batch]:
            block.to_basic_block()._post(pmt.intern("pdus"), pmt.cons(pmt.make_dict(), vector))
        _wait_until_quiet()
        before = -1
        while before != (before := output()):
            time.sleep(_POLL_TIME)
            _wait_until_quiet()
    flowgraph.stop()
    flowgraph.wait()


def _wait_until_quiet() -> None:
    """By the threads' states, since on a busy machine a long silence proves nothing."""
    quiet = 0
    while quiet < _QUIET_POLLS:
        time.sleep(_POLL)
        quiet = 0 if _other_threads_are_busy() else quiet + 1


def _other_threads_are_busy() -> bool:
    tasks = Path("/proc/self/task")
    if not tasks.is_dir():
        raise IonosimError("a modem with PDU ports runs only on Linux")
    for thread in set(os.listdir(tasks)) - {str(threading.get_native_id())}:
        try:
            if (tasks / thread / "stat").read_text().rpartition(")")[2].split()[0] in "RD":
                return True
        except (OSError, IndexError):  # it has just ended
            continue
    return False
