"""GNU Radio blocks as a modem for a sweep, each run on its data until it has no more to say."""

import copy
import os
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu
from gnuradio.ionosim.internals import post

from ionosim._util.arrays import Array
from ionosim.ber import CustomModem, trial
from ionosim.ber.isolation import ModemFailure, UnfitModem, isolated_call
from ionosim.ber.modem import Modem, random_bits
from ionosim.config.fields import Choice
from ionosim.errors import IonosimError
from ionosim.stages.chain import Chain

PORTS = Choice(
    "ports", "what the transmitter takes", ("auto", "unpacked", "packed", "tagged", "pdu")
)
_LENGTH_TAGS = ("packet_len", "length")
_USUAL_FRAME_BYTES = 64

_INPUTS = {
    "unpacked": "one bit in each byte",
    "packed": "packed bytes",
    "tagged": "a tagged stream of packets",
    "pdu": "packets as PDUs",
}

_SUFFIXES = {1: "b", 4: "f", 8: "c"}
_NAMES = {1: "bytes", 4: "floats", 8: "complex samples"}
_POLL, _QUIET_POLLS = 0.005, 6
_PDU_SAMPLES = 4096
_POLL_TIME = 0.3
"""s. A block that finds no room for its packet sleeps for 0.25 s before it tries again."""


class BlockModem(CustomModem):
    """A modem made of GNU Radio blocks, for `ionosim.ber.sweep` and `ionosim.conform.conform`.

    Args:
        transmitter: A function that makes a new block, which turns data into complex or float
            samples.
        receiver: A function that makes a new block, which turns the samples back into data. It may
            give one bit in each byte, packed bytes, or PDUs.
        sample_rate: The modem's samples per second.
        ports: What the transmitter takes: "unpacked" is one bit in each byte, "packed" is whole
            bytes, "tagged" is packets of them with a length tag, and "pdu" is PDUs. "auto" tries
            the first three. Unset is "unpacked", and a transmitter of another kind is refused.
        length_tag: The key of the length tag, or several keys.
        pdu_in: The transmitter's message port, for "pdu".
        pdu_out: The receiver's message port, if it gives PDUs.
        **options: Those of `ionosim.ber.CustomModem`, such as `frame_bytes`.
    """

    def __init__(
        self,
        transmitter: Callable[[], Any],
        receiver: Callable[[], Any],
        sample_rate: float,
        *,
        ports: str | None = None,
        length_tag: str | Sequence[str] = _LENGTH_TAGS,
        pdu_in: str = "in",
        pdu_out: str | None = None,
        **options: Any,
    ) -> None:
        self._transmitter, self._receiver = transmitter, receiver
        self._ports = None if ports is None else PORTS.read(ports)
        self._length_tags = [length_tag] if isinstance(length_tag, str) else list(length_tag)
        self._pdu_in, self._pdu_out = pdu_in, pdu_out
        self._gives_packed = False
        super().__init__(self._transmit, self._receive, sample_rate, **options)

    def describe(self) -> dict[str, Any]:
        return super().describe() | ({"ports": self._ports} if self._ports else {})

    def prepared(self, channels: Sequence[Chain]) -> Modem:
        modem = copy.copy(self)
        if self._ports in (None, "auto"):
            found = self._ports_by_trial(channels[0].branches)
            if self._ports is None and found != "unpacked":
                raise UnfitModem(
                    f"the transmitter of {self.name} takes {found} bytes, and not one bit in "
                    f'each: give ports="{found}"'
                )
            modem._ports = self._ports and found
        remarks = [f"its transmitter takes {_INPUTS[modem._ports]}"] if modem._ports else []
        if modem._ports in ("tagged", "pdu") and not modem.frame_bits:
            modem.frame_bits = 8 * _USUAL_FRAME_BYTES
            remarks.append(
                f"its packets hold {_USUAL_FRAME_BYTES} bytes, unless frame_bytes is given"
            )
        modem._gives_packed = modem._receiver_packs(channels[0].branches)
        fitted = trial.fitted(modem, channels)
        fitted.remarks += tuple(remarks)
        return fitted

    def _ports_by_trial(self, branches: int) -> str:
        """Packed bytes come first: a packed modem would also carry bytes of 0 and 1, unnoticed."""
        packed = copy.copy(self)
        packed._ports = "tagged"
        try:
            packed._gives_packed = packed._receiver_packs(branches)
            if not trial.carries_bits(packed, branches):
                return "unpacked"
            sizes = isolated_call(packed._lengths_for_two_packet_sizes, self.timeout)
        except ModemFailure:
            return "unpacked"
        return "packed" if sizes[0] == sizes[1] else "tagged"

    def _lengths_for_two_packet_sizes(self) -> list[int]:
        bits, lengths = random_bits(np.random.default_rng(0), 2**13), []
        for frame_bits in (128, 256):
            self.frame_bits = frame_bits
            lengths.append(len(self._transmit(bits)))
        return lengths

    def _receiver_packs(self, branches: int) -> bool:
        def largest_item() -> int:
            sent, _ = self.draw(np.random.default_rng(0), self.burst_bits)
            samples = self._transmit(sent)
            samples = samples.astype(np.complex64 if np.iscomplexobj(samples) else np.float32)
            rows = np.tile(np.pad(samples, (0, len(samples) // 4)), (branches, 1))
            return int(self._received_items(rows).max(initial=0))

        return isolated_call(largest_item, self.timeout) > 1

    def _transmit(self, bits: Array) -> Array:
        block = self._transmitter()
        if self._ports in (None, "auto", "unpacked"):
            return _through_streams(block, bits)
        data, size = np.packbits(bits), (self.frame_bits or 8 * _USUAL_FRAME_BYTES) // 8
        starts = range(0, len(data), size)
        packets = [data[start : start + size] for start in starts]
        if self._ports == "pdu":
            return _from_pdus(block, self._pdu_in, packets)
        tags = [
            gr.python_to_tag((start, pmt.intern(key), pmt.from_long(len(packet)), pmt.PMT_F))
            for start, packet in zip(starts, packets, strict=True)
            for key in (self._length_tags if self._ports == "tagged" else ())
        ]
        return _through_streams(block, data, tags)

    def _received_items(self, samples: Array) -> Array:
        if self._pdu_out:
            return _to_pdus(self._receiver(), samples, self._pdu_out)
        return _through_streams(self._receiver(), samples)

    def _receive(self, samples: Array) -> Array:
        items = self._received_items(samples)
        return np.unpackbits(items.astype(np.uint8)) if self._gives_packed else items


def _through_streams(block: Any, rows: Array, tags: Sequence[Any] = ()) -> Array:
    """The block's first output, for these rows on its inputs."""
    flowgraph = gr.top_block()
    for port, row in enumerate(_checked(block, rows)):
        source = getattr(blocks, f"vector_source_{_SUFFIXES[row.itemsize]}")(row, False, 1, tags)
        flowgraph.connect(source, (block, port))
    sink = _first_output(flowgraph, block)
    flowgraph.run()
    return np.array(sink.data())


def _from_pdus(block: Any, port: str, packets: Sequence[Array]) -> Array:
    """The block's first output, for these packets of bytes on its message port."""
    flowgraph, relay = gr.top_block(), pdu.pdu_remove(pmt.intern("ionosim"))
    flowgraph.msg_connect(relay, "pdus", block, port)
    sink = _first_output(flowgraph, block)
    messages = [pmt.init_u8vector(len(packet), packet.tolist()) for packet in packets]
    _run_until_quiet(
        flowgraph, [(relay, message) for message in messages], lambda: sink.nitems_read(0)
    )
    return np.array(sink.data())


def _to_pdus(block: Any, rows: Array, port: str) -> Array:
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
            post(block, "pdus", pmt.cons(pmt.make_dict(), vector))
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
