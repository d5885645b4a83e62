"""Locking, rewiring, restarts, fan-out and delay, each held against blocks.copy."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim, pdu

from flowgraphs import wait_for

PIECE = 3000
BLOCKS = {
    "audio rate": lambda: ionosim.channel(48e3),
    "large buffers": lambda: ionosim.channel(20e6),
    "late": lambda: ionosim.channel(20e6, latency=500),
    "aligned": lambda: ionosim.channel(48e3, latency=500, align=True),
    "aligned, large buffers": lambda: ionosim.channel(20e6, latency=500, align=True),
}
each_block = pytest.mark.parametrize("make", BLOCKS.values(), ids=BLOCKS)


def copy():
    return blocks.copy(gr.sizeof_gr_complex)


def held_by(block):
    return block.channel.latency if hasattr(type(block), "keywords") else 0


def in_a_hierarchical_block(block):
    signature = gr.io_signature(1, 1, gr.sizeof_gr_complex)
    outer = gr.hier_block2("outer", signature, signature)
    outer.connect(outer, block, outer)
    return outer


class Fed:
    """A flowgraph that gets numbered samples in pieces, with a tag on the last of each.

    It is changed between two pieces, since GNU Radio itself empties its buffers then.
    """

    def __init__(self, sinks=1):
        self.flowgraph, self.count = gr.top_block(), 0
        self.source = pdu.pdu_to_tagged_stream(gr.types.complex_t, "length")
        self._marker = _Marker()
        self.flowgraph.connect(self.source, self._marker)
        self.input, self.sinks = self._marker, [_Recorder() for _ in range(sinks)]

    def feed(self, held=0):
        numbers = np.arange(self.count + 1, self.count + PIECE + 1).astype(np.complex64)
        self.count += PIECE
        self.source.to_basic_block()._post(
            pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(numbers))
        )
        wait_for(lambda: all(sink.latest >= self.count - held for sink in self.sinks))

    def result(self, last):
        """For each sink, the numbers up to `last`, and each tag with the number that it is on."""
        self.flowgraph.stop()
        self.flowgraph.wait()
        return [
            ([n for n in sink.numbers if 0 < n <= last], [t for t in sink.tags if t[0] <= last])
            for sink in self.sinks
        ]


class _Marker(gr.sync_block):
    def __init__(self):
        super().__init__("marker", [np.complex64], [np.complex64])
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        for index in np.flatnonzero(inputs[0].real % (PIECE // 3) == 0):
            number = pmt.from_long(int(inputs[0][index].real))
            self.add_item_tag(0, self.nitems_written(0) + int(index), pmt.intern("at"), number)
        return len(inputs[0])


class _Recorder(gr.sync_block):
    def __init__(self):
        super().__init__("recorder", [np.complex64], [])
        self.numbers, self.tags, self.latest = [], [], 0

    def work(self, inputs, outputs):
        numbers = inputs[0].real.astype(int).tolist()
        for found in self.get_tags_in_window(0, 0, len(numbers)):
            self.tags.append(
                (pmt.to_long(found.value), numbers[found.offset - self.nitems_read(0)])
            )
        self.numbers += numbers
        self.latest = numbers[-1]
        return len(numbers)


def whole(last):
    return list(range(1, last + 1)), [(n, n) for n in range(PIECE // 3, last + 1, PIECE // 3)]


def interrupted(block, interruption, wrap):
    fed, held = Fed(sinks=2), held_by(block)
    outer = wrap(block)
    fed.flowgraph.connect(fed.input, outer, fed.sinks[0])
    fed.flowgraph.connect(outer, fed.sinks[1])
    fed.flowgraph.start()
    for _ in range(3):
        fed.feed(held)
        time.sleep(0.02)
        interruption(fed.flowgraph)
    fed.feed(held)
    return fed.result(3 * PIECE)


def lock_and_unlock(flowgraph):
    flowgraph.lock()
    flowgraph.unlock()


def restart(flowgraph):
    flowgraph.stop()
    flowgraph.wait()
    flowgraph.start()


@each_block
@pytest.mark.parametrize(
    "wrap", [lambda block: block, in_a_hierarchical_block], ids=["bare", "hier"]
)
@pytest.mark.parametrize("interruption", [lock_and_unlock, restart])
def test_an_interruption_loses_no_sample_and_moves_no_tag_on_a_fan_out(make, interruption, wrap):
    ours, theirs = (interrupted(block, interruption, wrap) for block in (make(), copy()))
    assert ours == theirs == [whole(3 * PIECE)] * 2


def inserted_and_removed(block):
    fed, held = Fed(), held_by(block)
    flowgraph, [sink], extra = fed.flowgraph, fed.sinks, copy()

    def rewire(old, new):
        time.sleep(0.02)
        flowgraph.lock()
        flowgraph.disconnect(fed.input, *old, sink)
        flowgraph.connect(fed.input, *new, sink)
        flowgraph.unlock()

    flowgraph.connect(fed.input, sink)
    flowgraph.start()
    fed.feed()
    rewire([], [block])
    fed.feed(held)
    rewire([block], [extra, block])
    fed.feed(held)
    rewire([extra, block], [])
    fed.feed()
    return fed.result(4 * PIECE)[0]


@each_block
def test_insertion_and_removal_lose_only_the_latency_that_leaves_with_the_block(make):
    block = make()
    numbers, tags = inserted_and_removed(copy())
    assert (numbers, tags) == whole(4 * PIECE)
    inside = range(3 * PIECE - held_by(block) + 1, 3 * PIECE + 1)
    expected = [n for n in numbers if n not in inside], [t for t in tags if t[0] not in inside]
    assert inserted_and_removed(block) == expected


class _Stalled(gr.basic_block):
    """A sink that takes nothing, before which the buffers stand as full as before a paced one."""

    def __init__(self, kind):
        super().__init__("stalled", [kind], [])

    def general_work(self, inputs, outputs):
        time.sleep(0.005)
        return 0


def samples_under_way(block, kind):
    size, flowgraph, sink = np.dtype(kind).itemsize, gr.top_block(), _Stalled(kind)
    source = blocks.null_source(size)
    flowgraph.connect(source, block, sink)
    flowgraph.start()
    counts = [-2, -1, 0]
    while len(set(counts[-3:])) > 1 or not counts[-1]:
        time.sleep(0.04)
        counts.append(source.nitems_written(0))
    flowgraph.stop()
    flowgraph.wait()
    return counts[-1]


@pytest.mark.parametrize(
    ("rate", "buffer_samples", "call"),
    [
        (48e3, None, 4096),
        (10e6, None, 39936),
        (1e9, None, 2**18),
        (48e3, 2**16, 2**16),
        (10e6, 0, 4096),
    ],
)
def test_buffers_are_sized_by_time_and_stay_so_when_the_block_is_started_again(
    rate, buffer_samples, call
):
    block = ionosim.channel(rate, buffer_samples=buffer_samples)
    # A buffer on each side holds two calls, and is rounded up to a page of 512 samples.
    assert [samples_under_way(block, np.complex64) for _ in range(2)] == pytest.approx(
        [4 * call] * 2, abs=1024
    )


@pytest.mark.parametrize("rate", [8e3, 48e3, 1e6, 2e6, 10e6])
@pytest.mark.parametrize("align", [False, True])
@pytest.mark.parametrize("kind", [np.complex64, np.float32])
def test_behind_full_buffers_it_is_at_most_20_ms_later_than_a_copy(rate, align, kind):
    make = ionosim.channel if kind is np.complex64 else ionosim.audio_channel
    block = make(rate, preset="ccir-poor", latency=64, align=align)
    ours, theirs = (
        samples_under_way(b, kind) for b in (block, blocks.copy(np.dtype(kind).itemsize))
    )
    assert ours - theirs - block.channel.latency <= 0.02 * rate
