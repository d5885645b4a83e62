"""Correlation where it is asked for, independence everywhere else, and the noise."""

import numpy as np
import pytest
from scipy import stats

from ionosim import Channel
from ionosim.analysis import estimators
from support import Disagrees, assert_agrees, carrier, channels, sound, white

RATE = 1024
COMPLEX = [[1, 0.6j, 0.3], [-0.6j, 1, 0.2 - 0.4j], [0.3, 0.2 + 0.4j, 1]]


def pair_correlations(rows):
    diffuse = rows - rows.mean(axis=1, keepdims=True)
    return np.corrcoef(diffuse)[np.triu_indices(len(rows), 1)]


def check_correlation(theory, **keywords):
    trials = [
        pair_correlations(carrier(channel, 2**18)[:, ::8])
        for channel in channels(RATE, gamma2=1, doppler_spread=16, **keywords)
    ]
    assert_agrees(trials, theory, 0.02)


@pytest.mark.parametrize(("branches", "correlation"), [(2, 0), (2, 0.7), (2, -0.95), (5, 0.4)])
def test_every_pair_of_branches_has_the_set_correlation(branches, correlation):
    check_correlation(correlation, branches=branches, branch_correlation=correlation)


def test_a_complex_matrix_is_met():
    check_correlation([0.6j, 0.3, 0.2 - 0.4j], branch_correlation=COMPLEX)


def test_the_check_catches_a_wrong_correlation():
    with pytest.raises(Disagrees):
        check_correlation(0.7, branches=2, branch_correlation=0.72)


def test_correlation_holds_across_the_band_of_a_selective_channel():
    keywords = {"coherence_bw": 60, "doppler_spread": 1, "branch_correlation": 0.7}
    responses = (sound(c.apply, 32, 3000)[0] for c in channels(RATE, branches=2, **keywords))
    assert_agrees([estimators.correlation(*response) for response in responses], 0.7, 0.02)


def test_sixteen_fully_correlated_branches_equal_the_single_channel():
    signal, keywords = white(3000), {"sigma_phi": 1, "coherence_bw": 200, "seed": 4}
    branches = Channel(RATE, branches=16, branch_correlation=1, **keywords).process(signal)
    assert branches.shape == (16, 3000)
    assert np.abs(branches - Channel(RATE, **keywords).process(signal)).max() < 1e-5


def test_paths_and_seeds_are_independent():
    paths = [{"doppler_spread": 16}] * 2
    times, trials = np.arange(0, 2**19, 16), []
    for seed in range(0, 48, 2):
        both = [Channel(RATE, paths=paths, seed=seed + k).path_gains(times) for k in (0, 1)]
        trials.append(pair_correlations(np.vstack(both)))
    assert_agrees(trials, 0, 0.02)


def test_without_a_seed_one_is_drawn_and_repeats_the_run():
    first, second = (Channel(RATE, preset="ccir-poor", snr=10) for _ in range(2))
    again = Channel(RATE, preset="ccir-poor", snr=10, seed=first.seed)
    output = carrier(first, 100)
    assert np.array_equal(output, carrier(again, 100))
    assert not np.array_equal(output, carrier(second, 100))


def test_seeds_that_agree_in_their_low_bits_differ():
    seeds = (0, 2**32, 2**64, 2**200)
    assert len({Channel(RATE, gamma2=0, seed=seed).process([1])[0] for seed in seeds}) == 4


def check_snr(theory, band, power, **keywords):
    """Noise within `band` Hz, found as the difference that it makes to a fading output."""
    signal, decibels = white(2**18) * np.sqrt(power), []
    for noisy in channels(48e3, preset="ccir-poor", signal_power=power, **keywords):
        clean = Channel(48e3, preset="ccir-poor", seed=noisy.seed)
        spectrum = np.fft.fft(noisy.process(signal) - clean.process(signal), norm="forward")
        inside = np.abs(np.fft.fftfreq(len(signal), 1 / 48e3)) <= band / 2
        decibels.append(10 * np.log10(power / np.sum(np.abs(spectrum[inside]) ** 2)))
    assert_agrees(decibels, theory, 0.05)


def test_snr_is_against_the_unfaded_signal():
    check_snr(12, 48e3, 1, snr=12)
    check_snr(-7, 3e3, 0.02, snr=-7, noise_bw=3e3)
    with pytest.raises(Disagrees):
        check_snr(12, 48e3, 1, snr=12.05)


def test_noise_is_white_circular_and_independent_between_branches():
    trials = []
    for channel in channels(RATE, snr=0, branches=2, branch_correlation=1):
        first, second = channel.process(np.zeros(2**18))
        powers = np.abs(first) ** 2 - 1
        trials.append(
            [first.mean(), np.mean(first**2), np.mean(first**4), np.mean(first * second.conj())]
            + [np.mean(first[lag:] * first[:-lag].conj()) for lag in (1, 8, 16, 1024)]
            + [np.mean(powers[lag:] * powers[:-lag]) for lag in (1, 8)]
        )
    assert_agrees(trials, 0, 0.012)


def test_noise_has_gaussian_tails():
    channel, zeros = Channel(RATE, snr=0, seed=1), np.zeros(2**20, np.complex64)
    sigmas, counts, rounds = np.arange(1, 6), 0, 100
    for _ in range(rounds):
        parts = np.abs(channel.process(zeros).view(np.float32))
        counts += np.array([np.count_nonzero(parts > k * 0.5**0.5) for k in sigmas.tolist()])
    law = stats.binom(2 * rounds * len(zeros), 2 * stats.norm.sf(sigmas))
    assert np.all((law.ppf(1e-5) <= counts) & (counts <= law.isf(1e-5))), counts


@pytest.mark.parametrize("keywords", [{}, {"snr": np.inf}, {"snr": None}, {"preset": "awgn"}])
def test_without_noise_samples_come_back_unchanged(keywords):
    signal = white(5000)
    assert np.array_equal(Channel(RATE, **keywords).process(signal), signal)
