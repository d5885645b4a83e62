"""Tagged streams and PDUs, held against one continuous signal with silence in its gaps."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim, pdu

from flowgraphs import Log, wait_for
from ionosim import AudioChannel, Channel, ParameterError
from support import white

RATE = 8e3
ECHOES = {"preset": "ccir-poor", "snr": 20, "latency": 200, "seed": 1}
BURSTS = [white(length, length) for length in (300, 20000, 1, 500)]


def make_tag(offset, key, value):
    return gr.tag_utils.python_to_tag((int(offset), pmt.intern(key), pmt.to_pmt(value)))


def as_a_stream(block, bursts, extra=(), key="packet_len"):
    starts = np.cumsum([0, *map(len, bursts)])
    tags = [make_tag(at, key, len(burst)) for at, burst in zip(starts, bursts, strict=False)]
    tags += [make_tag(starts[index] + offset, *tag) for index, offset, *tag in extra]
    source = blocks.vector_source_c(np.concatenate(bursts), False, 1, tags)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    block.logger = Log()
    flowgraph.connect(source, block, sink)
    flowgraph.run()
    return sink


def as_pdus(block, bursts, metas=None, branches=1):
    """Each must come out before the next goes in."""
    flowgraph, store = gr.top_block(), blocks.message_debug()
    block.logger = Log()
    flowgraph.msg_connect(block, "pdus", store, "store")
    flowgraph.start()
    for index, burst in enumerate(bursts):
        meta = pmt.to_pmt(metas[index]) if metas else pmt.PMT_NIL
        block.to_basic_block()._post(pmt.intern("pdus"), pmt.cons(meta, pmt.to_pmt(burst)))
        wait_for(lambda index=index: store.num_messages() == branches * (index + 1))
    flowgraph.stop()
    flowgraph.wait()
    messages = [store.get_message(index) for index in range(store.num_messages())]
    return [(pmt.to_python(pmt.car(m)), pmt.to_python(pmt.cdr(m))) for m in messages]


def on_the_air(starts, tail=0, **keywords):
    signal = np.zeros(starts[-1] + len(BURSTS[-1]) + tail, np.complex64)
    for start, burst in zip(starts, BURSTS, strict=True):
        signal[start : start + len(burst)] = burst
    output = Channel(RATE, **keywords).apply(signal)
    return [output[..., at : at + len(b) + tail] for at, b in zip(starts, BURSTS, strict=True)]


def starts_with(gap):
    return np.cumsum([0, *(len(burst) + gap for burst in BURSTS[:-1])]).tolist()


@pytest.mark.parametrize("gap", [0, 5, 8000])
def test_a_stated_gap_is_silence_on_the_air(gap):
    expected = on_the_air(starts_with(gap), **ECHOES)
    sink = as_a_stream(ionosim.burst_channel(RATE, gap=gap / RATE, **ECHOES), BURSTS)
    assert np.array_equal(sink.data(), np.concatenate(expected))
    received = as_pdus(ionosim.burst_channel(RATE, gap=gap / RATE, **ECHOES), BURSTS)
    assert all(map(np.array_equal, (samples for _, samples in received), expected))


@pytest.mark.parametrize("key", ["tx_time", "rx_time"])
def test_time_tags_place_the_bursts(key):
    starts = [0, 80000, 200_000, 200_009]
    times = [(1_700_000_000 + int(at // RATE), at % RATE / RATE) for at in starts]
    expected = on_the_air(starts, **ECHOES)
    extra = [(index, 0, key, time) for index, time in enumerate(times)]
    block = ionosim.burst_channel(RATE, **ECHOES)
    assert np.array_equal(as_a_stream(block, BURSTS, extra).data(), np.concatenate(expected))
    assert block.logger.warnings == []
    metas = [{key: time, "number": index} for index, time in enumerate(times)]
    received = as_pdus(ionosim.burst_channel(RATE, **ECHOES), BURSTS, metas)
    assert [meta for meta, _ in received] == metas
    assert all(map(np.array_equal, (samples for _, samples in received), expected))


def test_the_clock_places_the_bursts(monkeypatch):
    clock = iter([50.0, 60.0, 75.0, 75.0])
    monkeypatch.setattr("gnuradio.ionosim.burst_times.monotonic", lambda: next(clock))
    sink = as_a_stream(ionosim.burst_channel(RATE, gap="clock", **ECHOES), BURSTS)
    expected = on_the_air([0, 80000, 200_000, 200_001], **ECHOES)
    assert np.array_equal(sink.data(), np.concatenate(expected))


def test_a_tail_holds_the_echo_and_the_tags_tell_the_new_length():
    keywords = ECHOES | {"dispersion_bw": 3e3}
    block = ionosim.burst_channel(RATE, "frame", gap=1, tail="5 ms", **keywords)
    sink = as_a_stream(block, BURSTS, [(1, 77, "mark", 3), (3, 499, "tx_eob", True)], "frame")
    expected = on_the_air(starts_with(8000), 40, **keywords)
    assert sink.data() == pytest.approx(np.concatenate(expected), abs=1e-5)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    assert found == [
        (0, "frame", 340),
        (340, "frame", 20040),
        (417, "mark", 3),
        (20380, "frame", 41),
        (20421, "frame", 540),
        (20960, "tx_eob", True),
    ]


def test_a_lone_packet_passes_stock_tagged_stream_blocks_while_the_flowgraph_runs():
    flowgraph, store = gr.top_block(), blocks.message_debug()
    source = pdu.pdu_to_tagged_stream(gr.types.complex_t, "packet_len")
    sink = pdu.tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
    keywords = {"sigma_phi": 0.9, "coherence_bw": 500, "seed": 1}
    flowgraph.connect(source, ionosim.burst_channel(RATE, **keywords), sink)
    flowgraph.msg_connect(sink, "pdus", store, "store")
    flowgraph.start()
    source.to_basic_block()._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(BURSTS[0])))
    wait_for(store.num_messages)
    flowgraph.stop()
    flowgraph.wait()
    received = pmt.to_python(pmt.cdr(store.get_message(0)))
    assert np.array_equal(received, Channel(RATE, **keywords).apply(BURSTS[0]))


def test_branches_and_audio_as_pdus():
    burst, keywords = BURSTS[0].real.copy(), ECHOES | {"branches": 2}
    received = as_pdus(ionosim.burst_channel(RATE, audio=True, **keywords), [burst], branches=2)
    assert [meta for meta, _ in received] == [{"branch": 0}, {"branch": 1}]
    assert np.array_equal(
        [samples for _, samples in received], AudioChannel(RATE, **keywords).apply(burst)
    )


def test_auto_power_is_right_from_the_first_sample():
    burst = 0.1 * np.exp(0.3j * np.arange(2000)).astype(np.complex64)
    [(_, samples)] = as_pdus(
        ionosim.burst_channel(RATE, snr=10, signal_power="auto", seed=1), [burst]
    )
    assert samples == pytest.approx(
        Channel(RATE, snr=10, signal_power=0.01, seed=1).apply(burst), abs=3e-4
    )


@pytest.mark.parametrize("length", [8, 20, 40])
def test_auto_power_is_that_of_short_bursts_and_not_of_their_tails(length):
    bursts = [0.1 * np.exp(0.3j * np.arange(length)).astype(np.complex64)] * 50
    keywords = {"gap": 0.012, "tail": 0.01, **ECHOES}
    auto, told = (
        as_a_stream(ionosim.burst_channel(RATE, signal_power=power, **keywords), bursts).data()
        for power in ("auto", 0.01)
    )
    assert auto == pytest.approx(told, abs=1e-4)


def test_a_stream_block_says_once_that_time_goes_back():
    block = ionosim.channel(RATE, follow_time=True, block_tags=True, seed=1)
    as_a_stream(
        block, BURSTS, [(0, 0, "rx_time", 5.0), (1, 0, "rx_time", 1.0), (3, 0, "rx_time", 0.0)]
    )
    assert ["goes back by 4.0375 s" in warning for warning in block.logger.warnings] == [True]


def test_what_is_wrong_is_said_and_nothing_hangs():
    block = ionosim.burst_channel(RATE, **ECHOES)
    as_a_stream(block, BURSTS)
    assert ["no tx_time or rx_time" in warning for warning in block.logger.warnings] == [True]

    block = ionosim.burst_channel(RATE, **ECHOES)
    sink = as_a_stream(block, BURSTS, key="frame_len")
    assert np.array_equal(sink.data(), np.concatenate(on_the_air(starts_with(0), **ECHOES)))
    assert "without a 'packet_len' tag, but there is 'frame_len'" in block.logger.warnings[0]

    block.handle_pdu(pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(3, 0)))
    assert "expected a PDU of complex samples" in block.logger.errors[0]
    with pytest.raises(ParameterError, match="gap = 'soon'"):
        ionosim.burst_channel(RATE, gap="soon")


@pytest.mark.parametrize("rig", [{}, {"alc_overshoot": 0.01}])
def test_weak_bursts_between_strong_ones_meet_the_noise_of_the_strong(rig):
    bursts = [np.full(800, amplitude, np.complex64) for amplitude in (1, 0.1) * 8]
    block = ionosim.burst_channel(RATE, gap=0.05, snr=10, signal_power="auto", seed=1, **rig)
    noise = (as_a_stream(block, bursts).data() - np.concatenate(bursts)).reshape(16, -1)
    # 800 samples tell a power to 3.5 %, and the first blocks of a weak burst may count as signal.
    assert np.mean(np.abs(noise[1::2]) ** 2, axis=1) == pytest.approx(0.1, rel=0.2)


def test_the_zeros_of_a_burst_shaper_are_no_part_of_the_power():
    bursts = [np.pad(np.full(40, 0.1, np.complex64), 20)] * 30
    auto, told = (
        as_a_stream(ionosim.burst_channel(RATE, gap=0, signal_power=power, **ECHOES), bursts).data()
        for power in ("auto", 0.01)
    )
    assert auto == pytest.approx(told, abs=1e-5)


@pytest.mark.parametrize("keywords", [{"gap": 0}, {"gap": 0.05, "agc": "data"}, {"gap": 1}])
def test_a_drift_stays_when_its_rate_is_set_to_0(keywords):
    block, burst = ionosim.burst_channel(RATE, doppler_rate=2, **keywords), np.ones(800, "c8")
    as_pdus(block, [burst] * round(5 / (0.1 + keywords["gap"])))
    reached = 2 * block.channel.position / RATE
    block.set_doppler_rate(0)
    for _, heard in as_pdus(block, [burst] * 3):
        hertz = np.angle(heard[1:] * heard[:-1].conj()) * RATE / 2 / np.pi
        assert hertz == pytest.approx(reached, abs=0.01)


def test_a_change_between_two_bursts_holds_from_the_first_sample_of_the_next():
    block, burst = ionosim.burst_channel(RATE, gap=0, **ECHOES), np.zeros(50, "c8")
    [(_, before)] = as_pdus(block, [burst])
    block.set_snr(0)
    [(_, after)] = as_pdus(block, [burst])
    loud = Channel(RATE, **ECHOES | {"snr": 0}).apply(np.zeros(100))
    assert np.append(10 * before, after) == pytest.approx(loud, abs=1e-5)


@pytest.mark.parametrize("gap", [0.002, 3])
@pytest.mark.parametrize("kind", ["burst", "stream"])
def test_after_a_restart_the_timeline_begins_with_the_next_burst_and_not_in_the_gap(kind, gap):
    frames = [{"time": time, "gains_db": [-20 * time]} for time in (0, 1)]
    keywords, ones = {"timeline": frames, "delays": [0], "normalize": False}, np.ones(4000, "c8")
    if kind == "burst":
        block, late = ionosim.burst_channel(RATE, **keywords), 0
    else:
        block = ionosim.channel(RATE, follow_time=True, **keywords)
        late = block.latency
    heard = []
    for time in (0, 0.5 + gap):
        heard.append(np.abs(as_a_stream(block, [ones], [(0, 0, "tx_time", time)]).data()))
        block.restart()
    settled = 0 if kind == "burst" else late + 80
    assert heard[1][settled:] == pytest.approx(heard[0][settled:], abs=1e-4)
