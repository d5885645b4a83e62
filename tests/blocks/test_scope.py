"""The Channel Scope's figures, against GNU Radio's own RMS blocks and against the link."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ionosim
from matplotlib.figure import Figure
from scipy import signal

from ionosim import AudioChannel, Channel
from ionosim.analysis.channel_view import ChannelView
from ionosim.plots.channel import ChannelPicture
from support import in_pieces, white

RATE = 16000
CIRCUIT = {"link": "circuit", "tx": "IO91", "rx": "JO62", "date": "2024-03-15T12:00", "r12": 100}
CIRCUIT |= {"frequency": 13e6, "normalize": False, "time_span": 3600, "time_compression": 60}
PASS = {"link": "sat", "frequency": 150e6, "orbit_height": 600e3, "peak_elevation": 60}
KINDS = {
    "noise": {"snr": 20},
    "stated power": {"snr": 20, "signal_power": 0.3, "noise_bw": 3000},
    "fading": {"snr": 20, "preset": "ccir-poor", "branches": 2},
    "slow fading": {"snr": 20, "preset": "ccir-good"},
    "amplifier": {"snr": 20, "amplifier_backoff": 0},
    "pass": PASS | {"snr": 20, "path_loss": True, "s4": 0.5},
    "circuit": CIRCUIT,
    "audio": {"audio": True, "snr": 20, "preset": "ccir-good"},
    "lower sideband": {"audio": True, "snr": 20, "preset": "ccir-good", "sideband": "lower"},
}


def through(block, samples, kind):
    flowgraph = gr.top_block()
    sinks = [getattr(blocks, f"vector_sink_{kind}")() for _ in range(block.branches)]
    flowgraph.connect(getattr(blocks, f"vector_source_{kind}")(samples), block)
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    flowgraph.run()
    flowgraph.disconnect_all()
    return np.array(sinks[0].data())


def power_by_rms_block(samples, kind):
    """With so small an α, the block's square is α times the energy."""
    flowgraph, sink, alpha = gr.top_block(), blocks.vector_sink_f(), 1e-9
    source = getattr(blocks, f"vector_source_{kind}")(samples)
    flowgraph.connect(source, getattr(blocks, f"rms_{kind}f")(alpha), sink)
    flowgraph.run()
    return sink.data()[-1] ** 2 / alpha / len(samples)


@pytest.mark.parametrize("gain_db", [-25, -8, 10])
@pytest.mark.parametrize("name", KINDS)
def test_its_snr_is_that_of_rms_blocks_two_seconds_after_a_change_of_gain(name, gain_db):
    """The signal is 600 Hz wide and off the carrier, where selective fading shows most."""
    keywords = {"signal_power": "auto", "seed": 3} | KINDS[name]
    is_audio = keywords.pop("audio", False)
    make, kind = (ionosim.audio_channel, "f") if is_audio else (ionosim.channel, "c")
    narrow = signal.lfilter(signal.firwin(257, 300, fs=RATE), 1, white(5 * RATE))
    sent = narrow / np.abs(narrow + 1e-9) * np.exp(2j * np.pi * 1500 / RATE * np.arange(5 * RATE))
    sent[3 * RATE :] *= 10 ** (gain_db / 20)
    sent = sent.real if is_audio else sent

    block = make(RATE, **keywords)
    view = ChannelView(block.channel)
    view.catch_up()
    block.set_max_noutput_items(1000)
    heard = through(block, sent, kind)[-RATE:]
    view.catch_up()
    found = view.statistics.figures()[0]

    # The same fades without noise: the difference is the noise.
    clean = through(make(RATE, **keywords | {"snr": 200, "noise_bw": None}), sent, kind)[-RATE:]
    noise = power_by_rms_block(heard - clean, kind) * found.bandwidth / (RATE / (1 + is_audio))
    truth = 10 * np.log10(power_by_rms_block(clean, kind) / noise)
    assert found.measured == pytest.approx(truth, abs=0.5)
    assert found.bandwidth == (3000 if is_audio or name in ("circuit", "stated power") else RATE)


def measured_snr(channel, send):
    view = ChannelView(channel)
    view.catch_up()
    result = send()
    view.catch_up()
    return view.statistics.figures()[0].measured, result


@pytest.mark.parametrize(
    ("rate", "on", "period"),
    [(500, 0.9, 1), (8000, 0.01, 0.13), (8000, 0.05, 3), (1e6, 0.5, 1), (1e6, 0.002, 0.1)],
)
def test_bursts_count_with_their_own_level_and_fades(rate, on, period):
    keywords = {"gamma2": 0, "doppler_spread": 5, "seed": 2, "signal_power": 1}
    channel, clean = Channel(rate, snr=20, **keywords), Channel(rate, **keywords)
    times = np.arange(round(rate * (2 * max(period, 1) // period * period + on))) / rate
    is_on, is_late = times % period < on, times > times[-1] - 1
    sent = (
        np.maximum(is_on, 1e-3 * (rate == 1e6))
        * np.where(times > times[-1] - 1.5, 0.1, 1)
        * np.exp(2j * times * 1000)
    )
    found, _ = measured_snr(channel, lambda: in_pieces(channel.process, sent, [4000]))
    truth = 10 * np.log10(np.mean(np.abs(clean.apply(sent)[is_on & is_late]) ** 2) / 0.01)
    assert found == pytest.approx(truth, abs=0.5)


@pytest.mark.parametrize("rate", [1000, 8000, 2e6])
def test_a_tone_in_a_notch(rate):
    channel = Channel(rate, delays=[0, 3e-3], gains_db=[0, -1], snr=30, signal_power=1)
    tone = np.exp(2j * np.pi / 6e-3 * np.arange(1.2 * rate) / rate)
    gain = (1 - 10**-0.05) ** 2 / (1 + 10**-0.1)
    found, _ = measured_snr(channel, lambda: channel.process(tone))
    assert found == pytest.approx(30 + 10 * np.log10(gain), abs=0.1)


@pytest.mark.parametrize("sideband", ["upper", "lower"])
def test_what_the_receivers_filter_removes_is_no_signal(sideband):
    channel = AudioChannel(RATE, sideband, (1250, 1750), snr=20, signal_power=1)
    tones = sum(np.cos(2 * np.pi * pitch / RATE * np.arange(2 * RATE)) for pitch in (700, 1500))
    assert measured_snr(channel, lambda: channel.process(tones))[0] == pytest.approx(17, abs=0.2)


def picture_after(seconds, **keywords):
    channel, figure = Channel(RATE, seed=1, on_warning=None, **keywords), Figure()
    view = ChannelView(channel)
    picture = ChannelPicture(view, figure)
    for _ in range(round(seconds * 2)):
        channel.process(white(RATE // 2))
        view.catch_up()
    picture.refresh()
    return view, figure


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        (CIRCUIT, ["2024-03-15T12:0", "basic MUF: ", "SNR in 3 kHz: "]),
        (PASS, ["elevation: 5.0", "Doppler shift, not applied: 3.4", "time left: 618 s"]),
        ({"link": "mw", "distance": 90e3, "frequency": 750e3}, ["ground over sky wave: -0.2 dB"]),
    ],
)
def test_it_shows_a_links_own_figures(keywords, words):
    [headline] = picture_after(1, **keywords)[1].texts
    assert [word for word in words if word not in headline.get_text()] == []


@pytest.mark.parametrize("seconds", [0.5, 3, 21])
def test_the_time_axis_is_full_from_the_start_and_its_gains_are_true(seconds):
    view, figure = picture_after(seconds, gamma2=0, doppler_spread=0.02)
    first, last = figure.axes[0].get_xlim()
    assert (first, last) == pytest.approx((0, seconds), abs=0.02 * seconds + 0.02)
    assert first >= 0
    times = np.round(view.times[view.filled] * RATE).astype(int)
    assert view.gains[view.filled, 0] == pytest.approx(view.chain.path_gains(times)[0], abs=1e-5)


def test_plain_noise_has_no_delay_spread():
    delays, powers = picture_after(1, snr=10)[0].delay_profile()
    assert (set(delays), max(powers)) == ({0}, pytest.approx(1))
