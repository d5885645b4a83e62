"""Chunking, kernels, latency, live changes and bad samples."""

import itertools
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel, ParameterError, _engine
from support import in_pieces, white

RATE = 8000
LENGTH = 6000
KINDS = [
    {"preset": "drm-3", "snr": 10},
    {"sigma_phi": 0.9, "coherence_bw": 3e3, "stationarity_time": 0.01},
    {"coherence_bw": 40, "doppler_spread": 3, "dispersion_bw": 300, "snr": 20},
    {"snr": 5, "vd": 6, "interferers": "1k:-3,-20:0"},
    {"dispersion_bw": 2000, "doppler_shift": -31.7},
    {"doppler_spread": 900, "branches": 3, "branch_correlation": 0.3 + 0.2j, "snr": 0},
    {"doppler_spectrum": "power-law", "doppler_spread": 0.3},
    {"fading": "phase", "sigma_phi": 2, "correlation_time": 0.2, "doppler_rate": 300},
    {
        "link": "sat",
        "frequency": 4e8,
        "fading": "screen",
        "s4": 0.7,
        "drift_speed": 1e4,
        "spacing": 9,
    },
    {"link": "sat", "frequency": 1.5e8, "state": "polar", "faraday": True, "group_delay": True},
]

path_entries = st.fixed_dictionaries(
    {"delay": st.floats(0, 0.3), "gamma2": st.sampled_from([0, 2, np.inf])},
    optional={
        "doppler_spread": st.floats(0, 2000),
        "doppler_shift": st.floats(-4000, 4000),
        "coherence_bw": st.floats(100, 1e5),
        "dispersion_bw": st.floats(200, 1e4),
    },
)
random_kinds = st.fixed_dictionaries(
    {"paths": st.lists(path_entries, min_size=1, max_size=3), "branches": st.integers(1, 3)},
    optional={"snr": st.floats(-10, 40)},
)
cut_lists = st.lists(st.integers(0, LENGTH), max_size=30)


@given(st.sampled_from(KINDS) | random_kinds, cut_lists, st.sampled_from([0, 1001, 2**40 + 5]))
def test_any_chunking_gives_the_same_bits(keywords, cuts, start):
    whole, cut = (Channel(RATE, seed=1, **keywords) for _ in range(2))
    whole.seek(start)
    cut.seek(start)
    signal = white(LENGTH)
    assert whole.process(signal).tobytes() == in_pieces(cut.process, signal, cuts).tobytes()


@pytest.mark.parametrize("kernels", _engine.kernel_names())
@pytest.mark.parametrize("keywords", KINDS)
def test_each_kernel_set_matches_the_plain_one_and_itself_sample_by_sample(
    keywords, kernels, monkeypatch
):
    def make(name):
        monkeypatch.setenv("IONOSIM_KERNELS", name)
        return Channel(RATE, seed=2, **keywords)

    signal = white(3000)
    output = make(kernels).process(signal)
    assert np.abs(output - make("plain").process(signal)).max() < 2e-5
    assert output.tobytes() == in_pieces(make(kernels).process, signal, range(3000)).tobytes()


@given(st.lists(st.tuples(st.integers(0, LENGTH), random_kinds), max_size=4), cut_lists)
def test_chunking_does_not_matter_across_live_changes(changes, cuts):
    def run(extra_cuts):
        channel, pieces = Channel(RATE, seed=1, latency=3000), []
        edges = sorted({0, LENGTH, *extra_cuts, *(at for at, _ in changes)})
        for start, stop in itertools.pairwise(edges):
            for at, keywords in changes:
                if at == start:
                    channel.update(paths=keywords["paths"], snr=keywords.get("snr"))
            pieces.append(channel.process(white(LENGTH)[start:stop]))
        return np.concatenate(pieces).tobytes()

    assert run([]) == run(cuts)


@given(st.sampled_from(KINDS), st.integers(0, 2000), cut_lists)
def test_files_come_out_aligned_and_whole_whatever_the_latency(keywords, length, cuts):
    signal = white(length)
    expected = Channel(RATE, seed=1, **keywords).apply(signal)
    late = Channel(RATE, seed=1, latency=70001, **keywords)
    output = np.concatenate(list(late.apply_chunks(np.split(signal, sorted(cuts)))), axis=-1)
    assert output.shape[-1] == length
    assert np.array_equal(output, expected)


@pytest.mark.parametrize("keywords", [{}, {"coherence_bw": 500, "gamma2": 1e6}, {"latency": 77}])
def test_the_reported_latency_is_where_an_impulse_comes_out(keywords):
    channel = Channel(RATE, **keywords)
    assert np.argmax(np.abs(channel.process(np.eye(1, 1000)[0]))) == channel.latency


def test_packets_applied_one_by_one_meet_the_gains_of_their_indices():
    channel = Channel(RATE, coherence_bw=3e3, doppler_spread=10, seed=1)
    for start in (0, 1000):
        assert channel.position == start
        inner = np.arange(100, 900)
        assert channel.apply(np.ones(1000))[inner] == pytest.approx(
            channel.path_gains(start + inner)[0], abs=1e-4
        )


def test_seeking_lands_on_the_same_fading_and_noise():
    channel = Channel(RATE, preset="drm-3", snr=10, seed=1)
    whole = channel.process(np.ones(9000))
    channel.seek(5003)
    assert np.array_equal(channel.process(np.ones(3997))[300:], whole[5303:])
    assert channel.position == 9000


@pytest.mark.parametrize(
    "change",
    [
        {"sigma_phi": 2.5},
        {"gamma2": np.inf},
        {"doppler_spread": 4},
        {"doppler_spectrum": "butterworth"},
        {"coherence_bw": 60},
        {"coherence_bw": None},
        {"dispersion_bw": 300},
        {"doppler_shift": -3},
        {"preset": "drm-6"},
        {"paths": [{"delay": 1.5, "phase": 3}]},
    ],
)
def test_a_live_change_makes_no_click_and_ends_at_the_new_channel(change):
    """A step would be of order 1. The crossfade's steepest slope is 1.5/80 a sample."""
    channel = Channel(RATE, sigma_phi=0.5, coherence_bw=900, doppler_shift=2, seed=5, latency=1500)
    tone = np.exp(2j * np.pi * 200 / RATE * np.arange(60000))
    before = channel.process(tone[:20011])
    channel.update(**change)
    output = np.concatenate([before, channel.process(tone[20011:])])
    gain = output[1500:] / tone[:-1500]
    assert np.abs(np.diff(gain[5000:])).max() < 0.08
    late = np.arange(50000, 58000)
    assert np.abs(channel.frequency_response([200], late)[:, 0] - gain[late]).max() < 1e-3


def test_a_change_does_not_restart_the_fading():
    changed, steady = (Channel(RATE, gamma2=0, doppler_spread=1, seed=6) for _ in range(2))
    ones = np.ones(40000)
    for channel in (changed, steady):
        channel.process(ones)
    changed.update(doppler_spread=2)
    twice_as_fast = changed.process(ones)[200:20000]
    assert np.abs(twice_as_fast - steady.process(ones)[400::2]).max() < 0.01


def test_a_change_before_the_first_sample_equals_making_it_so():
    signal, channel = white(2000), Channel(RATE, preset="awgn", seed=1)
    channel.update(preset="ccir-poor", snr=3)
    expected = Channel(RATE, preset="ccir-poor", snr=3, seed=1).process(signal)
    assert np.array_equal(channel.process(signal), expected)


@pytest.mark.parametrize(
    "change", [{"snr": np.nan}, {"coherence_bw": 2}, {"branches": 2}, {"seed": 9}, {"gamma": 1}]
)
def test_a_refused_change_changes_nothing(change):
    refused, untouched = (Channel(RATE, sigma_phi=1, snr=9, seed=1) for _ in range(2))
    signal = white(2000)
    refused.process(signal)
    untouched.process(signal)
    with pytest.raises(ParameterError):
        refused.update(doppler_spread=5, **change)
    assert refused.parameters == untouched.parameters
    assert np.array_equal(refused.process(signal), untouched.process(signal))


def test_changes_from_other_threads_leave_the_carrier_smooth():
    channel = Channel(RATE, sigma_phi=1, coherence_bw=500, seed=1)

    def twiddle(seed):
        for depth, width in np.random.default_rng(seed).uniform([0, 100], [2, 1e4], (150, 2)):
            channel.update(sigma_phi=depth, coherence_bw=width)

    threads = [threading.Thread(target=twiddle, args=(seed,)) for seed in range(2)]
    last = channel.process(np.ones(1000))[-1:]
    for thread in threads:
        thread.start()
    while any(thread.is_alive() for thread in threads):
        output = channel.process(np.ones(333))
        assert np.abs(np.diff(output, prepend=last)).max() < 0.1
        last = output[-1:]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("keywords", KINDS)
def test_a_bad_sample_spoils_only_its_neighbourhood(keywords, bad):
    signal = white(12000)
    clean = Channel(RATE, seed=1, **keywords).apply(signal)
    signal[6000] = bad
    channel = Channel(RATE, seed=1, **keywords)
    differs = np.atleast_2d(channel.apply(signal) != clean).any(axis=0)
    reach = 2 * channel.latency + max(path.delay for path in channel.profile) * RATE
    assert differs.any()
    assert np.abs(np.flatnonzero(differs) - 6000).max() <= reach


def test_input_of_any_numeric_kind_is_taken_and_other_input_refused():
    channel = Channel(RATE)
    assert channel.process([1, 2]).tolist() == [1, 2]
    assert channel.process(np.arange(6.0)[::-2]).tolist() == [5, 3, 1]
    assert channel.process([]).shape == (0,)
    for bad in (np.ones((2, 5)), ["a"], None, 1.0):
        with pytest.raises(ParameterError, match="samples must be"):
            channel.process(bad)
    with pytest.raises(ValueError, match="as long as the input"):
        channel.process_into(white(5), [white(4)])


def test_noise_alone_in_long_calls_keeps_the_history_for_a_later_delay():
    def run(cuts):
        channel, signal = Channel(RATE, snr=10, seed=1), white(20000)
        before = in_pieces(channel.process, signal, cuts)
        channel.update(paths=[{"delay": 2000 / RATE}])
        return np.append(before, channel.process(signal))

    assert np.array_equal(run([]), run(range(0, 20000, 999)))
