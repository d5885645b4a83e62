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


def test_a_block_outlives_the_python_half_of_a_hierarchical_block():
    def wrapped():
        signature = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        outer = gr.hier_block2("outer", signature, signature)
        outer.connect(outer, ionosim.channel(RATE, **WIDE), outer)
        return outer

    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_c(white(1000)), wrapped(), sink)
    gc.collect()
    flowgraph.run()
    assert len(sink.data()) == 1000


def test_buffers_stay_large_when_a_flowgraph_starts_again():
    flowgraph, block = gr.top_block(), ionosim.noise(48e3, 10, seed=1)
    flowgraph.connect(blocks.null_source(8), block, blocks.null_sink(8))
    sizes = []
    for _ in range(2):
        flowgraph.start()
        sizes.append(block.max_output_buffer(0))
        flowgraph.stop()
        flowgraph.wait()
    assert sizes == [262144, 262144]
