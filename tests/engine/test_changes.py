"""A channel that changes keeps its amplitude, phase and frequency, as far as the physics does."""

import copy

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel
from support import TRIALS, assert_agrees, in_pieces

RATE = 8000
UNFADED = {"link": "sat", "frequency": 137e6, "tec": 50, "beta": 0, "group_delay": True}


def tone(channel, seconds):
    return channel.process(np.ones(round(seconds * channel.sample_rate), np.complex64))


def frequency(signal):
    """Hz, between each sample and the next."""
    return np.angle(signal[..., 1:] * signal[..., :-1].conj()) * RATE / 2 / np.pi


def ramp(name, first, last, seconds):
    return [{"time": 0, name: first}, {"time": seconds, name: last}]


def test_a_changing_tec_is_a_steady_shift_on_a_pass():
    link = UNFADED | {"orbit_height": 800e3, "peak_elevation": 80, "pass_time": 150}
    signal = tone(Channel(RATE, **link), 1)[400:]
    assert np.abs(signal) == pytest.approx(1, abs=1e-3)
    assert frequency(signal) == pytest.approx(-3.86, abs=0.04)


@pytest.mark.parametrize("faraday", [False, True])
def test_a_ramp_of_tec_turns_the_carrier_by_the_plasmas_law_also_after_a_seek(faraday):
    link = UNFADED | {"tec": None, "faraday": faraday}
    channel = Channel(RATE, timeline=ramp("tec", 10, 20, 4), **link)
    signal = np.atleast_2d(channel.apply(np.ones(3 * RATE)))
    assert np.sum(np.abs(signal[:, 400:-400]) ** 2, axis=0) == pytest.approx(1, abs=2e-3)
    if not faraday:
        wanted = 40.4 * 2.5e16 / 299792458 / 137e6
        assert frequency(signal[0, 400:-400]) == pytest.approx(wanted, rel=3e-3)
    fixed = Channel(RATE, **link | {"tec": 15.125}).path_gains([0])
    channel.seek(round(2.05 * RATE) + channel.latency)
    assert channel.path_gains([round(2.05 * RATE)]) == pytest.approx(fixed, abs=1e-3)


def test_a_growing_phase_deviation_scales_the_phase_and_nothing_else():
    fading = {"fading": "phase", "doppler_spread": 0.5, "doppler_spectrum": "gaussian", "seed": 3}
    signal = Channel(RATE, timeline=ramp("sigma_phi", 1, 61, 2), **fading).apply(np.ones(2 * RATE))
    assert np.abs(signal) == pytest.approx(1, abs=2e-3)
    unit = Channel(RATE, sigma_phi=0.1, **fading).apply(np.ones(2 * RATE))
    wanted = np.angle(unit) / 0.1 * (1 + 30 * np.arange(2 * RATE) / RATE)
    assert np.ptp(wanted) > 10
    assert np.abs(np.angle(signal * np.exp(-1j * wanted))).max() < 0.1


@pytest.mark.parametrize(
    ("keywords", "changes"),
    [
        (UNFADED, [{"tec": 50 + step / 37} for step in range(1, 6)]),
        (
            {"fading": "phase", "sigma_phi": 1, "doppler_spread": 0.1, "branches": 2},
            [{"sigma_phi": value} for value in (4, 9, 2, 0.1)],
        ),
        ({}, [{"paths": [{"phase": value}]} for value in (np.pi, 1, -2)]),
    ],
)
def test_a_slider_on_a_phase_makes_no_dip_and_a_copy_carries_on_in_mid_turn(keywords, changes):
    channel = Channel(RATE, seed=1, **keywords)
    pieces = [tone(channel, 0.1)[..., -1:]]
    for change in changes:
        channel.update(**change)
        pieces.append(tone(channel, 0.004))
        twin = copy.deepcopy(channel)
        signal, gains = channel.process_with_gains(np.ones(400))
        assert np.array_equal(tone(twin, 0.05), signal)
        assert gains == pytest.approx(signal, abs=2e-3)
        pieces.append(signal)
    whole = np.concatenate(pieces, axis=-1)
    assert np.abs(whole) == pytest.approx(1, abs=5e-3)
    # Half a turn in 10 ms, along a curve whose slope peaks at 1.5.
    assert 20 < np.abs(frequency(whole)).max() < 75 + 5


@given(st.lists(st.integers(0, 4000), max_size=6))
def test_turns_do_not_depend_on_chunking(cuts):
    frames = [*ramp("tec", 10, 11, 0.2), {"time": 0.2, "tec": 900}]
    link = UNFADED | {"tec": None, "fading": "phase", "beta": 1e-3, "timeline": frames, "seed": 1}
    whole, cut = (Channel(RATE, **link) for _ in range(2))
    ones = np.ones(4000, np.complex64)
    assert np.array_equal(in_pieces(cut.process, ones, cuts), whole.process(ones))


def test_a_new_doppler_rate_goes_on_from_the_frequency_that_was_reached():
    channel = Channel(RATE, doppler_shift=5)
    channel.seek(100 * RATE)
    pieces = [tone(channel, 0.1)]
    for rate in (1, -3, 0):
        channel.update(doppler_rate=rate)
        pieces.append(tone(channel, 2))
    found = frequency(np.concatenate(pieces))
    times = np.arange(len(found)) / RATE - 0.1
    assert found == pytest.approx(np.interp(times, [0, 2, 4], [5, 7, 1]), abs=0.01)
    channel.seek(0)
    assert frequency(tone(channel, 0.1)) == pytest.approx(5, abs=0.01)


def test_a_drift_past_the_bands_edge_does_not_block_later_changes():
    channel = Channel(RATE, doppler_rate=1)
    channel.seek(RATE)
    channel.update(doppler_rate=100)
    channel.seek(61 * RATE)
    channel.update(doppler_rate=0)
    assert frequency(tone(channel, 0.1)) == pytest.approx(6001 - RATE, abs=0.01)


def test_a_timeline_of_doppler_rates_is_integrated():
    frames = [{"time": time, "doppler_rate": rate} for time, rate in ((0, 0), (10, 2), (20, 0))]
    channel = Channel(RATE, timeline=frames)
    found = frequency(channel.apply(np.ones(23 * RATE)))
    at = np.array([5, 10, 15, 22]) * RATE
    assert found[at] == pytest.approx([2.5, 10, 17.5, 20], abs=0.01)
    assert np.abs(np.diff(found)).max() < 0.01
    channel.seek(15 * RATE)
    assert frequency(channel.apply(np.ones(9))) == pytest.approx(17.5, abs=0.01)


def test_a_slow_drift_is_exact_at_a_high_sample_rate():
    rate, seconds = 61.44e6, np.array([1, 10, 1000])
    gains = Channel(rate, doppler_rate=0.01).path_gains((seconds * rate).astype(int))[0]
    assert gains == pytest.approx(np.exp(1j * np.pi * 0.01 * seconds**2), abs=1e-5)


def test_the_modes_of_a_link_add_up_to_a_mean_gain_of_one():
    link = {"link": "hf", "distance": 1000e3, "frequency": 6e6, "modes": "1F,2F,1E"}
    seeds = np.arange(8 * TRIALS)
    powers = [
        abs(Channel(RATE, seed=seed, **link).frequency_response([0], [0])) ** 2 for seed in seeds
    ]
    assert_agrees(np.reshape(powers, (TRIALS, -1)).mean(axis=1), 1, 0.35)


@pytest.mark.parametrize("ends", [(0, 0.8), ([[1, 0], [0, 1]], [[1, 0.8], [0.8, 1]])])
def test_the_branch_correlation_ramps(ends):
    channel = Channel(
        RATE, doppler_spread=1, branches=2, timeline=ramp("branch_correlation", *ends, 8)
    )
    channel.seek(2 * RATE + channel.latency)
    assert channel.profile[0].correlation[0][1] == pytest.approx(0.2)


def test_automatic_headroom_allows_for_the_noise_that_comes_later(command, tmp_path):
    soundfile.write(tmp_path / "in.wav", 0.5 * np.sin(np.arange(2 * RATE)), RATE, "PCM_16")
    (tmp_path / "snr.csv").write_text("time,snr\n0,40\n1,-20")
    files = tmp_path / "in.wav", tmp_path / "out.wav"
    assert (
        ", 0 clipped"
        in command("apply", *files, "--timeline", tmp_path / "snr.csv", "--seed", 1)[2]
    )
