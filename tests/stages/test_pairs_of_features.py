"""Two features at once, each pair held against a formula."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim

from ionosim import AudioChannel, Chain, Channel
from ionosim.physics.constants import LIGHT_SPEED
from support import assert_agrees, channels, white

HF = {"link": "hf", "distance": 1000e3, "frequency": 6e6}
SAT = {"link": "sat", "frequency": 150e6, "tec": 50, "tec_sigma": 0}
MW = {"link": "mw", "distance": 150e3, "frequency": 1e6}


def frequency_at(output, rate, time):
    start = round(time * rate)
    return np.angle(output[..., start + 1] / output[..., start - 1]) * rate / 4 / np.pi


def test_received_power_sets_the_noise_against_the_signal_power():
    # P.372 for a rural site at 10 MHz: 67.2 − 27.7 dB over kT0, which is −174 dBm/Hz.
    snr_in_1_khz = -90 - (67.2 - 27.7 - 174 + 30)
    channel = Channel(1e3, received_power=-90, noise_frequency=10e6, signal_power=0.01)
    assert channel.noise_power == pytest.approx(0.01 * 10 ** (-snr_in_1_khz / 10), rel=0.01)


def test_noise_frequency_wins_over_the_links_own():
    own, other = (Channel(1e3, **HF, received_power=-90, noise_frequency=f) for f in (None, 12e6))
    assert own.noise_power / other.noise_power == pytest.approx(2**2.77)


def test_a_drift_goes_on_under_a_timeline():
    frames = [{"time": 0, "doppler_shift": 0}, {"time": 10, "doppler_shift": 5}]
    output = Channel(1e3, doppler_rate=2, timeline=frames).apply(np.ones(14000))
    measured = [frequency_at(output, 1e3, time) for time in (2.05, 8.05, 13)]
    assert measured == pytest.approx([2.5 * 2.05, 2.5 * 8.05, 5 + 2 * 13], abs=0.01)


def test_a_skip_lands_on_the_timelines_later_values():
    channel = Channel(1e3, timeline=[{"time": 0, "snr": 0}, {"time": 10, "snr": 20}])
    channel.skip(5000 + channel.latency)
    assert channel.noise_power == pytest.approx(0.1)


def test_dispersion_bw_adds_to_a_links_own_dispersion():
    offsets = np.linspace(-3e5, 3e5, 7)
    own, both = (
        Channel(1e6, **SAT | {"frequency": 30e6}, dispersion_bw=band).frequency_response(
            offsets, [0]
        )[0]
        for band in (None, 2e5)
    )
    assert np.ptp(np.angle(own)) > 0.5
    assert both == pytest.approx(own * np.exp(1j * (offsets / 2e5) ** 2), abs=0.01)


def test_doppler_shift_adds_to_that_of_a_rising_layer_on_each_hop():
    keywords = HF | {"modes": "1F 2F", "beta": 0, "vertical_speed": 10, "doppler_shift": 3}
    channel = Channel(8e3, **keywords)
    turns = frequency_at(channel.path_gains(np.arange(20)), 8e3, 1e-3)
    for hops, turn in zip((1, 2), turns, strict=True):
        height = Channel(8e3, **HF | {"modes": f"{hops}F"}).link_report()["virtual_height"]
        hop = 1000e3 / hops
        cosine = np.cos(np.arctan(hop / 2 / (height + hop**2 / 8 / 6370e3)))
        assert turn == pytest.approx(3 - 2 * hops * 10 * cosine * 6e6 / LIGHT_SPEED, abs=0.005)


@pytest.mark.parametrize(("normalize", "total"), [(True, 1), (False, 1 + 0.1)])
def test_mode_gains_are_powers_in_db(normalize, total):
    channel = Channel(8e3, **HF, modes="1F 2F", beta=0, mode_gains=[0, -10], normalize=normalize)
    powers = np.abs(channel.path_gains([0])[:, 0]) ** 2
    assert (powers[1] / powers[0], powers.sum()) == pytest.approx((0.1, total), rel=1e-4)


@pytest.mark.parametrize("model", ["rician", "cornell"])
def test_carriers_far_apart_have_their_own_diffuse_fields(model):
    keywords = SAT | {"tec_sigma": 1, "fading": model, "doppler_spread": 20, "carriers": [151e6]}
    trials = []
    for channel in channels(1e3, **keywords):
        first, second = channel.path_gains(np.arange(0, 20000, 10)).sum(axis=1)
        trials.append(np.mean(first * second.conj()).real)
    assert_agrees(trials, 0, 0.05)


def test_each_carrier_has_its_own_group_delay():
    channel = Channel(10e6, **SAT, carriers=[300e6], group_delay=True)
    below, above = np.moveaxis(channel.frequency_response([-2e4, 2e4], [0])[:, 0], -1, 0)
    delays = -np.angle(above / below) / (2 * np.pi * 4e4)
    wanted = 40.4 * 50e16 / LIGHT_SPEED / np.array([150e6, 300e6]) ** 2
    assert delays == pytest.approx(wanted, rel=0.01)


def test_each_carrier_has_its_own_doppler_shift_in_a_pass():
    keywords = SAT | {"orbit_height": 800e3, "peak_elevation": 60, "pass_doppler": True}
    output = Channel(48e3, **keywords, carriers=[300e6]).apply(np.ones(4000))
    low, high = frequency_at(output, 48e3, 0.05)
    assert 2500 < low < 3500  # the satellite nears at 6 km/s or so
    assert high == pytest.approx(2 * low, rel=1e-4)


def test_time_compression_hastens_the_beat_and_the_drift_alike():
    keywords = MW | {"vertical_speed": 2, "median_drift": 6, "median_drift_time": 30, "seed": 1}
    times = np.arange(0, 6000, 100)
    slow = Channel(10, **keywords).path_gains(10 * times)
    fast = Channel(10, **keywords, time_compression=10).path_gains(times)
    assert fast == pytest.approx(slow, abs=0.01)


def test_a_paths_own_correlation_wins_over_the_channels():
    paths = [{"gamma2": 0, "branch_correlation": 1}, {"gamma2": 0}]
    channel = Channel(1e3, paths=paths, branches=2, branch_correlation=-1, seed=1)
    first, second = channel.path_gains(np.arange(0, 9000, 1000))
    assert second == pytest.approx(first * [[1], [-1]], abs=1e-3)


@pytest.mark.parametrize("ssb_filter", [None, (300, 3000)])
def test_an_audio_seek_leaves_silence_before_it(ssb_filter):
    channel = AudioChannel(8e3, "upper", ssb_filter, doppler_shift=50, branches=2)
    channel.process(white(999).real)
    channel.seek(5000)
    assert not channel.process(np.zeros(300)).any()


def test_the_ssb_filter_shapes_the_noise_of_every_branch():
    channel = AudioChannel(8e3, "upper", (300, 1000), snr=0, branches=3, seed=1)
    spectra = np.abs(np.fft.rfft(channel.apply(np.zeros(8000)) * np.hanning(8000))) ** 2
    assert np.all(spectra[:, 1500:].mean(axis=1) < 1e-5 * spectra[:, 500:800].mean(axis=1))


def test_an_interferer_in_audio_has_its_level_against_the_signal_power():
    output = AudioChannel(8e3, interferers="1k:-10", signal_power=0.5).apply(np.zeros(8000))
    assert np.mean(output**2) == pytest.approx(0.05, rel=1e-3)


def test_each_branch_passes_the_clock_by_itself():
    signal, keywords = white(3000), {"doppler_spread": 5, "clock_error": 900, "seed": 1}
    channel = Channel(8e3, branches=2, **keywords)
    output, times = channel.apply(np.ones(3000))[:, 20:-20], np.arange(20, 2983)
    assert output == pytest.approx(channel.path_gains(times)[:, 0], abs=5e-3)
    assert np.array_equal(
        Channel(8e3, branches=2, **keywords).apply(signal)[0],
        Channel(8e3, **keywords).apply(signal),
    )


def test_the_gain_outputs_are_lowered_with_the_signal():
    output, gains = Chain(8e3, doppler_spread=5, headroom=6, seed=1).process_with_gains([1] * 500)
    plain = Chain(8e3, doppler_spread=5, seed=1).process([1] * 500)
    assert output == pytest.approx(plain * 10 ** (-6 / 20))
    assert gains == pytest.approx(output)


def test_a_block_with_a_clock_error_fades_on_over_a_tagged_gap():
    def time_tag(offset, seconds):
        return gr.tag_utils.python_to_tag(
            (offset, pmt.intern("rx_time"), pmt.to_pmt((seconds, 0.0)))
        )

    keywords = {"doppler_spread": 1, "clock_error": 100, "seed": 1}
    source = blocks.vector_source_c([1] * 2000, False, 1, [time_tag(0, 0), time_tag(1000, 60)])
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(source, ionosim.channel(1e3, follow_time=True, **keywords), sink)
    flowgraph.run()
    later = Channel(1e3, doppler_spread=1, seed=1).path_gains([60500])[0, 0]
    assert sink.data()[1500] == pytest.approx(later, abs=0.01)
