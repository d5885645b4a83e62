"""The BER Counter in flowgraphs, held against GNU Radio's own packet blocks."""

from pathlib import Path

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import blocks, digital, gr, ionosim, pdu
from gnuradio.filter import fir_filter_ccf, firdes, interp_fir_filter_ccf

from flowgraphs import Log, wait_for
from ionosim import ParameterError
from ionosim.ber import prbs

KEY = "packet_len"
BYTES = gr.types.byte_t


def packets(count, size=40):
    """Stock blocks that cut the PRBS into a tagged stream of bytes."""
    return (
        ionosim.prbs_source(),
        blocks.pack_k_bits_bb(8),
        blocks.head(1, count * size),
        blocks.stream_to_tagged_stream(1, 1, size, KEY),
    )


def post(block, port, data):
    message = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))
    block.to_basic_block()._post(pmt.intern(port), message)


@pytest.mark.parametrize("with_crc", [True, False])
def test_the_packets_in_error_are_those_that_were_damaged(with_crc):
    size = 44 if with_crc else 40
    flips = np.random.default_rng(1).random((300, 8 * size)) < 0.002
    flips[[0, -1], 5] = True
    damaged = int(flips.any(axis=1).sum())
    flowgraph, source, damage = gr.top_block(), packets(300), blocks.xor_bb()
    counter = ionosim.ber_counter(15, 320, pdus=True, bit_rate=1000, fade_time=0)
    sent, received = (pdu.tagged_stream_to_pdu(BYTES, KEY) for _ in range(2))
    add, check = ([digital.crc32_bb(checks, KEY)] * with_crc for checks in (False, True))
    flowgraph.connect(*source, *add, damage, *check, received)
    flowgraph.connect(blocks.vector_source_b(np.packbits(flips).tolist()), (damage, 1))
    flowgraph.connect(source[-1], sent)
    flowgraph.msg_connect(sent, "pdus", counter, "sent")
    flowgraph.msg_connect(received, "pdus", counter, "pdus")
    flowgraph.run()
    assert ("more awaited" in counter.summary()) == with_crc
    counter.finish()
    totals = counter.counter
    assert (totals.frames, totals.frame_errors) == (300, damaged)
    assert (totals.lost, totals.errors) == ((damaged, 0) if with_crc else (0, flips.sum()))
    low, high = counter.fer_interval()
    assert low < 1 - 0.998 ** (8 * size) < high


def test_the_lost_packets_are_those_that_the_stock_ofdm_receiver_drops():
    flowgraph, source = gr.top_block(), packets(150)
    channel = ionosim.burst_channel(
        8000, preset="ccir-moderate", snr=18, signal_power="auto", gap=0.2, tail=0.05,
        block_tags=True, seed=1,
    )  # fmt: skip
    counter = ionosim.ber_counter(15, 320, pdus=True)
    sent, received = (pdu.tagged_stream_to_pdu(BYTES, key) for key in (KEY, "length"))
    receiver, arrived = digital.ofdm_rx(packet_length_tag_key="length"), blocks.vector_sink_b()
    flowgraph.connect(*source, digital.ofdm_tx(packet_length_tag_key=KEY), channel, receiver)
    flowgraph.connect(receiver, received)
    flowgraph.connect(receiver, arrived)
    flowgraph.connect(source[-1], sent)
    flowgraph.msg_connect(sent, "pdus", counter, "sent")
    flowgraph.msg_connect(received, "pdus", counter, "pdus")
    flowgraph.run()
    counter.finish()
    whole, totals = len(arrived.data()) // 40, counter.counter
    assert 15 < whole < 140
    assert (totals.frames, totals.frame_errors, totals.lost) == (150, 150 - whole, 150 - whole)


def test_the_packet_source_cuts_the_prbs_as_the_stock_blocks_do():
    flowgraph, store = gr.top_block(), blocks.message_debug()
    source = ionosim.prbs_packet_source(9, 320)
    flowgraph.msg_connect(source, "pdus", store, "store")
    flowgraph.start()
    for _ in range(3):
        post(source, "generate", [])
    wait_for(lambda: store.num_messages() == 3)
    flowgraph.stop()
    flowgraph.wait()
    data = [pmt.u8vector_elements(pmt.cdr(store.get_message(index))) for index in range(3)]
    assert np.array_equal(np.ravel(data), np.packbits(np.resize(prbs(9), 960)))


def test_packets_of_another_length_are_reported_once_and_shown():
    counter = ionosim.ber_counter(15, 320, pdus=True)
    counter.logger = Log()
    for message in (pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(44, 0)), pmt.PMT_T):
        counter.handle_pdu(message)
    assert counter.summary() == "no packet recognised\nno frame counted, 2 unreadable"
    assert ["44 bytes" in text for text in counter.logger.warnings] == [True]


@pytest.mark.parametrize("bits", [5_000, 200_000])
def test_the_summary_has_an_interval_and_theory_that_follows_the_channel(bits):
    flowgraph, combiner = gr.top_block(), ionosim.diversity_combiner(1)
    channel = ionosim.channel(
        2400, gamma2=0, correlation_time=0.1, snr=10, seed=1, gain_outputs=True
    )
    counter = ionosim.ber_counter(15, 100, bit_rate=2400, channel=channel, theory="bpsk")
    mapper = digital.chunks_to_symbols_bc([-1, 1])
    flowgraph.connect(ionosim.prbs_source(), blocks.head(1, bits), mapper, channel, combiner)
    flowgraph.connect((channel, 1), (combiner, 1))
    slicer = digital.binary_slicer_fb()
    flowgraph.connect(combiner, blocks.complex_to_real(), slicer, counter, blocks.null_sink(4))
    flowgraph.run()
    of_bits, of_frames, theory = counter.summary().splitlines()
    assert theory == "Theory 2.33e-02: ideal BPSK, in flat fading"
    if bits == 5_000:
        assert "too short for an interval: 2 s of 3.2 s" in of_bits
    else:
        low, high = counter.ber_interval()
        assert 0.018 < low < counter.theory() < high < 0.03
        assert "95 % interval" in of_bits
        assert "95 % interval" in of_frames
    channel.set_snr(20)
    counter.reset()
    assert counter.summary().startswith("not locked\nno frame counted\nTheory 2.48e-03")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"pdus": True}, "need frame_bits"),
        ({"fade_time": 1}, "needs bit_rate"),
        ({"theory": "bpsk"}, "needs channel"),
        ({"channel": "link", "bit_rate": 1}, "must be a channel block"),
    ],
)
def test_refusals_name_the_cause(keywords, message):
    with pytest.raises(ParameterError, match=message):
        ionosim.ber_counter(**keywords)


def test_the_diversity_example_starts_without_errors_and_keeps_its_timing_at_25_db():
    """Its link and its loops, over a fade of 21 dB in which a wider timing loop slips."""
    example = Path(__file__).resolve().parents[2] / "examples/ber_diversity.grc"
    fields = {b["name"]: b["parameters"] for b in yaml.safe_load(example.read_text())["blocks"]}
    loop_bw, max_dev = (float(fields["timing"][name]) for name in ("loop_bw", "max_dev"))
    link = ionosim.hf_link(
        9600, distance=2000e3, frequency=8e6, state="diffuse", branches=2, spacing=60,
        snr=25, noise_bw=2400, gain_outputs=True, seed=1,
    )  # fmt: skip
    link.channel.seek(390 * 9600)
    counter = ionosim.ber_counter(bit_rate=2400, channel=link, theory="bpsk-differential")
    flowgraph, combiner = gr.top_block(), ionosim.diversity_combiner()
    pulse = np.array(firdes.root_raised_cosine(4, 4, 1, 0.35, 33))
    flowgraph.connect(
        ionosim.prbs_source(),
        blocks.head(1, 100_000),
        digital.diff_encoder_bb(2),
        digital.chunks_to_symbols_bc([1, -1]),
        interp_fir_filter_ccf(4, pulse),
        link,
    )
    for port in range(4):
        flowgraph.connect((link, port), (combiner, port))
    flowgraph.connect(
        combiner,
        fir_filter_ccf(1, pulse / 4),
        digital.symbol_sync_cc(digital.TED_GARDNER, 4, loop_bw, 1, 1, max_dev),
        digital.costas_loop_cc(float(fields["costas"]["w"]), 2),
        blocks.complex_to_real(),
        digital.binary_slicer_fb(),
        digital.diff_decoder_bb(2),
        counter,
        rates := blocks.vector_sink_f(),
    )
    flowgraph.run()
    assert rates.data()[20_000] == 0
    assert counter.counter.slips == 0
    # Two Rayleigh branches at a high SNR err by 3/(16·SNR²·(1 − ρ²)), and the decoder doubles it.
    assert counter.theory() == pytest.approx(2 * 3 / (16 * 10**5 * (1 - 0.704**2)), rel=0.1)
