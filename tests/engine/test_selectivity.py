"""Delay, coherence band and dispersion, measured on the output."""

import numpy as np
import pytest

from ionosim import Channel, ParameterError
from ionosim.analysis import estimators
from support import Disagrees, assert_agrees, channels, distinct_presets, sound, white

RATE = 48e3


def check_coherence_bw(theory, period, periods, **keywords):
    """From tones about 2 Fк apart, or as far apart as 80 % of the band allows."""
    lag = min(round(2 * theory / RATE * period), 2 * int(0.4 * period))
    estimates = []
    for channel in channels(RATE, doppler_spread=RATE / period / 100, **keywords):
        response, _ = sound(channel.apply, period, periods)
        alike = abs(estimators.correlation(response[:, lag:], response[:, :-lag]))
        estimates.append(lag * RATE / period / 2 / np.sqrt(-np.log(alike)))
    assert_agrees(estimates, theory, 0.03 * theory)


@pytest.mark.parametrize(
    ("coherence_bw", "period", "periods"),
    [(100, 2048, 300), (1300, 128, 2000), (1900, 64, 6000), (9e3, 16, 40000), (60e3, 5, 80000)],
)
def test_coherence_bw_is_as_set(coherence_bw, period, periods):
    check_coherence_bw(coherence_bw, period, periods, coherence_bw=coherence_bw)


def test_the_check_catches_a_wrong_coherence_bw():
    with pytest.raises(Disagrees):
        check_coherence_bw(1300, 128, 2000, coherence_bw=1300 * 1.03)


def test_diffuse_part_is_gaussian_in_frequency_and_centred_on_the_steady_ray():
    delay, lags, trials = 3.3, np.array([2, 4, 8, 12, 20]), []
    path = {"delay": delay / RATE, "gamma2": 1, "coherence_bw": 3e3, "doppler_spread": 8}
    for channel in channels(RATE, paths=[path]):
        response, cycles = sound(channel.apply, 64, 12000)
        diffuse = response * np.exp(2j * np.pi * cycles * delay) - np.sqrt(0.5)
        trials.append([estimators.correlation(diffuse[:, lag:], diffuse[:, :-lag]) for lag in lags])
    assert_agrees(trials, np.exp(-((lags * RATE / 64 / 2 / 3e3) ** 2)), 0.04)


def test_no_jump_from_hundreds_of_taps_to_flat():
    """The carrier fades alike at every Fк, and a wide signal approaches the flat channel."""
    signal, ones = white(4000), np.ones(4000)
    keywords = {"sigma_phi": 1, "doppler_spread": 2, "seed": 3}
    flat = Channel(RATE, **keywords)
    gain = flat.process(ones)
    for coherence_bw in np.geomspace(100, 1e9, 57):
        channel = Channel(RATE, coherence_bw=coherence_bw, **keywords)
        assert channel.apply(ones)[500:-500] == pytest.approx(gain[500:-500], abs=0.01)
        channel.seek(0)
        apart = np.sqrt(estimators.power(channel.apply(signal) - gain * signal))
        assert apart < RATE / coherence_bw + 2e-3


@pytest.mark.parametrize("delay", [0.5, 0.01, 1.25, 7.75, 1000.5])
def test_fractional_delay_is_exact_and_loses_no_power(delay):
    channel = Channel(RATE, paths=[{"delay": delay / RATE}])
    response, cycles = sound(channel.apply, 200, 1, range(-100, 100))
    inner = np.abs(cycles) <= 0.4
    assert np.abs(response[0] - np.exp(-2j * np.pi * cycles * delay))[inner].max() < 0.003
    assert np.abs(20 * np.log10(np.abs(response))).max() < 0.02


def test_a_long_delay_lands_on_its_sample():
    pulse = np.zeros(2**20 + 10)
    pulse[3] = 1
    output = Channel(2**20, paths=[{"delay": 1}]).apply(pulse)
    assert np.flatnonzero(output).tolist() == [2**20 + 3]


@pytest.mark.parametrize("dispersion_bw", [1e6, 48e3, 12e3, 6e3, 3e3, 1e3, 600])
def test_dispersion_is_c3_over_80_percent_of_the_band(dispersion_bw):
    response, cycles = sound(Channel(RATE, dispersion_bw=dispersion_bw).apply, 500, 1)
    assert np.abs(response[0] - np.exp(1j * (cycles * RATE / dispersion_bw) ** 2)).max() < 0.005


@pytest.mark.parametrize("offset", [-15e3, 15e3])
def test_higher_frequencies_arrive_first(offset):
    time = np.arange(-2000, 2000)
    burst = np.exp(-((time / 100) ** 2) + 2j * np.pi * offset / RATE * time)
    power = np.abs(Channel(RATE, dispersion_bw=1e3).apply(burst)) ** 2
    theory = -offset / (np.pi * 1e3**2) * RATE
    assert np.average(time, weights=power) == pytest.approx(theory, abs=0.1)


def test_doppler_shift_is_exact_far_into_the_stream():
    channel = Channel(2**16, doppler_shift=-1234.5)
    channel.seek(2**40)  # a whole number of cycles
    time = np.arange(5000)
    theory = np.exp(-2j * np.pi * 1234.5 * time / 2**16)
    assert np.abs(channel.process(np.ones(5000)) - theory).max() < 1e-6


@pytest.mark.parametrize("keywords", [{"coherence_bw": 20e3}, {"coherence_bw": 2e3, "gamma2": 1}])
def test_white_input_keeps_its_power_through_a_selective_channel(keywords):
    signal = white(2**19)
    powers = [
        estimators.power(channel.apply(signal)) / estimators.power(signal)
        for channel in channels(RATE, doppler_spread=150, dispersion_bw=9e3, **keywords)
    ]
    assert_agrees(10 * np.log10(powers), 0, 0.1)


@pytest.mark.parametrize("preset", distinct_presets())
def test_every_preset_has_unit_power_at_a_rate_that_splits_its_delays(preset):
    """Snapshots an hour apart, of the energy that leaves each branch for one impulse."""
    impulse = np.zeros(400, np.complex64)
    impulse[40] = 1
    channel, energies = Channel(11025, preset=preset, branches=8, seed=1), []
    for snapshot in range(1500):
        channel.seek(snapshot * 11025 * 3600)
        energies.extend(np.sum(np.abs(channel.process(impulse)) ** 2, axis=1))
    if np.ptp(energies):
        assert_agrees(energies, 1, 0.04)
    else:
        assert energies[0] == 1


def test_readouts_are_what_the_signal_met():
    paths = [
        {"gamma2": 1, "coherence_bw": 4e3, "doppler_spread": 0.5, "doppler_shift": 0.3},
        {"delay": 0.00101, "gain": 0.5, "gamma2": 0, "dispersion_bw": 2e3},
    ]
    channel = Channel(RATE, paths=paths, branches=2, branch_correlation=0.5, seed=2)
    time = np.arange(40000)
    inner = time[2000:-2000]
    for frequency in (0, -7e3, 18e3):
        tone = np.exp(2j * np.pi * frequency / RATE * time)
        channel.seek(0)
        met = (channel.apply(tone) / tone)[:, inner]
        assert np.abs(channel.frequency_response([frequency], inner)[..., 0] - met).max() < 1e-4

    channel.seek(0)
    output, gains = channel.process_with_gains(np.ones(len(time)))
    assert np.abs(output - gains)[:, inner].max() < 1e-4
    by_path = channel.path_gains(inner - channel.latency)
    assert by_path.shape == (2, 2, len(inner))
    assert np.abs(by_path.sum(axis=1) - gains[:, inner]).max() < 1e-4


@pytest.mark.parametrize("latency", [None, "least"])
@pytest.mark.parametrize(
    ("rate", "keywords"),
    [
        (48e3, {"coherence_bw": 100}),
        (48e3, {"coherence_bw": 100, "doppler_spread": 8, "branches": 2}),
        (48e3, {"coherence_bw": 20, "doppler_spread": 1e-3, "dispersion_bw": 3e3}),
        (61.44e6, {"sigma_phi": 3, "coherence_bw": 2e6, "dispersion_bw": 8e6}),
    ],
)
def test_taps_applied_by_fft_give_the_response_that_is_read_out(rate, keywords, latency):
    """The readout sums the taps one by one. The least latency leaves no room for blocks to wait."""
    if latency:
        with pytest.raises(ParameterError) as refusal:
            Channel(rate, latency=0, **keywords)
        latency = int(str(refusal.value).split()[-3])
    channel, samples = Channel(rate, seed=1, latency=latency, **keywords), np.arange(24000)
    output = channel.apply(np.exp(0.7j * samples)) * np.exp(-0.7j * samples)
    inner = samples[3000:-3000:7]
    wanted = channel.frequency_response([0.7 / 2 / np.pi * rate], inner)[..., 0]
    assert np.abs(output[..., inner] - wanted).max() < 1e-4
