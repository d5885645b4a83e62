"""Flat fading, measured on the output and held against theory."""

import numpy as np
import pytest
from scipy import signal, special, stats

from ionosim import Channel
from ionosim.analysis import estimators
from support import Disagrees, assert_agrees, carrier, channels

# 512 samples for each hertz of spread: the fewest knots that the engine ever uses.
RATE, SPREAD = 1024, 2.0
SIGMA = SPREAD / 2
LONG = 2**21


def gains(count=LONG, step=16, **keywords):
    if "stationarity_time" not in keywords:
        keywords.setdefault("doppler_spread", SPREAD)
    return (carrier(channel, count)[..., ::step] for channel in channels(RATE, **keywords))


def check_gamma2(theory, **keywords):
    trials = gains(LONG if theory > 1 else 2 * LONG, **keywords)
    assert_agrees([estimators.gamma2(g) for g in trials], theory, 0.03 * theory)


def check_spread(theory, **keywords):
    """By the second moment of the power spectrum, which is the definition."""
    spreads = []
    for g in gains(LONG // 8, **keywords):
        frequency, density = signal.welch(
            g, RATE / 16, nperseg=2048, detrend=False, return_onesided=False
        )
        spreads.append(2 * np.sqrt(np.average(frequency**2, weights=density)))
    assert_agrees(spreads, theory, 0.03 * theory)


def check_stationarity(time, tolerance, probability, /, **keywords):
    lag = round(time * RATE)
    shares = [estimators.stationary_share(g, lag, tolerance) for g in gains(2**18, 1, **keywords)]
    assert_agrees(shares, probability, 0.01)


@pytest.mark.parametrize("sigma_phi", [0.3, 0.9, 100])
def test_mean_power_is_one(sigma_phi):
    powers = [estimators.power(g) for g in gains(LONG // 2, sigma_phi=sigma_phi)]
    assert_agrees(10 * np.log10(powers), 0, 0.1)


@pytest.mark.parametrize("sigma_phi", [0.05, 0.5, 0.9])
def test_gamma2_follows_sigma_phi(sigma_phi):
    check_gamma2(1 / (np.exp(sigma_phi**2) - 1), sigma_phi=sigma_phi)


def test_gamma2_is_as_set():
    check_gamma2(4, gamma2=4)


def test_no_phase_fluctuation_is_no_fading():
    assert np.all(carrier(Channel(RATE, sigma_phi=0, stationarity_time=0.1), 5000) == 1)


@pytest.mark.parametrize("spread", [0.8, 2, 7])
def test_spread_is_two_sigma_of_the_power_spectrum(spread):
    check_spread(spread, doppler_spread=spread)


@pytest.mark.parametrize("gamma2", [0, 1, 10])
def test_envelope_is_rician(gamma2):
    law = stats.rice(np.sqrt(2 * gamma2), scale=np.sqrt(0.5 / (1 + gamma2)))
    shares = np.array([0.001, 0.01, 0.1, 0.5, 0.9, 0.99])
    below = [
        np.mean(np.abs(g)[:, None] < law.ppf(shares), axis=0)
        for g in gains(LONG // 2, gamma2=gamma2)
    ]
    assert_agrees(below, shares, 0.02 * np.sqrt(shares))


@pytest.mark.parametrize("gamma2", [0, 4])
def test_level_crossing_rate_is_rices(gamma2):
    levels = np.array([0.3, 0.6, 1.0, 1.4])
    scaled = levels * np.sqrt(1 + gamma2)
    theory = 2 * np.sqrt(np.pi) * SIGMA * scaled * np.exp(-gamma2 - scaled**2)
    theory *= special.i0(2 * scaled * np.sqrt(gamma2))
    rates = []
    for g in gains(2 * LONG if gamma2 else LONG // 2, 2, gamma2=gamma2):
        above = np.abs(g) > levels[:, None]
        rates.append(np.mean(above[:, 1:] & ~above[:, :-1], axis=1) * RATE / 2)
    assert_agrees(rates, theory, 0.05 * theory)


@pytest.mark.parametrize(
    ("gamma2", "tolerance", "probability", "spectrum"),
    [
        (0, 10, 0.95, "gaussian"),
        (0.8, 10, 0.95, "gaussian"),
        (20.7, 10, 0.95, "gaussian"),
        (4, 20, 0.8, "gaussian"),
        (1, 3, 0.99, "gaussian"),
        (0, 10, 0.95, "butterworth"),
        (1, 10, 0.95, "power-law"),
        (1, 10, 0.95, "drift"),
    ],
)
def test_phase_is_stationary_with_the_set_probability(gamma2, tolerance, probability, spectrum):
    time = {0: 8, 0.8: 16, 1: 8, 4: 32, 20.7: 64}[gamma2] / RATE
    check_stationarity(
        time,
        tolerance,
        probability,
        gamma2=gamma2,
        stationarity_time=time,
        phase_tolerance=tolerance,
        doppler_spectrum=spectrum,
        probability=probability,
    )


def test_weak_fading_exceeds_the_probability_and_decorrelates_in_the_set_time():
    trials = list(gains(2**18, 1, gamma2=281, stationarity_time=64 / RATE))
    assert min(estimators.stationary_share(g, 64, 10) for g in trials) > 0.95
    diffuse = map(estimators.diffuse_part, trials)
    assert_agrees([estimators.correlation(d[64:], d[:-64]).real for d in diffuse], 1 / np.e, 0.02)


def drift_correlation(x):
    """For σφ = 1 rad."""
    reach = np.sqrt(-np.log(1 + np.log(np.exp(-1) + (1 - np.exp(-1)) / np.e)))
    return (np.exp(np.exp(-((x * reach) ** 2)) - 1) - np.exp(-1)) / (1 - np.exp(-1))


@pytest.mark.parametrize(
    ("keywords", "theory"),
    [
        ({}, lambda x: np.exp(-(x**2))),
        (
            {"doppler_spectrum": "butterworth"},
            lambda x: np.exp(-1.2396464 * x) * (np.cos(1.2396464 * x) + np.sin(1.2396464 * x)),
        ),
        ({"doppler_spectrum": "power-law"}, lambda x: 1.6577 * x * special.k1(1.6577 * x)),
        ({"doppler_spectrum": "drift", "sigma_phi": 1}, drift_correlation),
    ],
)
def test_time_correlation_has_the_shape_of_its_spectrum(keywords, theory):
    lags = np.array([1, 2, 4, 8, 14, 24, 40])
    diffuse = map(estimators.diffuse_part, gains(2**19, **keywords))
    measured = [[estimators.correlation(d[lag:], d[:-lag]).real for lag in lags] for d in diffuse]
    tau0 = 1 / (np.sqrt(2) * np.pi * SIGMA)
    assert_agrees(measured, theory(lags * 16 / RATE / tau0), 0.025)


@pytest.mark.parametrize("preset", ["ccir-poor", "itu-mid-quiet", "itu-high-disturbed"])
def test_doppler_spectrum_of_a_three_hour_tone_meets_appendix_e(preset):
    spread = Channel(8000, preset=preset).profile[0].doppler_spread
    rate = max(1000, 100 * spread)
    step = int(rate / spread / 16)
    tone = carrier(Channel(rate, preset=preset, seed=1), int(3 * 3600 * rate))[::step]
    frequency, density = signal.welch(
        tone, rate / step, nperseg=256, detrend=False, return_onesided=False
    )
    order, sigma = np.argsort(frequency), spread / 2
    level = 10 * np.log10(density[order] * sigma * np.sqrt(2 * np.pi))
    for down, tolerance in ((20, 1.5), (30, 2)):
        points = np.array([-1, 1]) * sigma * np.sqrt(2 * np.log(10 ** (down / 10)))
        assert np.interp(points, frequency[order], level) == pytest.approx(-down, abs=tolerance)


def test_interpolation_images_lie_60_db_down():
    tone = carrier(Channel(RATE, doppler_spread=SPREAD, seed=1), LONG)
    frequency, density = signal.welch(tone, RATE, "blackmanharris", 8192, return_onesided=False)
    assert density[np.abs(frequency) > 4 * SPREAD].sum() < 1e-6 * density.sum()


def test_fading_is_stationary_from_the_first_sample():
    ones = np.ones(1, np.complex64)
    first = [Channel(RATE, gamma2=0, seed=seed).process(ones)[0] for seed in range(2400)]
    assert_agrees(np.abs(first) ** 2, 1, 0.1)


def test_statistics_hold_at_sample_two_to_the_forty():
    trials = []
    for channel in channels(RATE, gamma2=2, doppler_spread=SPREAD):
        channel.seek(2**40)
        g = carrier(channel, LONG // 2)[::16]
        trials.append(
            [estimators.power(g), estimators.gamma2(g), estimators.doppler_spread(g, 16 / RATE)]
        )
    theory = np.array([1, 2, SPREAD])
    assert_agrees(trials, theory, [0.023, 0.03, 0.03] * theory)


@pytest.mark.parametrize("start", [0, 2**40])
def test_slow_fading_at_a_high_rate_keeps_moving(start):
    """0.1 Hz at 10 MS/s: over 50 ms the gain moves by as much as theory says."""
    count, moves = 500_000, []
    ones = np.ones(count + 1, np.complex64)
    for seed in range(300):
        channel = Channel(10e6, doppler_spread=0.1, seed=seed)
        channel.seek(start)
        g = channel.process(ones)
        moves.append(abs(g[-1] - g[0]) ** 2)
    theory = 2 * (1 - np.exp(-2 * (np.pi * 0.05 * count / 10e6) ** 2))
    assert_agrees(moves, theory, 0.3 * theory)


def test_the_checks_catch_a_wrong_parameter():
    with pytest.raises(Disagrees):
        check_gamma2(4, gamma2=4 * 1.03)
    with pytest.raises(Disagrees):
        check_spread(SPREAD, doppler_spread=SPREAD * 1.03)
    with pytest.raises(Disagrees):
        check_stationarity(16 / RATE, 10, 0.95, gamma2=0.8, stationarity_time=14.5 / RATE)
