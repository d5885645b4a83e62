"""The blocks in real flowgraphs."""

import gc
import weakref

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim

from flowgraphs import Log, Running, outputs, run_block, wait_for
from ionosim import Channel, ParameterError
from support import white

RATE = 48e3
WIDE = {"sigma_phi": 0.9, "coherence_bw": 3e3, "dispersion_bw": 2e3, "snr": 20, "seed": 1}


@pytest.mark.parametrize(("length", "most"), [(1, 10**7), (5003, 7), (300_001, 10**7)])
@pytest.mark.parametrize("buffer_samples", [0, 65536])
def test_the_block_equals_the_channel_to_the_last_sample(length, most, buffer_samples):
    signal, keywords = white(length), {"branches": 2, "branch_correlation": 0.5, **WIDE}
    block = ionosim.channel(RATE, gain_outputs=True, buffer_samples=buffer_samples, **keywords)
    expected = np.vstack(Channel(RATE, **keywords).process_with_gains(signal))
    assert np.array_equal(outputs(block, signal, most=most), expected)


@pytest.mark.parametrize(
    ("block", "keywords"),
    [
        (ionosim.fading, {"gamma2": 2, "doppler_spread": 3, "coherence_bw": 5e3, "seed": 1}),
        (ionosim.dispersion, {"dispersion_bw": 4e3}),
        (ionosim.noise, {"snr": 7, "noise_bw": 3e3, "signal_power": 2, "seed": 1}),
    ],
)
def test_the_small_blocks_are_parts_of_the_channel(block, keywords):
    signal = white(9000)
    expected = Channel(RATE, **keywords).process(signal)
    assert np.array_equal(outputs(block(RATE, **keywords), signal)[0], expected)
    with pytest.raises(ParameterError, match="unknown parameter 'preset'"):
        block(RATE, preset="awgn", **keywords)


@pytest.mark.parametrize("most", [100, 10**7])
@pytest.mark.parametrize("latency", [0, 1, 300, 200_000])
def test_tags_stay_on_their_samples_from_the_first_to_the_last(latency, most):
    length = 150_000
    marked = [0, 1, 4095, 4096, 65535, 65536, length - 1]
    signal = np.concatenate([np.arange(1, length + 1), np.zeros(latency)])
    block = ionosim.channel(RATE, branches=2, latency=latency, seed=0)
    for sink in run_block(block, signal, tags=marked, most=most):
        found = [(tag.offset, pmt.to_long(tag.value)) for tag in sink.tags()]
        assert found == [(offset + latency, offset) for offset in marked]
        assert np.array(sink.data())[[at for at, _ in found]].tolist() == [k + 1 for k in marked]


def test_messages_and_setters_change_a_running_block():
    block = ionosim.channel(RATE, paths=[{"gain": 1}], normalize=False, seed=0)
    with Running(block) as running:
        running.post(pmt.to_pmt({"paths": [{"gain": 2.0}], "snr": None}))
        assert running.level() == 2
        running.post(pmt.cons(pmt.intern("normalize"), pmt.PMT_T))
        assert running.level() == 1
        assert block.set_paths([{"phase": np.pi}])
        wait_for(lambda: abs(running.level() + 1) < 1e-6)


def test_a_matrix_survives_a_message():
    block, matrix = ionosim.channel(RATE, gamma2=0, branches=2, seed=0), [[1, 0.5j], [-0.5j, 1]]
    block.handle_params(pmt.to_pmt({"branch_correlation": np.array(matrix, np.complex64)}))
    assert np.array_equal(block.channel.profile[0].correlation, matrix)


def test_bad_messages_and_setters_are_logged_and_the_stream_goes_on():
    bad = {
        "expected a dict": [
            pmt.PMT_T,
            pmt.intern("{}"),
            pmt.make_u8vector(3, 0),
            pmt.list1(pmt.PMT_T),
        ],
        "snr = nan": [pmt.to_pmt({"snr": float("nan"), "normalize": True})],
        "did you mean 'snr'": [pmt.to_pmt({"snrr": 1})],
        "snr = 'loud'": [pmt.to_pmt({"snr": "loud"})],
        "is fixed": [pmt.to_pmt({"branches": 2})],
        "cannot be read": [pmt.to_pmt({"scenario": "no such file"})],
    }
    block = ionosim.channel(RATE, paths=[{"gain": 3}], normalize=False, seed=0)
    block.logger = log = Log()
    with Running(block) as running:
        for reason, messages in bad.items():
            for message in messages:
                running.post(message)
                assert reason in log.errors.pop()
                assert running.level() == 3
        assert not block.set_snr(-1e9)
        assert "snr = -1e+09 dB is out of range" in log.errors.pop()
        with pytest.raises(ParameterError):
            block.update(snr=-1e9)
        assert running.level() == 3


def test_a_fatal_error_ends_the_stream():
    block = ionosim.channel(RATE, seed=0)
    block.logger, block.channel = Log(), None
    assert outputs(block, white(1000)).size == 0
    assert "ending the stream" in block.logger.errors[-1]


def test_a_block_lives_as_long_as_its_flowgraph_and_no_longer():
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    block = ionosim.channel(RATE, **WIDE)
    alive = weakref.ref(block)
    flowgraph.connect(blocks.vector_source_c(white(1000)), block, sink)
    del block
    gc.collect()
    flowgraph.run()
    assert len(sink.data()) == 1000
    del flowgraph
    gc.collect()
    assert alive() is None


def hierarchical(inner=None):
    signature = gr.io_signature(1, 1, gr.sizeof_gr_complex)
    outer = gr.hier_block2("outer", signature, signature)
    if inner:
        outer.connect(outer, inner, outer)
    return outer


@pytest.mark.parametrize("align", [False, True])
@pytest.mark.parametrize("filled_first", [True, False])
def test_within_hierarchical_blocks_it_lives_as_long_as_the_flowgraph(filled_first, align):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    block = ionosim.channel(RATE, align=align, **WIDE)
    alive, middle = weakref.ref(block), hierarchical(block if filled_first else None)
    flowgraph.connect(blocks.vector_source_c(white(1000)), hierarchical(middle), sink)
    if not filled_first:
        middle.connect(middle, block, middle)
    del block, middle
    gc.collect()
    flowgraph.run()
    assert len(sink.data()) == 1000
    del flowgraph
    gc.collect()
    assert alive() is None


def test_a_hierarchical_block_may_connect_itself_before_it_is_filled():
    class Early(gr.hier_block2):
        def __init__(self):
            super().__init__("early", *[gr.io_signature(1, 1, gr.sizeof_gr_complex)] * 2)
            flowgraph.connect(blocks.vector_source_c(white(1000)), self, sink)
            self.connect(self, ionosim.channel(RATE, **WIDE), self)

    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    Early()
    gc.collect()
    flowgraph.run()
    assert len(sink.data()) == 1000


def test_a_subclass_of_a_hierarchical_block_keeps_it_and_no_class_is_patched():
    class Link(gr.hier_block2):
        def __init__(self):
            super().__init__("link", *[gr.io_signature(1, 1, gr.sizeof_gr_complex)] * 2)
            block = ionosim.channel(RATE, **WIDE)
            self.connect(self, block, self)
            alive.append(weakref.ref(block))

    alive, bystander, flowgraph, sink = [], gr.top_block(), gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_c(white(1000)), hierarchical(Link()), sink)
    gc.collect()
    flowgraph.run()
    assert len(sink.data()) == 1000
    del flowgraph
    gc.collect()
    assert (alive[0](), bystander.name()) == (None, "top_block")
    assert "to_basic_block" not in vars(gr.hier_block2)


def test_it_logs_to_the_console_where_gnu_radio_gives_no_logger(monkeypatch, capsys):
    """As before GNU Radio 3.10.5."""
    forward = gr.basic_block.__getattr__

    def without_logger(block, name):
        if name == "logger":
            raise AttributeError(name)
        return forward(block, name)

    monkeypatch.setattr(gr.basic_block, "__getattr__", without_logger, raising=False)
    block = ionosim.channel(RATE, snr=10)
    assert not block.set_snr("loud")
    assert outputs(block, white(999) / 10).size == 999
    said = capsys.readouterr().err
    assert all(words in said for words in (":error: keeping", ":info: seed", ":warn: the input's"))


ALIGNED = [
    WIDE,
    WIDE | {"branches": 2, "latency": 30000, "signal_power": "auto"},
    WIDE | {"clock_error": -3000},
    {"preset": "ccir-poor", "seed": 1},
]


@pytest.mark.parametrize("keywords", ALIGNED)
@pytest.mark.parametrize(("length", "most"), [(1, 10**7), (5003, 7), (100_001, 10**7)])
def test_aligned_it_gives_what_apply_gives_with_the_tags_in_place(keywords, length, most):
    signal, channel = white(length), Channel(RATE, **keywords)
    marked = sorted({0, length // 2, max(length - 2, 0)})
    block = ionosim.channel(RATE, align=True, **keywords)
    sinks = run_block(block, signal, tags=marked, most=most)
    assert np.array_equal([sink.data() for sink in sinks], np.atleast_2d(channel.apply(signal)))
    for sink in sinks:
        assert [tag.offset for tag in sink.tags()] == [round(n * channel.ratio) for n in marked]
    assert block.latency == 0


def test_aligned_it_has_gain_outputs_and_message_ports_and_carries_on_at_a_restart():
    keywords = {"link": "hf", "distance": 2000e3, "frequency": 9e6, "seed": 1}
    block, channel = (
        ionosim.channel(RATE, align=True, gain_outputs=True, **keywords),
        Channel(RATE, **keywords),
    )
    flowgraph, source = gr.top_block(), blocks.vector_source_c(white(3000))
    sinks, reports = [blocks.vector_sink_c(), blocks.vector_sink_c()], blocks.message_debug()
    flowgraph.connect(source, block, sinks[0])
    flowgraph.connect((block, 1), sinks[1])
    flowgraph.msg_connect(block, "derived", reports, "store")
    for _ in range(2):
        source.rewind()
        flowgraph.run()
    assert np.array_equal(
        sinks[0].data(), np.append(*(channel.apply(white(3000)) for _ in range(2)))
    )
    assert sinks[1].data() == pytest.approx(channel.path_gains(np.arange(6000))[0], abs=1e-4)
    wait_for(reports.num_messages)

    strobe = blocks.message_strobe(pmt.to_pmt({"frequency": 10e6}), 5)
    flowgraph.msg_connect(strobe, "strobe", block, "params")
    source.set_repeat(True)
    source.rewind()
    flowgraph.start()
    wait_for(lambda: block.channel.parameters["frequency"] == 10e6)
    flowgraph.stop()
    flowgraph.wait()


@pytest.mark.parametrize("keywords", [{}, WIDE, WIDE | {"align": True}])
def test_block_tags_passes_none(keywords):
    [sink] = run_block(ionosim.channel(RATE, block_tags=True, **keywords), white(999), tags=[0, 5])
    assert (len(sink.data()), len(sink.tags())) == (999, 0)


@pytest.mark.parametrize(("keywords", "level"), [({}, "notes"), (WIDE, "warnings")])
def test_length_tags_that_pass_are_spoken_of(keywords, level):
    block, flowgraph = ionosim.channel(RATE, **keywords), gr.top_block()
    block.logger = log = Log()
    packets = blocks.stream_to_tagged_stream(8, 1, 100, "packet_len")
    flowgraph.connect(blocks.vector_source_c(white(50000)), packets, block, blocks.null_sink(8))
    flowgraph.run()
    [advice] = [line for line in getattr(log, level) if "packet_len" in line]
    assert ("block_tags" in advice, "Burst Channel" in advice) == (True, level == "warnings")
