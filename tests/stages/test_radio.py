"""Audio, the impairments of real radios, and bursts."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal

from flowgraphs import outputs, run_block
from ionosim import AudioChannel, Channel, ClockError, ParameterError
from ionosim.analysis import estimators
from support import TRIALS, Disagrees, assert_agrees, channels, in_pieces, white

RATE = 8000
TIME = np.arange(16000) / RATE
INNER = slice(1000, -1000)


@pytest.mark.parametrize(("sideband", "sense"), [("upper", 1), ("lower", -1)])
@pytest.mark.parametrize("pitch", [150, 1000, 3100])
def test_a_shift_moves_audio_the_way_of_its_sideband(sideband, sense, pitch):
    output = AudioChannel(RATE, sideband, doppler_shift=20).apply(np.cos(2 * np.pi * pitch * TIME))
    shifted = np.cos(2 * np.pi * (pitch * TIME + sense * 20 * (TIME + 0.008)))
    assert output.dtype == np.float32
    assert np.abs(output - shifted)[INNER].max() < 2e-3


def test_audio_meets_the_response_that_is_read_out():
    channel = AudioChannel(RATE, preset="drm-3", seed=1)
    tone = np.exp(2j * np.pi * 1500 * TIME)
    expected = (channel.frequency_response([1500], np.arange(len(TIME)))[:, 0] * tone).real
    assert np.abs(channel.apply(tone.real) - expected)[INNER].max() < 5e-3


@pytest.mark.parametrize("rate", [8000, 48000])
def test_audio_snr_holds_in_3_khz(rate):
    trials = []
    for seed in range(TRIALS):
        noise = AudioChannel(rate, snr=7, signal_power=0.5, seed=seed).process(np.zeros(2**17))
        trials.append(10 * np.log10(0.5 / (estimators.power(noise) * 3000 / (rate / 2))))
    assert_agrees(trials, 7, 0.05)


def test_the_ssb_filter_is_flat_within_and_closed_without_and_all_stays_under_25_ms():
    channel = AudioChannel(RATE, ssb_filter="300:3000", sigma_phi=0, coherence_bw=3e3)
    response = 20 * np.log10(np.abs(np.fft.rfft(channel.apply(np.eye(1, RATE, 4000)[0]))) + 1e-9)
    assert np.abs(response[500:2800]).max() < 0.05
    assert max(response[:100].max(), response[3200:].max()) < -55
    assert channel.latency / RATE < 0.025


@given(st.lists(st.integers(0, 3000), max_size=20), st.floats(-1e4, 1e4))
def test_audio_and_clock_do_not_depend_on_chunking(cuts, ppm):
    samples = white(3000).real
    for make in (
        lambda: AudioChannel(RATE, "lower", (300, 3000), preset="drm-3", snr=9, seed=1),
        lambda: ClockError(ppm),
    ):
        assert np.array_equal(in_pieces(make().process, samples, cuts), make().process(samples))


def test_the_audio_block_equals_the_audio_channel():
    samples, keywords = white(9000).real, {"sideband": "lower", "preset": "ccir-poor", "seed": 1}
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(
        blocks.vector_source_f(samples), ionosim.audio_channel(RATE, **keywords), sink
    )
    flowgraph.run()
    assert np.array_equal(sink.data(), AudioChannel(RATE, **keywords).process(samples))


@pytest.mark.parametrize("kernels", ["", "plain"])
@pytest.mark.parametrize("ppm", [-5000, 3, 700])
def test_a_fast_clock_takes_more_samples_of_the_same_signal(ppm, kernels, monkeypatch):
    monkeypatch.setenv("IONOSIM_KERNELS", kernels)
    ratio, tone = 1 + ppm / 1e6, np.exp(2j * np.pi * 0.39 * np.arange(100_000))
    output = np.concatenate(list(ClockError(ppm).apply_chunks([tone])))
    assert abs(len(output) - len(tone) * ratio) <= 1
    theory = np.exp(2j * np.pi * 0.39 * np.arange(len(output)) / ratio)
    assert np.abs(output - theory)[INNER].max() < 1e-3


def test_the_clock_block_keeps_tags_on_their_samples():
    samples = white(50_000)
    [sink] = run_block(ionosim.clock_error(1000), samples, tags=[0, 40_000], most=777)
    assert np.array_equal(np.array(sink.data(), np.complex64), ClockError(1000).process(samples))
    assert [tag.offset for tag in sink.tags()] == [0, 40_040]


def check_vd(theory, vd):
    """Behind a Gaussian filter of 200 Hz noise bandwidth. The mean power stays as set."""
    trials, width = [], 4000 / (2 * np.sqrt(np.pi) * 200)
    for channel in channels(4000, snr=0, vd=vd):
        noise = channel.process(np.zeros(2**20, np.complex64))
        narrow = np.abs(ndimage.gaussian_filter1d(noise, width))
        trials.append([estimators.power(narrow) / narrow.mean() ** 2, estimators.power(noise)])
    assert_agrees(10 * np.log10(trials), [theory, 0], 0.3)


@pytest.mark.parametrize("vd", [1.05, 3, 10])
def test_impulsive_noise_has_its_vd(vd):
    check_vd(vd, vd)


def test_the_check_catches_a_wrong_vd():
    with pytest.raises(Disagrees):
        check_vd(3, 3.2)


def test_received_power_meets_the_noise_of_p372():
    """Rural noise at 10 MHz is 39.5 dB above −174 dBm/Hz: −99.7 dBm in 3 kHz."""
    for keywords in ({"noise_frequency": 10e6}, {"link": "hf", "distance": 2e6, "frequency": 10e6}):
        channel = Channel(3000, received_power=-89.7, **keywords)
        assert -10 * np.log10(channel.noise_power) == pytest.approx(10, abs=0.01)


def test_interferers_have_their_level_and_do_not_fade():
    keywords = {"interferers": "1k:-10, -250:3", "signal_power": 2, "preset": "ccir-poor"}
    tones = np.sqrt([0.2, 2 * 10**0.3]) @ np.exp(2j * np.pi * np.outer([1000, -250], TIME))
    assert Channel(RATE, **keywords).apply(0 * TIME) == pytest.approx(tones, abs=1e-5)
    heard = AudioChannel(RATE, **keywords | {"interferers": "1k:-10, 250:3"}).apply(0 * TIME)
    _, power = signal.periodogram(heard, scaling="spectrum")
    assert power[[2000, 500]] == pytest.approx([0.2, 2 * 10**0.3], rel=1e-4)


@pytest.mark.parametrize("key", ["rx_time", "tx_time"])
@pytest.mark.parametrize("most", [64, 10**6])
def test_fading_moves_on_over_the_gaps_between_bursts(key, most):
    keywords = {"coherence_bw": 900, "doppler_spread": 2, "seed": 1}
    block = ionosim.channel(RATE, follow_time=True, **keywords)
    block.set_max_noutput_items(most)
    starts = {
        0: (1_700_000_000, 0.5),
        1000: (1_700_000_003, 0.25),
        2000: (1_700_000_003, 0.375),
        2500: "x",
    }
    tags = [
        gr.tag_utils.python_to_tag((at, pmt.intern(key), pmt.to_pmt(t))) for at, t in starts.items()
    ]
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(
        blocks.vector_source_c([1] * (3000 + block.latency), False, 1, tags), block, sink
    )
    flowgraph.run()
    times = np.r_[0:1000, 22000:24000]
    on_the_air = np.zeros(24000 + block.latency)
    on_the_air[:1000] = on_the_air[22000:] = 1
    expected = Channel(RATE, **keywords).apply(on_the_air)[times]
    assert np.array_equal(sink.data()[block.latency :], expected)
    assert [tag.offset - block.latency for tag in sink.tags()] == list(starts)
    unfollowed = outputs(ionosim.channel(RATE, **keywords), np.ones(3000 + block.latency))[0]
    assert np.abs(unfollowed[block.latency :] - expected)[1000:].max() > 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Channel(RATE, snr=3, received_power=-90), "contradict"),
        (lambda: Channel(RATE, received_power=-90), "needs noise_frequency"),
        (lambda: Channel(RATE, interferers="5k:0"), "allowed: ±4 kHz"),
        (lambda: Channel(RATE, interferers="1k"), "pairs of offset and dB"),
        (lambda: Channel(500, snr=0, vd=3), "1 kS/s or more"),
        (lambda: AudioChannel(RATE, ssb_filter="3000:300"), "a low and a high edge"),
        (lambda: AudioChannel(RATE, ssb_filter="300:5k"), "beyond half"),
        (lambda: AudioChannel(RATE).process([1j]), "must be real"),
        (lambda: ClockError(np.nan), "clock_error"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ParameterError, match=message):
        call()
